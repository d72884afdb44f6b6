//! Lints the files of a batch against each other, holding only the licences that prohibit something.

use std::path::PathBuf;

use rayon::iter::{IntoParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::kin::Kin;
use super::tree::Tree;
use crate::licence::Licence;
use crate::licence::lint::{Holder, Prohibitions};

/// The prohibitions in a tree, in the order of its files. One that cannot be read says why in its turn.
pub(crate) fn among(tree: &Tree, kin: &Kin) -> Prohibitions {
    let mut files: Vec<PathBuf> = tree.files().collect();
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|path| seen.insert(path.clone()));
    let holders = |path: &PathBuf| {
        let bytes = kin.bytes(path).ok().filter(|bytes| Licence::may_prohibit(bytes, kin.options()));
        let Some(Ok(catalogue)) = bytes.map(|bytes| kin.open(path, Some(bytes))) else { return Vec::new() };
        let holder =
            |position| Holder::of(&kin.linked(path, position, catalogue.licence(position).ok()?).ok()?);
        (0..catalogue.len()).into_par_iter().filter_map(holder).collect()
    };
    files.par_iter().flat_map_iter(holders).collect::<Vec<_>>().into_iter().collect()
}
