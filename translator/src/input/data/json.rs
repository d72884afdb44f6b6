//! JSON and JSON Lines. Values are taken raw, a level at a time, which keeps their places and their digits.

use std::borrow::Cow;
use std::fmt;

use rel_core::{Diagnostic, Span, limits};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::tree::{Node, Value, span_in, too_deep, too_many, without_position};

pub(crate) fn parse(text: &str) -> Result<Vec<Node<'_>>, Diagnostic> {
    let mut reader = Reader { text, values: 0 };
    let documents = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    documents.map(|raw| reader.node(raw.map_err(|error| malformed(text, &error))?, 0)).collect()
}

fn malformed(text: &str, error: &serde_json::Error) -> Diagnostic {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let offset = if error.is_eof() { text.len() } else { offset };
    fault(error, Span::new(offset..offset + 1))
}

fn fault(error: &serde_json::Error, span: Span) -> Diagnostic {
    let cause = without_position(&error.to_string()).replace("EOF while parsing", "the input ends inside");
    Diagnostic::new(format!("malformed JSON: {cause}"), span)
}

struct Reader<'a> {
    text: &'a str,
    values: usize,
}

impl<'a> Reader<'a> {
    fn node(&mut self, raw: &'a RawValue, depth: usize) -> Result<Node<'a>, Diagnostic> {
        let raw = raw.get();
        let span = span_in(self.text, raw);
        self.values += 1;
        if depth > limits::DATA_NESTING {
            return Err(too_deep(span));
        } else if self.values > limits::DATA_VALUES {
            return Err(too_many(span));
        }
        let fault = |error| fault(&error, span);
        let mut inner = |raw| self.node(raw, depth + 1);
        let value = match raw.as_bytes() {
            b"null" => Value::Null,
            [b'[', ..] => {
                let items: Vec<&RawValue> = serde_json::from_str(raw).map_err(fault)?;
                Value::List(items.into_iter().map(inner).collect::<Result<_, _>>()?)
            }
            [b'{', ..] => {
                let Pairs(pairs) = serde_json::from_str(raw).map_err(fault)?;
                let mut nodes = Vec::with_capacity(pairs.len());
                for (key, value) in pairs {
                    nodes.push((inner(key)?, inner(value)?));
                }
                Value::Map(nodes)
            }
            [b'"', ..] if raw.contains('\\') => {
                Value::Text(Cow::Owned(serde_json::from_str(raw).map_err(fault)?))
            }
            _ => Value::Text(Cow::Borrowed(raw.trim_matches('"'))),
        };
        Ok(Node { span, value })
    }
}

/// An object's members in order, repeated keys included.
#[derive(Default)]
struct Pairs<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'a> Deserialize<'a> for Pairs<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Pairs<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}
