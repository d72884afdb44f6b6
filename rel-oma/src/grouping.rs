//! Grouping that keeps the order of the source, so that output does too.

use std::hash::Hash;

/// The items with equal keys, each group where its first item stood.
pub(crate) fn group_by<T, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    rel_core::grouped(items.into_iter().map(|item| (key(&item), item)))
        .into_iter()
        .map(|(_, group)| group)
        .collect()
}
