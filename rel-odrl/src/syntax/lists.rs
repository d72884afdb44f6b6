//! RDF's lists.

use rel_core::{Diagnostic, Span, limits};
use rustc_hash::FxHashMap;

use super::layout::references;
use crate::graph::{Graph, Iri, Namespace, NodeId, Value};

/// Turns chains of `rdf:first` and `rdf:rest` into lists. A chain that is shared or says more stays as it is.
pub(super) fn fold(graph: &mut Graph) -> Result<(), Diagnostic> {
    Lists::new(graph).fold(graph)
}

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

pub(super) fn rdf(local: &str) -> Iri {
    Iri::within(Namespace::Rdf, local)
}
