//! Finds keys in input that need not be well formed, so that no excerpt shows one.

use std::ops::Range;

use crate::language::Language;

/// The text inside elements that some language keeps keys in, and all that looks like a key, in order.
pub(super) fn find(text: &str) -> Vec<Range<usize>> {
    let names: Vec<_> = Language::all().flat_map(|language| language.adapter().secrets()).copied().collect();
    let mut secrets = inside(text, &names);
    secrets.extend(key_shaped(text));
    secrets.sort_by_key(|secret| secret.start);
    secrets.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    secrets
}

fn inside(text: &str, names: &[&str]) -> Vec<Range<usize>> {
    let (mut secrets, mut open, mut end) = (Vec::new(), 0usize, 0);
    let mut last_text = 0..0;
    for piece in text.split('<') {
        let start = end;
        end += piece.len() + 1;
        let name =
            piece.trim_start_matches('/').split(|c: char| c.is_whitespace() || "/>".contains(c)).next();
        let name = name.unwrap_or_default();
        let local = name.rsplit(':').next().unwrap_or_default();
        let tag = piece.find('>').filter(|_| !piece.starts_with('!')).map(|close| &piece[..=close]);
        if names.iter().any(|name| name.eq_ignore_ascii_case(local)) {
            if piece.starts_with('/') {
                // The start tag may be what is damaged.
                secrets.extend((open == 0).then_some(last_text));
                open = open.saturating_sub(1);
            } else if !tag.is_some_and(|tag| tag.ends_with("/>")) {
                open += 1;
            }
        }
        last_text = start + tag.map_or(0, str::len)..end - 1;
        secrets.extend((open > 0).then(|| last_text.clone()));
    }
    secrets
}

/// The words that have the form of a 128-bit key in Base64, whatever stands around them.
fn key_shaped(text: &str) -> impl Iterator<Item = Range<usize>> {
    const DIGITS: usize = 22;
    let is_digit = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let digits_before =
        move |end| text.as_bytes()[..end].iter().rev().take(DIGITS + 1).take_while(is_digit).count();
    let ends = text.match_indices("==").map(|(end, _)| end);
    ends.filter(move |&end| digits_before(end) == DIGITS).map(|end| end - DIGITS..end + 2)
}

/// A message, less the secrets that it quotes from its place.
pub(super) fn censor(message: &str, text: &str, place: &Range<usize>, secrets: &[Range<usize>]) -> String {
    /// Anything shorter is no key, and may well be a word of the message.
    const SHORTEST: usize = 16;
    let first = secrets.partition_point(|secret| secret.end < place.start);
    let quoted = secrets[first..].iter().take_while(|secret| secret.start <= place.end).take(2);
    let words = quoted.map(|secret| text[secret.clone()].trim()).filter(|word| word.len() >= SHORTEST);
    words.fold(message.to_owned(), |message, word| message.replace(word, "***"))
}

/// A part of the text, with `*` for each character of a secret.
pub(super) fn mask(text: &str, part: Range<usize>, secrets: &[Range<usize>]) -> String {
    let is_secret = |offset| {
        let next = secrets.partition_point(|secret| secret.end <= offset);
        secrets.get(next).is_some_and(|secret| secret.contains(&offset))
    };
    let shown = |(index, c): (usize, char)| match c {
        _ if !c.is_whitespace() && is_secret(part.start + index) => '*',
        _ => c,
    };
    text[part.clone()].char_indices().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_masked_even_in_broken_markup() {
        for (text, masked) in [
            ("<a>x<ds:Key id='1'>abc</ds:Key>y</a>", "<a>x<ds:Key id='1'>***</ds:Key>y</a>"),
            ("<Key><v>ab</v> c</Key>d", "<Key><v>**</v> *</Key>d"),
            ("<Key/>open<Key>cut", "<Key/>open<Key>***"),
            ("<Key><![CDATA[k]]></Key>", "<Key><************</Key>"),
            ("<Key abc</Key>", "<*** ***</Key>"),
            ("<a>abc</Key><KEY>d</KEY>", "<a>***</Key><KEY>*</KEY>"),
        ] {
            assert_eq!(mask(text, 0..text.len(), &inside(text, &["Key"])), masked);
        }
    }

    #[test]
    fn a_key_is_known_by_its_form_and_kept_out_of_messages() {
        let text = "<Kye>AAECAwQFBgcICQoLDA0ODw==</Kye>";
        assert_eq!(mask(text, 0..text.len(), &find(text)), format!("<Kye>{}</Kye>", "*".repeat(24)));
        assert_eq!(censor(&format!("`{text}`"), text, &(0..9), &find(text)), "`<Kye>***</Kye>`");
    }
}
