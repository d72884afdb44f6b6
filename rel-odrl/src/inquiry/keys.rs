//! Finds statements by the local names of their keys.

use rel_core::{Diagnostic, Name, Span};

use crate::graph::{Node, Statement, Value};
use crate::interpret::text_of;
use crate::vocabulary::last_segment;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// The statements of a node whose key has one of these local names.
pub(super) fn said<'a>(node: &'a Node, keys: &'a [&str]) -> impl Iterator<Item = &'a Statement> {
    node.statements.iter().filter(|said| is_one_of(said.property.split().1, keys))
}

pub(super) fn stated<'a>(node: &'a Node, keys: &'a [&str]) -> impl Iterator<Item = (&'a Value, Span)> {
    said(node, keys).flat_map(Statement::members)
}

/// The text of the first value under one of these keys.
pub(super) fn first(node: &Node, keys: &[&str]) -> Option<(Name, Span)> {
    stated(node, keys).find_map(|(value, span)| Some((text_of(value)?, span)))
}

pub(super) fn is_one_of(term: &str, local_names: &[&str]) -> bool {
    local_names.iter().any(|name| name.eq_ignore_ascii_case(last_segment(term)))
}

/// To pass over what was already used would grant it again.
pub(super) fn past_uses(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("`{what}` cannot be taken from a request or a state of the world"), span)
        .with_help("give past uses as a history, or as the `status` of the constraint")
}
