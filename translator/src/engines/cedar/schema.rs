//! The schema of a policy's requests, in Cedar's own syntax or in JSON.

use std::collections::BTreeSet;

use rel_core::StandardAction;
use serde_json::{Map, Value as Json, json};

use super::literals::{field_name, string, with_blanks};
use crate::engines::attributes::ValueType;
use crate::engines::condition::{Field, Test, Value};
use crate::engines::policy::Policy;
use crate::engines::text::{self, indented};

enum Type {
    Named(&'static str),
    Set(&'static str),
    /// Each field with whether it is required.
    Record(Vec<(String, bool, Type)>),
}

pub(in crate::engines) fn write(policy: &Policy, as_json: bool) -> String {
    let (actions, context) = (actions(policy), context(policy));
    if as_json {
        let applies =
            json!({"principalTypes": ["Party"], "resourceTypes": ["Asset"], "context": {"type": "Use"}});
        let actions: Map<_, _> =
            actions.into_iter().map(|name| (name, json!({"appliesTo": applies}))).collect();
        let entities = json!({"Party": {}, "Asset": {}});
        let schema = json!({"": {"commonTypes": {"Use": context.json()}, "entityTypes": entities, "actions": actions}});
        return format!("{schema:#}\n");
    }
    let mut schema = format!("entity Party;\nentity Asset;\n\ntype Use = {};\n", context.text());
    if !actions.is_empty() {
        let names = text::list(['[', ']'], actions.iter().map(|name| string(name)), "  ");
        let names = names[1..names.len() - 1].trim();
        schema +=
            &format!("\naction {names}\nappliesTo {{ principal: Party, resource: Asset, context: Use }};\n");
    }
    schema
}

/// Those that the policy names, and the standard ones if it grants any action.
fn actions(policy: &Policy) -> BTreeSet<String> {
    let mut actions = BTreeSet::new();
    for test in policy.rules.iter().flat_map(|rule| rule.condition.tests()) {
        let named = match test {
            Test::Known(Field::Action) => {
                with_blanks(&Vec::from_iter(StandardAction::names().map(|it| Value::Text(it.into()))))
            }
            Test::Among(among) if among.field == Field::Action => among.values.clone(),
            _ => continue,
        };
        for value in named {
            if let Value::Text(name) = value {
                actions.insert(name.into());
            }
        }
    }
    actions
}

fn context(policy: &Policy) -> Type {
    let optional = |name: &str, of| (name.to_owned(), false, of);
    let attributes = policy.attributes.listed();
    let values = attributes.iter().map(|attribute| {
        let name = match attribute.value_type {
            ValueType::Text => "String",
            ValueType::Boolean => "Bool",
            ValueType::Decimal => "decimal",
            _ => "Long",
        };
        optional(&attribute.name, if attribute.list { Type::Set(name) } else { Type::Named(name) })
    });
    let names = || Type::Set("String");
    let collections = Type::Record(attributes.iter().map(|it| optional(&it.name, names())).collect());
    let part_of =
        vec![optional("asset", names()), optional("party", names()), optional("context", collections)];
    let readings = policy.meters.iter().map(|meter| (meter.name.clone(), true, Type::Named("Long")));
    Type::Record(vec![
        ("at".into(), true, Type::Named("Long")),
        optional("lasts", Type::Named("Long")),
        ("used".into(), !policy.meters.is_empty(), Type::Record(readings.collect())),
        optional("context", Type::Record(values.collect())),
        optional("fulfilled", names()),
        optional("violated", names()),
        optional("part_of", Type::Record(part_of)),
    ])
}

impl Type {
    fn text(&self) -> String {
        match self {
            Self::Named(name) => (*name).into(),
            Self::Set(name) => format!("Set<{name}>"),
            Self::Record(fields) if fields.is_empty() => "{}".into(),
            Self::Record(fields) => {
                let field = |(name, is_required, of): &(String, bool, Self)| {
                    format!("{}{}: {}", field_name(name), if *is_required { "" } else { "?" }, of.text())
                };
                format!("{{\n  {}\n}}", indented(&Vec::from_iter(fields.iter().map(field)).join(",\n"), "  "))
            }
        }
    }

    fn json(&self) -> Json {
        match self {
            Self::Named("decimal") => json!({"type": "Extension", "name": "decimal"}),
            Self::Named("Bool") => json!({"type": "Boolean"}),
            Self::Named(name) => json!({"type": name}),
            Self::Set(name) => json!({"type": "Set", "element": Self::Named(name).json()}),
            Self::Record(fields) => {
                let field = |(name, is_required, of): &(String, bool, Self)| {
                    let mut described = of.json();
                    described["required"] = (*is_required).into();
                    (name.clone(), described)
                };
                json!({"type": "Record", "attributes": fields.iter().map(field).collect::<Map<_, _>>()})
            }
        }
    }
}
