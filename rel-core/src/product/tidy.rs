//! Takes out the rules and meters of a product that add nothing. Each step keeps just the histories that are allowed.

use std::collections::BTreeMap;

use crate::compare::bound::is_as_tight;
use crate::compare::{self, Inclusion};
use crate::grouping::connected;
use crate::limits;
use crate::meter::{Charge, Limit, Meter};
use crate::time::Clock;
use crate::usage::{Licence, Names, Overlaps, Prover, Rule};

/// The most rules among which counts are added up, and the most counts for which that is tried.
const SUMMED_RULES: usize = 12;
const SUMMED_COUNTS: usize = 2_000;

pub(super) fn licence(licence: &mut Licence) {
    let Licence { rules, clock, .. } = licence;
    drop_covered_rules(rules);
    drop_bounded_meters(rules, *clock);
    drop_summed_counts(rules);
    drop_covered_rules(rules);
}

/// A rule adds nothing if another covers all its uses and draws on no more.
fn drop_covered_rules(rules: &mut Vec<Rule>) {
    let (overlaps, mut prover) = (Overlaps::from_iter(&*rules), Prover::default());
    let mut is_kept = vec![true; rules.len()];
    let length = |names: &Names| (*names != Names::Any).then(|| names.listed().len());
    let mut rivals = limits::PAIRED_PARTS;
    for (position, rule) in rules.iter().enumerate().rev() {
        prover.turn_to(&rule.guard);
        let met = Vec::from_iter(overlaps.meeting(rule));
        let Some(left) = rivals.checked_sub(met.len()) else { break };
        rivals = left;
        let is_covered = met.into_iter().any(|(other, common)| {
            let wider = &rules[other];
            other != position
                && is_kept[other]
                && common.each_ref().map(length) == rule.scope().map(length)
                && wider.charges.iter().all(|charge| rule.charges.contains(charge))
                // To start a span of months earlier may put off its end, so paying can beat going free.
                && rule.charges.iter().all(|it| !it.limit.spans_months() || wider.charges.contains(it))
                && prover.implies(&rule.guard, &wider.guard)
        });
        is_kept[position] = !is_covered;
    }
    let mut is_kept = is_kept.into_iter();
    rules.retain(|_| is_kept.next().unwrap_or(true));
}

/// A meter adds nothing if another is charged whenever it is, under a limit at least as tight.
fn drop_bounded_meters(rules: &mut [Rule], clock: Clock) {
    let mut drawing = BTreeMap::<Meter, Vec<usize>>::new();
    for (position, rule) in rules.iter().enumerate() {
        rule.meters().into_iter().for_each(|meter| drawing.entry(meter).or_default().push(position));
    }
    for (&meter, positions) in drawing.iter().rev() {
        let is_bound = |other: Meter| {
            // Spans of months compare only from one start.
            let in_step = drawing[&other].len() == positions.len();
            let keeps = |tight: Limit, loose: Limit| match (tight, loose) {
                (Limit::Span(a), Limit::Span(b)) if in_step && a.months <= b.months && a.nanos <= b.nanos => {
                    true
                }
                _ => is_as_tight(tight, loose, (clock, clock)),
            };
            positions.iter().all(|&position| {
                let limits = |meter| rules[position].charges.iter().filter(move |it| it.meter() == meter);
                limits(meter).all(|loose| limits(other).any(|tight| keeps(tight.limit, loose.limit)))
            })
        };
        if rules[positions[0]].meters().into_iter().any(|other| other != meter && is_bound(other)) {
            positions.iter().for_each(|&position| rules[position].charges.retain(|it| it.meter() != meter));
        }
    }
}

/// Among a few rules that have only counts, a count may add nothing because of what the others add up to.
fn drop_summed_counts(rules: &mut [Rule]) {
    let is_count = |charge: &Charge| matches!(charge.limit, Limit::Count(_));
    let mut tries = 0..SUMMED_COUNTS;
    for sharers in connected(rules.iter().map(Rule::meters)) {
        let each = || sharers.iter().map(|&position| &rules[position]);
        if !(2..=SUMMED_RULES).contains(&sharers.len())
            || !each().all(|rule| rule.charges.iter().all(is_count))
        {
            continue;
        }
        let mut part = Licence { rules: each().cloned().collect(), ..Licence::default() };
        let mut meters = Vec::from_iter(part.rules.iter().flat_map(Rule::meters));
        meters.sort_unstable();
        meters.dedup();
        for meter in meters {
            let mut looser = part.clone();
            looser.rules.iter_mut().for_each(|rule| rule.charges.retain(|it| it.meter() != meter));
            if looser.rules.iter().all(|rule| !rule.charges.is_empty())
                && tries.next().is_some()
                && matches!(compare::includes(&looser, &part), Inclusion::Proved)
            {
                part = looser;
            }
        }
        sharers.into_iter().zip(part.rules).for_each(|(position, rule)| rules[position] = rule);
    }
}
