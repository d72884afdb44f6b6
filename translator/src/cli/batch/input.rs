//! The inputs of a batch before they are read: files, or a stream of JSON lines.

use std::io::{self, BufRead, BufReader, Read};

use rel_core::limits;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::archive::tree;
use crate::operations::given;
use crate::operations::words::io_error;
use crate::{Catalogue, Error, Message, ReadOptions};

const BUFFER_BYTES: usize = 1 << 18;
/// The inputs that one thread takes at a time: enough to make handing them over cheap.
pub(super) const CHUNK: usize = 32;

/// An input that has not been read yet.
pub(super) enum Input {
    /// With its bytes, if they are at hand.
    Found(tree::Input, Option<Vec<u8>>),
    /// A line of JSON, and its number.
    Line { number: usize, bytes: Vec<u8> },
}

/// The lines in chunks. A chunk ends where more would have to be waited for, so that answers are not held back.
pub(super) fn lines(stream: impl Read) -> impl Iterator<Item = Vec<Input>> {
    let (mut stream, mut number, mut ended) = (BufReader::with_capacity(BUFFER_BYTES, stream), 0, false);
    std::iter::from_fn(move || {
        let mut chunk = Vec::new();
        while !ended && (chunk.is_empty() || chunk.len() < CHUNK && stream.buffer().contains(&b'\n')) {
            number += 1;
            match line(&mut stream) {
                Ok(bytes) if bytes.trim_ascii().is_empty() => ended = bytes.is_empty(),
                Ok(bytes) => chunk.push(Input::Line { number, bytes }),
                Err(error) => {
                    let source = format!("line {number}");
                    chunk.push(Input::Found(
                        tree::Input::Unreadable { error: io_error("read", &source, &error), source },
                        None,
                    ));
                    ended = error.kind() != io::ErrorKind::FileTooLarge;
                }
            }
        }
        Some(chunk).filter(|chunk| !chunk.is_empty())
    })
}

/// The next line, which is empty only at the end. One that is past the limit is skipped.
fn line(stream: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limits::INPUT_BYTES as u64).read_until(b'\n', &mut bytes)?;
    if bytes.len() == limits::INPUT_BYTES && !bytes.ends_with(b"\n") {
        stream.skip_until(b'\n')?;
        let message = format!("it has more than {} bytes, which is the limit", limits::INPUT_BYTES);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Record<'a> {
    #[serde(borrow)]
    source: Option<&'a RawValue>,
    /// The text of a licence, or a JSON licence as it is.
    #[serde(borrow, alias = "license")]
    licence: Option<&'a RawValue>,
    licence_base64: Option<String>,
}

/// The source that a line names, or else its number, and the licences in it.
pub(super) fn read_line(
    number: usize,
    bytes: &[u8],
    options: &ReadOptions,
) -> (Value, Result<Catalogue, Error>) {
    let unnamed = || Value::from(format!("line {number}"));
    let fault = |cause: &str| Error::from(Message::new(format!("line {number} {cause}")));
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let record: Record = match serde_json::from_slice(bytes) {
        Ok(record) => record,
        // The parser's own message may quote the line, and with it a key.
        Err(error) => {
            return (unnamed(), Err(fault(&format!("is not a JSON object: see column {}", error.column()))));
        }
    };
    let source = record.source.map(RawValue::get);
    if source.is_some_and(|json| json.len() > limits::SOURCE_BYTES) {
        let cause = format!("has a `source` of more than {} bytes, which is the limit", limits::SOURCE_BYTES);
        return (unnamed(), Err(fault(&cause)));
    }
    let source: Value = source.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_else(unnamed);
    let name = source.as_str().map_or_else(|| source.to_string(), str::to_owned);
    let licence = match (record.licence.map(RawValue::get), record.licence_base64) {
        (Some(json), _) if !json.starts_with('"') => Catalogue::parse(name, json, options),
        (Some(quoted), _) => match serde_json::from_str::<String>(quoted) {
            Ok(text) => Catalogue::parse(name, &text, options),
            Err(_) => Err(fault("has a `licence` that is not Unicode text")),
        },
        (None, Some(encoded)) => match given::base64(&encoded) {
            Some(bytes) => Catalogue::read(name, bytes, options),
            None => Err(fault("has a `licence_base64` that is not Base64")),
        },
        (None, None) => Err(fault("has no `licence`")),
    };
    (source, licence)
}
