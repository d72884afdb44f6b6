//! Auditing the parts of a log apart finds what auditing the whole does.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;
use rel_translator::{
    Audit, AuditOptions, History, Licence, Licences, LogOptions, ReadOptions, Request, SurveyNote, Time,
};
use serde_json::{Value, json};

use crate::audit::as_json;
use crate::generate::{GeneratedText, Plan, meaning, read};
use crate::run::{Census, for_all};

/// The items of each list in no order, and the totals.
fn findings(audits: &[Audit]) -> (BTreeMap<&'static str, Vec<String>>, BTreeMap<String, u64>) {
    let (mut lists, mut totals) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
    for audit in audits.iter().map(|audit| json!(audit)) {
        for list in ["violations", "duties", "left"] {
            lists
                .entry(list)
                .or_default()
                .extend(audit[list].as_array().unwrap().iter().map(Value::to_string));
        }
        for (name, total) in
            audit["totals"].as_object().unwrap().iter().chain([(&"uses".into(), &audit["uses"])])
        {
            *totals.entry(name.clone()).or_default() += total.as_u64().unwrap();
        }
    }
    lists.values_mut().for_each(|list| list.sort());
    (lists, totals)
}

/// Gives the whole audit, and how many parts had rows that they alone could judge.
fn holds(licences: &Licences, history: &History, at: Time, parts: usize) -> (Audit, usize) {
    let rows = Vec::from_iter((1..).zip(history.uses()));
    let mut whole = licences.auditor(&AuditOptions::default().at(at));
    rows.iter().for_each(|(line, row)| _ = whole.record(*line, row).unwrap());

    // Two machines survey, the last rows first, and a third learns what they found.
    let begin = || licences.split_audit(at, LogOptions::default());
    let (mut surveys, mut split) = ([begin(), begin()], begin());
    rows.iter().rev().for_each(|(line, row)| surveys[*line as usize % 2].survey(row));
    for note in surveys.iter().flat_map(|survey| survey.notes()) {
        split
            .learn(serde_json::from_str::<SurveyNote>(&serde_json::to_string(&note).unwrap()).unwrap())
            .unwrap();
    }
    let (mut auditors, mut bound) =
        (Vec::from_iter((0..parts).map(|it| split.auditor(it, parts))), BTreeSet::new());
    for (line, row) in &rows {
        let part = split.part(row, parts).unwrap();
        bound.extend(part);
        auditors[part.unwrap_or(*line as usize % parts)].record(*line, row).unwrap();
    }
    let (apart, whole) = (Vec::from_iter(auditors.into_iter().map(|it| it.finish())), whole.finish());
    assert_eq!(findings(&apart), findings(std::slice::from_ref(&whole)), "{}", history.to_yaml());
    (whole, bound.len())
}

fn held(texts: &[String]) -> Licences {
    let licence = |(it, text): (_, &String)| Licence::parse(format!("{it}"), text, &ReadOptions::default());
    Licences::new(texts.iter().enumerate().map(|it| licence(it).unwrap())).unwrap()
}

fn in_a_language<L: GeneratedText>() {
    let census = Census::default();
    let strategy = (prop::collection::vec(L::texts(), 1..4), prop::collection::vec(Plan::any(), 6));
    for_all(60, strategy, |(texts, plans)| {
        let guides = Vec::from_iter(texts.iter().map(|text| meaning::<L>(&read::<L>(text.as_bytes()))));
        let logs =
            plans.iter().zip(guides.iter().cycle()).map(|(plan, it)| plan.history::<rel_core::Name>(it));
        let uses = Vec::from_iter(logs.flat_map(|log| Vec::from_iter(log.uses().iter().map(as_json))));
        let history = json!({ "uses": uses }).to_string().parse().unwrap();
        let (_, bound) = holds(&held(&texts), &history, "2026-02-01".parse().unwrap(), 16);
        census.count(if bound > 1 { "divided" } else { "whole" });
    });
    census.assert_common(&["divided"], 10.0);
}

#[test]
fn oma() {
    in_a_language::<rel_oma::Oma>();
}

#[test]
fn odrl() {
    in_a_language::<rel_odrl::Odrl>();
}

#[test]
fn xrml() {
    in_a_language::<rel_xrml::Xrml>();
}

const ASSETS: [&str; 4] = ["cid:a", "cid:b", "cid:c", "cid:d"];
const PARTIES: [&str; 2] = ["urn:al", "urn:bo"];
const SHELF: &str = "urn:shelf";

fn constraint(operand: &str, operator: &str, value: impl Into<Value>) -> Value {
    json!({"leftOperand": operand, "operator": operator, "rightOperand": value.into()})
}

