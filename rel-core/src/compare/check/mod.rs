//! Checks a proof without searching for one. It trusts the table, the bounds and entailment, and no prover.

use rustc_hash::FxHashMap;

use super::bound::Followers;
use super::proof::{Argument, Invariant, Proof, Room, Tallied, Tally, Unions, is_within, sorted, union};
use super::table::{Entry, Pair};
use crate::charging::is_laminar;
use crate::limits;
use crate::steps::Steps;
use crate::usage::{Guard, Rule};
use crate::{Limit, Meter};

/// Whether the proof shows that the outer licence allows every history that the inner one allows.
pub(super) fn accepts(proof: &Proof, pair: Pair) -> bool {
    routes_keep_meters(proof, pair)
        && tallies_stand_apart(proof, pair)
        && proof.tallies.iter().all(|tally| has_room(tally, pair))
        && covers_every_use(proof, pair)
}

fn routes_keep_meters(proof: &Proof, pair: Pair) -> bool {
    let followers = Followers::of(&proof.bounds);
    let routed = proof.routes.iter().all(|&(from, to)| {
        let (from, to) = (&pair.inner.rules[from], &pair.outer.rules[to]);
        to.charges.iter().all(|charge| {
            proof.bounds.get(&charge.meter()).is_some_and(|bound| bound.keeps(charge.limit, from, to, pair))
        }) && followers.keep_step(from, &to.charges)
    });
    let mut tallied = proof.tallies.iter().flat_map(|tally| &tally.classes);
    routed && tallied.all(|(rule, _)| followers.keep_step(&pair.inner.rules[*rule], &[]))
}

/// No outer meter is promised twice.
fn tallies_stand_apart(proof: &Proof, pair: Pair) -> bool {
    let mut owners = FxHashMap::default();
    proof.tallies.iter().enumerate().all(|(index, tally)| {
        let mut charges = tally
            .classes
            .iter()
            .flat_map(|(_, rules)| rules)
            .flat_map(|&rule| &pair.outer.rules[rule].charges);
        charges.all(|charge| {
            !proof.bounds.contains_key(&charge.meter())
                && *owners.entry(charge.meter()).or_insert(index) == index
        })
    })
}

fn has_room(tally: &Tally, pair: Pair) -> bool {
    outer_rules(tally, pair)
        .flat_map(|rule| &rule.charges)
        .all(|charge| matches!(charge.limit, Limit::Count(_)))
        && match &tally.argument {
            Argument::Hall(unions) => meets_hall(tally, unions, pair),
            Argument::Invariant(invariant) => is_invariant(tally, invariant, pair),
        }
}

fn outer_rules<'a>(tally: &'a Tally, pair: Pair<'a>) -> impl Iterator<Item = &'a Rule> {
    tally.classes.iter().flat_map(|(_, rules)| rules).map(move |&rule| &pair.outer.rules[rule])
}

/// It holds at the start and after every use, and always leaves the outer counts some state to be in.
fn is_invariant(tally: &Tally, invariant: &Invariant, pair: Pair) -> bool {
    invariant.contains(&(Tallied::default(), [Tallied::default()].into()))
        && invariant.iter().all(|(inner, outer)| {
            !outer.is_empty()
                && tally.classes.iter().all(|(rule, options)| {
                    let outer =
                        Tallied::after_any(outer, options.iter().map(|&rule| &pair.outer.rules[rule]));
                    inner
                        .after(&pair.inner.rules[*rule])
                        .is_none_or(|inner| invariant.contains(&(inner, outer)))
                })
        })
}

fn meets_hall(tally: &Tally, unions: &Unions, pair: Pair) -> bool {
    let mut counts = FxHashMap::default();
    let ways: Vec<Vec<Meter>> = outer_rules(tally, pair).map(Rule::meters).collect();
    outer_rules(tally, pair)
        .flat_map(Rule::counts)
        .all(|(count, meter)| *counts.entry(meter).or_insert(count) == count)
        && is_laminar(&ways)
        && tally.classes.iter().all(|(_, class)| {
            unions.contains_key(class) && unions.keys().all(|rules| unions.contains_key(&union(rules, class)))
        })
        && unions.iter().all(|(rules, room)| {
            let sides = most_demanded(tally, rules, room, pair).zip(most_paid(rules, room, &counts, pair));
            rules.is_sorted() && sides.is_some_and(|(demanded, paid)| demanded <= paid)
        })
}

/// An upper bound on the uses of classes that have only these outer rules.
fn most_demanded(tally: &Tally, rules: &[usize], room: &Room, pair: Pair) -> Option<u128> {
    let mut loosest: FxHashMap<Meter, u64> = FxHashMap::default();
    for (rule, _) in tally.classes.iter().filter(|(_, class)| is_within(class, rules)) {
        let (count, meter) =
            pair.inner.rules[*rule].counts().filter(|(_, meter)| room.cut.contains(meter)).min()?;
        loosest.entry(meter).and_modify(|most| *most = count.max(*most)).or_insert(count);
    }
    Some(loosest.into_values().map(u128::from).sum())
}

/// A lower bound on the uses that these outer rules can pay for together.
fn most_paid(rules: &[usize], room: &Room, counts: &FxHashMap<Meter, u64>, pair: Pair) -> Option<u128> {
    let (mut left, mut paid) = (counts.clone(), 0);
    for (&rule, &load) in rules.iter().zip(&room.loads) {
        for meter in pair.outer.rules[rule].meters() {
            let left = left.get_mut(&meter)?;
            *left = left.checked_sub(load)?;
        }
        paid += u128::from(load);
    }
    Some(paid)
}

/// Wherever an inner rule applies, so does a rule that it is routed to, or every rule of one of its classes.
fn covers_every_use(proof: &Proof, pair: Pair) -> bool {
    let routes = sorted(proof.routes.iter().copied());
    let mut classes: FxHashMap<usize, Vec<&[usize]>> = FxHashMap::default();
    for (rule, class) in proof.tallies.iter().flat_map(|tally| &tally.classes) {
        classes.entry(*rule).or_default().push(class);
    }
    let mut steps = Steps(limits::PROOF_STEPS);
    pair.slots().all(|sides| {
        let guard_of = |rule: usize| {
            sides
                .outer
                .binary_search_by_key(&rule, |entry| entry.rule)
                .ok()
                .map(|index| &*sides.outer[index].guard)
        };
        sides.inner.iter().all(|entry| {
            let own = &routes[routes.partition_point(|route| route.0 < entry.rule)
                ..routes.partition_point(|route| route.0 <= entry.rule)];
            let is_routed = |outer: &&Entry| own.binary_search(&(entry.rule, outer.rule)).is_ok();
            // Either list may be long, so the shorter one is walked.
            let takers: smallvec::SmallVec<[&Guard; 4]> = if own.len() < sides.outer.len() {
                own.iter().filter_map(|route| guard_of(route.1)).collect()
            } else {
                sides.outer.iter().filter(is_routed).map(|outer| &*outer.guard).collect()
            };
            takers.iter().any(|taker| entry.guard.plainly_implies(taker)) || {
                let all_of = |class: &&[usize]| {
                    Guard::all(class.iter().map(|&rule| guard_of(rule).cloned().unwrap_or(Guard::FALSE)))
                };
                let cover = Guard::any(
                    takers
                        .into_iter()
                        .cloned()
                        .chain(classes.get(&entry.rule).into_iter().flatten().map(all_of)),
                );
                entry.guard.entails(&cover, &mut steps).unwrap_or(false)
            }
        })
    })
}

#[cfg(test)]
mod tests;
