//! Reads history files.

use rel_core::time::{Stamp, Zone};
use rel_core::{Constant, Diagnostic, Source, Span, Use};
use strum::VariantNames;

use super::request::Request;
use crate::input::data::{self, Entry, Node, Value};
use crate::input::document::Document;
use crate::input::options::ReadOptions;
use crate::input::time::{Length, Time};
use crate::language::attribute_name;
use crate::message::{Error, Message};

#[derive(Clone, Copy, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
enum Key {
    Action,
    Asset,
    At,
    Party,
    Lasts,
    Times,
    Context,
    Fulfilled,
    Violated,
    PartOf,
}

/// The uses in the order of the file, each with its place.
pub(super) fn uses(source: &Source, zone: &Zone) -> Result<Vec<(Use, Span)>, Diagnostic> {
    let documents = data::parse(source)?;
    if documents.iter().all(|document| matches!(document.value, Value::Null)) {
        let fault = Diagnostic::new("the history is empty", Span::NONE);
        return Err(fault.with_help("a history of no uses is written `uses: []`"));
    }
    let mut uses = Vec::new();
    for document in documents {
        for node in listed(&document)? {
            uses.push((one(node, zone, None)?.0, node.span));
        }
    }
    Ok(uses)
}

impl Request {
    /// Reads one use as a history file gives it, in YAML or JSON. Without `at`, it happens now.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let document = Document::new(name.into(), bytes.into())?;
        request(&document.source, &options.core.zone).map_err(|fault| document.error(fault))
    }
}

fn request(source: &Source, zone: &Zone) -> Result<Request, Diagnostic> {
    match data::parse(source)?.as_slice() {
        [node] => one(node, zone, Some(Time::now())),
        _ => Err(Diagnostic::new("a request is one use", Span::NONE)),
    }
}

/// The uses of a document: those under `uses`, those of a bare list, or the one that it is.
fn listed<'n, 'a>(document: &'n Node<'a>) -> Result<&'n [Node<'a>], Diagnostic> {
    match document.value {
        Value::Map(_) => {}
        Value::Text(_) => {
            return Err(document.fault("this is not a history").with_help("a history begins with `uses:`"));
        }
        _ => return Ok(document.items()),
    }
    let entries = document.entries("a history")?;
    let is_use = entries.iter().all(|entry| entry.key != "uses")
        && entries.iter().any(|entry| entry.key.parse::<Key>().is_ok());
    match entries.iter().find(|entry| entry.key != "uses") {
        _ if is_use => Ok(document.items()),
        Some(stray) => Err(unknown_key(stray, "a history", &["uses"])),
        None => Ok(entries.first().map_or(&[], |uses| uses.value.items())),
    }
}

fn unknown_key(entry: &Entry, owner: &str, known: &[&str]) -> Diagnostic {
    Diagnostic::new(format!("{owner} has no key `{}`", entry.key), entry.span)
        .with_help(Message::choices(entry.key, known))
}

fn one(node: &Node, zone: &Zone, default_time: Option<Time>) -> Result<Request, Diagnostic> {
    let mut fields = Vec::new();
    for entry in node.entries("a use")? {
        let key: Key = entry.key.parse().map_err(|_| unknown_key(&entry, "a use", Key::VARIANTS))?;
        if !matches!(entry.value.value, Value::Null) {
            fields.push((key, entry.value));
        }
    }
    let field = |wanted| fields.iter().find(|(key, _)| *key == wanted).map(|(_, value)| *value);
    let lacks = |key| node.fault(format!("this use lacks {key}"));
    let required = |key, name| field(key).ok_or_else(|| lacks(name))?.text(name);
    let action = crate::language::action_name(required(Key::Action, "`action`")?.trim());
    let asset = required(Key::Asset, "`asset`")?;
    let at = match field(Key::At) {
        Some(at) => parsed(at, "`at`", |text| Stamp::parse(text, zone))?.start,
        None => default_time.ok_or_else(|| lacks("`at`"))?.0,
    };
    let request = Request(Use::new(action, asset, at));
    fields.iter().try_fold(request, |request, &(key, value)| with_field(request, key, value, zone))
}

fn with_field(mut request: Request, key: Key, value: &Node, zone: &Zone) -> Result<Request, Diagnostic> {
    Ok(match key {
        Key::Action | Key::Asset | Key::At => request,
        Key::Party => request.party(value.text("`party`")?),
        Key::Lasts => request.lasts(parsed(value, "`lasts`", Length::read)?),
        Key::Times => request.times(parsed(value, "`times`", times)?),
        Key::Fulfilled => texts(value, "a duty")?.into_iter().fold(request, Request::fulfilled),
        Key::Violated => texts(value, "a duty")?.into_iter().fold(request, Request::violated),
        Key::Context => {
            for Entry { key, value, .. } in value.entries("`context`")? {
                if !matches!(value.value, Value::Null) {
                    let attribute = attribute_name(key);
                    let values = texts(value, "a context value")?.into_iter();
                    let values: Vec<_> =
                        values.map(|value| Constant::spelling(&attribute, value, zone)).collect();
                    request.0.context.entry(attribute).or_default().extend(values);
                }
            }
            request
        }
        Key::PartOf => {
            for Entry { key, value, .. } in value.entries("`part_of`")? {
                if !matches!(value.value, Value::Null) {
                    request = request.part_of(key, texts(value, "a collection")?);
                }
            }
            request
        }
    })
}

fn parsed<T>(
    node: &Node,
    what: &str,
    parse: impl FnOnce(&str) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    parse(node.text(what)?).map_err(|mut fault| {
        fault.span = node.span;
        fault
    })
}

/// The items of a list, with a null as a blank.
fn texts<'n>(node: &'n Node, what: &str) -> Result<Vec<&'n str>, Diagnostic> {
    node.items()
        .iter()
        .map(|item| if matches!(item.value, Value::Null) { Ok("") } else { item.text(what) })
        .collect()
}

fn times(text: &str) -> Result<u64, Diagnostic> {
    let whole = rel_core::Decimal::parse(text.trim()).filter(|number| number.is_whole());
    whole.and_then(|number| u64::try_from(number.floor()).ok()).filter(|&times| times > 0).ok_or_else(|| {
        let message = format!("`times` must be a whole number from 1 to {}, not `{text}`", u64::MAX);
        Diagnostic::new(message, Span::NONE)
    })
}
