//! Builds a graph from the triples of an RDF parser.

use oxrdf::{NamedOrBlankNode, Triple};
use rel_core::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use crate::graph::{Graph, Iri, NodeId, Value};

/// What is left behind when a dataset is read as one graph.
pub(super) const GRAPH_NAMES: &str = "the names of graphs, which are merged";

#[derive(Default)]
pub(super) struct Triples {
    graph: Graph,
    labels: FxHashMap<oxrdf::BlankNode, NodeId>,
    budget: Budget,
}

impl Triples {
    /// Adds a triple. The parser does not tell whether the document states the datatype `xsd:string`; `is_typed` does.
    pub(super) fn add(&mut self, triple: Triple, is_typed: bool, span: Span) -> Result<(), Diagnostic> {
        let subject = match triple.subject {
            NamedOrBlankNode::NamedNode(name) => {
                let name = self.iri(name.as_str(), span)?;
                self.graph.named(name, span)
            }
            NamedOrBlankNode::BlankNode(label) => self.blank(label, span),
        };
        let property = self.iri(triple.predicate.as_str(), span)?;
        let value = match triple.object {
            oxrdf::Term::NamedNode(name) => self.iri(name.as_str(), span)?.into(),
            oxrdf::Term::BlankNode(label) => Value::Blank(self.blank(label, span)),
            oxrdf::Term::Literal(literal) => match literal.language() {
                Some(language) => Value::in_language(literal.value(), language),
                None if !is_typed && literal.datatype() == oxrdf::vocab::xsd::STRING => {
                    Value::plain(literal.value())
                }
                None => Value::typed(literal.value(), self.iri(literal.datatype().as_str(), span)?),
            },
        };
        // A link to `[ ... ]` comes after the closing bracket, but belongs at the opening one.
        let span = if let Value::Blank(id) = value { self.graph[id].span } else { span };
        self.budget.count(span)?;
        self.graph.add_at(subject, property, value, span);
        Ok(())
    }

    fn iri(&mut self, text: &str, span: Span) -> Result<Iri, Diagnostic> {
        if let Some((before, _)) = text.split_once(['<', '\n', '\r']) {
            let start = before.split_whitespace().next().unwrap_or_default();
            return Err(Diagnostic::new(format!("the IRI that starts `{start}` is not closed"), span));
        }
        self.budget.weigh(text.len(), span)?;
        Ok(Iri::new(text))
    }

    fn blank(&mut self, label: oxrdf::BlankNode, span: Span) -> NodeId {
        *self.labels.entry(label).or_insert_with(|| self.graph.blank(span))
    }

    pub(super) fn finish(self, prefixes: Vec<(Name, Name)>) -> Result<Graph, Diagnostic> {
        let mut graph = self.graph;
        graph.prefixes = prefixes;

        super::lists::fold(&mut graph)?;
        Ok(graph)
    }
}

/// A parser's message as we would put it: on one short line, in lower case.
pub(super) fn in_our_words(message: &str) -> String {
    let line = message.lines().next().unwrap_or_default();
    let line = &line[..line.floor_char_boundary(200)];
    let is_capitalised = line.as_bytes().get(1).is_some_and(|second| !second.is_ascii_uppercase());
    match line.split_at_checked(1).filter(|_| is_capitalised) {
        Some((first, rest)) => first.to_ascii_lowercase() + rest,
        None => line.to_owned(),
    }
}
