//! Lints the files of a batch against each other, holding only the licences that prohibit something.

use std::path::PathBuf;

use rayon::iter::{IntoParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::kin::Kin;
use crate::licence::Licence;
use crate::licence::lint::{self, Finding, Holder, Prohibitions};
use crate::message::Error;
use crate::operations::records::Linted;

/// The prohibitions in these files, in their order. One that cannot be read says why in its turn.
pub(crate) fn among(files: impl Iterator<Item = PathBuf>, kin: &Kin) -> Prohibitions {
    let mut files: Vec<PathBuf> = files.collect();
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

/// The findings of one input, against the prohibitions of all the inputs, or else its own.
pub(crate) fn lint(licences: &[Licence], unreadable: Vec<Error>, of_all: Option<&Prohibitions>) -> Linted {
    let of_input = of_all.is_none().then(|| Prohibitions::of(licences));
    let prohibitions = of_all.or(of_input.as_ref());
    let each = licences.par_iter().filter_map(|licence| Some(licence.lint_against(prohibitions?)));
    let mut findings = lint::joined(each.collect::<Vec<_>>());
    findings.extend(unreadable.into_iter().map(Finding::unreadable));
    findings.into()
}
