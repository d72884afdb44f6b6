//! Certificates say what `compare` says, come back whole from JSON, and fail once they are tampered with.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rel_core::certificate::Certificate;
use rel_core::compare::{Verdict, compare};
use rel_core::time::{DAY, Duration};
use rel_core::usage::{Atom, Duty, Guard, Licence, Names, Obligation, Relation, Rule, Test};
use rel_core::{Constant, Name, Span};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use crate::comparison::{counted, neighbours, passes, repeating};
use crate::edits::everyday_edits;
use crate::generate::Generated;
use crate::run::{Census, for_all};

pub(crate) fn certificate(first: &Licence, second: &Licence) -> Value {
    serde_json::to_value(Certificate::new(first, second)).unwrap()
}

/// The verdict, or why the certificate cannot be read or does not hold.
pub(crate) fn checked(certificate: &Value) -> Result<Verdict, String> {
    let certificate: Certificate =
        serde_json::from_value(certificate.clone()).map_err(|it| it.to_string())?;
    assert!(!certificate.explain_forward().is_empty() && !certificate.explain_backward().is_empty());
    certificate.check().map_err(|fault| fault.message)
}

fn has_all_its_cases(certificate: &Value) -> bool {
    ["forward", "backward"]
        .iter()
        .all(|way| certificate[way].get("proof").is_none_or(|it| it["cases"].is_array()))
}

/// Licences that are nearly the same, over all kinds of meter and of test.
pub(crate) fn pairs() -> impl Strategy<Value = (Licence, Licence)> {
    let edits =
        everyday_edits().prop_map(|texts| texts.map(|text| Odrl::guide(&Odrl::sentence(&text))).into());
    prop_oneof![neighbours(), edits]
}

#[test]
fn a_certificate_checks_to_the_verdict_of_the_comparison() {
    let census = Census::default();
    for_all(600, pairs(), |(first, second)| {
        let stored = certificate(&first, &second);
        assert_eq!(checked(&stored), Ok(compare(&first, &second).verdict()), "{stored}");
        census.count(if has_all_its_cases(&stored) { "with cases" } else { "without" });
        assert!(serde_json::from_value::<Certificate>(stored).unwrap().is_about(&first, &second));
    });
    census.assert_common(&["with cases"], 99.0);
}

fn leaves<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Object(members) => members.values_mut().for_each(|member| leaves(member, found)),
        Value::Array(items) => items.iter_mut().for_each(|item| leaves(item, found)),
        leaf => found.push(leaf),
    }
}

/// The certificate of two licences with one value replaced: mostly by another of its values, so that it still reads.
pub(crate) fn tampered() -> impl Strategy<Value = Value> {
    let odd = select(vec![
        json!(0),
        json!(1),
        json!(2),
        json!(4_000_000_000u32),
        json!(-1),
        json!(null),
        json!([]),
        json!("0"),
        json!("9"),
        json!(u64::MAX.to_string()),
        json!("-P1D"),
        json!("P999999999Y"),
        json!("99999999999-01-01T00:00:00Z"),
    ]);
    (pairs(), any::<[Index; 2]>(), prop::option::of(odd)).prop_map(|((first, second), [place, pick], odd)| {
        let (mut stored, mut found) = (certificate(&first, &second), Vec::new());
        leaves(&mut stored, &mut found);
        let place = place.index(found.len());
        let form = |value: &Value| {
            value.as_str().and_then(|text| text.chars().next()).map(|it| (it == 'P', it.is_numeric()))
        };
        let alike =
            found.iter().filter(|other| form(other) == form(found[place]) && ***other != *found[place]);
        let alike: Vec<Value> = alike.map(|other| (**other).clone()).chain([json!("1")]).collect();
        *found[place] = odd.unwrap_or_else(|| pick.get(&alike).clone());
        stored
    })
}

#[test]
fn no_damage_makes_the_checker_panic() {
    let census = Census::default();
    for_all(1_000, tampered(), |stored| {
        census.count(match checked(&stored) {
            Ok(_) => "holds",
            Err(cause) if cause.contains("` is wrong") => "fails",
            Err(_) => "unreadable",
        });
    });
    census.assert_common(&["fails", "unreadable"], 10.0);
}

