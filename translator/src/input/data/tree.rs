//! The tree that both formats give.

use std::borrow::Cow;

use rel_core::{Diagnostic, Span, limits};
use rustc_hash::FxHashSet;

#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub span: Span,
    pub value: Value<'a>,
}

#[derive(Debug)]
pub(crate) enum Value<'a> {
    Null,
    /// A string, or a number or Boolean as it was written.
    Text(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Map(Vec<(Node<'a>, Node<'a>)>),
}

impl<'a> Node<'a> {
    pub(crate) fn fault(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message, self.span)
    }

    /// The text of a scalar. `what` names it in the error.
    pub(crate) fn text(&self, what: &str) -> Result<&str, Diagnostic> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.mismatch(what, "one value")),
        }
    }

    /// The items of a list. One value may stand for a list of one.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.value {
            Value::Null => &[],
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The entries of a map, with those that YAML's `<<` merges in. No key comes twice.
    pub(crate) fn entries(&self, what: &str) -> Result<Vec<Entry<'_, 'a>>, Diagnostic> {
        let pairs = match &self.value {
            Value::Null => &[][..],
            Value::Map(pairs) => pairs,
            _ => return Err(self.mismatch(what, "a map")),
        };
        let (mut entries, mut merged, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for (key, value) in pairs {
            let span = key.span.or(self.span);
            match key.text("a key")? {
                "<<" => merged.extend(value.items()),
                key if seen.insert(key) => entries.push(Entry { key, span, value }),
                key => return Err(Diagnostic::new(format!("`{key}` is given twice"), span)),
            }
        }
        for base in merged {
            entries.extend(base.entries("what `<<` merges")?.into_iter().filter(|it| seen.insert(it.key)));
        }
        Ok(entries)
    }

    fn mismatch(&self, what: &str, expected: &str) -> Diagnostic {
        let found = match self.value {
            Value::Null => "nothing",
            Value::Text(_) => "plain text",
            Value::List(_) => "a list",
            Value::Map(_) => "a map",
        };
        self.fault(format!("{what} must be {expected}, not {found}"))
    }
}

/// A key, its place, and its value.
pub(crate) struct Entry<'n, 'a> {
    pub key: &'n str,
    pub span: Span,
    pub value: &'n Node<'a>,
}

/// The place of `part` in `text`, if it is a slice of it.
pub(super) fn span_in(text: &str, part: &str) -> Span {
    match part.as_ptr().addr().checked_sub(text.as_ptr().addr()) {
        Some(start) if start + part.len() <= text.len() => Span::new(start..start + part.len()),
        _ => Span::NONE,
    }
}

/// A parser's message without the position, which we show in our own way.
pub(crate) fn without_position(message: &str) -> &str {
    message.split(" at line ").next().unwrap_or(message)
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::DATA_NESTING, "levels of nesting", span)
}

pub(super) fn too_many(span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::DATA_VALUES, "keys and values", span)
}
