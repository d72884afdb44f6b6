//! "The constraints are met", stated apart from the chooser: from the list of past uses rather than from
//! meter readings, and by trying every way of charging rather than by flow.

use rel_core::time::Clock;
use rel_core::usage::{Licence, Rule};
use rel_core::{Charge, Limit, Use};

pub(crate) use super::budget::Budget;

/// One use, and the position of the rule that pays for it, unless any rule may.
pub(crate) type Entry<'a> = (&'a Use, Option<usize>);

/// The rules of some licences, in order, each with the position and the clock of its licence.
#[derive(Debug)]
pub(crate) struct Oracle(Vec<(Rule, usize, Clock)>);

impl Oracle {
    pub(crate) fn new(licences: &[&Licence]) -> Self {
        let rules = licences.iter().enumerate().flat_map(|(position, licence)| {
            licence.rules.iter().map(move |rule| (rule.clone(), position, licence.clock))
        });
        Self(rules.collect())
    }

    /// The positions of the rules that cover a use.
    pub(crate) fn covering(&self, used: &Use) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&rule| self.0[rule].0.covers(used))
    }

    pub(super) fn size(&self) -> usize {
        self.0.len()
    }

    /// Whether the open entries can be given rules such that every use meets the constraints of its rule.
    /// `None` if the budget runs out.
    pub(crate) fn allows(&self, entries: &[Entry], budget: &Budget) -> Option<bool> {
        self.extend(&mut Vec::with_capacity(entries.len()), entries, budget)
    }

    fn extend<'a>(
        &self,
        past: &mut Vec<(&'a Use, usize)>,
        entries: &[Entry<'a>],
        budget: &Budget,
    ) -> Option<bool> {
        let Some((&(used, payer), rest)) = entries.split_first() else { return Some(true) };
        for rule in payer.map_or(0..self.0.len(), |rule| rule..rule + 1) {
            budget.spend(1)?;
            let (terms, ..) = &self.0[rule];
            if terms.covers(used) && terms.charges.iter().all(|&charge| self.is_met(rule, charge, past, used))
            {
                past.push((used, rule));
                if self.extend(past, rest, budget)? {
                    return Some(true);
                }
                past.pop();
            }
        }
        Some(false)
    }

    /// The table of meters in `docs/reference/meaning.md`.
    fn is_met(&self, rule: usize, charge: Charge, past: &[(&Use, usize)], used: &Use) -> bool {
        let (_, licence, clock) = self.0[rule];
        let shares_meter = |other: usize| {
            let (terms, other_licence, _) = &self.0[other];
            *other_licence == licence && terms.charges.iter().any(|other| other.meter() == charge.meter())
        };
        let mut before = past.iter().filter(|(_, payer)| shares_meter(*payer)).map(|(earlier, _)| *earlier);
        let length = |used: &Use| clock.length(used.lasts);
        match charge.limit {
            Limit::Count(count) => (before.count() as u64) < count,
            Limit::TimedCount { count, timer } => {
                (before.filter(|earlier| length(earlier) >= timer).count() as u64) < count
            }
            Limit::Span(span) => {
                clock.instant(used.at) <= clock.instant(before.next().unwrap_or(used).at) + span
            }
            Limit::Budget { time, quantum } => {
                let cost = |used: &Use| length(used).max(quantum);
                let spent: i128 = before.map(cost).sum();
                spent < time.as_budget() && spent + cost(used) <= time.as_budget()
            }
        }
    }
}
