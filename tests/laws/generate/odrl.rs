//! ODRL policies with every kind of rule, collection, duty and constraint.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use super::{ASSETS, BUDGETS, GeneratedText, INSTANTS, PARTIES, PLACES, SPANS, TIMERS};

const ACTIONS: &[&str] = &["play", "play", "display", "print", "use", "reproduce", "urn:example:other"];
const COMPARISONS: &[&str] = &["lt", "lteq", "lteq", "gt", "gteq", "gteq", "eq", "neq"];
const UNITS: &[&str] = &["urn:example:dpi", "urn:example:lpi"];
/// Attributes with values that are neither text nor plain numbers.
const SCALED: &[(&str, &str)] = &[
    ("timeInterval", "P1M"),
    ("timeInterval", "P2M"),
    ("urn:example:minor", "true"),
    ("urn:example:hour", "09:00:00"),
];
/// The period and the length of windows that repeat.
const MONTHLY: &[(&str, &str)] = &[("PT2H", "P1M"), ("P1M", "PT1H"), ("P1M", "P1M")];
/// Meters with their `status`. Two months less sixty days has room only from some starts.
const PARTLY_USED: &[(&str, &str, &str)] = &[
    ("count", "3", "1"),
    ("meteredTime", "PT2M", "PT30S"),
    ("elapsedTime", "P2M", "P60D"),
    ("elapsedTime", "P1M", "P1D"),
];
/// Rules refer to this count by its IRI.
const SHARED: &str = "urn:example:shared";

impl GeneratedText for Odrl {
    fn texts() -> BoxedStrategy<String> {
        let conflict =
            select(&[Some("prohibit"), Some("prohibit"), Some("prohibit"), Some("perm"), None][..]);
        let prohibitions = prop_oneof![Just(Vec::new()), vec(rule(stateless(), "remedy"), 1..3)];
        let media = weighted(0.2, (select(ASSETS), select(&["audio/mpeg", "image/png"][..])));
        (vec(rule(metered(), "duty"), 1..4), prohibitions, conflict, weighted(0.1, duty()), media)
            .prop_map(|(permission, prohibition, conflict, obligation, media)| {
                let mut policy = json!({
                    "@type": "Set", "uid": "urn:example:policy", "conflict": conflict,
                    "permission": permission, "prohibition": prohibition, "obligation": obligation,
                });
                drop_nulls(&mut policy);
                let mut shared = atomic("count", "lteq", 2);
                shared["uid"] = SHARED.into();
                let media = media.map(|(asset, format)| json!({"uid": asset, "dct:format": format}));
                // A constraint that nothing refers to would stop every permission.
                let shared = policy.to_string().contains(SHARED).then_some(shared);
                let nodes: Vec<_> = [policy].into_iter().chain(shared).chain(media).collect();
                json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@graph": nodes}).to_string()
            })
            .boxed()
    }
}

fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|_, member| !member.is_null());
            members.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}

fn atomic(left: &str, operator: &str, right: impl Into<Value>) -> Value {
    json!({"leftOperand": left, "operator": operator, "rightOperand": right.into()})
}

fn with(mut object: Value, key: &str, value: impl Into<Value>) -> Value {
    object[key] = value.into();
    object
}

fn stateless_leaf() -> impl Strategy<Value = Value> {
    let time =
        prop_oneof![8 => select(INSTANTS), 2 => Just("2026-01-31"), 1 => Just("2026-01-30T23:00:00.5Z")];
    let on_sets = select(&["isAnyOf", "isNoneOf", "isAllOf", "isPartOf"][..]);
    prop_oneof![
        12 => (select(COMPARISONS), time).prop_map(|(operator, time)| atomic("dateTime", operator, time)),
        3 => (select(&["eq", "neq"][..]), select(PLACES)).prop_map(|(operator, place)| atomic("spatial", operator, place)),
        2 => (on_sets, subsequence(PLACES, 1..=2)).prop_map(|(operator, places)| atomic("spatial", operator, places)),
        2 => (select(COMPARISONS), 1..3).prop_map(|(operator, number)| atomic("percentage", operator, number)),
        1 => (select(COMPARISONS), 1..3, select(UNITS)).prop_map(|(operator, number, unit)| {
            with(atomic("resolution", operator, number), "unit", unit)
        }),
        1 => (select(COMPARISONS), select(SCALED)).prop_map(|(operator, (left, right))| atomic(left, operator, right)),
        1 => (select(&["eq", "neq"][..]), select(MONTHLY)).prop_map(|(operator, (period, length))| {
            let window = with(atomic("urn:rel:term:window", operator, INSTANTS[1]), "urn:rel:term:period", period);
            with(with(window, "urn:rel:term:length", length), "urn:rel:term:periods", 3)
        }),
        1 => (1..3).prop_map(|count| atomic("count", "gt", count)),
    ]
}

