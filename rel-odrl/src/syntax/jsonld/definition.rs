//! What a JSON-LD context can say of a term.

use rel_core::Name;
use rustc_hash::FxHashMap;
use strum::EnumString;

use crate::graph::Iri;
use crate::syntax::json::Json;

/// The definitions that one context makes.
pub(super) type Terms<'a> = FxHashMap<Name, Definition<'a>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Definition<'a> {
    pub(super) meaning: Meaning,
    pub(super) is_prefix: bool,
    pub(super) is_reverse: bool,
    pub(super) is_protected: bool,
    pub(super) coercion: Option<Coercion>,
    /// What holds the values, unless that is a plain set: a list, or a map by one of the other keywords.
    pub(super) container: Option<Keyword>,
    /// Whether each value stands in a graph of its own.
    pub(super) is_graph: bool,
    /// The property that the keys of its map are values of.
    pub(super) index: Option<&'a str>,
    /// The context that applies below this property, or in a node of this type.
    pub(super) scoped: Option<Scoped<'a>>,
}

/// A context that is applied later than it is read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scoped<'a> {
    pub(super) value: &'a Json<'a>,
    /// The URL of the context that holds it.
    pub(super) url: Option<&'a str>,
}

/// Layout and the order of keys make no difference.
impl PartialEq for Scoped<'_> {
    fn eq(&self, other: &Self) -> bool {
        let data = |scoped: &Self| {
            let mut text = String::new();
            scoped.value.write(&mut text);
            serde_json::from_str::<serde_json::Value>(&text).ok()
        };
        std::ptr::eq(self.value, other.value) || data(self) == data(other)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Meaning {
    #[default]
    Nothing,
    Keyword(Keyword),
    Iri(Iri),
}

/// How the plain values of a property are read.
#[derive(Clone, Debug, PartialEq)]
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

/// Whether a text has the form that JSON-LD keeps for keywords, present or future.
pub(super) fn is_like_a_keyword(text: &str) -> bool {
    text.strip_prefix('@')
        .is_some_and(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

/// Whether a term that stands for this IRI is a prefix without saying so.
pub(super) fn ends_like_a_namespace(iri: &str) -> bool {
    iri.ends_with([':', '/', '?', '#', '[', ']', '@']) || iri.starts_with("_:")
}

/// Whether a text begins as an absolute IRI or the label of a blank node does.
pub(super) fn is_absolute(text: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.' | '_'))
    };
    text.split_once(':').is_some_and(|(scheme, _)| scheme == "_" || is_scheme(scheme))
}
