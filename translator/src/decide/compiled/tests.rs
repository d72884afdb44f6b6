//! The compiled set decides as `eval` does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rel_core::time::{DAY, Duration, SECOND};
use rel_core::usage::{self, Atom, Guard, Names, Rule};
use rel_core::{Charge, Limit, Name, Span};

use super::*;
use crate::licence::Licence;

/// With `crowd`, so many other names besides that the rule is not filed under every combination of them.
fn names(choices: &'static [&'static str], crowd: bool) -> impl Strategy<Value = Names> {
    let others = move || (0..if crowd { 9 } else { 0 }).map(|number| Name::from(format!("other-{number}")));
    let listed = subsequence(choices, 1..=choices.len())
        .prop_map(move |names| names.into_iter().map(Name::from).chain(others()).collect());
    prop_oneof![1 => Just(Names::Any), 3 => listed]
}

fn rule() -> impl Strategy<Value = Rule> {
    let limit = prop_oneof![
        3 => (1..3u64).prop_map(Limit::Count),
        1 => Just(Limit::TimedCount { count: 1, timer: SECOND }),
        1 => Just(Limit::Span(Duration::fixed(DAY))),
        1 => Just(Limit::Budget { time: Duration::fixed(3 * SECOND), quantum: 0 }),
    ];
    let charge = (0..3u32, limit).prop_map(|(owner, limit)| Charge { owner, limit });
    let charges = prop_oneof![1 => Just(Vec::new()), 9 => vec(charge, 1..3)];
    let guard = (4..12i128).prop_map(|day| Guard::atom(Atom::Before(Instant(day * DAY)), Span::NONE));
    let scope = proptest::bool::weighted(0.2).prop_flat_map(|crowd| {
        (names(&["play", "print"], crowd), names(&["a", "b"], crowd), names(&["me"], crowd))
    });
    (scope, guard, charges).prop_map(|((actions, assets, parties), guard, charges)| Rule {
        actions,
        assets,
        parties,
        guard,
        charges,
        ..Rule::default()
    })
}

fn request(days: std::ops::Range<i128>) -> impl Strategy<Value = Request> {
    let who = select(&[Some("me"), Some("me"), Some("me"), Some("you"), None][..]);
    let what = (select(&["play", "print"][..]), select(&["a", "b"][..]));
    (what, who, days, 0..3i128, 1..3u64).prop_map(|((action, asset), party, day, seconds, times)| {
        let mut used = Use::new(action, asset, Instant(day * DAY));
        (used.party, used.lasts, used.times) = (party.map(Name::from), seconds * SECOND, times);
        Request(used)
    })
}

fn licence(rules: Vec<Rule>) -> Licence {
    let carrier: Licence = std::fs::read_to_string("../examples/preview.oma.xml").unwrap().parse().unwrap();
    carrier.derive(usage::Licence { rules, ..usage::Licence::default() })
}

#[test]
fn it_agrees_with_eval() {
    let cases = (vec(vec(rule(), 2..5), 1..3), vec(request(0..4), 0..6), vec(request(3..6), 6));
    let (mut runner, mut decisions) = (TestRunner::deterministic(), Vec::new());
    for _ in 0..500 {
        let (rules, past, requests) = cases.new_tree(&mut runner).unwrap().current();
        let licences = Licences::new(rules.into_iter().map(licence)).unwrap();
        let mut past: Vec<_> = History::from_iter(past).uses().collect();
        let mut compiled = licences.compile().after(&past.iter().cloned().collect());
        for request in requests {
            let expected = licences.eval(&request, &past.iter().cloned().collect()).decision;
            assert_eq!(compiled.decide(&request), expected, "{request} after {past:?} under {licences:?}");
            // A history is sorted by time, so only a later use can be added to its end.
            if past.last().is_none_or(|last| last.0.at <= request.0.at)
                && compiled.record(&request) == Decision::Permit
            {
                past.push(request);
            }
            decisions.push(expected);
        }
    }
    let permits = decisions.iter().filter(|decision| **decision == Decision::Permit).count();
    assert!((decisions.len() / 5..decisions.len() * 4 / 5).contains(&permits), "{permits} permits");
}

#[test]
fn threads_may_share_it() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Compiled, Licences, History, crate::ReadOptions)>();
}

#[test]
fn a_decision_among_many_rules_allocates_nothing() {
    let rule = |number: u32| Rule {
        actions: Names::one("play"),
        assets: Names::one(format!("urn:example:a-rather-long-name-for-asset-{}", number % 100)),
        parties: Names::one(format!("party-{}", number / 100)),
        charges: vec![Charge { owner: number, limit: Limit::Count(1) }],
        ..Rule::default()
    };
    let mut compiled = Licences::from(licence((0..10_000).map(rule).collect())).compile();
    let play = |party| Request::new("play", "urn:example:a-rather-long-name-for-asset-7").party(party);
    assert_eq!(compiled.record(&play("party-1")), Decision::Permit);
    let requests = ["party-1", "party-2", "stranger"].map(play);
    let allocations = allocation_counter::measure(|| {
        let decisions = requests.each_ref().map(|request| compiled.decide(request));
        assert_eq!(decisions, [Decision::Deny, Decision::Permit, Decision::Deny]);
    });
    assert_eq!(allocations.count_total, 0);
}
