//! What a document says, whatever its syntax: an RDF graph that keeps order and places, and drops nothing.

mod digest;
mod iri;
mod term;
mod value;

use std::ops::Index;

use rel_core::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use digest::{Contents, STRAY};
pub(crate) use iri::{Iri, Property};
pub(crate) use term::{Namespace, Term};
pub(crate) use value::NodeId;
pub(crate) use value::{Literal, Tag, Value};

/// Something that the document describes.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    name: Option<Iri>,
    pub(crate) span: Span,
    /// In document order.
    pub(crate) statements: Vec<Statement>,
}

/// One thing said of a node.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) property: Iri,
    pub(crate) value: Value,
    /// Where the property is named.
    pub(crate) key_span: Span,
    /// Where the value is.
    pub(crate) span: Span,
}

/// Nodes in document order. Order, layout and the labels of blank nodes make no difference to equality.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    by_name: FxHashMap<Iri, NodeId>,
    /// The prefixes that the document declared, with their namespaces, for writers to use again.
    pub(crate) prefixes: Vec<(rel_core::Name, rel_core::Name)>,
    /// The text of the document, if it is a protocol's message, whose shape a rewrite must keep.
    pub(crate) message: Option<std::sync::Arc<str>>,
}

impl Graph {
    /// An empty graph with room for the nodes of a short policy.
    pub(crate) fn with_room() -> Self {
        Self { nodes: Vec::with_capacity(12), ..Self::default() }
    }

    /// Adds a node with no name.
    pub(crate) fn blank(&mut self, span: Span) -> NodeId {
        self.nodes.push(Node { name: None, span, statements: Vec::new() });
        NodeId(self.nodes.len() - 1)
    }

    /// The node of this name, added if there is none.
    pub(crate) fn named(&mut self, name: Iri, span: Span) -> NodeId {
        *self.by_name.entry(name).or_insert_with_key(|name| {
            self.nodes.push(Node { name: Some(name.clone()), span, statements: Vec::new() });
            NodeId(self.nodes.len() - 1)
        })
    }

    /// Adds a statement that has no place.
    pub(crate) fn add(&mut self, subject: NodeId, property: impl Into<Iri>, value: impl Into<Value>) {
        self.add_at(subject, property, value, Span::NONE);
    }

    /// Adds a statement whose property and value share a place.
    pub(crate) fn add_at(
        &mut self,
        subject: NodeId,
        property: impl Into<Iri>,
        value: impl Into<Value>,
        span: Span,
    ) {
        let statement = Statement { property: property.into(), value: value.into(), key_span: span, span };
        self.statements_mut(subject).push(statement);
    }

    /// Adds a statement whose value is a node.
    pub(crate) fn link(&mut self, subject: NodeId, property: impl Into<Iri>, object: NodeId) {
        self.add_at(subject, property, self.reference(object), self[object].span);
    }

    pub(crate) fn statements_mut(&mut self, id: NodeId) -> &mut Vec<Statement> {
        &mut self.nodes[id.0].statements
    }

    /// The value that refers to a node.
    pub(crate) fn reference(&self, id: NodeId) -> Value {
        self[id].name.clone().map_or(Value::Blank(id), Value::Iri)
    }

    /// The node that a value refers to, if the graph has one.
    #[inline]
    pub(crate) fn resolve(&self, value: &Value) -> Option<NodeId> {
        match value {
            Value::Blank(id) => Some(*id),
            Value::Iri(name) => self.find(name),
            Value::Literal(_) | Value::List(_) => None,
        }
    }

    pub(crate) fn find(&self, name: &Iri) -> Option<NodeId> {
        // Often only the policy has a name.
        match self.nodes.first() {
            Some(Node { name: Some(only), .. }) if self.by_name.len() == 1 => {
                (only == name).then_some(NodeId(0))
            }
            _ => self.by_name.get(name).copied(),
        }
    }

    /// The IRI that a text stands for, if it begins with a prefix that the document declares.
    pub(crate) fn expanded(&self, text: &str) -> Option<rel_core::Name> {
        rel_core::name::expanded(text, &self.prefixes)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.ids().zip(&self.nodes)
    }

    /// The nodes that look like policies, but for rules: some hold a prohibition of their own.
    pub(crate) fn policies(&self) -> Vec<NodeId> {
        let mut policies: Vec<_> = self.ids().filter(|&id| self[id].is_policy()).collect();
        if policies.len() > 1 {
            let links = self.nodes.iter().flat_map(|node| &node.statements);
            let links = links.filter(|said| said.property.term().is_some_and(Term::is_rule_link));
            let rules: FxHashSet<_> =
                links.flat_map(Statement::members).filter_map(|(rule, _)| self.resolve(rule)).collect();
            policies.retain(|id| !rules.contains(id));
        }
        policies
    }

