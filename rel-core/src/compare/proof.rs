//! What a proof of inclusion consists of. It names rules by their position in their licence.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::Bound;
use super::classes::Class;
use crate::meter::{Gauge, Meter};
use crate::usage::{Licence, Rule};

/// Shows how any history that the inner licence allows can be charged to the outer one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    /// Pairs of an inner rule and an outer rule that takes over its uses, where both apply.
    pub routes: Vec<(usize, usize)>,
    /// For each outer meter on a route, why it is never overdrawn.
    pub bounds: FxHashMap<Meter, Bound>,
    /// For uses on no route, arguments that add up outer meters.
    pub tallies: Vec<Tally>,
}

impl Proof {
    /// That a licence allows all that it allows.
    pub(super) fn identity(licence: &Licence) -> Self {
        let itself = |meter: Meter| {
            (meter, if meter.gauge == Gauge::FirstUse { Bound::InStep(meter) } else { Bound::Meter(meter) })
        };
        Self {
            routes: (0..licence.rules.len()).map(|rule| (rule, rule)).collect(),
            bounds: licence.rules.iter().flat_map(Rule::meters).map(itself).collect(),
            tallies: Vec::new(),
        }
    }
}

/// Shows that some outer rules together can pay for some uses, although no fixed route would do.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    /// Pairs of an inner rule and the sorted outer rules that all apply to some of its uses.
    pub classes: Vec<(usize, Vec<usize>)>,
    pub argument: Argument,
}

impl Tally {
    pub(super) fn of(classes: &[&Class], argument: Argument) -> Self {
        Self { classes: classes.iter().map(|class| (class.rule, class.options.clone())).collect(), argument }
    }
}

/// Why the outer meters of a tally never run out.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    /// Hall's condition, for nested counts of any size.
    Hall(Unions),
    /// For small counts that overlap in any way.
    Invariant(Invariant),
    /// The outer rules have one span each. Started one after another, they outlast this inner span.
    Relay(Meter),
}

/// Every union of the classes' outer rules, sorted, and why it has room.
pub(crate) type Unions = FxHashMap<Vec<usize>, Room>;

/// Each state that the inner counts can reach, with the states that the outer ones can then be in.
pub(crate) type Invariant = FxHashSet<(Tallied, BTreeSet<Tallied>)>;

/// What the counts of one licence show.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Tallied(pub BTreeMap<Meter, u64>);

impl Tallied {
    /// After one more use of the rule, if its counts admit that.
    pub(super) fn after(&self, rule: &Rule) -> Option<Self> {
        let mut after = self.clone();
        for (count, meter) in rule.counts() {
            let before = self.0.get(&meter).copied().unwrap_or(0);
            after.0.insert(meter, (before < count).then(|| before + 1)?);
        }
        Some(after)
    }

    /// The states after one more use of any of the rules.
    pub(super) fn after_any<'a>(
        states: &BTreeSet<Self>,
        rules: impl Iterator<Item = &'a Rule>,
    ) -> BTreeSet<Self> {
        rules.flat_map(|rule| states.iter().filter_map(|state| state.after(rule))).collect()
    }
}

/// Shows that some outer rules can pay for all the uses that have no others to turn to.
#[derive(Clone, Debug)]
pub(crate) struct Room {
    /// Inner counts, one of which each such use draws on.
    pub cut: Vec<Meter>,
    /// For each of the outer rules, a number of uses that it can pay for while the others pay for theirs.
    pub loads: Vec<u64>,
}

/// The sorted union of two sorted lists.
pub(super) fn union(first: &[usize], second: &[usize]) -> Vec<usize> {
    sorted([first, second].concat())
}

/// The items in order, each once.
pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Whether a sorted list holds all of `part`.
pub(super) fn is_within(part: &[usize], whole: &[usize]) -> bool {
    part.iter().all(|member| whole.binary_search(member).is_ok())
}