#[track_caller]
fn fails(certificate: &Value, pointer: &str, forged: Value, cause: &str) {
    let mut certificate = certificate.clone();
    assert!(checked(&certificate).is_ok());
    *certificate.pointer_mut(pointer).unwrap() = forged;
    let fault = checked(&certificate).unwrap_err();
    assert!(fault.contains(cause), "{fault}");
}

#[test]
fn each_fault_is_named() {
    let wider = certificate(
        &counted(&[(&["a", "b"], &[(0, 2)])]),
        &counted(&[(&["a"], &[(0, 3)]), (&["b"], &[(0, 3)])]),
    );
    for (pointer, forged, cause) in [
        ("/second/rules/0/charges/0/limit/count", json!("1"), "no bound keeps count #0 of the second"),
        ("/second/rules/1/assets/0", json!("c"), "the cases do not show"),
        ("/forward/proof/cases/0", json!(["shape"]), "the cases do not show"),
        ("/forward/proof/cases/0", json!([]), "the cases do not show"),
        ("/forward/proof/cases", json!([]), "another number of rules"),
        ("/forward/proof/routes/0/1", json!(2), "a rule that the licence does not have"),
        ("/forward/proof", json!({"routes": [], "bounds": [], "tallies": []}), "the routes do not cover"),
        ("/second/obligations", json!(["delete"]), "only the second has the obligation `delete`"),
        ("/backward/witness/uses/0/times", json!("2"), "the first allows the witness too"),
        ("/backward/witness/uses/0/times", json!("4"), "the second does not allow the witness"),
        ("/backward/witness/uses/0/times", json!("0"), "made no times"),
        ("/backward", json!({"lacks": "delete"}), "the first has no obligation"),
        ("/first/rules/0/guard", json!([{"all": 2}]), "lacks parts"),
        ("/first/rules/0/guard", json!([{"all": 0}, {"all": 0}]), "belong to no connective"),
        (
            "/first/rules/0/guard",
            Value::from_iter((0..600).map(|level| json!({"all": u8::from(level < 599)}))),
            "levels",
        ),
        ("/first", json!({"clock": "seconds", "rules": [], "obligations": [], "axioms": []}), "`axioms`"),
    ] {
        fails(&wider, pointer, forged, cause);
    }
}

pub(crate) fn obliged() -> Licence {
    Licence {
        obligations: vec![Obligation { duty: Duty::to("delete"), span: Span::NONE }],
        ..Licence::default()
    }
}

#[test]
fn obligations_are_compared_as_sets() {
    let stored = certificate(&Licence::default(), &obliged());
    assert_eq!(checked(&stored), Ok(Verdict::Narrower));
    fails(&stored, "/first/obligations", json!(["delete"]), "has the obligation `delete` too");
}

#[test]
fn a_certificate_is_about_its_own_licences_whatever_their_labels() {
    let [two, three] = [2, 3].map(|count| counted(&[(&["a"], &[(0, count)])]));
    let (made, mut labelled) = (Certificate::new(&two, &three), three.clone());
    labelled.rules[0].label = "grant 1".into();
    assert!(made.is_about(&two, &labelled));
    assert!(!made.is_about(&three, &two) && !made.is_about(&two, &two));
}

#[test]
fn a_proof_that_the_cases_cannot_express_is_checked_by_regions() {
    let halves = repeating(&[(9, "P1D", "PT4H", None), (13, "P1D", "PT4H", None)]);
    let stored = certificate(&repeating(&[(9, "P1D", "PT8H", None)]), &halves);
    assert!(!has_all_its_cases(&stored));
    fails(&stored, "/second/rules/0/guard/0/is/during/length", json!("PT3H"), "the routes do not cover");
}

/// One rule on thousands of assets, and a rule for each.
pub(crate) fn catalogue(size: usize) -> (Licence, Licence) {
    let assets = || (0..size).map(|number| Name::from(format!("cid:{number}")));
    let guard = Guard::atom(Atom::Fulfilled(Duty::to(Duty::PAY).into()), Span::NONE);
    let on = |assets| Rule { assets, guard: guard.clone(), ..Rule::default() };
    let of = |rules| Licence { rules, ..Licence::default() };
    (of(vec![on(assets().collect())]), of(assets().rev().map(|asset| on(Names::one(asset))).collect()))
}

