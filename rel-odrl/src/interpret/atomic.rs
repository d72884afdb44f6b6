//! Atomic constraints: a left operand, an operator and right operands.

use rel_core::{Constant, Diagnostic, Name, Span, Subject, conventions, name};
use smallvec::SmallVec;
use strum::VariantNames;

use super::faults::suggesting;
use super::ledger::Visit;
use super::reader::{Place, Reader};
use super::remark::Code;
use super::values::text_of;
use crate::graph::{Iri, Namespace, Property, Term, Value};
use crate::model::{Condition, Constraint};
use crate::vocabulary::{self, LeftOperand, Meaning, Operator, profile};

/// Why a constraint is not understood.
pub(super) struct Fault(pub(super) Code, pub(super) Diagnostic);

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
#[derive(Clone)]
pub(super) struct Atomic<'a> {
    pub(super) visit: Visit<'a>,
    pub(super) left: &'a Iri,
    pub(super) attribute: Name,
    pub(super) operator: Operator,
    pub(super) right: SmallVec<[(&'a Value, Span); 1]>,
    pub(super) unit: Option<Name>,
    /// Whether its values are names, of which one text may list several between commas.
    pub(super) is_listed_in_text: bool,
    /// That of the left operand.
    pub(super) span: Span,
}

/// The value of a property that may have only one. Saying it twice does no harm.
pub(super) fn only<'a>(visit: Visit<'a>, property: impl Property) -> Understood<Option<(&'a Value, Span)>> {
    let mut stated = visit.values(property.clone());
    let Some(first) = stated.next() else { return Ok(None) };
    match stated.find(|(other, _)| *other != first.0) {
        Some((_, span)) => {
            let property: Iri = property.into();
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
    pub(super) fn atomic(&mut self, visit: Visit<'a>, span: Span, place: Place) -> Understood<Constraint> {
        let atomic = self.take_apart(visit, span)?;
        let condition = match (atomic.attribute.as_str(), atomic.attribute.parse()) {
            _ if place == Place::Term => self.context(&atomic, place)?,
            (_, Ok(LeftOperand::DateTime)) => self.time(&atomic)?,
            (_, Ok(LeftOperand::Count | LeftOperand::ElapsedTime | LeftOperand::MeteredTime))
            | (profile::TIMED_COUNT, _) => self.meter(&atomic, place)?,
            (profile::WINDOW, _) => self.window(&atomic)?,
            (_, standard) => match self.meaning(atomic.left, &atomic.attribute)? {
                // A profile changes no standard term.
                Some(meaning)
                    if standard.is_err() || Meaning::in_table(&atomic.attribute) == Some(meaning) =>
                {
                    self.profiled(atomic.clone(), meaning, place)?
                }
                _ => self.context(&atomic, place)?,
            },
        };
        Ok(Constraint::new(condition, atomic.span))
    }

    fn take_apart(&mut self, visit: Visit<'a>, whole: Span) -> Understood<Atomic<'a>> {
        let (left, span) = required(visit, Term::LeftOperand, whole)?;
        let attribute = vocabulary::attribute_name(left);
        let is_unknown = |word: &str| word.parse::<LeftOperand>().is_err() && !word.contains(':');

        if attribute.parse::<LeftOperand>().is_err()
            && is_unknown(Subject::plain(&attribute))
            && self.meaning(left, &attribute)?.is_none()
        {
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
        let mut right = SmallVec::<[(&Value, Span); 1]>::new();
        for stated in visit.values(Term::RightOperand) {
            if right.last().is_none_or(|(last, _)| *last != stated.0) {
                right.push(stated);
            }
        }
        match right.as_slice() {
            [] => return Err(Fault::new("this constraint has no `rightOperand`", whole)),
            [_, (_, span), ..]
                if operator.is_binary()
                    && self
                        .meaning(left, &attribute)?
                        .is_none_or(|it| it != Meaning::OneMatch || operator.is_ordering()) =>
            {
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
        Ok(Atomic { visit, left, attribute, operator, right, unit, is_listed_in_text: false, span })
    }

    pub(super) fn time(&mut self, atomic: &Atomic<'a>) -> Understood<Condition> {
        atomic.require(atomic.operator.is_comparison())?;
        let stamps = if let ([only], true) = (atomic.right.as_slice(), atomic.operator.is_binary()) {
            vec![self.stamp(*only)?]
        } else {
            let members = self.members(atomic)?;
            members.iter().map(|(value, span)| self.stamp((value, *span))).collect::<Understood<_>>()?
        };
        self.notes.assume(conventions::WINDOW);
        Ok(Condition::Time { operator: atomic.operator, stamps })
    }

    pub(super) fn context(&mut self, atomic: &Atomic<'a>, place: Place) -> Understood<Condition> {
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
