//! What rules uses out: prohibitions, and the media types by which an action is impossible.

use std::collections::BTreeSet;

use rel_core::usage::{self, Atom, Guard, Names};
use rel_core::{Kind, MediaType, Name, Span};
use rustc_hash::FxHashMap;

use super::expansion::{Expansion, Result};
use super::guard;
use super::scope::{self, Part};
use crate::model::{Media, Policy, Rule};
use crate::vocabulary::Reach;

/// The atoms for the three sides of a scope, in the order used throughout.
pub(super) const SIDES: [fn(Name) -> Atom; 3] = [Atom::Action, Atom::Asset, Atom::Party];

/// The largest guards for which it is worth proving that a ban adds nothing.
const TIDY_UP_TO: usize = 32;

pub(super) fn sides(rule: &usage::Rule) -> [&Names; 3] {
    [&rule.actions, &rule.assets, &rule.parties]
}

/// Some names, or all others, under a condition.
struct Selection {
    names: BTreeSet<Name>,
    is_complement: bool,
    guard: Guard,
}

impl From<Part> for Selection {
    fn from(Part { names, guard }: Part) -> Self {
        Self { names: names.listed().iter().cloned().collect(), is_complement: names == Names::Any, guard }
    }
}

impl Selection {
    fn of(names: Names) -> Vec<Self> {
        vec![Part { names, guard: Guard::TRUE }.into()]
    }

    /// Holds of the selected uses, among those within `scope`.
    fn within(&self, scope: Option<&BTreeSet<Name>>, atom: fn(Name) -> Atom, span: Span) -> Guard {
        let named: Vec<_> = match scope {
            Some(scope) => scope.intersection(&self.names).collect(),
            None => self.names.iter().collect(),
        };
        let is_named = if scope.is_some_and(|scope| scope.len() == named.len()) {
            Guard::TRUE
        } else {
            Guard::any(named.into_iter().map(|name| Guard::atom(atom(name.clone()), span)))
        };
        match if self.is_complement { !is_named } else { is_named } {
            selected if selected.constant() == Some(false) => selected,
            selected => Guard::all([selected, self.guard.clone()]),
        }
    }
}

pub(super) struct Ban<'a> {
    /// None for a media type.
    pub(super) prohibition: Option<&'a Rule>,
    sides: [Vec<Selection>; 3],
    guard: Guard,
}

impl Ban<'_> {
    /// Holds of the banned uses, among those within `scope`.
    fn within(&self, scope: &[Option<BTreeSet<Name>>; 3]) -> Guard {
        let span = self.prohibition.map_or(Span::NONE, |rule| rule.span);
        let side = |side: usize| {
            let selected =
                self.sides[side].iter().map(|part| part.within(scope[side].as_ref(), SIDES[side], span));
            Guard::any(selected)
        };
        Guard::all((0..3).map(side).chain(std::iter::once_with(|| self.guard.clone())))
    }
}

/// The positions of the bans that may bear on a name.
#[derive(Default)]
struct Index {
    by_name: FxHashMap<Name, Vec<usize>>,
    on_any: Vec<usize>,
}

impl Index {
    fn lists<'a>(&'a self, names: &'a [Name]) -> impl Iterator<Item = &'a Vec<usize>> {
        names.iter().filter_map(|name| self.by_name.get(name)).chain([&self.on_any])
    }
}

/// Bans, indexed so that a rule meets only those that share a name with it.
#[derive(Default)]
pub(super) struct Bans<'a> {
    bans: Vec<Ban<'a>>,
    indexes: [Index; 3],
}

impl<'a> Bans<'a> {
    pub(super) fn of_media(media: &Media) -> Self {
        let mut bans = Self::default();
        for kind in [Kind::TimeBased, Kind::Still] {
            let is_default = media.default.as_ref().and_then(MediaType::kind) == Some(kind);
            let exceptions =
                media.stated.iter().filter(|(_, media)| (media.kind() == Some(kind)) != is_default);
            let names: BTreeSet<_> = exceptions.map(|(asset, _)| asset.clone()).collect();
            if is_default || !names.is_empty() {
                let assets = vec![Selection { names, is_complement: is_default, guard: Guard::TRUE }];
                let sides =
                    [Selection::of(Names::one(kind.impossible_action())), assets, Selection::of(Names::Any)];
                bans.push(Ban { prohibition: None, sides, guard: Guard::TRUE });
            }
        }
        bans
    }

    /// These bans and some prohibitions.
    pub(super) fn and(mut self, policy: &Policy, prohibitions: &'a [Rule]) -> Self {
        let clock = policy.clock;
        for rule in prohibitions {
            let actions = scope::actions(policy, rule, true);
            let sides = [
                actions
                    .map(|(names, refinements)| Part { names, guard: guard::of_all(refinements, clock) })
                    .collect(),
                scope::parts(&rule.targets, Atom::AssetIn, clock),
                scope::parts(&rule.assignees, Atom::PartyIn, clock),
            ];
            let mut sides: [Vec<_>; 3] = sides.map(|parts| parts.into_iter().map(Selection::from).collect());
            for action in &rule.actions {
                let Reach::Within(name) = &action.reach else { continue };
                let unplaced = |names| Selection {
                    names,
                    is_complement: true,
                    guard: guard::of_all(&action.refinements, clock),
                };
                sides[0].extend(policy.hierarchy.spared_by(name).map(unplaced));
            }
            self.push(Ban { prohibition: Some(rule), sides, guard: guard::of_all(&rule.constraints, clock) });
        }
        self
    }

