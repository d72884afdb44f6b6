//! `rel check`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::ReadFlags;
use crate::cli::log_flags::LogFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::{Answer, Error};

/// Say whether licences allow a history, or name the first use that cannot be allowed
#[derive(Args)]
#[command(after_help = "\
Example:
  rel check licence.xml policy.jsonld --history uses.yaml

A history is CSV, JSON or YAML:
  uses:
    - {action: play, asset: \"cid:song-a\", at: 2026-01-05T10:00:00Z, lasts: PT3M, times: 2}")]
pub(crate) struct Check {
    /// The licences, held together
    #[arg(value_name = "LICENCE", required = true)]
    licences: Vec<PathBuf>,
    /// The uses
    #[arg(long, value_name = "FILE")]
    history: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Check {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let licences = reader.licences(&self.licences)?;
        report(&licences.check(&self.layout.history(&reader, Some(&self.history))?), self.json)
    }
}

/// Prints a decision, its reason, and the places concerned.
pub(super) fn report(answer: &Answer, as_json: bool) -> Result<Status, Error> {
    terminal::report(answer, &answer.warnings, as_json, |answer| {
        let mut text = Text::default();
        text.line(format!("{}: {}{}", answer.decision, answer.reason, render::unread(&answer.unread)));
        let places = answer.first_refused.iter().map(|culprit| &culprit.place).chain(&answer.causes);
        places.fold(&mut text, Text::excerpt).list("by the facts", &answer.facts);
        text.list("obligations that were not judged (`rel audit` follows them)", &answer.obligations).finish()
    })?;
    Ok(answer.decision.into())
}
