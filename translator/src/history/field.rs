//! The fields of a use, and the keys and headers that stand for them.

use std::fmt;

use rel_core::{Name, Subject};
use rustc_hash::FxHashMap;

use crate::language::attribute_name;
use crate::message::{Error, Message};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Field {
    Action,
    Asset,
    At,
    Party,
    Lasts,
    Times,
    Context,
    Fulfilled,
    Violated,
    PartOf,
    /// One attribute of the context.
    Attribute(Name),
}

const NAMED: [(&str, Field); 10] = [
    ("action", Field::Action),
    ("asset", Field::Asset),
    ("at", Field::At),
    ("party", Field::Party),
    ("lasts", Field::Lasts),
    ("times", Field::Times),
    ("context", Field::Context),
    ("fulfilled", Field::Fulfilled),
    ("violated", Field::Violated),
    ("part_of", Field::PartOf),
];

impl Field {
    pub(super) const REQUIRED: [Self; 3] = [Self::Action, Self::Asset, Self::At];

    /// The field of this name, in any letter case.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.split_once('.') {
            Some((context, key)) if context.eq_ignore_ascii_case("context") && !key.is_empty() => {
                Some(Self::Attribute(attribute_name(key)))
            }
            _ => NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, it)| it.clone()),
        }
    }

    pub(super) fn required(name: &str) -> Result<Self, Error> {
        let unknown = || Message::new(format!("a use has no field `{name}`")).with_help(Self::choices(name));
        Self::named(name.trim()).ok_or_else(|| unknown().into())
    }

    pub(super) fn choices(unknown: &str) -> String {
        if NAMED.iter().any(|(name, _)| *name == unknown) {
            return format!("`--column` takes `{unknown}` from another name");
        }
        let names = NAMED.iter().map(|(name, _)| *name).chain(["context.KEY"]);
        Message::choices(unknown, &Vec::from_iter(names))
    }

    /// Whether a use has one value for it at most.
    pub(super) fn is_single(&self) -> bool {
        matches!(self, Self::Action | Self::Asset | Self::At | Self::Party | Self::Lasts | Self::Times)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attribute(key) => write!(f, "context.{key}"),
            _ => f.write_str(NAMED.iter().find(|(_, field)| field == self).map_or("", |(name, _)| name)),
        }
    }
}

/// The attributes that licences test, by the headers under which a log may give them.
#[derive(Debug, Default)]
pub(crate) struct Tested {
    exact: FxHashMap<Name, Name>,
    /// By the last part of the name, however it is spaced and capitalised. `None` if several have it.
    loose: FxHashMap<String, Option<Name>>,
}

impl Tested {
    pub(crate) fn of<'a>(attributes: impl IntoIterator<Item = &'a Name>) -> Self {
        let mut tested = Self::default();
        let with_plain = |name: &Name| [Some(name.clone()), Subject::split(name).map(|(_, it)| it.into())];
        for name in attributes.into_iter().flat_map(with_plain).flatten() {
            let known = tested.loose.entry(loosely(&name)).or_insert(Some(name.clone()));
            known.take_if(|known| *known != name);
            tested.exact.insert(name.clone(), name);
        }
        tested
    }

    pub(super) fn attribute(&self, header: &str) -> Option<Name> {
        (!self.exact.is_empty()).then_some(())?;
        let loose = || self.loose.get(&loosely(header)).filter(|_| !header.contains("://"))?.as_ref();
        self.exact.get(&attribute_name(header)).or_else(loose).cloned()
    }
}

fn loosely(name: &str) -> String {
    let (subject, plain) = name.split_at(name.len() - Subject::plain(name).len());
    let last = plain.rsplit(['/', '#', ':']).next().unwrap_or(plain);
    [subject, last].concat().to_lowercase().replace([' ', '_', '-'], "")
}
