//! A licence reads fractions of a second only if it states one, and the last may have been left out.

use rel_core::time::{Clock, Instant, Nanos, SECOND, Window};
use rel_core::{Limit, Notes};

use super::pool::Pool;
use crate::model::{Condition, Demand, Grant};

/// The clock of what is written, and a grant that never applies if one is needed to state a fraction.
pub(super) fn keep(
    clock: Clock,
    granted: &[(&Pool, Vec<Grant>)],
    notes: &mut Notes,
) -> (Clock, Option<Grant>) {
    let written = granted.iter().filter_map(|(pool, grants)| Some((pool, grants.first()?)));
    let mut conditions = written.flat_map(|(pool, grant)| pool.conditions.iter().map(move |it| (it, grant)));
    if clock == Clock::Seconds || Clock::of(conditions.clone().flat_map(|(it, _)| times(&it.demand))) == clock
    {
        return (clock, None);
    }
    let Some((&Condition { span, .. }, grant)) = conditions.find(|(it, _)| feels_clock(&it.demand)) else {
        return (Clock::Seconds, None);
    };
    notes.warn(
        "a grant that never applies is added, so that this limit is still judged to a fraction of a second",
        span,
    );
    let never = Demand::Validity(Window { from: Some(Instant(SECOND / 2)), until: Some(Instant(1)) });
    (clock, Some(Grant { conditions: vec![Condition { demand: never, span }], ..grant.clone() }))
}

/// The instants and lengths that are written for it under the exact clock.
fn times(demand: &Demand) -> Vec<Nanos> {
    match demand {
        Demand::Validity(window) => {
            window.from.into_iter().chain(window.last(Clock::Exact)).map(|at| at.0).collect()
        }
        Demand::Periodic(it) => vec![it.start.0, it.period.nanos, it.phase.nanos, it.length.nanos],
        Demand::Meter(Limit::TimedCount { timer, .. }, _) => vec![*timer],
        Demand::Meter(Limit::Span(span), _) => vec![span.nanos],
        Demand::Meter(Limit::Budget { time, quantum }, _) => vec![time.nanos, *quantum],
        _ => Vec::new(),
    }
}

fn feels_clock(demand: &Demand) -> bool {
    !matches!(demand, Demand::Validity(Window { until: None, .. })) && !times(demand).is_empty()
}
