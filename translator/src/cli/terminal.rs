//! Standard output and standard error. Text from a licence stays text on them.

use std::io::{self, ErrorKind, IsTerminal, Write};

use serde::Serialize;

use crate::operations::words::{io_error, json, safe_document};
use crate::{Error, Message};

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

/// Prints a result as JSON or in words, after its warnings.
pub(crate) fn report<T: Serialize>(
    result: &T,
    warnings: &[Message],
    as_json: bool,
    in_words: impl FnOnce(&T) -> String,
) -> Result<(), Error> {
    tell(&crate::cli::render::warnings(warnings));
    print(if as_json { json(result)? } else { in_words(result) }).map(drop)
}
