//! `rel translate`.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use rel_translator::{
    Certificate, Error, Explanation, Licence, Message, ReadOptions, Refusal, Renames, Report,
    TranslateOptions, Translation, Verdict,
};
use serde::Serialize;

use super::recheck::ProofFlags;
use crate::batch::{self, BatchFlags, Item, Merges, Outcome};
use crate::destination::{self, Destination};
use crate::input::{self, ReadFlags};
use crate::manifest::{self, Entry, Hashed};
use crate::records::{Explained, Refused, Written};
use crate::render::{self, Text, quoted};
use crate::target::TargetFlags;
use crate::terminal::io_error;
use crate::{Status, misuse, terminal};

/// Write a licence in another language or syntax, and prove that it means the same
///
/// What is written is read again and compared with the source. Only an equivalent licence is given out, unless
/// --allow lets it err to one side.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel translate licence.xml --to odrl
  rel translate policy.jsonld --to oma --allow narrower -o licence.xml --report report.json
  rel translate licence.xml --history uses.yaml --to xrml
  rel translate catalogue/ --to odrl --syntax turtle --out-dir migrated/ --proofs --report manifest.json")]
pub(crate) struct Translate {
    #[command(flatten)]
    target: TargetFlags,
    /// Translate what is left of the licence after these uses
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Rename assets and parties, by a YAML or JSON map of old names to new ones
    #[arg(long, value_name = "FILE")]
    rename: Option<PathBuf>,
    /// Write the licence here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the verdict, witnesses, assumptions and what was left behind: YAML if FILE ends so, else JSON. For many
    /// inputs it is a manifest, which `rel recheck` confirms later

    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    proof: ProofFlags,
    /// Write a certificate beside each translation, named as that is with `.proof.json` added
    #[arg(long, conflicts_with = "proof", help_heading = batch::HEADING)]
    proofs: bool,
    /// Write each translation under this folder, at its input's path with one more extension
    #[arg(long, value_name = "FOLDER", conflicts_with = "from_jsonl", help_heading = batch::HEADING)]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Translate {
    pub(super) fn run(self) -> Result<Status, Error> {
        let options = self.target.options()?;
        let read_renames = |path: &Path| Renames::read(input::name(path), input::bytes(path)?);
        let renames = self.rename.as_deref().map(read_renames).transpose()?;
        match self.batch.single().filter(|_| self.out_dir.is_none()) {
            Some(path) => self.one(path, options, renames.as_ref()),
            None => self.many(options, renames.as_ref()),
        }
    }

