//! What a JSON-LD context can say of a term.

use rel_core::Name;
use rustc_hash::FxHashMap;
use strum::EnumString;

use crate::graph::Iri;
use crate::syntax::json::Json;

/// The definitions that one context makes.
pub(super) type Terms<'a> = FxHashMap<Name, Definition<'a>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Definition<'a> {
    pub(super) meaning: Meaning,
    pub(super) is_prefix: bool,
    pub(super) is_reverse: bool,
    pub(super) coercion: Option<Coercion>,
    pub(super) container: Option<Keyword>,
    /// The context that applies below this property, or in a node of this type.
    pub(super) scoped: Option<&'a Json<'a>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Meaning {
    #[default]
    Nothing,
    Keyword(Keyword),
    Iri(Iri),
}

/// How the plain values of a property are read.
#[derive(Clone, Debug)]
pub(super) enum Coercion {
    Id,
    Vocab,
    Json,
    Datatype(Iri),
    /// In this language, or in none.
    Language(Option<Name>),
}

/// The keywords that can stand in a document's body, without their `@`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Keyword {
    Context,
    Direction,
    Graph,
    Id,
    Included,
    Index,
    Json,
    Language,
    List,
    Nest,
    None,
    Reverse,
    Set,
    Type,
    Value,
    Vocab,
}

impl Keyword {
    pub(super) fn of(text: &str) -> Option<Self> {
        text.strip_prefix('@')?.parse().ok()
    }
}

impl Definition<'_> {
    pub(super) fn of(meaning: Meaning) -> Self {
        Self { meaning, ..Self::default() }
    }

    pub(super) fn prefix(namespace: &str) -> Self {
        Self { is_prefix: true, ..Self::of(Meaning::Iri(Iri::new(namespace))) }
    }

    pub(super) fn iri(&self) -> Option<&Iri> {
        if let Meaning::Iri(iri) = &self.meaning { Some(iri) } else { None }
    }
}
