//! Constraints and refinements, atomic and logical.

use rel_core::usage::Atom;
use rel_core::{Constant, Diagnostic, Name, Span, Subject, accounting, conventions, limits, name};
use rustc_hash::FxHashSet;
use strum::VariantNames;

use super::faults::{Result, suggesting, too_deep};
use super::ledger::{Role, Visit};
use super::reader::{Place, Reader};
use super::remark::Code;
use super::values::text_of;
use crate::graph::{Iri, Namespace, Node, NodeId, Statement, Term, Value};
use crate::model::{Condition, Connective, Constraint, within_expansion};
use crate::vocabulary::{self, LeftOperand, Operator, profile};

const SEQUENCE: &str = "`andSequence` is judged at the instant of a use, and so is `and`";

/// Why a constraint is not understood.
pub(super) struct Fault(Code, Diagnostic);

impl Fault {
    pub(super) fn new(cause: impl Into<String>, span: Span) -> Self {
        Self(Code::NotUnderstood, Diagnostic::new(cause, span))
    }

    /// Places an error in a value.
    pub(super) fn at(span: Span) -> impl Fn(Diagnostic) -> Self {
        move |mut error| {
            error.span = span;
            Self(Code::NotUnderstood, error)
        }
    }
}

/// A part of a constraint, or why it is not understood.
pub(super) type Understood<T> = std::result::Result<T, Fault>;

/// An atomic constraint as it is written.
pub(super) struct Atomic<'a> {
    pub(super) visit: Visit<'a>,
    pub(super) attribute: Name,
    pub(super) operator: Operator,
    pub(super) right: Vec<(&'a Value, Span)>,
    pub(super) unit: Option<Name>,
    /// That of the left operand.
    pub(super) span: Span,
}

/// The value of a property that may have only one. Saying it twice does no harm.
pub(super) fn only<'a>(visit: Visit<'a>, property: impl Into<Iri>) -> Understood<Option<(&'a Value, Span)>> {
    let property = property.into();
    let mut stated = visit.values(property.clone());
    let Some(first) = stated.next() else { return Ok(None) };
    match stated.find(|(other, _)| *other != first.0) {
        Some((_, span)) => {
            Err(Fault::new(format!("this constraint has a second `{}`", property.short()), span))
        }
        None => Ok(Some(first)),
    }
}

fn required<'a>(visit: Visit<'a>, property: Term, span: Span) -> Understood<(&'a Iri, Span)> {
    let missing = || Fault::new(format!("this constraint names no `{}`", property.local()), span);
    let (value, span) = only(visit, property)?.ok_or_else(missing)?;
    Ok((value.iri().ok_or_else(missing)?, span))
}

impl<'a> Reader<'a> {
    /// The constraints and refinements of a node, each once. People confuse the two keys, and both restrict.
    pub(super) fn conditions(&mut self, visit: Visit, place: Place) -> Result<Vec<Constraint>> {
        let stated = self.distinct(visit.values(Term::Constraint).chain(visit.values(Term::Refinement)));
        stated.map(|(value, span)| self.constraint(value, span, place, 0)).collect()
    }

