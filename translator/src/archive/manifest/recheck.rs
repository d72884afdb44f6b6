//! Confirms a whole migration against its manifest.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use rel_core::{Source, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Entry, FORMAT, Hashed, Head, VERSION, sha256_of_file};
use crate::archive::file::{self, name};
use crate::archive::kin::{Key, Kin};
use crate::archive::pool;
use crate::archive::tree::Tree;
use crate::compare::Verdict;
use crate::licence::Licence;
use crate::licence::catalogue::Contents;
use crate::licence::relatives::Archive;
use crate::message::{Error, Message};
use crate::operations::words::{io_error, misuse};
use crate::proof::certificate::{self, Certificate, Kind};
use crate::translate::TranslateOptions;

#[derive(Deserialize)]
struct Files {
    files: Vec<Entry>,
}

#[derive(Default, Serialize)]
pub struct Outcome {
    pub holds: bool,
    pub summary: String,
    /// What went into every source besides its file.
    pub provided: Vec<String>,
    pub verdicts: BTreeMap<String, usize>,
    /// The translations that were proved again, and how many of those by their certificates too.
    pub proved: usize,
    pub certificates: usize,
    /// The inputs that came or went by a stream, so that there is no file to hold against the manifest.
    pub unconfirmed: usize,
    pub faults: Vec<Error>,
    pub warnings: Vec<Message>,
}

fn fault(path: &Path, cause: impl Into<String>) -> Error {
    Message { file: Some(name(path)), ..Message::new(cause) }.into()
}

/// Rechecks the manifest at `path`, whose own paths start at `base`, or else in its folder.
pub fn recheck(path: &Path, base: Option<&Path>) -> Result<Outcome, Error> {
    let (head, files) = read(path)?;
    let Some(summary) = &head.summary else {
        return Ok(Outcome {
            faults: vec![fault(path, "the migration was interrupted")],
            ..Outcome::default()
        });
    };
    let (mut digest, mut verdicts) = (Sha256::new(), BTreeMap::new());
    for entry in &files {
        entry.line(&mut digest);
        *verdicts.entry(entry.verdict.clone()).or_default() += 1;
    }
    let is_intact =
        format!("{:x}", digest.finalize()) == summary.files_sha256 && verdicts == summary.verdicts;
    let mut faults = Vec::from_iter((!is_intact).then(|| fault(path, "its list of files has been changed")));

    let behind = fs::canonicalize(path).ok().filter(|_| path.is_symlink());
    let path = behind.as_deref().unwrap_or(path);
    let base = base.or(path.parent()).unwrap_or(Path::new(""));
    let inputs: Vec<_> =
        head.inputs.iter().map(|it| base.join(&it.0)).filter(|it| it.is_file() || it.is_dir()).collect();
    let out_dir = head.out_dir.as_ref().map(|it| base.join(&it.0)).filter(|it| it.is_dir());
    let tree = Tree::new(&inputs, out_dir.as_deref())?.without(path);
    let found: Vec<_> = pool()?.install(|| {
        let kin = Kin::among(&tree, &head.options.reading);
        let check = Check { base, head: &head, writing: head.options.writing.options()?, kin };
        Ok::<_, Error>(
            Vec::from_iter(files.chunk_by(Entry::shares_a_catalogue))
                .par_iter()
                .filter_map(|entries| Some(check.source(entries)).filter(|it| !it.is_empty()))
                .collect(),
        )
    })?;
    faults.extend(found.into_iter().flatten());

    let places = files.iter().flat_map(Entry::files).filter_map(|file| file.path.as_ref());
    let known: FxHashSet<_> = places.map(|place| plain(&base.join(&place.0))).collect();
    let strangers = |tree: &Tree| Vec::from_iter(tree.files().filter(|path| !known.contains(&plain(path))));
    faults.extend(
        strangers(&tree).iter().map(|path| fault(path, "it is among the inputs, and was not migrated")),
    );
    let outputs = strangers(&Tree::new(out_dir.as_slice(), None)?.without(path));
    let warnings = outputs
        .iter()
        .map(|path| (*fault(path, "it is among the outputs, and no part of this migration")).clone());

    let is_piped = |entry: &&Entry| entry.files().any(|file| file.path.is_none() && file.sha256.is_some());
    let kept = || files.iter().filter(|entry| !is_piped(entry));
    let unconfirmed = files.iter().filter(is_piped).count();
    let flags = head.options.reading.in_words().map(|flags| format!("the sources are read with {flags}"));
    let renamed = head
        .options
        .rename
        .as_ref()
        .map(|_| "the sources are taken under the new names that it lists".into());
    Ok(Outcome {
        holds: faults.is_empty() && unconfirmed == 0,
        summary: head.options.summary(&verdicts),
        provided: flags.into_iter().chain(renamed).collect(),
        verdicts,
        proved: kept().filter(|entry| entry.output.is_some()).count(),
        certificates: kept().filter(|entry| entry.proof.is_some()).count(),
        unconfirmed,
        faults,
        warnings: warnings.collect(),
    })
}

fn plain(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != std::path::Component::CurDir).collect()
}

pub(super) fn is_manifest(path: &Path) -> bool {
    source(path).is_ok_and(|source| {
        let kind = source.text().ok().and_then(|text| parse::<Kind>(text).ok());
        kind.is_some_and(|kind| (kind.format.as_str(), kind.version) == (FORMAT, VERSION))
    })
}

fn source(path: &Path) -> Result<Source, Error> {
    let bytes = fs::read(path).map_err(|error| io_error("read", path.display(), &error))?;
    Source::within(usize::MAX, bytes).map_err(|cause| fault(path, cause.message))
}

