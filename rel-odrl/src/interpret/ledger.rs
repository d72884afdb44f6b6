//! Which statements of a graph were used, and in which role.

use std::cell::Cell;

use rel_core::Span;

use crate::graph::{Graph, Node, NodeId, Property, Statement, Term, Value};

/// What a node is read as. What one role uses is still left over in another: a duty means nothing in a prohibition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Policy,
    Permission,
    Prohibition,
    Duty,
    /// A remedy or a consequence.
    Penalty,
    Action,
    Constraint,
    /// A constraint among the terms of a duty.
    Term,
    /// A target or an assignee.
    Scope,
    /// Any other asset or party, such as an assigner.
    Bystander,
    /// A right operand that is a set.
    Set,
    /// It was sorted by a sweep, or is part of something that was.
    Swept,
}

/// For each statement, the roles that used it.
pub(super) struct Ledger<'a> {
    graph: &'a Graph,
    /// Where the statements of each node begin.
    starts: Vec<usize>,
    roles: Vec<Cell<u16>>,
}

/// A node, read in one role. What is taken through it is marked as used.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub(super) id: NodeId,
    /// For a look that uses nothing.
    pub(super) node: &'a Node,
    pub(super) role: Role,
    roles: &'a [Cell<u16>],
}

impl<'a> Ledger<'a> {
    pub(super) fn of(graph: &'a Graph) -> Self {
        let mut total = 0;
        let starts = graph.nodes().map(|(_, node)| {
            total += node.statements.len();
            total - node.statements.len()
        });
        Self { graph, starts: starts.collect(), roles: vec![Cell::new(0); total] }
    }

    #[inline]
    pub(super) fn visit(&self, id: NodeId, role: Role) -> Visit<'_> {
        let node = &self.graph[id];
        Visit { id, node, role, roles: &self.roles[self.starts[id.index()]..][..node.statements.len()] }
    }

    /// Whether every statement was used or swept.
    pub(super) fn is_settled(&self) -> bool {
        self.roles.iter().all(|roles| roles.get() != 0)
    }

    /// Marks all that is said of a value, and of what that refers to, as far as nodes are `within` it.
    pub(super) fn cover(&self, value: &Value, within: impl Fn(NodeId) -> bool) {
        let mut open = Vec::new();
        value.each_leaf(&mut |leaf| open.push(leaf));
        while let Some(value) = open.pop() {
            let Some(id) = self.graph.resolve(value).filter(|&id| within(id)) else { continue };
            for said in self.visit(id, Role::Swept).take_untouched() {
                said.value.each_leaf(&mut |leaf| open.push(leaf));
            }
        }
    }
}

impl<'a> Visit<'a> {
    fn statements(self) -> impl Iterator<Item = (&'a Statement, &'a Cell<u16>)> {
        self.node.statements.iter().zip(self.roles)
    }

    /// Takes the statements that are `wanted`, as the iterator reaches them.
    pub(super) fn take(self, wanted: impl Fn(&Statement) -> bool) -> impl Iterator<Item = &'a Statement> {
        self.statements().filter(move |(said, _)| wanted(said)).map(move |(said, roles)| {
            roles.set(roles.get() | 1 << self.role as u16);
            said
        })
    }

    /// Takes the statements with this property.
    pub(super) fn all(self, property: impl Property) -> impl Iterator<Item = &'a Statement> {
        self.take(move |said| property.is(&said.property))
    }

    /// Takes the values of a property, with their places. A list counts as its members.
    pub(super) fn values(self, property: impl Property) -> impl Iterator<Item = (&'a Value, Span)> {
        Statement::members_of(self.all(property))
    }

    /// Marks the statements of these properties, which were read from the whole graph at once.
    pub(super) fn acknowledge(self, properties: &[Term]) {
        self.take(|said| said.property.term().is_some_and(|term| properties.contains(&term))).for_each(drop);
    }

    /// The statements that this role has not used. They count as swept from then on.
    pub(super) fn rest(self) -> impl Iterator<Item = &'a Statement> {
        self.sweeping(move |roles| roles & 1 << self.role as u16 == 0)
    }

    /// The same for those that nothing has used or swept.
    pub(super) fn take_untouched(self) -> impl Iterator<Item = &'a Statement> {
        self.sweeping(|roles| roles == 0)
    }

    fn sweeping(self, is_left: impl Fn(u16) -> bool) -> impl Iterator<Item = &'a Statement> {
        self.statements().filter(move |(_, roles)| is_left(roles.get())).map(|(said, roles)| {
            roles.set(roles.get() | 1 << Role::Swept as u16);
            said
        })
    }
}
