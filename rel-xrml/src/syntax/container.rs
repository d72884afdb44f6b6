//! Files protected by AD RMS. They hold a publishing licence, whose rights only the server can read.

use rel_core::{Confidence, Diagnostic, Source, Span};

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const MESSAGE: &[u8] = b"\x76\xe8\x04\x60\xc4\x11\xe3\x86";

/// What kind of protected file this is, and how sure that is.
pub(super) fn recognise(source: &Source) -> Option<(&'static str, Confidence)> {
    let bytes = source.bytes();
    let holds = |text: &str| {
        let wide: Vec<u8> = text.bytes().flat_map(|byte| [byte, 0]).collect();
        [text.as_bytes(), &wide].iter().any(|needle| memchr::memmem::find(bytes, needle).is_some())
    };
    let what = match () {
        _ if bytes.starts_with(b".pfile") => "a `.pfile`",
        _ if bytes.starts_with(MESSAGE) => "a protected message (`.rpmsg`)",
        _ if bytes.starts_with(COMPOUND_FILE) && holds("DRMTransform") => "a protected Office document",
        _ if bytes.starts_with(b"%PDF") && holds("/MicrosoftIRMServices") => "a protected PDF",
        _ if holds("Microsoft Rights Label") && holds("<XrML") => {
            return Some(("a protected file", Confidence::Maybe));
        }
        _ => return None,
    };
    Some((what, Confidence::Sure))
}

pub(super) fn refusal(what: &str) -> Diagnostic {
    let why = "its rights are encrypted, and only the server can read them";
    Diagnostic::no_licence(
        format!("this is {what}, which holds an AD RMS publishing licence: {why}"),
        Span::NONE,
    )
    .with_help(super::adrms::INSTEAD)
}
