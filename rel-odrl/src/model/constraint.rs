//! Constraints and refinements.

use std::fmt;
use std::sync::Arc;

use rel_core::time::{Clock, Duration, Instant, Periodic, Stamp};
use rel_core::{Charge, Constant, Limit, Name, Span};

use super::size::bulk;
use super::week::Week;
use crate::vocabulary::Operator;

/// A constraint. Those that refer to one node share it, so a clone is cheap and its tree may be huge:
/// [`size`](Self::size) says how huge.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub(crate) condition: Arc<Condition>,
    pub(crate) span: Span,
    pub(crate) uid: Option<Name>,
    /// The comparisons that it takes to evaluate. One of long texts counts as several.
    pub(crate) size: usize,
    pub(crate) depth: usize,
    /// The most ways in which it can charge a use.
    pub(crate) ways: usize,
    pub(crate) is_metered: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Condition {
    /// `dateTime`.
    Time { operator: Operator, stamps: Vec<Stamp> },
    /// A use starts inside, or outside, a window that repeats. Its clock is the policy's, not the one here.
    Window { inside: bool, periodic: Periodic },
    /// A use starts on one of these days.
    Weekday(Week),
    /// A limit on state. With `exclusive` a length of time is one tick too long.
    Meter { owner: u32, limit: Limit, exclusive: bool },
    /// Any other left operand.
    Context { attribute: Name, operator: Operator, operands: Vec<Operand> },
    /// `isAnyOf` or `isNoneOf`, where one match among the values of a use decides.
    OneMatch { attribute: Name, operator: Operator, operands: Vec<Operand> },
    /// Meters stand only under `and` and `or`.
    Logical { connective: Connective, operands: Vec<Constraint> },
    /// A restriction that is not understood, by the name under which a use may vouch for it.
    Unknown(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Connective {
    And,
    Or,
    /// Exactly one.
    Xone,
}

/// A value on the right of a constraint on the context.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operand {
    pub(crate) constant: Constant,
    /// For a date, which stands for its whole day: the first instant after.
    pub(crate) next_day: Option<Instant>,
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Self {
        Self { constant, next_day: None }
    }
}

impl Constraint {
    pub(crate) fn new(condition: Condition, span: Span) -> Self {
        let (size, depth, ways, is_metered) = match &condition {
            Condition::Time { stamps, .. } => (stamps.len(), 1, 1, false),
            Condition::Weekday(week) => (week.offsets.len(), 1, 1, false),
            Condition::Context { attribute, operands, .. }
            | Condition::OneMatch { attribute, operands, .. } => {
                let size = |operand: &Operand| match &operand.constant {
                    Constant::Text(text) | Constant::Number(_, Some(text)) => {
                        1 + bulk(attribute) + bulk(text)
                    }
                    _ => 1 + bulk(attribute),
                };
                (operands.iter().map(size).sum(), 1, 1, false)
            }
            Condition::Meter { .. } => (1, 1, 1, true),
            Condition::Window { .. } | Condition::Unknown(_) => (1, 1, 1, false),
            Condition::Logical { connective, operands } => {
                let size = Self::total_size(operands);
                let depth = operands.iter().map(|operand| operand.depth).max().unwrap_or(0) + 1;
                let is_metered = operands.iter().any(|operand| operand.is_metered);
                let (size, ways) = match connective {
                    Connective::And => (size, Self::joint_ways(operands)),
                    Connective::Or if is_metered => {
                        (size, operands.iter().map(|operand| operand.ways).fold(0, usize::saturating_add))
                    }
                    Connective::Or => (size, 1),
                    // Written with `and` and `or`, it repeats its operands at each halving.
                    Connective::Xone => (size.saturating_mul(operands.len().max(1).ilog2() as usize + 2), 1),
                };
                (size, depth, ways, is_metered)
            }
        };
        Self { condition: Arc::new(condition), span, uid: None, size, depth, ways, is_metered }
    }

    pub(crate) fn total_size<'a>(all: impl IntoIterator<Item = &'a Self>) -> usize {
        all.into_iter().map(|constraint| constraint.size).fold(0, usize::saturating_add)
    }

    /// The most ways in which constraints that must all hold can charge a use.
    pub(crate) fn joint_ways<'a>(all: impl IntoIterator<Item = &'a Self>) -> usize {
        all.into_iter().map(|constraint| constraint.ways).fold(1, usize::saturating_mul)
    }

    /// The constraint with no places.
    pub(crate) fn unplaced(&self) -> Self {
        let condition = match &*self.condition {
            Condition::Logical { connective, operands } => Arc::new(Condition::Logical {
                connective: *connective,
                operands: operands.iter().map(Self::unplaced).collect(),
            }),
            _ => self.condition.clone(),
        };
        Self { condition, span: Span::NONE, ..self.clone() }
    }

    /// The constraint with what `new` gives for its conditions that are not logical, if it gives any. It is told
    /// whether the condition stands under `xone`.
    pub(crate) fn replaced(
        &self,
        is_exclusive: bool,
        new: &mut impl FnMut(&Condition, bool) -> Option<Condition>,
    ) -> Option<Self> {
        let condition = match &*self.condition {
            &Condition::Logical { connective, ref operands } => {
                let is_exclusive = is_exclusive || connective == Connective::Xone;
                let replaced: Vec<_> =
                    operands.iter().map(|operand| operand.replaced(is_exclusive, new)).collect();
                replaced.iter().any(Option::is_some).then_some(())?;
                let operands =
                    replaced.into_iter().zip(operands).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
                Condition::Logical { connective, operands: operands.collect() }
            }
            leaf => new(leaf, is_exclusive)?,
        };
        Some(Self { uid: self.uid.clone(), ..Self::new(condition, self.span) })
    }

    /// Visits the conditions that are not logical.
    pub(crate) fn each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a Condition)) {
        match &*self.condition {
            Condition::Logical { operands, .. } => {
                operands.iter().for_each(|operand| operand.each_leaf(visit))
            }
            leaf => visit(leaf),
        }
    }

    /// The one value with which this compares `attribute` by `operator`, if it does.
    pub(crate) fn compares(&self, attribute: &str, operator: Operator) -> Option<&Constant> {
        match &*self.condition {
            Condition::Context { attribute: found, operator: by, operands }
                if found == attribute && *by == operator =>
            {
                if let [only] = operands.as_slice() {
                    Some(&only.constant)
                } else {
                    None
                }
            }
            _ => None,
        }
    }
}

