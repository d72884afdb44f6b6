//! Signatures, and the renamings that are their morphisms.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Diagnostic, Span};
use crate::duty::Duty;
use crate::history::Use;
use crate::name::Name;

/// The vocabulary of a licence, in the names that histories use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// Assets and their collections.
    pub assets: BTreeSet<Name>,
    /// Parties and their collections.
    pub parties: BTreeSet<Name>,
    /// Actions.
    pub actions: BTreeSet<Name>,
    /// Context attributes.
    pub attributes: BTreeSet<Name>,
    /// Assets and parties that no use is matched against, such as a payee or the issuer.
    pub mentioned: BTreeSet<Name>,
}

/// A signature morphism: a one-to-one renaming of assets and parties. Actions and attributes stay as they
/// are, so the action hierarchy is kept.
///
/// It is held as a permutation of all names. A name outside the signature therefore stays some other name,
/// even if it is one of the new ones, and no use is dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renaming {
    forward: BTreeMap<Name, Name>,
    backward: BTreeMap<Name, Name>,
    /// The new names that were asked for, without those that only close the permutation.
    asked: BTreeMap<Name, Name>,
}

impl Renaming {
    /// The renaming of `signature` by these pairs of old and new names. Fails if two names would merge.
    pub fn new(
        signature: &Signature,
        pairs: impl IntoIterator<Item = (Name, Name)>,
    ) -> Result<Self, Diagnostic> {
        let known: BTreeSet<&Name> = signature.assets.union(&signature.parties).collect();
        let is_named = |(old, _): &(Name, Name)| known.contains(old) || signature.mentioned.contains(old);
        let asked: BTreeMap<Name, Name> = pairs.into_iter().filter(is_named).collect();
        let mut forward = asked.clone();
        forward.retain(|old, _| known.contains(old));
        let mut taken = BTreeMap::new();
        for &old in &known {
            let new = forward.get(old).unwrap_or(old);
            if let Some(other) = taken.insert(new, old) {
                let message = format!("`{other}` and `{old}` would both be named `{new}`");
                return Err(Diagnostic::new(message, Span::NONE).with_help("a renaming must be one-to-one"));
            }
        }
        let arrivals = taken.keys().filter(|new| !known.contains(*new)).map(|&new| new.clone());
        let vacated = known.iter().filter(|old| !taken.contains_key(*old)).map(|&old| old.clone());
        let closing: Vec<_> = arrivals.zip(vacated).collect();
        forward.extend(closing);
        Ok(Self::permutation(forward, asked))
    }

    fn permutation(mut forward: BTreeMap<Name, Name>, mut asked: BTreeMap<Name, Name>) -> Self {
        asked.retain(|old, new| old != new);
        forward.retain(|old, new| old != new);
        Self {
            backward: forward.iter().map(|(old, new)| (new.clone(), old.clone())).collect(),
            forward,
            asked,
        }
    }

    /// The new name of an asset or party.
    pub fn apply(&self, name: &Name) -> Name {
        self.forward.get(name).unwrap_or(name).clone()
    }

    /// The new name of one that is [mentioned](Signature::mentioned). No use is matched against it, so it may be
    /// a name that another takes too.
    pub fn mention(&self, name: &Name) -> Name {
        self.asked.get(name).unwrap_or(name).clone()
    }

    /// The same duty under the new names.
    pub(crate) fn duty(&self, duty: &Duty) -> Duty {
        duty.renamed(&mut |name| self.mention(name))
    }

    /// This renaming, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        let moved = self.forward.keys().chain(next.forward.keys());
        let asked = self.asked.keys().chain(next.asked.keys());
        Self::permutation(
            moved.map(|name| (name.clone(), next.apply(&self.apply(name)))).collect(),
            asked.map(|name| (name.clone(), next.mention(&self.mention(name)))).collect(),
        )
    }

    /// The signature that it leads to.
    pub fn signature(&self, signature: &Signature) -> Signature {
        let rename = |names: &BTreeSet<Name>| names.iter().map(|name| self.apply(name)).collect();
        Signature {
            assets: rename(&signature.assets),
            parties: rename(&signature.parties),
            mentioned: signature.mentioned.iter().map(|name| self.mention(name)).collect(),
            ..signature.clone()
        }
    }

    /// A use over the new names, as a use over the old ones.
    pub(crate) fn reduct<A: Clone>(&self, used: &Use<A>) -> Use<A> {
        let old = |name: &Name| self.backward.get(name).unwrap_or(name).clone();
        let mut reduct = used.clone();
        reduct.asset = old(&used.asset);
        reduct.party = used.party.as_ref().map(old);
        for duties in [&mut reduct.fulfilled, &mut reduct.violated] {
            *duties = duties.iter().flat_map(|name| self.old_names_of_duty(name)).collect();
        }
        // The collections of a context value are no part of the signature.
        for member in std::iter::once(&used.asset).chain(&used.party) {
            reduct.part_of.remove(&old(member));
        }
        for member in std::iter::once(&used.asset).chain(&used.party) {
            if let Some(collections) = used.part_of.get(member) {
                reduct.part_of.insert(old(member), collections.iter().map(old).collect());
            }
        }
        reduct
    }

    /// All the names of duties that become this one.
    fn old_names_of_duty(&self, name: &Name) -> Vec<Name> {
        let Some(duty) = Duty::of_key(name) else { return vec![name.clone()] };
        let mut choices = vec![Vec::new()];
        for new in duty.mentions() {
            let renamed = self.asked.iter().filter(|(_, asked)| **asked == new).map(|(old, _)| old);
            let olds: Vec<_> = renamed.chain((!self.asked.contains_key(&new)).then_some(&new)).collect();
            let longer = |chosen: &Vec<Name>| {
                olds.iter().map(|&old| [&chosen[..], std::slice::from_ref(old)].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        let key = |chosen: Vec<Name>| {
            let mut chosen = chosen.into_iter();
            duty.renamed(&mut |_| chosen.next().unwrap_or_default()).key()
        };
        choices.into_iter().map(key).collect()
    }
}
