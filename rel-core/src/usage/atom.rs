//! The questions that a guard can ask about a use.

use std::fmt;
use std::sync::Arc;

use crate::duty::Duty;
use crate::history::Use;
use crate::name::{Fingerprint, Name};
use crate::time::{Instant, Periodic};
use crate::value::Constant;

/// A statement about one use, which may be true, false or unknown.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The action is this one.
    Action(Name),
    /// The asset is this one.
    Asset(Name),
    /// The party is this one. Unknown if the use names none.
    Party(Name),
    /// The asset is or belongs to this collection: see [`Use::belongs`].
    AssetIn(Name),
    /// The party is or belongs to this collection.
    PartyIn(Name),
    /// The use starts before this instant.
    Before(Instant),
    /// The use starts in one of these windows.
    During(Arc<Periodic>),
    /// The context passes this test.
    Context(Arc<Test>),
    /// See [`Duty::is_fulfilled`]. Never unknown.
    Fulfilled(Arc<Duty>),
    /// The use lists this duty as violated. Never unknown.
    Violated(Arc<Duty>),
    /// A restriction that is not understood: see [`Use::vouches`] and [`Atom::opaque_name`].
    Opaque(Name),
}

/// A comparison of a context attribute with a constant. Unknown if the use lacks the attribute.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// The attribute, by the name that histories use.
    pub attribute: Name,
    /// How its value must stand to the constant.
    pub relation: Relation,
    /// The constant.
    pub constant: Constant,
}

/// How a value stands to a constant. All but `Has` are unknown for an attribute with several values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// Equal.
    Equal,
    /// Less. Unknown for text.
    Less,
    /// Greater. Unknown for text.
    Greater,
    /// One of the values equals it.
    Has,
    /// The value is it or lies within it, by [`Use::belongs`].
    Within,
    /// The value is it or is an instance of it, by [`Use::belongs`].
    IsA,
}

const AUTHORITY: &str = "terms:";

impl Atom {
    /// A name for a restriction that is not understood. `label` is what a person would call it; `content` must
    /// describe all of it apart from layout, since restrictions with one name count as the same.
    pub fn opaque_name(label: &str, content: &str) -> Name {
        let digest =
            Fingerprint::of(|fields| _ = fields.add(label).add(content)).to_string().replace('-', "");
        format!("unknown:{label}:{}", &digest[digest.len() - 20..]).into()
    }

    /// A name for the terms of a right over licences or properties, such as the right to issue. No use of an asset
    /// meets them, and they are compared as written.
    pub fn authority_name(right: &str, content: &str) -> Name {
        Self::opaque_name(right, content).replacen("unknown:", AUTHORITY, 1).into()
    }

    /// Whether it has an [`authority_name`](Self::authority_name).
    pub fn is_authority(&self) -> bool {
        matches!(self, Self::Opaque(name) if name.starts_with(AUTHORITY))
    }

    /// The collection, if it asks whether something is in one.
    pub fn collection(&self) -> Option<Name> {
        match self {
            Self::AssetIn(name) | Self::PartyIn(name) => Some(name.clone()),
            Self::Context(test) if matches!(test.relation, Relation::Within | Relation::IsA) => {
                Some(test.constant.to_string().into())
            }
            _ => None,
        }
    }

    /// Its truth at a use.
    pub fn truth(&self, used: &Use) -> Option<bool> {
        match self {
            Self::Action(action) => Some(used.action == *action),
            Self::Asset(asset) => Some(used.asset == *asset),
            Self::Party(party) => Some(used.party.as_ref()? == party),
            Self::AssetIn(collection) => used.belongs(&used.asset, collection),
            Self::PartyIn(collection) => used.belongs(used.party.as_ref()?, collection),
            Self::Before(instant) => Some(used.at < *instant),
            Self::During(periodic) => Some(periodic.contains(used.at)),
            Self::Context(test) => test.truth(used),
            Self::Fulfilled(duty) => Some(duty.is_fulfilled(used)),
            Self::Violated(duty) => Some(duty.is_violated(used)),
            Self::Opaque(name) => used.vouches(name),
        }
    }

    /// Says in words that the atom is true, or that it is false.
    pub(super) fn describe(&self, positive: bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is = if positive { "is" } else { "is not" };
        match self {
            Self::Action(action) => write!(f, "the action {is} `{action}`"),
            Self::Asset(asset) => write!(f, "the asset {is} `{asset}`"),
            Self::Party(party) => write!(f, "the party {is} `{party}`"),
            Self::AssetIn(collection) => write!(f, "the asset {is} in `{collection}`"),
            Self::PartyIn(collection) => write!(f, "the party {is} in `{collection}`"),
            Self::Before(instant) => {
                write!(f, "it is {} {instant}", if positive { "before" } else { "at or after" })
            }
            Self::During(periodic) => write!(f, "it {is} within the window open {periodic}"),
            Self::Context(test) => {
                write!(f, "`{} {} {}`", test.attribute, test.relation.word(positive), test.constant)
            }
            Self::Fulfilled(duty) => write!(f, "the duty `{}` {is} fulfilled", duty.key()),
            Self::Violated(duty) => write!(f, "the duty `{}` {is} violated", duty.key()),
            Self::Opaque(name) if self.is_authority() => {
                write!(f, "what is issued or claimed {is} as `{name}` lays down")
            }
            Self::Opaque(name) => write!(f, "the restriction `{name}`, which is not understood, {is} met"),
        }
    }
}

impl Relation {
    fn word(self, positive: bool) -> &'static str {
        let (yes, no) = match self {
            Self::Equal => ("eq", "neq"),
            Self::Less => ("lt", "gteq"),
            Self::Greater => ("gt", "lteq"),
            Self::Has => ("has", "lacks"),
            Self::Within => ("within", "outside"),
            Self::IsA => ("is a", "is not a"),
        };
        if positive { yes } else { no }
    }
}

impl Test {
    fn truth(&self, used: &Use) -> Option<bool> {
        match self.relation {
            Relation::Has => {
                let orders = || {
                    used.values(&self.attribute)
                        .map(|values| values.iter().map(|value| self.constant.order(value)))
                };
                let found = orders()?.any(|order| order.is_some_and(|order| order.is_eq()));
                (found || orders()?.all(|order| order.is_some())).then_some(found)
            }
            Relation::Within | Relation::IsA => {
                used.belongs(used.value(&self.attribute)?, &self.constant.to_string())
            }
            _ => self.compare(used.value(&self.attribute)?),
        }
    }

    /// The truth of an `Equal`, `Less` or `Greater` test for an attribute with this one value.
    pub(crate) fn compare(&self, value: &str) -> Option<bool> {
        let order = self.constant.order(value)?;
        match (self.relation, &self.constant) {
            (Relation::Equal, _) => Some(order.is_eq()),
            (_, Constant::Text(_)) => None,
            (Relation::Less, _) => Some(order.is_lt()),
            _ => Some(order.is_gt()),
        }
    }
}
