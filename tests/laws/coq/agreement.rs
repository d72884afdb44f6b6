//! The extracted specification and our evaluator give the same answers.

use proptest::prelude::*;
use proptest::sample::select;
use rel_core::certificate::Certificate;
use rel_core::charging::Outcome;
use rel_core::compare::{Comparison, Inclusion};
use rel_core::time::{Clock, DAY, Duration, Instant, Nanos, Periodic, SECOND, Zone};
use rel_core::usage::{Atom, Duty, Guard, Licence, Relation, Rule, Test, Usage};
use rel_core::{Constant, Decimal, History, Institution, Name, Span, Use};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;

use super::{certify, outcome, sample};
use crate::comparison::passes;
use crate::generate::{Generated, Plan};
use crate::run::Census;

/// Offers each history as a witness that its licence is wider than one that allows nothing, and as a witness that it
/// is narrower than one that allows everything. Just the one that our evaluator expects must be certified.
fn assert_agreement(cases: Vec<(Licence, History)>) {
    let (nothing, census) = (Licence::default(), Census::default());
    let everything = Licence { rules: vec![Rule::default()], ..Licence::default() };
    let claims = cases.iter().flat_map(|(licence, history)| {
        let licence = Licence { obligations: Vec::new(), ..licence.clone() };
        let claim = Comparison { forward: Inclusion::Refuted(history.clone()), backward: Inclusion::Proved };
        [Certificate::of(&licence, &nothing, &claim), Certificate::of(&everything, &licence, &claim)]
    });
    let lines = certify(&Vec::from_iter(claims.map(|claim| serde_json::to_value(claim).unwrap())));
    for ((licence, history), lines) in cases.iter().zip(lines.chunks(2)) {
        if lines.iter().all(|line| outcome(line) == "unsupported") {
            census.count("too many ways to charge");
            continue;
        }
        let (kind, expected) = match Usage::satisfies(history, &[licence]) {
            Outcome::Allowed => ("allowed", ["certified", "rejected"]),
            _ => ("refused", ["rejected", "certified"]),
        };
        assert_eq!([outcome(&lines[0]), outcome(&lines[1])], expected, "{lines:?}\n{licence:?}\n{history:?}");
        census.count(kind);
    }
    census.assert_common(&["allowed", "refused"], 10.0);
    assert!(census.percent("too many ways to charge") < 0.1);
}

fn generated<I: Generated>() -> Vec<(Licence, History)> {
    let seeds = sample(150, (I::seeds(), prop::collection::vec(Plan::any(), 4)));
    let cases = seeds.into_iter().flat_map(|(seed, plans)| {
        let licence = I::guide(&I::sentence(&seed));
        plans.into_iter().map(move |plan| (licence.clone(), plan.history(&licence)))
    });
    // That a use is barred is for a language to say, and is no part of a history in a certificate.
    cases.filter(|(_, history)| history.uses().iter().all(|used| !used.is_barred)).collect()
}

#[test]
#[ignore = "needs Coq"]
fn on_generated_licences_and_histories() {
    assert_agreement(
        [generated::<Usage>(), generated::<Oma>(), generated::<Odrl>(), generated::<Xrml>()].concat(),
    );
}

/// A licence that asks that the atom is true, and one that asks that it is false, each with this use.
fn both_ways(atom: Atom, used: &Use) -> [(Licence, History); 2] {
    let guard = Guard::atom(atom, Span::NONE);
    [guard.clone(), !guard].map(|guard| {
        let licence = Licence { rules: vec![Rule { guard, ..Rule::default() }], ..Licence::default() };
        (licence, History::from_iter([used.clone()]))
    })
}

fn at(instant: Instant) -> Use {
    Use::new("play", "a", instant)
}

#[test]
#[ignore = "needs Coq"]
fn on_values_of_every_type() {
    let typed = |datatype, text| Constant::typed(datatype, text, &Zone::default()).unwrap();
    let five = |unit: Option<&str>| Constant::Number(Decimal::parse("5").unwrap(), unit.map(Name::from));
    let constants: [(Constant, &[&str]); 8] = [
        (Constant::Text("GR".into()), &["GR", "gr", "Athens", "Paris"]),
        (
            five(None),
            &["5", "+05.0", "0.5e1", "4.999999999999", "5.0000000000001", "-5", "6.", ".", "1e99", "5 EUR"],
        ),
        (five(Some("EUR")), &["5", "5 EUR", "4 EUR", "6 USD", "5  EUR"]),
        (
            Constant::Time(Instant(20_454 * DAY)),
            &[
                "2026-01-01",
                " 2026-01-01T02:00+0200",
                "2025-12-31T24:00:00z",
                "2026-01-01 00:00:00.5",
                "-0001-02-28",
                "2026-02-29",
                "2026-01-01T00:00:60",
            ],
        ),
        (typed("duration", "P1D"), &["PT24H", "PT86399.5S", "P1W", "-P1D", "P1M", "P", "P1DT"]),
        (typed("duration", "P1Y"), &["P12M", "P11M27D", "P364D", "P365D", "P367D", "-P1M", "P1Y1D"]),
        (typed("boolean", "true"), &["True", "1", " false", "0", "yes"]),
        (
            typed("time", "09:00:00Z"),
            &["09:00", "11:00:00+02:00", "08:59:59.5", "24:00:00", "01:00+05:00", "00:00+14:30", "9:00"],
        ),
    ];
    let relations =
        [Relation::Equal, Relation::Less, Relation::Greater, Relation::Has, Relation::Within, Relation::IsA];
    let mut cases = Vec::new();
    for (constant, values) in constants {
        let lists = values.iter().map(|value| vec![*value]).chain([
            vec![],
            values[..2].to_vec(),
            values[2..].to_vec(),
        ]);
        for (list, relation) in lists.flat_map(|list| relations.map(|relation| (list.clone(), relation))) {
            let mut used = at(Instant(0));
            used.context.insert("key".into(), list.into_iter().map(Name::from).collect());
            used.part_of = [("Athens".into(), ["GR".into()].into()), ("Paris".into(), [].into())].into();
            let test = Test { attribute: "target.key".into(), relation, constant: constant.clone() };
            cases.extend(both_ways(Atom::Context(test.into()), &used));
        }
    }
    assert_agreement(cases);
}

