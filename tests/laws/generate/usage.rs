//! Usage licences, with more freedom than any one language has: any rules may share a meter, under any limits.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use rel_core::time::{SECOND, Stamp, Zone};
use rel_core::usage::{Atom, Duty, Guard, Licence, Names, Relation, Rule, Test, Usage};
use rel_core::{Charge, Constant, Limit, Name, Span};

use super::{ASSETS, BUDGETS, Generated, INSTANTS, PARTIES, PLACES, SPANS, TIMERS};

fn names(among: &'static [&'static str], any: f64) -> impl Strategy<Value = Names> {
    let listed =
        subsequence(among, 1..=among.len()).prop_map(|names| names.into_iter().map(Name::from).collect());
    prop::option::weighted(1.0 - any, listed).prop_map(Option::unwrap_or_default)
}

fn guard() -> impl Strategy<Value = Guard> {
    let place = |place: &str| Test {
        attribute: "spatial".into(),
        relation: Relation::Equal,
        constant: Constant::Text(place.into()),
    };
    let atom = prop_oneof![
        4 => select(&INSTANTS[1..]).prop_map(|text| Atom::Before(Stamp::parse(text, &Zone::default()).unwrap().start)),
        2 => select(PLACES).prop_map(move |code| Atom::Context(Arc::new(place(code)))),
        1 => select(PARTIES).prop_map(|party| Atom::Party(party.into())),
        1 => select(&ASSETS[..2]).prop_map(|asset| Atom::Asset(asset.into())),
        1 => Just(Atom::Fulfilled(Arc::new(Duty::to(Duty::TRACK)))),
    ];
    let literal = (atom, any::<bool>()).prop_map(|(atom, positive)| {
        let guard = Guard::atom(atom, Span::NONE);
        if positive { guard } else { !guard }
    });
    let formula = literal.prop_recursive(2, 4, 2, |part| {
        (prop::collection::vec(part, 2), any::<bool>())
            .prop_map(|(parts, all)| if all { Guard::all(parts) } else { Guard::any(parts) })
    });
    prop::option::of(formula).prop_map(Option::unwrap_or_default)
}

fn limit() -> impl Strategy<Value = Limit> {
    prop_oneof![
        5 => (1..4u64).prop_map(Limit::Count),
        1 => (1..3u64, select(TIMERS)).prop_map(|(count, timer)| Limit::TimedCount { count, timer: i128::from(timer) * SECOND }),
        2 => select(SPANS).prop_map(|span| Limit::Span(span.parse().unwrap())),
        2 => (select(BUDGETS), select(&[0, 0, 0, 30 * SECOND][..])).prop_map(|(time, quantum)| Limit::Budget { time: time.parse().unwrap(), quantum }),
    ]
}

impl Generated for Usage {
    type Seed = Licence;

    fn seeds() -> BoxedStrategy<Licence> {
        let draws = prop::collection::vec((0..3u32, prop::option::weighted(0.1, limit())), 0..3);
        let rule = (
            names(&["play", "print"], 0.05),
            names(&ASSETS[..2], 0.05),
            names(PARTIES, 0.85),
            guard(),
            draws,
        );
        (prop::collection::vec(rule, 1..4), prop::collection::vec(limit(), 3))
            .prop_map(|(rules, usual)| {
                let charge = |(owner, own): (u32, Option<Limit>)| Charge {
                    owner,
                    limit: own.unwrap_or(usual[owner as usize]),
                };
                let rules = rules.into_iter().map(|(actions, assets, parties, guard, draws)| Rule {
                    actions,
                    assets,
                    parties,
                    guard,
                    charges: draws.into_iter().map(charge).collect(),
                    ..Rule::default()
                });
                Licence { rules: rules.collect(), ..Licence::default() }
            })
            .boxed()
    }

    fn sentence(licence: &Licence) -> Licence {
        licence.clone()
    }

    fn guide(licence: &Licence) -> Licence {
        licence.clone()
    }
}
