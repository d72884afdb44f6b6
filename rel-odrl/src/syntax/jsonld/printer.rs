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

    pub(super) fn raw(&mut self, text: &str) {
        self.out.push_str(text);
    }

    pub(super) fn string(&mut self, text: &str) {
        quote(text, &mut self.out);
    }

    pub(super) fn key(&mut self, key: &str) {
        self.line();
        self.string(key);
        self.out.push_str(": ");
    }

    pub(super) fn open(&mut self, bracket: char) {
        self.out.push(bracket);
        self.depth += 1;
        self.is_first = true;
    }

    /// Starts the line of the next item or member.
    pub(super) fn line(&mut self) {
        self.out.push_str(if std::mem::take(&mut self.is_first) { "\n" } else { ",\n" });
        self.out.extend(std::iter::repeat_n("  ", self.depth));
    }

    pub(super) fn close(&mut self, bracket: char) {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.depth));
        }
        self.out.push(bracket);
    }
}
