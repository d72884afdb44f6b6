//! Which of the policies in a document is meant.

use rel_core::{Diagnostic, Name, Notes, Span};
use rustc_hash::FxHashSet;

use crate::graph::{Graph, Iri, Node, NodeId, Term, Value};
use crate::interpret::{Links, values};
use crate::vocabulary::dublin_core;

/// The most policies that a message lists.
const LISTED: usize = 20;

/// Those of the `wanted` policies that the graph holds, each once.
pub(crate) fn held_among<'a>(graph: &Graph, wanted: &[&'a str]) -> Vec<&'a str> {
    let mut held: FxHashSet<_> =
        graph.policies().into_iter().filter_map(|id| Some(graph[id].name()?.name())).collect();
    wanted.iter().copied().filter(|name| held.remove(&full_name(graph, name)) || held.remove(*name)).collect()
}

fn full_name(graph: &Graph, name: &str) -> Name {
    graph.expanded(name).unwrap_or_else(|| name.into())
}

/// The policy that `wanted` names, or else the only one that stands by itself. If it is one of several,
/// the graph loses what concerns only the others.
pub(crate) fn select(graph: &mut Graph, wanted: &[&str], notes: &mut Notes) -> Result<NodeId, Diagnostic> {
    let policies = graph.policies();
    let independent = independent(graph, &policies);
    let held = held_among(graph, wanted);
    if let [first, second, ..] = held[..] {
        let message =
            format!("`--policy` picks both `{first}` and `{second}`, and here one licence is needed");
        return Err(Diagnostic::new(message, Span::NONE).with_help("give it once"));
    }
    let is_wanted = |id: &NodeId| {
        let name = graph[*id].name().map(Iri::name);
        name.zip(held.first()).is_some_and(|(name, held)| name == *held || name == full_name(graph, held))
    };
    match (policies.iter().copied().find(is_wanted), independent.as_slice()) {
        (Some(chosen), _) => {
            if independent != [chosen] {
                warn_of_orphans(graph, notes);
                keep_only(graph, chosen, &independent);
            }
            Ok(chosen)
        }
        (None, []) => Err(Diagnostic::new(
            "the input holds no ODRL policy",
            graph.nodes().next().map_or(Span::NONE, |(_, node)| node.span),
        )
        .with_help("a policy has a `permission`, `prohibition` or `obligation`, or a type such as `Set`")),
        (None, &[only]) => {
            if let Some(missing) = wanted.first() {
                notes.warn(
                    format!("`{missing}` is not a policy of this input, so its only one is read"),
                    graph[only].span,
                );
            }
            Ok(only)
        }
        (None, several) => Err(ambiguity(graph, several, wanted)),
    }
}

fn ambiguity(graph: &Graph, several: &[NodeId], wanted: &[&str]) -> Diagnostic {
    let name =
        |&id: &NodeId| graph[id].name().map_or("one with no `uid`".into(), |iri| format!("`{}`", iri.name()));
    let listed: Vec<_> = several.iter().take(LISTED).map(name).collect();
    let more = if several.len() > LISTED { " and more" } else { "" };
    let missing = wanted.first().map(|iri| format!("no policy `{iri}`, but ")).unwrap_or_default();
    let message = format!("the input holds {missing}{} policies: {}{more}", several.len(), listed.join(", "));
    let span = several.get(1).map_or(Span::NONE, |&second| graph[second].span);
    Diagnostic::new(message, span).with_help("`--policy IRI` picks one")
}

/// The policies that are not there to serve another: as its parent, next policy or predecessor.
fn independent(graph: &Graph, policies: &[NodeId]) -> Vec<NodeId> {
    if policies.len() < 2 {
        return policies.to_vec();
    }
    let is_mention = |id: NodeId| {
        graph[id].statements.iter().all(|said| matches!(said.property.term(), Some(Term::Type | Term::Uid)))
    };
    let mut serving = FxHashSet::default();
    for (id, node) in graph.nodes() {
        let next = values(node, Term::Target).filter(|_| hands_on_a_policy(graph, node));
        serving.extend(
            values(node, Term::InheritFrom).chain(next).filter_map(|(value, _)| graph.resolve(value)),
        );
        let replacements =
            node.statements.iter().filter(|said| dublin_core(&said.property) == Some("isReplacedBy"));
        let mut successors = replacements.filter_map(|said| graph.resolve(&said.value));
        if is_mention(id)
            || successors.any(|successor| graph[successor].is_policy() && !is_mention(successor))
        {
            serving.insert(id);
        }
    }
    let independent: Vec<_> = policies.iter().copied().filter(|id| !serving.contains(id)).collect();
    // If each serves another they form a circle, which reading any of them reports.
    if independent.is_empty() { policies[..1].to_vec() } else { independent }
}

fn hands_on_a_policy(graph: &Graph, rule: &Node) -> bool {
    let next_policy = Value::Iri(Iri::odrl("nextPolicy"));
    values(rule, Term::Action).any(|(action, _)| {
        *action == next_policy
            || graph.resolve(action).is_some_and(|id| graph[id].get(Term::Value) == Some(&next_policy))
    })
}

/// A rule or constraint that nothing refers to may have been meant for any of the policies.
fn warn_of_orphans(graph: &Graph, notes: &mut Notes) {
    let mut referred = FxHashSet::default();
    for said in graph.nodes().flat_map(|(_, node)| &node.statements) {
        said.value.each_leaf(&mut |leaf| referred.extend(graph.resolve(leaf)));
    }
    for (_, node) in graph.nodes().filter(|(id, node)| !referred.contains(id) && !node.is_policy()) {
        if node.has(Term::Action) || node.has(Term::LeftOperand) {
            notes.warn(
                "no policy refers to this rule or constraint, so the one that is picked is read without it",
                node.span,
            );
        }
    }
}

/// Forgets all but the chosen policy, what it refers to, and what bears on it from outside.
fn keep_only(graph: &mut Graph, chosen: NodeId, independent: &[NodeId]) {
    let others: FxHashSet<_> = independent.iter().copied().filter(|&id| id != chosen).collect();
    let links = Links::of(graph);
    let is_action = |id: &NodeId| graph[*id].has(Term::IncludedIn) || graph[*id].has(Term::Implies);
    let mut open: Vec<_> = graph.ids().filter(is_action).map(|id| graph.reference(id)).collect();
    open.push(graph.reference(chosen));
    let (mut kept, mut names) = (FxHashSet::default(), FxHashSet::default());
    while let Some(value) = open.pop() {
        let id = graph.resolve(&value);
        if id.is_some_and(|id| others.contains(&id) || !kept.insert(id))
            || value.iri().is_some_and(|iri| !names.insert(iri.clone()))
        {
            continue;
        }
        open.extend(
            Links::FOLLOWED.iter().flat_map(|&link| links.to(link, &value)).map(|(from, _)| from.clone()),
        );
        for said in id.iter().flat_map(|&id| &graph[id].statements) {
            said.value.each_leaf(&mut |leaf| open.extend(leaf.literal().is_none().then(|| leaf.clone())));
        }
    }
    for id in graph.ids() {
        let mut statements = std::mem::take(graph.statements_mut(id));
        statements.retain(|said| {
            let to_another = graph.resolve(&said.value).is_some_and(|end| others.contains(&end));
            kept.contains(&id)
                && !(to_another && said.property.term().is_some_and(|link| Links::FOLLOWED.contains(&link)))
        });
        *graph.statements_mut(id) = statements;
    }
}
