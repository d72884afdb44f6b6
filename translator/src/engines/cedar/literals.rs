//! Names and values in Cedar's syntax.

use crate::engines::condition::{Field, Value};
use crate::engines::text::{self, is_printable, is_word};

/// What stands for "unknown" among names. Cedar has no test for white space.
const BLANKS: [&str; 2] = ["", " "];

pub(super) fn with_blanks(values: &[Value]) -> Vec<Value> {
    values.iter().cloned().chain(BLANKS.map(|blank| Value::Text(blank.into()))).collect()
}

pub(super) fn entities(class: &str, names: &[Value]) -> Vec<String> {
    names.iter().map(|name| format!("{class}::{}", bare(name))).collect()
}

pub(super) fn strings(values: &[Value]) -> String {
    set(values.iter().map(bare))
}

pub(super) fn set(items: impl IntoIterator<Item = String>) -> String {
    text::list(['[', ']'], items, "  ")
}

pub(super) fn bare(value: &Value) -> String {
    match value {
        Value::Text(text) => string(text),
        Value::Number(number) => number.to_string(),
        Value::Truth(truth) => truth.to_string(),
    }
}

pub(super) fn field_name(key: &str) -> String {
    if is_word(key) { key.into() } else { string(key) }
}

pub(super) fn string(text: &str) -> String {
    let escape = |c: char| {
        if is_printable(c) && !matches!(c, '"' | '\\') { c.to_string() } else { c.escape_debug().to_string() }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// For a field that is an entity, its place in the head, its variable and its type.
pub(super) fn entity(field: &Field) -> Option<(usize, &'static str, &'static str)> {
    match field {
        Field::Party => Some((0, "principal", "Party")),
        Field::Action => Some((1, "action", "Action")),
        Field::Asset => Some((2, "resource", "Asset")),
        _ => None,
    }
}
