//! Text for people. What comes from a licence stays text.

use std::borrow::Cow;
use std::io;

use serde::Serialize;

use crate::message::{Error, Message};

/// Controls move the cursor, and the marks of bidirectional text reorder what is shown.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes as JSON does, so that JSON stays valid.
fn escape<'a>(text: &'a str, kept: &[char]) -> Cow<'a, str> {
    let must_escape = |c: char| is_unsafe(c) && !kept.contains(&c);
    if !text.contains(must_escape) {
        return text.into();
    }
    text.chars().map(|c| if must_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}

/// Text that is safe to show as part of one line.
pub fn safe(text: &str) -> Cow<'_, str> {
    escape(text, &[])
}

/// A document that is safe to show.
pub fn safe_document(bytes: &[u8]) -> Vec<u8> {
    escape(&String::from_utf8_lossy(bytes), &['\n', '\t']).into_owned().into_bytes()
}

/// A result as a JSON document.
pub fn json(result: &impl Serialize) -> Result<String, Error> {
    Ok(serde_json::to_string_pretty(result).map_err(|error| Message::new(error.to_string()))? + "\n")
}

/// A result as a YAML document.
pub fn yaml(result: &impl Serialize) -> Result<String, Error> {
    Ok(serde_yaml::to_string(result).map_err(|error| Message::new(error.to_string()))?)
}

/// Names in backticks, joined by a word or a comma.
pub fn quoted(names: &[impl AsRef<str>], between: &str) -> String {
    names.iter().map(|name| format!("`{}`", name.as_ref())).collect::<Vec<_>>().join(between)
}

/// A mistake in the options that their parser cannot see.
pub fn misuse(message: &str, help: &str) -> Error {
    Message::new(message).with_help(help).into()
}

/// The failure to read or write something, without the system's error number.
pub fn io_error(verb: &str, what: impl std::fmt::Display, error: &io::Error) -> Error {
    let cause = error.to_string().to_lowercase();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Message::new(format!("cannot {verb} `{what}`: {cause}")).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_and_bidirectional_marks_are_escaped() {
        assert_eq!(safe("é\u{1b}[2J\u{202e}\n\u{9b}"), "é\\u001b[2J\\u202e\\u000a\\u009b");
        assert_eq!(safe_document("a\n\tb\r".as_bytes()), b"a\n\tb\\u000d");
    }
}
