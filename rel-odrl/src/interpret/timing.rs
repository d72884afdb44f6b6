//! When a duty is to be done: after the use, after a delay, within some time, or by a date.

use rel_core::time::{Clock, Duration, Instant, SECOND};
use rel_core::usage::Duty;
use rel_core::{Constant, Name};

use super::values::Terms;
use crate::model::{Condition, Connective, Constraint, Operand};
use crate::vocabulary::{LeftOperand, Operator, last_segment};

/// The duties that are done in a moment. On any other, `elapsedTime eq` or `gteq` may be how long the action must go
/// on, as with an advertisement to play, so it does not put the duty after the use by itself.
const MOMENTARY: [&str; 7] =
    ["anonymize", "archive", "attribute", "compensate", "delete", "inform", "uninstall"];

/// What a constraint says of when a duty is to be done, relative to the use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Timing {
    Before,
    /// At the use, from which a delay may run.
    During,
    After,
    /// Some time after the use.
    Later {
        /// The term for it and its length, if that can be written.
        term: Option<(&'static str, Duration)>,
        may_be_length: bool,
    },
}

impl Timing {
    /// For a constraint that was read as a term, in which `elapsedTime` is no meter.
    pub(super) fn of(constraint: &Constraint) -> Option<Self> {
        use Operator::{Eq, Gt, Gteq, Lt, Lteq};
        let Condition::Context { attribute, operator, operands } = &*constraint.condition else {
            return None;
        };
        let (left, [Operand { constant, .. }]) = (attribute.parse().ok()?, &operands[..]) else {
            return None;
        };
        let (term, shift) = match (left, *operator) {
            (LeftOperand::Event, _) if last_segment(&constant.to_string()) != "policyUsage" => return None,
            (LeftOperand::Event, Lt | Lteq) => return Some(Self::Before),
            (LeftOperand::Event, Eq) => return Some(Self::During),
            (LeftOperand::Event, Gt | Gteq) => return Some(Self::After),
            (LeftOperand::DelayPeriod | LeftOperand::ElapsedTime, Lteq) | (LeftOperand::ElapsedTime, Eq) => {
                (Duty::WITHIN, 0)
            }
            (LeftOperand::DelayPeriod | LeftOperand::ElapsedTime, Lt) => (Duty::WITHIN, -SECOND),
            (LeftOperand::DelayPeriod | LeftOperand::ElapsedTime, Eq | Gteq) => (Duty::DELAY, 0),
            (LeftOperand::DelayPeriod | LeftOperand::ElapsedTime, Gt) => (Duty::DELAY, SECOND),
            _ => return None,
        };
        let length =
            constant.to_string().parse().ok().map(|it: Duration| Duration { nanos: it.nanos + shift, ..it });
        Some(Self::Later {
            term: length.filter(|length| length.is_writable()).map(|length| (term, length)),
            may_be_length: left == LeftOperand::ElapsedTime && !matches!(operator, Lt | Lteq),
        })
    }

    /// Whether these, taken together, put a duty to do this action after the use.
    pub(super) fn is_after_use(all: &[Self], action: &str) -> bool {
        let is_later = |timing: &Self| match timing {
            Self::After => true,
            Self::Later { may_be_length, .. } => !may_be_length || MOMENTARY.contains(&action),
            Self::Before | Self::During => false,
        };
        !all.contains(&Self::Before) && all.iter().any(is_later)
    }

    /// Adds it to the terms of a duty after the use, and says whether they then hold all of it.
    pub(super) fn add_to(self, terms: &mut Terms) -> bool {
        let Self::Later { term, .. } = self else { return true };
        terms.extend(term.map(|(term, length)| (term.into(), length.to_string().into())));
        term.is_some()
    }
}

/// The last instant that a constraint leaves, if it compares the time with one value by one of these operators.
pub(super) fn last_instant(constraint: &Constraint, operators: &[Operator]) -> Option<Instant> {
    let (operator, start, next_day) = match &*constraint.condition {
        Condition::Time { operator, stamps } if let [stamp] = stamps[..] => {
            (operator, stamp.start, stamp.next_day)
        }
        Condition::Context { attribute, operator, operands }
            if attribute == LeftOperand::DateTime.name()
                && let [Operand { constant: Constant::Time(start), next_day }] = operands[..] =>
        {
            (operator, start, next_day)
        }
        _ => return None,
    };
    let tick = Clock::of([start.0]).tick();
    let until = if *operator == Operator::Lt { start } else { next_day.unwrap_or(start + tick) };
    operators.contains(operator).then_some(until - tick)
}

pub(super) fn due(last: Instant) -> (Name, Name) {
    (Duty::DUE.into(), last.to_string().into())
}

/// The constraint or, if it is an `and`, its operands.
pub(super) fn conjuncts(constraint: &Constraint) -> Vec<Constraint> {
    match &*constraint.condition {
        Condition::Logical { connective: Connective::And, operands } => {
            operands.iter().flat_map(conjuncts).collect()
        }
        _ => vec![constraint.clone()],
    }
}

/// The same, but an `and` stays whole unless it says something of time.
pub(super) fn timed_parts(constraint: &Constraint) -> Vec<Constraint> {
    let parts = conjuncts(constraint);
    let is_timed = |it: &Constraint| {
        Timing::of(it).is_some() || last_instant(it, &[Operator::Lt, Operator::Lteq]).is_some()
    };
    if parts.iter().any(is_timed) { parts } else { vec![constraint.clone()] }
}