    /// The values without those that refer to a node again: a graph is a set of statements.
    pub(super) fn distinct<'v, I: Iterator<Item = (&'v Value, Span)>>(
        &self,
        stated: I,
    ) -> impl Iterator<Item = (&'v Value, Span)> + use<'a, 'v, I> {
        let (graph, mut first, mut later) = (self.graph, None, FxHashSet::default());
        stated.filter(move |(value, _)| match (graph.resolve(value), first) {
            (Some(id), Some(first)) => id != first && later.insert(id),
            (id, _) => {
                first = first.or(id);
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
                let is_on_context =
                    matches!(*constraint.condition, Condition::Context { .. } | Condition::Time { .. });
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

    fn atomic(&mut self, visit: Visit<'a>, span: Span, place: Place) -> Understood<Constraint> {
        let atomic = self.take_apart(visit, span)?;
        let condition = match (atomic.attribute.as_str(), atomic.attribute.parse()) {
            _ if place == Place::Term => self.context(&atomic, place)?,
            (_, Ok(LeftOperand::DateTime)) => self.time(&atomic)?,
            (_, Ok(LeftOperand::Count | LeftOperand::ElapsedTime | LeftOperand::MeteredTime))
            | (profile::TIMED_COUNT, _) => self.meter(&atomic, place)?,
            (profile::WINDOW, _) => self.window(&atomic)?,
            _ => self.context(&atomic, place)?,
        };
        Ok(Constraint::new(condition, atomic.span))
    }

    fn take_apart(&mut self, visit: Visit<'a>, whole: Span) -> Understood<Atomic<'a>> {
        let (left, span) = required(visit, Term::LeftOperand, whole)?;
        let attribute = vocabulary::attribute_name(left);
        let plain = Subject::split(&attribute).map_or(attribute.as_str(), |(_, plain)| plain);
        if !plain.contains(':') && plain.parse::<LeftOperand>().is_err() {
            let message =
                format!("`{attribute}` is not a left operand of ODRL, so a use must give its value");
            let meant = name::nearest(&attribute, LeftOperand::VARIANTS.iter().copied());
            self.remark(Code::UnknownTerm, suggesting(Diagnostic::new(message, span), meant));
        }
        let (stated, operator_span) = required(visit, Term::Operator, whole)?;
        let operator: Operator =
            stated.local_in(Namespace::Odrl).and_then(|local| local.parse().ok()).ok_or_else(|| {
                let cause = Diagnostic::new(
                    format!("`{}` is not an operator of ODRL", stated.short()),
                    operator_span,
                );
                let meant = name::nearest(
                    vocabulary::last_segment(stated.split().1),
                    Operator::VARIANTS.iter().copied(),
                );
                Fault(Code::UnknownTerm, suggesting(cause, meant))
            })?;
        if let Some((_, span)) = visit.values(Term::RightOperandReference).next() {
            return Err(Fault::new("a `rightOperandReference` is never fetched", span));
        }
        let mut right: Vec<_> = visit.values(Term::RightOperand).collect();
        right.dedup_by_key(|(value, _)| *value);
        match right.as_slice() {
            [] => return Err(Fault::new("this constraint has no `rightOperand`", whole)),
            [_, (_, span), ..] if operator.is_binary() => {
                return Err(Fault::new(format!("`{operator}` takes one value, not several"), *span));
            }
            _ => {}
        }
        let unit = match only(visit, Term::Unit)? {
            Some((unit, span)) => {
                Some(text_of(unit).ok_or_else(|| Fault::new("this unit has no name", span))?)
            }
            None => None,
        };
        // Any `dataType` that fits a literal is already part of it.
        let are_names = right.iter().all(|(value, _)| value.iri().is_some());
        visit.take(|said| are_names && said.property == Term::DataType).for_each(drop);
        Ok(Atomic { visit, attribute, operator, right, unit, span })
    }

    fn time(&mut self, atomic: &Atomic<'a>) -> Understood<Condition> {
        atomic.require(atomic.operator.is_comparison())?;
        let members = self.members(atomic)?;
        let stamps =
            members.iter().map(|(value, span)| self.stamp((value, *span))).collect::<Understood<_>>()?;
        self.notes.assume(conventions::WINDOW);
        Ok(Condition::Time { operator: atomic.operator, stamps })
    }

    fn context(&mut self, atomic: &Atomic<'a>, place: Place) -> Understood<Condition> {
        let mut operands = Vec::new();
        for (value, span) in self.members(atomic)? {
            let operand = self.operand(atomic, (&value, span))?;
            if let Constant::Text(text) = &operand.constant
                && atomic.operator.is_ordering()
                && place != Place::Term
            {
                let cause = format!(
                    "`{} {} {text}` orders values that have no order",
                    atomic.attribute, atomic.operator
                );
                return Err(Fault::new(cause, span));
            }
            operands.push(operand);
        }
        let attribute = match place {
            Place::Refining(subject) if Subject::split(&atomic.attribute).is_none() => {
                subject.attribute(&atomic.attribute)
            }
            _ => atomic.attribute.clone(),
        };
        Ok(Condition::Context { attribute, operator: atomic.operator, operands })
    }
}

impl Atomic<'_> {
    /// Fails unless the operator `fits` a left operand that has a meaning of its own, and no unit.
    pub(super) fn require(&self, fits: bool) -> Understood<()> {
        let Self { attribute, operator, span, .. } = self;
        match &self.unit {
            _ if !fits => Err(Fault::new(format!("`{attribute} {operator}` has no agreed meaning"), *span)),
            Some(unit) => Err(Fault::new(format!("`{attribute}` cannot be measured in `{unit}`"), *span)),
            None => Ok(()),
        }
    }
}

/// What a person would call a constraint.
fn label_of(node: &Node) -> Name {
    let left = node.get(Term::LeftOperand).and_then(text_of);
    left.as_deref().map_or("constraint", vocabulary::last_segment).into()
}
