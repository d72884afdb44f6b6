//! Checks the argument of a tally.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::charging::is_laminar;
use crate::compare::bound::reach;
use crate::compare::direction::Direction;
use crate::compare::proof::{Argument, Invariant, Room, Tallied, Tally, Unions, is_within, union};
use crate::meter::{Charge, Limit, Meter};
use crate::time::{Instant, Nanos};
use crate::usage::Rule;

/// Whether the outer rules of the tally can pay for all the uses of its classes.
pub(in crate::compare) fn has_room(tally: &Tally, pair: Direction) -> bool {
    let has_only_counts = || {
        outer_rules(tally, pair)
            .flat_map(|rule| &rule.charges)
            .all(|charge| matches!(charge.limit, Limit::Count(_)))
    };
    match &tally.argument {
        Argument::Hall(unions) => has_only_counts() && meets_hall(tally, unions, pair),
        Argument::Invariant(invariant) => has_only_counts() && is_invariant(tally, invariant, pair),
        Argument::Relay(span) => outlasts(tally, *span, pair),
    }
}

pub(super) fn outer_rules<'a>(tally: &'a Tally, pair: Direction<'a>) -> impl Iterator<Item = &'a Rule> {
    tally.classes.iter().flat_map(|(_, rules)| rules).map(move |&rule| &pair.outer.rules[rule])
}

/// It holds at the start and after every use, and always leaves the outer counts some state to be in.
fn is_invariant(tally: &Tally, invariant: &Invariant, pair: Direction) -> bool {
    invariant.contains(&(Tallied::default(), [Tallied::default()].into()))
        && invariant.iter().all(|(inner, outer)| {
            !outer.is_empty()
                && tally.classes.iter().all(|(rule, options)| {
                    let outer =
                        Tallied::after_any(outer, options.iter().map(|&rule| &pair.outer.rules[rule]));
                    inner
                        .after(&pair.inner.rules[*rule])
                        .is_none_or(|inner| invariant.contains(&(inner, outer)))
                })
        })
}

fn meets_hall(tally: &Tally, unions: &Unions, pair: Direction) -> bool {
    let mut counts = FxHashMap::default();
    let ways: Vec<Vec<Meter>> = outer_rules(tally, pair).map(Rule::meters).collect();
    outer_rules(tally, pair)
        .flat_map(Rule::counts)
        .all(|(count, meter)| *counts.entry(meter).or_insert(count) == count)
        && is_laminar(&ways)
        && tally.classes.iter().all(|(_, class)| {
            unions.contains_key(class) && unions.keys().all(|rules| unions.contains_key(&union(rules, class)))
        })
        && unions.iter().all(|(rules, room)| {
            let sides = most_demanded(tally, rules, room, pair).zip(most_paid(rules, room, &counts, pair));
            rules.is_sorted() && sides.is_some_and(|(demanded, paid)| demanded <= paid)
        })
}

/// An upper bound on the uses of classes that have only these outer rules.
fn most_demanded(tally: &Tally, rules: &[usize], room: &Room, pair: Direction) -> Option<u128> {
    let mut loosest: FxHashMap<Meter, u64> = FxHashMap::default();
    for (rule, _) in tally.classes.iter().filter(|(_, class)| is_within(class, rules)) {
        let (count, meter) =
            pair.inner.rules[*rule].counts().filter(|(_, meter)| room.cut.contains(meter)).min()?;
        loosest.entry(meter).and_modify(|most| *most = count.max(*most)).or_insert(count);
    }
    Some(loosest.into_values().map(u128::from).sum())
}

/// A lower bound on the uses that these outer rules can pay for together.
fn most_paid(rules: &[usize], room: &Room, counts: &FxHashMap<Meter, u64>, pair: Direction) -> Option<u128> {
    let (mut left, mut paid) = (counts.clone(), 0);
    for (&rule, &load) in rules.iter().zip(&room.loads) {
        for meter in pair.outer.rules[rule].meters() {
            let left = left.get_mut(&meter)?;
            *left = left.checked_sub(load)?;
        }
        paid += u128::from(load);
    }
    Some(paid)
}

/// Each outer span is started by the first use that the one before it refuses, so their lengths add up.
fn outlasts(tally: &Tally, span: Meter, pair: Direction) -> bool {
    let Some((_, runners)) = tally.classes.first() else { return true };
    let (clock, mut owners) = (pair.outer.clock, FxHashSet::default());
    let leg = |&rule: &usize| match pair.outer.rules[rule].charges[..] {
        [Charge { owner, limit: Limit::Span(leg) }] if owners.insert(owner) && leg.extremes().0 >= 0 => {
            Some(clock.instant(Instant(leg.extremes().0)).0 + clock.tick())
        }
        _ => None,
    };
    let Some(covered) = runners.iter().map(leg).sum::<Option<Nanos>>() else { return false };
    let ends_in_time = |charge: &Charge| {
        charge.meter() == span
            && matches!(charge.limit, Limit::Span(length) if reach(length, (pair.inner.clock, clock)) < covered)
    };
    (tally.classes.iter())
        .all(|(rule, options)| options == runners && pair.inner.rules[*rule].charges.iter().any(ends_in_time))
}
