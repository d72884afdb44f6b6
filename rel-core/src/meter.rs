//! Meters: the state that uses draw on.

use std::fmt;

use crate::time::{Duration, Instant, Nanos};

/// How far a rule may draw on a meter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Limit {
    /// Fewer than this many uses were charged before.
    Count(u64),
    /// Fewer than `count` uses that lasted `timer` or more were charged before.
    TimedCount {
        /// How many.
        count: u64,
        /// How long a use must last to be counted.
        timer: Nanos,
    },
    /// The use starts no later than this after the first one charged.
    Span(Duration),
    /// Less than `time` was spent before, and no more than `time` is spent after.
    Budget {
        /// The time to spend, read by [`Duration::as_budget`].
        time: Duration,
        /// The least that a use costs.
        quantum: Nanos,
    },
}

/// What a meter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Gauge {
    /// Uses that last this long or more.
    Uses(Nanos),
    /// The start of the first use.
    FirstUse,
    /// Time spent, and at least this much a use.
    TimeSpent(Nanos),
}

/// One piece of state in a licence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Meter {
    /// Who owns it: a number that the licence gives to a constraint, an element or a service.
    pub owner: u32,
    /// What it measures. One owner may have a meter of each gauge.
    pub gauge: Gauge,
}

/// A name for it within its licence. Wallets store these, so the form never changes.
impl fmt::Display for Meter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.gauge {
            Gauge::Uses(timer) => write!(f, "{} uses {timer}", self.owner),
            Gauge::FirstUse => write!(f, "{} first-use", self.owner),
            Gauge::TimeSpent(quantum) => write!(f, "{} time-spent {quantum}", self.owner),
        }
    }
}

/// A rule's draw on a meter. Charges with the same owner and gauge share state, each under its own limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Charge {
    /// See [`Meter::owner`].
    pub owner: u32,
    /// The limit that this rule applies.
    pub limit: Limit,
}

impl Charge {
    /// The meter drawn on.
    pub fn meter(self) -> Meter {
        Meter { owner: self.owner, gauge: self.limit.gauge() }
    }
}

/// What a meter shows: uses, the instant of the first use, or time spent. `None` until it first moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reading(pub Option<i128>);

impl Gauge {
    /// The reading after `times` more uses, each starting `at` and taking `lasts`.
    pub fn advance(self, reading: Reading, at: Instant, lasts: Nanos, times: u64) -> Reading {
        let add = |cost: i128| match cost.saturating_mul(times.into()) {
            0 => reading,
            total => Reading(Some(reading.0.unwrap_or(0).saturating_add(total))),
        };
        match self {
            Self::Uses(timer) => add((lasts >= timer).into()),
            Self::FirstUse if times > 0 => Reading(reading.0.or(Some(at.0))),
            Self::FirstUse => reading,
            Self::TimeSpent(quantum) => add(lasts.max(quantum)),
        }
    }
}

impl Limit {
    /// What the limit is measured against.
    pub fn gauge(self) -> Gauge {
        match self {
            Self::Count(_) => Gauge::Uses(0),
            Self::TimedCount { timer, .. } => Gauge::Uses(timer),
            Self::Span(_) => Gauge::FirstUse,
            Self::Budget { quantum, .. } => Gauge::TimeSpent(quantum),
        }
    }

    /// How many more such uses the limit admits. `u64::MAX` stands for any number.
    pub fn room(self, reading: Reading, at: Instant, lasts: Nanos) -> u64 {
        let shown = reading.0.unwrap_or(0);
        let units = |left: i128, cost: i128| match (left, cost) {
            (..=0, _) => 0,
            (_, 0) => u64::MAX,
            _ => u64::try_from(left / cost).unwrap_or(u64::MAX),
        };
        match self {
            Self::Count(count) => u64::try_from(i128::from(count) - shown).unwrap_or(0),
            Self::TimedCount { count, timer } => units(i128::from(count) - shown, (lasts >= timer).into()),
            Self::Span(span) => units((at <= reading.0.map_or(at, Instant) + span).into(), 0),
            Self::Budget { time, quantum } => {
                units(time.as_budget().saturating_sub(shown), lasts.max(quantum))
            }
        }
    }

    /// Whether it is a span whose length depends on when it starts.
    pub(crate) fn spans_months(self) -> bool {
        matches!(self, Self::Span(span) if span.months != 0)
    }

    /// Whether it admits no use at all.
    pub fn is_empty(self) -> bool {
        match self {
            Self::Span(span) if span.months == 0 => span.nanos < 0,
            // Two months less sixty days is too short in January, and not in July.
            Self::Span(span) => span.extremes().1 < 0,
            _ => self.room(Reading(None), Instant(0), 0) == 0,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uses = |count| if count == 1 { "use" } else { "uses" };
        match *self {
            Self::Count(count) => write!(f, "{count} {}", uses(count)),
            Self::TimedCount { count, timer } => {
                write!(f, "{count} {} of {} or more", uses(count), Duration::fixed(timer))
            }
            Self::Span(span) => write!(f, "{span} from the first use"),
            Self::Budget { time, quantum: 0 } => write!(f, "{time} of use"),
            Self::Budget { time, quantum } => {
                write!(f, "{time} of use, at least {} each time", Duration::fixed(quantum))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_after(limit: Limit, past: (i128, Nanos, u64), at: i128, lasts: Nanos) -> u64 {
        limit.room(limit.gauge().advance(Reading(None), Instant(past.0), past.1, past.2), Instant(at), lasts)
    }

    #[test]
    fn short_uses_are_free_only_while_a_timed_count_remains() {
        let limit = Limit::TimedCount { count: 2, timer: 10 };
        assert_eq!(room_after(limit, (0, 9, 50), 0, 10), 2);
        assert_eq!(room_after(limit, (0, 10, 1), 0, 9), u64::MAX);
        assert_eq!(room_after(limit, (0, 10, 2), 0, 9), 0);
    }

    #[test]
    fn a_span_includes_its_end_and_a_spent_budget_admits_nothing() {
        let span = Limit::Span(Duration::fixed(10));
        assert_eq!([15, 16].map(|at| room_after(span, (5, 0, 1), at, 0)), [u64::MAX, 0]);
        let budget = Limit::Budget { time: Duration::fixed(10), quantum: 0 };
        assert_eq!([0, 3, 7].map(|lasts| room_after(budget, (0, 4, 1), 0, lasts)), [u64::MAX, 2, 0]);
        assert_eq!(room_after(budget, (0, 5, 2), 0, 0), 0);
    }
}