#[test]
fn the_cases_for_thousands_of_assets_stay_short() {
    let (whole, split) = catalogue(4_000);
    let stored = certificate(&whole, &split);
    assert!(has_all_its_cases(&stored));
    assert_eq!(checked(&stored), Ok(Verdict::Equivalent));
    assert!(stored["forward"].to_string().len() < 2 * stored["second"].to_string().len());
}

#[test]
fn a_certificate_is_explained_in_words() {
    let mut two_and_three = counted(&[(&["a"], &[(0, 2)]), (&["a"], &[(1, 3)])]);
    two_and_three.rules[1].label = "permission 2".into();
    let made = Certificate::new(&two_and_three, &counted(&[(&["a"], &[(0, 6)])]));
    assert_eq!(
        made.explain_forward(),
        [
            "The second allows all that the first does.",
            "All uses under rule 1 of the first are covered by rule 1 of the second.",
            "All uses under rule 2 (permission 2) of the first are covered by rule 1 of the second.",
            "In the second, count #0 (6 uses) never runs out: one of count #0 (2 uses) and count #1 (3 uses) of the \
             first is charged whenever it is, and they add up to 5 uses.",
        ]
    );
    assert_eq!(
        made.explain_backward(),
        [
            "The first does not allow all that the second does. Only the second allows this history:",
            "`play` of `a` at 2026-01-01T00:00:00Z, 6 times",
        ]
    );
    let day = Duration::fixed(DAY);
    let relay =
        Certificate::new(&passes(&[Duration::fixed(2 * DAY)]), &passes(&[day, day])).explain_forward();
    assert!(relay[1].ends_with("started one after another, they outlast span #0 of the first."), "{relay:?}");
}

/// Equivalent guards that must not be multiplied out: long lists in another order, and many choices.
pub(crate) fn long_guards() -> Vec<(Licence, Licence)> {
    let is = |attribute: usize, value: usize| {
        let constant = Constant::Text(format!("v{value}").into());
        let test = Test { attribute: format!("a{attribute}").into(), relation: Relation::Equal, constant };
        Guard::atom(Atom::Context(test.into()), Span::NONE)
    };
    let both_orders = |parts: Vec<Guard>, join: fn(Vec<Guard>) -> Guard| {
        let of = |parts| Licence {
            rules: vec![Rule { guard: join(parts), ..Rule::default() }],
            ..Licence::default()
        };
        (of(parts.clone()), of(parts.into_iter().rev().collect()))
    };
    vec![
        both_orders((0..2_000).map(|value| is(0, value)).collect(), Guard::any),
        both_orders((0..2_000).map(|value| !is(0, value)).collect(), Guard::all),
        both_orders((0..40).map(|n| Guard::any([is(2 * n, 0), is(2 * n + 1, 0)])).collect(), Guard::all),
    ]
}

#[test]
fn long_guards_get_their_cases() {
    for (first, second) in long_guards() {
        let stored = certificate(&first, &second);
        assert!(has_all_its_cases(&stored));
        assert_eq!(checked(&stored), Ok(Verdict::Equivalent));
    }
}

/// Certificates as the first version wrote them, with every kind of atom, bound and tally, and the one in the manual. Each
/// has its verdict in a field that checkers pass over. They are never written again.
pub(crate) fn kept() -> Vec<Value> {
    let manual = include_str!("../../docs/theory/certificate-format.md")
        .split("```json")
        .nth(1)
        .unwrap()
        .split("```")
        .next();
    let texts = include_str!("certificates-format-1.jsonl").lines().chain(manual);
    texts.map(|text| serde_json::from_str(text).unwrap()).collect()
}

#[test]
fn certificates_of_the_first_format_still_hold() {
    for stored in kept() {
        assert_eq!(
            checked(&stored).unwrap().to_string(),
            stored["verdict"].as_str().unwrap_or("wider"),
            "{stored}"
        );
    }
}
