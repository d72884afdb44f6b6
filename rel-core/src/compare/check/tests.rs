//! The checker rejects proofs that are wrong.

use super::super::bound::Bound;
use super::super::table::Table;
use super::*;
use crate::time::{Duration, Instant, Window};
use crate::usage::{Licence, Names};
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
    let bounds = rules.clone().rev().map(|rule| (meter(outer, rule), bound(meter(inner, rule)))).collect();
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
        let tally = Tally {
            classes: vec![(0, vec![0, 1])],
            argument: Argument::Hall([(vec![0, 1], room)].into_iter().collect()),
        };
        accepted(&Proof { tallies: vec![tally], ..Proof::default() }, &inner, &outer)
    };
    assert!(tallied(5, [2, 3]));
    assert!(!tallied(6, [2, 3]));
    assert!(!tallied(6, [3, 3]));
}

#[test]
fn false_invariants_are_rejected() {
    let (once, twice) = (licence(&[("a", 0, Limit::Count(1))]), licence(&[("a", 0, Limit::Count(2))]));
    let (none, one) = (Tallied::default(), Tallied::default().after(&once.rules[0]).unwrap());
    let holds = |inner, states: &[&Tallied]| {
        let invariant = states.iter().map(|&state| (state.clone(), [state.clone()].into())).collect();
        let tally = Tally { classes: vec![(0, vec![0])], argument: Argument::Invariant(invariant) };
        accepted(&Proof { tallies: vec![tally], ..Proof::default() }, inner, &once)
    };
    assert!(holds(&once, &[&none, &one]));
    assert!(!holds(&once, &[&none]));
    assert!(!holds(&once, &[&one]));
    assert!(!holds(&twice, &[&none, &one]));
}
