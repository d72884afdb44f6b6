//! The terms in force at a place in a JSON-LD document.

use std::rc::Rc;

use rel_core::Name;

use super::definition::{Definition, Keyword, Meaning, Terms, is_absolute, is_like_a_keyword};
use crate::graph::Iri;
use crate::syntax::base;
use crate::syntax::prefixes::before_colon;

#[derive(Clone, Default)]
pub(super) struct Context<'a> {
    /// A later one overrides an earlier one.
    pub(super) layers: Vec<Layer<'a>>,
    pub(super) vocab: Option<Name>,
    pub(super) base: Option<Rc<oxiri::Iri<String>>>,
    pub(super) language: Option<Name>,
    pub(super) has_protected: bool,
    /// The context that nested nodes go back to, if this one does not propagate.
    pub(super) outer: Option<Rc<Self>>,
}

#[derive(Clone)]
pub(super) enum Layer<'a> {
    Known(&'a Terms<'a>),
    Local(Rc<Terms<'a>>),
}

impl<'a> Context<'a> {
    pub(super) fn definition(&self, term: &str) -> Option<&Definition<'a>> {
        self.layers.iter().rev().find_map(|layer| match layer {
            Layer::Known(terms) => terms.get(term),
            Layer::Local(terms) => terms.get(term),
        })
    }

    /// The keyword that a key is, or is an alias of.
    pub(super) fn keyword(&self, key: &str) -> Option<Keyword> {
        Keyword::of(key).or_else(|| match self.definition(key)?.meaning {
            Meaning::Keyword(keyword) => Some(keyword),
            _ => None,
        })
    }

    /// The IRI that `prefix:local` stands for, if the prefix is defined.
    pub(super) fn prefixed(&self, text: &str) -> Option<Iri> {
        let prefix = before_colon(text).filter(|prefix| *prefix != "_")?;
        let local = &text[prefix.len() + 1..];
        let namespace = self.definition(prefix).filter(|definition| definition.is_prefix)?.iri()?;
        Some(match namespace.split() {
            (Some(known), "") => Iri::within(known, local),
            _ => Iri::new(&format!("{namespace}{local}")),
        })
    }

    /// The IRI that a term or a prefixed name stands for.
    pub(super) fn defined(&self, text: &str) -> Option<Iri> {
        self.definition(text).and_then(Definition::iri).cloned().or_else(|| self.prefixed(text))
    }

    /// A word that no term defines, under `@vocab`.
    pub(super) fn under_vocab(&self, word: &str) -> Option<Iri> {
        let is_free = || !is_absolute(word) && !is_like_a_keyword(word) && self.definition(word).is_none();
        let vocab = self.vocab.as_ref().filter(|_| is_free())?;
        Some(Iri::new(&format!("{vocab}{word}")))
    }

    /// The IRI of a term, as JSON-LD has it. What does not expand stays as it is.
    pub(super) fn term(&self, text: &str) -> Iri {
        self.defined(text).or_else(|| self.under_vocab(text)).unwrap_or_else(|| Iri::new(text))
    }

    /// The IRI of an identifier. Without `@base`, a relative one stays as it is.
    pub(super) fn identifier(&self, text: &str) -> Iri {
        let is_relative =
            || !is_absolute(text) && !is_like_a_keyword(text) && oxiri::IriRef::parse(text).is_ok();
        let resolved = || self.base.as_ref().filter(|_| is_relative()).map(|base| base::resolve(base, text));
        self.prefixed(text).or_else(|| resolved().map(|iri| Iri::new(&iri))).unwrap_or_else(|| Iri::new(text))
    }
}
