//! YAML and JSON as one tree, in which every scalar keeps its place and the text that was written.

mod json;
mod tree;
mod yaml;

use rel_core::{Diagnostic, Source, Span, limits};

pub(crate) use self::json::parse as parse_json;
pub(crate) use self::tree::{Entry, Node, Value, without_position};

/// The documents in an input: several for JSON Lines, for YAML with `---` between them, and for a long YAML list.
pub(crate) fn parse(source: &Source) -> Result<Vec<Node<'_>>, Diagnostic> {
    parse_text(source.text()?)
}

pub(crate) fn parse_text(text: &str) -> Result<Vec<Node<'_>>, Diagnostic> {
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
