//! Names of assets, parties, actions and attributes, and identifiers derived from licences.

use std::fmt::{self, Write};
use std::ops::Deref;
use std::sync::{Arc, LazyLock};

use sha2::{Digest, Sha256};

/// A name, kept byte for byte. Cheap to clone.
pub type Name = smol_str::SmolStr;

const ESCAPED: &str = "urn:rel:name:";

/// The name itself if it is an absolute IRI, else its [`escape`].
pub fn to_iri(name: &Name) -> Name {
    if is_iri(name) && !name.starts_with(ESCAPED) { name.clone() } else { escape(name) }
}

/// An IRI that [`from_iri`] turns back into this name.
pub fn escape(name: &str) -> Name {
    let mut iri = String::from(ESCAPED);
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~:@".contains(&byte) {
            iri.push(byte.into());
        } else {
            let _ = write!(iri, "%{byte:02X}");
        }
    }
    iri.into()
}

/// The name that an IRI stands for: the inverse of [`to_iri`] and [`escape`].
#[inline]
pub fn from_iri(iri: &Name) -> Name {
    iri.strip_prefix(ESCAPED).and_then(unescape).map_or_else(|| iri.clone(), Name::from)
}

fn unescape(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (hex, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(hex, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

/// The IRI that a name such as `ex:kim` stands for, if its prefix is among these pairs of prefix and namespace.
pub fn expanded(name: &str, prefixes: &[(Name, Name)]) -> Option<Name> {
    let (prefix, local) = name.split_once(':')?;
    let is_local = !local.starts_with("//") && !local.contains(char::is_whitespace);
    let (_, namespace) = prefixes.iter().rfind(|(declared, _)| is_local && declared == prefix)?;
    Some([namespace, local].concat().into())
}

/// Whether every RDF and XML Schema processor takes this as an absolute IRI.
pub fn is_iri(text: &str) -> bool {
    is_plain_iri(text.as_bytes()) || oxiri::Iri::parse(text).is_ok() && !text.contains(char::is_whitespace)
}

/// Whether it is a scheme of letters and a path with nothing to look into, as `urn:isbn:0-00` is.
fn is_plain_iri(text: &[u8]) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphabetic() | matches!(byte, b'-'..=b':' | b'@' | b'_');
    let scheme = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    matches!(text.split_at(scheme), ([_, ..], [b':', path @ ..])
        if !path.starts_with(b"/") && path.iter().all(|&byte| is_plain(byte)))
}

/// The known word that `unknown` most likely misspells.
pub fn nearest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes the square of the length, and nobody types a longer word.
    const LONGEST: usize = 200;
    let unknown = (unknown.len() <= LONGEST).then(|| unknown.to_lowercase())?;
    let tolerance = if unknown.len() > 5 { 2 } else { 1 };
    // An edit adds one letter at most and takes one away, which rules out nearly all words at little cost.
    let letters =
        |word: &str| word.bytes().fold(0u128, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 128));
    let (own, is_ascii) = (letters(&unknown), unknown.is_ascii());
    let may_be_near = |word: &&str| {
        (letters(word) ^ own).count_ones() as usize <= 2 * tolerance || !is_ascii || !word.is_ascii()
    };
    known
        .into_iter()
        .filter(|word| word.len().abs_diff(unknown.len()) <= tolerance)
        .filter(may_be_near)
        .map(|word| (strsim::damerau_levenshtein(&unknown, &word.to_lowercase()), word))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, word)| word)
}

/// A digest of some content, the same on every platform. Displays as a `urn:uuid:` IRI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fingerprint([u8; 16]);

impl Fingerprint {
    /// The fingerprint of the fields that `describe` gives.
    pub fn of(describe: impl FnOnce(&mut Fields)) -> Self {
        let mut fields = Fields(String::with_capacity(512));
        describe(&mut fields);
        let mut bytes = [0; 16];
        bytes.copy_from_slice(&Sha256::digest(fields.0)[..16]);
        // Version 8 and the variant bits of RFC 9562.
        bytes[6] = bytes[6] & 0x0f | 0x80;
        bytes[8] = bytes[8] & 0x3f | 0x80;
        Self(bytes)
    }

