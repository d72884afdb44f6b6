//! Reads the rows of a table. The usual row allocates nothing: its names stay in the text of its chunk.

use std::ops::Range;

use rel_core::{Diagnostic, Span};

use super::batch::{Batch, Body, Cell, Row};
use super::chunks::Dialect;
use crate::history::field::Field;
use crate::history::lengths;
use crate::history::read::{self, Keys, Reader};

pub(super) struct Table {
    pub dialect: Dialect,
    names: Vec<String>,
    /// Where each field comes from. Those of [`FIXED`] come first, in that order.
    sources: Vec<Source>,
    pub ignored: Vec<String>,
}

struct Source {
    field: Field,
    column: Option<usize>,
    default: Option<String>,
}

const FIXED: [Field; 6] = [Field::At, Field::Lasts, Field::Times, Field::Action, Field::Asset, Field::Party];
/// How many of those a [`Row`] holds as values. It keeps the others as cells.
const VALUES: usize = 3;

/// What databases, spreadsheets and web servers write for a value that is missing.
const NULLS: [&str; 8] = ["NULL", "null", "\\N", "N/A", "n/a", "#N/A", "NaN", "-"];

impl Table {
    pub(super) fn new(
        dialect: Dialect,
        names: Vec<String>,
        columns: Vec<(usize, Field)>,
        ignored: Vec<String>,
        keys: Keys,
    ) -> Self {
        let mut sources = Vec::from(FIXED.map(|field| Source { field, column: None, default: None }));
        for (position, field) in columns {
            match sources.iter_mut().find(|it| it.field == field && field.is_single()) {
                Some(source) => source.column = Some(position),
                None => sources.push(Source { field, column: Some(position), default: None }),
            }
        }
        for (field, value) in &keys.options.defaults {
            let default = Some(value.clone());
            match sources
                .iter_mut()
                .find(|it| it.field == *field && (it.default.is_none() || field.is_single()))
            {
                Some(source) => source.default = default,
                None => sources.push(Source { field: field.clone(), column: None, default }),
            }
        }
        Self { dialect, names, sources, ignored }
    }

