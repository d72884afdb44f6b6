//! Keeps the published support list true.

use rel_core::{Language, Notes, ReadOptions, Source};
use serde_json::{Value, json};
use strum::{IntoEnumIterator, VariantNames};

use super::{LeftOperand, Operator, StandardAction};
use crate::graph::Term;
use crate::institution::Odrl;

fn is_understood(left: &str, operator: &str) -> bool {
    let right = match left {
        "dateTime" => "2026-01-01",
        "elapsedTime" | "meteredTime" => "PT1H",
        _ => "1",
    };
    let constraint = json!({"leftOperand": left, "operator": operator, "rightOperand": right});
    let policy = json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "permission": {"action": "use", "constraint": constraint}});
    let source = Source::new(policy.to_string().into()).unwrap();
    Odrl::read(&source, &ReadOptions::default(), &mut Notes::default()).unwrap().sentence.remarks().is_empty()
}

#[test]
fn the_support_list_names_what_is_understood() {
    let understood = |left: &str| -> Vec<_> {
        Operator::VARIANTS.iter().filter(|operator| is_understood(left, operator)).collect()
    };
    let (built_in, context): (Vec<&str>, Vec<&str>) =
        LeftOperand::VARIANTS.iter().partition(|left| left.parse().is_ok_and(LeftOperand::is_built_in));
    let actual = json!({
        "actions": Vec::from_iter(StandardAction::names()),
        "operators": understood("percentage"),
        "logicalOperands": Vec::from_iter(Term::iter().filter(|term| term.is_connective()).map(Term::local)),
        "builtInLeftOperands": Value::from_iter(built_in.iter().map(|&left| (left, json!(understood(left))))),
        "contextLeftOperands": Vec::from_iter(context.iter().filter(|left| is_understood(left, "eq"))),
    });
    let published = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/odrl-support.json")).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&published).unwrap(), actual);
}
