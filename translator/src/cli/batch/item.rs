//! One input of a batch, and what comes of it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use serde::Serialize;
use serde_json::Value;

use super::input::{self, Input};
use super::quoting;
use crate::archive::file;
use crate::archive::kin::Kin;
use crate::archive::manifest::{Entry, Hashed};
use crate::archive::tree;
use crate::cli::render;
use crate::cli::status::Status;
use crate::licence::catalogue::Contents;
use crate::operations::records::Failure;
use crate::{Catalogue, Error, Licence};

/// Room for nearly every line.
pub(super) const LINE_BYTES: usize = 4096;

/// What a command needs to know of the input that it works on.
pub(crate) struct Item {
    source: Value,
    /// Which policy of the input it is, if that holds several.
    policy: Option<String>,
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
    /// The name of the input, and the caveats to be told of it.
    pub(super) notes: Option<(String, Vec<String>)>,
    pub(super) has_unread: bool,
    /// What a manifest says of it, if one is kept.
    pub(super) entry: Option<Box<Entry>>,
    as_line: bool,
}

#[derive(Serialize)]
struct Line<'a, T> {
    source: &'a Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<&'a str>,
    #[serde(flatten)]
    result: &'a T,
}

/// The flags of a batch that shape each outcome.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub(super) as_line: bool,
    pub(super) is_recorded: bool,
}

/// An input that has been read.
pub(super) struct Opened {
    item: Item,
    path: Option<PathBuf>,
    contents: Result<Catalogue, Error>,
}

impl Input {
    pub(super) fn open(self, kin: &Kin, Manner { as_line, is_recorded }: Manner) -> Opened {
        let ((source, contents), path, relative) = match self {
            Self::Found(tree::Input::File { path, relative }, bytes) => {
                ((file::name(&path).into(), kin.open(&path, bytes)), Some(path), relative)
            }
            Self::Line { number, bytes } => {
                (input::read_line(number, &bytes, kin.options()), None, PathBuf::new())
            }
            Self::Found(tree::Input::Unreadable { source, error }, _) => {
                ((source.into(), Err(error)), None, PathBuf::new())
            }
        };
        Opened { item: Item { source, policy: None, relative, as_line, is_recorded }, path, contents }
    }
}

fn linked(kin: &Kin, path: Option<&Path>, position: usize, licence: Licence) -> Result<Licence, Error> {
    match path {
        Some(path) => kin.linked(path, position, licence),
        None => Ok(licence),
    }
}

impl Opened {
    /// Does the work for each licence that it holds.
    pub(super) fn each(
        self,
        kin: &Kin,
        work: &(impl Fn(&Item, Licence) -> Result<Outcome, Error> + Sync),
        give: &mut dyn FnMut(Outcome),
    ) {
        let Self { item, path, contents } = self;
        let (path, contents) = (path.as_deref(), contents.map(|catalogue| catalogue.0));
        let hashed = item.is_recorded.then(|| match &contents {
            Ok(Contents::One(licence)) => Hashed::new(path, licence.bytes()),
            Ok(Contents::Several(shelf)) => Hashed::new(path, shelf.document.bytes()),
            Err(_) => Hashed::unread(path),
        });
        let done = |item: &Item, position, licence: Result<Licence, Error>| {
            let licence = licence.and_then(|licence| linked(kin, path, position, licence));
            let has_unread = licence.as_ref().is_ok_and(has_unread);
            let mut outcome =
                licence.and_then(|licence| work(item, licence)).unwrap_or_else(|error| item.failure(error));
            outcome.has_unread = has_unread;
            if let Some((entry, hashed)) = outcome.entry.as_mut().zip(hashed.clone()) {
                entry.source = Hashed { name: path.is_none().then(|| item.source_name()), ..hashed };
                entry.policy.clone_from(&item.policy);
            }
            outcome
        };
        match contents {
            Ok(Contents::One(licence)) => give(done(&item, 0, Ok(licence))),
            Err(error) => give(done(&item, 0, Err(error))),
            Ok(Contents::Several(shelf)) => {
                let each = shelf.names().par_iter().enumerate();
                let each =
                    each.map(|(position, name)| done(&item.part(name), position, shelf.licence(position)));
                each.collect::<Vec<_>>().into_iter().for_each(give);
            }
        }
    }

    /// Does the work once, for all the licences that it holds. Some of a catalogue's may be unreadable.
    pub(super) fn whole(self, kin: &Kin, work: impl Fn(&Item, &[Licence], Vec<Error>) -> Outcome) -> Outcome {
        match self.contents.and_then(|catalogue| kin.whole(self.path.as_deref(), &catalogue)) {
            Ok((licences, errors)) => {
                Outcome { has_unread: licences.iter().any(has_unread), ..work(&self.item, &licences, errors) }
            }
            Err(error) => self.item.failure(error),
        }
    }
}

fn has_unread(licence: &Licence) -> bool {
    licence.unread_statements().next().is_some()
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
        match &self.policy {
            Some(policy) => format!("{}, policy `{policy}`", self.source_name()),
            None => self.source_name(),
        }
    }

    /// The item for one of several policies in this one.
    fn part(&self, policy: &str) -> Self {
        let relative = self.relative.with_added_extension("policies").join(file::stem_for(policy));
        Self { source: self.source.clone(), policy: Some(policy.into()), relative, ..*self }
    }

    fn source_name(&self) -> String {
        self.source.as_str().map_or_else(|| self.source.to_string(), str::to_owned)
    }

    /// Its path within the tree of inputs. No two items have the same.
    pub(crate) fn relative(&self) -> &Path {
        &self.relative
    }

    /// An outcome that is counted under `verdict`, and printed with these fields if lines are asked for.
    pub(crate) fn outcome(&self, verdict: impl Display, status: Status, result: &impl Serialize) -> Outcome {
        let mut printed = Vec::new();
        if self.as_line {
            printed.reserve(LINE_BYTES);
            // Results have only strings for keys, and memory takes any number of bytes.
            let _ = serde_json::to_writer(
                &mut printed,
                &Line { source: &self.source, policy: self.policy.as_deref(), result },
            );
            printed.push(b'\n');
        }
        let entry =
            self.is_recorded.then(|| Box::new(Entry { verdict: verdict.to_string(), ..Entry::default() }));
        Outcome {
            verdict: verdict.to_string(),
            status,
            printed,
            told: String::new(),
            notes: None,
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

    /// Adds caveats for standard error, unless a line of JSON has said it all.
    pub(crate) fn noting(self, item: &Item, caveats: &[String]) -> Self {
        Self {
            notes: (!self.as_line && !caveats.is_empty()).then(|| (item.name(), caveats.to_vec())),
            ..self
        }
    }

    /// Adds words for standard error, unless a line of JSON has said it all.
    pub(crate) fn telling(self, words: impl FnOnce() -> String) -> Self {
        if self.as_line { self } else { Self { told: words(), ..self } }
    }
}