impl Condition {
    /// A comparison of one of our own attributes with one value.
    pub(crate) fn on(attribute: &'static str, operator: Operator, constant: Constant) -> Self {
        Self::Context { attribute: Name::new_static(attribute), operator, operands: vec![constant.into()] }
    }

    /// The same test of a set, decided by one match among several values. A date is no one value, and stays.
    pub(crate) fn by_one_match(self) -> Self {
        match self {
            Self::Context { attribute, operator, operands }
                if operands.iter().all(|it| it.next_day.is_none()) =>
            {
                Self::OneMatch { attribute, operator, operands }
            }
            other => other,
        }
    }

    /// What a use draws on, if this is a meter.
    pub(crate) fn charge(&self, clock: Clock) -> Option<Charge> {
        let &Self::Meter { owner, mut limit, exclusive } = self else { return None };
        if let Limit::Span(time) | Limit::Budget { time, .. } = &mut limit
            && exclusive
        {
            *time = Duration { nanos: time.nanos - clock.tick(), ..*time };
        }
        Some(Charge { owner, limit })
    }
}

/// The same text for constraints that differ only in spelling or in the order of their operands. It is part of
/// stored keys, so only the alternate form, which is for messages, writes a day in UTC as its date.
impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_message = f.alternate();
        let moment = |start: &dyn fmt::Display, next_day: Option<Instant>| match next_day {
            Some(_) if is_message && let Some(date) = start.to_string().strip_suffix("T00:00:00Z") => {
                date.into()
            }
            Some(_) => format!("the day from {start}"),
            None => start.to_string(),
        };
        match &*self.condition {
            Condition::Time { operator, stamps } => {
                let stamps = stamps.iter().map(|stamp| moment(&stamp.start, stamp.next_day));
                write!(f, "dateTime {operator} {}", unordered(stamps))
            }
            Condition::Weekday(week) => week.fmt(f),
            Condition::Context { attribute, operator, operands }
            | Condition::OneMatch { attribute, operator, operands } => {
                let operands = operands.iter().map(|operand| match &operand.constant {
                    Constant::Text(text) if text.contains([',', '(', ')', '"']) => format!("{text:?}"),
                    constant => moment(constant, operand.next_day),
                });
                write!(f, "{attribute} {operator} {}", unordered(operands))
            }
            Condition::Window { inside, periodic } => {
                write!(f, "{} the window open {periodic}", if *inside { "inside" } else { "outside" })
            }
            Condition::Meter { limit, exclusive, .. } => {
                write!(f, "{} {limit}", if *exclusive { "under" } else { "at most" })
            }
            Condition::Logical { connective, operands } => {
                let part = |it: &Self| if is_message { format!("{it:#}") } else { it.to_string() };
                write!(f, "{connective}({})", unordered(operands.iter().map(part)))
            }
            Condition::Unknown(name) => f.write_str(name),
        }
    }
}

fn unordered(parts: impl Iterator<Item = String>) -> String {
    let mut parts: Vec<_> = parts.collect();
    parts.sort_unstable();
    parts.join(", ")
}
