//! Bounds on the uses that a rule can bear on.

use smallvec::SmallVec;

use crate::name::Name;
use crate::time::Window;

/// A bound on some uses. It may hold too many, and must never leave one out.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The assets, the actions, the parties and the values in the context. `None` is no bound.
    pub(super) sides: [Option<SmallVec<[Key; 1]>>; 4],
    pub(super) window: Window,
}

/// A way in which a use can fall on one side of a scope.
#[derive(Clone, Debug)]
pub(super) enum Key {
    /// It has this name, or states that it belongs to the collection of this name.
    Named(Name),
    /// It names no party.
    Nameless,
    /// It does not say to which collections it belongs.
    Unlisted,
}

pub(super) const ASSET: usize = 0;
pub(super) const ACTION: usize = 1;
pub(super) const PARTY: usize = 2;
pub(super) const VALUE: usize = 3;

impl Scope {
    fn side(side: usize, keys: impl IntoIterator<Item = Key>) -> Self {
        let mut scope = Self::default();
        scope.sides[side] = Some(keys.into_iter().collect());
        scope
    }

    /// The uses of these assets, and of what a use puts in a collection of such a name.
    pub fn assets(names: impl IntoIterator<Item = Name>) -> Self {
        Self::side(ASSET, names.into_iter().map(Key::Named))
    }

    /// The uses with these actions.
    pub fn actions(names: impl IntoIterator<Item = Name>) -> Self {
        Self::side(ACTION, names.into_iter().map(Key::Named))
    }

    /// The uses by these parties, and by those whom a use puts in a collection of such a name.
    pub fn parties(names: impl IntoIterator<Item = Name>) -> Self {
        Self::side(PARTY, names.into_iter().map(Key::Named))
    }

    /// The uses that have one of these texts as a value of some attribute.
    pub fn values(texts: impl IntoIterator<Item = Name>) -> Self {
        Self::side(VALUE, texts.into_iter().map(Key::Named))
    }

    /// The uses that are not known to be by another party than this.
    pub fn perhaps_party(name: Name) -> Self {
        Self::side(PARTY, [Key::Named(name), Key::Nameless])
    }

    /// The uses whose party is not known to be outside this collection.
    pub fn perhaps_party_in(collection: Name) -> Self {
        Self::side(PARTY, [Key::Named(collection), Key::Unlisted])
    }

    /// The uses whose asset is not known to be outside this collection.
    pub fn perhaps_asset_in(collection: Name) -> Self {
        Self::side(ASSET, [Key::Named(collection), Key::Unlisted])
    }

    /// The uses that start in this window.
    pub fn during(window: Window) -> Self {
        Self { window, ..Self::default() }
    }

    /// Holds the uses that lie in all of these.
    pub fn all(scopes: impl IntoIterator<Item = Self>) -> Self {
        scopes.into_iter().fold(Self::default(), |mut all, other| {
            for (own, other) in all.sides.iter_mut().zip(other.sides) {
                // A use may be in one collection of each list, so the lists cannot be intersected.
                *own = own.take().into_iter().chain(other).min_by_key(SmallVec::len);
            }
            Self { window: all.window.intersect(other.window), ..all }
        })
    }

    /// Holds the uses that lie in any of these.
    pub fn any(scopes: impl IntoIterator<Item = Self>) -> Self {
        let joined = scopes.into_iter().reduce(|mut any, other| {
            for (own, other) in any.sides.iter_mut().zip(other.sides) {
                match (own.as_mut(), other) {
                    (Some(keys), Some(more)) => keys.extend(more),
                    _ => *own = None,
                }
            }
            Self { window: any.window.hull(other.window), ..any }
        });
        joined.unwrap_or_else(|| Self::actions([]))
    }
}
