//! Sorts the uses of each inner rule into classes, by the outer rules that could pay for them.

use rustc_hash::FxHashMap;

use super::table::{Entry, Pair, Sides};
use super::timeline::Timeline;
use crate::steps::Steps;
use crate::time::Window;
use crate::usage::Guard;
use crate::usage::example::Question;
use crate::{Gauge, Use};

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
                        places.push(Place {
                            window: case.window,
                            used: case.realise(sides.slot.prototype()),
                            outer: sides.outer,
                        });
                    }
                    true
                })
            });
            if explored.is_err() {
                classes.complete = false;
                break;
            }
        }
        classes
    }
}

fn question(entry: &Entry, outer: &[&Entry]) -> Question {
    let remainder = |other: &Entry| {
        if entry.guard.plainly_implies(&other.guard) { Guard::TRUE } else { other.guard.clone().into_owned() }
    };
    Question {
        given: entry.guard.clone().into_owned(),
        others: outer.iter().map(|other| (other.rule, remainder(other))).collect(),
    }
}
