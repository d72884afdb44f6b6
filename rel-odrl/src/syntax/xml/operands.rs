//! The `rightOperand` attribute, in which a space may separate values or be part of one.

use rel_core::name::is_iri;

use crate::graph::Iri;
use crate::syntax::words;

/// The values in an attribute: several for a set operator, or if each is an IRI.
pub(super) fn split<'a>(text: &'a str, operator: Option<&Iri>) -> Vec<&'a str> {
    let parts: Vec<_> = text.split_ascii_whitespace().collect();
    let is_list = operator.is_some_and(words::is_set_operator) || parts.iter().all(|part| is_address(part));
    if is_list && !parts.is_empty() { parts } else { vec![text.trim_ascii()] }
}

/// Whether an untyped value is plainly an IRI, and not a code with a colon in it.
pub(super) fn is_address(text: &str) -> bool {
    (text.contains("://") || text.starts_with("urn:")) && is_iri(text)
}
