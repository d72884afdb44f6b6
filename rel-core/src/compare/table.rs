//! Cuts the uses by action, asset and party at the names of both licences, and lists the rules in each slot.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::direction::Direction;
use crate::diagnostic::Span;
use crate::history::Use;
use crate::limits;
use crate::name::Name;
use crate::steps::{OutOfSteps, Steps};
use crate::time::Window;
use crate::usage::example::SOME_DAY;
use crate::usage::regions::{Dimension, Region};
use crate::usage::representatives::other_name;
use crate::usage::timetable::{LONG, Timetable};
use crate::usage::{Atom, Guard, Licence, Names, Rule};

/// A rule in one slot, with what is left of its guard there.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    side: usize,
    pub rule: usize,
    pub guard: Cow<'a, Guard>,
    /// Whether the guard speaks of action, asset or party, as a folded prohibition does.
    scoped: bool,
    /// If the guard is long: its extent and its timetable.
    outline: OnceCell<Option<Box<(Window, Timetable)>>>,
}

impl Entry<'_> {
    fn outline(&self) -> Option<&(Window, Timetable)> {
        let outline = || Box::new((self.guard.extent(), Timetable::of(&self.guard)));
        self.outline.get_or_init(|| (self.guard.size() > LONG).then(outline)).as_deref()
    }

    /// A guard that says the same as its own wherever that of `inner` holds. A rule for one gap among thousands of
    /// prohibited windows is so held against that gap alone.
    pub(super) fn guard_within(&self, inner: &Entry) -> Cow<'_, Guard> {
        let shortened = self.outline().filter(|_| inner.outline().is_none()).and_then(|(_, timetable)| {
            let open = timetable.meeting(inner.guard.extent());
            (open.len() < timetable.open.len() && open.len() + timetable.other.len() <= LONG).then(|| {
                let time = Guard::any(open.iter().map(|&window| Guard::within(window, Span::NONE)));
                let others = timetable.other.iter().map(|&other| self.guard.conjuncts()[other].clone());
                Guard::all(others.chain([time]))
            })
        });
        shortened.map_or(Cow::Borrowed(&self.guard), Cow::Owned)
    }

    /// Whether it shows in the shapes alone that the outer rule applies wherever this one does.
    pub(super) fn plainly_implies(&self, outer: &Entry) -> bool {
        match (self.outline(), outer.outline()) {
            (Some((extent, _)), None) if extent.intersect(outer.guard.extent()) != *extent => false,
            _ => self.guard.plainly_implies(&outer.guard_within(self)),
        }
    }
}

/// Uses that no rule can tell apart by action, asset or party.
pub(super) struct Slot<'a> {
    /// An action, an asset and a party that stand for it.
    names: [Option<Name>; 3],
    /// In the order of the licences and their rules.
    entries: Vec<Entry<'a>>,
}

impl<'a> Slot<'a> {
    fn side(&self, side: usize) -> &[Entry<'a>] {
        let (first, second) = self.entries.split_at(self.entries.partition_point(|entry| entry.side == 0));
        [first, second][side]
    }

    /// A use that falls in the slot.
    pub(super) fn prototype(&self) -> Use {
        let [action, asset, party] = self.names.clone();
        let mut used = Use::new(action.unwrap_or_default(), asset.unwrap_or_default(), SOME_DAY);
        used.party = party;
        used
    }
}

/// The slots in which either licence has a rule.
pub(super) struct Table<'a> {
    licences: [&'a Licence; 2],
    slots: Vec<Slot<'a>>,
}

const LEVELS: [Dimension; 3] = [Dimension::Action, Dimension::Asset, Dimension::Party];

fn scope(rule: &Rule, level: usize) -> &Names {
    [&rule.actions, &rule.assets, &rule.parties][level]
}

fn named_at(level: usize, atom: &Atom) -> Option<&Name> {
    match (level, atom) {
        (0, Atom::Action(name))
        | (1, Atom::Asset(name) | Atom::AssetIn(name))
        | (2, Atom::Party(name) | Atom::PartyIn(name)) => Some(name),
        _ => None,
    }
}

