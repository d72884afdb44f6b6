//! The sentences of the usage institution.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::guard::Guard;
use crate::diagnostic::{Diagnostic, Span};
use crate::duty::Duty;
use crate::media::MediaType;
use crate::meter::{Charge, Limit, Meter};
use crate::name::{LazyFingerprint, Name};
use crate::time::Clock;

/// A licence, in no language.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Licence {
    /// The alternatives: a use is charged to one of them.
    pub rules: Vec<Rule>,
    /// What must be done regardless of any use. They decide no request, and are compared as a set.
    pub obligations: Vec<Obligation>,
    /// How finely meters read time. Guards are exact whatever the clock.
    pub clock: Clock,
    /// Why the licence is void, if it is. It then has no rules, and must not be expressed in another language.
    pub void: Option<Diagnostic>,
    /// What is no part of the meaning.
    pub about: About,
}

/// What a translation carries where the target has a place for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct About {
    /// The identifier that the licence gives itself.
    pub id: Option<Name>,
    /// That of the source licence, from which new identifiers are derived.
    pub fingerprint: LazyFingerprint,
    /// Its title.
    pub title: Option<String>,
    /// Who grants it.
    pub issuer: Option<Name>,
    /// The media types that the licence or its container gives to assets. What they rule out is already
    /// missing from the rules.
    pub media: BTreeMap<Name, MediaType>,
}

/// One way of paying for uses.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    /// What may be done.
    pub actions: Names,
    /// To what.
    pub assets: Names,
    /// By whom. Only [`Names::Any`] covers a use that names no party.
    pub parties: Names,
    /// When, with prohibitions and duties folded in.
    pub guard: Guard,
    /// The meters that a use draws on, all of them.
    pub charges: Vec<Charge>,
    /// What the source calls the rule, as in "permission 2".
    pub label: Name,
    /// Where it stands in the source.
    pub span: Span,
}

/// A duty that stands by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Obligation {
    /// What must be done. Two obligations are the same if their [`Duty::key`] is.
    pub duty: Duty,
    /// Where it stands in the source.
    pub span: Span,
}

/// One side of a rule's scope.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Names {
    /// Every name.
    #[default]
    Any,
    /// These, each once, in the order of the source.
    Only(Vec<Name>),
}

impl Names {
    /// Just this name.
    pub fn one(name: impl Into<Name>) -> Self {
        Self::Only(vec![name.into()])
    }

    /// Whether the name is among them.
    pub fn contains(&self, name: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Only(names) => names.iter().any(|listed| listed == name),
        }
    }

    /// The names listed: none for [`Any`](Self::Any).
    pub fn listed(&self) -> &[Name] {
        match self {
            Self::Any => &[],
            Self::Only(names) => names,
        }
    }
}

/// Keeps the first of equal names.
impl FromIterator<Name> for Names {
    fn from_iter<I: IntoIterator<Item = Name>>(names: I) -> Self {
        let mut names: Vec<Name> = names.into_iter().collect();
        if names.len() > 2 || names.len() == 2 && names[0] == names[1] {
            let mut seen = rustc_hash::FxHashSet::default();
            names.retain(|name| seen.insert(name.clone()));
        }
        Self::Only(names)
    }
}

impl fmt::Display for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("any"),
            Self::Only(names) => write!(f, "`{}`", names.join("` or `")),
        }
    }
}

impl Licence {
    /// The meters that may also cover a use which is free anyway, so that a writer can take a plainer, wider term.
    ///
    /// Each serves one action on one asset, or the wider term would tangle it with others. None is a span of
    /// months, whose end a free use could put off by starting it earlier.
    pub fn meters_open_to_free_uses(&self) -> BTreeSet<Meter> {
        let mut served = BTreeMap::new();
        for rule in &self.rules {
            let right = (rule.actions.listed(), rule.assets.listed());
            for charge in &rule.charges {
                let only =
                    Some(right).filter(|right| matches!(right, ([_], [_])) && !charge.limit.spans_months());
                served
                    .entry(charge.meter())
                    .and_modify(|first| *first = only.filter(|_| only == *first))
                    .or_insert(only);
            }
        }
        served.into_iter().filter_map(|(meter, only)| only.map(|_| meter)).collect()
    }
}

impl Rule {
    /// The meters that it draws on, each once, sorted.
    pub fn meters(&self) -> Vec<Meter> {
        let mut meters: Vec<_> = self.charges.iter().map(|charge| charge.meter()).collect();
        meters.sort_unstable();
        meters.dedup();
        meters
    }

    /// Its plain counts.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (u64, Meter)> {
        self.charges.iter().filter_map(|charge| match charge.limit {
            Limit::Count(count) => Some((count, charge.meter())),
            _ => None,
        })
    }

    /// Whether the two are the same but for their labels.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.actions, &self.assets, &self.parties, &self.guard, &self.charges)
            == (&other.actions, &other.assets, &other.parties, &other.guard, &other.charges)
    }
}
