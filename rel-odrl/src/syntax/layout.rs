//! Where each node is written: at the top of the document, or inside the first node that refers to it.

use std::collections::VecDeque;

use rel_core::limits;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::graph::{Graph, Iri, Node, NodeId, Property, Term, Value};

/// A node takes up to four levels of brackets, and what is written must be read again.
const DEEPEST: usize = limits::NESTING / 4 - 2;

/// What a syntax can nest.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nesting {
    /// Nameless nodes that one statement refers to.
    Anonymous,
    /// Any node, and also the members of a collection inside it.
    All,
}

pub(super) struct Layout {
    /// The nodes at the top, policies first.
    pub(super) roots: Vec<NodeId>,
    /// How many values refer to each node.
    references: Vec<usize>,
    /// For each node that is still to be written, the node that it stands in.
    homes: Vec<Option<NodeId>>,
    /// For a collection, the members that stand in it.
    members: FxHashMap<NodeId, Vec<NodeId>>,
    /// Whether a node is to stand in its collection.
    is_listed: Vec<bool>,
    labels: FxHashMap<NodeId, usize>,
}

impl Layout {
    pub(super) fn new(graph: &Graph, nesting: Nesting) -> Self {
        let (roots, members, labels) = Default::default();
        let mut layout = Self {
            roots,
            references: references(graph),
            homes: vec![None; graph.len()],
            members,
            is_listed: vec![false; graph.len()],
            labels,
        };
        let mut placed = vec![false; graph.len()];
        let listed = if nesting == Nesting::All { layout.listed(graph) } else { FxHashMap::default() };
        listed.values().flatten().for_each(|member| layout.is_listed[member.index()] = true);
        // First those that nothing refers to, and of each kind first the policies.
        for rank in [(false, true), (false, false), (true, true), (true, false)] {
            for (root, node) in graph.nodes().filter(|(_, node)| !node.statements.is_empty()) {
                if !placed[root.index()] && (layout.references(root) > 0, node.is_policy()) == rank {
                    placed[root.index()] = true;
                    layout.roots.push(root);
                    layout.nest_below(root, graph, nesting, &mut placed, &listed);
                }
            }
        }
        layout.roots.sort_by_cached_key(|&id| (!graph[id].is_policy(), id));
        layout
    }

    /// For each collection, the members to list in it: all if the document uses the collection, else those
    /// that have no other place.
    fn listed(&self, graph: &Graph) -> FxHashMap<NodeId, Vec<NodeId>> {
        let mut listed = FxHashMap::<_, Vec<_>>::default();
        for (id, node) in graph.nodes() {
            if let Some(collection) = node.get(Term::PartOf).and_then(|value| graph.resolve(value)) {
                listed.entry(collection).or_default().push(id);
            }
        }
        for (&collection, members) in &mut listed {
            let is_used = self.references(collection) > members.len();
            members.retain(|&id| self.references(id) == 0 || is_used && graph[id].name().is_some());
        }
        listed
    }

    fn nest_below(
        &mut self,
        root: NodeId,
        graph: &Graph,
        nesting: Nesting,
        placed: &mut [bool],
        listed: &FxHashMap<NodeId, Vec<NodeId>>,
    ) {
        let mut queue = VecDeque::with_capacity(16);
        queue.push_back((root, 1));
        while let Some((parent, depth)) = queue.pop_front().filter(|&(_, depth)| depth < DEEPEST) {
            let mut is_free = |id: NodeId| !std::mem::replace(&mut placed[id.index()], true);
            for statement in &graph[parent].statements {
                for (value, _) in statement.members() {
                    let Some(child) = graph.resolve(value) else { continue };
                    if self.may_nest(&statement.property, child, &graph[child], nesting) && is_free(child) {
                        self.homes[child.index()] = Some(parent);
                        queue.push_back((child, depth + 1));
                    }
                }
            }
            for &member in listed.get(&parent).into_iter().flatten().filter(|&&member| is_free(member)) {
                self.members.entry(parent).or_default().push(member);
                queue.push_back((member, depth + 1));
            }
        }
    }

    fn may_nest(&self, property: &Iri, id: NodeId, node: &Node, nesting: Nesting) -> bool {
        match (node.name(), property.term()) {
            _ if self.is_listed[id.index()] => false,
            (None, _) => nesting == Nesting::All || self.references[id.index()] == 1,
            _ if nesting == Nesting::Anonymous || node.statements.is_empty() => false,
            (_, Some(Term::Type | Term::LeftOperand | Term::Operator | Term::Profile | Term::Uid)) => false,
            (_, None | Some(Term::HasPolicy)) => true,
            (_, Some(_)) => !node.is_policy(),
        }
    }

    /// The node to write in place of a value of `parent`, the first time that it is asked for.
    pub(super) fn take(&mut self, graph: &Graph, parent: NodeId, value: &Value) -> Option<NodeId> {
        graph
            .resolve(value)
            .filter(|child| self.homes[child.index()].take_if(|home| *home == parent).is_some())
    }

    pub(super) fn take_members(&mut self, collection: NodeId) -> Vec<NodeId> {
        if self.members.is_empty() {
            Vec::new()
        } else {
            self.members.remove(&collection).unwrap_or_default()
        }
    }

    pub(super) fn references(&self, id: NodeId) -> usize {
        self.references[id.index()]
    }

    /// A label for a nameless node.
    pub(super) fn label(&mut self, id: NodeId) -> String {
        let next = self.labels.len() + 1;
        format!("_:b{}", self.labels.entry(id).or_insert(next))
    }
}

/// How many values refer to each node. A named node that refers to itself does not count.
pub(super) fn references(graph: &Graph) -> Vec<usize> {
    let mut counts = vec![0; graph.len()];
    for (id, node) in graph.nodes() {
        for statement in &node.statements {
            statement.value.each_leaf(&mut |leaf| {
                if let Some(child) = graph.resolve(leaf).filter(|&child| child != id || node.name().is_none())
                {
                    counts[child.index()] += 1;
                }
            });
        }
    }
    counts
}

/// The values of one property, of which there is nearly always one.
pub(super) type Values<'a> = SmallVec<[&'a Value; 2]>;

/// A node's values by property: types first, then in the order in which each property first occurs.
pub(super) fn grouped(node: &Node) -> Vec<(&Iri, Values<'_>)> {
    let mut groups: Vec<(&Iri, Values<'_>)> = Vec::with_capacity(node.statements.len());
    // A few properties are quicker to compare than to hash.
    let (mut places, are_few) = (FxHashMap::default(), node.statements.len() <= 16);
    for statement in &node.statements {
        let place = match are_few {
            true => groups.iter().take_while(|(property, _)| !statement.property.is(property)).count(),
            false => *places.entry(&statement.property).or_insert(groups.len()),
        };
        match groups.get_mut(place) {
            Some((_, values)) => values.push(&statement.value),
            None => groups.push((&statement.property, smallvec![&statement.value])),
        }
    }
    if let Some(types @ 1..) = groups.iter().position(|(property, _)| **property == Term::Type) {
        groups[..=types].rotate_right(1);
    }
    groups
}
