//! Builds a graph from the triples of an RDF parser.

use oxrdf::{NamedOrBlankNode, Triple};
use rel_core::{Diagnostic, Name, Span, limits};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::layout::references;
use crate::graph::{Graph, Iri, Namespace, NodeId, Value};

#[derive(Default)]
pub(super) struct Triples {
    graph: Graph,
    labels: FxHashMap<oxrdf::BlankNode, NodeId>,
    budget: Budget,
}

impl Triples {
    pub(super) fn add(&mut self, triple: Triple, span: Span) -> Result<(), Diagnostic> {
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
        graph.prefixes.sort();
        Lists::new(&graph).fold(&mut graph)?;
        Ok(graph)
    }
}

/// Turns chains of `rdf:first` and `rdf:rest` into lists. A chain that is shared or says more stays as it is.
struct Lists {
    /// For each node that is a cell of a well-formed list, its member and the next cell.
    cells: FxHashMap<NodeId, ((Value, Span), Option<NodeId>)>,
    folded: Vec<NodeId>,
}

impl Lists {
    fn new(graph: &Graph) -> Self {
        let (first, rest, nil) = (rdf("first"), rdf("rest"), Value::Iri(rdf("nil")));
        let references = references(graph);
        let mut before = FxHashMap::default();
        let mut ends = Vec::new();
        for (id, node) in graph.nodes() {
            let is_private =
                node.name().is_none() && node.statements.len() == 2 && references[id.index()] == 1;
            let Some(member) = node.all(first.clone()).next().filter(|_| is_private) else { continue };
            let member = (member.value.clone(), member.span);
            match node.get(rest.clone()) {
                Some(Value::Blank(next)) => _ = before.insert(*next, (id, member)),
                Some(value) if *value == nil => ends.push((id, (member, None))),
                _ => {}
            }
        }
        let mut cells = FxHashMap::default();
        while let Some((id, cell)) = ends.pop() {
            ends.extend(before.remove(&id).map(|(earlier, member)| (earlier, (member, Some(id)))));
            cells.insert(id, cell);
        }
        Self { cells, folded: Vec::new() }
    }

    fn fold(mut self, graph: &mut Graph) -> Result<(), Diagnostic> {
        let holders: Vec<_> = graph.ids().filter(|id| !self.cells.contains_key(id)).collect();
        for id in holders {
            for statement in graph.statements_mut(id) {
                self.fold_value(&mut statement.value, statement.span, 0)?;
            }
        }
        self.folded.into_iter().for_each(|cell| graph.statements_mut(cell).clear());
        Ok(())
    }

    fn fold_value(&mut self, value: &mut Value, span: Span, depth: usize) -> Result<(), Diagnostic> {
        let mut next = match value {
            Value::Blank(id) if self.cells.contains_key(id) => Some(*id),
            Value::Iri(iri) if iri.local_in(Namespace::Rdf) == Some("nil") => None,
            _ => return Ok(()),
        };
        if depth >= limits::NESTING {
            return Err(Diagnostic::past_limit(limits::NESTING, "levels of nested lists", span));
        }
        let mut members = Vec::new();
        while let Some((id, ((mut member, span), after))) = next.and_then(|id| self.cells.remove_entry(&id)) {
            self.fold_value(&mut member, span, depth + 1)?;
            self.folded.push(id);
            members.push((member, span));
            next = after;
        }
        *value = Value::List(members);
        Ok(())
    }
}

fn rdf(local: &str) -> Iri {
    Iri::within(Namespace::Rdf, local)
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
