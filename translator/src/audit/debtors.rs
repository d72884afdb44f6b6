//! The parties that can come to owe a duty, so that a stranger's row is not taken for doing it.

use rel_core::usage::{Atom, Guard, Names, Rule};
use rel_core::{Name, Use};
use rustc_hash::FxHashSet;

/// The parties that the rules with some duty are for.
#[derive(Default)]
pub(super) struct Debtors {
    is_anyone: bool,
    /// Parties, and collections of them.
    names: FxHashSet<Name>,
    /// One of the collections, by which to ask whether a row says what its party is in.
    collection: Option<Name>,
}

impl Debtors {
    /// Adds the parties of a rule, or everyone if there is no rule.
    pub(super) fn admit(&mut self, rule: Option<&Rule>) {
        match rule.map(|rule| (&rule.parties, &rule.guard)) {
            Some((Names::Only(parties), _)) => self.names.extend(parties.iter().cloned()),
            Some((_, guard)) if let Some(part) = guard.conjuncts().iter().find(|it| lists_parties(it)) => {
                part.each_literal(&mut |literal| match &literal.atom {
                    Atom::Party(party) => _ = self.names.insert(party.clone()),
                    Atom::PartyIn(whole) => {
                        _ = self.names.insert(self.collection.insert(whole.clone()).clone())
                    }
                    _ => {}
                });
            }
            _ => self.is_anyone = true,
        }
    }

    /// Whether the row's party is one of them, if the row says enough.
    pub(super) fn include(&self, used: &Use) -> Option<bool> {
        if self.is_anyone {
            return Some(true);
        }
        let party = used.party.as_ref()?;
        let wholes = used.part_of.get(party).into_iter().flatten();
        match wholes.chain([party]).any(|name| self.names.contains(name)) {
            true => Some(true),
            false => self.collection.as_ref().map_or(Some(false), |whole| used.belongs(party, whole)),
        }
    }
}

/// Whether a condition only offers a choice of parties and collections of them.
fn lists_parties(condition: &Guard) -> bool {
    let mut lists = condition.constant().is_none();
    condition
        .each_literal(&mut |it| lists &= it.positive && matches!(it.atom, Atom::Party(_) | Atom::PartyIn(_)));
    lists
}
