//! Conditions on the start of a use, which an engine gets in whole seconds. Each holds of a second only if the licence's
//! holds all through it.

use rel_core::limits;
use rel_core::time::{Clock, DAY, Instant, Nanos, Periodic, SECOND, Window};

use super::condition::{Condition, Order, Term};
use super::options::Engine;

pub(super) fn seconds_down(nanos: Nanos) -> i128 {
    nanos.div_euclid(SECOND)
}

pub(super) fn seconds_up(nanos: Nanos) -> i128 {
    -seconds_down(-nanos)
}

/// The use starts before the instant, or, if not `positive`, at or after it.
pub(super) fn before(instant: Instant, positive: bool) -> Condition {
    match positive {
        true => Condition::compare(Term::At, Order::Less, Term::Instant(seconds_down(instant.0))),
        false => Condition::compare(Term::At, Order::AtLeast, Term::Instant(seconds_up(instant.0))),
    }
}

/// The use starts in one of the windows, or in none. Only uses within `extent` matter. Says whether that is all of it.
pub(super) fn during(
    periodic: &Periodic,
    positive: bool,
    extent: Window,
    engine: Engine,
) -> (Condition, bool) {
    if let Some(condition) = by_remainder(periodic, positive).filter(|_| engine == Engine::Rego) {
        return (condition, true);
    }
    // Adding months is not monotone, so a later window may open up to this much sooner.
    let slack = if periodic.phase.months == 0 { 0 } else { 4 * DAY };
    let earliest_from = |window: &Window| window.from.map(|from| from - slack);
    let ahead: Box<dyn Iterator<Item = Window>> = match extent.from {
        Some(from) => Box::new(periodic.windows_from(from)),
        None => Box::new(periodic.windows()),
    };
    let most = limits::UNROLLED_WINDOWS as usize;
    let matters = |window: &Window| extent.until.is_none() || earliest_from(window) < extent.until;
    let mut windows: Vec<_> = ahead.take_while(matters).take(most + 1).collect();
    let is_whole = windows.len() <= most;
    // Of too many windows before an end, the last are the likeliest to be used.
    let reach = periodic.period.extremes().1 * limits::ENGINE_WINDOWS as Nanos;
    if let Some(from) =
        extent.until.map(|until| until - reach).filter(|&from| !is_whole && Some(from) > extent.from)
    {
        let (last, _) = during(periodic, positive, Window { from: Some(from), ..extent }, engine);
        return (Condition::all([before(from, false), last]), false);
    }
    let horizon = windows.get(limits::ENGINE_WINDOWS).filter(|_| !is_whole).and_then(earliest_from);
    windows.truncate(if is_whole { most } else { limits::ENGINE_WINDOWS });
    windows.retain(|window| !window.is_empty());
    let inside = |window: Window| {
        let ends = [window.from.map(|from| before(from, false)), window.until.map(|it| before(it, true))];
        Condition::all(ends.into_iter().flatten())
    };
    let outside = |window: Window| {
        let ends = [window.from.map(|from| before(from, true)), window.until.map(|it| before(it, false))];
        Condition::any(ends.into_iter().flatten())
    };
    let windows = Window::union(windows).into_iter();
    let condition = match positive {
        true => Condition::any(windows.map(inside)),
        false => Condition::all(windows.map(outside).chain(horizon.map(|it| before(it, true)))),
    };
    (condition, is_whole)
}

/// Windows of whole seconds at a fixed distance.
fn by_remainder(periodic: &Periodic, positive: bool) -> Option<Condition> {
    let Periodic { start, period, phase, length, count, clock } = *periodic;
    let is_fixed = [period, phase, length].iter().all(|it| it.months == 0);
    let is_whole = clock.max(Clock::of([start.0, period.nanos, phase.nanos, length.nanos])) == Clock::Seconds;
    (is_fixed && is_whole && period.nanos > 0 && length.nanos >= 0).then_some(())?;
    let Window { from: Some(opens), until: Some(closes) } = periodic.windows().next()? else { return None };
    let last =
        |count: u64| Some(closes + period.nanos.checked_mul((count - 1).into()).filter(|it| *it < 1 << 100)?);
    let since = Term::Phase { first: opens.0 / SECOND, period: period.nanos / SECOND };
    let order = if positive { Order::Less } else { Order::AtLeast };
    let is_open = Condition::compare(since, order, Term::Number((closes.0 - opens.0) / SECOND));
    let parts = [before(opens, !positive), is_open].into_iter();
    let parts = parts.chain(count.and_then(last).map(|end| before(end, positive)));
    Some(if positive { Condition::all(parts) } else { Condition::any(parts) })
}
