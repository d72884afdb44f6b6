//! The checker rejects proofs that are wrong.

use super::*;
use crate::compare::bound::Bound;
use crate::compare::proof::{Argument, Room, Tallied, Tally};
use crate::diagnostic::Span;
use crate::meter::{Charge, Limit};
use crate::time::{DAY, Duration, Instant, SECOND, Window};
use crate::usage::{Licence, Names, Rule};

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

fn flaw(proof: &Proof, inner: &Licence, outer: &Licence) -> Option<Flaw> {
    keeps_meters(proof, Direction { inner, outer }).err()
}

/// Routes every inner rule to the only outer one, whose meter has this bound.
fn is_bounded(inner: &Licence, limit: Limit, bound: Bound) -> bool {
    let outer = licence(&[("a", 0, limit)]);
    let routes = (0..inner.rules.len()).map(|rule| (rule, 0)).collect();
    let proof =
        Proof { routes, bounds: [(meter(&outer, 0), bound)].into_iter().collect(), tallies: Vec::new() };
    flaw(&proof, inner, &outer).is_none()
}

#[test]
fn false_sums_are_rejected() {
    let inner = licence(&[("a", 0, Limit::Count(2)), ("a", 1, Limit::Count(3))]);
    let sum = |parts: &[(u32, u64)]| {
        Bound::Sum(parts.iter().map(|&(owner, count)| Charge { owner, limit: Limit::Count(count) }).collect())
    };
    assert!(is_bounded(&inner, Limit::Count(5), sum(&[(0, 2), (1, 3)])));
    assert!(!is_bounded(&inner, Limit::Count(4), sum(&[(0, 2), (1, 3)])), "the total is too large");
    assert!(!is_bounded(&inner, Limit::Count(4), sum(&[(0, 2), (1, 2)])), "a part is understated");
    assert!(!is_bounded(&inner, Limit::Count(4), sum(&[(0, 2), (7, 2)])), "a rule draws on no part");
    assert!(!is_bounded(&inner, Limit::Count(5), sum(&[(0, u64::MAX), (1, 3)])), "the total wraps round");

    let budget = |time, quantum| Limit::Budget { time: Duration::fixed(time), quantum };
    let holds = |quantum| {
        let inner = licence(&[("a", 0, budget(10, 5)), ("a", 1, budget(10, quantum))]);
        let parts = inner.rules.iter().map(|rule| rule.charges[0]).collect();
        is_bounded(&inner, budget(20, 5), Bound::Sum(parts))
    };
    assert!(holds(5));
    assert!(!holds(1), "the second budget pays for more uses than its share");
}

#[test]
fn false_windows_are_rejected() {
    let days = |from, until| Window { from: Some(Instant(from * DAY)), until: Some(Instant(until * DAY)) };
    let mut inner = licence(&[("a", 0, Limit::Count(9))]);
    inner.rules[0].guard = Guard::within(days(0, 2), Span::NONE);
    let holds = |span, window| is_bounded(&inner, Limit::Span(Duration::fixed(span)), Bound::Window(window));
    assert!(holds(2 * DAY - SECOND, days(0, 2)));
    assert!(!holds(2 * DAY - 2 * SECOND, days(0, 2)), "the window is longer than the span");
    assert!(!holds(2 * DAY, days(0, 1)), "the rule applies after the window");
    assert!(!holds(2 * DAY, days(1, 2)), "the rule applies before it");
    assert!(!holds(2 * DAY, Window { until: None, ..days(0, 2) }), "the window is endless");
    assert!(!is_bounded(&inner, Limit::Count(1), Bound::Window(days(0, 2))), "a window bounds no count");
}

/// All uses of one inner rule go to these outer rules, which pay for one use each.
fn once_each(inner: &Licence, rule: usize, options: &[usize]) -> Tally {
    let room = Room { cut: vec![meter(inner, rule)], loads: vec![1; options.len()] };
    let argument = Argument::Hall([(options.to_vec(), room)].into_iter().collect());
    Tally { classes: vec![(rule, options.to_vec())], argument }
}

