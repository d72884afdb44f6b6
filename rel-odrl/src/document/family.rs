//! Links policies that are held together, by inheritance and then by merging.

use rel_core::{Diagnostic, Kinship, Name, Notes, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Document;
use super::merging::{TIE, merge};
use crate::graph::{Graph, NodeId, Term, Value};
use crate::interpret::{family, text_of};
use crate::model::Policy;

/// Gives each policy its parents and, where they are to be merged, the prohibitions of the others.
pub(crate) fn link(documents: &[&Document], notes: &mut Notes) -> Result<Option<Vec<Document>>, Diagnostic> {
    let with_parents = inherit(documents, notes)?;
    let linked = with_parents.as_ref().map_or(documents.to_vec(), |linked| linked.iter().collect());
    Ok(merge(&linked, notes)?.or(with_parents))
}

const ALSO_HELD: &str = "a parent that is given as a licence of its own also grants by itself";

/// Gives each policy the parents that others among `documents` hold.
fn inherit(documents: &[&Document], notes: &mut Notes) -> Result<Option<Vec<Document>>, Diagnostic> {
    if documents.len() < 2 || !documents.iter().any(|document| document.inherits()) {
        return Ok(None);
    }
    let mut holders = FxHashMap::<Name, Vec<usize>>::default();
    for (position, document) in documents.iter().enumerate() {
        for member in family(&document.graph, document.root)?.members {
            if let Some(name) = document.graph[member].name() {
                holders.entry(name.name()).or_default().push(position);
            }
        }
    }
    let mut warning = None;
    let linked = documents.iter().map(|it| it.with_parents(documents, &holders, notes, &mut warning));
    let linked = linked.collect::<Result<_, _>>()?;
    notes.warnings.extend(warning);
    Ok(Some(linked))
}

impl Document {
    /// It needs the parents that it lacks, and offers itself and those that it holds.
    pub(crate) fn kinship(&self) -> Kinship {
        // A document whose family is at fault is never made.
        let family = family(&self.graph, self.root).unwrap_or_default();
        let tie = || self.merges().then_some(TIE);
        Kinship {
            parts: Vec::new(),
            needs: family.missing.iter().filter_map(|(parent, _)| text_of(parent)).chain(tie()).collect(),
            offers: family
                .members
                .iter()
                .filter_map(|&it| Some(self.graph[it].name()?.name()))
                .chain(tie())
                .collect(),
        }
    }

    fn inherits(&self) -> bool {
        self.graph[self.root].has(Term::InheritFrom)
    }

    fn with_parents(
        &self,
        documents: &[&Self],
        holders: &FxHashMap<Name, Vec<usize>>,
        notes: &mut Notes,
        warning: &mut Option<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut graph = self.graph.clone();
        let mut taken = FxHashSet::default();
        loop {
            let missing = family(&graph, self.root)?.missing;
            let held = missing.iter().filter_map(|(parent, _)| holders.get(&text_of(parent)?)).flatten();
            let held: Vec<_> = held.filter(|&&holder| taken.insert(holder)).collect();
            if held.is_empty() {
                break;
            }
            let granting =
                held.iter().map(|&&it| documents[it].policy()).find(|it| !it.permissions.is_empty());
            *warning = warning.take().or_else(|| granting.map(|it| grants_by_itself(it)));
            // All that claim to be the parent, so that two which differ are noticed.
            held.into_iter().try_for_each(|&holder| absorb(&mut graph, &documents[holder].graph))?;
            notes.assume(ALSO_HELD);
        }
        Self::new(graph, self.root, self.settings.clone())
    }
}

fn grants_by_itself(parent: &Policy) -> Diagnostic {
    let name = parent.id.as_ref().map_or("a parent".into(), |id| format!("the parent `{id}`"));
    let message = format!("{name} also grants by itself, so its limits add to those that its child inherits");
    Diagnostic::new(message, Span::NONE).with_help("to hold only the child, put the two policies in one file")
}

/// Adds what another document says. Its places are in another text, so they are dropped.
fn absorb(graph: &mut Graph, other: &Graph) -> Result<(), Diagnostic> {
    let described_twice = described_twice(graph, other)?;
    let copies: Vec<NodeId> = other
        .nodes()
        .map(|(_, node)| match node.name() {
            Some(name) => graph.named(name.clone(), Span::NONE),
            None => graph.blank(Span::NONE),
        })
        .collect();
    for (id, node) in other.nodes().filter(|(id, _)| !described_twice.contains(id)) {
        for said in &node.statements {
            graph.add(copies[id.index()], said.property.clone(), copy(&said.value, &copies));
        }
    }
    Ok(())
}

fn copy(value: &Value, copies: &[NodeId]) -> Value {
    match value {
        Value::Blank(id) => Value::Blank(copies[id.index()]),
        Value::List(members) => Value::list(members.iter().map(|(member, _)| copy(member, copies))),
        other => other.clone(),
    }
}

/// The rules, constraints and policies of `other` that `graph` has too. Merging two that differ would
/// change both, so that is refused.
fn described_twice(graph: &Graph, other: &Graph) -> Result<FxHashSet<NodeId>, Diagnostic> {
    let has_force = |graph: &Graph, id: NodeId| {
        let mut terms = graph[id].statements.iter().filter_map(|said| said.property.term());
        terms.any(|term| {
            matches!(
                term,
                Term::Action
                    | Term::Target
                    | Term::Assignee
                    | Term::Constraint
                    | Term::LeftOperand
                    | Term::Value
            ) || term.is_connective()
                || term.is_rule_link()
        })
    };
    let (ours, theirs) = (graph.contents(), other.contents());
    let mut twice = FxHashSet::default();
    for (id, name) in other.nodes().filter_map(|(id, node)| Some((id, node.name()?))) {
        let Some(own) = graph.find(name).filter(|&own| has_force(graph, own) && has_force(other, id)) else {
            continue;
        };
        if ours.of_node(own) != theirs.of_node(id) {
            let message = format!("a policy and its parents describe `{}` differently", name.name());
            return Err(Diagnostic::new(message, Span::NONE));
        }
        twice.insert(id);
    }
    Ok(twice)
}
