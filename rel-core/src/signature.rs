//! Signatures, and the renamings that are their morphisms.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Diagnostic, Name, Span, Use};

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
}

impl Renaming {
    /// The renaming of `signature` by these pairs of old and new names. Fails if two names would merge.
    pub fn new(
        signature: &Signature,
        pairs: impl IntoIterator<Item = (Name, Name)>,
    ) -> Result<Self, Diagnostic> {
        let known: BTreeSet<&Name> = signature.assets.union(&signature.parties).collect();
        let mut forward: BTreeMap<Name, Name> =
            pairs.into_iter().filter(|(old, _)| known.contains(old)).collect();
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
        Ok(Self::permutation(forward))
    }

    fn permutation(mut forward: BTreeMap<Name, Name>) -> Self {
        forward.retain(|old, new| old != new);
        Self { backward: forward.iter().map(|(old, new)| (new.clone(), old.clone())).collect(), forward }
    }

    /// The new name of an asset or party.
    pub fn apply(&self, name: &Name) -> Name {
        self.forward.get(name).unwrap_or(name).clone()
    }

    /// This renaming, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        let moved = self.forward.keys().chain(next.forward.keys());
        Self::permutation(moved.map(|name| (name.clone(), next.apply(&self.apply(name)))).collect())
    }

    /// The signature that it leads to.
    pub fn signature(&self, signature: &Signature) -> Signature {
        let rename = |names: &BTreeSet<Name>| names.iter().map(|name| self.apply(name)).collect();
        Signature {
            assets: rename(&signature.assets),
            parties: rename(&signature.parties),
            ..signature.clone()
        }
    }

    /// A use over the new names, as a use over the old ones.
    pub(crate) fn reduct<A: Clone>(&self, used: &Use<A>) -> Use<A> {
        let old = |name: &Name| self.backward.get(name).unwrap_or(name).clone();
        let mut reduct = used.clone();
        reduct.asset = old(&used.asset);
        reduct.party = used.party.as_ref().map(old);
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Instant;

    fn renaming(pairs: &[(&str, &str)]) -> Result<Renaming, Diagnostic> {
        let signature = Signature { assets: ["a".into(), "b".into()].into(), ..Signature::default() };
        Renaming::new(&signature, pairs.iter().map(|&(old, new)| (old.into(), new.into())))
    }

    #[test]
    fn a_name_that_was_given_up_is_some_other_name() {
        let renaming = renaming(&[("a", "b"), ("b", "c")]).unwrap();
        let old = |asset| renaming.reduct(&Use::<Name>::new("play", asset, Instant(0))).asset;
        assert_eq!(["b", "c", "a", "z"].map(old), ["a", "b", "c", "z"]);
    }

    #[test]
    fn names_cannot_merge() {
        assert!(renaming(&[("a", "b")]).is_err());
        assert!(renaming(&[("a", "c"), ("b", "c")]).is_err());
    }
}
