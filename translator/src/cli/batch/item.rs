//! One input of a batch, and what comes of it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use super::input::{self, Input};
use super::quoting;
use crate::archive::file;
use crate::archive::kin::Kin;
use crate::archive::manifest::{Entry, Hashed};
use crate::archive::tree;
use crate::cli::{Status, render};
use crate::operations::reading::Reader;
use crate::operations::records::Failure;
use crate::{Error, Licence};

/// Room for nearly every line.
pub(super) const LINE_BYTES: usize = 4096;

/// What a command needs to know of the input that it works on.
pub(crate) struct Item {
    source: Value,
    relative: PathBuf,
    as_line: bool,
    is_recorded: bool,
}

/// What is to be counted, printed and told for one input.
pub(crate) struct Outcome {
    pub(super) verdict: String,
    pub(super) status: Status,
    pub(super) printed: Vec<u8>,
    pub(super) told: String,
    pub(super) has_unread: bool,
    /// What a manifest says of it, if one is kept.
    pub(super) entry: Option<Box<Entry>>,
    as_line: bool,
}

#[derive(Serialize)]
struct Line<'a, T> {
    source: &'a Value,
    #[serde(flatten)]
    result: &'a T,
}

impl Input {
    pub(super) fn process(
        self,
        reader: &Reader,
        kin: &Kin,
        as_line: bool,
        is_recorded: bool,
        work: impl Fn(&Item, Licence) -> Result<Outcome, Error>,
    ) -> Outcome {
        let ((source, licence), path, relative) = match self {
            Self::Found(tree::Input::File { path, relative }, bytes) => {
                let licence = bytes.map_or_else(|| kin.linked(&path), |bytes| kin.linked_from(&path, bytes));
                ((file::name(&path).into(), licence), Some(path), relative)
            }
            Self::Line { number, bytes } => {
                (input::read_line(number, &bytes, &reader.options), None, PathBuf::new())
            }
            Self::Found(tree::Input::Unreadable { source, error }, _) => {
                ((source.into(), Err(error)), None, PathBuf::new())
            }
        };
        let item = Item { source, relative, as_line, is_recorded };
        let hashed = is_recorded.then(|| match &licence {
            Ok(licence) => Hashed::new(path.as_deref(), licence.bytes()),
            Err(_) => Hashed::unread(path.as_deref()),
        });
        let has_unread = licence.as_ref().is_ok_and(|licence| !licence.unread().is_empty());
        let mut outcome =
            licence.and_then(|licence| work(&item, licence)).unwrap_or_else(|error| item.failure(error));
        outcome.has_unread = has_unread;
        if let Some((entry, hashed)) = outcome.entry.as_mut().zip(hashed) {
            entry.source = Hashed { name: path.is_none().then(|| item.name()), ..hashed };
        }
        outcome
    }
}

impl Item {
    fn failure(&self, error: Error) -> Outcome {
        let line = Failure::from(error);
        let outcome = if line.details.holds_no_licence {
            let note = || render::Text::default().line(format!("note: {}", line.details)).finish();
            self.outcome("without a licence", Status::Yes, &line).telling(note)
        } else {
            self.outcome("failed", Status::BadInput, &line).telling(|| render::error(&line.details))
        };
        outcome.recording(|entry| entry.error = Some(line.details.to_string()))
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        self.source.as_str().map_or_else(|| self.source.to_string(), str::to_owned)
    }

    /// Its path within the tree of inputs. No two files have the same.
    pub(crate) fn relative(&self) -> &Path {
        &self.relative
    }

    /// An outcome that is counted under `verdict`, and printed with these fields if lines are asked for.
    pub(crate) fn outcome(&self, verdict: impl Display, status: Status, result: &impl Serialize) -> Outcome {
        let mut printed = Vec::new();
        if self.as_line {
            printed.reserve(LINE_BYTES);
            // Results have only strings for keys, and memory takes any number of bytes.
            let _ = serde_json::to_writer(&mut printed, &Line { source: &self.source, result });
            printed.push(b'\n');
        }
        let entry =
            self.is_recorded.then(|| Box::new(Entry { verdict: verdict.to_string(), ..Entry::default() }));
        Outcome {
            verdict: verdict.to_string(),
            status,
            printed,
            told: String::new(),
            has_unread: false,
            entry,
            as_line: self.as_line,
        }
    }
}

impl Outcome {
    /// Adds a text to its line, as the last field.
    pub(crate) fn ending_with(mut self, key: &str, text: Option<&str>) -> Self {
        if let Some(text) = text.filter(|_| self.as_line) {
            self.printed.truncate(self.printed.len() - "}\n".len());
            [",\"", key, "\":"].iter().for_each(|part| self.printed.extend(part.as_bytes()));
            quoting::quote(text, &mut self.printed);
            self.printed.extend(b"}\n");
        }
        self
    }

    /// Adds to its entry in the manifest, if one is kept.
    pub(crate) fn recording(mut self, record: impl FnOnce(&mut Entry)) -> Self {
        self.entry.as_deref_mut().map(record);
        self
    }

    /// Adds words for standard output, unless a line of JSON has said it all.
    pub(crate) fn printing(self, words: impl FnOnce() -> String) -> Self {
        if self.as_line { self } else { Self { printed: words().into_bytes(), ..self } }
    }

    /// Adds words for standard error, unless a line of JSON has said it all.
    pub(crate) fn telling(self, words: impl FnOnce() -> String) -> Self {
        if self.as_line { self } else { Self { told: words(), ..self } }
    }
}
