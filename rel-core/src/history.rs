//! Histories: the models of every institution.

use std::collections::{BTreeMap, BTreeSet};

use crate::name::Name;
use crate::time::{Instant, Nanos};

/// One use of an asset, or several alike at one instant. `A` is a language's own type of action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Use<A = Name> {
    /// What is done.
    pub action: A,
    /// To what.
    pub asset: Name,
    /// By whom, if that is known.
    pub party: Option<Name>,
    /// When it starts.
    pub at: Instant,
    /// How long it takes.
    pub lasts: Nanos,
    /// How often it is repeated at that instant.
    pub times: u64,
    /// The values of context attributes such as `spatial`. Most have one value.
    pub context: BTreeMap<Name, Vec<Name>>,
    /// The duties done, each by IRI, by action or by [`Duty::key`](crate::usage::Duty::key).
    pub fulfilled: BTreeSet<Name>,
    /// The duties known to be broken, named in the same way.
    pub violated: BTreeSet<Name>,
    /// For a party, asset or context value, all the collections that it belongs to.
    pub part_of: BTreeMap<Name, BTreeSet<Name>>,
    /// Whether no rule may pay for it: see [`Language::objection`](crate::Language::objection).
    pub is_barred: bool,
}

impl<A> Use<A> {
    /// One use that takes no time and of which nothing else is known.
    pub fn new(action: impl Into<A>, asset: impl Into<Name>, at: Instant) -> Self {
        Self {
            action: action.into(),
            asset: asset.into(),
            party: None,
            at,
            lasts: 0,
            times: 1,
            context: BTreeMap::new(),
            fulfilled: BTreeSet::new(),
            violated: BTreeSet::new(),
            part_of: BTreeMap::new(),
            is_barred: false,
        }
    }

    /// The same use in another vocabulary of actions.
    pub fn with_action<B>(&self, action: B) -> Use<B> {
        Use {
            action,
            asset: self.asset.clone(),
            party: self.party.clone(),
            at: self.at,
            lasts: self.lasts,
            times: self.times,
            context: self.context.clone(),
            fulfilled: self.fulfilled.clone(),
            violated: self.violated.clone(),
            part_of: self.part_of.clone(),
            is_barred: self.is_barred,
        }
    }

    /// The values of an attribute. For one of a [`Subject`], the plain attribute serves where that is absent.
    /// A blank value is unknown.
    pub fn values(&self, attribute: &str) -> Option<&[Name]> {
        let given = |attribute: &str| {
            self.context.get(attribute).filter(|values| !matches!(&values[..], [one] if is_blank(one)))
        };
        let values = given(attribute).or_else(|| given(Subject::split(attribute)?.1))?;
        (!values.iter().any(is_blank)).then_some(values)
    }

    /// The value of an attribute, if it has exactly one.
    pub fn value(&self, attribute: &str) -> Option<&Name> {
        match self.values(attribute)? {
            [value] => Some(value),
            _ => None,
        }
    }

    /// Whether `member` is `collection` or belongs to it; `None` if the use does not list its collections, or
    /// leaves one blank.
    pub fn belongs(&self, member: &str, collection: &str) -> Option<bool> {
        if member == collection {
            return Some(true);
        }
        let is_listed = self.part_of.get(member)?.contains(collection);
        (is_listed || self.lists_collections_of(member)).then_some(is_listed)
    }

    /// Whether `member` is known to belong to no collections but those listed.
    pub(crate) fn lists_collections_of(&self, member: &str) -> bool {
        // Blanks sort first.
        self.part_of.get(member).is_some_and(|collections| !collections.first().is_some_and(is_blank))
    }

    /// What the use says of a restriction that we do not understand: `true` or `false` in its context.
    pub fn vouches(&self, restriction: &str) -> Option<bool> {
        self.value(restriction)?.parse().ok()
    }
}

fn is_blank(value: &Name) -> bool {
    value.chars().all(char::is_whitespace)
}

/// What an attribute can be about, other than the use: `target.spatial` is where the asset is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The asset.
    Target,
    /// The party.
    Assignee,
}

impl Subject {
    fn prefix(self) -> &'static str {
        match self {
            Self::Target => "target.",
            Self::Assignee => "assignee.",
        }
    }

    /// The name of a plain attribute when it is about this subject.
    pub fn attribute(self, plain: &str) -> Name {
        [self.prefix(), plain].concat().into()
    }

    /// The name of an attribute without its subject.
    pub fn plain(attribute: &str) -> &str {
        Self::split(attribute).map_or(attribute, |(_, plain)| plain)
    }

    /// The subject of an attribute and its plain name, if it has one.
    pub fn split(attribute: &str) -> Option<(Self, &str)> {
        [Self::Target, Self::Assignee]
            .into_iter()
            .find_map(|it| Some((it, attribute.strip_prefix(it.prefix())?)))
    }
}

/// A finite sequence of uses in time order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History<A = Name>(Vec<Use<A>>);

impl<A> History<A> {
    /// The uses, earliest first.
    pub fn uses(&self) -> &[Use<A>] {
        &self.0
    }
}

impl<A> Default for History<A> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Sorts by time, stably.
impl<A> FromIterator<Use<A>> for History<A> {
    fn from_iter<I: IntoIterator<Item = Use<A>>>(uses: I) -> Self {
        let mut uses: Vec<_> = uses.into_iter().collect();
        uses.sort_by_key(|used| used.at);
        Self(uses)
    }
}
