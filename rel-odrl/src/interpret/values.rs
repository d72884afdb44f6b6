//! The values that statements have.

use std::collections::BTreeSet;

use rel_core::{Name, Span};

use crate::graph::{Node, Statement, Term, Value};

/// The terms of a duty, each with its value.
pub(super) type Terms = BTreeSet<(Name, Name)>;

/// The values of a property, with their places. A list counts as its members.
pub(crate) fn values(node: &Node, property: Term) -> impl Iterator<Item = (&Value, Span)> {
    Statement::members_of(node.all(property))
}

/// Whether more is said of a node than its name.
pub(super) fn is_described(node: &Node) -> bool {
    node.statements.iter().any(|said| !node.repeats_name(said))
}

/// The text of a literal, or the name that an IRI stands for.
pub(crate) fn text_of(value: &Value) -> Option<Name> {
    match value {
        Value::Iri(iri) => Some(iri.name()),
        Value::Literal(literal) => Some(literal.text.clone()),
        Value::Blank(_) | Value::List(_) => None,
    }
}
