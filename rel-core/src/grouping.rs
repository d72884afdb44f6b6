//! Grouping that keeps the order of the source, so that output does too.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Gathers the values of equal keys, in the order in which the keys first come.
pub fn grouped<K: Eq + Hash, V>(pairs: impl IntoIterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut positions = FxHashMap::<K, usize>::default();
    let mut groups: Vec<Vec<V>> = Vec::new();
    for (key, value) in pairs {
        let position = *positions.entry(key).or_insert(groups.len());
        match groups.get_mut(position) {
            Some(group) => group.push(value),
            None => groups.push(vec![value]),
        }
    }
    let mut keys: Vec<_> = positions.into_iter().collect();
    keys.sort_unstable_by_key(|&(_, position)| position);
    keys.into_iter().map(|(key, _)| key).zip(groups).collect()
}
