//! A bound on what a document may grow to, since a short prefix can stand for a long text.

use rel_core::{Diagnostic, Span, limits};

use crate::model::within;

/// What a reader has made so far.
#[derive(Default)]
pub(super) struct Budget {
    parts: usize,
    bytes: usize,
}

impl Budget {
    /// Accounts for one statement or definition.
    pub(super) fn count(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.parts += 1;
        within(self.parts, limits::NODES, "statements", span)
    }

    /// Accounts for an expanded name or text.
    pub(super) fn weigh(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.bytes = self.bytes.saturating_add(bytes);
        within(self.bytes, limits::EXPANDED_BYTES, "bytes after expanding prefixes and entities", span)
    }

    /// Accounts for a statement or definition and its names.
    pub(super) fn spend(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.count(span)?;
        self.weigh(bytes, span)
    }
}
