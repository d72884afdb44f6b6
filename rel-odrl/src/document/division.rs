//! Takes one policy out of a graph that holds several, in a time that depends on that policy alone.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Namespace, Node, NodeId, Statement, Term, Value};
use crate::interpret::{Links, values};

/// A node with more statements than this is looked through for those that it repeats.
const FEW: usize = 16;

/// What a value refers to, whether or not the graph describes that.
type Key = (Option<Iri>, Option<NodeId>);

fn key(graph: &Graph, value: &Value) -> Key {
    (value.iri().cloned(), graph.resolve(value))
}

/// A value, or the name that it spells if it is text.
fn as_name(graph: &Graph, value: &Value) -> Value {
    let spelt =
        |text: &rel_core::Name| Iri::new(&graph.expanded(text).unwrap_or_else(|| text.clone())).into();
    value.literal().map_or_else(|| value.clone(), |literal| spelt(&literal.text))
}

/// What goes with a policy.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// All that bears on its meaning, and what describes the things that it names.
    Meaning,
    /// All that links lead to. Wallets store the fingerprint of this, so it never changes.
    Fingerprint,
}

/// An index of a graph, by which each policy can be taken out of it.
pub(super) struct Division {
    extent: Extent,
    independent: FxHashSet<NodeId>,
    links: Links,
    /// The nodes that place an action in the hierarchy.
    actions: Vec<NodeId>,
    /// For a class or concept, the nodes that are said to fall under it.
    below: FxHashMap<Key, Vec<NodeId>>,
    /// For a policy, the messages and wrappers that hold it and no other.
    envelopes: FxHashMap<NodeId, Vec<NodeId>>,
    /// For each node, whether it [only describes](only_describes) something.
    describes: Vec<bool>,
    /// For each node, the positions of the statements that go with any policy.
    common: Vec<Vec<usize>>,
    /// For a policy and a node, the positions of those that go only with that policy.
    private: FxHashMap<(NodeId, NodeId), Vec<usize>>,
}

impl Division {
    pub(super) fn of(graph: &Graph, independent: &[NodeId], extent: Extent) -> Self {
        let is_action = |id: &NodeId| graph[*id].has(Term::IncludedIn) || graph[*id].has(Term::Implies);
        let mut division = Self {
            extent,
            independent: independent.iter().copied().collect(),
            links: Links::of(graph),
            actions: graph.ids().filter(is_action).collect(),
            below: FxHashMap::default(),
            envelopes: FxHashMap::default(),
            describes: graph
                .nodes()
                .map(|(_, node)| extent == Extent::Meaning && only_describes(node))
                .collect(),
            common: vec![Vec::new(); graph.len()],
            private: FxHashMap::default(),
        };
        let (contents, mut offers) = (OnceCell::new(), FxHashMap::default());
        for (id, node) in graph.nodes() {
            let only_describes = division.describes[id.index()];
            if let Some(policy) = division.held_by(graph, node) {
                division.envelopes.entry(policy).or_default().push(id);
            }
            let mut said_before = FxHashSet::default();
            for (position, said) in node.statements.iter().enumerate() {
                // A catalogue describes its service or its publisher anew in each entry.
                if only_describes
                    && node.statements.len() > FEW
                    && !is_followed(said)
                    && !said_before.insert(contents.get_or_init(|| graph.contents()).of_statement(said))
                {
                    continue;
                }
                for (above, _) in said.members().filter(|(above, _)| subsumes(said) && above.term().is_none())
                {
                    division.below.entry(key(graph, &as_name(graph, above))).or_default().push(id);
                }
                let owners: &[NodeId] = match &graph.resolve(&said.value) {
                    Some(end) if is_followed(said) && division.independent.contains(end) => &[*end],
                    // A service lists all its datasets, and each of those concerns its own offers.
                    Some(end) if only_describes && said.property.term().is_none() && !subsumes(said) => {
                        offers.entry(*end).or_insert_with(|| division.offers_of(graph, *end)).as_slice()
                    }
                    _ => &[],
                };
                owners.iter().for_each(|&it| division.private.entry((it, id)).or_default().push(position));
                division.common[id.index()].extend(owners.is_empty().then_some(position));
            }
        }
        division
    }

    /// The one policy that a node holds under a key of its own.
    fn held_by(&self, graph: &Graph, node: &Node) -> Option<NodeId> {
        let foreign = node.statements.iter().filter(|said| said.property.term().is_none());
        let mut held = foreign
            .filter_map(|said| graph.resolve(&said.value))
            .filter(|end| self.independent.contains(end));
        let is_outside = !node.is_policy() && !node.has(Term::Action);
        held.next()
            .filter(|first| self.extent == Extent::Meaning && is_outside && held.all(|other| other == *first))
    }

