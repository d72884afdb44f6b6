//! Cuts a log between its rows, into chunks that can be read apart from each other.

use std::io::{self, Read};

use memchr::{memchr, memchr_iter, memrchr};

use super::decode::Bytes;

/// Small enough for a chunk and its rows to stay in a core's cache.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
const ROW_BYTES: usize = 16 << 20;

/// How rows and cells end.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub line_end: u8,
    /// None if a row is a line, whatever quotes it has.
    pub separator: Option<u8>,
}

pub(crate) struct Chunks<'a> {
    pub(super) bytes: Bytes<'a>,
    /// What was read and is in no chunk yet.
    pub(super) pending: Vec<u8>,
    pub(super) dialect: Dialect,
    /// Whether the whole log is one chunk.
    pub is_short: bool,
}

impl Chunks<'_> {
    /// Replaces the content of `chunk` with the next whole rows. It is left empty at the end of the log.
    pub(crate) fn fill(&mut self, chunk: &mut Vec<u8>) -> io::Result<()> {
        chunk.clear();
        chunk.append(&mut self.pending);
        loop {
            let wanted = CHUNK_BYTES.max(chunk.len());
            chunk.reserve(wanted + 1);
            if self.bytes.by_ref().take(wanted as u64).read_to_end(chunk)? < wanted {
                return Ok(());
            } else if let Some(end) = self.dialect.end_of_rows(chunk) {
                self.pending.extend(chunk.drain(end..));
                return Ok(());
            } else if chunk.len() > ROW_BYTES {
                let message =
                    format!("a row is longer than {} MiB; a quote may be left open", ROW_BYTES >> 20);
                return Err(io::Error::other(message));
            }
        }
    }
}

impl Dialect {
    /// The end of the last whole row.
    fn end_of_rows(self, bytes: &[u8]) -> Option<usize> {
        let mut end = memrchr(self.line_end, bytes)?;
        let spanning =
            self.quoted(bytes).filter(|cell| memchr(self.line_end, &bytes[cell.clone()]).is_some());
        for cell in Vec::from_iter(spanning).into_iter().rev() {
            if cell.contains(&end) {
                end = memrchr(self.line_end, &bytes[..cell.start])?;
            }
        }
        Some(end + 1)
    }

    /// The quoted cells, each from its opening quote up to its closing one or the end of the bytes.
    fn quoted(self, bytes: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut quotes = memchr_iter(b'"', if self.separator.is_some() { bytes } else { &[] });
        std::iter::from_fn(move || {
            let start = quotes.find(|&at| at == 0 || self.ends_cell(bytes[at - 1]))?;
            loop {
                match quotes.next() {
                    Some(at) if bytes.get(at + 1) == Some(&b'"') => _ = quotes.next(),
                    end => return Some(start..end.unwrap_or(bytes.len())),
                }
            }
        })
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == self.line_end || Some(byte) == self.separator
    }

    /// Whether a row has a quote that is not closed where a cell ends, and so may have swallowed other rows.
    pub(super) fn has_open_quote(self, row: &[u8]) -> bool {
        self.quoted(row).any(|cell| match row.get(cell.end + 1) {
            _ if cell.end == row.len() => true,
            Some(&next) => !self.ends_cell(next) && next != b'\r' && row[cell].contains(&self.line_end),
            None => false,
        })
    }
}
