//! `rel recheck`, and the flags that make what it reads.

use std::path::{Path, PathBuf};

use clap::Args;
use rel_core::limits;
use rel_translator::{Certificate, Error, Verdict};
use serde::Serialize;

use crate::destination::{self, Destination};
use crate::manifest;
use crate::records::Explained;
use crate::render::{self, Text};
use crate::{Status, input, misuse, terminal};

/// The flags that keep or show a proof.
#[derive(Args)]
pub(super) struct ProofFlags {
    /// Write the proof as a certificate, which `rel recheck` confirms later
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// Print the proof in words: the signature, each licence as a usage sentence, and what answers for what
    #[arg(long)]
    pub explain: bool,
}

impl ProofFlags {
    pub(super) fn is_wanted(&self) -> bool {
        self.proof.is_some() || self.explain
    }

    /// Where the certificate goes, which must be none of the `others`, nor standard output if the command `prints`.
    pub(super) fn destination(&self, others: &[&Path], prints: bool) -> Result<Option<Destination>, Error> {
        let Some(path) = self.proof.as_deref() else { return Ok(None) };
        if prints && input::is_standard(path) || destination::is_among(path, others) {
            return Err(misuse(
                "the certificate would take the place of something else",
                "give `--proof` a file of its own",
            ));
        }
        Destination::open(Some(path)).map(Some)
    }
}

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

#[derive(Serialize)]
struct Rechecked<'a> {
    holds: bool,
    verdict: Option<Verdict>,
    remarks: &'a [String],
    faults: Vec<Error>,
}

impl Recheck {
    pub(super) fn run(self) -> Result<Status, Error> {
        match self.first.as_deref().zip(self.second.as_deref()) {
            Some((first, second)) => self.certificate(first, second),
            None => {
                let outcome = manifest::recheck(&self.record, self.base.as_deref())?;
                terminal::report(&outcome, &outcome.warnings, self.json, manifest::Outcome::in_words)?;
                Ok(outcome.status())
            }
        }
    }

    fn certificate(&self, first: &Path, second: &Path) -> Result<Status, Error> {
        let bytes = input::bytes_within(limits::CERTIFICATE_BYTES, &self.record)?;
        let is_one = Certificate::is_declared_by(&bytes);
        let certificate = match Certificate::read(input::name(&self.record), bytes) {
            Err(error) if !is_one => return Err(error),
            read => read,
        };
        let given = self.relatives.iter().map(|path| input::bytes(path)).collect::<Result<_, _>>()?;
        let licences = [input::bytes(first)?, input::bytes(second)?];
        let outcome =
            certificate.as_ref().map_err(Error::clone).and_then(|it| recheck(it, first, &licences, given));
        let verdict = outcome.as_ref().ok().copied();
        let holds = verdict.is_some_and(|verdict| verdict != Verdict::Unknown);
        let explained = certificate.as_ref().ok().filter(|_| verdict.is_some());
        let remarks = explained.map(Certificate::remarks).unwrap_or_default();
        let result = Rechecked { holds, verdict, remarks, faults: outcome.err().into_iter().collect() };
        let explained = explained.filter(|_| self.explain);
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

/// Rechecks with the relatives that are given, and those that lie where they did, as seen from the first licence.
fn recheck(
    certificate: &Certificate,
    path: &Path,
    [first, second]: &[Vec<u8>; 2],
    mut relatives: Vec<Vec<u8>>,
) -> Result<Verdict, Error> {
    let folder = |path: &Path| path.parent().unwrap_or(path).to_owned();
    let then = folder(Path::new(certificate.names()[0]));
    for name in certificate.relatives().map(Path::new) {
        let beside = folder(path).join(manifest::way(&then, name));
        let places = [beside.as_path(), name].into_iter().filter(|place| place.is_file());
        relatives.extend(places.filter_map(|place| input::bytes(place).ok()));
    }
    certificate.recheck(first, second, &Vec::from_iter(relatives.iter().map(Vec::as_slice)))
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
    rechecked.remarks.iter().fold(&mut text, |text, remark| text.line(format!("  {remark}"))).finish()
}