    fn offers_of(&self, graph: &Graph, asset: NodeId) -> Vec<NodeId> {
        let offers = values(&graph[asset], Term::HasPolicy).filter_map(|(offer, _)| graph.resolve(offer));
        offers.filter(|offer| self.independent.contains(offer)).collect()
    }

    /// A graph of the chosen policy, what it refers to, and what bears on it from outside; and its node there.
    pub(super) fn part(&self, graph: &Graph, chosen: NodeId) -> (Graph, NodeId) {
        let kept = self.reached(graph, chosen);
        let mut ids: Vec<_> = kept.keys().copied().collect();
        for said in kept.values().flatten() {
            said.value.each_leaf(&mut |leaf| ids.extend(graph.resolve(leaf)));
        }
        ids.sort_unstable();
        ids.dedup();
        let mut part = Graph::default();
        part.prefixes.clone_from(&graph.prefixes);
        let mut copy = |id: NodeId| match graph[id].name() {
            Some(name) => part.named(name.clone(), graph[id].span),
            None => part.blank(graph[id].span),
        };
        let copies: FxHashMap<_, _> = ids.into_iter().map(|id| (id, copy(id))).collect();
        for (id, statements) in kept {
            for mut said in statements.into_iter().cloned() {
                said.value.each_leaf_mut(&mut |leaf| {
                    if let Value::Blank(id) = leaf {
                        *id = copies[id];
                    }
                });
                part.statements_mut(copies[&id]).push(said);
            }
        }
        (part, copies[&chosen])
    }

    /// The statements that go with a policy, by node.
    fn reached<'a>(&self, graph: &'a Graph, chosen: NodeId) -> FxHashMap<NodeId, Vec<&'a Statement>> {
        let is_meaning = self.extent == Extent::Meaning;
        // Each value comes with whether its members matter. Those of a collection that a target is in do not.
        let mut open: Vec<_> = self
            .actions
            .iter()
            .chain(self.envelopes.get(&chosen).into_iter().flatten())
            .chain([&chosen])
            .map(|&id| (graph.reference(id), true))
            .collect();
        let (mut kept, mut seen) = (FxHashMap::default(), FxHashSet::default());
        while let Some((value, with_members)) = open.pop() {
            let id = graph.resolve(&value);
            if id.is_some_and(|id| id != chosen && self.independent.contains(&id))
                || !seen.insert((key(graph, &value), with_members))
            {
                continue;
            }
            for link in Links::FOLLOWED.into_iter().filter(|&link| with_members || link != Term::PartOf) {
                open.extend(self.links.to(link, &value).iter().map(|(from, _)| (from.clone(), true)));
            }
            let below = self.below.get(&key(graph, &value)).filter(|_| is_meaning && with_members);
            open.extend(below.into_iter().flatten().map(|&id| (graph.reference(id), true)));
            let Some(id) = id.filter(|id| !kept.contains_key(id)) else { continue };
            let mut positions = self.common[id.index()].clone();
            positions.extend(self.private.get(&(chosen, id)).into_iter().flatten());
            positions.sort_unstable();
            let statements: Vec<_> = positions.into_iter().map(|it| &graph[id].statements[it]).collect();
            for said in &statements {
                let leads_down = matches!(said.property.split(), (Some(Namespace::Skos), word) if word.starts_with("narrower"));
                let leads_up = said.property == Term::Type
                    || graph[id].name().is_some() && (said.property == Term::PartOf || subsumes(said))
                    || self.describes[id.index()] && said.property.term().is_none() && !leads_down;
                said.value.each_leaf(&mut |leaf| match leaf.literal() {
                    None => open.push((leaf.clone(), !(is_meaning && leads_up))),
                    // A text may name a collection or a class.
                    Some(_) if is_meaning && (said.property == Term::RightOperand || leads_down) => {
                        open.push((as_name(graph, leaf), true))
                    }
                    Some(_) => {}
                });
            }
            kept.insert(id, statements);
        }
        kept
    }
}

fn is_followed(said: &Statement) -> bool {
    said.property.term().is_some_and(|link| Links::FOLLOWED.contains(&link))
}

/// Whether the statement puts its subject under a class or a broader concept.
fn subsumes(said: &Statement) -> bool {
    matches!(
        said.property.split(),
        (Some(Namespace::Rdf), "type")
            | (Some(Namespace::Rdfs), "subClassOf")
            | (Some(Namespace::Skos), "broader" | "broaderTransitive")
    )
}

/// Whether a node is a named thing, and no part of a policy.
fn only_describes(node: &Node) -> bool {
    let describes = |said: &Statement| match said.property.term() {
        Some(Term::Type) => said.value.term().is_none_or(|class| matches!(class, Term::Asset | Term::Party)),
        term => term.is_none() || is_followed(said),
    };
    node.name().is_some() && node.statements.iter().all(describes)
}
