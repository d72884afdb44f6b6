//! How repeating windows lie to one another.

use rustc_hash::FxHashSet;

use crate::limits;
use crate::steps::{OutOfSteps, Steps};
use crate::time::{Instant, Nanos, Periodic, SECOND, Window};

/// Whether the second opens whenever the first does, and stays open as long.
pub(crate) fn lies_within(first: &Periodic, second: &Periodic) -> bool {
    *first == Periodic { length: first.length, count: first.count, ..*second }
        && first.length.months <= second.length.months
        && first.length.nanos <= second.length.nanos
        && second.count.is_none_or(|most| first.count.is_some_and(|count| count <= most))
}

/// Instants such that every instant of `stretch` lies in the same repeating windows as one of them. `None` if that
/// would take too many.
pub(super) fn representatives(
    all: &[Periodic],
    stretch: Window,
    steps: &mut Steps,
) -> Result<Option<Vec<Instant>>, OutOfSteps> {
    let Some(samples) = samples(all, stretch) else { return Ok(None) };
    let most = limits::REPEATING_EDGES / all.len().max(1);
    let edges = samples.iter().flat_map(|&sample| {
        sample.from.into_iter().chain(all.iter().flat_map(move |periodic| edges(periodic, sample)))
    });
    let mut instants: Vec<Instant> = edges.take(most + 1).collect();
    steps.spend(10 * instants.len() * all.len())?;
    if instants.len() > most {
        return Ok(None);
    }
    instants.retain(|&at| stretch.contains(at));
    instants.sort_unstable();
    if stretch.from.is_none() {
        instants.push(instants.first().copied().or(stretch.until).unwrap_or_default() - SECOND);
    }
    let mut seen = FxHashSet::default();
    instants.retain(|&at| seen.insert(Vec::from_iter(all.iter().map(|periodic| periodic.contains(at)))));
    Ok(Some(instants))
}

/// Parts of the stretch in which all happens that happens in it. Between the instants at which a series of windows
/// begins or ends, they all repeat together, so one cycle stands for the rest.
fn samples(all: &[Periodic], stretch: Window) -> Option<Vec<Window>> {
    let Some(cycle) =
        all.iter().try_fold(1, |cycle, periodic| common_multiple(cycle, fixed_period(periodic)?))
    else {
        return stretch.until.map(|_| vec![stretch]);
    };
    let mut marks = Vec::from_iter(stretch.from);
    for periodic in all {
        let Some(first) = periodic.windows().next() else { continue };
        marks.extend(first.from);
        if let Some((until, count)) = first.until.zip(periodic.count) {
            let end = until.0.checked_add(periodic.period.nanos.checked_mul(Nanos::from(count) - 1)?)?;
            // Later than this, the calendar's arithmetic would overflow.
            marks.push(Instant(Some(end).filter(|end| *end < i64::MAX as Nanos * SECOND)?));
        }
    }
    let one_cycle = |from: Instant| stretch.intersect(Window { from: Some(from), until: Some(from + cycle) });
    Some(marks.into_iter().filter(|&mark| stretch.contains(mark)).map(one_cycle).collect())
}

fn fixed_period(periodic: &Periodic) -> Option<Nanos> {
    let has_months = [periodic.period, periodic.phase, periodic.length].iter().any(|it| it.months != 0);
    (!has_months).then_some(periodic.period.nanos.max(1))
}

fn common_multiple(first: Nanos, second: Nanos) -> Option<Nanos> {
    let (mut divisor, mut rest) = (first, second);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (first / divisor).checked_mul(second).filter(|cycle| *cycle < i64::MAX as Nanos * SECOND)
}

/// Among them are all the instants of the sample, which must end, at which a window opens or closes.
fn edges(periodic: &Periodic, sample: Window) -> impl Iterator<Item = Instant> {
    let windows: Box<dyn Iterator<Item = Window>> = match sample.from {
        Some(from) => Box::new(periodic.windows_from(from)),
        None => Box::new(periodic.windows()),
    };
    // A phase of months can make a later window open this much earlier.
    let (shortest, longest) = periodic.phase.extremes();
    let near =
        windows.take_while(move |window| window.from.map(|from| from - (longest - shortest)) < sample.until);
    near.flat_map(|window| [window.from, window.until]).flatten()
}
