//! Adds up spans, so that two passes for a day each cover any two days.

use super::check;
use super::classes::Classes;
use super::proof::{Argument, Proof, Tally};
use super::table::Pair;
use crate::meter::{Charge, Gauge, Limit};

/// Adds a tally and routes for all the classes to the proof, or leaves it alone.
pub(super) fn settle(classes: &Classes, pair: Pair, proof: &mut Proof) -> bool {
    let metered = classes.metered(pair);
    let Some(first) = metered.first() else { return false };
    let is_runner = |option: &usize| {
        matches!(pair.outer.rules[*option].charges[..], [Charge { limit: Limit::Span(_), .. }])
            && metered.iter().all(|class| class.options.binary_search(option).is_ok())
    };
    let runners: Vec<usize> = first.options.iter().copied().filter(is_runner).collect();
    let spans = pair.inner.rules[first.rule].meters().into_iter().filter(|it| it.gauge == Gauge::FirstUse);
    let mut tallies = spans.map(|span| Tally {
        classes: metered.iter().map(|class| (class.rule, runners.clone())).collect(),
        argument: Argument::Relay(span),
    });
    let Some(tally) = tallies.find(|tally| check::has_room(tally, pair.direction())) else { return false };
    proof.tallies.push(tally);
    proof.routes.extend(classes.free_routes(pair));
    true
}
