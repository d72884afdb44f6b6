//! The OMA order.

use rel_core::time::Instant;
use rel_core::usage::{Guard, Rule};
use rel_core::{Limit, Use};

use super::schedule::{self, NEVER};

/// The constraint that decides a rule's place in the OMA order. Earlier variants are chosen first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Dominant {
    /// It depends neither on the time nor on a meter.
    Unconstrained,
    /// It no longer holds at this instant. The soonest goes first.
    #[strum(serialize = "datetime")]
    Until(Instant),
    /// It depends on the time, but does not end.
    #[strum(serialize = "datetime")]
    Started,
    /// It has a span.
    Interval,
    /// It has a timed count.
    TimedCount,
    /// It has a count, a budget or both, between which OMA does not choose.
    #[strum(serialize = "count-or-accumulated")]
    Metered,
}

impl Dominant {
    /// That of a rule that covers the use, and whose guard depends on the time.
    pub(super) fn of_dates(guard: &Guard, used: &Use) -> Self {
        schedule::closes(guard, used, used.at).filter(|&end| end != NEVER).map_or(Self::Started, Self::Until)
    }

    /// That of any other rule.
    pub(super) fn of_meters(rule: &Rule) -> Self {
        let kinds = rule.charges.iter().map(|charge| match charge.limit {
            Limit::Span(_) => Self::Interval,
            Limit::TimedCount { .. } => Self::TimedCount,
            Limit::Count(_) | Limit::Budget { .. } => Self::Metered,
        });
        kinds.min().unwrap_or(Self::Unconstrained)
    }
}

#[cfg(test)]
mod tests {
    use rel_core::Span;
    use rel_core::time::{Clock, Duration, Periodic, Window};
    use rel_core::usage::Atom;

    use super::*;

    fn window(from: i128, until: i128) -> Guard {
        Guard::within(Window { from: Some(Instant(from)), until: Some(Instant(until)) }, Span::NONE)
    }

    fn dominant(guard: Guard, at: i128) -> Dominant {
        Dominant::of_dates(&guard, &Use::new("play", "a", Instant(at)))
    }

    #[test]
    fn a_stretch_runs_across_windows_that_touch_and_stops_at_a_gap() {
        let guard = Guard::any([window(20, 30), window(0, 10), window(10, 15)]);
        assert_eq!(dominant(guard.clone(), 3), Dominant::Until(Instant(15)));
        assert_eq!(dominant(guard, 20), Dominant::Until(Instant(30)));
        assert_eq!(dominant(!window(0, 10), 10), Dominant::Started);
    }

    #[test]
    fn a_window_that_this_use_cannot_enter_does_not_lengthen_the_stretch() {
        let for_other = Guard::all([window(0, 99), Guard::atom(Atom::Asset("b".into()), Span::NONE)]);
        assert_eq!(dominant(Guard::any([window(0, 10), for_other]), 3), Dominant::Until(Instant(10)));
    }

    #[test]
    fn a_periodic_window_ends_when_it_next_closes_or_opens() {
        let [period, phase, length] = [10, 0, 3].map(Duration::fixed);
        let periodic =
            Periodic { start: Instant(0), period, phase, length, count: None, clock: Clock::Exact };
        let during = Guard::atom(Atom::During(periodic.into()), Span::NONE);
        assert_eq!(dominant(during.clone(), 21), Dominant::Until(Instant(24)));
        assert_eq!(dominant(!during, 25), Dominant::Until(Instant(30)));
    }
}