fn read(path: &Path) -> Result<(Head, Vec<Entry>), Error> {
    let source = source(path)?;
    let text = source.text().map_err(|cause| fault(path, cause.message))?;
    let kind: Kind = parse(text).map_err(|cause| fault(path, format!("this is not a manifest: {cause}")))?;
    let damaged = |cause| fault(path, format!("the manifest is damaged: {cause}"));
    match (kind.format.as_str(), kind.version) {
        (FORMAT, VERSION) => {
            Ok((parse(text).map_err(damaged)?, parse::<Files>(text).map_err(damaged)?.files))
        }
        (FORMAT, other) => Err(fault(
            path,
            format!("the manifest is of version {other}, and this release reads version {VERSION}"),
        )),
        (certificate::FORMAT, _) => Err(misuse(
            "a certificate is rechecked against its two licences",
            "write `rel recheck PROOF FIRST SECOND`",
        )),
        _ => Err(fault(path, "this is not a manifest")),
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    match text.trim_start().starts_with('{') {
        true => serde_json::from_str(text).map_err(|error| error.to_string()),
        false => serde_yaml::from_str(text).map_err(|error| error.to_string()),
    }
}

impl Entry {
    fn shares_a_catalogue(&self, next: &Self) -> bool {
        let file =
            |entry: &Self| entry.policy.as_ref().and(entry.source.path.as_ref()).map(|it| it.0.clone());
        file(self).is_some() && file(self) == file(next) && self.source.sha256 == next.source.sha256
    }

    fn files(&self) -> impl Iterator<Item = &Hashed> {
        std::iter::once(&self.source).chain(&self.output).chain(&self.proof)
    }
}

struct Check<'a> {
    base: &'a Path,
    head: &'a Head,
    writing: TranslateOptions,
    kin: Kin<'a>,
}

impl Check<'_> {
    fn path(&self, file: &Hashed) -> Option<PathBuf> {
        Some(plain(&self.base.join(&file.path.as_ref()?.0)))
    }

    fn changed(&self, file: &Hashed) -> Option<Error> {
        let path = self.path(file)?;
        let now = sha256_of_file(&path);
        let cause = if now.is_some() { "it has changed" } else { "it is missing, or cannot be read" };
        (now != file.sha256).then(|| fault(&path, cause))
    }

    /// Checks the entries of one source, which is read once for all the policies that it holds.
    fn source(&self, entries: &[Entry]) -> Vec<Error> {
        let mut faults = Vec::from_iter(entries.first().and_then(|entry| self.changed(&entry.source)));
        let is_needed =
            faults.is_empty() && entries.iter().any(|it| it.output.is_some() || it.policy.is_some());
        let path = entries.first().and_then(|entry| self.path(&entry.source)).filter(|_| is_needed);
        let source = path.map(|path| (self.kin.open(&path, None), path));
        let mut positions = FxHashMap::from_iter([(None, 0)]);
        if let Some((Ok(catalogue), path)) = &source
            && let Contents::Several(shelf) = &catalogue.0
        {
            positions =
                shelf.names().iter().enumerate().map(|(at, name)| (Some(name.as_str()), at)).collect();
            let listed: FxHashSet<_> = entries.iter().filter_map(|entry| entry.policy.as_deref()).collect();
            let missed = shelf.names().iter().filter(|name| !listed.contains(name.as_str()));
            faults.extend(missed.map(|name| fault(path, format!("its policy `{name}` was not migrated"))));
        }
        let check = |entry: &Entry| {
            let mut faults: Vec<_> = entry.files().skip(1).filter_map(|file| self.changed(file)).collect();
            let output =
                entry.output.as_ref().and_then(|output| self.path(output)).filter(|_| faults.is_empty());
            if let Some(((catalogue, path), output)) = source.as_ref().zip(output) {
                let proved = catalogue.as_ref().map_err(Error::clone).and_then(|catalogue| {
                    let position = positions.get(&entry.policy.as_deref());
                    let position = *position.ok_or_else(|| Message::new("its source has no such policy"))?;
                    self.prove(entry, (path.clone(), position), catalogue.licence(position)?, &output)
                });
                let unconfirmed =
                    |cause| fault(&output, format!("it is not confirmed as `{}`: {cause}", entry.verdict));
                faults.extend(proved.err().map(unconfirmed));
            }
            faults
        };
        faults.extend(entries.par_iter().flat_map_iter(check).collect::<Vec<_>>());
        faults
    }

    /// Proves the translation again among the relatives that its source has today, and checks any certificate.
    fn prove(&self, entry: &Entry, key: Key, alone: Licence, output: &Path) -> Result<(), Error> {
        let expect = |verdict: Verdict| match verdict.to_string() == entry.verdict {
            true => Ok(()),
            false => Err(Error::from(Message::new(format!("it is `{verdict}`")))),
        };
        let written = file::bytes(output)?;
        let linked = self.kin.linked(&key.0, key.1, alone.clone())?;
        let licence = self.head.options.rename.iter().try_fold(linked, |it, renames| it.rename(renames))?;
        if let Some(path) = entry.proof.as_ref().and_then(|proof| self.path(proof)) {
            let certificate =
                Certificate::read(name(&path), file::bytes_within(limits::CERTIFICATE_BYTES, &path)?)?;
            let from_the_files = || {
                let relatives = self.kin.relatives(&key, &alone)?;
                certificate.recheck(
                    alone.bytes(),
                    &written,
                    &Vec::from_iter(relatives.iter().map(Licence::bytes)),
                )
            };
            expect(certificate.recheck_of(&licence, &written).unwrap_or_else(from_the_files)?)?;
        }
        expect(licence.confirm(&self.writing, written)?)
    }
}
