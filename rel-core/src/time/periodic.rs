//! Windows that repeat.

use std::fmt;

use super::calendar::{CYCLE_DAYS, CYCLE_MONTHS};
use super::clock::Clock;
use super::duration::Duration;
use super::instant::Instant;
use super::units::{DAY, Nanos};
use super::window::Window;

/// The mean Gregorian month.
const MEAN_MONTH: Nanos = DAY * CYCLE_DAYS as Nanos / CYCLE_MONTHS as Nanos;

/// A window in each period. Period `k` begins at `start + k * period`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Periodic {
    /// When the first period begins.
    pub start: Instant,
    /// The length of a period. With none, there is no window.
    pub period: Duration,
    /// How long after its period begins a window opens, or, if negative, how long before it ends.
    pub phase: Duration,
    /// How long a window stays open. Both ends are inside.
    pub length: Duration,
    /// How many periods there are, if they end.
    pub count: Option<u64>,
    /// The clock of the licence.
    pub clock: Clock,
}

impl Periodic {
    /// Whether a window is open at this instant.
    pub fn contains(&self, at: Instant) -> bool {
        let earliest = self.phase.extremes().0;
        let mut index = self.first_in_reach(at);
        while index < self.periods() && self.anchor(index) + earliest <= at {
            let (anchor, window) = (self.anchor(index), self.window(index));
            let (Some(opens), Some(until), false) = (window.from, window.until, window.contains(at)) else {
                return true;
            };
            // Adding months is not monotone, but until the next midnight it moves all instants alike.
            let steady = rest_of_day(anchor).min(rest_of_day(opens));
            let hopeless = if until <= at { steady.min(at.0 - until.0 + 1) } else { steady };
            index = self.first_from(anchor + hopeless);
        }
        false
    }

    /// The times between the windows, from the one before the first, if those repeat for ever at a fixed distance.
    pub(crate) fn gaps(&self) -> Option<Self> {
        let (open, is_fixed) =
            (self.length.nanos + self.clock.tick(), self.period.months == 0 && self.length.months == 0);
        let is_plain = is_fixed && self.count.is_none() && self.phase == Duration::default();
        (is_plain && (1..self.period.nanos).contains(&open)).then(|| Self {
            start: self.start + open - self.period.nanos,
            length: Duration::fixed(self.period.nanos - open - self.clock.tick()),
            ..*self
        })
    }

    /// All the windows, in order.
    pub fn windows(&self) -> impl Iterator<Item = Window> {
        (0..self.periods()).map(|index| self.window(index))
    }

    fn periods(&self) -> Nanos {
        if mean(self.period) > 0 { self.count.map_or(Nanos::MAX, Nanos::from) } else { 0 }
    }

    /// The windows that have not closed by `at`, in order.
    pub fn windows_from(&self, at: Instant) -> impl Iterator<Item = Window> {
        let windows = (self.first_in_reach(at)..self.periods()).map(|index| self.window(index));
        windows.filter(move |window| window.until > Some(at))
    }

    /// A window before which all have closed by `at`.
    fn first_in_reach(&self, at: Instant) -> Nanos {
        self.first_from(at - self.phase.extremes().1 - self.length.extremes().1 - self.clock.tick() + 1)
    }

    /// The first window whose anchor is not before `at`. By bisection, since periods may be seconds and `at`
    /// centuries away.
    fn first_from(&self, at: Instant) -> Nanos {
        let reach = (at.0 - self.start.0).max(0) + 62 * DAY;
        let (mut low, mut high) = (0, self.periods().min(reach / mean(self.period).max(1) + 2));
        while low < high {
            let middle = (low + high) / 2;
            if self.anchor(middle) >= at { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// The end of its period from which a window's phase counts. Anchors rise with the index.
    fn anchor(&self, index: Nanos) -> Instant {
        let index = index + Nanos::from(self.phase.as_budget() < 0);
        let months = (Nanos::from(self.period.months) * index) as i64;
        self.start + Duration { months, nanos: self.period.nanos * index }
    }

    fn window(&self, index: Nanos) -> Window {
        let opens = self.anchor(index) + self.phase;
        Window { from: Some(opens), until: Some(opens + self.length + self.clock.tick()) }
    }
}

fn rest_of_day(at: Instant) -> Nanos {
    DAY - at.0.rem_euclid(DAY)
}

fn mean(duration: Duration) -> Nanos {
    Nanos::from(duration.months) * MEAN_MONTH + duration.nanos
}

impl fmt::Display for Periodic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "for {} in every {} from {}", self.length, self.period, self.start)?;
        if self.phase != Duration::default() {
            write!(f, ", shifted by {}", self.phase)?;
        }
        self.count.map_or(Ok(()), |count| write!(f, ", {count} times"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::stamp::{Stamp, Zone};

    #[test]
    fn a_negative_phase_counts_from_the_end_of_the_period() {
        let at = |text| Stamp::parse(text, &Zone::default()).unwrap().start;
        let [period, phase, length] = ["P1M", "-P1D", "PT1H"].map(|text| text.parse().unwrap());
        let last_days = Periodic {
            start: at("2026-01-01"),
            period,
            phase,
            length,
            count: Some(2),
            clock: Clock::Seconds,
        };
        assert!(last_days.contains(at("2026-01-31T00:00:00")));
        assert!(last_days.contains(at("2026-02-28T01:00:00")));
        assert!(!last_days.contains(at("2026-02-28T01:00:01")));
        assert!(!last_days.contains(at("2026-03-31T00:30:00")));
        assert!(Periodic { count: None, ..last_days }.contains(at("9000-02-28T00:30:00")));
    }
}
