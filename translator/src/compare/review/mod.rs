//! Every right that is gained or lost between two licences, in the words of whoever edited one into the other.
//!
//! [`pairing`] guesses which rule became which, and [`edit`] says what changed in each. The guesses only choose the
//! words: nothing is listed without a witness that both licences have judged.

mod edit;
mod findings;
mod pairing;
mod search;
mod sharing;

use rel_core::compare::{Comparison, Inclusion};
use rel_core::usage::Rule;

use self::findings::Findings;
use self::search::Search;
use super::difference::{Change, Difference};
use super::theory::{self, Replay};
use super::unseen::Aside;

use crate::licence::Licence;
use crate::licence::describe::rows;

/// The rights gained and lost.
pub(super) struct Review {
    pub differences: Vec<Difference>,
    /// False if the search for some of them gave up.
    pub is_complete: bool,
}

/// Lists the rights gained and lost. A witness that the comparison lacked is added to it.
pub(super) fn review(licences: [&Licence; 2], asides: &[Aside; 2], found: &mut Comparison) -> Review {
    let mut review = Review { differences: Vec::new(), is_complete: true };

    let directions = [(1, &mut found.backward), (0, &mut found.forward)];
    if directions.iter().all(|(_, inclusion)| matches!(inclusion, Inclusion::Proved)) {
        return review;
    }
    let rows = licences.map(|licence| -> Vec<Rule> {
        licence.usage().rules.iter().flat_map(rows::of).filter(|row| !row.is_plainly_empty()).collect()
    });
    let (groups, axioms, informed) =
        (pairing::groups(&rows), theory::axioms(licences), theory::under_facts(licences));
    let replay =
        Replay::new(informed.each_ref().map(AsRef::as_ref), axioms.as_ref(), groups.len().max(rows[0].len()));
    for (side, inclusion) in directions.into_iter().filter(|(_, it)| !matches!(it, Inclusion::Proved)) {
        let mut search = Search::new(side, licences, &rows, &replay);
        let mut findings = Findings::default();
        groups.iter().for_each(|group| search.edits(group, &mut findings));
        sharing::find(&mut search, &groups, &mut findings);
        match (&*inclusion, findings.first_witness()) {
            (Inclusion::Refuted(witness), None) => {
                let all = rows.each_ref().map(|rows| Vec::from_iter(0..rows.len()));
                findings.add(sharing::describe(&search, &all, witness.clone()));
            }
            (Inclusion::Refuted(_), _) | (_, None) => {}
            (_, Some(witness)) => *inclusion = Inclusion::Refuted(witness.clone()),
        }
        review.is_complete &= search.is_complete || !matches!(inclusion, Inclusion::Refuted(_));
        let change = if side == 1 { Change::Gained } else { Change::Lost };
        review.differences.extend(findings.into_differences(change, asides[1 - side].prohibited()));
    }
    review
}
