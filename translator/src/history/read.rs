//! Reads uses from YAML and JSON, and from the cells of a row.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rel_core::time::Instant;
use rel_core::{Constant, Diagnostic, Name, Source, Span, Use};

use super::field::{Field, Tested};
use super::lengths;
use super::options::LogOptions;
use super::request::Request;
use super::times::{AMBIGUOUS, Times};
use crate::input::data::{self, Entry, Node, Value};
use crate::input::document::Document;
use crate::input::options::ReadOptions;
use crate::input::time::{Time, Zone};
use crate::language::{action_name, attribute_name};
use crate::message::{Error, Message};

/// What the keys and headers of an input stand for.
#[derive(Clone, Copy)]
pub(crate) struct Keys<'a> {
    pub options: &'a LogOptions,
    /// For a log that is audited, what the licences test. Other keys are then ignored, and otherwise refused.
    pub tested: Option<&'a Tested>,
}

impl Keys<'_> {
    pub(super) fn field(self, key: &str) -> Option<Field> {
        let columns = &self.options.columns;
        let exact = columns.iter().find(|(_, header)| header == key);
        let in_any_case = || columns.iter().find(|(_, header)| header.to_lowercase() == key.to_lowercase());
        if let Some((field, _)) = exact.or_else(in_any_case) {
            return Some(field.clone());
        }
        let field = Field::named(key).or_else(|| Some(Field::Attribute(self.tested?.attribute(key)?)))?;
        columns.iter().all(|(mapped, _)| *mapped != field).then_some(field)
    }

    /// Whether a column is to be found inside this key, as `user.id` is inside `user`.
    fn leads_to_column(self, key: &str) -> bool {
        let is_inside = |header: &str| header.strip_prefix(key).is_some_and(|rest| rest.starts_with('.'));
        self.options.columns.iter().any(|(_, header)| is_inside(header))
    }
}

/// Makes uses of the values that an input gives to their fields.
pub(super) struct Reader<'a> {
    keys: Keys<'a>,
    pub times: Times<'a>,
    /// The keys that stand for no field.
    pub ignored: BTreeSet<String>,
    /// Whether it has met the key that each column of the options names.
    pub found: Vec<bool>,
    assembled: usize,
}

impl Request {
    /// Reads one use as a history file gives it, in YAML or JSON. Without `at`, it happens now.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let document = Document::new(name.into(), bytes.into())?;
        let options = LogOptions::default().zone(Zone(options.core.zone.clone()));
        let options = options.set("at", &Time::now().to_string())?;
        let read = data::parse(&document.source).and_then(|nodes| match nodes.as_slice() {
            [node] => Reader::new(Keys { options: &options, tested: None }).one(node),
            _ => Err(Diagnostic::new("a request is one use", Span::NONE)),
        });
        // The flags that settle a time are for histories and logs.
        let advised = |fault: Diagnostic| match fault.message.contains(AMBIGUOUS) {
            true => fault.with_help("write it in full, as in `2026-03-04T10:00Z`"),
            false => fault,
        };
        read.map(Self).map_err(|fault| document.error(advised(fault)))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(keys: Keys<'a>) -> Self {
        let found = vec![false; keys.options.columns.len()];
        Self { keys, times: Times::new(keys.options), ignored: BTreeSet::new(), found, assembled: 0 }
    }

    /// Visits the uses in the order of the file, each with its place, until `visit` fails.
    pub(super) fn each(
        &mut self,
        source: &Source,
        mut visit: impl FnMut(Result<Use, Diagnostic>, Span) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let documents = data::parse(source)?;
        if documents.iter().all(|document| matches!(document.value, Value::Null)) {
            let fault = Diagnostic::new("the history is empty", Span::NONE);
            return Err(fault.with_help("a history of no uses is written `uses: []`"));
        }
        let mut count = 0;
        for document in documents {
            let nodes = self.listed(&document)?;
            count += nodes.len();
            self.keys.options.admit(count)?;
            nodes.iter().try_for_each(|node| visit(self.one(node), node.span))?;
        }
        Ok(())
    }

