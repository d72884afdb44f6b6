//! The record of a migration. `docs/reference/certificates.md` gives its format.

mod place;
mod recheck;
mod write;

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use self::place::{Place, way};
pub use self::recheck::{Outcome, recheck};
pub use self::write::Writer;
use crate::input::document::sha256;
use crate::input::options::ReadOptions;
use crate::licence::renames::Renames;
use crate::operations::target::Target;
use crate::translate::Report;

const FORMAT: &str = "rel-manifest";
const VERSION: u32 = 1;

/// All that stands before the list of files.
#[derive(Serialize, Deserialize)]
struct Head {
    format: String,
    version: u32,
    rel: String,
    /// Absent until the last input is done.
    summary: Option<Summary>,
    options: Options,
    inputs: Vec<Place>,
    out_dir: Option<Place>,
}

#[derive(Serialize, Deserialize)]
struct Summary {
    text: String,
    finished: String,
    verdicts: BTreeMap<String, usize>,
    /// Of the entries, each as a line of compact JSON.
    files_sha256: String,
}

/// How every input was read and written.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Options {
    pub reading: ReadOptions,
    pub writing: Target,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rename: Option<Renames>,
}

impl Options {
    fn summary(&self, verdicts: &BTreeMap<String, usize>) -> String {
        format!("Translated to {}. {}.", self.writing.to.title(), counts(verdicts))
    }
}

/// How many inputs had each verdict, in words.
pub fn counts(verdicts: &BTreeMap<String, usize>) -> String {
    let counts: Vec<_> = verdicts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
    match verdicts.values().sum::<usize>() {
        0 => "no inputs".into(),
        1 => format!("1 input: {}", counts.concat()),
        inputs => format!("{inputs} inputs: {}", counts.join(", ")),
    }
}

/// What came of one input.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub source: Hashed,
    /// Which policy of the source it is, if that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
    pub verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Hashed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Hashed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_behind: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unread: Vec<String>,
}

/// A file, or else something that came or went by a stream.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hashed {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Absent if it could not be read.
    pub sha256: Option<String>,
}

impl Hashed {
    /// An input that could not be read as a licence.
    pub fn unread(path: Option<&Path>) -> Self {
        Self { path: path.map(Place::from), name: None, sha256: path.and_then(sha256_of_file) }
    }

    pub fn new(path: Option<&Path>, content: &[u8]) -> Self {
        Self { path: path.map(Place::from), name: None, sha256: Some(sha256(content)) }
    }
}

impl Entry {
    /// Takes over what a translation assumed, left behind and did not read.
    pub fn record(&mut self, report: &Report) {
        self.assumptions = report.comparison.assumptions.iter().map(ToString::to_string).collect();
        self.unread = report.comparison.unread.iter().map(|unread| unread.message.clone()).collect();
        (self.caveats, self.left_behind) = (report.caveats.clone(), report.left_behind.clone());
    }

    /// Its line of JSON, which also goes into the digest of all entries.
    fn line(&self, digest: &mut Sha256) -> Vec<u8> {
        // It has only strings for keys.
        let line = serde_json::to_vec(self).unwrap_or_default();
        digest.update(&line);
        digest.update(b"\n");
        line
    }
}

/// The digest of a regular file of any size.
fn sha256_of_file(path: &Path) -> Option<String> {
    let mut digest = Sha256::new();
    io::copy(&mut path.is_file().then(|| File::open(path))?.ok()?, &mut digest).ok()?;
    Some(format!("{:x}", digest.finalize()))
}