    pub(super) fn reader(dialect: Dialect, bytes: &[u8]) -> csv::Reader<&[u8]> {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).terminator(csv::Terminator::Any(dialect.line_end));
        builder.delimiter(dialect.separator.unwrap_or(b',')).from_reader(bytes)
    }

    /// The fields of the cells that a row keeps.
    pub(super) fn kept(&self) -> impl ExactSizeIterator<Item = &Field> {
        self.sources[VALUES..].iter().map(|source| &source.field)
    }

    /// Reads the rows in the text of a batch.
    pub(super) fn read(&self, batch: &mut Batch, reader: &mut Reader, is_garbled: bool) {
        let mut text = std::mem::take(&mut batch.text);
        let records = match memchr::memchr(b'"', text.as_bytes()) {
            None => self.split(&text, batch),
            Some(_) => self.unquote(&mut text, batch),
        };
        let mut place = |source: &Source| {
            let start = text.len();
            text.push_str(source.default.as_deref().unwrap_or_default().trim());
            Cell::of(start..text.len())
        };
        let defaults: Vec<_> = self.sources.iter().map(&mut place).collect();
        let (ends, mut picked) = (std::mem::take(&mut batch.ends), defaults.clone());
        for (line, record) in records {
            let record = Record { text: &text, start: ends[record.start - 1], ends: &ends[record] };
            let mut is_blank = true;
            for ((picked, source), default) in picked.iter_mut().zip(&self.sources).zip(&defaults) {
                let cell = source.column.map(|column| record.cell(column)).filter(|cell| !cell.is_empty());
                is_blank &= cell.is_none();
                *picked = cell.unwrap_or(*default);
            }
            if is_blank && (0..record.ends.len()).all(|column| record.cell(column).is_empty()) {
                continue;
            }
            let fits = self.check(&record, &picked, is_garbled);
            match fits.and_then(|()| self.row(line, &text, &mut picked, batch, reader)) {
                Ok(row) => batch.rows.push(row),
                // Exports that were joined end to end repeat their header.
                Err(_) if self.is_header(&record) => {}
                Err(fault) => batch.faults.push((line, fault)),
            }
        }
        (batch.text, batch.ends) = (text, ends);
        batch.faults.sort_by_key(|(line, _)| *line);
    }

    fn check(&self, record: &Record, picked: &[Cell], is_garbled: bool) -> Result<(), Diagnostic> {
        let (found, wanted) = (record.ends.len(), self.names.len());
        if (wanted..found).any(|column| !record.cell(column).is_empty()) {
            let message = format!("this row has {found} cells, and the header {wanted}");
            return Err(
                Diagnostic::new(message, Span::NONE).with_help("quote a cell that holds the separator")
            );
        }
        let mut texts = picked.iter().map(|cell| cell.text(record.text));
        if is_garbled && texts.any(|text| text.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(super::batch::garbled());
        }
        Ok(())
    }

    fn is_header(&self, record: &Record) -> bool {
        let cell = |column| record.cell(column).text(record.text).trim_start_matches('\u{feff}');
        self.names.iter().enumerate().all(|(column, name)| cell(column) == name)
    }

    fn row(
        &self,
        line: u64,
        text: &str,
        picked: &mut [Cell],
        batch: &mut Batch,
        reader: &mut Reader,
    ) -> Result<Row, Diagnostic> {
        let mut is_nested = false;
        for (cell, Source { field, .. }) in picked.iter_mut().zip(&self.sources) {
            if matches!(field, Field::At | Field::Action | Field::Asset) {
                if cell.is_empty() && !reader.may_lack(field) {
                    return Err(read::lacks(field, Span::NONE, false));
                }
            } else if !cell.is_empty() {
                match cell.text(text) {
                    null if null.len() <= 4 && NULLS.contains(&null) => *cell = Cell::default(),
                    value => is_nested |= read::is_nested(field, value),
                }
            }
        }
        let [at, lasts, times] = [picked[0].text(text), picked[1].text(text), picked[2].text(text)];
        // Semicolons separate cells where the comma is the decimal sign, and a point may then separate thousands.
        if self.dialect.separator == Some(b';') && lengths::may_be_grouped(lasts) {
            batch.grouped.get_or_insert(line);
        }
        if is_nested {
            let given = picked.iter().zip(&self.sources).filter(|(cell, _)| !cell.is_empty());
            let values = given.map(|(cell, it)| Ok((&it.field, read::cell(&it.field, cell.text(text))?)));
            let values = values.collect::<Result<Vec<_>, Diagnostic>>()?;
            let fields = values.iter().map(|(field, value)| (Field::clone(field), value)).collect();
            return Ok(Row::of(line, reader.assemble(fields, Span::NONE)?));
        }
        let row = Row {
            line,
            at: reader.times.read(at)?,
            lasts: if lasts.is_empty() { 0 } else { lengths::length(lasts)? },
            times: if times.is_empty() { 1 } else { lengths::times(times)? },
            body: Body::Cells(batch.cells.len()),
        };
        batch.cells.extend_from_slice(&picked[VALUES..]);
        Ok(row)
    }

    /// Notes where the cells end in a text without quotes, and gives each record's line and its part of that list.
    fn split(&self, text: &str, batch: &mut Batch) -> Vec<(u64, Range<usize>)> {
        let Dialect { line_end, separator } = self.dialect;
        let (ends, mut records, mut first) = (&mut batch.ends, Vec::with_capacity(text.len() / 32), 1);
        let (blocks, rest) = text.as_bytes().as_chunks::<64>();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        last[rest.len()] = if text.as_bytes().last() == Some(&line_end) { 0 } else { line_end };
        for (block, offset) in blocks.iter().chain([&last]).zip((0_u32..).step_by(64)) {
            let lines = positions(block, line_end);
            let mut marks = lines | positions(block, separator.unwrap_or(line_end));
            while marks != 0 {
                let at = marks.trailing_zeros();
                ends.push(offset + at);
                if lines >> at & 1 == 1 {
                    records
                        .push((records.len() as u64, std::mem::replace(&mut first, ends.len())..ends.len()));
                }
                marks &= marks - 1;
            }
        }
        batch.lines = records.len() as u64;
        records
    }

    /// The same for a text with quotes, which is replaced by its cells without them.
    fn unquote(&self, text: &mut String, batch: &mut Batch) -> Vec<(u64, Range<usize>)> {
        let (line_end, bytes) = (self.dialect.line_end, text.as_bytes());
        let (mut reader, mut record) = (Self::reader(self.dialect, bytes), csv::ByteRecord::new());
        let (mut plain, mut records, mut taken) = (Vec::with_capacity(bytes.len() + 1), Vec::new(), 0);
        while reader.read_byte_record(&mut record).unwrap_or(false) {
            let blank = bytes[taken..].iter().take_while(|&&byte| byte == line_end).count();
            let row = &bytes[taken + blank..reader.position().byte() as usize];
            let (line, first) = (batch.lines + blank as u64, batch.ends.len());
            let lines = memchr::memchr_iter(line_end, row).count() as u64;
            (batch.lines, taken) = (line + lines, taken + blank + row.len());
            if (lines > 1 || taken == bytes.len()) && self.dialect.has_open_quote(row) {
                let message =
                    format!("a quote in this row is not closed, and takes in {} lines", lines.max(1));
                batch.faults.push((line, Diagnostic::new(message, Span::NONE)));
                continue;
            }
            for cell in &record {
                // A space before the opening quote hides it from the CSV reader.
                let padded = cell.strip_prefix(b" ").map(<[u8]>::trim_ascii);
                let inner = padded.and_then(|it| it.strip_prefix(b"\"")?.strip_suffix(b"\""));
                plain.extend_from_slice(inner.unwrap_or(cell));
                batch.ends.push(plain.len() as u32);
                plain.push(b',');
            }
            records.push((line, first..batch.ends.len()));
        }
        // Only ASCII was taken out, so it is still UTF-8.
        *text = String::from_utf8(plain).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into());
        records
    }
}

/// One bit for each place in a block at which a byte stands. Written so that the compiler uses vector instructions.
#[inline]
fn positions(block: &[u8; 64], byte: u8) -> u64 {
    let mut found = [0; 64];
    for at in 0..64 {
        found[at] = u8::from(block[at] == byte);
    }
    let gathered = |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    found.as_chunks::<8>().0.iter().rev().fold(0, |bits, word| bits << 8 | gathered(word))
}

/// The cells of one row.
struct Record<'a> {
    text: &'a str,
    /// Where the cell before its first ends.
    start: u32,
    ends: &'a [u32],
}

impl Record<'_> {
    /// A cell without the white space around it. One that the row lacks is empty.
    #[inline]
    fn cell(&self, column: usize) -> Cell {
        let Some(&end) = self.ends.get(column) else { return Cell::default() };
        let start = column.checked_sub(1).map_or(self.start, |before| self.ends[before]).wrapping_add(1);
        let (start, end) = (start as usize, end as usize);
        match self.text.as_bytes()[start..end] {
            [] => Cell::default(),
            [b'!'..=b'~', .., b'!'..=b'~'] => Cell::of(start..end),
            _ => {
                let start = end - self.text[start..end].trim_start().len();
                Cell::of(start..start + self.text[start..end].trim_end().len())
            }
        }
    }
}
