//! What is left under each limit.

use rel_core::time::Instant;
use rel_core::usage::Names;
use rel_core::{Charge, Limit, Reading};
use rustc_hash::FxHashSet;

use super::findings::LimitRecord;
use super::meters::Meters;
use super::rules::Rules;
use super::share::Share;
use super::tally::Tally;
use super::timeline::Timeline;
use super::ways::Ways;
use crate::input::time::Time;
use crate::licence::describe::left;

/// Tells what is left under each limit at this time.
pub(super) fn report(state: &Meters, all: &Rules, ways: &Ways, own: &Share, at: Instant, tally: &mut Tally) {
    let (mut limits, mut seen) = (Vec::new(), FxHashSet::default());
    let mut sharers = vec![0_u32; ways.accounts.len()];
    ways.ways.iter().flat_map(|(_, meters)| meters).for_each(|&meter| sharers[meter as usize] += 1);
    for (rule, (way, meters)) in ways.ways.iter().enumerate() {
        for (charges, &meter) in way.charges().chunk_by(|a, b| a.meter() == b.meter()).zip(meters) {
            for Charge { limit, .. } in charges {
                if own.has_meter(meter) && (sharers[meter as usize] == 1 || seen.insert((meter, limit))) {
                    limits.push((share(*limit, state.reading(ways, meter), at), rule, meter, limit));
                }
            }
        }
    }
    limits.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (used, number, meter, &limit) in limits {
        tally.limit(|| {
            let (rule, timeline) = (all.permissions.rule(number), state.timeline(meter));
            let points = timeline.into_iter().flat_map(Timeline::points);
            LimitRecord {
                licence: all.licences.members[all.owners[number]].name().into(),
                rule: rule.label.to_string(),
                right: format!(
                    "{} on {}",
                    some(&rule.actions, "any action"),
                    some(&rule.assets, "any asset")
                ),
                limit: limit.to_string(),
                left: left(limit, state.reading(ways, meter)),
                used,
                timeline: points.map(|(at, reading)| (Time(at), share(limit, reading, at))).collect(),
            }
        });
    }
}

/// How much of a limit is used at this time.
fn share(limit: Limit, Reading(shown): Reading, at: Instant) -> f64 {
    let Some(shown) = shown else { return if limit.is_empty() { 1.0 } else { 0.0 } };
    let (used, whole) = match limit {
        Limit::Count(count) | Limit::TimedCount { count, .. } => (shown, count.into()),
        Limit::Budget { time, .. } => (shown, time.as_budget()),
        Limit::Span(span) => (at.0 - shown, (Instant(shown) + span).0 - shown),
    };
    if used >= whole { 1.0 } else { used.max(0) as f64 / whole as f64 }
}

fn some(names: &Names, any: &str) -> String {
    match names.listed() {
        [] => any.into(),
        [first, rest @ ..] if rest.len() > 2 => format!("`{first}` and {} more", rest.len()),
        _ => names.to_string(),
    }
}
