//! Windows that repeat.

use std::fmt;

use super::calendar::{CYCLE_DAYS, CYCLE_MONTHS};
use super::{Clock, DAY, Duration, Instant, Nanos, Window};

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
        self.windows_from(at).take_while(|window| window.from <= Some(at)).any(|window| window.contains(at))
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
        let periods = self.periods();
        // Bisection, since periods may be seconds and `at` centuries away.
        let reach = (at.0 - self.start.0).abs() + mean(self.phase).abs() + mean(self.length).abs() + 62 * DAY;
        let (mut low, mut high) = (0, periods.min(reach / mean(self.period).max(1) + 2));
        while low < high {
            let middle = (low + high) / 2;
            if self.window(middle).until > Some(at) { high = middle } else { low = middle + 1 }
        }
        (low..periods).map(|index| self.window(index))
    }

    fn window(&self, index: Nanos) -> Window {
        let index = index + Nanos::from(self.phase.as_budget() < 0);
        let begins = Duration {
            months: (Nanos::from(self.period.months) * index) as i64,
            nanos: self.period.nanos * index,
        };
        let opens = self.start + begins + self.phase;
        Window { from: Some(opens), until: Some(opens + self.length + self.clock.tick()) }
    }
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
    use crate::time::{Stamp, Zone};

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