impl<'a> Table<'a> {
    pub(super) fn new(licences: [&'a Licence; 2]) -> Result<Self, OutOfSteps> {
        let steps = &mut Steps(limits::PROOF_STEPS);
        let mut entries = Vec::with_capacity(licences[0].rules.len() + licences[1].rules.len());
        for (side, licence) in licences.into_iter().enumerate() {
            for (index, rule) in licence.rules.iter().enumerate() {
                let (mut scoped, mut coarse) = (false, false);
                rule.guard.each_literal(&mut |literal| {
                    scoped |= (0..LEVELS.len()).any(|level| named_at(level, &literal.atom).is_some());
                    coarse |= Guard::is_coarse(&literal.atom);
                });
                let guard =
                    if coarse { Cow::Owned(rule.guard.refined(steps)?) } else { Cow::Borrowed(&rule.guard) };
                if guard.constant() != Some(false)
                    && !rule.charges.iter().any(|charge| charge.limit.is_empty())
                {
                    entries.push(Entry { side, rule: index, guard, scoped, outline: OnceCell::new() });
                }
            }
        }
        let mut table = Self { licences, slots: Vec::new() };
        table.split(0, [None, None, None], entries, steps)?;
        Ok(table)
    }

    fn split(
        &mut self,
        level: usize,
        names: [Option<Name>; 3],
        entries: Vec<Entry<'a>>,
        steps: &mut Steps,
    ) -> Result<(), OutOfSteps> {
        if entries.is_empty() {
            return Ok(());
        }
        if level == LEVELS.len() {
            steps.spend(4)?;
            // Each meter of a rule is held against each of another's.
            let meters = |entry: &Entry| self.licences[entry.side].rules[entry.rule].charges.len();
            entries.iter().try_for_each(|entry| steps.spend(meters(entry).pow(2) / 4))?;
            self.slots.push(Slot { names, entries });
            return Ok(());
        }
        // A name that only a guard mentions has no entry of its own, and still gets its own slot.
        let (mut named, mut unbounded) =
            (Vec::<(&Name, Option<usize>)>::new(), smallvec::SmallVec::<[usize; 8]>::new());
        for (index, entry) in entries.iter().enumerate() {
            match scope(&self.licences[entry.side].rules[entry.rule], level) {
                Names::Any => unbounded.push(index),
                Names::Only(listed) => named.extend(listed.iter().map(|name| (name, Some(index)))),
            }
            if entry.scoped {
                entry.guard.each_literal(&mut |literal| {
                    named.extend(named_at(level, &literal.atom).map(|name| (name, None)))
                });
            }
        }
        let is_party = LEVELS[level] == Dimension::Party;
        if is_party && named.is_empty() && unbounded.len() == entries.len() {
            return self.split(level + 1, names, entries, steps);
        }
        named.sort_unstable();
        named.dedup();

        let mut branch = |name: Option<Name>, listed: &[(&Name, Option<usize>)]| {
            let mut members = unbounded.clone();
            members.extend(listed.iter().filter_map(|(_, index)| *index));
            members.sort_unstable();
            let region = Region::Like(name.clone());
            let mut inside = Vec::with_capacity(members.len());
            for entry in members.into_iter().map(|index| &entries[index]) {
                steps.spend(
                    2 + if matches!(entry.guard, Cow::Owned(_)) || entry.scoped {
                        entry.guard.size()
                    } else {
                        0
                    },
                )?;
                let guard = if entry.scoped {
                    Cow::Owned(entry.guard.inside(&LEVELS[level], &region))
                } else {
                    entry.guard.clone()
                };
                inside.extend((guard.constant() != Some(false)).then_some(Entry {
                    guard,
                    outline: OnceCell::new(),
                    ..*entry
                }));
            }
            let mut names = names.clone();
            names[level] = name;
            self.split(level + 1, names, inside, steps)
        };
        if is_party && !unbounded.is_empty() {
            branch(None, &[])?;
        }
        for listed in named.chunk_by(|a, b| a.0 == b.0) {
            branch(Some(listed[0].0.clone()), listed)?;
        }
        if !unbounded.is_empty() {
            branch(
                Some(other_name(|other| {
                    named.binary_search_by(|(name, _)| name.as_str().cmp(other)).is_ok()
                })),
                &[],
            )?;
        }
        Ok(())
    }
}

/// A [`Direction`] with its table.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub table: &'a Table<'a>,
    /// The side of the table on which `inner` stands.
    pub side: usize,
    pub inner: &'a Licence,
    pub outer: &'a Licence,
}

/// A slot, seen from one direction.
#[derive(Clone, Copy)]
pub(super) struct Sides<'a> {
    pub slot: &'a Slot<'a>,
    pub inner: &'a [Entry<'a>],
    pub outer: &'a [Entry<'a>],
}

impl<'a> Pair<'a> {
    pub(super) fn direction(self) -> Direction<'a> {
        Direction { inner: self.inner, outer: self.outer }
    }

    /// The slots in which the inner licence has a rule.
    pub(super) fn slots(self) -> impl Iterator<Item = Sides<'a>> {
        let sides = self.table.slots.iter().map(move |slot| Sides {
            slot,
            inner: slot.side(self.side),
            outer: slot.side(1 - self.side),
        });
        sides.filter(|sides| !sides.inner.is_empty())
    }
}
