//! Logs as people export them, read a chunk at a time and on several threads.

mod batch;
mod chunks;
mod decode;
mod header;
mod table;

use std::borrow::Cow;
use std::io::{self, Read};

use rel_core::{Constant, Diagnostic, Span, Use, limits};

use self::batch::Body;
pub(crate) use self::batch::{Batch, Row};
pub(crate) use self::chunks::Chunks;
use self::chunks::{CHUNK_BYTES, Dialect};
pub(crate) use self::decode::{decoded, is_compressed};
use self::header::Format;
use super::field::Field;
use super::read::{Keys, Reader};
use crate::input::data;
use crate::input::document::Document;
use crate::language::action_name;
use crate::message::{Error, Message};

/// What the start of a log says about all of it. Threads may share it.
pub(crate) struct Log<'a> {
    name: &'a str,
    keys: Keys<'a>,
    format: Format,
    line_end: u8,
    /// The line on which the first chunk starts, from 1.
    pub first_line: u64,
}

impl<'a> Log<'a> {
    pub(crate) fn open<'r>(
        name: &'a str,
        bytes: impl Read + Send + 'r,
        keys: Keys<'a>,
    ) -> Result<(Self, Chunks<'r>), Error> {
        let mut bytes = decoded(bytes, keys.options.encoding).map_err(|error| unreadable(name, &error))?;
        let mut start = Vec::new();
        let read = bytes.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut start);
        read.map_err(|error| unreadable(name, &error))?;
        if keys.tested.is_some() && start.len() < CHUNK_BYTES && start.trim_ascii().is_empty() {
            let fault = Message::new("the log is empty").with_help("a log of no uses still has its header");
            return Err(Message { file: Some(name.into()), ..fault }.into());
        }
        let count = |byte, bytes: &[u8]| memchr::memchr_iter(byte, bytes).count() as u64;
        let line_end = if count(b'\r', &start) > 2 * count(b'\n', &start) { b'\r' } else { b'\n' };
        let (format, skipped) = header::detect(&start, line_end, keys)
            .map_err(|(fault, offset)| at_line(name, 1 + count(line_end, &start[..offset]), fault))?;
        let is_short = start.len() < CHUNK_BYTES;
        let (first_line, pending) = (1 + count(line_end, &start[..skipped]), start.split_off(skipped));
        let dialect = match &format {
            Format::Table(table) => table.dialect,
            _ => Dialect { line_end, separator: None },
        };
        Ok((Self { name, keys, format, line_end, first_line }, Chunks { bytes, pending, dialect, is_short }))
    }

    pub(crate) fn is_table(&self) -> bool {
        matches!(self.format, Format::Table(_))
    }

    pub(super) fn line_end(&self) -> char {
        self.line_end.into()
    }

    /// The columns of a table that stand for no field.
    pub(crate) fn ignored(&self) -> &[String] {
        if let Format::Table(table) = &self.format { &table.ignored } else { &[] }
    }

    /// Warnings about the keys that the options name and no row had. A table that lacks one is refused at its header.
    pub(crate) fn unfound(&self, found: &[bool]) -> Vec<Message> {
        let columns = self.keys.options.columns.iter().zip(found);
        let warning = |((field, key), _): (&(Field, String), _)| {
            let warning = Message::new(format!("no row has the key `{key}`, so none gives `{field}`"));
            Message {
                file: Some(self.name.into()),
                ..warning.with_help("see that `--column` spells it as the log does")
            }
        };
        columns.filter(|(_, found)| !**found && !self.is_table()).map(warning).collect()
    }

    /// Replaces the content of `chunk` with the next rows, and says whether there were any.
    pub(crate) fn next(&self, chunks: &mut Chunks, chunk: &mut Vec<u8>) -> Result<bool, Error> {
        let read = match self.format {
            Format::Document => {
                *chunk = std::mem::take(&mut chunks.pending);
                chunks.bytes.by_ref().take(limits::HISTORY_BYTES as u64).read_to_end(chunk).map(drop)
            }
            _ => chunks.fill(chunk),
        };
        read.map(|()| !chunk.is_empty()).map_err(|error| unreadable(self.name, &error))
    }

    /// Reads a chunk into an empty batch.
    pub(crate) fn read(&self, chunk: Vec<u8>, batch: &mut Batch) -> Result<(), Error> {
        let mut reader = Reader::new(self.keys);
        let mut take_text = |chunk| {
            let text = String::from_utf8(chunk);
            let is_garbled = text.is_err();
            batch.text = text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
            is_garbled
        };
        match &self.format {
            Format::Document => self.read_document(chunk, batch, &mut reader)?,
            Format::JsonLines => {
                let is_garbled = take_text(chunk);
                self.read_lines(batch, &mut reader, is_garbled);
            }
            Format::Table(table) => {
                let is_garbled = take_text(chunk);
                batch.ends.push(u32::MAX);
                table.read(batch, &mut reader, is_garbled);
            }
        }
        (batch.ignored, batch.found) = (reader.ignored, reader.found);
        Ok(())
    }

    fn read_document(&self, bytes: Vec<u8>, batch: &mut Batch, reader: &mut Reader) -> Result<(), Error> {
        let document = Document::within(limits::HISTORY_BYTES, self.name.into(), bytes)?;
        let line = |span| document.line(span).map_or(0, |line| line as u64 - 1);
        let read = reader.each(&document.source, |used, span| {
            match used {
                Ok(used) => batch.rows.push(Row::of(line(span), used)),
                Err(fault) => batch.faults.push((line(fault.span.or(span)), fault)),
            }
            Ok(())
        });
        read.map_err(|fault| document.error(fault))
    }

    fn read_lines(&self, batch: &mut Batch, reader: &mut Reader, is_garbled: bool) {
        for (line, text) in (0..).zip(batch.text.split_terminator(char::from(self.line_end))) {
            batch.lines += 1;
            let mut read = |text| {
                for document in data::parse_json(text)? {
                    for node in reader.listed(&document)? {
                        let used = reader.one(node)?;
                        if is_garbled && format!("{used:?}").contains(char::REPLACEMENT_CHARACTER) {
                            return Err(batch::garbled());
                        }
                        batch.rows.push(Row::of(line, used));
                    }
                }
                Ok(())
            };
            batch.faults.extend(read(text.trim_start_matches('\u{feff}')).err().map(|fault| (line, fault)));
        }
    }

    /// The use that a row of a batch stands for.
    pub(crate) fn used<'b>(&self, batch: &Batch, row: &'b Row) -> Cow<'b, Use> {
        let mut used = Use::new("", "", row.at);
        let (first, table) = match (&row.body, &self.format) {
            (Body::Whole(used), _) => return Cow::Borrowed(used),
            (Body::Cells(first), Format::Table(table)) => (*first, table),
            (Body::Cells(_), _) => return Cow::Owned(used),
        };
        (used.lasts, used.times) = (row.lasts, row.times);
        for (field, cell) in table.kept().zip(&batch.cells[first..]).filter(|(_, cell)| !cell.is_empty()) {
            let text = cell.text(&batch.text);
            match field {
                Field::Action => used.action = action_name(text),
                Field::Asset => used.asset = text.into(),
                Field::Party => used.party = Some(text.into()),
                Field::Attribute(key) => {
                    let value = Constant::spelling(key, text, &self.keys.options.zone.0);
                    used.context.entry(key.clone()).or_default().push(value);
                }
                _ => {}
            }
        }
        Cow::Owned(used)
    }

    /// The action and the asset of a row as they are written, unless it states memberships or breaches.
    #[inline]
    pub(crate) fn subject<'b>(&self, batch: &'b Batch, row: &'b Row) -> Option<[&'b [u8]; 2]> {
        match &row.body {
            Body::Cells(first) => {
                Some([batch.cells[*first].bytes(&batch.text), batch.cells[first + 1].bytes(&batch.text)])
            }
            Body::Whole(used) => (used.part_of.is_empty() && used.violated.is_empty())
                .then(|| [used.action.as_bytes(), used.asset.as_bytes()]),
        }
    }

    /// All else that a rule could ask of a row but its time, if that is a list of cells.
    pub(crate) fn details<'b>(&self, batch: &'b Batch, row: &Row) -> Option<impl Iterator<Item = &'b [u8]>> {
        let (Body::Cells(first), Format::Table(table)) = (&row.body, &self.format) else { return None };
        Some(batch.cells[first + 2..first + table.kept().len()].iter().map(|cell| cell.bytes(&batch.text)))
    }

    /// Fails if so many rows, with those of this batch, are more than the options allow.
    pub(crate) fn admit(&self, rows: &mut usize, batch: &Batch) -> Result<(), Error> {
        *rows += batch.rows.len() + batch.faults.len();
        let admitted = self.keys.options.admit(*rows);
        admitted.map_err(|fault| Message { file: Some(self.name.into()), ..Message::unplaced(fault) }.into())
    }

    /// A fault of the row on this line.
    pub(crate) fn fault(&self, line: u64, fault: Diagnostic) -> Message {
        at_line(self.name, line, fault)
    }
}

pub(crate) fn at_line(name: &str, line: u64, mut fault: Diagnostic) -> Message {
    (fault.message, fault.span) = (format!("line {line}: {}", fault.message), Span::NONE);
    Message { file: Some(name.into()), line: usize::try_from(line).ok(), ..Message::unplaced(fault) }
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::UnexpectedEof => "it ends too soon".into(),
        _ => error.to_string(),
    };
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Message::new(format!("cannot read `{name}`: {cause}")).into()
}
