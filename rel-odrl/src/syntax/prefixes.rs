//! The prefixes that a document declares, those that a writer may use, and those that it did.

use std::collections::BTreeMap;

use rel_core::name::is_iri;
use rel_core::{Diagnostic, Notes, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Term, Value};

/// Namespaces that are common beside ODRL, for documents that got them from a remote context.
const USUAL: &[(&str, &str)] = &[
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dspace", "https://w3id.org/dspace/2025/1/"),
    ("dspace", "https://w3id.org/dspace/2024/1/"),
    ("edc", "https://w3id.org/edc/v0.0.1/ns/"),
    ("cx-policy", "https://w3id.org/catenax/2025/9/policy/"),
    ("cx-policy", "https://w3id.org/catenax/policy/"),
];

/// Leaves each prefix one namespace, the last. A right operand that could mean either is an error.
pub(super) fn settle(graph: &mut Graph) -> Result<(), Diagnostic> {
    if graph.prefixes.is_empty() {
        return Ok(());
    }
    let mut last = FxHashMap::default();
    let mut rebound = FxHashSet::default();
    for (prefix, namespace) in graph.prefixes.iter().rev() {
        if last.entry(prefix.clone()).or_insert_with(|| namespace.clone()) != namespace {
            rebound.insert(prefix.as_str());
        }
    }
    if !rebound.is_empty()
        && let Some((prefix, span)) =
            in_operands(graph).into_iter().find(|(prefix, _)| rebound.contains(prefix))
    {
        let message =
            format!("the prefix `{prefix}` has two namespaces, so this right operand could mean either");
        return Err(Diagnostic::new(message, span).with_help("write the IRI in full"));
    }
    graph
        .prefixes
        .retain(|(prefix, namespace)| last.get(prefix) == Some(namespace) && last.remove(prefix).is_some());
    Ok(())
}

/// What stands before the colon in each right operand that is text. If it is a prefix, it bears on the meaning.
pub(super) fn in_operands(graph: &Graph) -> Vec<(&str, Span)> {
    let mut prefixes = Vec::new();
    each_in_operands(graph, |prefix, span| prefixes.push((prefix, span)));
    prefixes
}

fn each_in_operands<'a>(graph: &'a Graph, mut visit: impl FnMut(&'a str, Span)) {
    graph.nodes().flat_map(|(_, node)| node.all(Term::RightOperand)).for_each(|said| {
        said.value.each_leaf(&mut |leaf| {
            if let Value::Literal(literal) = leaf
                && let Some(prefix) = before_colon(&literal.text)
            {
                visit(prefix.trim_start(), said.span);
            }
        });
    });
}

/// The part of a name that a reader would take for a prefix, if it were one.
pub(super) fn before_colon(name: &str) -> Option<&str> {
    let (prefix, rest) = name.split_at(name.bytes().position(|byte| byte == b':')?);
    (!rest.starts_with("://")).then_some(prefix)
}

pub(super) struct Prefixes<'a> {
    /// The document's own, by namespace.
    declared: FxHashMap<&'a str, &'a str>,
    /// Words that must not be prefixes.
    reserved: FxHashSet<&'a str>,
    /// Each prefix to be declared, with its namespace: the document's own, and the others used so far.
    pub(super) used: BTreeMap<&'a str, &'a str>,
}

impl<'a> Prefixes<'a> {
    /// The prefixes for a syntax in which some words are `reserved`, and which `can_declare` some.
    pub(super) fn new(
        graph: &'a Graph,
        mut reserved: FxHashSet<&'a str>,
        can_declare: impl Fn(&str, &str) -> bool,
        notes: &mut Notes,
    ) -> Self {
        let (mut declared, mut used) = (FxHashMap::default(), BTreeMap::new());
        for (prefix, namespace) in graph.prefixes.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str()))
        {
            if !reserved.contains(prefix) && is_iri(namespace) && can_declare(prefix, namespace) {
                if *used.entry(prefix).or_insert(namespace) == namespace && is_simple(prefix) {
                    declared.entry(namespace).or_insert(prefix);
                }
            } else if !matches!(prefix, "" | "xml") {
                notes.leave(format!("the prefix `{prefix}`"));
            }
        }
        // To declare one more could give a text a meaning that it did not have.
        each_in_operands(graph, |prefix, _| {
            if USUAL.iter().any(|(usual, _)| *usual == prefix) && !used.contains_key(prefix) {
                reserved.insert(prefix);
            }
        });
        Self { declared, reserved, used }
    }

    /// The prefix and local name of an IRI, if it has a prefix and `fits` accepts the two.
    pub(super) fn shorten<'i>(
        &mut self,
        iri: &'i Iri,
        fits: impl FnOnce(&str, &str) -> bool,
    ) -> Option<(&'a str, &'i str)> {
        let (prefix, namespace, local) = match iri.split() {
            (Some(known), local) => (known.prefix(), known.iri(), local),
            (None, text) => {
                let (namespace, local) = text.split_at(text.rfind(['/', '#', ':'])? + 1);
                let own =
                    self.declared.get_key_value(namespace).map(|(namespace, prefix)| (*prefix, *namespace));
                let (prefix, namespace) =
                    own.or_else(|| USUAL.iter().copied().find(|(_, usual)| *usual == namespace))?;
                (prefix, namespace, local)
            }
        };
        let usable = !self.reserved.contains(prefix) && fits(prefix, local);
        (usable && *self.used.entry(prefix).or_insert(namespace) == namespace).then_some((prefix, local))
    }
}

/// Whether every syntax takes this as a prefix, and as the name after one.
pub(super) fn is_simple(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}
