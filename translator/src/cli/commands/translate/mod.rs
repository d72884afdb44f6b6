//! `rel translate`.

mod many;

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use crate::archive::file;
use crate::cli::batch::{self, BatchFlags};
use crate::cli::destination::Destination;
use crate::cli::flags::{ReadFlags, TargetFlags};
use crate::cli::log_flags::LogFlags;
use crate::cli::proof::ProofFlags;
use crate::cli::status::Status;
use crate::cli::{render, terminal};
use crate::operations::changed;
use crate::operations::words::{self, misuse};
use crate::{Error, Renames, TranslateOptions};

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
    ///
    /// The map may be flat, or divided under the keys `assets` and `parties`.
    #[arg(long, value_name = "FILE")]
    rename: Option<PathBuf>,
    /// Write the licence here, whole or not at all [default: standard output]
    ///
    /// A file that is replaced keeps its permissions.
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
    ///
    /// The policies of a file that holds several go into a folder. Each is named by the end of its identifier and a
    /// digest of that, so no identifier can make a name unsafe or repeat one.
    #[arg(long, value_name = "FOLDER", conflicts_with = "from_jsonl", help_heading = batch::HEADING)]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Translate {
    pub(super) fn run(self) -> Result<Status, Error> {
        let options = self.target.options_for(self.output.as_deref())?;
        let read_renames = |path: &Path| Renames::read(file::name(path), file::bytes(path)?);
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
        let licence = reader.licence(path)?;
        let history =
            self.history.as_deref().map(|path| self.layout.history(&reader, Some(path))).transpose()?;
        let warn = |warnings: Vec<_>| terminal::tell(&render::warnings(&warnings));
        let licence = changed(licence, history.as_ref(), renames, warn)?;
        let changes = [history.map(|_| render::USED), renames.map(|_| "under the new names")];
        let changes = Vec::from_iter(changes.into_iter().flatten());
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
                    .map(|(kept, it)| kept.write(words::json(it)?.as_bytes()))
                    .transpose()?;
                terminal::tell(&render::report(&translation.report, &changes));
                match certificate.as_ref().filter(|_| self.proof.explain).map(render::explanation) {
                    Some(words) if prints => terminal::tell(&words),
                    Some(words) => _ = terminal::print(words)?,
                    None => {}
                }
                Ok(Status::Yes)
            }
            Err(refusal) => {
                terminal::tell(&render::refusal(&refusal));
                self.write_report(path, &refusal)?;
                Ok(Status::from(&*refusal))
            }
        }
    }

    fn write_report(&self, source: &Path, report: &impl Serialize) -> Result<(), Error> {
        let Some(path) = self.report.as_deref() else { return Ok(()) };
        if file::is_among(path, &Vec::from_iter([source].into_iter().chain(self.output.as_deref()))) {
            return Err(overwrites());
        }
        let text = if file::is_yaml(path) { words::yaml(report)? } else { words::json(report)? };
        Destination::open(Some(path))?.write(text.as_bytes())
    }
}

fn overwrites() -> Error {
    misuse("the report would overwrite a licence", "give `--report` a file of its own")
}
