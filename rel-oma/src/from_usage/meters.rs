//! The limits of usage as OMA's constraints.

use rel_core::time::{Clock, DAY, Duration, Nanos, SECOND};
use rel_core::{Allow, Charge, Diagnostic, Limit, Span};

use super::goal::Goal;
use crate::model::Test;

/// The charges of a rule, sorted, with limits that the language has. `None` if the rule is left out.
pub(super) fn expressible(
    charges: &[Charge],
    goal: &mut Goal<'_>,
    span: Span,
) -> Result<Option<Vec<Charge>>, Diagnostic> {
    let mut kept = Vec::with_capacity(charges.len());
    for &charge in charges {
        if test(charge.limit).is_some_and(|test| !goal.is_first_version || is_in_first_version(&test)) {
            kept.push(charge);
            continue;
        }
        let what = format!("the limit of {}", charge.limit);
        match goal.target.allow.and_then(|side| nearest(charge.limit, side, goal.is_first_version)) {
            Some(limit) => {
                goal.approximate(&what, &format!("it becomes {limit}"), span)?;
                // The new limit may read another gauge, whose state it must not share.
                kept.push(Charge {
                    owner: if limit.gauge() == charge.limit.gauge() { charge.owner } else { !charge.owner },
                    limit,
                });
            }
            None if goal.either(&what, span)? == Allow::Narrower => return Ok(None),
            None => {}
        }
    }
    kept.sort_unstable_by_key(|charge| (charge.meter(), charge.limit));
    kept.dedup_by(|later, earlier| {
        later.meter() == earlier.meter() && absorb(&mut earlier.limit, later.limit)
    });
    Ok(Some(kept))
}

/// The constraint that states a limit exactly, if there is one.
pub(super) fn test(limit: Limit) -> Option<Test> {
    match limit {
        Limit::Count(count) | Limit::TimedCount { count, timer: 0 } => Some(Test::Count(count)),
        Limit::TimedCount { count, timer } => {
            let seconds = u64::try_from(timer / SECOND).ok().filter(|_| timer % SECOND == 0)?;
            Some(Test::TimedCount { count, timer: seconds })
        }
        Limit::Span(span) => (span.is_writable() && span.is_positive()).then_some(Test::Interval(span)),
        Limit::Budget { time, quantum: 0 } => Some(Test::Accumulated(writable(time))),
        Limit::Budget { .. } => None,
    }
}

fn is_in_first_version(test: &Test) -> bool {
    matches!(test, Test::Count(_) | Test::Interval(_))
}

/// A budget is a fixed length, however it is spelt.
fn writable(time: Duration) -> Duration {
    if time.is_writable() { time } else { Duration::fixed(time.as_budget()) }
}

/// A limit that the language has and that errs to this side, if one does better than none.
fn nearest(limit: Limit, side: Allow, is_first_version: bool) -> Option<Limit> {
    match (limit, side) {
        (Limit::Span(span), Allow::Narrower) => {
            Some(Duration::fixed(span.as_budget())).filter(|span| span.is_positive()).map(Limit::Span)
        }
        (Limit::Span(span), Allow::Wider) => {
            Some(Limit::Span(Duration::fixed(longest(span).nanos.max(SECOND))))
        }
        (Limit::TimedCount { count, .. }, Allow::Narrower) => Some(Limit::Count(count)),
        (Limit::TimedCount { count, timer }, Allow::Wider) if !is_first_version => {
            Some(Limit::TimedCount { count, timer: Clock::Seconds.length(timer) })
        }
        (Limit::Budget { time, .. }, Allow::Wider) if !is_first_version => {
            Some(Limit::Budget { time, quantum: 0 })
        }
        _ => None,
    }
}

/// A fixed length that a span never exceeds.
pub(super) fn longest(span: Duration) -> Duration {
    Duration::fixed(Nanos::from(span.months / 12 * 366 + span.months % 12 * 31) * DAY + span.nanos)
}

/// The limits of meters that are always charged together, without those that others make idle.
pub(super) fn tightest(limits: impl Iterator<Item = Limit>) -> Vec<Limit> {
    let mut limits: Vec<Limit> = limits.collect();
    limits.sort_unstable_by_key(|limit| (limit.gauge(), *limit));
    limits.dedup_by(|later, earlier| absorb(earlier, *later));
    limits
}

/// Keeps the tighter of two limits, if one is. Says whether it did.
fn absorb(kept: &mut Limit, other: Limit) -> bool {
    if is_as_tight(other, *kept) {
        *kept = other;
    }
    is_as_tight(*kept, other)
}

fn is_as_tight(limit: Limit, other: Limit) -> bool {
    match (limit, other) {
        _ if limit.gauge() != other.gauge() => false,
        (Limit::Span(a), Limit::Span(b)) if a.months == b.months => a.nanos <= b.nanos,
        (Limit::Span(a), Limit::Span(b)) => longest(a).nanos <= b.as_budget(),
        (Limit::Budget { time: a, .. }, Limit::Budget { time: b, .. }) => a.as_budget() <= b.as_budget(),
        (
            Limit::Count(a) | Limit::TimedCount { count: a, .. },
            Limit::Count(b) | Limit::TimedCount { count: b, .. },
        ) => a <= b,
        _ => false,
    }
}