    /// The uses of a document: those under `uses`, those of a bare list, or the one that it is.
    pub(super) fn listed<'n, 't>(&self, document: &'n Node<'t>) -> Result<&'n [Node<'t>], Diagnostic> {
        let pairs = match &document.value {
            Value::Map(pairs) => pairs,
            Value::Text(_) => {
                let help = "a history is a table with a header, JSON Lines, or YAML that begins with `uses:`";
                return Err(document.fault("this is not a history").with_help(help));
            }
            _ => return Ok(document.items()),
        };
        let keys = || pairs.iter().filter_map(|(key, _)| key.text("").ok());
        let is_lenient = self.keys.tested.is_some();
        let has_field = keys().any(|key| self.keys.field(key).is_some() || self.keys.leads_to_column(key));
        if has_field && (is_lenient || keys().all(|key| key != "uses")) {
            return Ok(document.items());
        }
        let entries = document.entries("a history")?;
        let is_field = |entry: &&Entry| self.keys.field(entry.key).is_some();
        let (uses, strays): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.key == "uses");
        match (uses.first(), strays.first()) {
            // Its fields may come from what `<<` merges.
            (None, _) if is_lenient || strays.iter().any(is_field) => Ok(document.items()),
            (_, Some(stray)) if !is_lenient => {
                Err(unknown_key(stray, "a history", Message::choices(stray.key, &["uses"])))
            }
            (uses, _) => Ok(uses.map_or(&[], |uses| uses.value.items())),
        }
    }

    pub(super) fn one(&mut self, node: &Node) -> Result<Use, Diagnostic> {
        let mut fields = Vec::new();
        self.gather(node, "", &mut fields)?;
        self.assemble(fields, node.span)
    }

    fn gather<'n, 't>(
        &mut self,
        node: &'n Node<'t>,
        path: &str,
        fields: &mut Vec<(Field, &'n Node<'t>)>,
    ) -> Result<(), Diagnostic> {
        for entry in node.entries("a use")? {
            let key =
                if path.is_empty() { Cow::from(entry.key) } else { format!("{path}.{}", entry.key).into() };
            let field = self.keys.field(&key);
            for (found, (mapped, _)) in self.found.iter_mut().zip(&self.keys.options.columns) {
                *found |= field.as_ref() == Some(mapped);
            }
            match field {
                Some(_) if matches!(entry.value.value, Value::Null) => {}
                Some(field) if field.is_single() && fields.iter().any(|(given, _)| *given == field) => {
                    return Err(Diagnostic::new(format!("`{field}` is given twice"), entry.span));
                }
                Some(field) => fields.push((field, entry.value)),
                None if self.keys.leads_to_column(&key) => self.gather(entry.value, &key, fields)?,
                None if self.keys.tested.is_none() => {
                    return Err(unknown_key(&entry, "a use", Field::choices(entry.key)));
                }
                None => self.ignore(&key),
            }
        }
        Ok(())
    }

    pub(super) fn ignore(&mut self, key: &str) {
        if self.ignored.len() < IGNORED_KEYS && !self.ignored.contains(key) {
            self.ignored.insert(key.into());
        }
    }

    /// The use that has these values, and those that the options give where it has none.
    pub(super) fn assemble(&mut self, fields: Vec<(Field, &Node)>, span: Span) -> Result<Use, Diagnostic> {
        self.assembled += 1;
        self.keys.options.admit(self.assembled)?;
        let defaults = self.keys.options.defaults.iter();
        let defaults = defaults.filter(|(field, _)| fields.iter().all(|(given, _)| given != field));
        let defaults = defaults.map(|(field, text)| Ok((field, cell(field, text)?)));
        let defaults = defaults.collect::<Result<Vec<_>, Diagnostic>>()?;
        let all = || {
            let given = fields.iter().map(|(field, value)| (field, *value));
            given.chain(defaults.iter().map(|(field, value)| (*field, value)))
        };
        let mut request = Request(Use::new("", "", Instant(0)));
        for required in &Field::REQUIRED {
            // A row that does a duty may be about no asset.
            if all().all(|(field, _)| field != required) && !self.may_lack(required) {
                return Err(lacks(required, span, self.keys.tested.is_some()));
            }
        }
        for (field, value) in all() {
            request = self.with_field(request, field, value)?;
        }
        Ok(request.0)
    }

    pub(super) fn may_lack(&self, field: &Field) -> bool {
        *field == Field::Asset && self.keys.tested.is_some()
    }

    fn with_field(
        &mut self,
        mut request: Request,
        field: &Field,
        value: &Node,
    ) -> Result<Request, Diagnostic> {
        let zone = &self.keys.options.zone.0;
        match field {
            Field::Action => request.0.action = action_name(value.text("`action`")?.trim()),
            Field::Asset => request.0.asset = value.text("`asset`")?.into(),
            Field::At => request.0.at = parsed(value, "`at`", |text| self.times.read(text))?,
            Field::Party => request = request.party(value.text("`party`")?),
            Field::Lasts => request.0.lasts = parsed(value, "`lasts`", lengths::length)?,
            Field::Times => request.0.times = parsed(value, "`times`", lengths::times)?,
            Field::Fulfilled => {
                request = texts(value, "a duty")?.into_iter().fold(request, Request::fulfilled)
            }
            Field::Violated => request = texts(value, "a duty")?.into_iter().fold(request, Request::violated),
            Field::Attribute(attribute) => {
                let values = texts(value, "a context value")?.into_iter();
                let values = values.map(|value| Constant::spelling(attribute, value, zone));
                request.0.context.entry(Name::clone(attribute)).or_default().extend(values);
            }
            Field::Context => {
                for Entry { key, value, .. } in value.entries("`context`")? {
                    if !matches!(value.value, Value::Null) {
                        request = self.with_field(request, &Field::Attribute(attribute_name(key)), value)?;
                    }
                }
            }
            Field::PartOf => {
                for Entry { key, value, .. } in value.entries("`part_of`")? {
                    if !matches!(value.value, Value::Null) {
                        request = request.part_of(key, texts(value, "a collection")?);
                    }
                }
            }
        }
        Ok(request)
    }
}

