//! Constraints and refinements, atomic and logical.

use rel_core::usage::Atom;
use rel_core::{Constant, Diagnostic, Limit, Name, Span, conventions, limits, name};
use rustc_hash::FxHashSet;
use strum::VariantNames;

use super::{Reader, Result, suggesting, text_of, too_deep, values};
use crate::graph::{Iri, Namespace, Node, NodeId, Statement, Term, Value};
use crate::lint::Code;
use crate::model::{Condition, Connective, Constraint, within_expansion};
use crate::vocabulary::{self, LeftOperand, Operator, profile};

const SEQUENCE: &str = "`andSequence` is judged at the instant of a use, and so is `and`";

/// Where a constraint stands, which decides what a meter in it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// In a permission: uses are charged to it.
    Permission,
    /// In an inherited permission: likewise, and its `status` is blanked.
    Inherited,
    /// Where no use is charged, as in a prohibition: it is not understood.
    Stateless,
    /// Among the terms of a duty, which are compared but never evaluated.
    Term,
}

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
    pub(super) id: NodeId,
    pub(super) node: &'a Node,
    pub(super) attribute: Name,
    pub(super) operator: Operator,
    pub(super) right: Vec<(&'a Value, Span)>,
    pub(super) unit: Option<Name>,
    /// That of the left operand.
    pub(super) span: Span,
}

/// The value of a property that may have only one. Saying it twice does no harm.
pub(super) fn only(node: &Node, property: impl Into<Iri>) -> Understood<Option<(&Value, Span)>> {
    let property = property.into();
    let mut stated = node.all(property.clone()).flat_map(Statement::members);
    let Some(first) = stated.next() else { return Ok(None) };
    match stated.find(|(other, _)| *other != first.0) {
        Some((_, span)) => {
            Err(Fault::new(format!("this constraint has a second `{}`", property.short()), span))
        }
        None => Ok(Some(first)),
    }
}

fn required(node: &Node, property: Term, span: Span) -> Understood<(&Iri, Span)> {
    let missing = || Fault::new(format!("this constraint names no `{}`", property.local()), span);
    let (value, span) = only(node, property)?.ok_or_else(missing)?;
    Ok((value.iri().ok_or_else(missing)?, span))
}

/// Whether a constraint that was read as `condition` may have this key.
fn is_key_of(condition: Option<&Condition>, key: &Iri) -> bool {
    use Term::*;
    match (key.split(), condition) {
        (_, Some(Condition::Logical { .. })) => key.term().is_some_and(Term::is_connective),
        ((None, profile::METER), Some(Condition::Meter { .. }))
        | ((None, profile::TIMER), Some(Condition::Meter { limit: Limit::TimedCount { .. }, .. }))
        | ((None, profile::QUANTUM), Some(Condition::Meter { limit: Limit::Budget { .. }, .. }))
        | (
            (None, profile::PERIOD | profile::PHASE | profile::LENGTH | profile::PERIODS),
            Some(Condition::Window { .. }),
        ) => true,
        _ => key.term().is_some_and(|term| {
            term.is_connective()
                || matches!(
                    term,
                    LeftOperand | Operator | RightOperand | RightOperandReference | DataType | Unit | Status
                )
        }),
    }
}

impl<'a> Reader<'a> {
    /// The constraints and refinements of a node. People confuse the two keys, and both restrict.
    pub(super) fn conditions(&mut self, node: &Node, place: Place) -> Result<Vec<Constraint>> {
        let stated = values(node, Term::Constraint).chain(values(node, Term::Refinement));
        stated.map(|(value, span)| self.constraint(value, span, place, 0)).collect()
    }

