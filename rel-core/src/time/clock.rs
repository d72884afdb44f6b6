//! Whether time runs in whole seconds or in fractions of one.

use super::instant::Instant;
use super::units::{Nanos, SECOND};

/// How finely a licence reads the time of a use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Clock {
    /// Whole seconds: the licence states no fraction.
    #[default]
    Seconds,
    /// Nanoseconds.
    Exact,
}

impl Clock {
    /// The clock of a licence that states these instants and lengths.
    pub fn of(stated: impl IntoIterator<Item = Nanos>) -> Self {
        if stated.into_iter().all(|nanos| nanos % SECOND == 0) { Self::Seconds } else { Self::Exact }
    }

    /// The smallest step.
    pub fn tick(self) -> Nanos {
        match self {
            Self::Seconds => SECOND,
            Self::Exact => 1,
        }
    }

    /// The tick in which an instant falls.
    pub fn instant(self, at: Instant) -> Instant {
        Instant(at.0 - at.0.rem_euclid(self.tick()))
    }

    /// A length in whole ticks, rounded up so that no use is charged less than it took.
    pub fn length(self, lasts: Nanos) -> Nanos {
        lasts + (-lasts).rem_euclid(self.tick())
    }
}
