//! YAML and JSON as one tree, in which every scalar keeps its place and the text that was written.

mod json;
mod yaml;

use std::borrow::Cow;

use rel_core::{Diagnostic, Source, Span, limits};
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

/// The documents in an input: several for JSON Lines, for YAML with `---` between them, and for a long YAML list.
pub(crate) fn parse(source: &Source) -> Result<Vec<Node<'_>>, Diagnostic> {
    let text = source.text()?;
    if !text.trim_start().starts_with(['{', '[']) {
        return yaml::parse(text);
    }
    // A list is split into its items before they are counted. In a history, a comma stands for a key and a value.
    if text.len() > limits::DATA_VALUES && text.matches(',').count() > limits::DATA_VALUES / 2 {
        return Err(Diagnostic::past_limit(limits::DATA_VALUES / 2, "keys and items", Span::NONE));
    }
    // YAML's flow style begins as JSON does. If both fail, the one that got further knows why.
    json::parse(text).or_else(|as_json| {
        let reach = |fault: &Diagnostic| fault.span.range().map_or(usize::MAX, |range| range.start);
        yaml::parse(text).map_err(|as_yaml| std::cmp::max_by_key(as_yaml, as_json, reach))
    })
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
fn span_in(text: &str, part: &str) -> Span {
    match part.as_ptr().addr().checked_sub(text.as_ptr().addr()) {
        Some(start) if start + part.len() <= text.len() => Span::new(start..start + part.len()),
        _ => Span::NONE,
    }
}

/// A parser's message without the position, which we show in our own way.
pub(crate) fn without_position(message: &str) -> &str {
    message.split(" at line ").next().unwrap_or(message)
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::DATA_NESTING, "levels of nesting", span)
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::DATA_VALUES, "keys and values", span)
}