    fn push(&mut self, ban: Ban<'a>) {
        for (index, side) in self.indexes.iter_mut().zip(&ban.sides) {
            if side.iter().any(|part| part.is_complement) {
                index.on_any.push(self.bans.len());
            } else {
                for name in side.iter().flat_map(|part| &part.names) {
                    index.by_name.entry(name.clone()).or_default().push(self.bans.len());
                }
            }
        }
        self.bans.push(ban);
    }

    /// Each prohibition as rules that cover the uses which it is known to forbid.
    pub(super) fn as_rules(&self, expansion: &mut Expansion) -> Result<Vec<usage::Rule>> {
        let mut rules = Vec::new();
        for (ban, prohibition) in self.bans.iter().filter_map(|ban| Some((ban, ban.prohibition?))) {
            let span = prohibition.span;
            let side = |side: usize| match ban.sides[side].as_slice() {
                [only] if !only.is_complement => (only.names.iter().cloned().collect(), only.guard.clone()),
                parts => {
                    (Names::Any, Guard::any(parts.iter().map(|part| part.within(None, SIDES[side], span))))
                }
            };
            let [(actions, of_action), (assets, of_asset), (parties, of_party)] = [0, 1, 2].map(side);
            let guard = Guard::all([of_action, of_asset, of_party, ban.guard.clone()]);
            expansion.spend(guard.size(), span)?;
            let label = prohibition.label.clone();
            rules.push(usage::Rule { actions, assets, parties, guard, charges: Vec::new(), label, span });
        }
        Ok(rules)
    }

    /// The bans that may bear on a rule, by whichever side of its scope leaves the fewest.
    fn candidates(&self, rule: &usage::Rule) -> Vec<usize> {
        let listed = self.indexes.iter().zip(sides(rule)).filter(|(_, names)| **names != Names::Any);
        let fewest =
            listed.min_by_key(|(index, names)| index.lists(names.listed()).map(Vec::len).sum::<usize>());
        let Some((index, names)) = fewest else { return (0..self.bans.len()).collect() };
        let mut candidates: Vec<_> = index.lists(names.listed()).flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// The bans that bear on a rule, each with the guard of the rule's uses that it rules out.
    pub(super) fn on(&self, rule: &usage::Rule, expansion: &mut Expansion) -> Result<Vec<(&Ban<'a>, Guard)>> {
        let mut found = Vec::new();
        if self.bans.is_empty() {
            return Ok(found);
        }
        let scope =
            sides(rule).map(|names| (*names != Names::Any).then(|| names.listed().iter().cloned().collect()));
        for ban in self.candidates(rule).into_iter().map(|position| &self.bans[position]) {
            let banned = ban.within(&scope);
            expansion.spend(banned.size() + ban.sides.iter().map(Vec::len).max().unwrap_or(0), rule.span)?;
            if banned.constant() != Some(false) {
                found.push((ban, banned));
            }
        }
        Ok(found)
    }

    /// Narrows a rule to the uses that are known not to be banned.
    pub(super) fn fold_into(&self, rule: &mut usage::Rule, expansion: &mut Expansion) -> Result<()> {
        let is_small = |guard: &Guard| (1..=TIDY_UP_TO).contains(&guard.size());
        let (mut lifted, is_tidied) = (Vec::new(), is_small(&rule.guard));
        for (_, banned) in self.on(rule, expansion)? {
            expansion.prover.turn_to(&banned);
            let allowed = !banned;
            if !(is_tidied && is_small(&allowed) && expansion.prover.implies(&rule.guard, &allowed)) {
                lifted.push(allowed);
            }
        }
        if !lifted.is_empty() {
            let lifted = strike_out(rule, &Guard::all(lifted));
            rule.guard = Guard::all([std::mem::take(&mut rule.guard), lifted]);
        }
        Ok(())
    }
}

/// Takes the names that a guard simply excludes out of a rule's scope, and gives the rest of the guard.
fn strike_out(rule: &mut usage::Rule, guard: &Guard) -> Guard {
    let scope = [&mut rule.actions, &mut rule.assets, &mut rule.parties];
    let mut struck: [BTreeSet<&Name>; 3] = Default::default();
    let mut rest = Vec::new();
    for part in guard.conjuncts() {
        let excluded = match part {
            Guard::Is(literal) if !literal.positive => match &literal.atom {
                Atom::Action(name) => Some((0, name)),
                Atom::Asset(name) => Some((1, name)),
                Atom::Party(name) => Some((2, name)),
                _ => None,
            },
            _ => None,
        };
        match excluded.filter(|&(side, _)| *scope[side] != Names::Any) {
            Some((side, name)) => _ = struck[side].insert(name),
            None => rest.push(part.clone()),
        }
    }
    for (names, struck) in scope.into_iter().zip(struck) {
        if let Names::Only(names) = names {
            names.retain(|name| !struck.contains(name));
            rest.push(Guard::from(!names.is_empty()));
        }
    }
    Guard::all(rest)
}
