//! Which of the policies in a document is meant.

use rel_core::{Diagnostic, Name, Notes, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Node, NodeId, Term, Value};
use crate::interpret::values;
use crate::vocabulary::dublin_core;

/// The most policies that a message lists.
const LISTED: usize = 20;

/// The policies of a graph.
pub(super) struct Policies {
    all: Vec<NodeId>,
    /// Those that stand by themselves, in the order of the text.
    pub(super) independent: Vec<NodeId>,
}

/// Those of the `wanted` policies that the graph holds, each once.
pub(crate) fn held_among<'a>(graph: &Graph, wanted: &[&'a str]) -> Vec<&'a str> {
    Policies::of(graph).held(graph, wanted).into_iter().map(|(name, _)| name).collect()
}

impl Policies {
    pub(super) fn of(graph: &Graph) -> Self {
        let all = graph.policies();
        Self { independent: independent(graph, &all), all }
    }

    /// An asset's policy that has only a name and a type is not among those to pick from, and is not to go unnoticed.
    pub(super) fn warn_of_empty(&self, graph: &Graph, notes: &mut Notes) {
        let mut seen = FxHashSet::from_iter(self.independent.iter().copied());
        let offers = graph.nodes().flat_map(|(_, node)| values(node, Term::HasPolicy));
        for id in offers.filter_map(|(offer, _)| graph.resolve(offer)).filter(|&id| seen.insert(id)) {
            if graph[id].is_policy() && is_mention(&graph[id]) {
                let name = graph[id].name().map_or("this policy".into(), |iri| format!("`{}`", iri.name()));
                let message = format!("{name} has no rules, so it is passed over");
                let help = "it permits nothing, though a connector may take it to allow everything";
                notes.warnings.push(Diagnostic::new(message, graph[id].span).with_help(help));
            }
        }
    }

    /// A policy is wanted by its name or, as `#2`, by its position.
    fn held<'a>(&self, graph: &Graph, wanted: &[&'a str]) -> Vec<(&'a str, NodeId)> {
        if wanted.is_empty() {
            return Vec::new();
        }
        let named: FxHashMap<_, _> =
            self.all.iter().filter_map(|&id| Some((graph[id].name()?.name(), id))).collect();
        let find = |name: &str| {
            let numbered =
                || self.independent.get(name.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)?);
            named.get(name).or_else(|| named.get(&graph.expanded(name)?)).or_else(numbered).copied()
        };
        let mut seen = FxHashSet::default();
        wanted.iter().filter_map(|&name| Some((name, find(name).filter(|&id| seen.insert(id))?))).collect()
    }

    /// The policies that are `wanted`, or else all that stand by themselves, each with the name that picks it.
    pub(super) fn listed(&self, graph: &Graph, wanted: &[&str]) -> Vec<(Name, NodeId)> {
        if !wanted.is_empty() {
            return self.held(graph, wanted).into_iter().map(|(name, id)| (name.into(), id)).collect();
        }
        // A relative name such as `#2` wins over a position, and leading zeros make no difference to that.
        let position = |number: usize| {
            let mut spellings = (1..).map(|width| smol_str::format_smolstr!("#{number:0width$}"));
            spellings.find(|name| graph.find(&Iri::new(name)).is_none()).unwrap_or_default()
        };
        let name =
            |(at, &id): (usize, &NodeId)| (graph[id].name().map_or_else(|| position(at + 1), Iri::name), id);
        self.independent.iter().enumerate().map(name).collect()
    }

    /// The policy that `wanted` names, or else the only one that stands by itself.
    pub(super) fn select(
        &self,
        graph: &Graph,
        wanted: &[&str],
        notes: &mut Notes,
    ) -> Result<NodeId, Diagnostic> {
        match (self.held(graph, wanted).as_slice(), self.independent.as_slice()) {
            (&[(_, chosen)], _) => Ok(chosen),
            ([(first, _), (second, _), ..], _) => {
                let message =
                    format!("`--policy` picks both `{first}` and `{second}`, and here one licence is needed");
                Err(Diagnostic::new(message, Span::NONE).with_help("give it once"))
            }
            ([], []) => Err(Diagnostic::new(
                "the input holds no ODRL policy",
                graph.nodes().next().map_or(Span::NONE, |(_, node)| node.span),
            )
            .with_help(
                "a policy has a `permission`, `prohibition` or `obligation`, or a type such as `Set`",
            )),
            ([], &[only]) => {
                if let Some(missing) = wanted.first() {
                    notes.warn(
                        format!("`{missing}` is not a policy of this input, so its only one is read"),
                        graph[only].span,
                    );
                }
                Ok(only)
            }
            ([], several) => Err(ambiguity(graph, several, wanted)),
        }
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
    Diagnostic::new(message, span).with_help(
        "`--policy IRI` picks one, and `--policy '#2'` the second; `translate` takes all with `--out-dir` or `--jsonl`",
    )
}

fn is_mention(policy: &Node) -> bool {
    policy.statements.iter().all(|said| matches!(said.property.term(), Some(Term::Type | Term::Uid)))
}

/// The policies that are not there to serve another: as its parent, next policy or predecessor.
fn independent(graph: &Graph, policies: &[NodeId]) -> Vec<NodeId> {
    if policies.len() < 2 {
        return policies.to_vec();
    }
    let is_mention = |id: NodeId| is_mention(&graph[id]);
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
pub(super) fn warn_of_orphans(graph: &Graph, notes: &mut Notes) {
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
