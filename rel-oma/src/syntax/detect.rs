//! Which form an input has, and whether its XML is OMA REL or the ODRL 1.1 of which that is a profile.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use rel_core::xml::{self, Element};
use rel_core::{Confidence, Source};

use super::{cafeobj, dcf, message, notation, roap, wbxml};
use crate::vocabulary::{Tag, Version};

/// What an input is, by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Wbxml,
    Message,
    /// Encrypted media in the DRM content format.
    Dcf,
    Notation,
    CafeObj,
    Xml,
    Other,
}

impl Form {
    pub(super) fn of(source: &Source) -> Self {
        let (bytes, text) = (source.bytes(), source.lossy_text());
        if text.trim_start().starts_with('<') {
            Self::Xml
        } else if dcf::is_dcf(bytes) {
            Self::Dcf
        } else if wbxml::is_wbxml(bytes) {
            Self::Wbxml
        } else if message::begins_with_boundary(text) {
            Self::Message
        } else if notation::is_notation(text) {
            Self::Notation
        } else if cafeobj::is_module(text) {
            Self::CafeObj
        } else if message::has_prologue(text) {
            Self::Message
        } else {
            Self::Other
        }
    }
}

/// False only if the input surely has no `inherit`.
pub(crate) fn may_inherit(source: &Source) -> bool {
    let has = |bytes: &[u8], word: &[u8]| memchr::memmem::find(bytes, word).is_some();
    let (bytes, text) = (source.bytes(), source.lossy_text());
    // A part of a container may be in UTF-16, of either order, or in base64.
    let in_bytes = || has(bytes, b"inherit") || has(bytes, b"i\0n\0h\0e\0r\0i\0t");
    match Form::of(source) {
        Form::Xml => text.contains("inherit") || text.contains("<!ENTITY"),
        Form::Notation => text.to_ascii_lowercase().contains("inherit"),
        Form::Wbxml | Form::Dcf => in_bytes(),
        Form::Message => in_bytes() || text.to_ascii_lowercase().contains("base64"),
        Form::CafeObj | Form::Other => false,
    }
}

pub(crate) fn detect(source: &Source) -> Confidence {
    match Form::of(source) {
        Form::Xml => detect_xml(source.lossy_text()),
        Form::Message => message::confidence(source.lossy_text()),
        Form::Wbxml | Form::Dcf | Form::Notation | Form::CafeObj => Confidence::Sure,
        Form::Other => Confidence::No,
    }
}

fn detect_xml(text: &str) -> Confidence {
    match xml::sniff(text) {
        Some(root) if roap::is_roap(&root) => Confidence::Sure,
        Some(root) if Tag::of(&root) == Some(Tag::Rights) => detect_rights(text),
        _ if text.contains("<o-ex:rights") || text.contains("DRMREL") => Confidence::Maybe,
        _ => Confidence::No,
    }
}

fn detect_rights(text: &str) -> Confidence {
    if begins_with_version(text) {
        return Confidence::Sure;
    }
    match xml::parse(text) {
        Ok(rights) if is_plain_odrl(&rights) => Confidence::Maybe,
        Ok(rights) if stated_version(&rights).is_some() => Confidence::Sure,
        Ok(_) => Confidence::Likely,
        Err(_) => Confidence::Maybe,
    }
}

/// Whether a version of OMA REL comes before the first asset, as it nearly always does. Does not parse.
fn begins_with_version(text: &str) -> bool {
    static END_OF_TAG: LazyLock<Finder> = LazyLock::new(|| Finder::new("version>"));
    let Some(at) = END_OF_TAG.find(text.as_bytes()) else { return false };
    let (before, rest) = (&text[..at], &text[at + END_OF_TAG.needle().len()..]);
    let value = rest.split('<').next().unwrap_or_default();
    value.trim().parse::<Version>().is_ok()
        && !["agreement", "offer", "asset"].iter().any(|it| before.contains(it))
}

pub(super) fn stated_version(rights: &Element) -> Option<&str> {
    rights.children_named("context").find_map(|context| context.child("version")).map(Element::text)
}

/// A document that states no version is taken for OMA's if it has OMA's namespace, or no element that OMA
/// REL lacks.
pub(super) fn is_plain_odrl(rights: &Element) -> bool {
    fn has_foreign_part(element: &Element) -> bool {
        match Tag::of(element) {
            Some(Tag::KeyInfo | Tag::Digest) => false,
            Some(_) => element.children.iter().any(has_foreign_part),
            None => true,
        }
    }
    match stated_version(rights) {
        Some(version) => version == "1.1",
        None => rights.namespace_of("oma-dd").is_none() && has_foreign_part(rights),
    }
}
