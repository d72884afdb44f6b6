//! Licences and histories, as a request gives them. Nothing here can name a file or a URL.

use std::borrow::Cow;

use rel_core::limits;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::reply::Fault;
use crate::decide::held::Licences;
use crate::history::History;
use crate::input::options::ReadOptions;
use crate::licence::catalogue::Catalogue;
use crate::licence::{Licence, Side};
use crate::message::Message;
use crate::operations::given;

/// The content of a file: text, or JSON that stands for its own text.
pub(super) struct Content(pub String);

impl Content {
    fn of(json: &RawValue) -> serde_json::Result<Self> {
        match json.get().bytes().next() {
            Some(b'"') => String::deserialize(json).map(Self),
            Some(b'{' | b'[') => Ok(Self(json.get().into())),
            _ => Err(serde_json::Error::custom("expected text or an object")),
        }
    }
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::of(&Box::<RawValue>::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

impl JsonSchema for Content {
    fn schema_name() -> Cow<'static, str> {
        "Content".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "The content of a file: its text or, if that is JSON, the JSON itself.",
            "anyOf": [{"type": "string"}, {"type": "object"}, {"type": "array", "items": {}}],
        })
    }
}

/// Bytes in Base64.
#[derive(JsonSchema)]
pub(super) struct Base64(#[schemars(with = "String")] Vec<u8>);

impl<'de> Deserialize<'de> for Base64 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        given::base64(&String::deserialize(deserializer)?)
            .map(Self)
            .ok_or_else(|| D::Error::custom("expected Base64"))
    }
}

/// A licence in any language and syntax.
#[derive(JsonSchema)]
#[schemars(untagged, rename = "Licence")]
enum Given {
    Plain(Content),
    Named(Named),
}

/// A licence with a name, as in a line of `--from-jsonl`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "NamedLicence")]
struct Named {
    /// What answers and messages call it. It is never opened.
    #[serde(alias = "name")]
    source: Option<String>,
    /// The licence.
    #[serde(alias = "license")]
    licence: Option<Content>,
    /// The licence, as bytes.
    #[serde(alias = "license_base64")]
    licence_base64: Option<Base64>,
}

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        match json.get().starts_with('{').then(|| Named::deserialize(&*json)) {
            Some(Ok(named)) => Ok(Self::Named(named)),
            _ => Content::of(&json).map(Self::Plain).map_err(D::Error::custom),
        }
    }
}

/// The name and the bytes of the licence that is given in `field` or else, as bytes, in its twin.
fn file(field: &str, given: Option<Given>, bytes: Option<Base64>) -> Result<(String, Vec<u8>), Fault> {
    let (name, text, bytes) = match (given, bytes) {
        (Some(Given::Named(named)), None) => (named.source, named.licence, named.licence_base64),
        (Some(Given::Plain(text)), None) => (None, Some(text), None),
        (None, bytes) => (None, None, bytes),
        (Some(_), Some(_)) => {
            return Err(malformed(format!("`{field}` is given both as text and in Base64")));
        }
    };
    let name = name.unwrap_or_else(|| field.into());
    if name.len() > limits::SERVER_NAME_BYTES {
        return Err(Fault::too_many("bytes in the name of a licence", limits::SERVER_NAME_BYTES));
    }
    match (text, bytes) {
        (Some(Content(text)), None) => Ok((name, given::text(&text))),
        (None, Some(Base64(bytes))) => Ok((name, bytes)),
        (None, None) => Err(malformed(format!("the body lacks `{field}`"))),
        (Some(_), Some(_)) => {
            Err(malformed(format!("`{field}` needs `licence` or `licence_base64`, not both")))
        }
    }
}

pub(super) fn history(Content(text): Content, options: &ReadOptions) -> Result<History, Fault> {
    let history = History::read("history", text, options)?;
    if history.uses().len() > limits::SERVER_USES {
        return Err(Fault::too_many("uses", limits::SERVER_USES));
    }
    Ok(history)
}

fn malformed(message: String) -> Fault {
    Fault::malformed(Message::new(message))
}

/// The fields that give an operation its licences.
pub(super) trait Subject: DeserializeOwned + JsonSchema {
    type Licences;

    fn read(self, options: &ReadOptions) -> Result<Self::Licences, Fault>;
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct One {
    /// The licence. This or `licence_base64` is required.
    licence: Option<Given>,
    /// The licence as bytes, for a binary syntax or an encoding other than UTF-8.
    licence_base64: Option<Base64>,
}

impl Subject for One {
    type Licences = Licence;

