//! Constraints and refinements, and the logical constraints that join them.

use rel_core::usage::Atom;
use rel_core::{Diagnostic, Name, Span, accounting, limits};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::atomic::{Fault, Understood};
use super::faults::{Result, too_deep};
use super::ledger::{Role, Visit};
use super::reader::{Place, Reader};
use super::values::text_of;
use crate::graph::{Iri, Node, NodeId, Statement, Term, Value};
use crate::model::{Condition, Connective, Constraint, within_expansion};
use crate::vocabulary::{self, profile};

const SEQUENCE: &str = "`andSequence` is judged at the instant of a use, and so is `and`";

impl<'a> Reader<'a> {
    /// The constraints and refinements of a node, each once. People confuse the two keys, and both restrict.
    pub(super) fn conditions(&mut self, visit: Visit, place: Place) -> Result<Vec<Constraint>> {
        let stated = Statement::members_of(visit.all(Term::Constraint).chain(visit.all(Term::Refinement)));
        let mut conditions = Vec::new();
        for (value, span) in self.distinct(stated) {
            conditions.push(self.constraint(value, span, place, 0)?);
        }
        Ok(conditions)
    }

    /// The values without those that refer to a node again: a graph is a set of statements.
    pub(super) fn distinct<'v, I: Iterator<Item = (&'v Value, Span)>>(
        &self,
        stated: I,
    ) -> impl Iterator<Item = (&'v Value, Span)> + use<'a, 'v, I> {
        let (graph, mut first, mut later) = (self.graph, SmallVec::<[_; 8]>::new(), FxHashSet::default());
        stated.filter(move |(value, _)| match graph.resolve(value) {
            Some(id) if first.contains(&id) => false,
            Some(id) if first.len() == first.inline_size() => later.insert(id),
            id => {
                id.into_iter().for_each(|id| first.push(id));
                true
            }
        })
    }

    pub(super) fn constraint(
        &mut self,
        value: &Value,
        span: Span,
        place: Place,
        depth: usize,
    ) -> Result<Constraint> {
        let Some(Visit { id, node, .. }) = self.described(value, Role::Constraint) else {
            return Ok(self.unreadable("constraint", value, span));
        };
        let constraint = match self.constraints.get(&(id, place)) {
            Some(Some(known)) => known.clone(),
            Some(None) => {
                return Err(Diagnostic::new("circular constraint: it is one of its own operands", span));
            }
            None if depth >= limits::NESTING => return Err(too_deep("levels of logical constraints", span)),
            None => {
                self.constraints.insert((id, place), None);
                let mut constraint = self.read_constraint(id, node.span.or(span), place, depth)?;
                constraint.uid = node.name().map(Iri::name);
                self.constraints.insert((id, place), Some(constraint.clone()));
                constraint
            }
        };
        if constraint.depth > limits::NESTING {
            return Err(too_deep("levels of logical constraints", span));
        }
        within_expansion(constraint.size, span)?;
        Ok(constraint)
    }

    fn read_constraint(&mut self, id: NodeId, span: Span, place: Place, depth: usize) -> Result<Constraint> {
        let visit = self.ledger.visit(id, if place == Place::Term { Role::Term } else { Role::Constraint });
        let node = visit.node;
        if let Some(again) = self.second_description(node) {
            self.repeated_uid(node, "constraint", again);
        }
        let mut connectives = node
            .statements
            .iter()
            .filter_map(|said| said.property.term())
            .filter(|term| term.is_connective());
        let understood = match connectives.next() {
            None => self.atomic(visit, span, place),
            Some(first) if connectives.any(|other| other != first) || node.has(Term::LeftOperand) => {
                Err(Fault::new("a constraint must have one left operand or one logical operand", span))
            }
            Some(connective) => self.logical(visit, connective, span, place, depth)?,
        };
        let Fault(code, cause) = match understood {
            Ok(constraint) => {
                // On the context, `status` only records a value that was once seen.
                let is_on_context = matches!(
                    *constraint.condition,
                    Condition::Context { .. }
                        | Condition::OneMatch { .. }
                        | Condition::Time { .. }
                        | Condition::Weekday(_)
                );
                let status = visit.take(|said| is_on_context && said.property == Term::Status);
                let mut strays: Vec<_> = status.filter_map(|said| self.pass_over(said)).collect();
                strays.extend(self.sweep(visit, accounting::Place::OnTheWay));
                // A stray key may change what the rest means, so the rest cannot be trusted to be false either.
                return Ok(strays.first().map_or(constraint, |stray| self.in_doubt(id, stray.span)));
            }
            Err(fault) => fault,
        };
        // What else is wrong with it may be the cause, as a misspelt `rightOperand` is.
        let is_own = |said: &Statement| {
            said.property.term().is_some_and(|term| term != Term::Type)
                || said.property.text().starts_with(profile::TERM)
        };
        visit
            .take(is_own)
            .for_each(|said| self.ledger.cover(&said.value, |inner| !self.graph[inner].is_policy()));
        self.sweep(visit, accounting::Place::OnTheWay);
        let content = self.contents().of_node(id);
        Ok(self.unknown(&label_of(node), content, code, cause))
    }

    /// Where a named constraint is described a second time, if it is and that says something else.
    fn second_description(&self, node: &Node) -> Option<Span> {
        node.name()?;
        let is_list = |said: &Statement| matches!(said.value, Value::List(_));
        let mut joins =
            node.statements.iter().filter(|said| said.property.term().is_some_and(Term::is_connective));
        if let Some(first) = joins.next() {
            let is_apart = |said: &&Statement| {
                said.key_span.range() != first.key_span.range() && self.settings.is_nested
            };
            let mut later = joins.filter(|said| is_apart(said) || is_list(said));
            return later.find(|said| said.value != first.value).map(|said| said.key_span);
        }
        let again = node.all(Term::LeftOperand).nth(1)?;
        let right: Vec<_> = node.all(Term::RightOperand).map(|said| &said.value).collect();
        let (first, second) = right.split_at(right.len() / node.all(Term::LeftOperand).count());
        (first.is_empty() || !second.chunks(first.len()).all(|other| other == first))
            .then_some(again.key_span)
    }

    /// A whole constraint as a restriction that is not understood, for a cause already remarked on.
    fn in_doubt(&self, id: NodeId, span: Span) -> Constraint {
        let content = self.contents().of_node(id).to_string();
        let name = Atom::opaque_name(&label_of(&self.graph[id]), &content);
        Constraint::new(Condition::Unknown(name), span)
    }

    fn logical(
        &mut self,
        visit: Visit,
        term: Term,
        span: Span,
        mut place: Place,
        depth: usize,
    ) -> Result<Understood<Constraint>> {
        let connective = match term {
            Term::Or => Connective::Or,
            Term::Xone => Connective::Xone,
            _ => Connective::And,
        };
        if term == Term::AndSequence {
            self.notes.assume(SEQUENCE);
        }
        if connective == Connective::Xone && matches!(place, Place::Permission | Place::Inherited) {
            place = Place::Stateless;
        }
        let operands = self
            .distinct(visit.values(term))
            .map(|(value, span)| self.constraint(value, span, place, depth + 1));
        let operands = operands.collect::<Result<Vec<_>>>()?;
        Ok(if operands.is_empty() {
            Err(Fault::new(format!("this `{}` has no operands", term.local()), span))
        } else {
            Ok(Constraint::new(Condition::Logical { connective, operands }, span))
        })
    }
}

/// What a person would call a constraint.
fn label_of(node: &Node) -> Name {
    let left = node.get(Term::LeftOperand).and_then(text_of);
    left.as_deref().map_or("constraint", vocabulary::last_segment).into()
}
