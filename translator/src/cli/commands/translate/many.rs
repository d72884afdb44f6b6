//! `rel translate` on many inputs.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::{Translate, overwrites};
use crate::archive::file;
use crate::archive::manifest::{self, Hashed};
use crate::archive::merges::Merges;
use crate::cli::batch::{Item, Outcome};
use crate::cli::destination::Destination;
use crate::cli::render;
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::records::{Explained, Proved, Refused, Written};
use crate::operations::words::{self, io_error, misuse};
use crate::{Certificate, Error, ReadOptions, Renames, TranslateOptions, Translation};

impl Translate {
    pub(super) fn many(&self, options: TranslateOptions, renames: Option<&Renames>) -> Result<Status, Error> {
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
                        entry.record(&line.refusal.report);
                        entry.error = Some(line.refusal.to_string());
                    });
                    Ok(outcome.telling(|| render::refusal(&line.refusal)))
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
        if file::is_among(path, &Vec::from_iter(inputs.iter().chain(&self.rename).map(PathBuf::as_path))) {
            return Err(overwrites());
        }
        self.out_dir.iter().try_for_each(|folder| make(folder))?;
        let options = manifest::Options {
            reading: reading.clone(),
            writing: self.target.target(),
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
            if let Some(text) = kept.map(words::json).transpose()? {
                let path = path.with_added_extension("proof.json");
                Destination::open(Some(&path))?.write(text.as_bytes())?;
                proof = Some((path, text));
            }
        }
        let result = translation.licence.clone();
        // Where the text is the last field of the line, there is a quicker way to put it there.
        let is_whole = |text: &str| text.len() == result.bytes().len();
        let is_last = output.is_none() && certificate.is_none() && translation.text().is_some_and(is_whole);
        let last = is_last.then(|| str::from_utf8(result.bytes()).ok()).flatten();
        let written = match &output {
            Some(path) => Written::to_file(translation.report, file::name(path)),
            None if last.is_some() => Written::without_licence(translation.report),
            None => Written::from(translation),
        };
        let line = Proved {
            written: Explained { result: &written, explanation: explained.map(Certificate::explain) },
            proof: kept.filter(|_| output.is_none()),
            proof_output: proof.as_ref().map(|(path, _)| file::name(path)),
        };
        let report = &written.report;
        let outcome = item.outcome(report.comparison.verdict, Status::Yes, &line).recording(|entry| {
            entry.record(report);
            entry.output = Some(Hashed::new(output.as_deref(), result.bytes()));
            entry.proof = proof.map(|(path, text)| Hashed::new(Some(&path), text.as_bytes()));
        });
        let outcome = outcome.ending_with("licence", last);
        let outcome = outcome.printing(|| explained.map(render::explanation).unwrap_or_default());
        Ok(outcome.telling(|| render::warnings(&report.comparison.warnings)).noting(item, &report.caveats))
    }
}

fn make(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| io_error("make", folder.display(), &error))
}
