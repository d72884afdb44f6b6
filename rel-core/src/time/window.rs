//! Stretches of time.

use super::clock::Clock;
use super::instant::Instant;

/// The instants from `from` up to, but without, `until`. A missing end is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Window {
    /// The first instant inside.
    pub from: Option<Instant>,
    /// The first instant after.
    pub until: Option<Instant>,
}

impl Window {
    /// All of time.
    pub const ALWAYS: Self = Self { from: None, until: None };

    /// Whether the instant lies inside.
    pub fn contains(self, at: Instant) -> bool {
        self.from.is_none_or(|from| from <= at) && self.until.is_none_or(|until| at < until)
    }

    /// Whether no instant lies inside.
    pub fn is_empty(self) -> bool {
        self.from.zip(self.until).is_some_and(|(from, until)| from >= until)
    }

    /// The instants that lie in both.
    pub fn intersect(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), until: self.until.into_iter().chain(other.until).min() }
    }

    /// The smallest window that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { from: self.from.min(other.from), until: self.until.zip(other.until).map(|(a, b)| a.max(b)) }
    }

    /// The fewest windows that hold the same instants as these, earliest first.
    pub fn union(mut windows: Vec<Self>) -> Vec<Self> {
        windows.sort_unstable();
        windows.dedup_by(|later, earlier| {
            let touches = earlier.until.is_none_or(|until| later.from <= Some(until));
            *earlier = if touches { earlier.hull(*later) } else { *earlier };
            touches
        });
        windows
    }

    /// The last tick inside: the end as languages that include both ends write it.
    pub fn last(self, clock: Clock) -> Option<Instant> {
        self.until.map(|until| until - clock.tick())
    }
}
