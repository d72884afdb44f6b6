//! Grouping that keeps the order of the source, so that output does too.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Gathers the values of equal keys, in the order in which the keys first come.
pub fn grouped<K: Eq + Hash, V>(pairs: impl IntoIterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    /// So few keys are quicker to compare than to hash.
    const FEW: usize = 4;
    let (mut pairs, mut few) = (pairs.into_iter(), Vec::<(K, Vec<V>)>::new());
    while few.len() < FEW {
        let Some((key, value)) = pairs.next() else { return few };
        match few.iter_mut().find(|(known, _)| *known == key) {
            Some((_, group)) => group.push(value),
            None => few.push((key, vec![value])),
        }
    }
    let (mut positions, mut groups): (FxHashMap<K, usize>, Vec<Vec<V>>) =
        few.into_iter().enumerate().map(|(position, (key, group))| ((key, position), group)).unzip();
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

/// The positions of items, in groups such that two items with a key in common are in the same one.
pub fn connected<K: Eq + Hash>(
    items: impl IntoIterator<Item = impl IntoIterator<Item = K>>,
) -> Vec<Vec<usize>> {
    fn root(parents: &mut [usize], mut item: usize) -> usize {
        while parents[item] != item {
            parents[item] = parents[parents[item]];
            item = parents[item];
        }
        item
    }
    let (mut parents, mut first_with) = (Vec::new(), FxHashMap::default());
    for (item, keys) in items.into_iter().enumerate() {
        parents.push(item);
        for key in keys {
            let earlier = *first_with.entry(key).or_insert(item);
            let (one, other) = (root(&mut parents, earlier), root(&mut parents, item));
            parents[one.max(other)] = one.min(other);
        }
    }
    let rooted = (0..parents.len()).map(|item| (root(&mut parents, item), item));
    grouped(rooted).into_iter().map(|(_, items)| items).collect()
}
