//! Writes facts into licences, for proofs.
//!
//! "In `C`" becomes "in `C`, or in or equal to something that the facts put in `C`". On a use that is closed under
//! the facts that changes nothing, so what is proved of the new licences on all uses holds of the old ones under
//! the facts. Only names that the licences have are written, since they cannot tell any others apart.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::links::Facts;
use crate::diagnostic::Span;
use crate::history::{History, Use};
use crate::name::Name;
use crate::usage::{Atom, Guard, Licence, Relation, Rule, Test};
use crate::value::Constant;

/// What a test of membership is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Asset,
    Party,
    Value(Name),
}

/// The names that licences test one side against.
#[derive(Default)]
struct Named {
    wholes: BTreeSet<Name>,
    singles: BTreeSet<Name>,
}

/// The facts that bear on some licences.
#[derive(Clone, Debug, Default)]
pub struct Axioms {
    facts: Facts,
    /// For each collection that is tested, the names in it, and whether each is tested as a collection too.
    members: BTreeMap<(Side, Name), Vec<(Name, bool)>>,
}

impl Side {
    /// The side and the name of an atom, and whether it asks for membership.
    fn of(atom: &Atom) -> Option<(Self, Name, bool)> {
        Some(match atom {
            Atom::Asset(name) => (Self::Asset, name.clone(), false),
            Atom::AssetIn(name) => (Self::Asset, name.clone(), true),
            Atom::Party(name) => (Self::Party, name.clone(), false),
            Atom::PartyIn(name) => (Self::Party, name.clone(), true),
            Atom::Context(test) => {
                let is_whole = matches!(test.relation, Relation::Within | Relation::IsA);
                let Constant::Text(name) = &test.constant else { return None };
                (Self::Value(test.attribute.clone()), name.clone(), is_whole)
            }
            _ => return None,
        })
    }

    fn atom(&self, name: Name, is_whole: bool) -> Atom {
        match (self, is_whole) {
            (Self::Asset, false) => Atom::Asset(name),
            (Self::Asset, true) => Atom::AssetIn(name),
            (Self::Party, false) => Atom::Party(name),
            (Self::Party, true) => Atom::PartyIn(name),
            (Self::Value(attribute), _) => {
                let relation = if is_whole { Relation::Within } else { Relation::Equal };
                let (attribute, constant) = (attribute.clone(), Constant::Text(name));
                Atom::Context(Arc::new(Test { attribute, relation, constant }))
            }
        }
    }

    fn in_use<'a>(&self, used: &'a Use) -> Option<&'a Name> {
        match self {
            Self::Asset => Some(&used.asset),
            Self::Party => used.party.as_ref(),
            Self::Value(attribute) => used.value(attribute),
        }
    }
}

fn named<'a>(rules: impl Iterator<Item = &'a Rule>) -> BTreeMap<Side, Named> {
    let mut sides = BTreeMap::<Side, Named>::new();
    for rule in rules {
        for (side, names) in [(Side::Asset, &rule.assets), (Side::Party, &rule.parties)] {
            sides.entry(side).or_default().singles.extend(names.listed().iter().cloned());
        }
        rule.guard.each_literal(&mut |literal| {
            let Some((side, name, is_whole)) = Side::of(&literal.atom) else { return };
            let named = sides.entry(side).or_default();
            (if is_whole { &mut named.wholes } else { &mut named.singles }).insert(name);
        });
    }
    sides
}

impl Axioms {
    /// The facts that relate the names of these rules. `None` if there are no facts, or no rule tests a membership.
    pub fn about<'a>(facts: &Facts, rules: impl IntoIterator<Item = &'a Rule>) -> Option<Self> {
        (!facts.is_empty()).then_some(())?;
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for (side, Named { wholes, singles }) in named(rules.into_iter()) {
            let shortened = facts.shortened(&wholes.iter().cloned().collect::<FxHashSet<_>>());
            for whole in &wholes {
                let inside = shortened.members(whole, |_| true).into_iter();
                let named = inside.filter(|name| wholes.contains(name) || singles.contains(name));
                let mut named: Vec<_> = named.map(|name| (name.clone(), wholes.contains(&name))).collect();
                named.sort_unstable();
                members.insert((side.clone(), whole.clone()), named);
            }
        }
        (!members.is_empty()).then(|| Self { facts: facts.clone(), members })
    }

    /// Each name that the facts put in a collection, with that collection.
    pub fn pairs(&self) -> BTreeSet<(&Name, &Name)> {
        let each = self.members.iter();
        each.flat_map(|((_, whole), members)| members.iter().map(move |(member, _)| (member, whole)))
            .collect()
    }

    /// The licence with these facts written into it.
    pub fn applied(&self, licence: &Licence) -> Licence {
        let mut applied = licence.clone();
        for rule in &mut applied.rules {
            rule.guard = rule.guard.substitute(&mut |literal| {
                let whole = Side::of(&literal.atom).filter(|(.., is_whole)| *is_whole);
                let members = whole.and_then(|(side, name, _)| self.members.get_key_value(&(side, name)));
                let others = members.into_iter().flat_map(|((side, _), members)| {
                    members.iter().map(|(name, is_whole)| side.atom(name.clone(), *is_whole))
                });
                let atoms = [literal.atom.clone()].into_iter().chain(others);
                let inside = Guard::any(atoms.map(|atom| Guard::atom(atom, literal.span)));
                if literal.positive { inside } else { !inside }
            });
        }
        applied
    }

    /// Holds of the uses that put no name of these rules in a further collection, where `complete` facts know it.
    pub fn without_additions<'a>(
        &self,
        complete: &Facts,
        rules: impl IntoIterator<Item = &'a Rule>,
    ) -> Guard {
        let sides = named(rules.into_iter());
        Guard::all(self.members.iter().map(|((side, whole), members)| {
            let is_outside = |name: &&Name| {
                *name != whole
                    && complete.knows(name)
                    && members.binary_search_by(|(it, _)| it.cmp(name)).is_err()
            };
            let is_not = |name: &Name, is_whole| !Guard::atom(side.atom(name.clone(), is_whole), Span::NONE);
            let outside = sides.get(side).into_iter().flat_map(|named| &named.singles).filter(is_outside);
            Guard::any([Guard::all(outside.map(|name| is_not(name, false))), is_not(whole, true)])
        }))
    }

    /// Histories to try in the place of a witness that leaves the collections of a name unknown, where the facts
    /// know them. Each has the use put that name in one more collection; the last, in something unknown.
    pub fn variants<'a>(&'a self, witness: &'a History) -> impl Iterator<Item = History> + 'a {
        let tested = self.members.keys().map(|(side, whole)| (Some(side), whole.clone()));
        tested.chain([(None, Name::default())]).filter_map(move |(only, whole)| {
            let mut uses = witness.uses().to_vec();
            let sides: BTreeSet<_> =
                only.map_or_else(|| self.members.keys().map(|it| &it.0).collect(), |it| [it].into());
            for used in &mut uses {
                let known =
                    sides.iter().filter_map(|side| side.in_use(used)).filter(|it| self.facts.knows(it));
                for member in Vec::from_iter(known.cloned()) {
                    used.part_of.entry(member).or_insert_with(|| [whole.clone()].into());
                }
            }
            (uses != witness.uses()).then(|| History::from_iter(uses))
        })
    }
}
