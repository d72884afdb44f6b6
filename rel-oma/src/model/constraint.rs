//! What limits a permission or an action.

use std::fmt;

use rel_core::time::{Duration, Instant, Nanos, SECOND};
use rel_core::{Limit, Name, Span};

use super::foreign::{Standing, Unknown};
use super::incidental::Incidental;

/// The constraints and requirements at one level. All must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constraint(Vec<Term>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub test: Test,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Count(u64),
    /// Only uses of `timer` seconds or more are counted.
    TimedCount {
        count: u64,
        timer: u64,
    },
    /// Both ends are inside.
    Datetime {
        start: Option<Instant>,
        end: Option<Instant>,
        ends_with_day: Incidental<bool>,
    },
    Interval(Duration),
    Accumulated(Duration),
    /// The user is one of these.
    Individual(Vec<Name>),
    /// The target system is one of these.
    System(Vec<System>),
    /// A constraint that is not understood.
    Unknown(Box<Unknown>),
    /// Use is reported to the issuer. With `content_access_granted`, it goes ahead even where it cannot be.
    Tracked {
        timed: Option<u64>,
        content_access_granted: bool,
    },
    /// A requirement or condition that is not understood. It bars the whole rights object.
    Veto(Box<Unknown>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct System {
    pub uid: Name,
    /// No use states a version, so it is no part of the meaning.
    pub version: Option<Name>,
}

impl Constraint {
    /// Puts the terms in the order of the grammar.
    pub(crate) fn new(mut terms: Vec<Term>) -> Self {
        terms.sort_by_key(|term| term.test.rank());
        terms.dedup_by(|later, earlier| earlier.test.complete_with(&later.test));
        Self(terms)
    }

    pub(crate) fn terms(&self) -> &[Term] {
        &self.0
    }

    /// The terms that are written as such. The others stand among the extras of their action or permission.
    pub(crate) fn stated(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().filter(|term| term.test.unknown().is_none_or(|it| it.standing.0 == Standing::Term))
    }

    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.0.iter_mut()
    }

    pub(crate) fn limits(&self) -> impl Iterator<Item = Limit> {
        self.0.iter().filter_map(|term| term.test.limit())
    }

    /// The number of its terms, and of the names that they list.
    pub(super) fn size(&self) -> usize {
        let size = |term: &Term| match &term.test {
            Test::Individual(users) => users.len(),
            Test::System(systems) => systems.len(),
            _ => 1,
        };
        self.0.iter().map(size).sum()
    }

    /// The bytes of the names in it.
    pub(super) fn bytes(&self) -> usize {
        let bytes = |term: &Term| match &term.test {
            Test::Individual(users) => users.iter().map(|user| user.len()).sum(),
            Test::System(systems) => systems.iter().map(|system| system.uid.len()).sum(),
            Test::Unknown(unknown) | Test::Veto(unknown) => unknown.name.len(),
            _ => 0,
        };
        self.0.iter().map(bytes).sum()
    }

    /// Whether uses draw on state here.
    pub(crate) fn is_metered(&self) -> bool {
        self.limits().next().is_some()
    }
}

impl Term {
    pub(super) fn stated_times(&self) -> impl Iterator<Item = Nanos> {
        let times = match self.test {
            Test::Datetime { start, end, .. } => [start.map(|at| at.0), end.map(|at| at.0)],
            Test::Interval(length) | Test::Accumulated(length) => [Some(length.nanos), None],
            _ => [None, None],
        };
        times.into_iter().flatten()
    }
}

impl Test {
    pub(crate) fn datetime(start: Option<Instant>, end: Option<Instant>) -> Self {
        Self::Datetime { start, end, ends_with_day: Incidental(false) }
    }

    /// Makes one window of a start and an end that were given apart. Says whether it did.
    fn complete_with(&mut self, other: &Self) -> bool {
        let (
            Self::Datetime { start, end, ends_with_day },
            Self::Datetime { start: from, end: to, ends_with_day: day },
        ) = (self, other)
        else {
            return false;
        };
        match (*start, *end, *from, *to) {
            (Some(_), None, None, Some(_)) => (*end, *ends_with_day) = (*to, *day),
            (None, Some(_), Some(_), None) => *start = *from,
            _ => return false,
        }
        true
    }

    pub(crate) fn unknown(&self) -> Option<&Unknown> {
        match self {
            Self::Unknown(unknown) | Self::Veto(unknown) => Some(unknown),
            _ => None,
        }
    }

    /// Its place in the grammar.
    pub(crate) fn rank(&self) -> u8 {
        match self {
            Self::Count(_) => 0,
            Self::TimedCount { .. } => 1,
            Self::Datetime { .. } => 2,
            Self::Interval(_) => 3,
            Self::Accumulated(_) => 4,
            Self::Individual(_) => 5,
            Self::System(_) => 6,
            Self::Unknown(_) => 7,
            Self::Tracked { .. } => 8,
            Self::Veto(_) => 9,
        }
    }

    /// The limit that it sets on a meter, if it is one.
    pub(crate) fn limit(&self) -> Option<Limit> {
        Some(match *self {
            Self::Count(count) | Self::TimedCount { count, timer: 0 } => Limit::Count(count),
            Self::TimedCount { count, timer } => {
                Limit::TimedCount { count, timer: Nanos::from(timer) * SECOND }
            }
            Self::Interval(span) => Limit::Span(span),
            Self::Accumulated(time) => Limit::Budget { time, quantum: 0 },
            _ => return None,
        })
    }

    /// Why no use can ever pass it, if none can.
    pub(crate) fn futility(&self) -> Option<&'static str> {
        match self {
            Self::Count(0) | Self::TimedCount { count: 0, .. } => Some("a count of zero or less"),
            Self::Interval(span) if !span.is_positive() => Some("an interval of zero or less"),
            Self::Accumulated(time) if !time.is_positive() => Some("an accumulated time of zero or less"),
            Self::Datetime { start: Some(start), end: Some(end), .. } if start > end => {
                Some("a start after the end")
            }
            Self::Individual(users) if users.is_empty() => Some("an `individual` that names nobody"),
            Self::System(systems) if systems.is_empty() => Some("a `system` that names no system"),
            _ => None,
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.uid)
    }
}