    fn one(
        &self,
        path: &Path,
        options: TranslateOptions,
        renames: Option<&Renames>,
    ) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let (mut licence, mut changes) = (reader.licence(path)?, Vec::new());
        if self.history.is_some() {
            let residual = licence.after(&reader.history(self.history.as_deref())?)?;
            terminal::tell(&render::warnings(&residual.warnings));
            licence = residual.licence;
            changes.push(USED);
        }
        if let Some(renames) = renames {
            terminal::tell(&render::warnings(&unused(renames, &licence)));
            licence = licence.rename(renames)?;
            changes.push("under the new names");
        }
        if self.proofs {
            return Err(misuse(
                "`--proofs` is for many inputs",
                "give `--proof FILE`, or `--out-dir FOLDER`",
            ));
        }
        let destination = Destination::open(self.output.as_deref())?;
        let prints = matches!(destination, Destination::Stdout);
        let others = [
            Some(path),
            self.output.as_deref(),
            self.report.as_deref(),
            self.history.as_deref(),
            self.rename.as_deref(),
        ];
        let kept = self.proof.destination(&Vec::from_iter(others.into_iter().flatten()), prints)?;
        match licence.translate(&options.without_keys(destination.is_terminal())) {
            Ok(translation) if translation.text().is_none() && destination.is_terminal() => Err(misuse(
                "this syntax is binary, and the output is a terminal",
                "give `-o FILE`, or redirect it",
            )),
            Ok(translation) => {
                self.write_report(path, &translation.report)?;
                destination.write(translation.bytes())?;
                let certificate = self.proof.is_wanted().then(|| translation.certify(&licence));
                kept.zip(certificate.as_ref())
                    .map(|(kept, it)| kept.write(terminal::json(it)?.as_bytes()))
                    .transpose()?;
                terminal::tell(&report_in_words(&translation.report, &changes));
                match certificate.as_ref().filter(|_| self.proof.explain).map(render::explanation) {
                    Some(words) if prints => terminal::tell(&words),
                    Some(words) => _ = terminal::print(words)?,
                    None => {}
                }
                Ok(Status::Yes)
            }
            Err(refusal) => {
                terminal::tell(&refusal_in_words(&refusal));
                self.write_report(path, &refusal)?;
                Ok(Status::from(&*refusal))
            }
        }
    }

    fn write_report(&self, source: &Path, report: &impl Serialize) -> Result<(), Error> {
        let Some(path) = self.report.as_deref() else { return Ok(()) };
        if destination::is_among(path, &Vec::from_iter([source].into_iter().chain(self.output.as_deref()))) {
            return Err(overwrites());
        }
        let text = if destination::is_yaml(path) { terminal::yaml(report)? } else { terminal::json(report)? };
        Destination::open(Some(path))?.write(text.as_bytes())
    }

    fn many(&self, options: TranslateOptions, renames: Option<&Renames>) -> Result<Status, Error> {
        if self.history.is_some() {
            let help = "give one licence; `rel wallet` shares uses among several";
            return Err(misuse("a history cannot be charged to each of several licences", help));
        }
        if self.output.is_some() || !(self.out_dir.is_some() || self.batch.prints_lines()) {
            let help = "give `--out-dir FOLDER`, `--jsonl` or both, and no `-o`";
            return Err(misuse("several translations need a place to go", help));
        }
        if self.proof.proof.is_some() {
            return Err(misuse("several translations need a certificate each", "give `--proofs`"));
        }
        let options = options
            .without_keys(self.batch.prints_lines() && self.out_dir.is_none() && io::stdout().is_terminal());
        let reader = self.reading.reader()?;
        let manifest =
            self.report.as_deref().map(|path| self.manifest(path, &reader.options, renames)).transpose()?;
        let merges = renames.map(Merges::new);
        let status = self.batch.run(&reader, self.out_dir.as_deref(), manifest, |item, licence| {
            merges.iter().for_each(|merges| merges.note(&licence));
            let licence = renames.iter().try_fold(licence, |licence, renames| licence.rename(renames))?;
            match licence.translate(&options) {
                Ok(translation) => {
                    let certificate =
                        (self.proofs || self.proof.explain).then(|| translation.certify(&licence));
                    self.written(item, translation, certificate, options.extension())
                }
                Err(refusal) if refusal.cause.holds_no_licence => Err(refusal.cause.into()),
                Err(refusal) => {
                    let (verdict, status) = (refusal.report.comparison.verdict, Status::from(&*refusal));
                    let line = Refused::from(refusal);
                    let outcome = item.outcome(verdict, status, &line).recording(|entry| {
                        record(entry, &line.refusal.report);
                        entry.error = Some(line.refusal.to_string());
                    });
                    Ok(outcome.telling(|| refusal_in_words(&line.refusal)))
                }
            }
        })?;
        let faults = merges.map(Merges::faults).unwrap_or_default();
        faults.iter().for_each(|fault| terminal::tell(&render::error(fault)));
        Ok(if faults.is_empty() { status } else { status.max(Status::No) })
    }

    fn manifest(
        &self,
        path: &Path,
        reading: &ReadOptions,
        renames: Option<&Renames>,
    ) -> Result<manifest::Writer, Error> {
        let inputs = self.batch.paths();
        if destination::is_among(
            path,
            &Vec::from_iter(inputs.iter().chain(&self.rename).map(PathBuf::as_path)),
        ) {
            return Err(overwrites());
        }
        self.out_dir.iter().try_for_each(|folder| make(folder))?;
        let options = manifest::Options {
            reading: reading.clone(),
            writing: self.target.clone(),
            rename: renames.cloned(),
        };
        manifest::Writer::begin(path, options, inputs, self.out_dir.as_deref())
    }

    fn written(
        &self,
        item: &Item,
        translation: Translation,
        certificate: Option<Certificate>,
        extension: &str,
    ) -> Result<Outcome, Error> {
        let output =
            self.out_dir.as_ref().map(|folder| folder.join(item.relative()).with_added_extension(extension));
        let (kept, explained) = (
            certificate.as_ref().filter(|_| self.proofs),
            certificate.as_ref().filter(|_| self.proof.explain),
        );
        let mut proof = None;
        if let Some(path) = &output {
            make(path.parent().unwrap_or(path))?;
            Destination::open(Some(path))?.write(translation.bytes())?;
            if let Some(text) = kept.map(terminal::json).transpose()? {
                let path = path.with_added_extension("proof.json");
                Destination::open(Some(&path))?.write(text.as_bytes())?;
                proof = Some((path, text));
            }
        }
        let result = translation.licence.clone();
        let written = match &output {
            Some(path) => Written::to_file(translation.report, input::name(path)),
            None => Written::from(translation),
        };
        let line = Proved {
            written: Explained { result: &written, explanation: explained.map(Certificate::explain) },
            proof: kept.filter(|_| output.is_none()),
            proof_output: proof.as_ref().map(|(path, _)| input::name(path)),
        };
        let report = &written.report;
        let outcome = item.outcome(report.comparison.verdict, Status::Yes, &line).recording(|entry| {
            record(entry, report);
            entry.output = Some(Hashed::new(output.as_deref(), result.bytes()));
            entry.proof = proof.map(|(path, text)| Hashed::new(Some(&path), text.as_bytes()));
        });
        let caveat =
            |caveat: &String| Text::default().line(format!("note: {}: {caveat}", item.name())).finish();
        let outcome = outcome.printing(|| explained.map(render::explanation).unwrap_or_default());
        Ok(outcome.telling(|| {
            render::warnings(&report.comparison.warnings)
                + &String::from_iter(report.caveats.iter().map(caveat))
        }))
    }
}

