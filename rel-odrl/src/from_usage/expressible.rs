//! Which conditions, limits, actions and duties ODRL can express, and by which terms.

use rel_core::time::{Clock, Duration, Instant, Stamp, Zone};
use rel_core::usage::{Atom, Duty, Guard, Literal, Relation, Test};
use rel_core::{Constant, Decimal, Limit, Name};

use crate::graph::{Iri, Term};
use crate::vocabulary::{
    LeftOperand, Meaning, Operator, Reach, attribute_name, iri_for, last_segment, profile,
};

/// Whether ODRL has a constraint for a literal.
pub(super) fn has_constraint(literal: &Literal, portable: bool) -> bool {
    match &literal.atom {
        Atom::Before(_) => true,
        Atom::During(periodic) => {
            !portable
                && [periodic.period, periodic.phase, periodic.length].into_iter().all(Duration::is_writable)
        }
        Atom::Context(test) => {
            operator(test, literal.positive).is_some() && left_operand(&test.attribute).is_some()
        }
        _ => false,
    }
}

pub(super) fn is_writable(limit: Limit, clock: Clock) -> bool {
    match limit {
        Limit::Span(time) | Limit::Budget { time, .. } => bound(time, clock).1.is_writable(),
        Limit::Count(_) | Limit::TimedCount { .. } => true,
    }
}

/// A month less one tick can be written only as `lt` a month.
pub(super) fn bound(time: Duration, clock: Clock) -> (Operator, Duration) {
    if time.is_writable() {
        (Operator::Lteq, time)
    } else {
        (Operator::Lt, Duration { nanos: time.nanos + clock.tick(), ..time })
    }
}

pub(super) fn operator(test: &Test, positive: bool) -> Option<Operator> {
    let is_text = matches!(test.constant, Constant::Text(_));
    Some(match (test.relation, positive) {
        (Relation::Equal, true) => Operator::Eq,
        (Relation::Equal, false) => Operator::Neq,
        (Relation::Less | Relation::Greater, _) if is_text => return None,
        (Relation::Less, true) => Operator::Lt,
        (Relation::Less, false) => Operator::Gteq,
        (Relation::Greater, true) => Operator::Gt,
        (Relation::Greater, false) => Operator::Lteq,
        (Relation::Has, true) => Operator::HasPart,
        (Relation::Within, true) => Operator::IsPartOf,
        (Relation::IsA, true) => Operator::IsA,
        (Relation::Has | Relation::Within | Relation::IsA, false) => return None,
    })
}

/// The left operand that is read as this attribute of the context, if there is one.
pub(super) fn left_operand(attribute: &Name) -> Option<Iri> {
    let iri = match attribute.parse::<LeftOperand>() {
        Ok(standard) => return (!standard.is_built_in()).then(|| Iri::odrl(attribute)),
        Err(_) => iri_for(attribute),
    };
    let is_ours = matches!(attribute.as_str(), profile::TIMED_COUNT | profile::WINDOW)
        || Meaning::in_table(attribute).is_some_and(|meaning| meaning != Meaning::OneMatch);
    Some(iri).filter(|iri| !is_ours && attribute_name(iri) == *attribute)
}

/// Whether the term for an action is one of ours.
pub(super) fn is_extension(action: &Name) -> bool {
    matches!(Reach::term_for(action).split(), (None, text) if text.starts_with("urn:rel:"))
}

pub(super) fn term<'a>(duty: &'a Duty, name: &str) -> Option<&'a Name> {
    duty.terms.iter().find(|(term, _)| term == name).map(|(_, value)| value)
}

/// The property for a term that names an asset or a party.
pub(super) fn relation(term: &str) -> Option<Term> {
    if term == Duty::PAYEE {
        return Some(Term::CompensatedParty);
    }
    term.parse().ok().filter(|term: &Term| matches!(term, Term::Target | Term::Output) || term.is_role())
}

/// Whether ODRL has a way to say the action and each term of a duty.
pub(super) fn has_duty(duty: &Duty, portable: bool) -> bool {
    let is_known = |(name, value): &(Name, Name)| match name.as_str() {
        Duty::AMOUNT => Decimal::parse(value).is_some() && term(duty, name) == Some(value),
        Duty::CURRENCY => term(duty, Duty::AMOUNT).is_some() && term(duty, name) == Some(value),
        Duty::PER => term(duty, name) == Some(value),
        Duty::DUE => deadline(duty).is_some_and(|due| due.to_string() == *value),
        Duty::TIMING => value == Duty::AFTER_USE,
        Duty::DELAY | Duty::WITHIN => {
            duty.is_after_use() && value.parse().is_ok_and(|length: Duration| length.to_string() == *value)
        }
        Duty::CONSEQUENCE => duty.consequences().any(|it| it.key() == *value && has_duty(&it, portable)),
        other => relation(other).is_some(),
    };
    duty.terms.iter().all(is_known) && !(portable && is_extension(&duty.action))
}

pub(super) fn deadline(duty: &Duty) -> Option<Instant> {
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
    matches!(&literal.atom, Atom::Context(test) if test.attribute.parse().is_ok_and(|operand: LeftOperand| {
        operand.is_about_payment()
            || operand == LeftOperand::DelayPeriod
            || operand == LeftOperand::Event && last_segment(&test.constant.to_string()) == "policyUsage"
    }))
}
