//! The shared search for a way of charging, against brute force.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use rel_core::charging::{Outcome, evaluate};
use rel_core::time::{Duration, Instant, SECOND};
use rel_core::usage::{Licence, Names, Rule, Usage};
use rel_core::{Charge, History, Institution, Limit, Name, Use};

use crate::brute_force::States;
use crate::run::{Census, for_all};

const ASSETS: &[&str] = &["a", "b", "c"];

fn rule(assets: &[&str], charges: impl IntoIterator<Item = Charge>) -> Rule {
    Rule {
        assets: assets.iter().copied().map(Name::from).collect::<Names>(),
        charges: charges.into_iter().collect(),
        ..Rule::default()
    }
}

fn play(asset: &str, second: i128, lasts: i128, times: u64) -> Use {
    let mut used = Use::new("play", asset, Instant(second * SECOND));
    (used.lasts, used.times) = (lasts * SECOND, times);
    used
}

/// Rules that all have meters and overlap heavily, so that the first choice is often the wrong one.
fn crowded() -> impl Strategy<Value = (Licence, History)> {
    let limit = || {
        let length = || (1..4i128).prop_map(|seconds| Duration::fixed(seconds * SECOND));
        prop_oneof![
            6 => (1..4u64).prop_map(Limit::Count),
            1 => (1..3u64).prop_map(|count| Limit::TimedCount { count, timer: 2 * SECOND }),
            1 => length().prop_map(Limit::Span),
            1 => (length(), 0..2i128).prop_map(|(time, quantum)| Limit::Budget { time, quantum: quantum * SECOND }),
        ]
    };
    let draws = prop::collection::vec((0..5u32, prop::option::weighted(0.15, limit())), 1..3);
    let rules = prop::collection::vec((subsequence(ASSETS, 1..=3), draws), 2..6);
    let used = (select(ASSETS), 0..6i128, 0..3i128, select(&[1, 1, 1, 2, 3][..]))
        .prop_map(|(asset, at, lasts, times)| play(asset, at, lasts, times));
    (rules, prop::collection::vec(limit(), 5), prop::collection::vec(used, 1..7)).prop_map(
        |(rules, usual, uses)| {
            let charge = |(owner, own): (u32, Option<Limit>)| Charge {
                owner,
                limit: own.unwrap_or(usual[owner as usize]),
            };
            let rules = rules.into_iter().map(|(assets, draws)| rule(&assets, draws.into_iter().map(charge)));
            (Licence { rules: rules.collect(), ..Licence::default() }, uses.into_iter().collect())
        },
    )
}

#[test]
fn a_history_is_refused_at_the_first_use_that_no_way_of_charging_allows() {
    let census = Census::default();
    for_all(1500, crowded(), |(licence, history)| {
        let mut states = States::fresh();
        let refused = history.uses().iter().position(|used| {
            states = states.after_use(&licence, used);
            !states.is_allowed()
        });
        census.count(refused.map_or("allowed", |_| "refused"));
        assert_eq!(
            Usage::satisfies(&history, &[&licence]),
            refused.map_or(Outcome::Allowed, Outcome::Refused)
        );
    });
    census.assert_common(&["allowed", "refused"], 25.0);
}

#[test]
fn a_past_use_counts_only_if_it_was_allowed() {
    for_all(1000, crowded(), |(licence, history)| {
        let (request, past) = history.uses().split_last().unwrap();
        let mut states = States::fresh();
        for used in past {
            let mut once = used.clone();
            once.times = 1;
            for _ in 0..used.times {
                states = Some(states.after_use(&licence, &once)).filter(States::is_allowed).unwrap_or(states);
            }
        }
        let expected = if states.after_use(&licence, request).is_allowed() {
            Outcome::Allowed
        } else {
            Outcome::Refused(past.len())
        };
        assert_eq!(evaluate::<Usage>(&[&licence], past, request).outcome, expected);
    });
}

#[test]
fn millions_of_uses_are_charged_anew_in_bulk() {
    let million = |owner| Charge { owner, limit: Limit::Count(1_000_000) };
    let day = Charge { owner: 0, limit: Limit::Span(Duration::fixed(86_400 * SECOND)) };
    let licence = Licence {
        rules: vec![rule(&["a", "b"], [million(0), day]), rule(&["a"], [million(1)])],
        ..Licence::default()
    };
    let outcome = |times| {
        Usage::satisfies(
            &[play("a", 0, 0, 1_000_000), play("b", 1, 0, times)].into_iter().collect(),
            &[&licence],
        )
    };
    assert_eq!(outcome(1_000_000), Outcome::Allowed);
    assert_eq!(outcome(1_000_001), Outcome::Refused(1));
}

#[test]
fn a_free_use_may_start_a_month_that_then_ends_later() {
    let month = Charge { owner: 0, limit: Limit::Span("P1M".parse().unwrap()) };
    let licence = Licence { rules: vec![rule(&["a"], []), rule(&["a", "b"], [month])], ..Licence::default() };
    let (january_31, day) = (30 * 86_400, 86_400);
    let uses = [
        play("a", january_31 - 1, 0, 1),
        play("b", january_31, 0, 1),
        play("b", january_31 + 28 * day + 1, 0, 1),
    ];
    assert_eq!(Usage::satisfies(&uses.iter().cloned().collect(), &[&licence]), Outcome::Allowed);
    assert_eq!(Usage::satisfies(&uses[1..].iter().cloned().collect(), &[&licence]), Outcome::Refused(1));
}

#[test]
fn a_long_history_over_spans_is_still_decided() {
    let rental = |owner| {
        rule(
            &["a"],
            [Limit::Count(5_000), Limit::Span(Duration::fixed(10_000 * SECOND))]
                .map(|limit| Charge { owner, limit }),
        )
    };
    let licence = Licence { rules: vec![rental(0), rental(1)], ..Licence::default() };
    let outcome = |uses: i128| {
        let late = [20_000, 40_000].into_iter();
        Usage::satisfies(&(0..uses).chain(late).map(|at| play("a", at, 0, 1)).collect(), &[&licence])
    };
    assert_eq!(outcome(3_000), Outcome::Refused(3_001));
    assert_eq!(outcome(5_001), Outcome::Refused(5_001));
}
