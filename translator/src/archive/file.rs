//! Reading files and naming them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rel_core::limits;

use crate::decide::held::Licences;
use crate::input::document::sha256;
use crate::licence::Licence;
use crate::message::Error;
use crate::operations::reading::Reader;
use crate::operations::words::{io_error, misuse};

/// The path that stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The content of a file or of standard input, up to one byte past the limit, at which readers refuse it.
pub fn bytes(path: &Path) -> Result<Vec<u8>, Error> {
    bytes_within(limits::INPUT_BYTES, path)
}

pub fn bytes_within(limit: usize, path: &Path) -> Result<Vec<u8>, Error> {
    // Most licences fit, and are then read without a look at their size.
    let mut bytes = Vec::with_capacity(8192);
    let most = limit as u64 + 1;
    let read = if !is_standard(path) {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    } else {
        standard_input()?.take(most).read_to_end(&mut bytes)
    };
    read.map_err(|error| io_error("read", path.display(), &error))?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// Standard input, for the first who asks.
pub fn standard_input() -> Result<io::Stdin, Error> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    match IS_TAKEN.swap(true, Ordering::Relaxed) {
        true => Err(misuse("standard input can be read only once", "give `-` for one input at most")),
        false => Ok(io::stdin()),
    }
}

/// What an input is called in messages: its path as given.
pub fn name(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

/// A file name for an identifier: its last letters and digits, and a digest of all of it. So it is safe on any file
/// system, and two identifiers never share one.
pub fn stem_for(identifier: &str) -> String {
    const KEPT: usize = 48;
    let words = identifier.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let words = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    let words = &words[words.len().saturating_sub(KEPT)..];
    format!("{words}-{}", &sha256(identifier.as_bytes())[..16]).trim_start_matches('-').into()
}

/// Whether a path names one of these files, or will.
pub fn is_among(path: &Path, others: &[&Path]) -> bool {
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    others.iter().any(|other| !is_standard(other) && resolved(other) == resolved(path))
}

/// Whether a file is to be YAML, and not JSON.
pub fn is_yaml(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("yaml") || it.eq_ignore_ascii_case("yml"))
}

/// An absolute path with no `..`, so that what is made from it stays in the folder for output. A link to a
/// file keeps its own name.
pub fn resolve(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = match absolute.parent().zip(absolute.file_name()).filter(|_| !path.is_dir()) {
        Some((folder, file)) => fs::canonicalize(folder).map(|folder| folder.join(file)),
        None => fs::canonicalize(&absolute),
    };
    resolved.unwrap_or(absolute)
}

impl Reader {
    pub fn licence(&self, path: &Path) -> Result<Licence, Error> {
        Licence::read(name(path), bytes(path)?, &self.options)
    }

    /// All the licences that the flags pick from these files.
    pub fn each_licence(&self, paths: &[PathBuf]) -> Result<Vec<Licence>, Error> {
        let each = paths.iter().map(|path| Licence::read_all(name(path), bytes(path)?, &self.options));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub fn licences(&self, paths: &[PathBuf]) -> Result<Licences, Error> {
        Licences::new(self.each_licence(paths)?)
    }
}
