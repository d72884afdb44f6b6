//! Checks a proof without searching for one. It trusts the table, the bounds and entailment, and no prover.

use rustc_hash::FxHashMap;

use super::bound::Followers;
use super::proof::{Proof, Room, Tally, is_within, sorted, union};
use super::table::{Entry, Pair};
use crate::charging::is_laminar;
use crate::limits::{self, Steps};
use crate::usage::Guard;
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
    let mut counts = FxHashMap::default();
    let outer_rules =
        || tally.classes.iter().flat_map(|(_, rules)| rules).map(|&rule| &pair.outer.rules[rule]);
    let only_counts = outer_rules().flat_map(|rule| &rule.charges).all(|charge| match charge.limit {
        Limit::Count(count) => *counts.entry(charge.meter()).or_insert(count) == count,
        _ => false,
    });
    let ways: Vec<Vec<Meter>> = outer_rules().map(|rule| rule.meters()).collect();
    let is_listed = |rules: &[usize]| tally.unions.contains_key(rules);
    only_counts
        && is_laminar(&ways)
        && tally.classes.iter().all(|(_, class)| {
            is_listed(class) && tally.unions.keys().all(|rules| is_listed(&union(rules, class)))
        })
        && tally.unions.iter().all(|(rules, room)| {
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
mod tests {
    use super::super::bound::Bound;
    use super::super::table::Table;
    use super::*;
    use crate::time::{Duration, Instant, Window};
    use crate::usage::{Licence, Names, Rule};
    use crate::{Charge, Span};

    fn licence(rules: &[(&str, u32, Limit)]) -> Licence {
        let rule = |&(asset, owner, limit): &(&str, u32, Limit)| Rule {
            assets: Names::one(asset),
            charges: vec![Charge { owner, limit }],
            ..Rule::default()
        };
        Licence { rules: rules.iter().map(rule).collect(), ..Licence::default() }
    }

    fn meter(licence: &Licence, rule: usize) -> Meter {
        licence.rules[rule].charges[0].meter()
    }

    fn accepted(proof: &Proof, inner: &Licence, outer: &Licence) -> bool {
        accepts(proof, Pair { table: &Table::new([inner, outer]).unwrap(), side: 0, inner, outer })
    }

    /// Routes each rule to the one in its position, and bounds each outer meter by its first counterpart.
    fn in_parallel(inner: &Licence, outer: &Licence, bound: fn(Meter) -> Bound) -> bool {
        let rules = 0..inner.rules.len().min(outer.rules.len());
        let bounds =
            rules.clone().rev().map(|rule| (meter(outer, rule), bound(meter(inner, rule)))).collect();
        accepted(
            &Proof { routes: rules.map(|rule| (rule, rule)).collect(), bounds, tallies: Vec::new() },
            inner,
            outer,
        )
    }

    #[test]
    fn false_routes_are_rejected() {
        let once = Limit::Count(1);
        let (shared, apart) =
            (licence(&[("a", 0, once), ("b", 0, once)]), licence(&[("a", 0, once), ("b", 1, once)]));
        assert!(in_parallel(&shared, &apart, Bound::Meter));
        assert!(!in_parallel(&apart, &shared, Bound::Meter), "two counts do not bound one");
        assert!(!in_parallel(&shared, &licence(&[("a", 0, once)]), Bound::Meter), "a rule has no route");
        assert!(
            !in_parallel(&licence(&[("a", 0, Limit::Count(2))]), &apart, Bound::Meter),
            "the limit is looser"
        );

        let mut ending = shared.clone();
        ending.rules[1].guard = Guard::within(Window { from: None, until: Some(Instant(0)) }, Span::NONE);
        assert!(!in_parallel(&shared, &ending, Bound::Meter), "the route ends early");
    }

    #[test]
    fn a_month_that_starts_earlier_bounds_nothing() {
        let month = Limit::Span(Duration { months: 1, nanos: 0 });
        let (shared, apart) =
            (licence(&[("a", 0, month), ("b", 0, month)]), licence(&[("a", 0, month), ("b", 1, month)]));
        assert!(in_parallel(&shared, &shared, Bound::InStep));
        assert!(!in_parallel(&shared, &apart, Bound::InStep));
        assert!(!in_parallel(&shared, &apart, Bound::Meter));
    }

    #[test]
    fn false_tallies_are_rejected() {
        let outer = licence(&[("a", 0, Limit::Count(2)), ("a", 1, Limit::Count(3))]);
        let tallied = |count, loads: [u64; 2]| {
            let inner = licence(&[("a", 0, Limit::Count(count))]);
            let room = Room { cut: vec![meter(&inner, 0)], loads: loads.into() };
            let tally =
                Tally { classes: vec![(0, vec![0, 1])], unions: [(vec![0, 1], room)].into_iter().collect() };
            accepted(&Proof { tallies: vec![tally], ..Proof::default() }, &inner, &outer)
        };
        assert!(tallied(5, [2, 3]));
        assert!(!tallied(6, [2, 3]));
        assert!(!tallied(6, [3, 3]));
    }
}
