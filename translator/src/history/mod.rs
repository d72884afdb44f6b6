//! Histories and requests, and the files that hold them.

mod read;
mod request;
#[cfg(test)]
mod tests;
mod write;

use std::str::FromStr;
use std::sync::Arc;

use rel_core::{Diagnostic, Span, Use};

pub use self::request::Request;
use crate::input::document::{Document, UNNAMED};
use crate::input::options::ReadOptions;
use crate::input::time::Time;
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
    /// Reads YAML, JSON or JSON Lines. `name` stands for the input in messages.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let document = Document::within(rel_core::limits::HISTORY_BYTES, name.into(), bytes.into())?;
        let uses = read::uses(&document.source, &options.core.zone).map_err(|fault| document.error(fault))?;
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
