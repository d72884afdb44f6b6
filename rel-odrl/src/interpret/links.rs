//! The links that point at a policy or a collection from outside it, and those between policies.

use rel_core::{Diagnostic, Span, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::faults::{Result, too_deep};
use super::values::{text_of, values};
use crate::graph::{Graph, Iri, NodeId, Term, Value};

/// `partOf`, `hasPolicy`, `assignerOf` and `assigneeOf`, followed backwards.
pub(crate) struct Links(FxHashMap<(Term, End), Vec<(Value, Span)>>);

#[derive(PartialEq, Eq, Hash)]
enum End {
    Named(Iri),
    Blank(NodeId),
}

impl End {
    fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Iri(iri) => Some(Self::Named(iri.clone())),
            Value::Literal(literal) => Some(Self::Named(Iri::new(&literal.text))),
            Value::Blank(id) => Some(Self::Blank(*id)),
            Value::List(_) => None,
        }
    }
}

impl Links {
    pub(crate) const FOLLOWED: [Term; 4] =
        [Term::PartOf, Term::HasPolicy, Term::AssignerOf, Term::AssigneeOf];

    pub(crate) fn of(graph: &Graph) -> Self {
        let mut links = FxHashMap::<_, Vec<_>>::default();
        for (id, node) in graph.nodes() {
            for statement in &node.statements {
                let Some(link) = statement.property.term().filter(|term| Self::FOLLOWED.contains(term))
                else {
                    continue;
                };
                for end in statement.members().filter_map(|(value, _)| End::of(value)) {
                    links.entry((link, end)).or_default().push((graph.reference(id), node.span));
                }
            }
        }
        // By name, since the order of nodes is a matter of layout.
        links.values_mut().for_each(|linked| linked.sort_by_cached_key(|(from, _)| text_of(from)));
        Self(links)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The nodes that have this link to `end`.
    pub(crate) fn to(&self, link: Term, end: &Value) -> &[(Value, Span)] {
        End::of(end).and_then(|end| self.0.get(&(link, end))).map_or(&[], Vec::as_slice)
    }
}

/// A policy and those that it inherits from.
#[derive(Default)]
pub(crate) struct Family<'a> {
    /// The policy itself comes first.
    pub(crate) members: Vec<NodeId>,
    /// The parents that the graph does not hold.
    pub(crate) missing: Vec<(&'a Value, Span)>,
}

pub(crate) fn family(graph: &Graph, root: NodeId) -> Result<Family<'_>> {
    let mut family = Family::default();
    family.visit(graph, root, &mut Vec::new(), &mut FxHashSet::default())?;
    Ok(family)
}

impl<'a> Family<'a> {
    fn visit(
        &mut self,
        graph: &'a Graph,
        policy: NodeId,
        heirs: &mut Vec<NodeId>,
        seen: &mut FxHashSet<NodeId>,
    ) -> Result<()> {
        self.members.push(policy);
        heirs.push(policy);
        for (value, span) in values(&graph[policy], Term::InheritFrom) {
            // A bare type is a reference, and says nothing of the rules.
            let says_more = |id: &NodeId| {
                graph[*id]
                    .statements
                    .iter()
                    .any(|said| !matches!(said.property.term(), Some(Term::Type | Term::Uid)))
            };
            match graph.resolve(value).filter(|&id| graph[id].is_policy()).filter(says_more) {
                None => self.missing.push((value, span)),
                Some(parent) if heirs.contains(&parent) => {
                    return Err(Diagnostic::new(
                        "circular `inheritFrom`: a policy inherits from itself",
                        span,
                    ));
                }
                Some(_) if heirs.len() >= limits::NESTING => {
                    return Err(too_deep("levels of inheritance", span));
                }
                Some(parent) if seen.insert(parent) => self.visit(graph, parent, heirs, seen)?,
                Some(_) => {}
            }
        }
        heirs.pop();
        Ok(())
    }
}
