//! Finds the relatives of each file of a batch, wherever they lie, holding only names until a family is needed.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::iter::{Either, IntoParallelIterator, ParallelBridge, ParallelIterator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file;
use super::texts::Texts;
use super::tree::Tree;
use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::licence::catalogue::Catalogue;
use crate::licence::relatives::{Archive, Ties};
use crate::message::{Error, Message};

/// The most relatives that stay read, for the next file of the same family.
const KEPT: usize = 256;

/// A file, and a position among the licences that it holds.
pub type Key = (PathBuf, usize);

/// The files of a batch, and which of them lean on which.
pub struct Kin<'a> {
    options: &'a ReadOptions,
    /// The inputs, if they are not files.
    texts: Option<Texts<'a>>,
    /// What was given by a pipe, and so can be read only once.
    piped: FxHashMap<PathBuf, Result<Vec<u8>, Error>>,
    /// For each tie, the licences that offer it and those that need it, in order.
    offering: FxHashMap<String, Vec<Key>>,
    needing: FxHashMap<String, Vec<Key>>,
    kept: Mutex<FxHashMap<PathBuf, Catalogue>>,
}

impl<'a> Kin<'a> {
    /// For inputs that are taken one by one.
    pub fn none(options: &'a ReadOptions) -> Self {
        let (piped, offering, needing, kept) = Default::default();
        Self { options, texts: None, piped, offering, needing, kept }
    }

    /// For inputs in memory, under their [paths](Texts::paths). Unless they are `linked`, each is taken by itself.
    pub fn of_texts(texts: Texts<'a>, linked: bool, options: &'a ReadOptions) -> Self {
        let kin = Self { texts: Some(texts), ..Self::none(options) };
        if linked { kin.within(|| texts.paths()) } else { kin }
    }

    /// Looks through the files. Unless one of them names a relative, none is parsed.
    pub fn among(tree: &Tree, options: &'a ReadOptions) -> Self {
        let mut kin = Self::none(options);
        kin.piped.extend(tree.pipes().map(|path| (path.into(), file::bytes(path))));
        kin.within(|| tree.files())
    }

    fn within<Files: Iterator<Item = PathBuf> + Send>(self, files: impl Fn() -> Files) -> Self {
        let mut kin = self;
        let may_seek =
            |path: &PathBuf| kin.bytes(path).is_ok_and(|it| Licence::may_name_relatives(it, kin.options));
        let mut tied: Vec<_> =
            files().par_bridge().filter(may_seek).flat_map_iter(|it| kin.ties(it)).collect();
        if tied.is_empty() {
            return kin;
        }
        let seekers: FxHashSet<_> = tied.iter().map(|((path, _), _)| path).collect();
        let needed: FxHashSet<_> = tied.iter().flat_map(|(_, ties)| &ties.needs).collect();
        let offered: FxHashSet<_> = tied.iter().flat_map(|(_, ties)| &ties.offers).collect();
        let is_sought = |(_, ties): &(Key, Ties)| {
            ties.offers.iter().any(|tie| needed.contains(tie))
                || ties.needs.iter().any(|tie| offered.contains(tie))
        };
        let others = files().filter(|path| !seekers.contains(path)).par_bridge();
        let sought: Vec<_> = others.flat_map_iter(|path| kin.ties(path)).filter(is_sought).collect();
        tied.extend(sought);
        tied.sort_by(|one, other| one.0.cmp(&other.0));
        for (key, Ties { needs, offers, .. }) in tied {
            needs.into_iter().for_each(|tie| kin.needing.entry(tie).or_default().push(key.clone()));
            offers.into_iter().for_each(|tie| kin.offering.entry(tie).or_default().push(key.clone()));
        }
        kin
    }

    pub fn options(&self) -> &ReadOptions {
        self.options
    }

    /// The licences in a file, each by itself. Its bytes may be at hand.
    pub fn open(&self, path: &Path, bytes: Option<Vec<u8>>) -> Result<Catalogue, Error> {
        if let Some((name, content)) = self.texts.and_then(|texts| texts.at(path)) {
            return content.catalogue(name, self.options);
        }
        Catalogue::read(file::name(path), bytes.map_or_else(|| self.bytes(path), Ok)?, self.options)
    }

    /// The licence at this position of a file, with the meaning that it has among the others.
    pub fn linked(&self, path: &Path, position: usize, licence: Licence) -> Result<Licence, Error> {
        if self.offering.is_empty() {
            return Ok(licence);
        }
        let relatives = self.relatives(&(path.into(), position), &licence)?;
        if relatives.is_empty() { Ok(licence) } else { licence.among(relatives) }
    }

    /// All the licences of an input, linked if it has a path, and the errors of those that cannot be read. Fails if
    /// it holds one, and that cannot.
    pub fn whole(
        &self,
        path: Option<&Path>,
        catalogue: &Catalogue,
    ) -> Result<(Vec<Licence>, Vec<Error>), Error> {
        let read = |position| {
            path.into_iter()
                .try_fold(catalogue.licence(position)?, |it, path| self.linked(path, position, it))
        };
        let (licences, mut errors): (Vec<_>, Vec<_>) = (0..catalogue.len())
            .into_par_iter()
            .partition_map(|position| read(position).map_or_else(Either::Right, Either::Left));
        match errors.pop_if(|_| catalogue.len() == 1) {
            Some(only) => Err(only),
            None => Ok((licences, errors)),
        }
    }

    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>, Error> {
        if let Some((_, content)) = self.texts.and_then(|texts| texts.at(path)) {
            return Ok(content.bytes());
        }
        self.piped.get(path).cloned().unwrap_or_else(|| file::bytes(path))
    }

    /// What cannot be read has none, and says why in its turn.
    fn ties(&self, path: PathBuf) -> Vec<(Key, Ties)> {
        let Ok(catalogue) = self.open(&path, None) else { return Vec::new() };
        let each = catalogue.licences().enumerate();
        each.filter_map(|(position, licence)| Some(((path.clone(), position), licence.ok()?.ties())))
            .collect()
    }
}

impl Archive for Kin<'_> {
    type Key = Key;
    type Error = Error;

    fn offering(&self, tie: &str) -> Result<Vec<Key>, Error> {
        Ok(self.offering.get(tie).cloned().unwrap_or_default())
    }

    fn needing(&self, tie: &str, most: usize) -> Result<Vec<Key>, Error> {
        Ok(self.needing.get(tie).into_iter().flatten().take(most).cloned().collect())
    }

    fn licence(&self, (path, position): &Key) -> Result<Licence, Error> {
        let kept = self.kept.lock().ok().and_then(|kept| kept.get(path).cloned());
        let catalogue = kept.map_or_else(|| self.open(path, None), Ok)?;
        if let Ok(mut kept) = self.kept.lock() {
            if kept.len() >= KEPT {
                kept.clear();
            }
            kept.insert(path.into(), catalogue.clone());
        }
        let changed = || Message::new(format!("`{}` has changed while it was being read", path.display()));
        if *position < catalogue.len() { catalogue.licence(*position) } else { Err(changed().into()) }
    }
}
