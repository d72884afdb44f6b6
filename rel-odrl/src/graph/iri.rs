//! Identifiers, with the well-known ones taken apart so that they are cheap to make and to compare.

use std::fmt;

use rel_core::{Name, name};
use strum::IntoEnumIterator;

use super::term::{Namespace, Term};

/// An identifier. Make one with [`Iri::new`] or [`Iri::within`], which give equal texts the same form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Iri {
    Term(Term),
    /// Any other name in a well-known namespace.
    In(Namespace, Name),
    /// Anything else, as written. It need not be an IRI: ids like `asset-1` and undefined keys are kept.
    Other(Name),
}

impl Iri {
    pub(crate) fn new(text: &str) -> Self {
        let known = || Namespace::iter().find_map(|space| Some((space, text.strip_prefix(space.iri())?)));
        match text.starts_with("http://").then(known).flatten() {
            Some((namespace, local)) => Self::within(namespace, local),
            None => Self::Other(text.into()),
        }
    }

    pub(crate) fn within(namespace: Namespace, local: &str) -> Self {
        match local.parse::<Term>() {
            Ok(term) if term.namespace() == namespace => Self::Term(term),
            _ => Self::In(namespace, local.into()),
        }
    }

    pub(crate) fn odrl(local: &str) -> Self {
        Self::within(Namespace::Odrl, local)
    }

    pub(crate) fn xsd(local: &str) -> Self {
        Self::In(Namespace::Xsd, local.into())
    }

    pub(crate) fn term(&self) -> Option<Term> {
        if let Self::Term(term) = self { Some(*term) } else { None }
    }

    /// The well-known namespace, if any, and the rest of the text.
    pub(crate) fn split(&self) -> (Option<Namespace>, &str) {
        match self {
            Self::Term(term) => (Some(term.namespace()), term.local()),
            Self::In(namespace, local) => (Some(*namespace), local),
            Self::Other(text) => (None, text),
        }
    }

    /// The local name, if this lies in `namespace`.
    pub(crate) fn local_in(&self, namespace: Namespace) -> Option<&str> {
        let (found, local) = self.split();
        (found == Some(namespace)).then_some(local)
    }

    /// The whole text.
    pub(crate) fn text(&self) -> Name {
        match self {
            Self::Other(text) => text.clone(),
            known => {
                let (namespace, local) = known.split();
                [namespace.map_or("", Namespace::iri), local].concat().into()
            }
        }
    }

    /// The whole text if it is an absolute IRI, else its escape.
    pub(crate) fn absolute(&self) -> Name {
        let text = self.text();
        if name::is_iri(&text) { text } else { name::escape(&text) }
    }

    /// The name that this stands for, which is the same whether or not a syntax had to escape it.
    pub(crate) fn name(&self) -> Name {
        if let Self::Other(text) = self { name::from_iri(text) } else { self.text() }
    }

    /// A short form for messages: bare for ODRL, prefixed for other well-known namespaces.
    pub(crate) fn short(&self) -> Name {
        match self.split() {
            (None, _) => self.name(),
            (Some(Namespace::Odrl), local) => local.into(),
            (Some(namespace), local) => smol_str::format_smolstr!("{}:{local}", namespace.prefix()),
        }
    }
}

/// What statements are looked up by. A [`Term`] is compared in one step.
pub(crate) trait Property: Clone + Into<Iri> {
    fn is(&self, iri: &Iri) -> bool;
}

impl Property for Term {
    #[inline]
    fn is(&self, iri: &Iri) -> bool {
        iri == self
    }
}

impl Property for Iri {
    #[inline]
    fn is(&self, iri: &Iri) -> bool {
        std::mem::discriminant(iri) == std::mem::discriminant(self) && iri == self
    }
}

impl From<Term> for Iri {
    fn from(term: Term) -> Self {
        Self::Term(term)
    }
}

impl PartialEq<Term> for Iri {
    fn eq(&self, term: &Term) -> bool {
        matches!(self, Self::Term(own) if own == term)
    }
}

impl fmt::Display for Iri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (namespace, local) = self.split();
        f.write_str(namespace.map_or("", Namespace::iri))?;
        f.write_str(local)
    }
}