fn meter() -> impl Strategy<Value = Value> {
    let operator = || select(&["lteq", "lteq", "eq", "lt"][..]);
    let timed_count = (1..3, select(TIMERS)).prop_map(|(count, timer)| {
        let mut constraint = atomic("http://www.openmobilealliance.com/oma-dd/timed-count", "lteq", count);
        constraint["urn:rel:term:timer"] = format!("PT{timer}S").into();
        constraint
    });
    prop_oneof![
        4 => (operator(), 1..4).prop_map(|(operator, count)| atomic("count", operator, count)),
        3 => Just(json!({"@id": SHARED})),
        2 => (operator(), select(SPANS)).prop_map(|(operator, span)| atomic("elapsedTime", operator, span)),
        2 => (operator(), select(BUDGETS)).prop_map(|(operator, budget)| atomic("meteredTime", operator, budget)),
        1 => timed_count,
        1 => select(PARTLY_USED).prop_map(|(left, right, status)| with(atomic(left, "lteq", right), "status", status)),
    ]
}

fn nested(
    leaf: impl Strategy<Value = Value> + 'static,
    connectives: &'static [&str],
) -> BoxedStrategy<Value> {
    let join = move |inner| (select(connectives), vec(inner, 2..4)).prop_map(|(key, all)| json!({key: all}));
    let leaf = leaf.boxed();
    prop_oneof![3 => leaf.clone(), 1 => leaf.prop_recursive(2, 4, 2, join)].boxed()
}

fn stateless() -> BoxedStrategy<Value> {
    nested(stateless_leaf(), &["and", "or", "or", "xone"])
}

fn metered() -> BoxedStrategy<Value> {
    nested(prop_oneof![meter(), stateless()], &["and", "or", "or"])
}

fn duty() -> impl Strategy<Value = Value> {
    let mut sum = atomic("payAmount", "eq", "5.00");
    sum["unit"] = "urn:iso:std:iso:4217:EUR".into();
    let payment = json!({"rdf:value": {"@id": "odrl:compensate"}, "refinement": sum});
    let action = select(vec![json!("acceptTracking"), json!("attribute"), payment]);
    (action, weighted(0.25, scope(ASSETS, "AssetCollection")))
        .prop_map(|(action, target)| json!({"action": action, "target": target}))
}

/// Single names, a closed collection of them, or an open one that may be refined.
fn scope(names: &'static [&str], class: &'static str) -> impl Strategy<Value = Value> {
    let closed = subsequence(names, 2).prop_map(move |members| {
        let members: Vec<_> = members.iter().map(|member| json!({"@id": member})).collect();
        json!({"@type": class, "@reverse": {"partOf": members}})
    });
    let open = weighted(0.3, stateless_leaf())
        .prop_map(move |refinement| json!({"@type": class, "source": format!("urn:example:{class}"), "refinement": refinement}));
    prop_oneof![8 => subsequence(names, 1..=2).prop_map(Value::from), 1 => closed, 1 => open]
}

/// A rule whose duties stand under `link`.
fn rule(constraint: BoxedStrategy<Value>, link: &'static str) -> impl Strategy<Value = Value> {
    let action = (select(ACTIONS), weighted(0.12, constraint.clone())).prop_map(|(action, refinement)| {
        let iri = if action.contains(':') { action.into() } else { format!("odrl:{action}") };
        refinement
            .map_or(action.into(), |refinement| json!({"rdf:value": {"@id": iri}, "refinement": refinement}))
    });
    let duty = (duty(), weighted(0.3, stateless_leaf())).prop_map(|(mut duty, due)| {
        duty["constraint"] = due.into();
        duty
    });
    let parts = (
        vec(action, 1..3),
        weighted(0.95, scope(ASSETS, "AssetCollection")),
        weighted(0.25, scope(PARTIES, "PartyCollection")),
        vec(constraint, 0..3),
        weighted(0.15, duty),
    );
    parts.prop_map(move |(action, target, assignee, constraint, duty)| {
        json!({"action": action, "target": target, "assignee": assignee, "constraint": constraint, link: duty})
    })
}
