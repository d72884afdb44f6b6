//! One input of a batch, and what comes of it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use rel_translator::{Error, Licence};
use serde::Serialize;
use serde_json::Value;

use super::kin::Kin;
use super::lines;
use crate::input::{self, Reader};
use crate::records::Failure;
use crate::{Status, render};

/// An input that has not been read yet.
pub(super) enum Input {
    /// A file, and its path within the tree of inputs.
    File { path: PathBuf, relative: PathBuf },
    /// A line of JSON, and its number.
    Line { number: usize, bytes: Vec<u8> },
    /// Something that should have been an input.
    Unreadable { source: String, error: Error },
}

/// What a command needs to know of the input that it works on.
pub(crate) struct Item {
    source: Value,
    relative: PathBuf,
    as_line: bool,
}

/// What is to be counted, printed and told for one input.
pub(crate) struct Outcome {
    pub(super) verdict: String,
    pub(super) status: Status,
    pub(super) printed: Vec<u8>,
    pub(super) told: String,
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
        work: impl Fn(&Item, Licence) -> Result<Outcome, Error>,
    ) -> Outcome {
        let ((source, licence), relative) = match self {
            Self::File { path, relative } => ((input::name(&path).into(), kin.linked(&path)), relative),
            Self::Line { number, bytes } => (lines::read(number, &bytes, &reader.options), PathBuf::new()),
            Self::Unreadable { source, error } => ((source.into(), Err(error)), PathBuf::new()),
        };
        let item = Item { source, relative, as_line };
        licence.and_then(|licence| work(&item, licence)).unwrap_or_else(|error| {
            let line = Failure::from(error);
            if line.details.holds_no_licence {
                let note = || render::Text::default().line(format!("note: {}", line.details)).finish();
                return item.outcome("without a licence", Status::Yes, &line).telling(note);
            }
            item.outcome("failed", Status::BadInput, &line).telling(|| render::error(&line.details))
        })
    }
}

impl Item {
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
            printed.reserve(4096);
            // Results have only strings for keys, and memory takes any number of bytes.
            let _ = serde_json::to_writer(&mut printed, &Line { source: &self.source, result });
            printed.push(b'\n');
        }
        Outcome { verdict: verdict.to_string(), status, printed, told: String::new(), as_line: self.as_line }
    }
}

impl Outcome {
    /// Adds words for standard output, unless a line of JSON has said it all.
    pub(crate) fn printing(self, words: impl FnOnce() -> String) -> Self {
        if self.as_line { self } else { Self { printed: words().into_bytes(), ..self } }
    }

    /// Adds words for standard error, unless a line of JSON has said it all.
    pub(crate) fn telling(self, words: impl FnOnce() -> String) -> Self {
        if self.as_line { self } else { Self { told: words(), ..self } }
    }
}
