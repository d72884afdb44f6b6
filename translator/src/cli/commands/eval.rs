//! `rel eval`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::check;
use crate::archive::file;
use crate::cli::destination::Destination;
use crate::cli::flags::{self, ReadFlags};
use crate::cli::log_flags::{LogFlags, pair};
use crate::cli::status::Status;
use crate::cli::{render, terminal};
use crate::operations::reading::Reader;
use crate::operations::words::misuse;
use crate::operations::{inquire, translated};
use crate::{Error, Language, Length, Licences, Report, Request, Time};

/// Say whether a use may follow a history, by which rule, or why not
///
/// A past use counts only if, in time order, it was allowed after those counted before it.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel eval licence.xml --action play --asset cid:song-a --history uses.yaml
  rel eval policy.ttl --action print --asset cid:score --context spatial=urn:iso:std:iso:3166:GR
  rel eval licence.xml --in xrml --action play --asset cid:song-a --at 2026-01-05T10:00 --lasts PT3M
  rel eval policy.ttl --request request.ttl --world world.ttl --report report.ttl")]
pub(crate) struct Eval {
    /// The licences, held together
    #[arg(value_name = "LICENCE", required = true)]
    licences: Vec<PathBuf>,
    /// The uses made so far
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Translate the licences first, and ask that language
    #[arg(long = "in", value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    language: Option<Language>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    request: Option<RequestFlags>,
    #[command(flatten)]
    files: RequestFiles,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

/// The flags that describe one use.
#[derive(Args)]
#[command(next_help_heading = "The use")]
pub(super) struct RequestFlags {
    /// What is done, such as play, display, print or use
    #[arg(long)]
    action: String,
    /// To what
    #[arg(long, value_name = "ID")]
    asset: String,
    /// By whom
    #[arg(long, value_name = "ID")]
    party: Option<String>,
    /// When it starts [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// How long it takes, such as PT3M [default: no time]
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true)]
    lasts: Option<String>,
    /// A value of a context attribute, such as purpose=research; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    context: Vec<(String, String)>,
    /// A duty that was done, by its IRI or its action; may be repeated
    #[arg(long, value_name = "DUTY")]
    fulfilled: Vec<String>,
    /// A duty that is known to be broken; may be repeated
    #[arg(long, value_name = "DUTY")]
    violated: Vec<String>,
    /// A collection that the party, asset or a context value is in, or with `MEMBER=` none; may be repeated
    #[arg(long, value_name = "MEMBER=COLLECTION", value_parser = pair)]
    part_of: Vec<(String, String)>,
}

/// The use as ODRL evaluators give it.
#[derive(Args)]
#[command(next_help_heading = "The use, from files")]
struct RequestFiles {
    /// An ODRL request or an evaluation request, instead of --action and --asset
    #[arg(long = "request", id = "request_file", value_name = "FILE", conflicts_with = "RequestFlags")]
    request: Option<PathBuf>,
    /// The state of the world: the time, memberships, and duties done or broken
    #[arg(long, value_name = "FILE", requires = "request_file", conflicts_with = "RequestFlags")]
    world: Option<PathBuf>,
    /// Write a compliance report in Turtle
    #[arg(long, value_name = "FILE", requires = "request_file", conflicts_with_all = ["RequestFlags", "history"])]
    report: Option<PathBuf>,
}

impl RequestFiles {
    /// Reads the request for the one licence, and writes its report.
    fn request(&self, licences: &Licences) -> Result<Request, Error> {
        let file = |path: &Path| file::bytes(path).map(|bytes| (file::name(path), bytes));
        let missing = || misuse("the use is not given", "give `--action` and `--asset`, or `--request`");
        let request = file(self.request.as_deref().ok_or_else(missing)?)?;
        let world = self.world.as_deref().map(file).transpose()?;
        let inquiry = inquire(licences, request, world)?;
        if let Some(path) = &self.report {
            Destination::open(Some(path))?.write(&inquiry.report)?;
        }
        Ok(inquiry.request)
    }
}

impl RequestFlags {
    /// Whether no time is given.
    #[cfg(feature = "wallet")]
    pub(super) fn is_now(&self) -> bool {
        self.at.is_none()
    }

    pub(super) fn request(&self, reader: &Reader) -> Result<Request, Error> {
        let at = reader.time(self.at.as_deref())?.unwrap_or_else(Time::now);
        let lasts: Length = self.lasts.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        let mut request = Request::new(&self.action, &self.asset).at(at).lasts(lasts);
        request = self.party.iter().fold(request, |request, party| request.party(party));
        request = self
            .context
            .iter()
            .fold(request, |request, (key, value)| request.context_in(key, value, &reader.zone));
        request = self.fulfilled.iter().fold(request, |request, duty| request.fulfilled(duty));
        request = self.violated.iter().fold(request, |request, duty| request.violated(duty));
        Ok(self.part_of.iter().fold(request, |request, (member, collection)| {
            request.part_of(member, (!collection.is_empty()).then_some(collection.as_str()))
        }))
    }
}

impl Eval {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let mut licences = reader.licences(&self.licences)?;
        let history = self.layout.history(&reader, self.history.as_deref())?;
        let request = match &self.request {
            Some(flags) => flags.request(&reader)?,
            None => self.files.request(&licences)?,
        };
        if let Some(language) = self.language {
            let tell = |report: &Report| terminal::tell(&render::report(report, &[]));
            licences = match translated(&licences, language, tell)? {
                Ok(translated) => translated,
                Err(refusal) => {
                    terminal::tell(&render::refusal(&refusal));
                    return Ok(Status::from(&*refusal));
                }
            };
        }
        check::report(&licences.eval(&request, &history), self.json)
    }
}
