//! One warning for many slips of one kind.

use rel_core::{Name, Notes, Span};

/// How many different words a warning quotes.
const QUOTED: usize = 8;

#[derive(Default)]
pub(super) struct Tally {
    words: Vec<Name>,
    has_more: bool,
    first: Span,
}

impl Tally {
    pub(super) fn add(&mut self, word: &str, span: Span) {
        self.first = self.first.or(span);
        if self.words.iter().all(|known| known != word) {
            self.has_more = self.words.len() == QUOTED;
            self.words.extend((!self.has_more).then(|| word.into()));
        }
    }

    /// Warns at the first slip, if there was one. `message` is given the words, quoted.
    pub(super) fn warn(self, notes: &mut Notes, message: impl FnOnce(&str) -> String) {
        if !self.words.is_empty() {
            let more = if self.has_more { " and others" } else { "" };
            notes.warn(message(&format!("`{}`{more}", self.words.join("`, `"))), self.first);
        }
    }
}