#[test]
#[ignore = "needs Coq"]
fn on_duties_subjects_and_unknown_restrictions() {
    let duty = Duty {
        iri: Some("urn:duty".into()),
        terms: [("amount".into(), "5".into())].into(),
        ..Duty::to("pay")
    };
    let about = |attribute: &str| Test {
        attribute: attribute.into(),
        relation: Relation::Equal,
        constant: Constant::Text("true".into()),
    };
    let atoms = select(vec![
        Atom::Fulfilled(duty.clone().into()),
        Atom::Violated(duty.into()),
        Atom::Opaque("key".into()),
        Atom::Context(about("assignee.key").into()),
        Atom::Context(about("target.key").into()),
        Atom::AssetIn("group".into()),
        Atom::PartyIn("group".into()),
    ]);
    let some = |names: &'static [&str]| prop::collection::vec(select(names).prop_map(Name::from), 0..3);
    let duties = || some(&["pay", "urn:duty", "pay amount=5", "pay amount=6"]);
    let lists = |keys: &'static [&str], values| {
        prop::collection::btree_map(select(keys).prop_map(Name::from), some(values), 0..3)
    };
    let fields = (
        duties(),
        duties(),
        some(&["a", "group"]),
        lists(&["key", "target.key"], &["true", "false", "1"]),
        lists(&["a"], &["group", "b"]),
    );
    let cases = sample(500, (atoms, fields)).into_iter().flat_map(
        |(atom, (fulfilled, violated, party, context, part_of))| {
            let mut used = at(Instant(0));
            (used.fulfilled, used.violated) =
                (fulfilled.into_iter().collect(), violated.into_iter().skip(1).collect());
            (used.party, used.context) = (party.first().cloned(), context);
            used.part_of =
                part_of.into_iter().map(|(member, of)| (member, of.into_iter().collect())).collect();
            both_ways(atom, &used)
        },
    );
    assert_agreement(cases.collect());
}

/// From the year -220 to the year 3000, and often at the end of a month.
fn instants() -> impl Strategy<Value = Instant> {
    let month_ends = (-26_000..12_000i64, -3..1 as Nanos)
        .prop_map(|(months, days)| Instant(0) + Duration { months, nanos: days * DAY });
    let days = prop_oneof![month_ends, (-800_000..380_000 as Nanos).prop_map(|days| Instant(days * DAY))];
    (days, 0..DAY / SECOND).prop_map(|(day, seconds)| day + seconds * SECOND)
}

#[test]
#[ignore = "needs Coq"]
fn on_the_calendar() {
    let spans =
        (1..1_300i64, -27..27 as Nanos).prop_map(|(months, days)| Duration { months, nanos: days * DAY });
    let cases = sample(500, (instants(), spans)).into_iter().flat_map(|(first, span)| {
        [0, SECOND].map(|over| (passes(&[span]), History::from_iter([at(first), at(first + span + over)])))
    });
    assert_agreement(cases.collect());
}

#[test]
#[ignore = "needs Coq"]
fn on_repeating_windows() {
    let durations = |texts: &'static [&str]| select(texts).prop_map(|text| text.parse::<Duration>().unwrap());
    let periodic = (
        instants(),
        durations(&["PT2H", "P1D", "P1M", "P1M1D", "P1Y", "PT0S"]),
        durations(&["PT0S", "PT1H", "-P1D", "P1M", "-P1M"]),
        durations(&["PT0S", "PT1H", "P1M"]),
        select(&[None, Some(3), Some(2_000)][..]),
    );
    let cases = sample(300, (periodic, 0..30usize, 0..4usize)).into_iter().flat_map(
        |((start, period, phase, length, count), index, edge)| {
            let periodic = Periodic { start, period, phase, length, count, clock: Clock::Seconds };
            let window = Periodic { count: None, ..periodic }.windows().nth(index).unwrap_or_default();
            let instant =
                [window.from, window.until][edge / 2].unwrap_or(start) - (edge % 2) as Nanos * SECOND;
            both_ways(Atom::During(periodic.into()), &at(instant))
        },
    );
    assert_agreement(cases.collect());
}