/// The most keys that are listed as ignored.
pub(crate) const IGNORED_KEYS: usize = 100;

/// Whether a cell holds a list or a map, and not one value.
pub(super) fn is_nested(field: &Field, text: &str) -> bool {
    match field {
        Field::Attribute(_) => text.starts_with('[') && text.ends_with(']'),
        _ => !field.is_single(),
    }
}

/// The value that a cell gives to a field. A list or a map is written as in JSON or YAML.
pub(super) fn cell<'t>(field: &Field, text: &'t str) -> Result<Node<'t>, Diagnostic> {
    let plain = |text: &'t str| Node { span: Span::NONE, value: Value::Text(text.trim().into()) };
    match field {
        Field::Fulfilled | Field::Violated if !text.starts_with('[') => Ok(Node {
            span: Span::NONE,
            value: Value::List(text.split([',', ';', '|']).map(plain).collect()),
        }),
        _ if is_nested(field, text) => Ok(data::parse_text(text)?.pop().unwrap_or_else(|| plain(text))),
        _ => Ok(plain(text)),
    }
}

pub(super) fn lacks(field: &Field, span: Span, is_log: bool) -> Diagnostic {
    let fault = Diagnostic::new(format!("this use lacks `{field}`"), span);
    let help =
        format!("`--column {field}=NAME` takes it from another key, and `--set {field}=VALUE` supplies it");
    if is_log { fault.with_help(help) } else { fault }
}

fn unknown_key(entry: &Entry, owner: &str, help: String) -> Diagnostic {
    Diagnostic::new(format!("{owner} has no key `{}`", entry.key), entry.span).with_help(help)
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
