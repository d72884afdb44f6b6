//! What the steps of one translation share, and how they refuse or approximate.

use rel_core::usage::{Licence, Target};
use rel_core::{Allow, Diagnostic, Language, Notes, Span, WriteOptions};

use crate::institution::Odrl;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) struct Translation<'a> {
    pub(super) licence: &'a Licence,
    pub(super) options: &'a WriteOptions,
    pub(super) notes: &'a mut Notes,
    /// Where something was first left out.
    pub(super) narrowed_at: Option<Span>,
}

impl Translation<'_> {
    /// Refuses `what`, unless an approximation is allowed: then warns, and says to which side to err.
    pub(super) fn cannot_express(&mut self, what: &str, span: Span) -> Result<Allow> {
        let title = if self.options.portable { "ODRL without a profile" } else { Odrl::TITLE };
        let target = Target { title, can_express: &|_| true, allow: self.options.allow };
        let allow = target.cannot_express(what, span, self.notes)?;
        if allow == Allow::Narrower {
            self.narrowed_at.get_or_insert(span);
        }
        Ok(allow)
    }
}