    /// Takes over the nodes of a document that lies inside this one's, all at one place if `at` has one.
    pub(crate) fn absorb(&mut self, mut other: Self, at: Span) {
        let first = self.len();
        self.prefixes.append(&mut other.prefixes);
        for Node { name, span, mut statements } in other.nodes {
            for statement in &mut statements {
                (statement.key_span, statement.span) = (at.or(statement.key_span), at.or(statement.span));
                statement.value.shift(first, at);
            }
            let id = self.blank(at.or(span));
            self.nodes[id.0].statements = statements;
            name.into_iter().for_each(|name| self.christen(id, name));
        }
    }

    /// Visits every name, property, value and datatype.
    pub(crate) fn each_iri<'a>(&'a self, mut visit: impl FnMut(&'a Iri)) {
        for node in &self.nodes {
            node.name.iter().for_each(&mut visit);
            for statement in &node.statements {
                visit(&statement.property);
                statement.value.each_leaf(&mut |leaf| {
                    leaf.iri().or_else(|| leaf.literal()?.datatype()).into_iter().for_each(&mut visit);
                });
            }
        }
    }

    /// Changes the names of nodes and the values that are names. Nodes that get one name become one.
    pub(crate) fn rename(&mut self, mut new_name: impl FnMut(&Iri) -> Option<Iri>) {
        let mut rename = |iri: &mut Iri| {
            if let Some(new) = new_name(iri) {
                *iri = new;
            }
        };
        for node in &mut self.nodes {
            node.name.iter_mut().for_each(&mut rename);
            for statement in &mut node.statements {
                statement.value.each_leaf_mut(&mut |leaf| {
                    if let Value::Iri(iri) = leaf {
                        rename(iri);
                    }
                });
            }
        }
        self.by_name.clear();
        for id in self.ids() {
            if let Some(name) = self.nodes[id.0].name.take() {
                self.christen(id, name);
            }
        }
    }

    /// Gives nameless nodes names, here and wherever they are referred to.
    pub(crate) fn name_blanks(&mut self, names: &FxHashMap<NodeId, Iri>) {
        if names.is_empty() {
            return;
        }
        for statement in self.nodes.iter_mut().flat_map(|node| &mut node.statements) {
            statement.value.each_leaf_mut(&mut |leaf| {
                if let Value::Blank(id) = leaf
                    && let Some(name) = names.get(id)
                {
                    *leaf = Value::Iri(name.clone());
                }
            });
        }
        for id in self.ids() {
            if let Some(name) = names.get(&id) {
                self.christen(id, name.clone());
            }
        }
    }

    /// Names a nameless node or, if the name is taken, moves its statements there.
    fn christen(&mut self, id: NodeId, name: Iri) {
        let owner = *self.by_name.entry(name.clone()).or_insert(id);
        if owner == id {
            self.nodes[id.0].name = Some(name);
        } else {
            let mut moved = std::mem::take(self.statements_mut(id));
            self.statements_mut(owner).append(&mut moved);
        }
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.says_the_same(other)
    }
}

impl Eq for Graph {}

impl Node {
    pub(crate) fn name(&self) -> Option<&Iri> {
        self.name.as_ref()
    }

    /// The statements with this property.
    pub(crate) fn all(&self, property: impl Property) -> impl Iterator<Item = &Statement> {
        self.statements.iter().filter(move |statement| property.is(&statement.property))
    }

    /// The first value of this property.
    pub(crate) fn get(&self, property: impl Property) -> Option<&Value> {
        self.all(property).next().map(|statement| &statement.value)
    }

    pub(crate) fn has(&self, property: impl Property) -> bool {
        self.get(property).is_some()
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Iri> {
        self.all(Term::Type).filter_map(|statement| statement.value.iri())
    }

    /// Whether the node is typed as a policy or has rules.
    pub(crate) fn is_policy(&self) -> bool {
        self.types().filter_map(Iri::term).any(Term::is_policy_class)
            || self
                .statements
                .iter()
                .filter_map(|statement| statement.property.term())
                .any(Term::is_rule_link)
    }
}

impl Statement {
    /// The members of the value if it is a list, else the value itself, each with its place.
    #[inline]
    pub(crate) fn members(&self) -> Members<'_> {
        match &self.value {
            Value::List(list) => Members { single: None, list, span: self.span },
            value => Members { single: Some(value), list: &[], span: self.span },
        }
    }

    /// The [`members`](Self::members) of each statement. It is a lighter `flat_map`, since most searches find none.
    pub(crate) fn members_of<'a>(
        mut statements: impl Iterator<Item = &'a Self>,
    ) -> impl Iterator<Item = (&'a Value, Span)> {
        let mut members = Members::default();
        std::iter::from_fn(move || {
            loop {
                match members.next() {
                    None => members = statements.next()?.members(),
                    member => return member,
                }
            }
        })
    }
}

/// See [`Statement::members`].
#[derive(Default)]
pub(crate) struct Members<'a> {
    single: Option<&'a Value>,
    list: &'a [(Value, Span)],
    span: Span,
}

impl<'a> Iterator for Members<'a> {
    type Item = (&'a Value, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let listed = |list: &mut &'a [(Value, Span)]| {
            list.split_off_first().map(|(member, span)| (member, span.or(self.span)))
        };
        self.single.take().map(|value| (value, self.span)).or_else(|| listed(&mut self.list))
    }
}
