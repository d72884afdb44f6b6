//! Input bytes, and the one place where they become text.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// One input. Spans count bytes of its [`text`](Self::text).
#[derive(Clone, Debug)]
pub struct Source {
    /// Shared, since the options of each licence in a catalogue hold the same files.
    text: Arc<String>,
    /// The bytes as given, where they are not the text.
    original: Option<Arc<Vec<u8>>>,
    fault: Option<Diagnostic>,
}

impl Source {
    /// Decodes by byte-order mark, by the zero bytes of UTF-16, by an XML declaration, or else as UTF-8.
    ///
    /// Binary input is accepted here, since some licences are binary; [`text`](Self::text) refuses it.
    pub fn new(bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        Self::within(limits::INPUT_BYTES, bytes)
    }

    /// The same, with another limit on the number of bytes.
    pub fn within(limit: usize, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        if bytes.len() > limit {
            return Err(Diagnostic::past_limit(limit, "bytes of input", Span::NONE));
        }
        let label = declared_label(&bytes);
        let (encoding, mark) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes, label), 0));
        // It would pass for ASCII, and can spell markup in letters.
        if label.is_some_and(|label| label.eq_ignore_ascii_case(b"utf-7")) {
            return Err(Diagnostic::new("the encoding UTF-7 is not supported", Span::NONE)
                .with_help("save the file as UTF-8"));
        }
        let bytes = if encoding == UTF_8 && mark == 0 {
            match String::from_utf8(bytes) {
                Ok(text) => return Ok(Self { text: text.into(), original: None, fault: None }),
                Err(error) => error.into_bytes(),
            }
        } else {
            bytes
        };
        let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let fault = malformed.then(|| {
            let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            let span = Span::new(at..at + char::REPLACEMENT_CHARACTER.len_utf8());
            Diagnostic::new(format!("the input is not valid {}", encoding.name()), span)
                .with_help("save the file as UTF-8")
        });
        Ok(Self { text: text.into_owned().into(), original: Some(bytes.into()), fault })
    }

    /// The bytes as given.
    pub fn bytes(&self) -> &[u8] {
        self.original.as_ref().map_or(self.text.as_bytes(), |bytes| bytes)
    }

    /// The text, or the place of the first byte that is not text.
    pub fn text(&self) -> Result<&str, Diagnostic> {
        self.fault.clone().map_or(Ok(self.text.as_str()), Err)
    }

    /// The text with U+FFFD for what could not be decoded: for sniffing and for showing a place.
    pub fn lossy_text(&self) -> &str {
        &self.text
    }

    /// The line and column at which a span starts, both from 1.
    pub fn position(&self, span: Span) -> Option<(usize, usize)> {
        let before = &self.text[..self.text.floor_char_boundary(span.range()?.start)];
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        Some((breaks + 1, line.chars().count() + 1))
    }
}

fn unmarked_encoding(bytes: &[u8], label: Option<&[u8]>) -> &'static Encoding {
    match bytes {
        [b'\t'..=b'~', 0, 1..=255, 0, ..] => UTF_16LE,
        [0, b'\t'..=b'~', 0, 1..=255, ..] => UTF_16BE,
        _ if label.is_some_and(|label| label.eq_ignore_ascii_case(b"utf-8")) => UTF_8,
        // A declaration of UTF-16 that can be read as ASCII is left over from an earlier encoding.
        _ => label.and_then(Encoding::for_label).map_or(UTF_8, Encoding::output_encoding),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &rest[..memchr::memchr(b'>', rest)?];
    let after = &declaration[declaration.array_windows().position(|word| word == b"encoding")?..];
    after.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: impl Into<Vec<u8>>) -> Result<String, Diagnostic> {
        Source::new(bytes.into())?.text().map(str::to_owned)
    }

    #[test]
    fn marks_and_declarations_choose_the_encoding() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        assert_eq!(text("\u{feff}{é}").unwrap(), "{é}");
        assert_eq!(text(utf16("\u{feff}{é}")).unwrap(), "{é}");
        assert_eq!(text(utf16("{é}")).unwrap(), "{é}");
        assert!(text(*b"\n<?xml version='1.0' encoding='latin1'?><\xe9/>").unwrap().ends_with("<é/>"));
        assert!(text("<?xml version='1.0' encoding='UTF-16'?><é/>").unwrap().ends_with("<é/>"));
        assert!(text("<?xml version='1.0' encoding='UTF-7'?><a>+ADw-b/+AD4-</a>").is_err());
    }

    #[test]
    fn an_undeclared_code_page_is_refused_at_its_place() {
        let source = Source::new(b"a\r\nb\rcaf\xe9".to_vec()).unwrap();
        assert_eq!(source.position(source.text().unwrap_err().span), Some((3, 4)));
    }
}