    /// An identifier for a part of the content, such as its second meter.
    pub fn part(&self, role: &str, index: usize) -> Name {
        smol_str::format_smolstr!("{self}#{role}-{index}")
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Fingerprints are made of the text of other fingerprints, so this is worth doing by hand.
        let mut text = *b"urn:uuid:00000000-0000-0000-0000-000000000000";
        for (byte, at) in
            self.0.into_iter().zip([9, 11, 13, 15, 18, 20, 23, 25, 28, 30, 33, 35, 37, 39, 41, 43])
        {
            [text[at], text[at + 1]] =
                [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
        }
        f.write_str(str::from_utf8(&text).map_err(|_| fmt::Error)?)
    }
}

/// A [`Fingerprint`] that is worked out when it is first looked at. Most translations never do.
#[derive(Clone, Debug, Default)]
pub struct LazyFingerprint(Option<Arc<LazyLock<Fingerprint, Recipe>>>);

type Recipe = Box<dyn FnOnce() -> Fingerprint + Send>;

impl LazyFingerprint {
    /// The fingerprint that `work_out` will give.
    pub fn new(work_out: impl FnOnce() -> Fingerprint + Send + 'static) -> Self {
        Self(Some(Arc::new(LazyLock::new(Box::new(work_out)))))
    }
}

impl From<Fingerprint> for LazyFingerprint {
    fn from(known: Fingerprint) -> Self {
        Self::new(move || known)
    }
}

impl Deref for LazyFingerprint {
    type Target = Fingerprint;

    fn deref(&self) -> &Fingerprint {
        self.0.as_deref().map_or(&Fingerprint([0; 16]), |lazy| lazy)
    }
}

impl PartialEq for LazyFingerprint {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// The content of a [`Fingerprint`], field by field.
pub struct Fields(String);

impl Fields {
    /// Adds a field. Its length follows it, so that no two lists of fields run together.
    pub fn add(&mut self, field: impl fmt::Display) -> &mut Self {
        let start = self.0.len();
        let _ = write!(self.0, "{field}");
        let length = self.0.len() - start;
        self.0.push('|');
        self.0.push_str(itoa::Buffer::new().format(length));
        self.0.push(';');
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_from_its_iri() {
        for name in
            ["ContentID1", "cid:a@b", "a b%41é", "", "urn:rel:name:x", "cid:50%", "x:a#b#c"].map(Name::from)
        {
            assert!(is_iri(&to_iri(&name)), "{name}");
            assert_eq!(from_iri(&to_iri(&name)), name);
        }
        assert_eq!(to_iri(&"cid:file:///c:/a.txt".into()), "cid:file:///c:/a.txt");
    }

    #[test]
    fn a_plain_iri_is_one() {
        assert!(is_plain_iri(b"urn:example:a-1"));
        for c in (0..=255).map(char::from) {
            for text in [
                format!("{c}:a"),
                format!("a{c}:"),
                format!("a:{c}"),
                format!("a:{c}{c}:b"),
                format!("a:b{c}"),
            ] {
                assert!(!is_plain_iri(text.as_bytes()) || oxiri::Iri::parse(text.as_str()).is_ok(), "{text}");
            }
        }
    }

    #[test]
    fn a_fingerprint_is_shown_as_a_uuid() {
        let fingerprint = Fingerprint(0x0123_4567_89ab_cdef_fedc_ba98_7654_3210_u128.to_be_bytes());
        assert_eq!(fingerprint.to_string(), "urn:uuid:01234567-89ab-cdef-fedc-ba9876543210");
    }

    #[test]
    fn fields_do_not_run_together() {
        let of = |a, b| Fingerprint::of(|fields| _ = fields.add(a).add(b));
        assert_ne!(of("ab", "c"), of("a", "bc"));
        assert!(is_iri(&of("a", "b").part("meter", 1)));
    }
}
