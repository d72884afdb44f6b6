//! Histories and requests, and the files that hold them.

mod field;
mod lengths;
pub(crate) mod log;
pub(crate) mod options;
mod read;
mod request;
#[cfg(test)]
mod tests;
mod times;
mod write;

use std::io::Read;
use std::str::FromStr;
use std::sync::Arc;

use rel_core::{Diagnostic, Span, Use, limits};

pub(crate) use self::field::Tested;
use self::log::{Batch, Log};
pub use self::options::LogOptions;
use self::read::Reader;
pub(crate) use self::read::{IGNORED_KEYS, Keys};
pub use self::request::Request;
use crate::input::document::{Document, UNNAMED};
use crate::input::options::ReadOptions;
use crate::input::time::{Time, Zone};
use crate::message::{Error, Message};

/// A finite sequence of uses in time order. It serialises as a history file.
///
/// ```
/// use rel_translator::{History, Request};
///
/// let read: History = "uses: [{action: play, asset: 'cid:song', at: 2026-01-05T10:00Z, times: 2}]".parse()?;
/// let play = Request::new("play", "cid:song").at("2026-01-05T10:00:00Z".parse()?).times(2);
/// assert_eq!(read, History::from_iter([play]));
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct History {
    pub(crate) core: rel_core::History,
    origin: Option<Arc<Origin>>,
}

/// The file that a history was read from.
#[derive(Debug)]
struct Origin {
    document: Document,
    /// For each use, its number in the file, from 0, and its place.
    places: Vec<(usize, Span)>,
}

impl History {
    /// Reads YAML, JSON, JSON Lines, CSV or TSV, compressed with gzip or not. `name` stands for the input in messages.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::read_log(name, bytes, &LogOptions::default().zone(Zone(options.core.zone.clone())))
    }

    /// The same, with options that say which column is which. A key or column that is no field is an error.
    pub fn read_log(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &LogOptions,
    ) -> Result<Self, Error> {
        let (name, mut bytes, keys) = (name.into(), bytes.into(), Keys { options, tested: None });
        if log::is_compressed(&bytes) || options.encoding.is_some() {
            let (mut plain, most) = (Vec::new(), limits::HISTORY_BYTES as u64 + 1);
            let read = log::decoded(&bytes[..], options.encoding)
                .and_then(|it| it.take(most).read_to_end(&mut plain));
            read.map_err(|error| log::unreadable(&name, &error))?;
            bytes = plain;
        }
        let document = Document::within(limits::HISTORY_BYTES, name, bytes)?;
        let mut uses = Vec::new();
        if !read_table(&document, options, &mut uses)? {
            let read =
                Reader::new(keys).each(&document.source, |used, span| used.map(|it| uses.push((it, span))));
            read.map_err(|fault| document.error(fault))?;
        }
        // The history sorts its uses by the same key, and as stably.
        let mut places: Vec<_> = uses.iter().map(|(_, span)| *span).enumerate().collect();
        places.sort_by_key(|&(index, _)| uses[index].0.at);
        let core = uses.into_iter().map(|(used, _)| used).collect();
        Ok(Self { core, origin: Some(Arc::new(Origin { document, places })) })
    }

    /// The uses, earliest first.
    pub fn uses(&self) -> impl ExactSizeIterator<Item = Request> {
        self.core.uses().iter().cloned().map(Request)
    }

    /// When the last use starts.
    pub fn end(&self) -> Option<Time> {
        self.as_slice().last().map(|used| Time(used.at))
    }

    /// The history as a YAML file.
    pub fn to_yaml(&self) -> String {
        // Only a map with keys that are no strings could fail, and there is none.
        serde_yaml::to_string(self).unwrap_or_default()
    }

    pub(crate) fn of(core: rel_core::History) -> Self {
        Self { core, origin: None }
    }

    /// The number that a use has in its file, from 1.
    pub(crate) fn number(&self, position: usize) -> usize {
        self.origin.as_ref().map_or(position, |origin| origin.places[position].0) + 1
    }

    /// A message at the place of a use.
    pub(crate) fn about(&self, position: usize, message: String) -> Message {
        match &self.origin {
            Some(origin) => origin.document.locate(Diagnostic::new(message, origin.places[position].1)),
            None => Message::new(message),
        }
    }

    pub(crate) fn as_slice(&self) -> &[Use] {
        self.core.uses()
    }
}

/// Adds the uses of a document with their places if it is a table, and says whether it is.
fn read_table(document: &Document, options: &LogOptions, uses: &mut Vec<(Use, Span)>) -> Result<bool, Error> {
    let options = &LogOptions { encoding: None, ..options.clone() };
    let (log, mut chunks) = Log::open(&document.name, document.bytes(), Keys { options, tested: None })?;
    if !log.is_table() {
        return Ok(false);
    }
    let mut lines = document.source.lossy_text().split_inclusive(log.line_end()).scan(0, |start, line| {
        let span = Span::new(*start..*start + line.trim_end().len());
        *start += line.len();
        Some(span)
    });
    let (mut batch, mut chunk, mut first, mut passed) = (Batch::default(), Vec::new(), log.first_line, 0);
    let mut place =
        |line: u64| lines.nth((line - 1 - std::mem::replace(&mut passed, line)) as usize).unwrap_or_default();
    let mut rows = 0;
    while log.next(&mut chunks, &mut chunk)? {
        log.read(chunk, &mut batch)?;
        log.admit(&mut rows, &batch)?;
        if let Some((line, mut fault)) = batch.faults.drain(..).next() {
            fault.span = place(first + line);
            return Err(document.error(fault));
        }
        for row in &batch.rows {
            let (used, span) = (log.used(&batch, row).into_owned(), place(first + row.line));
            uses.push((used, span));
        }
        // Each use has three keys and three values at least.
        if uses.len() > limits::DATA_VALUES / 6 {
            let fault = Diagnostic::past_limit(limits::DATA_VALUES / 6, "rows in a history", Span::NONE);
            return Err(document.error(fault.with_help("`rel audit` reads a log of any length")));
        }
        first += batch.lines;
        chunk = batch.recycle();
    }
    Ok(true)
}

impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        self.core == other.core
    }
}

impl Eq for History {}

impl FromStr for History {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(UNNAMED, text, &ReadOptions::default())
    }
}

/// Sorts by time, stably.
impl FromIterator<Request> for History {
    fn from_iter<I: IntoIterator<Item = Request>>(uses: I) -> Self {
        Self::of(uses.into_iter().map(|request| request.0).collect())
    }
}
