//! Restrictions that stand where ODRL does not look for them. Their shape gives them away, whatever their key.

use rel_core::Diagnostic;

use super::Reader;
use crate::graph::{Node, Statement, Term, Value};
use crate::lint::Code;

fn has_any(node: &Node, wanted: impl Fn(Term) -> bool) -> bool {
    node.statements.iter().filter_map(|said| said.property.term()).any(wanted)
}

fn is_constraint(node: &Node) -> bool {
    has_any(node, |term| matches!(term, Term::LeftOperand | Term::RightOperand) || term.is_connective())
}

fn is_rule(node: &Node) -> bool {
    !node.is_policy() && has_any(node, |term| matches!(term, Term::Action | Term::Constraint | Term::Duty))
}

impl Reader<'_> {
    /// Whether a rule or a constraint is the value of this statement.
    pub(super) fn holds_terms(&self, statement: &Statement) -> bool {
        let mut nodes = statement.members().filter_map(|(value, _)| self.described(value));
        nodes.any(|(_, node)| is_constraint(node) || is_rule(node))
    }

    /// Whether a constraint is written out under this key. A description could only refer to one.
    pub(super) fn embeds_constraint(&self, statement: &Statement) -> bool {
        statement
            .members()
            .any(|(value, _)| matches!(value, Value::Blank(id) if is_constraint(&self.graph[*id])))
    }

    /// Remarks on the rules and constraints that nothing refers to. A slip in an IRI leaves such orphans.
    pub(super) fn orphans(&mut self) {
        let graph = self.graph;
        let mut is_wanted = vec![false; graph.len()];
        for said in graph.nodes().flat_map(|(_, node)| &node.statements) {
            let ends = said.members().filter_map(|(value, _)| graph.resolve(value));
            ends.for_each(|id| is_wanted[id.index()] = true);
        }
        for (_, node) in graph.nodes().filter(|(id, _)| !is_wanted[id.index()]) {
            let kind = match (is_constraint(node), is_rule(node)) {
                (true, _) => "constraint",
                (_, true) => "rule",
                _ => continue,
            };
            let message = format!("nothing refers to this {kind}, so it is no part of the policy");
            self.remark(Code::Misplaced, Diagnostic::new(message, node.span));
        }
    }
}
