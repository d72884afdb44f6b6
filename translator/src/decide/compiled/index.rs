//! Finds the rules that cover a use, by hashing its asset, action and party.

use rel_core::usage::{Names, Rule};
use rel_core::{Name, Use};
use rustc_hash::FxHashMap;

/// A rule is filed under every combination of its names while these number at most this many for each name,
/// so that the index stays in proportion to the licences. A larger one is filed under its assets alone.
const COMBINATIONS_PER_NAME: usize = 16;

/// The numbers of an asset, an action and a party.
type Key = [u32; 3];

/// In a [`Key`], stands for every name.
const ANY: u32 = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    rules: Vec<Rule>,
    numbers: FxHashMap<Name, u32>,
    shelves: FxHashMap<Key, Vec<Entry>>,
    /// The kinds of key in use: for each place, whether it holds a name.
    shapes: Vec<[bool; 3]>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    rule: usize,
    /// Whether the key says all that the rule's scope does.
    exact: bool,
}

impl Index {
    /// Files a rule under the next position.
    pub(crate) fn push(&mut self, rule: Rule) {
        let [assets, mut actions, mut parties] =
            [&rule.assets, &rule.actions, &rule.parties].map(|names| self.number_all(names));
        let combinations = assets.len().saturating_mul(actions.len()).saturating_mul(parties.len());
        let exact = combinations <= COMBINATIONS_PER_NAME * (assets.len() + actions.len() + parties.len());
        if !exact {
            (actions, parties) = (vec![ANY], vec![ANY]);
        }
        for &asset in &assets {
            for &action in &actions {
                for &party in &parties {
                    self.file([asset, action, party], Entry { rule: self.rules.len(), exact });
                }
            }
        }
        self.rules.push(rule);
    }

    fn number_all(&mut self, names: &Names) -> Vec<u32> {
        let mut number = |name: &Name| {
            let next = self.numbers.len() as u32 + 1;
            *self.numbers.entry(name.clone()).or_insert(next)
        };
        match names {
            Names::Any => vec![ANY],
            Names::Only(names) => names.iter().map(&mut number).collect(),
        }
    }

    fn file(&mut self, key: Key, entry: Entry) {
        let shape = key.map(|number| number != ANY);
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape);
        }
        self.shelves.entry(key).or_default().push(entry);
    }

    /// The rules whose scope may hold the use.
    fn candidates(&self, used: &Use) -> impl Iterator<Item = &Entry> {
        let number = |name: &Name| self.numbers.get(name).copied();
        let numbers = [number(&used.asset), number(&used.action), used.party.as_ref().and_then(number)];
        let shelf = move |shape: &[bool; 3]| {
            let part = |place: usize| if shape[place] { numbers[place] } else { Some(ANY) };
            self.shelves.get(&[part(0)?, part(1)?, part(2)?])
        };
        self.shapes.iter().filter_map(shelf).flatten()
    }

    /// The positions of the rules that cover the use, among the first `most` that name it. Allocates nothing.
    pub(crate) fn covering(&self, used: &Use, most: usize) -> impl Iterator<Item = usize> {
        let covers = |entry: &&Entry| match &self.rules[entry.rule] {
            rule if entry.exact => !used.is_barred && rule.guard.holds(used),
            rule => rule.covers(used),
        };
        self.candidates(used).take(most).filter(covers).map(|entry| entry.rule)
    }
}
