//! The rules of a policy as they are written, with what its family and outside links add to each.

use rel_core::Span;

use super::links::{Links, family};
use super::values::values;
use crate::graph::{Graph, Node, NodeId, Term, Value};

/// A value, and where it is stated.
pub(crate) type Stated<'a> = (&'a Value, Span);

/// A view of a policy for those who need its statements, and not its meaning.
pub(crate) struct Outline<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) root: NodeId,
    /// The policy, and then those that it inherits from.
    pub(crate) family: Vec<NodeId>,
    /// False if a parent is missing.
    pub(crate) is_whole: bool,
    /// The actions, targets and parties that every rule has.
    shared: Vec<(Term, Value, Span)>,
}

/// A permission, prohibition or obligation.
#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub(crate) link: Term,
    pub(crate) node: &'a Node,
    pub(crate) span: Span,
}

impl<'a> Outline<'a> {
    pub(crate) fn of(graph: &'a Graph, root: NodeId) -> Self {
        // A document whose family is at fault is never made.
        let family = family(graph, root).unwrap_or_default();
        let (links, mut shared) = (Links::of(graph), Vec::new());
        for &member in &family.members {
            for term in [Term::Action, Term::Target, Term::Assigner, Term::Assignee] {
                shared.extend(values(&graph[member], term).map(|(value, span)| (term, value.clone(), span)));
            }
            for (link, term) in [
                (Term::HasPolicy, Term::Target),
                (Term::AssignerOf, Term::Assigner),
                (Term::AssigneeOf, Term::Assignee),
            ] {
                let linked = links.to(link, &graph.reference(member));
                shared.extend(linked.iter().map(|(value, span)| (term, value.clone(), *span)));
            }
        }
        Self { graph, root, is_whole: family.missing.is_empty(), family: family.members, shared }
    }

    pub(crate) fn policy(&self) -> &'a Node {
        &self.graph[self.root]
    }

    /// The classes of ODRL that the policy has, but for those that every policy has.
    pub(crate) fn classes(&self) -> Vec<Term> {
        let classes = self.policy().types().filter_map(|class| class.term());
        let mut classes: Vec<_> =
            classes.filter(|it| it.is_policy_class() && !matches!(it, Term::Policy | Term::Set)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The rules of the whole family, each once. A reference to nothing is left out.
    pub(crate) fn clauses(&self) -> Vec<Clause<'a>> {
        let (mut clauses, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for link in [Term::Permission, Term::Prohibition, Term::Obligation] {
            for (value, span) in self.family.iter().flat_map(|&member| values(&self.graph[member], link)) {
                let id = self.graph.resolve(value).filter(|&id| seen.insert((link, id)));
                clauses.extend(id.map(|id| Clause { link, node: &self.graph[id], span }));
            }
        }
        clauses
    }

    /// The actions, targets, assigners or assignees of a rule: its own, then the policy's.
    pub(crate) fn values<'s>(&'s self, rule: &'s Node, term: Term) -> impl Iterator<Item = Stated<'s>> {
        let shared = self.shared.iter().filter(move |(own, ..)| *own == term);
        values(rule, term).chain(shared.map(|(_, value, span)| (value, *span)))
    }

    /// The nodes at the end of a link.
    pub(crate) fn nodes(
        &self,
        from: &'a Node,
        link: Term,
    ) -> impl Iterator<Item = (&'a Node, Span)> + use<'a> {
        let graph = self.graph;
        values(from, link).filter_map(move |(value, span)| Some((&graph[graph.resolve(value)?], span)))
    }
}
