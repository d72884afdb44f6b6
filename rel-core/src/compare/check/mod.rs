//! Checks a proof without searching for one. It trusts the bounds, and no prover.

mod tally;

use rustc_hash::FxHashMap;

use super::bound::Followers;
use super::direction::Direction;
use super::proof::{Proof, sorted};
use super::table::{Entry, Pair, Table};
use crate::limits;
use crate::meter::Meter;
use crate::steps::Steps;
use crate::usage::Guard;

pub(super) use self::tally::has_room;

/// The condition that a proof does not meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flaw {
    /// On this route, the outer meter has no bound that keeps its limit.
    Unbounded((usize, usize), Meter),
    /// A use of this inner rule can start a span and not the outer one that is in step with it.
    OutOfStep(usize),
    /// The outer meter is in two tallies, or in a tally and under a bound.
    PromisedTwice(Meter),
    /// The argument of this tally fails.
    NoRoom(usize),
}

/// Whether the proof shows that the outer licence allows every history that the inner one allows.
pub(super) fn accepts(proof: &Proof, pair: Pair) -> bool {
    keeps_meters(proof, pair.direction()).is_ok() && covers_every_use(proof, pair)
}

/// Checks that no outer meter is overdrawn by uses that follow the proof's routes and tallies.
pub(crate) fn keeps_meters(proof: &Proof, pair: Direction) -> Result<(), Flaw> {
    routes_keep_meters(proof, pair)?;
    tallies_stand_apart(proof, pair)?;
    proof.tallies.iter().position(|tally| !has_room(tally, pair)).map_or(Ok(()), |it| Err(Flaw::NoRoom(it)))
}

fn routes_keep_meters(proof: &Proof, pair: Direction) -> Result<(), Flaw> {
    let followers = Followers::of(&proof.bounds);
    for &route in &proof.routes {
        let (from, to) = (&pair.inner.rules[route.0], &pair.outer.rules[route.1]);
        for charge in &to.charges {
            let bound = proof.bounds.get(&charge.meter());
            if !bound.is_some_and(|bound| bound.keeps(charge.limit, from, to, pair)) {
                return Err(Flaw::Unbounded(route, charge.meter()));
            }
        }
        if !followers.keep_step(from, &to.charges) {
            return Err(Flaw::OutOfStep(route.0));
        }
    }
    let mut tallied = proof.tallies.iter().flat_map(|tally| &tally.classes).map(|class| class.0);
    let stray = tallied.find(|&rule| !followers.keep_step(&pair.inner.rules[rule], &[]));
    stray.map_or(Ok(()), |rule| Err(Flaw::OutOfStep(rule)))
}

fn tallies_stand_apart(proof: &Proof, pair: Direction) -> Result<(), Flaw> {
    let mut owners = FxHashMap::default();
    for (index, tally) in proof.tallies.iter().enumerate() {
        for meter in tally::outer_rules(tally, pair).flat_map(|rule| rule.meters()) {
            if proof.bounds.contains_key(&meter) || *owners.entry(meter).or_insert(index) != index {
                return Err(Flaw::PromisedTwice(meter));
            }
        }
    }
    Ok(())
}

/// [`covers_every_use`], for a proof that comes without its table.
pub(crate) fn covers_by_regions(proof: &Proof, Direction { inner, outer }: Direction) -> bool {
    Table::new([inner, outer])
        .is_ok_and(|table| covers_every_use(proof, Pair { table: &table, side: 0, inner, outer }))
}

/// Wherever an inner rule applies, so does a rule that it is routed to, or every rule of one of its classes.
/// This trusts the table and entailment.
fn covers_every_use(proof: &Proof, pair: Pair) -> bool {
    let routes = sorted(proof.routes.iter().copied());
    let mut classes: FxHashMap<usize, Vec<&[usize]>> = FxHashMap::default();
    for (rule, class) in proof.tallies.iter().flat_map(|tally| &tally.classes) {
        classes.entry(*rule).or_default().push(class);
    }
    let mut steps = Steps(limits::PROOF_STEPS);
    pair.slots().all(|sides| {
        let entry_of = |rule: usize| {
            sides.outer.binary_search_by_key(&rule, |entry| entry.rule).ok().map(|index| &sides.outer[index])
        };
        sides.inner.iter().all(|entry| {
            let own = &routes[routes.partition_point(|route| route.0 < entry.rule)
                ..routes.partition_point(|route| route.0 <= entry.rule)];
            let is_routed = |outer: &&Entry| own.binary_search(&(entry.rule, outer.rule)).is_ok();
            // Either list may be long, so the shorter one is walked.
            let takers: smallvec::SmallVec<[&Entry; 4]> = if own.len() < sides.outer.len() {
                own.iter().filter_map(|route| entry_of(route.1)).collect()
            } else {
                sides.outer.iter().filter(is_routed).collect()
            };
            takers.iter().any(|taker| entry.plainly_implies(taker)) || {
                let guard_of = |outer: &Entry| outer.guard_within(entry).into_owned();
                let all_of = |class: &&[usize]| {
                    Guard::all(class.iter().map(|&rule| entry_of(rule).map_or(Guard::FALSE, guard_of)))
                };
                let cover = Guard::any(
                    takers
                        .into_iter()
                        .map(guard_of)
                        .chain(classes.get(&entry.rule).into_iter().flatten().map(all_of)),
                );
                entry.guard.entails(&cover, &mut steps).unwrap_or(false)
            }
        })
    })
}

#[cfg(test)]
mod tests;
