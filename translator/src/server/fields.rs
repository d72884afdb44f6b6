//! The fields of a request's body, each kept as it was written.
//!
//! A policy that is given as an object must reach its reader with its exact numbers and its lines, and an
//! unknown field must be refused. `#[serde(flatten)]` can do neither, so each part of a request takes its
//! fields from here.

use std::cell::Cell;
use std::fmt;

use rel_core::name;
use serde::Deserialize;
use serde::de::value::MapDeserializer;
use serde::de::{DeserializeOwned, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::form::Form;
use super::reply::Fault;
use crate::message::Message;
use crate::operations::words::quoted;

pub(super) struct Fields<'a> {
    body: &'a str,
    form: &'a Form,
    entries: Vec<Entry<'a>>,
}

type Entry<'a> = (String, &'a RawValue);

impl<'a> Fields<'a> {
    /// Reads an object whose fields are all in the form. A field that is null counts as absent.
    pub(super) fn parse(body: &'a [u8], form: &'a Form) -> Result<Self, Fault> {
        let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
        let body = str::from_utf8(body).map_err(|error| {
            let before = String::from_utf8_lossy(&body[..error.valid_up_to()]);
            fault_after(&before, Message::new("the body is not UTF-8"))
        })?;
        let mut fields = Self { body, form, entries: Vec::new() };
        for (written, value) in entries(body)? {
            let Some(field) = form.written(&written) else {
                let message = Message::new(format!("this operation has no field `{written}`"));
                return Err(fields.fault_at(value, message.with_help(advice(&written, form))));
            };
            let key = field.name.clone();
            if let Some(choices) = field.choices()
                && !Option::<String>::deserialize(value)
                    .is_ok_and(|it| it.is_none_or(|it| choices.contains(&&*it)))
            {
                let message = format!("`{key}` is not valid: expected {}", quoted(&choices, " or "));
                return Err(fields.fault_at(value, Message::new(message)));
            }
            if fields.entries.iter().any(|(earlier, _)| *earlier == key) {
                return Err(fields.fault_at(value, Message::new(format!("`{key}` is given twice"))));
            }
            fields.entries.push((key, value));
        }
        fields.entries.retain(|(_, value)| value.get() != "null");
        Ok(fields)
    }

    pub(super) fn body_bytes(&self) -> usize {
        self.body.len()
    }

    /// Whether a field asks for something: an empty list and `false` do not.
    pub(super) fn gives(&self, key: &str) -> bool {
        let blank = self.form.field(key).and_then(|field| field.blank()).map(|blank| blank.to_string());
        let is_blank = |value: &RawValue| {
            let written = value.get().bytes().filter(|byte| !byte.is_ascii_whitespace());
            blank.as_ref().is_some_and(|blank| written.eq(blank.bytes()))
        };
        self.entries.iter().any(|(given, value)| given == key && !is_blank(value))
    }

    /// The part of the request that has these fields.
    pub(super) fn part<T: DeserializeOwned>(&self) -> Result<T, Fault> {
        let current = Cell::new(None);
        let mut entries = self.entries.iter();
        let tracked = std::iter::from_fn(|| {
            current.set(entries.next());
            current.get().map(|(key, value)| (key.as_str(), *value))
        });
        T::deserialize(MapDeserializer::new(tracked)).map_err(|error| match current.get() {
            Some(entry) => self.invalid(entry, &error),
            None => fault_after("", Message::new(cause(&error).replace("missing field", "the body lacks"))),
        })
    }

    /// One field, if it is given.
    pub(super) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Fault> {
        let entry = self.entries.iter().find(|(given, _)| given == key);
        entry.map(|entry| T::deserialize(entry.1).map_err(|error| self.invalid(entry, &error))).transpose()
    }

    fn invalid(&self, (key, value): &Entry, error: &serde_json::Error) -> Fault {
        self.fault_at(value, Message::new(format!("`{key}` is not valid: {}", cause(error))))
    }

    fn fault_at(&self, value: &RawValue, message: Message) -> Fault {
        let offset = value.get().as_ptr().addr() - self.body.as_ptr().addr();
        fault_after(&self.body[..offset], message)
    }
}

fn entries(body: &str) -> Result<Vec<Entry<'_>>, Fault> {
    struct InOrder;

    impl<'a> Visitor<'a> for InOrder {
        type Value = Vec<Entry<'a>>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    let mut json = serde_json::Deserializer::from_str(body);
    json.deserialize_map(InOrder).and_then(|entries| json.end().map(|()| entries)).map_err(|error| {
        // The parser counts columns in bytes.
        let lines = body.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = Message::new(format!("the body is not a JSON object: {}", cause(&error)));
        fault_after(&body[..body.floor_char_boundary(offset)], message)
    })
}

fn advice(unknown: &str, form: &Form) -> String {
    let known = Vec::from_iter(form.fields.iter().map(|field| field.name.as_str()));
    match name::nearest(unknown, known.iter().copied()) {
        Some(field) => format!("did you mean `{field}`?"),
        None => format!("its fields are {}", quoted(&known, ", ")),
    }
}

/// The parser's complaint without its position, and without the value found, which may hold a key.
fn cause(error: &serde_json::Error) -> String {
    let words = error.to_string().replace("EOF while parsing", "it ends inside");
    let position = format!(" at line {} column {}", error.line(), error.column());
    let words = words.strip_suffix(&position).unwrap_or(&words);
    match words.rsplit_once(", expected ") {
        Some((_, "a sequence")) => "expected a list".into(),
        Some((_, expected)) => format!("expected {expected}"),
        None => words.into(),
    }
}

/// A fault at the place in the body that follows this text.
fn fault_after(before: &str, mut message: Message) -> Fault {
    message.file = Some("body".into());
    message.line = Some(before.matches('\n').count() + 1);
    message.column = Some(before.chars().rev().take_while(|&c| c != '\n').count() + 1);
    Fault::malformed(message)
}
