//! The instants at which the rules for one right change. They are read off the guards and tried one by one, so
//! that the check does not lean on the chooser's own search for later windows.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::time::{Duration, Instant, Periodic};
use rel_core::usage::Atom;
use rel_core::{Use, limits};

use super::budget::Budget;
use crate::choice::{Holdings, RuleId};

/// The end of a longer series of windows is not looked for.
const MOST_PERIODS: u64 = 1_000_000;
/// What it costs to find a window.
const STEPS_PER_WINDOW: usize = 10;

/// The rules that cover a right at one instant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point {
    pub at: Instant,
    pub rules: Vec<RuleId>,
    /// Whether one of them did not just before.
    pub opens: bool,
}

/// The points at which a right is covered, among those that its rules name and some others, in time order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Timeline {
    pub points: Vec<Point>,
    /// Whether a repeating window has windows that were not looked at.
    pub is_partial: bool,
}

impl Timeline {
    /// `None` if the budget runs out.
    pub(super) fn of(holdings: &Holdings, asked: &Use, others: &[Instant], budget: &Budget) -> Option<Self> {
        let (mut named, mut repeating, mut size) =
            (BTreeSet::from_iter(others.iter().copied()), Vec::new(), 0);
        for id in holdings.naming(asked) {
            size += 1 + holdings.rule(id).guard.size();
            holdings.rule(id).guard.each_literal(&mut |literal| match &literal.atom {
                Atom::Before(instant) => _ = named.insert(*instant),
                Atom::During(periodic) => {
                    named.extend(last_period(periodic).into_iter().chain([periodic.start]));
                    repeating.push(periodic);
                }
                _ => {}
            });
        }
        let (mut instants, mut is_partial) = (named.clone(), false);
        for periodic in repeating {
            budget.spend(named.len() * limits::VERIFY_REPEATS * STEPS_PER_WINDOW)?;
            let windows = named.iter().flat_map(|&at| periodic.windows_from(at).take(limits::VERIFY_REPEATS));
            instants.extend(windows.flat_map(|window| [window.from, window.until]).flatten());
            is_partial |= periodic.windows().nth(limits::VERIFY_REPEATS).is_some();
        }
        budget.spend(instants.len() * size)?;
        let mut then = asked.clone();
        let mut covering = |at| {
            then.at = at;
            holdings.covering(&then).collect::<BTreeSet<_>>()
        };
        let points = instants.into_iter().filter_map(|at| {
            let rules = Some(covering(at)).filter(|rules| !rules.is_empty())?;
            Some(Point { at, opens: !rules.is_subset(&covering(at - 1)), rules: Vec::from_iter(rules) })
        });
        Some(Self { points: points.collect(), is_partial })
    }

    /// The instants after the first moment at which a window opens. Of those with the same rules between two
    /// moments, only the first and the last: room that is gone at one instant is gone at all later ones.
    pub(super) fn openings(&self, moments: &[Instant]) -> BTreeSet<Instant> {
        let mut ends = BTreeMap::new();
        for Point { at, rules, .. } in self.points.iter().filter(|point| point.opens) {
            let passed = moments.partition_point(|moment| moment < at);
            if passed > 0 {
                ends.entry((passed, rules)).or_insert([*at; 2])[1] = *at;
            }
        }
        ends.into_values().flatten().collect()
    }
}

/// When the last period begins, if there is one.
fn last_period(periodic: &Periodic) -> Option<Instant> {
    let earlier = periodic.count.filter(|&count| count <= MOST_PERIODS)?.checked_sub(1)?;
    let Duration { months, nanos } = periodic.period;
    Some(periodic.start + Duration { months: months * earlier as i64, nanos: nanos * i128::from(earlier) })
}
