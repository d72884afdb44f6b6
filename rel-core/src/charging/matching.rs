//! Where each way is one count, charging is a matching, and room is made by moving past uses along a chain.
//! That needs no allowance of steps, and looks only at the counts nearby.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::readings::{Readings, shown};
use super::way::{Demand, Way};
use crate::meter::Reading;

/// Which count pays for which past uses. Uses with the same ways are a class.
#[derive(Clone, Debug, Default)]
pub(super) struct Matching {
    classes: Vec<Vec<Way>>,
    class_of: FxHashMap<Vec<Way>, usize>,
    /// For each way, how many uses of each class it pays for.
    paid: FxHashMap<Way, BTreeMap<usize, u64>>,
    /// The ways from which no chain leads to room. None ever will.
    full: FxHashSet<Way>,
}

/// Uses of a class that go from one way to another.
pub(super) struct Move {
    class: usize,
    from: Way,
    to: Way,
}

impl Matching {
    /// Notes how many uses of a demand each way has paid for.
    pub(super) fn note(&mut self, demand: &Demand, shares: &[(&Way, u64)]) {
        let class = self.class(&demand.ways);
        shares.iter().for_each(|&(way, times)| self.add(way, class, times));
    }

    /// Takes over from another matching how the uses of this demand's class are paid for.
    pub(super) fn copy_class(&mut self, other: &Self, demand: &Demand) {
        let Some(theirs) = other.class_of.get(&demand.ways) else { return };
        let class = self.class(&demand.ways);
        for way in &demand.ways {
            if let Some(&times) = other.paid.get(way).and_then(|paid| paid.get(theirs)) {
                self.paid.entry(way.clone()).or_default().insert(class, times);
            }
        }
    }

    fn class(&mut self, ways: &[Way]) -> usize {
        self.class_of.get(ways).copied().unwrap_or_else(|| {
            self.class_of.insert(ways.to_vec(), self.classes.len());
            self.classes.push(ways.to_vec());
            self.classes.len() - 1
        })
    }

    fn add(&mut self, way: &Way, class: usize, times: u64) {
        if !way.charges().is_empty() {
            *self.paid.entry(way.clone()).or_default().entry(class).or_default() += times;
        }
    }

    /// The shortest chain of moves that frees one of the demand's ways, all of which are full. The move into
    /// a way with room comes first.
    pub(super) fn chain(&mut self, readings: &Readings, demand: &Demand) -> Option<Vec<Move>> {
        let mut queue: VecDeque<&Way> = demand.ways.iter().filter(|way| !self.full.contains(way)).collect();
        let mut reached: FxHashMap<&Way, Option<(usize, &Way)>> =
            queue.iter().map(|&way| (way, None)).collect();
        let mut tried = FxHashSet::default();
        while let Some(from) = queue.pop_front() {
            let classes = self.paid.get(from).into_iter().flat_map(BTreeMap::keys);
            for &class in classes.filter(|&&class| tried.insert(class)) {
                for to in self.classes[class].iter().filter(|way| !self.full.contains(way)) {
                    let Entry::Vacant(entry) = reached.entry(to) else { continue };
                    entry.insert(Some((class, from)));
                    if to.room(shown(readings), demand.at, 0) > 0 {
                        return Some(moves_into(to, &reached));
                    }
                    queue.push_back(to);
                }
            }
        }
        let full: Vec<Way> = reached.into_keys().cloned().collect();
        self.full.extend(full);
        None
    }

    /// Moves as many uses along a chain as it carries and the demand needs.
    pub(super) fn shift(&mut self, readings: &mut Readings, chain: &[Move], demand: &Demand, wanted: u64) {
        let room = chain.first().map_or(0, |first| first.to.room(shown(readings), demand.at, 0));
        let carried = chain.iter().map(|step| self.paid[&step.from][&step.class]);
        let times = carried.fold(room.min(wanted), u64::min);
        for Move { class, from, to } in chain {
            let paid = self.paid.entry(from.clone()).or_default();
            let left = paid.remove(class).unwrap_or(0) - times;
            paid.extend((left > 0).then_some((*class, left)));
            self.add(to, *class, times);
            for (way, change) in [(from, -i128::from(times)), (to, times.into())] {
                for account in way.accounts() {
                    let count = shown(readings)(account).0.unwrap_or(0) + change;
                    readings.insert(account, Reading((count != 0).then_some(count)));
                }
            }
        }
    }
}

fn moves_into<'a>(mut to: &'a Way, reached: &FxHashMap<&Way, Option<(usize, &'a Way)>>) -> Vec<Move> {
    let mut moves = Vec::new();
    while let Some(&Some((class, from))) = reached.get(to) {
        moves.push(Move { class, from: from.clone(), to: to.clone() });
        to = from;
    }
    moves
}
