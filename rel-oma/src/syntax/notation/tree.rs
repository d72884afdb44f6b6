//! An agreement as it is parsed.

use rel_core::xml::Element;
use rel_core::{Name, Span};

use crate::vocabulary::Action;

/// A name or value, with its place.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub(super) text: Name,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Agreement {
    /// The `rights` element, without its `agreement`.
    pub(super) rights: Element,
    pub(super) issuer: Option<Name>,
    pub(super) assets: Vec<Element>,
    /// XML that stands in the agreement itself.
    pub(super) foreign: Vec<Element>,
    pub(super) permissions: Vec<Permission>,
    pub(super) definitions: Vec<(Word, Entry)>,
    pub(super) span: Span,
}

/// `with guard -> or[entries]`.
#[derive(Debug)]
pub(super) struct Permission {
    pub(super) head: Head,
    pub(super) items: Vec<Item>,
    pub(super) on_expired: Option<Word>,
    pub(super) span: Span,
}

/// `guard -{assets}->`.
#[derive(Debug, Default)]
pub(super) struct Head {
    /// `constraint` and `requirement` elements.
    pub(super) guard: Vec<Element>,
    pub(super) assets: Option<Vec<Word>>,
}

#[derive(Debug)]
pub(super) enum Item {
    Entry(Entry),
    /// The name of an entry that `where` defines.
    Reference(Word),
    Foreign(Element),
}

/// `guard -{assets}-> action`.
#[derive(Debug)]
pub(super) struct Entry {
    pub(super) head: Head,
    pub(super) action: Action,
    pub(super) span: Span,
}