/// The line of a translation, with its certificate or the place of that.
#[derive(Serialize)]
struct Proved<'a> {
    #[serde(flatten)]
    written: Explained<'a, Written, Explanation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<&'a Certificate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof_output: Option<String>,
}

fn record(entry: &mut Entry, report: &Report) {
    entry.assumptions = report.comparison.assumptions.iter().map(ToString::to_string).collect();
    entry.unread = report.comparison.unread.iter().map(|unread| unread.message.clone()).collect();
    (entry.caveats, entry.left_behind) = (report.caveats.clone(), report.left_behind.clone());
}

fn make(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| io_error("make", folder.display(), &error))
}

fn overwrites() -> Error {
    misuse("the report would overwrite a licence", "give `--report` a file of its own")
}

fn unused(renames: &Renames, licence: &Licence) -> Vec<Message> {
    let names = licence.names();
    let unused =
        renames.old_names().filter(|old| names.binary_search_by(|name| name.as_str().cmp(old)).is_err());
    unused.map(|old| Message::new(format!("the licence has no asset or party `{old}` to rename"))).collect()
}

/// How the verdict speaks of a residual.
pub(super) const USED: &str = "less what past uses were charged";

/// The warnings, then the verdict in one line. `changes` say how the source differs from the licence read.
pub(super) fn report_in_words(report: &Report, changes: &[&str]) -> String {
    let verdict = report.comparison.verdict;
    let claim = match verdict {
        Verdict::Narrower => "grant no more than",
        Verdict::Wider => "grant no less than",
        _ => "allow the same histories as",
    };
    let (from, to) = (report.from.title(), report.to.title());
    let changes: String = changes.iter().flat_map(|change| [", ", change]).collect();
    let unread = render::unread(&report.comparison.unread);
    let mut parts =
        vec![format!("{verdict}: the {to} written is proved to {claim} the {from} read{changes}{unread}")];
    parts.extend(report.caveats.iter().cloned());
    if !report.extensions.is_empty() {
        parts.push(format!("extension terms: {}", quoted(&report.extensions, ", ")));
    }
    if !report.left_behind.is_empty() {
        parts.push(format!("left behind: {}", report.left_behind.join("; ")));
    }
    render::warnings(&report.comparison.warnings) + &Text::default().line(parts.join("; ")).finish()
}

pub(super) fn refusal_in_words(refusal: &Refusal) -> String {
    let comparison = &refusal.report.comparison;
    let captions = ["the nearest licence would no longer allow", "the nearest licence would also allow"];
    let mut text = Text::default();
    text.message("error", &refusal.cause).differences(comparison, captions).help(&refusal.cause);
    render::warnings(&comparison.warnings) + &text.finish()
}
