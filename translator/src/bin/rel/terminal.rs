//! Standard output and standard error. Text from a licence stays text on them.

use std::borrow::Cow;
use std::io::{self, ErrorKind, IsTerminal, Write};

use rel_translator::{Error, Message};
use serde::Serialize;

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
pub(crate) fn safe(text: &str) -> Cow<'_, str> {
    escape(text, &[])
}

/// A document that is safe to show.
pub(crate) fn safe_document(bytes: &[u8]) -> Vec<u8> {
    escape(&String::from_utf8_lossy(bytes), &['\n', '\t']).into_owned().into_bytes()
}

/// Writes to standard output. Gives `false` if its reader has gone, which is no error.
pub(crate) fn print(output: impl AsRef<[u8]>) -> Result<bool, Error> {
    let mut stdout = io::stdout().lock();
    let written = match stdout.is_terminal() {
        true => stdout.write_all(&safe_document(output.as_ref())),
        false => stdout.write_all(output.as_ref()),
    };
    match written.and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(io_error("write", "standard output", &error)),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A result as a JSON document.
pub(crate) fn json(result: &impl Serialize) -> Result<String, Error> {
    Ok(serde_json::to_string_pretty(result).map_err(|error| Message::new(error.to_string()))? + "\n")
}

/// A result as a YAML document.
pub(crate) fn yaml(result: &impl Serialize) -> Result<String, Error> {
    Ok(serde_yaml::to_string(result).map_err(|error| Message::new(error.to_string()))?)
}

/// Prints a result as JSON or in words, after its warnings.
pub(crate) fn report<T: Serialize>(
    result: &T,
    warnings: &[Message],
    as_json: bool,
    in_words: impl FnOnce(&T) -> String,
) -> Result<(), Error> {
    tell(&crate::render::warnings(warnings));
    print(if as_json { json(result)? } else { in_words(result) }).map(drop)
}

/// The failure to read or write something, without the system's error number.
pub(crate) fn io_error(verb: &str, what: impl std::fmt::Display, error: &io::Error) -> Error {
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
