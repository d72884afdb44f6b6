//! Sorts the uses of each inner rule into classes, by the outer rules that could pay for them.

use rustc_hash::FxHashMap;

use super::table::{Entry, Pair, Sides};
use super::timeline::Timeline;
use crate::history::Use;
use crate::meter::{Gauge, Limit};
use crate::steps::Steps;
use crate::time::{DAY, Instant, Window};
use crate::usage::example::{Question, Reply};
use crate::usage::{Guard, Rule};

/// More places than this add little to a search for a witness.
const PLACES_KEPT: usize = 24;

/// Uses of one inner rule for which the same outer rules apply.
pub(super) struct Class<'a> {
    pub rule: usize,
    /// Sorted.
    pub options: Vec<usize>,
    /// Some of its uses. None if an outer rule without meters is all that it needs.
    pub places: Vec<Place<'a>>,
}

/// A use that stays in its class anywhere in a window.
pub(super) struct Place<'a> {
    pub window: Window,
    pub used: Use,
    /// The outer rules of its slot.
    pub outer: &'a [Entry<'a>],
}

/// The classes of one part of the table.
pub(super) struct Classes<'a> {
    pub all: Vec<Class<'a>>,
    /// Whether every use is in one, or has more options than one.
    pub complete: bool,
}

impl<'a> Classes<'a> {
    pub(super) fn of(part: &[Sides<'a>], pair: Pair, steps: &mut Steps) -> Self {
        let mut classes = Self { all: Vec::new(), complete: true };
        let mut positions = FxHashMap::default();
        let is_free = |rule: usize| pair.outer.rules[rule].charges.is_empty();
        let mut outer_charges =
            part.iter().flat_map(|sides| sides.outer).flat_map(|entry| &pair.outer.rules[entry.rule].charges);
        let has_months = outer_charges.any(|charge| charge.limit.spans_months());
        let timelines: Vec<_> = part.iter().map(|sides| Timeline::of(sides.outer)).collect();
        let slots = part.iter().zip(&timelines);
        for ((sides, timeline), entry) in slots.flat_map(|slot| slot.0.inner.iter().map(move |it| (slot, it)))
        {
            // To keep a span of months in step, a use may have to pass over a free rule.
            let in_step = has_months
                && pair.inner.rules[entry.rule]
                    .charges
                    .iter()
                    .any(|charge| charge.limit.gauge() == Gauge::FirstUse);
            let settles = |rule| is_free(rule) && !in_step;
            let explored = timeline.overlapping(entry.guard.extent(), steps).and_then(|outer| {
                question(entry, &outer).explore(settles, steps, |case| {
                    let position =
                        *positions.entry((entry.rule, case.holding.clone())).or_insert(classes.all.len());
                    if position == classes.all.len() {
                        classes.all.push(Class {
                            rule: entry.rule,
                            options: case.holding.clone(),
                            places: Vec::new(),
                        });
                    }
                    let places = &mut classes.all[position].places;
                    if places.len() < PLACES_KEPT && !case.holding.iter().any(|&rule| is_free(rule)) {
                        let rule = &pair.inner.rules[entry.rule];
                        let used = with_room(case.realise(sides.slot.prototype()), rule, case.window);
                        let is_uncovered =
                            || entry.guard.holds(&used) && !outer.iter().any(|it| it.guard.holds(&used));
                        if case.holding.is_empty() && !is_uncovered() {
                            return Reply::Missed;
                        }
                        places.push(Place { window: case.window, used, outer: sides.outer });
                    }
                    Reply::Taken
                })
            });
            if explored.is_err() {
                classes.complete = false;
                break;
            }
        }
        classes
    }

    /// Those that no outer rule gives away.
    pub(super) fn metered(&self, pair: Pair) -> Vec<&Class<'a>> {
        self.all.iter().filter(|class| class.free_option(pair).is_none()).collect()
    }

    /// Routes for the others.
    pub(super) fn free_routes(&self, pair: Pair) -> impl Iterator<Item = (usize, usize)> {
        self.all.iter().filter_map(move |class| Some((class.rule, class.free_option(pair)?)))
    }
}

impl Class<'_> {
    fn free_option(&self, pair: Pair) -> Option<usize> {
        self.options.iter().copied().find(|&option| pair.outer.rules[option].charges.is_empty())
    }
}

/// Moves a use to a start at which the spans of its rule have room. Two months less sixty days has none in January.
fn with_room(used: Use, rule: &Rule, window: Window) -> Use {
    let has_room = |at: Instant| {
        rule.charges.iter().all(|charge| !matches!(charge.limit, Limit::Span(span) if at + span < at))
    };
    if has_room(used.at) {
        return used;
    }
    // Every day within a leap cycle, and then the months of the calendar's 400 years.
    let days = (1..=1461).chain((1461..146_097).step_by(28));
    let starts = days.flat_map(|days| [used.at + days * DAY, used.at - days * DAY]);
    let moved = starts.filter(|&at| window.contains(at) && has_room(at)).map(|at| Use { at, ..used.clone() });
    moved.take(PLACES_KEPT).find(|moved| rule.covers(moved)).unwrap_or(used)
}

fn question(entry: &Entry, outer: &[&Entry]) -> Question {
    let remainder = |other: &Entry| {
        if entry.plainly_implies(other) { Guard::TRUE } else { other.guard_within(entry).into_owned() }
    };
    Question {
        given: entry.guard.clone().into_owned(),
        others: outer.iter().map(|other| (other.rule, remainder(other))).collect(),
    }
}