#[test]
fn a_meter_that_is_promised_twice_is_rejected() {
    let two = licence(&[("a", 0, Limit::Count(1)), ("a", 1, Limit::Count(1))]);
    let tallied = |tallies| Proof { tallies, ..Proof::default() };
    assert_eq!(flaw(&tallied(vec![once_each(&two, 0, &[0]), once_each(&two, 1, &[1])]), &two, &two), None);

    let twice = Some(Flaw::PromisedTwice(meter(&two, 0)));
    assert_eq!(flaw(&tallied(vec![once_each(&two, 0, &[0]), once_each(&two, 1, &[0])]), &two, &two), twice);
    let bounds = [(meter(&two, 0), Bound::Meter(meter(&two, 1)))].into_iter().collect();
    let on_a_route_too = Proof { routes: vec![(1, 0)], bounds, tallies: vec![once_each(&two, 0, &[0])] };
    assert_eq!(flaw(&on_a_route_too, &two, &two), twice);
}

#[test]
fn a_tally_may_not_start_a_span_out_of_step() {
    let month = Limit::Span(Duration { months: 1, nanos: 0 });
    let mut inner = licence(&[("a", 0, month), ("b", 1, Limit::Count(1))]);
    let outer = inner.clone();
    let bounds = [(meter(&outer, 0), Bound::InStep(meter(&inner, 0)))].into_iter().collect();
    let proof = Proof { routes: vec![(0, 0)], bounds, tallies: vec![once_each(&inner, 1, &[1])] };
    assert_eq!(flaw(&proof, &inner, &outer), None);
    inner.rules[1].charges.push(Charge { owner: 0, limit: month });
    assert_eq!(flaw(&proof, &inner, &outer), Some(Flaw::OutOfStep(1)));
}

#[test]
fn halls_condition_needs_nested_counts_and_every_union() {
    let inner = licence(&[("a", 0, Limit::Count(1)), ("b", 1, Limit::Count(1))]);
    let holds = |tally, outer: &Licence| has_room(&tally, Direction { inner: &inner, outer });
    let mut shared = licence(&[("a", 0, Limit::Count(1)), ("b", 0, Limit::Count(1))]);
    let unions = [0, 1].map(|rule| (vec![rule], Room { cut: vec![meter(&inner, rule)], loads: vec![1] }));
    let argument = Argument::Hall(unions.into_iter().collect());
    assert!(
        !holds(Tally { classes: vec![(0, vec![0]), (1, vec![1])], argument }, &shared),
        "a union is missing"
    );

    shared.rules[0].charges[0].limit = Limit::Count(2);
    assert!(!holds(once_each(&inner, 0, &[0, 1]), &shared), "a count has two limits");
    assert!(!holds(once_each(&inner, 0, &[0]), &licence(&[("a", 0, Limit::Span(Duration::fixed(1)))])));

    let mut chain =
        licence(&[("a", 0, Limit::Count(9)), ("a", 0, Limit::Count(9)), ("a", 1, Limit::Count(9))]);
    assert!(holds(once_each(&inner, 0, &[0, 1, 2]), &chain));
    chain.rules[1].charges.push(Charge { owner: 1, limit: Limit::Count(9) });
    assert!(!holds(once_each(&inner, 0, &[0, 1, 2]), &chain), "the counts overlap");
}

#[test]
fn false_relays_are_rejected() {
    let span = |length| Limit::Span(Duration::fixed(length));
    let holds = |length, owners: [u32; 2], classes: &[&[usize]]| {
        let inner = licence(&[("a", 0, span(length))]);
        let outer = licence(&owners.map(|owner| ("a", owner, span(DAY))));
        let classes = classes.iter().map(|options| (0, options.to_vec())).collect();
        has_room(
            &Tally { classes, argument: Argument::Relay(meter(&inner, 0)) },
            Direction { inner: &inner, outer: &outer },
        )
    };
    assert!(holds(2 * DAY + SECOND, [0, 1], &[&[0, 1]]));
    assert!(!holds(2 * DAY + 2 * SECOND, [0, 1], &[&[0, 1]]), "the spans are too short");
    assert!(!holds(2 * DAY, [0, 0], &[&[0, 1]]), "the two are one span");
    assert!(!holds(2 * DAY, [0, 1], &[&[0, 0]]), "one is counted twice");
    assert!(!holds(2 * DAY, [0, 1], &[&[0, 1], &[0]]), "some uses cannot take the second");
}
