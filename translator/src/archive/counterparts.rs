//! Matches the files of two folders by name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rel_core::grouped;

use super::tree::{Input, Tree};
use crate::licence::Licence;
use crate::message::Error;

/// A file of the first folder and the one that stands for it in the second. Either may be missing.
pub struct Counterparts {
    /// The path within the first folder, or else within the second.
    pub name: PathBuf,
    pub paths: [Option<PathBuf>; 2],
}

/// A change of syntax changes the extension, and a migration adds one.
const NAMINGS: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];

/// The files of two folders in the order of their names, and what could not be listed. Files match if they have the
/// same path within their folders or, where that is unambiguous, the same but for the last extension.
pub fn of(folders: [&Path; 2], trees: &[Tree; 2]) -> (Vec<Counterparts>, Vec<Error>) {
    let (mut unmatched, mut faults) = (<[BTreeMap<PathBuf, PathBuf>; 2]>::default(), Vec::new());
    for side in 0..2 {
        for input in trees[side].inputs() {
            match input {
                Input::File { path, .. } if path.to_string_lossy().ends_with(".proof.json") => {}
                Input::File { path, .. } => {
                    unmatched[side].insert(path.strip_prefix(folders[side]).unwrap_or(&path).into(), path);
                }
                Input::Unreadable { error, .. } => faults.push(error),
            }
        }
    }
    let mut all = Vec::new();
    for stripped in NAMINGS {
        let named = (0..2).flat_map(|side| {
            let key = move |name: &PathBuf| {
                if stripped[side] == 0 { name.clone() } else { name.with_extension("") }
            };
            unmatched[side].keys().map(move |name| (key(name), (side, name.clone())))
        });
        for (_, alike) in grouped(named) {
            if let [(0, name), (1, other)] = &alike[..] {
                let paths = [unmatched[0].remove(name), unmatched[1].remove(other)];
                all.push(Counterparts { name: name.clone(), paths });
            }
        }
    }
    let [removed, added] = unmatched;
    all.extend(removed.into_iter().map(|(name, path)| Counterparts { name, paths: [Some(path), None] }));
    all.extend(added.into_iter().map(|(name, path)| Counterparts { name, paths: [None, Some(path)] }));
    all.sort_by(|one, other| one.name.cmp(&other.name));
    (all, faults)
}

/// The licences of two files that stand for each other. Where a file holds several, they match by identifier.
pub fn of_policies(licences: [Vec<Licence>; 2]) -> Vec<[Option<Licence>; 2]> {
    let is_several = licences.iter().any(|licences| licences.len() > 1);
    let named = licences.into_iter().enumerate().flat_map(|(side, licences)| {
        licences
            .into_iter()
            .map(move |licence| (licence.usage().about.id.clone().filter(|_| is_several), (side, licence)))
    });
    // Those with no identifier, or the same one, match in the order of the text.
    let pairs = |(_, alike): (_, Vec<(usize, Licence)>)| {
        let (first, second) = alike.split_at(alike.partition_point(|(side, _)| *side == 0));
        let pair =
            |position| [first, second].map(|side| side.get(position).map(|it: &(_, Licence)| it.1.clone()));
        Vec::from_iter((0..first.len().max(second.len())).map(pair))
    };
    grouped(named).into_iter().flat_map(pairs).collect()
}
