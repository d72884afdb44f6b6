//! What a proof of inclusion consists of. It names rules by their position in their licence.

use rustc_hash::FxHashMap;

use super::bound::Bound;
use crate::Meter;

/// Shows how any history that the inner licence allows can be charged to the outer one.
#[derive(Clone, Debug, Default)]
pub(super) struct Proof {
    /// Pairs of an inner rule and an outer rule that takes over its uses, where both apply.
    pub routes: Vec<(usize, usize)>,
    /// For each outer meter on a route, why it is never overdrawn.
    pub bounds: FxHashMap<Meter, Bound>,
    /// For uses on no route, arguments by counting.
    pub tallies: Vec<Tally>,
}

/// Hall's condition for some inner rules and some outer rules that have only counts.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    /// Pairs of an inner rule and the sorted outer rules that all apply to some of its uses.
    pub classes: Vec<(usize, Vec<usize>)>,
    /// Every union of the classes' outer rules, sorted, and why it has room.
    pub unions: FxHashMap<Vec<usize>, Room>,
}

/// Shows that some outer rules can pay for all the uses that have no others to turn to.
#[derive(Clone, Debug)]
pub(super) struct Room {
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
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Whether a sorted list holds all of `part`.
pub(super) fn is_within(part: &[usize], whole: &[usize]) -> bool {
    part.iter().all(|member| whole.binary_search(member).is_ok())
}