/// Preconditions, payments, duties after use, duties about another asset, and consequences.
fn duties() -> impl Strategy<Value = Value> {
    let each_use = [constraint("payAmount", "eq", 5), constraint("unitOfCount", "eq", "use")];
    let (soon, early) =
        (constraint("elapsedTime", "lteq", "P2D"), constraint("dateTime", "lt", "2026-01-04"));
    select(vec![
        json!({"action": "attribute"}),
        json!({"action": "compensate"}),
        json!({"action": {"rdf:value": {"@id": "odrl:compensate"}, "refinement": each_use}}),
        json!({"action": "delete", "constraint": soon}),
        json!({"action": "delete", "constraint": soon, "consequence": {"action": "inform", "constraint": soon}}),
        json!({"action": "delete", "target": "cid:a", "constraint": early, "consequence": {"action": "anonymize"}}),
        json!({"action": "inform", "constraint": constraint("event", "gt", json!({"@id": "odrl:policyUsage"}))}),
        json!({"action": "display", "target": "cid:d"}),
    ])
}

/// A rule on one asset, two, a collection or any, which may have meters, a window, a party and a duty.
fn rules(duty: &'static str) -> impl Strategy<Value = Value> {
    let target = prop_oneof![
        8 => select(&ASSETS[..]).prop_map(Value::from),
        2 => prop::sample::subsequence(&ASSETS[..], 2).prop_map(Value::from),
        1 => Just(json!({"@type": "AssetCollection", "uid": SHELF})),
        1 => Just(Value::Null),
    ];
    let limits = [
        constraint("count", "lteq", 2),
        constraint("elapsedTime", "lteq", "P3D"),
        constraint("dateTime", "gteq", "2026-01-05"),
    ];
    let limits = prop::sample::subsequence(limits.to_vec(), 0..=if duty == "duty" { 2 } else { 0 });
    let rest = (prop::option::weighted(0.3, select(&PARTIES[..])), prop::option::weighted(0.5, duties()));
    (select(&["print", "display"][..]), target, limits, rest).prop_map(move |(action, target, limits, (party, owed))| {
        let mut rule = json!({"action": action, "target": target, "constraint": limits, "assignee": party, duty: owed});
        rule.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        rule
    })
}

fn policies() -> impl Strategy<Value = String> {
    let rules = (prop::collection::vec(rules("duty"), 1..4), prop::collection::vec(rules("remedy"), 0..2));
    (rules, prop::collection::vec(duties(), 0..2)).prop_map(|((permissions, prohibitions), obligations)| {
        json!({
            "@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:policy", "conflict": "prohibit",
            "permission": permissions, "prohibition": prohibitions, "obligation": obligations,
        })
        .to_string()
    })
}

/// Uses and the doing of duties, on few days, so that many are at one instant.
fn rows() -> impl Strategy<Value = Request> {
    let action = prop_oneof![
        2 => select(&["print", "display"][..]),
        1 => select(&["attribute", "compensate", "delete", "inform", "anonymize"][..]),
    ];
    let asset = prop_oneof![12 => select(&ASSETS[..]), 1 => select(&["", "invoice"][..])];
    let shelved = prop::option::weighted(0.5, prop::bool::weighted(0.3));
    (action, asset, select(&PARTIES[..]), 1..10, shelved).prop_map(|(action, asset, party, day, shelved)| {
        let row = Request::new(action, asset).party(party).at(format!("2026-01-0{day}").parse().unwrap());
        shelved.into_iter().fold(row, |row, is_shelved| row.part_of(asset, is_shelved.then_some(SHELF)))
    })
}

#[test]
fn with_duties_collections_and_ties() {
    let (parts, states) = (Census::default(), Census::default());
    let strategy = (prop::collection::vec(policies(), 1..3), prop::collection::vec(rows(), 0..24), 6..13);
    for_all(400, strategy, |(texts, rows, day)| {
        let at = format!("2026-01-{day:02}").parse().unwrap();
        let (whole, bound) = holds(&held(&texts), &rows.into_iter().collect(), at, 16);
        parts.count(if bound > 1 { "divided" } else { "whole" });
        let totals =
            [("done", whole.totals.done), ("owed", whole.totals.owed), ("overdue", whole.totals.overdue)];
        totals.into_iter().filter(|(_, total)| *total > 0).for_each(|(state, _)| states.count(state));
    });
    parts.assert_common(&["divided"], 30.0);
    states.assert_common(&["done", "owed", "overdue"], 10.0);
}

#[test]
fn a_row_that_was_not_surveyed_is_refused() {
    let texts =
        ["agreement about {a, b} with count 1 -> play", "agreement about {b, c} with count 1 -> play"];
    let mut split = held(&texts.map(String::from)).split_audit(Time::now(), LogOptions::default());
    let [a, b, c] = ["a", "b", "c"].map(|asset| Request::new("play", asset));
    assert_ne!(split.part(&a, 16).unwrap(), split.part(&c, 16).unwrap());
    assert!(split.part(&b, 16).is_err());
    split.survey(&b);
    assert_eq!(split.part(&a, 16).unwrap(), split.part(&c, 16).unwrap());
}