    pub(super) fn constraint(
        &mut self,
        value: &Value,
        span: Span,
        place: Place,
        depth: usize,
    ) -> Result<Constraint> {
        let Some((id, node)) = self.described(value) else {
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
        let node = &self.graph[id];
        let mut connectives = node
            .statements
            .iter()
            .filter_map(|said| said.property.term())
            .filter(|term| term.is_connective());
        let understood = match connectives.next() {
            None => self.atomic(id, span, place),
            Some(first) if connectives.any(|other| other != first) || node.has(Term::LeftOperand) => {
                Err(Fault::new("a constraint must have one left operand or one logical operand", span))
            }
            Some(connective) => self.logical(node, connective, span, place, depth)?,
        };
        let condition = understood.as_ref().ok().map(|constraint| &*constraint.condition);
        let mut operands = self.unknown_keys(node, "a constraint", |key| is_key_of(condition, key));
        let Fault(code, cause) = match understood {
            Ok(constraint) if operands.is_empty() => return Ok(constraint),
            // The key may change what the rest means, so the rest cannot be trusted to be false either.
            Ok(_) => return Ok(self.in_doubt(id, operands.swap_remove(0).span)),
            Err(fault) => fault,
        };
        let content = self.contents().of_node(id);
        Ok(self.unknown(&label_of(node), content, code, cause))
    }

    /// A whole constraint as a restriction that is not understood, for a cause already remarked on.
    fn in_doubt(&self, id: NodeId, span: Span) -> Constraint {
        let content = self.contents().of_node(id).to_string();
        let name = Atom::opaque_name(&label_of(&self.graph[id]), &content);
        Constraint::new(Condition::Unknown(name), span)
    }

    fn logical(
        &mut self,
        node: &Node,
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
        if connective == Connective::Xone && place != Place::Term {
            place = Place::Stateless;
        }
        let mut seen = FxHashSet::default();
        let mut operands = Vec::new();
        for (value, span) in values(node, term) {
            if self.graph.resolve(value).is_none_or(|id| seen.insert(id)) {
                operands.push(self.constraint(value, span, place, depth + 1)?);
            }
        }
        Ok(if operands.is_empty() {
            Err(Fault::new(format!("this `{}` has no operands", term.local()), span))
        } else {
            Ok(Constraint::new(Condition::Logical { connective, operands }, span))
        })
    }

    fn atomic(&mut self, id: NodeId, span: Span, place: Place) -> Understood<Constraint> {
        let atomic = self.take_apart(id, span)?;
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

    fn take_apart(&mut self, id: NodeId, whole: Span) -> Understood<Atomic<'a>> {
        let node = &self.graph[id];
        let (left, span) = required(node, Term::LeftOperand, whole)?;
        let attribute = vocabulary::attribute_name(left);
        if !attribute.contains(':') && attribute.parse::<LeftOperand>().is_err() {
            let message =
                format!("`{attribute}` is not a left operand of ODRL, so a use must give its value");
            let meant = name::nearest(&attribute, LeftOperand::VARIANTS.iter().copied());
            self.remark(Code::UnknownTerm, suggesting(Diagnostic::new(message, span), meant));
        }
        let (stated, operator_span) = required(node, Term::Operator, whole)?;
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
        if let Some((_, span)) = values(node, Term::RightOperandReference).next() {
            return Err(Fault::new("a `rightOperandReference` is never fetched", span));
        }
        let mut right: Vec<_> = values(node, Term::RightOperand).collect();
        right.dedup_by_key(|(value, _)| *value);
        match right.as_slice() {
            [] => return Err(Fault::new("this constraint has no `rightOperand`", whole)),
            [_, (_, span), ..] if operator.is_binary() => {
                return Err(Fault::new(format!("`{operator}` takes one value, not several"), *span));
            }
            _ => {}
        }
        let unit = match only(node, Term::Unit)? {
            Some((unit, span)) => {
                Some(text_of(unit).ok_or_else(|| Fault::new("this unit has no name", span))?)
            }
            None => None,
        };
        Ok(Atomic { id, node, attribute, operator, right, unit, span })
    }

    fn time(&mut self, atomic: &Atomic) -> Understood<Condition> {
        atomic.require(atomic.operator.is_comparison())?;
        let stamps = atomic.right.iter().map(|&stated| self.stamp(stated)).collect::<Understood<_>>()?;
        self.notes.assume(conventions::WINDOW);
        Ok(Condition::Time { operator: atomic.operator, stamps })
    }

    fn context(&mut self, atomic: &Atomic, place: Place) -> Understood<Condition> {
        let mut operands = Vec::new();
        for &(value, span) in &atomic.right {
            let operand = self.operand(atomic, (value, span))?;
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
        Ok(Condition::Context { attribute: atomic.attribute.clone(), operator: atomic.operator, operands })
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
