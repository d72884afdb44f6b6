//! A licence that comes inside JSON, as text or in Base64.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};

use crate::input::document;

/// The bytes that some Base64 stands for. Tools wrap its lines, and differ on padding.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    let text: String = text.split_ascii_whitespace().collect();
    BASE64_STANDARD_NO_PAD.decode(text.trim_end_matches('=')).ok()
}

/// Bytes that are read as this text, whatever encoding it declares.
pub fn text(text: &str) -> Vec<u8> {
    document::marked(text).0
}
