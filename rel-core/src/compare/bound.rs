//! Why a meter of the outer licence is never overdrawn. The proof checker trusts this file.

use rustc_hash::FxHashMap;

use super::direction::Direction;
use crate::meter::{Charge, Limit, Meter};
use crate::time::{Clock, Duration, Nanos, SECOND, Window};
use crate::usage::{Licence, Rule};

/// What keeps an outer meter within its limits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Bound {
    /// This inner meter is charged whenever it is, under a limit at least as tight.
    Meter(Meter),
    /// This inner span is charged exactly when it is, so the two start together. Adding months is not monotone,
    /// so for them starting earlier is not enough.
    InStep(Meter),
    /// One of these inner meters is charged whenever it is, and their limits add up to no more than its own.
    Sum(Vec<Charge>),
    /// It is a span, and is only charged within this window, which is no longer than the span.
    Window(Window),
}

impl Bound {
    /// Whether the bound keeps `limit` of the outer rule `to` when that takes over a use from the inner rule `from`.
    /// [`Bound::InStep`] also needs [`Followers::keep_step`].
    pub(super) fn keeps(&self, limit: Limit, from: &Rule, to: &Rule, pair: Direction) -> bool {
        let clocks = (pair.inner.clock, pair.outer.clock);
        let limits_on = |meter: Meter| {
            from.charges.iter().filter(move |charge| charge.meter() == meter).map(|charge| charge.limit)
        };
        let ends_first_from_one_start = |meter| {
            limits_on(meter).any(|inner| match (inner, limit) {
                (Limit::Span(inner), Limit::Span(outer)) => {
                    inner.months <= outer.months && inner.nanos <= outer.nanos && clocks.0 == clocks.1
                }
                _ => false,
            })
        };
        match (self, limit) {
            (Self::Meter(meter), _) => {
                limits_on(*meter).any(|inner| is_as_tight(inner, limit, clocks))
                    || ends_first_from_one_start(*meter)
                        && is_as_tight(Limit::Count(1), limit, clocks)
                        && takes_two_uses_at_most(*meter, from, pair.inner)
            }
            (Self::InStep(meter), _) => ends_first_from_one_start(*meter),
            (Self::Sum(parts), _) => {
                let same = (clocks.0, clocks.0);
                parts
                    .iter()
                    .any(|part| limits_on(part.meter()).any(|inner| is_as_tight(inner, part.limit, same)))
                    && total(parts).is_some_and(|total| is_as_tight(total, limit, clocks))
            }
            (Self::Window(window), Limit::Span(span)) => {
                let charged = from.guard.extent().intersect(to.guard.extent());
                let (Some(first), Some(until)) = (window.from, window.until) else { return false };
                window.intersect(charged) == charged
                    && clocks.1.instant(until - 1).0 - clocks.1.instant(first).0 <= span.extremes().0
            }
            _ => false,
        }
    }
}

/// Whether one count of two or less stands over every rule on the span. An outer span that gets both uses then has
/// the same start, and one that gets a single use cannot run out.
fn takes_two_uses_at_most(span: Meter, from: &Rule, inner: &Licence) -> bool {
    from.counts().filter(|(count, _)| *count <= 2).any(|(_, meter)| {
        let mut on_the_span = inner.rules.iter().filter(|rule| draws_on(&rule.charges, span));
        on_the_span.all(|rule| rule.counts().any(|(count, other)| other == meter && count <= 2))
    })
}

/// For each inner span, the outer ones that are bound to be in step with it.
pub(super) struct Followers(FxHashMap<Meter, Vec<Meter>>);

impl Followers {
    pub(super) fn of(bounds: &FxHashMap<Meter, Bound>) -> Self {
        let mut followers: FxHashMap<Meter, Vec<Meter>> = FxHashMap::default();
        for (outer, bound) in bounds {
            if let Bound::InStep(inner) = bound {
                followers.entry(*inner).or_default().push(*outer);
            }
        }
        Self(followers)
    }

    /// Whether the outer charges `to` include every follower of a span of `from`.
    pub(super) fn keep_step(&self, from: &Rule, to: &[Charge]) -> bool {
        let mut followers = from.charges.iter().filter_map(|charge| self.0.get(&charge.meter())).flatten();
        followers.all(|&outer| draws_on(to, outer))
    }
}

pub(super) fn draws_on(charges: &[Charge], meter: Meter) -> bool {
    charges.iter().any(|charge| charge.meter() == meter)
}

/// One limit that the uses of all these meters keep together. Only plain counts and like budgets add up.
pub(crate) fn total(parts: &[Charge]) -> Option<Limit> {
    let sum = |first, second| match (first, second) {
        (Limit::Count(a), Limit::Count(b)) => Some(Limit::Count(u64::checked_add(a, b)?)),
        (Limit::Budget { time: a, quantum }, Limit::Budget { time: b, quantum: other })
            if quantum == other =>
        {
            Some(Limit::Budget { time: Duration::fixed(a.as_budget().checked_add(b.as_budget())?), quantum })
        }
        _ => None,
    };
    let (first, rest) =
        parts.split_first().filter(|_| parts.len() > 1 && parts.iter().all(|part| !part.limit.is_empty()))?;
    rest.iter().try_fold(first.limit, |total, part| sum(total, part.limit))
}

/// How far apart two uses of an inner span can be, by the outer clock.
pub(super) fn reach(span: Duration, (inner_clock, outer_clock): (Clock, Clock)) -> Nanos {
    // A clock of whole seconds lets a span run almost a second over.
    let overrun = if inner_clock < outer_clock { SECOND - 1 } else { 0 };
    outer_clock.length(span.extremes().1) + overrun
}

/// Whether uses that keep `inner`, and any subsequence of them, keep `outer`.
pub(crate) fn is_as_tight(inner: Limit, outer: Limit, (inner_clock, outer_clock): (Clock, Clock)) -> bool {
    // Whole seconds round lengths up, so the outer licence must not be the only one to use them.
    let lengths_agree = inner_clock <= outer_clock;
    match (inner, outer) {
        (
            Limit::Count(most) | Limit::TimedCount { count: most, timer: 0 },
            Limit::Count(count) | Limit::TimedCount { count, .. },
        ) => most <= count,
        (Limit::Count(1), Limit::Span(span)) => span.extremes().0 >= 0,
        (Limit::TimedCount { count: most, timer: shortest }, Limit::TimedCount { count, timer }) => {
            lengths_agree && most <= count && shortest <= timer
        }
        (Limit::Span(longest), Limit::Span(span)) => {
            reach(longest, (inner_clock, outer_clock)) <= span.extremes().0
        }
        (Limit::Budget { time: most, quantum: least }, Limit::Budget { time, quantum }) => {
            lengths_agree && most.as_budget() <= time.as_budget() && least >= quantum
        }
        (Limit::Budget { time, quantum }, Limit::TimedCount { count, timer }) => {
            lengths_agree && time.as_budget() <= timer.max(quantum).saturating_mul(count.into())
        }
        (Limit::Budget { time, quantum }, Limit::Count(count)) => {
            time.as_budget() <= quantum.saturating_mul(count.into())
        }
        _ => false,
    }
}
