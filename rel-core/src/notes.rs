//! What travels beside a result: warnings, assumptions, and what was left behind or not read.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::name::{Fingerprint, Name};

/// What a user should know about a successful step.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Notes {
    /// Doubtful or ignored parts of the input.
    pub warnings: Vec<Diagnostic>,
    /// The conventions that the result leans on.
    pub assumptions: BTreeSet<&'static str>,
    /// Guesses about this licence, short enough for the verdict line.
    pub caveats: BTreeSet<String>,
    /// The terms written that lie outside the target's standard vocabulary.
    pub extensions: BTreeSet<String>,
    /// Keys, signatures and metadata that were not carried over. Names them, never quotes a key.
    pub left_behind: BTreeSet<String>,
    /// The statements that are not read: see [`accounting`](crate::accounting). Each is also given as a warning.
    pub unread: Vec<Unread>,
    /// The relatives, such as a parent, without which the licence grants less than it is meant to, and which were
    /// not given. The morphism into usage notes them. Each is also given as a warning.
    pub missing: Vec<Diagnostic>,
    /// The kinds of [trait](crate::Unseen::traits) that the source left open and the syntax written demands. A caveat
    /// names each, so a rewrite may gain them.
    pub imposed: BTreeSet<&'static str>,
}

impl Notes {
    /// Records a warning.
    pub fn warn(&mut self, message: impl Into<String>, span: Span) {
        self.warnings.push(Diagnostic::new(message, span));
    }

    /// Records a convention that the result leans on.
    pub fn assume(&mut self, convention: &'static str) {
        self.assumptions.insert(convention);
    }

    /// Records something that was not carried over.
    pub fn leave(&mut self, what: impl Into<String>) {
        self.left_behind.insert(what.into());
    }

    /// Takes over the notes of another step.
    pub fn absorb(&mut self, mut other: Self) {
        self.warnings.append(&mut other.warnings);
        self.assumptions.append(&mut other.assumptions);
        self.caveats.append(&mut other.caveats);
        self.extensions.append(&mut other.extensions);
        self.left_behind.append(&mut other.left_behind);
        self.unread.append(&mut other.unread);
        self.missing.append(&mut other.missing);
        self.imposed.append(&mut other.imposed);
    }
}

/// A statement that has no effect on the meaning, though it may have been meant to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unread {
    /// Its term, as messages show it.
    pub term: Name,
    /// A digest of the term and its value, whatever their layout.
    pub content: Fingerprint,
    /// The warning, with its place.
    pub diagnostic: Diagnostic,
}

impl Unread {
    /// The statement with this term and content, at this place.
    pub fn new(term: impl Into<Name>, content: Fingerprint, span: Span) -> Self {
        let term = term.into();
        let diagnostic = Diagnostic::new(format!("`{term}` is not read, so it limits nothing"), span)
            .with_help(
                "`--strict` makes it stop every permission; `--describes IRI-PREFIX` declares it harmless",
            );
        Self { term, content, diagnostic }
    }
}
