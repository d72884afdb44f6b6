//! Conditions on an engine's input.
//!
//! There is no negation. Each test holds only if what it reads is there and of its type, so that nothing missing or
//! mistyped can make a condition hold.

use std::fmt;
use std::sync::Arc;

use rel_core::{Decimal, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::options::Engine;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Condition {
    Is(Test),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    /// The action or the asset is a name. Every rule asks this, or that it is one of some names.
    Known(Field),
    Among(Among),
    /// The one number of an attribute stands so to a bound.
    Order(Name, Order, Decimal),
    /// One sum of seconds or readings stands so to another.
    Sums(Vec<Term>, Order, Vec<Term>),
    /// The field is none of these names. It need not be given.
    Not(Field, Arc<[Value]>),
    /// The context has none of these keys.
    Lacks(Vec<Value>),
    /// The use does not put the field in these collections, or it is one of the `listed`. It need not state any.
    Unstated {
        field: Field,
        collections: Arc<[Value]>,
        listed: Arc<[Value]>,
    },
}

/// The field matches one of the values, or, if not `positive`, is known to match none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Among {
    pub field: Field,
    pub how: Match,
    pub positive: bool,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Field {
    Action,
    Asset,
    Party,
    Attribute(Name),
    Fulfilled,
    Violated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Match {
    /// Its one value is it.
    Is,
    /// One of its values is it.
    Has,
    /// Its one value is it, or is part of it.
    Within,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Text(Name),
    Number(Decimal),
    Truth(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
pub(super) enum Order {
    #[strum(serialize = "<")]
    Less,
    #[strum(serialize = "<=")]
    AtMost,
    #[strum(serialize = "==")]
    Equal,
    #[strum(serialize = "!=")]
    Unequal,
    #[strum(serialize = ">=")]
    AtLeast,
    #[strum(serialize = ">")]
    Greater,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    At,
    Lasts,
    Reading(String),
    Number(i128),
    /// Seconds from 1970.
    Instant(i128),
    /// The seconds from the last repeat of `first` to `at`.
    Phase {
        first: i128,
        period: i128,
    },
}

impl Field {
    /// Its key in a use.
    pub(super) fn key(&self) -> &str {
        match self {
            Self::Action => "action",
            Self::Asset => "asset",
            Self::Party => "party",
            Self::Attribute(name) => name,
            Self::Fulfilled => "fulfilled",
            Self::Violated => "violated",
        }
    }
}

impl Test {
    /// The attribute that it reads, if any.
    pub(super) fn attribute(&self) -> Option<&Name> {
        match self {
            Self::Among(Among { field: Field::Attribute(name), .. })
            | Self::Order(name, ..)
            | Self::Not(Field::Attribute(name), _)
            | Self::Unstated { field: Field::Attribute(name), .. } => Some(name),
            _ => None,
        }
    }

    /// Whether a membership that the use states can make it fail.
    pub(super) fn shuns_collections(&self) -> bool {
        matches!(self, Self::Unstated { .. } | Self::Among(Among { how: Match::Within, positive: false, .. }))
    }
}

impl Term {
    /// The term in an engine that has the fields of a use under this prefix.
    pub(super) fn under(&self, prefix: &str) -> impl fmt::Display {
        // Both engines' integers end at 64 bits, and no use comes near.
        let bounded = |number: i128| number.clamp(-i128::from(i64::MAX), i64::MAX.into());
        match self {
            Self::At => format!("{prefix}at"),
            Self::Lasts => format!("{prefix}lasts"),
            Self::Reading(meter) => format!("{prefix}used.{meter}"),
            Self::Number(number) | Self::Instant(number) => bounded(*number).to_string(),
            Self::Phase { first: first @ ..0, period } => format!("({prefix}at + {}) % {period}", -first),
            Self::Phase { first, period } => format!("({prefix}at - {first}) % {period}"),
        }
    }
}

impl Condition {
    pub(super) const TRUE: Self = Self::All(Vec::new());
    pub(super) const FALSE: Self = Self::Any(Vec::new());

    pub(super) fn among(field: Field, how: Match, positive: bool, values: Vec<Value>) -> Self {
        match positive && values.is_empty() {
            true => Self::FALSE,
            false => Self::Is(Test::Among(Among { field, how, positive, values })),
        }
    }

    pub(super) fn compare(left: Term, order: Order, right: Term) -> Self {
        Self::Is(Test::Sums(vec![left], order, vec![right]))
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    /// Flattens, drops what is said twice, and gathers the tests of one field into a set.
    fn join(conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match (conjunction, part) {
                (true, Self::All(inner)) | (false, Self::Any(inner)) => flat.extend(inner),
                (_, part) if part == Self::TRUE || part == Self::FALSE => return part,
                (_, part) => flat.push(part),
            }
        }
        let (mut joined, mut sets) = (Vec::new(), FxHashMap::default());
        for part in flat {
            match part {
                Self::Is(Test::Among(among)) if among.positive != conjunction => {
                    let position = *sets.entry((among.field.clone(), among.how)).or_insert(joined.len());
                    match joined.get_mut(position) {
                        Some(Self::Is(Test::Among(set))) => set.values.extend(among.values),
                        _ => joined.push(Self::Is(Test::Among(among))),
                    }
                }
                part => joined.push(part),
            }
        }
        for part in &mut joined {
            if let Self::Is(Test::Among(set)) = part {
                keep_first(&mut set.values);
            }
        }
        keep_first(&mut joined);
        match (joined.len(), conjunction) {
            (1, _) => joined.swap_remove(0),
            (_, true) => Self::All(joined),
            (_, false) => Self::Any(joined),
        }
    }

    /// The parts that must all hold.
    pub(super) fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn tests(&self) -> Box<dyn Iterator<Item = &Test> + '_> {
        match self {
            Self::Is(test) => Box::new(std::iter::once(test)),
            Self::All(parts) | Self::Any(parts) => Box::new(parts.iter().flat_map(Self::tests)),
        }
    }

    /// Its tests and their values. Those about memberships are the same in many rules, and Rego writes them once.
    pub(super) fn size(&self, engine: Engine) -> usize {
        let values = |test: &Test| match test {
            Test::Among(among) => among.values.len(),
            Test::Lacks(keys) => keys.len(),
            _ if engine == Engine::Rego => 0,
            Test::Not(_, values) => values.len(),
            Test::Unstated { collections, listed, .. } => collections.len() + listed.len(),
            Test::Known(_) | Test::Order(..) | Test::Sums(..) => 0,
        };
        self.tests().map(|test| 1 + values(test)).sum()
    }
}

/// Drops each item that equals an earlier one.
pub(super) fn keep_first<T: Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    let mut is_first = items.iter().map(|item| seen.insert(item)).collect::<Vec<_>>().into_iter();
    items.retain(|_| is_first.next() == Some(true));
}
