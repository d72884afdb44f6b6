//! Finds the relatives of each file of a batch, wherever they lie, holding only names until a family is needed.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::iter::{ParallelBridge, ParallelIterator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file;
use super::tree::Tree;
use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::licence::relatives::{Archive, Ties};
use crate::message::Error;

/// The most relatives that stay read, for the next file of the same family.
const KEPT: usize = 256;

/// The files of a batch, and which of them lean on which.
pub struct Kin<'a> {
    options: &'a ReadOptions,
    /// What was given by a pipe, and so can be read only once.
    piped: FxHashMap<PathBuf, Result<Vec<u8>, Error>>,
    /// For each tie, the files that offer it and those that need it, in order.
    offering: FxHashMap<String, Vec<PathBuf>>,
    needing: FxHashMap<String, Vec<PathBuf>>,
    kept: Mutex<FxHashMap<PathBuf, Licence>>,
}

impl<'a> Kin<'a> {
    /// For inputs that are taken one by one.
    pub fn none(options: &'a ReadOptions) -> Self {
        let (piped, offering, needing, kept) = Default::default();
        Self { options, piped, offering, needing, kept }
    }

    /// Looks through the files. Unless one of them names a relative, none is parsed.
    pub fn among(tree: &Tree, options: &'a ReadOptions) -> Self {
        let mut kin = Self::none(options);
        kin.piped.extend(tree.pipes().map(|path| (path.into(), file::bytes(path))));
        let may_seek =
            |path: &PathBuf| kin.bytes(path).is_ok_and(|it| Licence::may_name_relatives(it, options));
        let mut tied: Vec<_> =
            tree.files().par_bridge().filter(may_seek).filter_map(|it| kin.ties(it)).collect();
        if tied.is_empty() {
            return kin;
        }
        let seekers: FxHashSet<_> = tied.iter().map(|(path, _)| path).collect();
        let needed: FxHashSet<_> = tied.iter().flat_map(|(_, ties)| &ties.needs).collect();
        let offered: FxHashSet<_> = tied.iter().flat_map(|(_, ties)| &ties.offers).collect();
        let is_sought = |(_, ties): &(PathBuf, Ties)| {
            ties.offers.iter().any(|tie| needed.contains(tie))
                || ties.needs.iter().any(|tie| offered.contains(tie))
        };
        let others = tree.files().filter(|path| !seekers.contains(path)).par_bridge();
        let sought: Vec<_> = others.filter_map(|path| kin.ties(path)).filter(is_sought).collect();
        tied.extend(sought);
        tied.sort_by(|one, other| one.0.cmp(&other.0));
        for (path, Ties { needs, offers, .. }) in tied {
            needs.into_iter().for_each(|tie| kin.needing.entry(tie).or_default().push(path.clone()));
            offers.into_iter().for_each(|tie| kin.offering.entry(tie).or_default().push(path.clone()));
        }
        kin
    }

    /// The licence in a file, with the meaning that it has among the others.
    pub fn linked(&self, path: &PathBuf) -> Result<Licence, Error> {
        self.linked_from(path, self.bytes(path)?)
    }

    /// The same for a file whose bytes are at hand.
    pub fn linked_from(&self, path: &PathBuf, bytes: Vec<u8>) -> Result<Licence, Error> {
        let licence = Licence::read(file::name(path), bytes, self.options)?;
        let relatives = if self.offering.is_empty() { Vec::new() } else { self.relatives(path, &licence)? };
        if relatives.is_empty() { Ok(licence) } else { licence.among(relatives) }
    }

    fn bytes(&self, path: &Path) -> Result<Vec<u8>, Error> {
        self.piped.get(path).cloned().unwrap_or_else(|| file::bytes(path))
    }

    fn alone(&self, path: &Path) -> Result<Licence, Error> {
        Licence::read(file::name(path), self.bytes(path)?, self.options)
    }

    /// A file that cannot be read has none, and says why in its turn.
    fn ties(&self, path: PathBuf) -> Option<(PathBuf, Ties)> {
        let ties = self.alone(&path).ok()?.ties();
        Some((path, ties))
    }
}

impl Archive for Kin<'_> {
    type Key = PathBuf;
    type Error = Error;

    fn offering(&self, tie: &str) -> Result<Vec<PathBuf>, Error> {
        Ok(self.offering.get(tie).cloned().unwrap_or_default())
    }

    fn needing(&self, tie: &str, most: usize) -> Result<Vec<PathBuf>, Error> {
        Ok(self.needing.get(tie).into_iter().flatten().take(most).cloned().collect())
    }

    fn licence(&self, path: &PathBuf) -> Result<Licence, Error> {
        if let Some(licence) = self.kept.lock().ok().and_then(|kept| kept.get(path).cloned()) {
            return Ok(licence);
        }
        let licence = self.alone(path)?;
        if let Ok(mut kept) = self.kept.lock() {
            if kept.len() >= KEPT {
                kept.clear();
            }
            kept.insert(path.into(), licence.clone());
        }
        Ok(licence)
    }
}
