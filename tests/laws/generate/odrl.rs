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
                let policy = json!({
                    "@type": "Set", "uid": "urn:example:policy", "conflict": conflict,
                    "permission": permission, "prohibition": prohibition, "obligation": obligation,
                });
                let mut shared = atomic("count", "lteq", 2);
                shared["uid"] = SHARED.into();
                let media = media.map(|(asset, format)| json!({"uid": asset, "dct:format": format}));
                let nodes: Vec<_> = [policy, shared].into_iter().chain(media).collect();
                json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@graph": nodes}).to_string()
            })
            .boxed()
    }
}

fn atomic(left: &str, operator: &str, right: impl Into<Value>) -> Value {
    json!({"leftOperand": left, "operator": operator, "rightOperand": right.into()})
}

fn stateless_leaf() -> impl Strategy<Value = Value> {
    let time =
        prop_oneof![8 => select(INSTANTS), 2 => Just("2026-01-31"), 1 => Just("2026-01-30T23:00:00.5Z")];
    let on_sets = select(&["isAnyOf", "isNoneOf", "isAllOf", "isPartOf"][..]);
    prop_oneof![
        8 => (select(COMPARISONS), time).prop_map(|(operator, time)| atomic("dateTime", operator, time)),
        3 => (select(&["eq", "neq"][..]), select(PLACES)).prop_map(|(operator, place)| atomic("spatial", operator, place)),
        2 => (on_sets, subsequence(PLACES, 1..=2)).prop_map(|(operator, places)| atomic("spatial", operator, places)),
        2 => (select(COMPARISONS), 1..3).prop_map(|(operator, number)| atomic("percentage", operator, number)),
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
    select(vec![json!("acceptTracking"), json!("attribute"), payment])
        .prop_map(|action| json!({"action": action}))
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
