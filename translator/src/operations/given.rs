//! A licence that comes inside JSON, as text or in Base64.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use rel_core::Source;

use crate::input::document;

/// The bytes that some Base64 stands for. Tools wrap its lines, and differ on padding.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    let text: String = text.split_ascii_whitespace().collect();
    BASE64_STANDARD_NO_PAD.decode(text.trim_end_matches('=')).ok()
}

/// Bytes that are read as this text, whatever encoding it declares. Where they can be, they are those of the text in
/// UTF-8, so that a certificate is about the file that holds it.
pub fn text(text: &str) -> Vec<u8> {
    let is_misread = !text.is_ascii() && Source::new(text.into()).is_ok_and(|it| it.lossy_text() != text);
    if is_misread { document::marked(text).0 } else { text.into() }
}
