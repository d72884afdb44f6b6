//! Finds the few rules among many that may bear on a use, by its asset, action, party, context and time.
//!
//! An index decides nothing. It may name a rule that does not apply, and whoever asks must still judge each.

mod scope;
mod shelf;

use std::ops::{ControlFlow, Range, RangeInclusive};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use self::scope::Scope;
use self::scope::{ACTION, ASSET, Key, PARTY, VALUE};
use self::shelf::{Entry, Tick};
use crate::history::Use;
use crate::institution::Action;
use crate::name::Name;
use crate::time::Window;

/// A list of names or conditions that is longer than this is worth an index of its own.
pub const SHORT: usize = 16;

/// A scope is filed under every combination of its names while these number at most this many for each name, so
/// that the index stays in proportion to the licences.
const COMBINATIONS_PER_NAME: usize = 4;

/// A scope with more actions than this, such as all those within `use`, is filed as if it had any.
const FEW_ACTIONS: usize = 8;

/// The numbers that stand for no bound, and for the keys that are no names.
const ANY: u32 = 0;
const NAMELESS: u32 = 1;
const UNLISTED: u32 = 2;

type Numbers = SmallVec<[u32; 8]>;

/// Some [`Scope`]s, known by their positions.
#[derive(Clone, Debug, Default)]
pub struct Index {
    numbers: FxHashMap<Name, u32>,
    /// For an asset, an action, a party and a value, where their entries stand.
    shelves: FxHashMap<[u32; 4], Range<usize>>,
    entries: Vec<Entry>,
    /// For each side, whether some scope has `ANY`, `NAMELESS`, `UNLISTED` or a name there.
    in_use: [[bool; 4]; 4],
}

impl FromIterator<Scope> for Index {
    fn from_iter<I: IntoIterator<Item = Scope>>(scopes: I) -> Self {
        let (mut index, mut filed) = (Self::default(), Vec::new());
        for (position, scope) in scopes.into_iter().enumerate() {
            let entry = Entry::new(scope.window, position);
            let [assets, actions, parties, values] = index.number(scope);
            for &asset in &assets {
                for &action in &actions {
                    for &party in &parties {
                        filed.extend(values.iter().map(|&value| ([asset, action, party, value], entry)));
                    }
                }
            }
        }
        filed.sort_unstable_by_key(|(key, entry)| (*key, entry.first, entry.position));
        index.entries.reserve_exact(filed.len());
        for alike in filed.chunk_by(|a, b| a.0 == b.0) {
            let start = index.entries.len();
            index.entries.extend(alike.iter().map(|(_, entry)| entry));
            shelf::arrange(&mut index.entries[start..]);
            index.shelves.insert(alike[0].0, start..index.entries.len());
        }
        index
    }
}

impl Index {
    /// The numbers under which a scope is filed, on each side.
    fn number(&mut self, Scope { mut sides, .. }: Scope) -> [Numbers; 4] {
        sides[ACTION].take_if(|actions| actions.len() > FEW_ACTIONS);
        let length =
            |sides: &[Option<SmallVec<_>>; 4], side: usize| sides[side].as_ref().map_or(1, SmallVec::len);
        let shorter = if length(&sides, ASSET) < length(&sides, PARTY) { ASSET } else { PARTY };
        for dropped in [VALUE, ACTION, shorter] {
            let lengths = [ASSET, ACTION, PARTY, VALUE].map(|side| length(&sides, side));
            if lengths.into_iter().fold(1, usize::saturating_mul)
                > COMBINATIONS_PER_NAME * lengths.iter().sum::<usize>()
            {
                sides[dropped] = None;
            }
        }
        [ASSET, ACTION, PARTY, VALUE].map(|side| {
            let number = |key| match key {
                Key::Nameless => NAMELESS,
                Key::Unlisted => UNLISTED,
                Key::Named(name) => {
                    let next = UNLISTED + 1 + self.numbers.len() as u32;
                    *self.numbers.entry(name).or_insert(next)
                }
            };
            let keys = sides[side].take();
            let mut numbers: Numbers =
                keys.map_or_else(|| [ANY][..].into(), |keys| keys.into_iter().map(number).collect());
            numbers.sort_unstable();
            numbers.dedup();
            numbers.iter().for_each(|&number| self.in_use[side][number.min(UNLISTED + 1) as usize] = true);
            numbers
        })
    }

    /// The positions of the scopes that may hold the use, in order.
    pub fn find<A: Action>(&self, used: &Use<A>) -> Vec<usize> {
        self.find_during(used, Window { from: Some(used.at), until: Some(used.at + 1) })
    }

    /// The same for the uses that are like this one, and start anywhere in a window.
    pub fn find_during<A: Action>(&self, used: &Use<A>, window: Window) -> Vec<usize> {
        let mut found = Vec::new();
        let _ = self.search(used, shelf::ticks(window), |position| {
            found.push(position);
            ControlFlow::<()>::Continue(())
        });
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Visits what [`find`](Self::find) gives, in any order and perhaps twice, until `visit` breaks off. It
    /// allocates nothing, unless the use lists many collections.
    pub fn visit<A: Action, B>(
        &self,
        used: &Use<A>,
        visit: impl FnMut(usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.search(used, shelf::tick(used.at)..=shelf::tick(used.at), visit)
    }

    fn search<A: Action, B>(
        &self,
        used: &Use<A>,
        time: RangeInclusive<Tick>,
        mut visit: impl FnMut(usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let assets = self.matches(ASSET, Some(&used.asset), used);
        let actions = self.matches(ACTION, Some(&used.action.name()), used);
        let parties = self.matches(PARTY, used.party.as_ref(), used);
        let mut values = self.matches(VALUE, None, used);
        if let [.., true] = self.in_use[VALUE] {
            values.extend(used.context.values().flatten().filter_map(|it| self.numbers.get(it).copied()));
        }
        for &asset in &assets {
            for &action in &actions {
                for &party in &parties {
                    for place in values.iter().filter_map(|&it| self.shelves.get(&[asset, action, party, it]))
                    {
                        shelf::meeting(&self.entries[place.clone()], &time, &mut visit)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The numbers that one side of a use answers to.
    fn matches<A>(&self, side: usize, name: Option<&Name>, used: &Use<A>) -> Numbers {
        let [has_any, has_nameless, has_unlisted, has_names] = self.in_use[side];
        let mut numbers = Numbers::new();
        if has_names && let Some(name) = name {
            numbers.extend(self.numbers.get(name).copied());
            if let Some(collections) = used.part_of.get(name) {
                numbers.extend(collections.iter().filter_map(|it| self.numbers.get(it).copied()));
            }
        }
        if has_nameless && name.is_none() {
            numbers.push(NAMELESS);
        }
        if has_unlisted && name.is_none_or(|name| !used.lists_collections_of(name)) {
            numbers.push(UNLISTED);
        }
        if has_any {
            numbers.push(ANY);
        }
        numbers
    }
}
