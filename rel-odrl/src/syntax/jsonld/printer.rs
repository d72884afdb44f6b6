//! Indented JSON.

use crate::syntax::json::quote;

#[derive(Default)]
pub(super) struct Printer {
    pub(super) out: String,
    depth: usize,
    /// Whether nothing has been written since the last opening bracket.
    is_first: bool,
}

impl Printer {
    /// A printer for the later members of an outermost object.
    pub(super) fn after_first_member() -> Self {
        Self { out: String::with_capacity(4096), depth: 1, is_first: false }
    }

    /// A printer for the members of an object at this depth, which [`end_with`](Self::end_with) takes over.
    pub(super) fn within(depth: usize) -> Self {
        Self { out: String::new(), depth, is_first: true }
    }

    /// Ends the open object with members and a closing bracket that were printed apart.
    pub(super) fn end_with(&mut self, members: &str) {
        if !std::mem::take(&mut self.is_first) {
            self.out.push(',');
        }
        self.out.push_str(members);
        self.depth -= 1;
    }

    #[inline]
    pub(super) fn raw(&mut self, text: &str) {
        self.out.push_str(text);
    }

    pub(super) fn string(&mut self, text: &str) {
        quote(text, &mut self.out);
    }

    /// A string that is known to need no escape.
    pub(super) fn word(&mut self, word: &str) {
        self.out.push('"');
        self.out.push_str(word);
        self.out.push('"');
    }

    pub(super) fn key(&mut self, key: &str) {
        self.line();
        self.string(key);
        self.out.push_str(": ");
    }

    #[inline]
    pub(super) fn open(&mut self, bracket: char) {
        self.out.push(bracket);
        self.depth += 1;
        self.is_first = true;
    }

    /// Starts the line of the next item or member.
    pub(super) fn line(&mut self) {
        if !std::mem::take(&mut self.is_first) {
            self.out.push(',');
        }
        self.break_line();
    }

    fn break_line(&mut self) {
        const BREAK: &str = "\n                              ";
        let end = self.out.len() + 1 + 2 * self.depth;
        // To copy a fixed length and cut it is quicker than to copy the right length.
        self.out.push_str(BREAK);
        while self.out.len() < end {
            self.out.push_str(&BREAK[1..]);
        }
        self.out.truncate(end);
    }

    pub(super) fn close(&mut self, bracket: char) {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            self.break_line();
        }
        self.out.push(bracket);
    }
}
