//! What an output leans on that is standard ODRL, and that common evaluators lack all the same.

use rel_core::Notes;

use crate::graph::{Graph, Iri, NodeId, Term};
use crate::interpret::values;

const CONFLICT: &str = "it leans on `conflict`, which many evaluators ignore";
const CONFLICT_FOR_KIND: &str =
    "it leans on `conflict`, which many evaluators ignore, and --media-type avoids";
const MEMBERS: &str =
    "it leans on members listed in the policy, which many evaluators must be given as facts";
pub(super) const SHARED_METER: &str =
    "it leans on one constraint that several rules name, which many evaluators count for each rule apart";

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
    if with_members && graph.nodes().any(|(_, node)| node.name().is_some() && node.has(Term::PartOf)) {
        notes.caveats.insert(MEMBERS.into());
    }
}
