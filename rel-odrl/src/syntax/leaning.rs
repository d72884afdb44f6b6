//! What an output leans on that is standard ODRL, and that common evaluators lack all the same.

use rel_core::Notes;
use rustc_hash::FxHashSet;

use crate::graph::{Graph, Iri, NodeId, Term, Value};
use crate::interpret::{text_of, values};

const CONFLICT: &str = "it relies on `conflict`, which many evaluators ignore";
const CONFLICT_FOR_KIND: &str =
    "it relies on `conflict`, which many evaluators ignore (--media-type avoids that)";
const MEMBERS: &str =
    "it relies on members listed in the policy, which many evaluators must be given as facts";
pub(super) const SHARED_METER: &str =
    "it relies on one constraint that several rules name, which many evaluators count for each rule apart";

/// Adds the caveats about a policy, which is written with or without the members that its graph lists.
pub(super) fn note(graph: &Graph, root: NodeId, with_members: bool, notes: &mut Notes) {
    let policy = &graph[root];
    let settles =
        policy.get(Term::Conflict).is_some_and(|it| it.iri().is_some_and(|it| it.split().1 != "invalid"));
    if settles && policy.has(Term::Permission) && policy.has(Term::Prohibition) {
        // A translation, which has no places, prohibits `display` only for want of a media type.
        let prohibitions = values(policy, Term::Prohibition).filter_map(|(rule, _)| graph.resolve(rule));
        let mut actions = prohibitions.filter_map(|rule| graph[rule].get(Term::Action)?.iri());
        let is_for_kind = policy.span.range().is_none() && actions.all(|it| *it == Iri::odrl("display"));
        notes.caveats.insert(if is_for_kind { CONFLICT_FOR_KIND } else { CONFLICT }.into());
    }
    if with_members && lists_members(graph) {
        notes.caveats.insert(MEMBERS.into());
    }
}

/// Whether the graph puts something in a collection that a rule names.
fn lists_members(graph: &Graph) -> bool {
    let all = |link| graph.nodes().flat_map(move |(_, node)| values(node, link)).map(|(value, _)| value);
    let key = |value: &Value| (text_of(value), graph.resolve(value).filter(|_| value.iri().is_none()));
    let named = graph.nodes().filter(|(_, node)| node.name().is_some());
    let wholes: FxHashSet<_> =
        named.flat_map(|(_, node)| values(node, Term::PartOf)).map(|(it, _)| key(it)).collect();
    let links = [Term::Target, Term::Assignee, Term::Source, Term::RightOperand];
    !wholes.is_empty() && links.into_iter().flat_map(all).any(|value| wholes.contains(&key(value)))
}
