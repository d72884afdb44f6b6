//! What a statement can say of a node.

use rel_core::{Name, Span};

use super::iri::Iri;
use super::term::{Namespace, Term};

/// The place of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub(super) usize);

impl NodeId {
    /// The position among [`Graph::ids`](super::Graph::ids), for tables with an entry a node.
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// The object of a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// Something named, which the graph may or may not describe.
    Iri(Iri),
    /// A node with no name.
    Blank(NodeId),
    Literal(Literal),
    /// An ordered list, with the place of each member.
    List(Vec<(Value, Span)>),
}

/// A text, kept as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub(crate) text: Name,
    pub(crate) tag: Tag,
}

/// What kind of text a literal is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// Untyped. An `xsd:string` that the document states is a datatype.
    Plain,
    Language(Name),
    /// JSON's numbers and truth values are `xsd:integer`, `xsd:double` and `xsd:boolean`.
    Datatype(Iri),
}

impl Value {
    pub(crate) fn plain(text: impl Into<Name>) -> Self {
        Self::Literal(Literal { text: text.into(), tag: Tag::Plain })
    }

    pub(crate) fn typed(text: impl Into<Name>, datatype: Iri) -> Self {
        Self::Literal(Literal { text: text.into(), tag: Tag::Datatype(datatype) })
    }

    pub(crate) fn in_language(text: impl Into<Name>, language: &str) -> Self {
        Self::Literal(Literal { text: text.into(), tag: Tag::Language(language.to_ascii_lowercase().into()) })
    }

    pub(crate) fn list(members: impl IntoIterator<Item = Self>) -> Self {
        Self::List(members.into_iter().map(|member| (member, Span::NONE)).collect())
    }

    pub(crate) fn iri(&self) -> Option<&Iri> {
        if let Self::Iri(iri) = self { Some(iri) } else { None }
    }

    pub(crate) fn term(&self) -> Option<Term> {
        self.iri()?.term()
    }

    pub(crate) fn literal(&self) -> Option<&Literal> {
        if let Self::Literal(literal) = self { Some(literal) } else { None }
    }

    /// Adjusts the value to a graph in which `first` nodes come before its own.
    pub(super) fn shift(&mut self, first: usize, at: Span) {
        match self {
            Self::Blank(id) => id.0 += first,
            Self::List(members) => members.iter_mut().for_each(|(member, span)| {
                *span = at.or(*span);
                member.shift(first, at);
            }),
            Self::Iri(_) | Self::Literal(_) => {}
        }
    }

    /// Visits this value or, if it is a list, its members at any depth.
    #[inline]
    pub(crate) fn each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        // Apart, so that the usual case is no call.
        #[inline(never)]
        fn each_in<'a>(members: &'a [(Value, Span)], visit: &mut impl FnMut(&'a Value)) {
            members.iter().for_each(|(member, _)| member.each_leaf(visit));
        }
        match self {
            Self::List(members) => each_in(members, visit),
            leaf => visit(leaf),
        }
    }

    /// Like [`each_leaf`](Self::each_leaf), to change them.
    #[inline]
    pub(crate) fn each_leaf_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        #[inline(never)]
        fn each_in(members: &mut [(Value, Span)], visit: &mut impl FnMut(&mut Value)) {
            members.iter_mut().for_each(|(member, _)| member.each_leaf_mut(visit));
        }
        match self {
            Self::List(members) => each_in(members, visit),
            leaf => visit(leaf),
        }
    }
}

impl Literal {
    pub(crate) fn datatype(&self) -> Option<&Iri> {
        if let Tag::Datatype(datatype) = &self.tag { Some(datatype) } else { None }
    }

    /// The local name of the datatype, if it is one of XML Schema's.
    pub(crate) fn xsd_type(&self) -> Option<&str> {
        self.datatype()?.local_in(Namespace::Xsd)
    }
}

impl From<Iri> for Value {
    fn from(iri: Iri) -> Self {
        Self::Iri(iri)
    }
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        Self::Iri(term.into())
    }
}
