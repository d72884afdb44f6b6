//! The prefixes that a writer may use, and those that it did.

use std::collections::BTreeMap;

use rel_core::name::is_iri;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Namespace};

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

pub(super) struct Prefixes<'a> {
    /// The document's own, by namespace.
    declared: FxHashMap<&'a str, &'a str>,
    /// Words that must not be prefixes.
    reserved: FxHashSet<&'a str>,
    /// Each prefix used so far, with its namespace.
    pub(super) used: BTreeMap<&'a str, &'a str>,
}

impl<'a> Prefixes<'a> {
    pub(super) fn new(graph: &'a Graph, reserved: FxHashSet<&'a str>) -> Self {
        let is_free = |prefix: &str| prefix.parse::<Namespace>().is_err() && !prefix.starts_with("xml");
        let declared = (graph.prefixes.iter().rev())
            .filter(|(prefix, namespace)| is_simple(prefix) && is_free(prefix) && is_iri(namespace))
            .map(|(prefix, namespace)| (namespace.as_str(), prefix.as_str()));
        Self { declared: declared.collect(), reserved, used: BTreeMap::new() }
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
