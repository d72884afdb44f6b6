//! What facts put in what. `rel` completes each use by them; a policy lists the members of a collection beside it.

use std::collections::BTreeSet;

use rel_core::Name;
use rel_core::facts::Facts;

use super::condition::Value;
use crate::licence::Licence;

pub(super) struct Hierarchy {
    given: Facts,
    /// With those of the licence's own file, through which the links of a use lead on.
    all: Facts,
    /// The names that are in something unknown.
    unsure: Vec<Name>,
}

impl Hierarchy {
    pub(super) fn of(licence: &Licence) -> Self {
        let given = Licence::facts_of([licence]);
        let all =
            licence.meaning.spoken.iter().fold(given.clone(), |all, sentence| all.and(&sentence.facts()));
        let in_unknown = all.iter().filter(|fact| fact.whole.is_empty()).map(|fact| fact.member.clone());
        let unsure = with_members(&all, &Vec::from_iter(in_unknown));
        Self { given, all, unsure }
    }

    /// The collections, and what is surely in them.
    pub(super) fn surely_in(&self, collections: &[Name]) -> Vec<Name> {
        with_members(&self.given, collections)
    }

    /// What is surely in them, without the collections themselves unless one is in another.
    pub(super) fn members(&self, collections: &[Name]) -> Vec<Name> {
        let direct = collections.iter().flat_map(|it| self.given.below(it)).map(|fact| fact.member.clone());
        self.surely_in(&Vec::from_iter(direct))
    }

    /// The collections, and all that leads to them.
    pub(super) fn leading_to(&self, collections: &[Name]) -> Vec<Name> {
        with_members(&self.all, collections)
    }

    /// The same, and what may be in anything.
    pub(super) fn perhaps_in(&self, collections: &[Name]) -> Vec<Name> {
        [self.leading_to(collections), self.unsure.clone()].concat()
    }

    /// The names whose collections are known, though a use lists none.
    pub(super) fn placed(&self) -> Vec<Value> {
        sorted(self.given.iter().flat_map(|fact| [&fact.member, &fact.whole]))
    }

    /// The names to which facts lead, and from which the links of a use may lead on.
    pub(super) fn wholes(&self) -> Vec<Value> {
        sorted(self.all.iter().map(|fact| &fact.whole))
    }
}

fn with_members(facts: &Facts, collections: &[Name]) -> Vec<Name> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    for collection in collections {
        if seen.insert(collection.clone()) {
            found.push(collection.clone());
            found.extend(facts.members(collection, |fact| seen.insert(fact.member.clone())));
        }
    }
    found
}

fn sorted<'a>(names: impl Iterator<Item = &'a Name>) -> Vec<Value> {
    BTreeSet::from_iter(names.filter(|name| !name.is_empty())).into_iter().cloned().map(Value::Text).collect()
}
