//! `rel recheck`.

use std::path::{Path, PathBuf};

use clap::Args;
use rel_core::limits;

use crate::archive::{certificate, file, manifest};
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::rechecked::Rechecked;
use crate::operations::records::Explained;
use crate::{Certificate, Error, Verdict};

/// Confirm a certificate against its two files, or a whole migration against its manifest
///
/// The files are read again with the options that the certificate or manifest records.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel translate licence.xml --to odrl -o policy.jsonld --proof proof.json
  rel recheck proof.json licence.xml policy.jsonld

  rel translate archive/ --to odrl --out-dir migrated/ --proofs --report manifest.json
  rel recheck manifest.json")]
pub(crate) struct Recheck {
    /// A certificate, or the manifest of a migration
    #[arg(value_name = "PROOF|MANIFEST")]
    record: PathBuf,
    /// For a certificate, its first licence
    #[arg(requires = "second")]
    first: Option<PathBuf>,
    /// Its second licence
    second: Option<PathBuf>,
    /// Their parents and issuers, if those are not where they were
    relatives: Vec<PathBuf>,
    /// The folder in which a manifest was written, if it has been moved without its files
    #[arg(long, value_name = "FOLDER", conflicts_with = "first")]
    base: Option<PathBuf>,
    /// Print a certificate that holds in words
    #[arg(long, requires = "first")]
    explain: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Recheck {
    pub(super) fn run(self) -> Result<Status, Error> {
        match self.first.as_deref().zip(self.second.as_deref()) {
            Some((first, second)) => self.certificate(first, second),
            None => {
                let outcome = manifest::recheck(&self.record, self.base.as_deref())?;
                terminal::report(&outcome, &outcome.warnings, self.json, migration_in_words)?;
                Ok(status(&outcome))
            }
        }
    }

    fn certificate(&self, first: &Path, second: &Path) -> Result<Status, Error> {
        let bytes = file::bytes_within(limits::CERTIFICATE_BYTES, &self.record)?;
        let certificate = certificate::read(file::name(&self.record), bytes)?;
        let given = self.relatives.iter().map(|path| file::bytes(path)).collect::<Result<_, _>>()?;
        let result = Rechecked::of(&certificate, first, &[file::bytes(first)?, file::bytes(second)?], given);
        let verdict = result.verdict;
        let explained = certificate.as_ref().ok().filter(|_| verdict.is_some() && self.explain);
        let result = Explained { result: &result, explanation: explained.map(Certificate::explain) };
        terminal::report(&result, &[], self.json, |it| {
            in_words(it.result, first, second) + &explained.map(render::explanation).unwrap_or_default()
        })?;
        Ok(match verdict {
            Some(Verdict::Unknown) => Status::Unknown,
            Some(_) => Status::Yes,
            None => Status::No,
        })
    }
}

fn in_words(rechecked: &Rechecked, first: &Path, second: &Path) -> String {
    let (first, second, mut text) = (first.display(), second.display(), Text::default());
    match rechecked.verdict {
        Some(Verdict::Unknown) => {
            text.line("unknown: the certificate is about these files, and settles nothing")
        }
        Some(Verdict::Equivalent) => text.line(format!("holds: `{second}` is equivalent to `{first}`")),
        Some(Verdict::Incomparable) => text.line(format!("holds: `{second}` and `{first}` are incomparable")),
        Some(verdict) => text.line(format!("holds: `{second}` is {verdict} than `{first}`")),
        None => rechecked.faults.iter().fold(&mut text, |text, fault| text.message("does not hold", fault)),
    };
    text.list("provided that", &rechecked.provided)
        .list("it also records, and this is not rechecked", rechecked.remarks)
        .finish()
}

fn status(outcome: &manifest::Outcome) -> Status {
    match outcome.faults.is_empty() {
        true if outcome.holds => Status::Yes,
        true => Status::Unknown,
        false => Status::No,
    }
}

fn migration_in_words(outcome: &manifest::Outcome) -> String {
    let manifest::Outcome { proved, certificates, unconfirmed, faults, .. } = outcome;
    let mut text = Text::default();
    faults.iter().fold(&mut text, |text, fault| text.message("fault", fault));
    let unchanged = "holds: no file has changed";
    let streamed = "inputs that cannot be confirmed, since a stream carried them or their outputs";
    match status(outcome) {
        Status::Yes => text
            .line(format!(
                "{unchanged}; translations proved again: {proved}; certificates checked: {certificates}"
            ))
            .line(&outcome.summary)
            .list("provided that", &outcome.provided),
        Status::Unknown => text.line(format!("unknown: no fault was found; {streamed}: {unconfirmed}")),
        _ => text.line(format!("does not hold; faults: {}", faults.len())),
    }
    .finish()
}
