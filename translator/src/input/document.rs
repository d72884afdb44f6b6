//! A named input, which turns spans into lines, columns and excerpts.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use rel_core::{Diagnostic, Source, Span, limits};
use sha2::{Digest, Sha256};

use super::secrets;
use crate::message::{Error, Excerpt, Message};

/// Bytes between remembered positions, so that many messages about one long input stay cheap.
const STRIDE: usize = 1024;
/// The most bytes quoted before a place, of it, and after it.
const QUOTED: usize = 60;

/// The name of an input that was given none.
pub(crate) const UNNAMED: &str = "input";

pub(crate) struct Document {
    pub name: String,
    pub source: Source,
    /// The bytes that were put before those given, to mark them as decoded.
    pub added: usize,
    landmarks: OnceLock<Vec<Position>>,
    secrets: OnceLock<Vec<Range<usize>>>,
    sha256: OnceLock<String>,
}

/// The text may hold keys, so only the name is shown.
impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

#[derive(Clone, Copy, Debug)]
struct Position {
    line: usize,
    column: usize,
    after_return: bool,
}

impl Position {
    const START: Self = Self { line: 1, column: 1, after_return: false };

    fn after(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            match byte {
                b'\n' if self.after_return => {}
                b'\n' | b'\r' => (self.line, self.column) = (self.line + 1, 1),
                // The later bytes of a character.
                0x80..0xc0 => {}
                _ => self.column += 1,
            }
            self.after_return = byte == b'\r';
        }
        self
    }
}

impl Document {
    pub(crate) fn new(name: String, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::within(limits::INPUT_BYTES, name, bytes)
    }

    /// An input that is already text, so that an encoding which it declares no longer applies.
    pub(crate) fn of_text(name: String, text: &str) -> Result<Self, Error> {
        let (bytes, added) = marked(text);
        Ok(Self { added, ..Self::new(name, bytes)? })
    }

    pub(crate) fn within(limit: usize, name: String, bytes: Vec<u8>) -> Result<Self, Error> {
        match Source::within(limit, bytes) {
            Ok(source) => {
                let (landmarks, secrets, sha256) = Default::default();
                Ok(Self { name, source, added: 0, landmarks, secrets, sha256 })
            }
            Err(fault) => Err(Message { file: Some(name), ..Message::unplaced(fault) }.into()),
        }
    }

    /// The bytes as given.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.source.bytes()[self.added..]
    }

    pub(crate) fn sha256(&self) -> String {
        self.sha256.get_or_init(|| sha256(self.bytes())).clone()
    }

    /// Gives a diagnostic its place in this input.
    pub(crate) fn locate(&self, mut diagnostic: Diagnostic) -> Message {
        let range = self.range(diagnostic.span);
        if let Some(range) = &range {
            diagnostic.message =
                secrets::censor(&diagnostic.message, self.source.lossy_text(), range, self.secrets());
        }
        let position = range.as_ref().map(|range| self.position(range.start));
        Message {
            file: Some(self.name.clone()),
            line: position.map(|position| position.line),
            column: position.map(|position| position.column),
            excerpt: range.map(|range| self.excerpt(range)),
            ..Message::unplaced(diagnostic)
        }
    }

    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        self.locate(diagnostic).into()
    }

    pub(crate) fn line(&self, span: Span) -> Option<usize> {
        Some(self.position(self.range(span)?.start).line)
    }

    pub(crate) fn is_binary(&self) -> bool {
        is_binary(self.source.lossy_text())
    }

    /// The text of a span. Binary input has no lines, and may hold a key anywhere.
    fn range(&self, span: Span) -> Option<Range<usize>> {
        let text = self.source.lossy_text();
        let Range { start, end } = span.range().filter(|_| !self.is_binary())?;
        Some(text.floor_char_boundary(start)..text.floor_char_boundary(end))
    }

    fn position(&self, offset: usize) -> Position {
        let bytes = self.source.lossy_text().as_bytes();
        let landmarks = self.landmarks.get_or_init(|| {
            let later = bytes.chunks(STRIDE).scan(Position::START, |position, chunk| {
                *position = position.after(chunk);
                Some(*position)
            });
            std::iter::once(Position::START).chain(later).collect()
        });
        landmarks[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }

    fn secrets(&self) -> &[Range<usize>] {
        self.secrets.get_or_init(|| secrets::find(self.source.lossy_text()))
    }

    fn excerpt(&self, Range { start, end }: Range<usize>) -> Excerpt {
        const BREAKS: [char; 2] = ['\n', '\r'];
        let text = self.source.lossy_text();
        let earliest = text.floor_char_boundary(start.saturating_sub(QUOTED));
        let latest = text.floor_char_boundary(end.min(start + QUOTED) + QUOTED);
        let line_start = text[earliest..start].rfind(BREAKS).map(|index| earliest + index + 1);
        let line_end = text[start..latest].find(BREAKS).map(|index| start + index);
        let last = line_end.unwrap_or(latest);
        let cut = |is_cut: bool| if is_cut { "..." } else { "" };
        let quote = |range| secrets::mask(text, range, self.secrets());
        Excerpt {
            before: cut(line_start.is_none() && earliest > 0).to_owned()
                + &quote(line_start.unwrap_or(earliest)..start),
            marked: quote(start..end.min(last)),
            after: quote(end.min(last)..last) + cut(line_end.is_none() && latest < text.len()),
        }
    }
}

/// Text begins with no control bytes, and a binary syntax with a version number.
pub(crate) fn is_binary(text: &str) -> bool {
    text.bytes().take(8).any(|byte| byte < b'\t')
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The text of an input, with any keys masked.
pub(crate) fn without_keys(source: &Source) -> String {
    let text = source.lossy_text();
    secrets::mask(text, 0..text.len(), &secrets::find(text))
}

/// Text as bytes that no encoding which it declares applies to, and how many were added for that.
pub(crate) fn marked(text: &str) -> (Vec<u8>, usize) {
    const BYTE_ORDER_MARK: &str = "\u{feff}";
    let mark = if text.is_ascii() || text.starts_with(BYTE_ORDER_MARK) { "" } else { BYTE_ORDER_MARK };
    ([mark, text].concat().into_bytes(), mark.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn locate(text: &str, word: &str) -> Message {
        let start = text.find(word).unwrap();
        let document = Document::new("test".into(), text.into()).unwrap();
        document.locate(Diagnostic::new("here", Span::new(start..start + word.len())))
    }

    #[test]
    fn lines_and_columns_count_characters_across_landmarks() {
        let message = locate(&format!("{}\ré here", "é\r\n".repeat(700)), "here");
        assert_eq!((message.line, message.column), (Some(702), Some(3)));
    }

    #[test]
    fn a_long_line_is_quoted_in_part() {
        let padding = "é".repeat(500_000);
        let excerpt = locate(&format!("{padding}here{padding}"), "here").excerpt.unwrap();
        assert_eq!(excerpt.before, format!("...{}", "é".repeat(30)));
        assert_eq!(excerpt.marked, "here");
        assert_eq!(excerpt.after, format!("{}...", "é".repeat(30)));
    }
}
