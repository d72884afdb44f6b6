//! Differences as they are found, and how those with one cause become one.
//!
//! A changed clause is one difference however many rules share it, and so are limits that are shared in another way. A
//! change that both gives and takes, such as one country for another, is one gained and one lost.

use rel_core::grouped;
use rel_core::usage::{Lookup, Rule};
use rustc_hash::FxHashSet;

use super::edit::Origin;
use super::pairing::{Right, scopes};
use crate::compare::difference::{Change, Difference};
use crate::history::History;
use crate::licence::words;

/// What changed. Findings with the same cause differ only in their rights.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Cause {
    /// What follows the rights: whose they are, and by which rule.
    pub qualifiers: Vec<String>,
    pub words: String,
    pub origin: [Origin; 2],
    /// The right, if it was granted by itself.
    pub grant: Option<Right>,
}

pub(super) struct Finding {
    pub cause: Cause,
    pub rights: Vec<Right>,
    pub witness: rel_core::History,
}

/// What one licence allows beyond the other.
#[derive(Default)]
pub(super) struct Findings {
    all: Vec<Finding>,
    /// The rules of that licence for which something was found.
    pub rules: FxHashSet<usize>,
}

impl Findings {
    pub(super) fn add(&mut self, finding: Finding) {
        self.all.push(finding);
    }

    pub(super) fn first_witness(&self) -> Option<&rel_core::History> {
        self.all.first().map(|finding| &finding.witness)
    }

    /// `prohibited` is what the other licence prohibits.
    pub(super) fn into_differences(self, change: Change, prohibited: &[Rule]) -> Vec<Difference> {
        let prohibitions: Lookup<&Rule> = prohibited.iter().collect();
        let difference = |(cause, mut alike): (Cause, Vec<(Vec<Right>, rel_core::History)>)| {
            let rights = Vec::from_iter(alike.iter_mut().flat_map(|(rights, _)| rights.drain(..)));
            let rights = scopes(&rights).into_iter().map(|[actions, assets]| words::right(&actions, &assets));
            let subject = [vec![Vec::from_iter(rights).join(", and ")], cause.qualifiers].concat().join(" ");
            let witness = alike.swap_remove(0).1;
            let reason = match witness.uses().iter().any(|used| !prohibitions.covering(used).is_empty()) {
                false => "",
                true if change == Change::Gained => " (a prohibition forbade it)",
                true => " (a prohibition forbids it)",
            };
            let message = format!("{subject}: {}{reason}", cause.words);
            Difference { change, message, witness: Some(History::of(witness)) }
        };
        let by_cause = self.all.into_iter().map(|it| (it.cause, (it.rights, it.witness)));
        grouped(by_cause).into_iter().map(difference).collect()
    }
}
