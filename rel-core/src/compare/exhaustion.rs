//! Decides inclusion for small counts that overlap in any way, by visiting every state that they can reach.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::classes::Class;
use super::proof::{Argument, Invariant, Tallied, Tally};
use super::table::Pair;
use crate::history::{History, Use};
use crate::steps::{OutOfSteps, Steps};

/// An invariant for classes whose outer rules have only counts, or uses that may be a witness.
pub(super) fn explore(
    classes: &[&Class],
    pair: Pair,
    steps: &mut Steps,
) -> Result<Result<Tally, History>, OutOfSteps> {
    let start = (Tallied::default(), BTreeSet::from([Tallied::default()]));
    let mut invariant: Invariant = FxHashSet::from_iter([start.clone()]);
    // Breadth first, for the shortest witness.
    let mut open = VecDeque::from([(start, Vec::<&Class>::new())]);
    while let Some(((inner, outer), path)) = open.pop_front() {
        for &class in classes {
            steps.spend(50 + path.len() + 20 * outer.len() * class.options.len() * (1 + outer.len() / 10))?;
            let Some(inner) = inner.after(&pair.inner.rules[class.rule]) else { continue };
            let outer = Tallied::after_any(&outer, class.options.iter().map(|&rule| &pair.outer.rules[rule]));
            let path = [&path[..], &[class]].concat();
            if outer.is_empty() {
                return Ok(Err(history(&path)));
            }
            if invariant.insert((inner.clone(), outer.clone())) {
                open.push_back(((inner, outer), path));
            }
        }
    }
    Ok(Ok(Tally::of(classes, Argument::Invariant(invariant))))
}

/// The uses in this order, as far as their windows let them be.
fn history(path: &[&Class]) -> History {
    let mut uses: Vec<Use> = Vec::new();
    for class in path {
        let now = uses.last().map(|used| used.at);
        let open = class
            .places
            .iter()
            .find(|place| now.is_some_and(|now| place.window.until.is_none_or(|until| now < until)));
        let at = open.and_then(|place| now.max(place.window.from));
        uses.extend(
            open.or(class.places.first())
                .map(|place| Use { at: at.unwrap_or(place.used.at), ..place.used.clone() }),
        );
    }
    uses.into_iter().collect()
}
