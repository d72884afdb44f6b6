//! Duties and obligations.

use rel_core::time::{Duration, Instant, Stamp, Zone};
use rel_core::usage::{Atom, Duty, Guard, Literal, Obligation};
use rel_core::{Allow, Constant, Decimal, Diagnostic, Name, Span};

use super::actions::{Spelling, is_extension};
use super::builder::Builder;
use super::{Result, Translation};
use crate::graph::{Iri, NodeId, Term, Value};
use crate::vocabulary::{LeftOperand, Operator, currency_iri, iri_for};

fn term<'a>(duty: &'a Duty, name: &str) -> Option<&'a Name> {
    duty.terms.iter().find(|(term, _)| term == name).map(|(_, value)| value)
}

/// The property for a term that names an asset or a party.
fn relation(term: &str) -> Option<Term> {
    if term == Duty::PAYEE {
        return Some(Term::CompensatedParty);
    }
    term.parse().ok().filter(|term: &Term| matches!(term, Term::Target | Term::Output) || term.is_role())
}

pub(super) fn is_expressible(duty: &Duty, portable: bool) -> bool {
    let is_known = |(name, value): &(Name, Name)| match name.as_str() {
        Duty::AMOUNT => Decimal::parse(value).is_some() && term(duty, name) == Some(value),
        Duty::CURRENCY => term(duty, Duty::AMOUNT).is_some() && term(duty, name) == Some(value),
        Duty::PER => term(duty, name) == Some(value),
        Duty::DUE => deadline(duty).is_some_and(|due| due.to_string() == *value),
        other => relation(other).is_some(),
    };
    duty.terms.iter().all(is_known) && !(portable && is_extension(&duty.action))
}

fn deadline(duty: &Duty) -> Option<Instant> {
    Some(Stamp::parse(term(duty, Duty::DUE)?, &Zone::default()).ok()?.start)
}

/// Whether the time at which a duty is due would be misread: an end with no start is a deadline, and with one it is
/// none.
pub(super) fn reads_as_deadline(due: &Guard, duty: &Duty) -> bool {
    let (mut has_start, mut has_end) = (false, false);
    due.each_literal(&mut |literal| {
        if matches!(literal.atom, Atom::Before(_)) {
            *(if literal.positive { &mut has_end } else { &mut has_start }) = true;
        }
    });
    if term(duty, Duty::DUE).is_some() { has_start || has_end } else { has_end && !has_start }
}

/// Whether a constraint on a duty would be read as one of its terms, and not as when it is due.
pub(super) fn is_term(literal: &Literal) -> bool {
    matches!(&literal.atom, Atom::Context(test) if test.attribute.parse().is_ok_and(LeftOperand::is_about_payment))
}

impl Translation<'_> {
    pub(super) fn obligations<'a>(&mut self, all: &'a [Obligation]) -> Result<Vec<&'a Duty>> {
        let mut duties = Vec::new();
        for obligation in all {
            if is_expressible(&obligation.duty, self.options.portable) && deadline(&obligation.duty).is_none()
            {
                duties.push(&obligation.duty);
                continue;
            }
            let what = format!("the obligation `{}`", obligation.duty.key());
            if self.cannot_express(&what, obligation.span)? == Allow::Narrower {
                return Err(Diagnostic::new(format!("to leave out {what} would be wider"), obligation.span));
            }
        }
        Ok(duties)
    }
}

impl Builder<'_> {
    /// The node of a duty. Duties with one IRI are the actions of one node.
    pub(super) fn duty(&mut self, duty: &Duty, due: &Guard) -> NodeId {
        let node = match &duty.iri {
            Some(iri) => self.graph.named(iri_for(iri), Span::NONE),
            None => self.graph.blank(Span::NONE),
        };
        if !self.duties.insert((node, duty.key())) {
            return node;
        }
        let is_new = !self.graph[node].has(Term::Action);
        let action = self.action(&Spelling::Plain(duty.action.clone()));
        let refinements = [self.amount(duty), self.unit_of_count(duty)];
        let action = self.refined(action, refinements.into_iter().flatten().collect());
        self.graph.add(node, Term::Action, action);
        if is_new {
            for (property, name) in duty.terms.iter().filter_map(|(term, name)| Some((relation(term)?, name)))
            {
                self.graph.add(node, property, iri_for(name));
            }
            self.constrain(node, due);
            if let Some(last) = deadline(duty) {
                let constraint = self.time(Operator::Lteq, last);
                self.graph.link(node, Term::Constraint, constraint);
            }
        }
        node
    }

    fn amount(&mut self, duty: &Duty) -> Option<NodeId> {
        let amount = Value::typed(term(duty, Duty::AMOUNT)?.clone(), Iri::xsd("decimal"));
        let node = self.comparison(Iri::odrl(LeftOperand::PayAmount.name()), Operator::Eq, amount);
        if let Some(currency) = term(duty, Duty::CURRENCY) {
            self.graph.add(node, Term::Unit, iri_for(&currency_iri(currency)));
        }
        Some(node)
    }

    fn unit_of_count(&mut self, duty: &Duty) -> Option<NodeId> {
        let (attribute, per) = (LeftOperand::UnitOfCount.name(), term(duty, Duty::PER)?);
        let unit = match per.parse::<Duration>() {
            Ok(length) if length.to_string() == *per => self.duration(length),
            _ => self.constant(attribute, &Constant::Text(per.clone())),
        };
        Some(self.comparison(Iri::odrl(attribute), Operator::Eq, unit))
    }
}
