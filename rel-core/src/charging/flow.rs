//! Counts as a flow problem.
//!
//! When any two counts are nested or apart (a permission's count above those of its actions), they form a
//! forest, and a way is a path to a root. Charging is then a maximum flow.

use std::collections::{BTreeMap, BTreeSet};

use pathfinding::directed::edmonds_karp::edmonds_karp_sparse;

/// More than any sum of counts.
const UNBOUNDED: i128 = 1 << 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node<K> {
    Source,
    Demand(usize),
    Count(K),
    Sink,
}

/// A maximum flow through counts named by `K`.
pub(crate) struct Flow<K> {
    /// For each demand, how many uses go each way.
    pub shares: Vec<Vec<u64>>,
    /// Full counts that block every way of every demand that is not met.
    pub cut: Vec<K>,
}

/// Whether any two counts of these ways are nested or apart.
pub(crate) fn is_laminar<'a, K: Copy + Ord + 'a>(ways: impl IntoIterator<Item = &'a Vec<K>>) -> bool {
    Forest::of(ways).is_some()
}

struct Forest<'a, K> {
    parent: BTreeMap<K, Node<K>>,
    leaf: BTreeMap<&'a Vec<K>, Node<K>>,
}

impl<'a, K: Copy + Ord> Forest<'a, K> {
    fn of(ways: impl IntoIterator<Item = &'a Vec<K>>) -> Option<Self> {
        let ways: BTreeSet<_> = ways.into_iter().collect();
        let mut frequency = BTreeMap::new();
        for count in ways.iter().copied().flatten() {
            *frequency.entry(*count).or_insert(0usize) += 1;
        }
        let mut forest = Self { parent: BTreeMap::new(), leaf: BTreeMap::new() };
        for way in ways {
            let mut path = way.clone();
            path.sort_by_key(|count| (frequency[count], *count));
            let mut above = Node::Sink;
            for count in path.into_iter().rev() {
                if *forest.parent.entry(count).or_insert(above) != above {
                    return None;
                }
                above = Node::Count(count);
            }
            forest.leaf.insert(way, above);
        }
        Some(forest)
    }
}

impl<K: Copy + Ord + std::hash::Hash> Flow<K> {
    /// The [`maximum`](Self::maximum), or, if the counts are no forest, one in which each way heeds only its
    /// tightest count, and which so serves no less.
    pub(crate) fn relaxed(
        demands: &mut [(Option<u64>, Vec<Vec<K>>)],
        capacity: impl Fn(K) -> u64,
    ) -> Option<Self> {
        Self::maximum(demands, &capacity).or_else(|| {
            for way in demands.iter_mut().flat_map(|(_, ways)| ways) {
                way.sort_by_key(|count| capacity(*count));
                way.truncate(1);
            }
            Self::maximum(demands, &capacity)
        })
    }

    /// Serves as much as it can of each demand, given as a number of uses (`None` for any number) and the
    /// counts of each of its ways. `None` if the counts are no forest.
    pub(crate) fn maximum(
        demands: &[(Option<u64>, Vec<Vec<K>>)],
        capacity: impl Fn(K) -> u64,
    ) -> Option<Self> {
        // Each count is then simply filled, where a search would take the square of their number.
        if let [(None, ways)] = demands
            && ways.iter().all(|way| way.len() == 1)
        {
            let mut full = BTreeSet::new();
            let shares =
                ways.iter().map(|way| if full.insert(way[0]) { capacity(way[0]) } else { 0 }).collect();
            return Some(Self { shares: vec![shares], cut: full.into_iter().collect() });
        }
        let forest = Forest::of(demands.iter().flat_map(|(_, ways)| ways))?;
        let mut edges = BTreeMap::new();
        for (&count, &parent) in &forest.parent {
            edges.insert((Node::Count(count), parent), i128::from(capacity(count)));
        }
        for (index, (uses, ways)) in demands.iter().enumerate() {
            edges.insert((Node::Source, Node::Demand(index)), uses.map_or(UNBOUNDED, i128::from));
            edges.extend(ways.iter().map(|way| ((Node::Demand(index), forest.leaf[way]), UNBOUNDED)));
        }
        let inner =
            (0..demands.len()).map(Node::Demand).chain(forest.parent.keys().copied().map(Node::Count));
        let nodes: Vec<_> = inner.chain([Node::Source, Node::Sink]).collect();
        let (flows, _, cut) = edmonds_karp_sparse(&nodes, &Node::Source, &Node::Sink, edges);

        let mut flows: BTreeMap<_, _> = flows.into_iter().collect();
        let mut take = |index, way| flows.remove(&(Node::Demand(index), forest.leaf[way])).unwrap_or(0);
        let shares = demands.iter().enumerate().map(|(index, (_, ways))| {
            ways.iter().map(|way| u64::try_from(take(index, way)).unwrap_or(u64::MAX)).collect()
        });
        let cut = cut
            .into_iter()
            .filter_map(|((from, _), _)| if let Node::Count(count) = from { Some(count) } else { None });
        Some(Self { shares: shares.collect(), cut: cut.collect() })
    }
}
