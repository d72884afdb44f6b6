//! The uses that a licence denies whatever its rules say, as data.

use super::guard::Guard;
use crate::name::Name;

/// Bars a use that states all these memberships, unless it is known to meet the guard.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bar {
    /// What the use states, and the licence does not know.
    pub memberships: Vec<Membership>,
    /// Holds where that makes no difference.
    pub unless: Guard,
}

/// That a use puts something in one of some collections.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Membership {
    /// What it puts there.
    pub member: Member,
    /// The collections.
    pub collections: Vec<Name>,
    /// The members that the licence lists itself, which do not count.
    pub listed: Vec<Name>,
}

/// What a use can put in a collection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    /// Its asset.
    Asset,
    /// Its party.
    Party,
    /// A value of this attribute.
    Value(Name),
}
