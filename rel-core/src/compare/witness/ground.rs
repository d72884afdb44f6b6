//! The lengths, spans and amounts at which two licences are likely to part.

use crate::compare::classes::{Class, Classes};
use crate::compare::proof::sorted;
use crate::compare::table::Pair;
use crate::meter::{Charge, Limit};
use crate::time::{Clock, DAY, Duration, Instant, Nanos};
use crate::usage::example::SOME_DAY;

/// What all tries on one part share.
pub(super) struct Ground<'a> {
    pub pair: Pair<'a>,
    pub classes: Vec<&'a Class<'a>>,
    pub tick: Nanos,
    /// Lengths of use on either side of every timer and budget.
    pub lengths: Vec<Nanos>,
    pub spans: Vec<Duration>,
    /// More uses than the outer counts can pay for.
    pub plenty: u64,
    pub outer_meters: usize,
    /// The steps that one use takes: more than one if it is held against very many rules.
    pub cost: u64,
    /// Early enough for every span to run out before the first window closes.
    pub dawn: Instant,
}

impl<'a> Ground<'a> {
    pub(super) fn new(classes: &'a Classes<'a>, pair: Pair<'a>) -> Option<Self> {
        let classes: Vec<&Class> = classes.all.iter().filter(|class| !class.places.is_empty()).collect();
        let inner = sorted(classes.iter().flat_map(|class| &pair.inner.rules[class.rule].charges));
        let outer = sorted(
            classes.iter().flat_map(|class| &class.options).flat_map(|&rule| &pair.outer.rules[rule].charges),
        );
        let tick = pair.inner.clock.max(pair.outer.clock).tick();
        let (mut lengths, mut spans) = (vec![0], Vec::new());
        for charge in inner.iter().chain(&outer) {
            match charge.limit {
                Limit::Count(_) => {}
                Limit::TimedCount { timer, .. } => lengths.extend([timer, timer - tick]),
                Limit::Span(span) => spans.push(span),
                Limit::Budget { time, quantum } => {
                    lengths.extend([time.as_budget(), time.as_budget() + tick, tick, quantum])
                }
            }
        }
        lengths.retain(|length| *length >= 0);
        let most_uses = |charge: &&Charge| match charge.limit {
            Limit::Count(count) | Limit::TimedCount { count, .. } => count,
            Limit::Budget { time, .. } => u64::try_from(time.as_budget() / tick).unwrap_or(u64::MAX),
            Limit::Span(_) => 0,
        };
        let plenty = outer.iter().map(most_uses).fold(1, u64::saturating_add);
        let first_end =
            classes.iter().flat_map(|class| &class.places).filter_map(|place| place.window.until).min();
        let run_up = spans.iter().map(|span| span.extremes().1.max(0) + DAY).sum::<Nanos>() + DAY;
        let dawn = first_end.map_or(SOME_DAY, |end| SOME_DAY.min(Clock::Seconds.instant(end - run_up)));
        let widest = classes.iter().flat_map(|class| &class.places).map(|place| place.outer.len()).max();
        let (lengths, spans) = (sorted(lengths), sorted(spans));
        (!classes.is_empty()).then_some(Self {
            pair,
            classes,
            tick,
            lengths,
            spans,
            plenty,
            outer_meters: outer.len(),
            cost: 1 + widest.unwrap_or(0) as u64 / 128,
            dawn,
        })
    }
}