    fn read(self, options: &ReadOptions) -> Result<Licence, Fault> {
        let (name, bytes) = file("licence", self.licence, self.licence_base64)?;
        Ok(Licence::read(name, bytes, options)?)
    }
}

/// The same fields, for an operation that takes every licence of each input.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Whole<S>(S);

impl<S: JsonSchema> JsonSchema for Whole<S> {
    fn schema_name() -> Cow<'static, str> {
        S::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        S::json_schema(generator)
    }
}

impl Subject for Whole<One> {
    type Licences = Held;

    fn read(self, options: &ReadOptions) -> Result<Held, Fault> {
        let (name, bytes) = file("licence", self.0.licence, self.0.licence_base64)?;
        let mut held = Held::default();
        Catalogue::read(name, bytes, options)?.licences().try_for_each(|licence| held.add(licence?))?;
        Ok(held)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Two {
    /// A licence. This or `first_base64` is required.
    first: Option<Given>,
    /// The first licence, as bytes.
    first_base64: Option<Base64>,
    /// Another. This or `second_base64` is required.
    second: Option<Given>,
    /// The second licence, as bytes.
    second_base64: Option<Base64>,
}

impl Subject for Two {
    type Licences = [Licence; 2];

    fn read(self, options: &ReadOptions) -> Result<[Licence; 2], Fault> {
        let read = |side, (name, bytes): (String, Vec<u8>)| Licence::read_side(side, name, bytes, options);
        Ok([
            read(Side::First, file("first", self.first, self.first_base64)?)?,
            read(Side::Second, file("second", self.second, self.second_base64)?)?,
        ])
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Several {
    /// One licence. At least one is required, here or in the next three fields, which count in this order.
    licence: Option<Given>,
    /// One licence, as bytes.
    licence_base64: Option<Base64>,
    /// Several licences.
    #[serde(default)]
    licences: Vec<Given>,
    /// Several licences, as bytes.
    #[serde(default)]
    licences_base64: Vec<Base64>,
}

impl Subject for Several {
    type Licences = Held;

    fn read(self, options: &ReadOptions) -> Result<Held, Fault> {
        self.read_by(|name, bytes, held| {
            Licence::read_all(name, bytes, options)?.into_iter().try_for_each(|it| held.add(it))
        })
    }
}

impl Subject for Whole<Several> {
    type Licences = Held;

    fn read(self, options: &ReadOptions) -> Result<Held, Fault> {
        self.0.read_by(|name, bytes, held| {
            Catalogue::read(name, bytes, options)?.licences().try_for_each(|it| held.add(it?))
        })
    }
}

impl Several {
    fn read_by(self, read: impl Fn(String, Vec<u8>, &mut Held) -> Result<(), Fault>) -> Result<Held, Fault> {
        let has_one = self.licence.is_some() || self.licence_base64.is_some();
        match usize::from(has_one) + self.licences.len() + self.licences_base64.len() {
            0 => return Err(malformed("the body has no licence in `licences` or `licence`".into())),
            1..=limits::SERVER_LICENCES => {}
            _ => return Err(Fault::too_many("licences", limits::SERVER_LICENCES)),
        }
        let one = has_one.then(|| ("licence".to_owned(), self.licence, self.licence_base64));
        let texts = (self.licences.into_iter().enumerate())
            .map(|(index, given)| (format!("licences[{index}]"), Some(given), None));
        let encoded = (self.licences_base64.into_iter().enumerate())
            .map(|(index, bytes)| (format!("licences_base64[{index}]"), None, Some(bytes)));
        let mut held = Held::default();
        for (field, given, bytes) in one.into_iter().chain(texts).chain(encoded) {
            let (name, bytes) = file(&field, given, bytes)?;
            read(name, bytes, &mut held)?;
        }
        Ok(held)
    }
}

/// Several licences, and how many rules they have in all.
#[derive(Default)]
pub(super) struct Held {
    pub licences: Vec<Licence>,
    rules: usize,
}

impl Held {
    /// A few bytes can expand to many rules, so together they get the limit of one.
    fn add(&mut self, licence: Licence) -> Result<(), Fault> {
        self.rules += licence.describe().rights.len();
        self.licences.push(licence);
        let is_past = self.rules > limits::RULES && self.licences.len() > 1;
        if is_past { Err(Fault::too_many("rules", limits::RULES)) } else { Ok(()) }
    }

    /// The licences together, and a history that is not too long for them to judge.
    pub(super) fn with_history(
        self,
        given: Option<Content>,
        options: &ReadOptions,
    ) -> Result<(Licences, History), Fault> {
        let history = given.map(|given| history(given, options)).transpose()?.unwrap_or_default();
        if history.uses().len().saturating_mul(self.rules) > limits::SERVER_PAIRS {
            return Err(Fault::too_many("pairs of a use and a rule", limits::SERVER_PAIRS));
        }
        Ok((Licences::new(self.licences)?, history))
    }
}
