//! Finds keys in input that need not be well formed, so that no excerpt shows one.

use std::ops::Range;

use crate::Language;

/// The text inside elements that some language keeps keys in, in order.
pub(super) fn find(text: &str) -> Vec<Range<usize>> {
    let names: Vec<_> = Language::all().flat_map(|language| language.adapter().secrets()).copied().collect();
    inside(text, &names)
}

fn inside(text: &str, names: &[&str]) -> Vec<Range<usize>> {
    let (mut secrets, mut open, mut end) = (Vec::new(), 0usize, 0);
    for piece in text.split('<') {
        let start = end;
        end += piece.len() + 1;
        let name =
            piece.trim_start_matches('/').split(|c: char| c.is_whitespace() || "/>".contains(c)).next();
        let name = name.unwrap_or_default();
        let local = name.rsplit(':').next().unwrap_or_default();
        let tag = piece.find('>').filter(|_| !piece.starts_with('!')).map(|close| &piece[..=close]);
        if names.contains(&local) {
            if piece.starts_with('/') {
                open = open.saturating_sub(1);
            } else if !tag.is_some_and(|tag| tag.ends_with("/>")) {
                open += 1;
            }
        }
        if open > 0 {
            secrets.push(start + tag.map_or(0, str::len)..end - 1);
        }
    }
    secrets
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
        ] {
            assert_eq!(mask(text, 0..text.len(), &inside(text, &["Key"])), masked);
        }
    }
}
