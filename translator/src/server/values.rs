//! The kinds of value that fields take, each with the schema of just what it accepts. None names a file or a URL.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rel_core::limits;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::reply::Fault;
use crate::language::Language;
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
pub(super) struct Base64(pub Vec<u8>);

impl<'de> Deserialize<'de> for Base64 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        given::base64(&String::deserialize(deserializer)?)
            .map(Self)
            .ok_or_else(|| D::Error::custom("expected Base64"))
    }
}

impl JsonSchema for Base64 {
    fn schema_name() -> Cow<'static, str> {
        "Base64".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        // The last digit of a short group has no bits to spare.
        let pattern = "^_((D){4})*(D[AQgw]_|DD[AEIMQUYcgkosw048]_)?(=_)*$";
        json_schema!({
            "description": "Bytes in Base64. Padding and line breaks are optional.",
            "type": "string",
            "pattern": pattern.replace('D', "[A-Za-z0-9+/]_").replace('_', r"[ \t\n\f\r]*"),
        })
    }
}

/// A licence in any language and syntax, with the name that it may have.
pub(super) struct Given {
    name: Option<String>,
    bytes: Vec<u8>,
}

/// A licence with a name, as in a line of `--from-jsonl`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Named {
    #[serde(alias = "name")]
    source: Option<String>,
    #[serde(alias = "license")]
    licence: Option<Content>,
    #[serde(alias = "license_base64")]
    licence_base64: Option<Base64>,
}

impl Given {
    /// Its name, or else that of its field, and its bytes.
    pub(super) fn file(self, field: &str) -> Result<(String, Vec<u8>), Fault> {
        let name = self.name.unwrap_or_else(|| field.into());
        if name.len() > limits::SERVER_NAME_BYTES {
            return Err(Fault::too_many("bytes in the name of a licence", limits::SERVER_NAME_BYTES));
        }
        Ok((name, self.bytes))
    }
}

impl From<Base64> for Given {
    fn from(Base64(bytes): Base64) -> Self {
        Self { name: None, bytes }
    }
}

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        let (name, text, bytes) = match json.get().starts_with('{').then(|| Named::deserialize(&*json)) {
            Some(Ok(named)) => (named.source, named.licence, named.licence_base64),
            _ => (None, Some(Content::of(&json).map_err(D::Error::custom)?), None),
        };
        match (text, bytes) {
            (Some(Content(text)), None) => Ok(Self { name, bytes: given::text(&text) }),
            (None, Some(Base64(bytes))) => Ok(Self { name, bytes }),
            _ => Err(D::Error::custom("it needs either `licence` or `licence_base64`")),
        }
    }
}

impl JsonSchema for Given {
    fn schema_name() -> Cow<'static, str> {
        "Licence".into()
    }

    fn json_schema(schemas: &mut SchemaGenerator) -> Schema {
        let (name, text) =
            (schemas.subschema_for::<Option<String>>(), schemas.subschema_for::<Option<Content>>());
        let bytes = schemas.subschema_for::<Option<Base64>>();
        let given = |key: &str| json!({"required": [key], "properties": {key: {"not": {"type": "null"}}}});
        json_schema!({
            "description": "A licence: its text, a JSON-LD policy as it is, or an object with `licence` or \
                `licence_base64` and the name by which answers call it, in `source`.",
            "allOf": [schemas.subschema_for::<Content>()],
            "if": {
                "type": "object",
                "properties": {
                    "source": name, "name": name,
                    "licence": text, "license": text,
                    "licence_base64": bytes, "license_base64": bytes,
                },
                "additionalProperties": false,
                "dependentSchemas": {
                    "name": {"properties": {"source": false}},
                    "license": {"properties": {"licence": false}},
                    "license_base64": {"properties": {"licence_base64": false}},
                },
            },
            "then": {"oneOf": (["licence", "license", "licence_base64", "license_base64"].map(given))},
        })
    }
}

/// A language, by its name in any case.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct LanguageName(pub Language);

impl JsonSchema for LanguageName {
    fn schema_name() -> Cow<'static, str> {
        "LanguageName".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let patterns = Vec::from_iter(Language::all().map(|language| any_case(language.name(), "")));
        json_schema!({
            "description": "The name of a language, in any case.",
            "type": "string",
            "anyOf": [{"enum": Vec::from_iter(Language::all())}, {"pattern": format!("^({})$", patterns.join("|"))}],
        })
    }
}

/// The pattern of a word in any case, with `after` after each character.
pub(super) fn any_case(word: &str, after: &str) -> String {
    let class = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]{after}", c.to_ascii_lowercase(), c.to_ascii_uppercase()),
        false => format!("[{c}]{after}"),
    };
    word.chars().map(class).collect()
}

/// One text, or several.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected text or a list of texts")]
pub(super) enum Texts {
    One(String),
    Several(Vec<String>),
}

impl Texts {
    pub(super) fn into_list(self) -> Vec<String> {
        match self {
            Self::One(text) => vec![text],
            Self::Several(texts) => texts,
        }
    }
}

/// One plain value or a list of them, as it was written, so that numbers stay exact.
#[derive(Serialize)]
pub(super) struct Plain(Box<RawValue>);

impl Plain {
    fn check<E: serde::de::Error>(json: &RawValue) -> Result<(), E> {
        let items = Vec::<&RawValue>::deserialize(json).unwrap_or_else(|_| vec![json]);
        let is_nested = items.iter().any(|item| item.get().starts_with(['{', '[']));
        if is_nested { Err(E::custom("expected a value or a list of values")) } else { Ok(()) }
    }
}

impl<'de> Deserialize<'de> for Plain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        Self::check(&json).map(|()| Self(json))
    }
}

impl JsonSchema for Plain {
    fn schema_name() -> Cow<'static, str> {
        "Plain".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let one = json!({"type": ["string", "number", "boolean", "null"]});
        json_schema!({"description": "One value, or several.", "anyOf": [one, {"type": "array", "items": one}]})
    }
}

/// An object of such values, as it was written. As in a history, the key `<<` merges other objects in.
#[derive(Serialize)]
pub(super) struct PlainByKey(Box<RawValue>);

impl<'de> Deserialize<'de> for PlainByKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        let entries = BTreeMap::<String, &RawValue>::deserialize(&*json);
        let entries = entries.map_err(|_| D::Error::custom("expected an object"))?;
        entries
            .iter()
            .filter(|(key, _)| *key != "<<")
            .try_for_each(|(_, value)| Plain::check::<D::Error>(value))?;
        Ok(Self(json))
    }
}

impl JsonSchema for PlainByKey {
    fn schema_name() -> Cow<'static, str> {
        "PlainByKey".into()
    }

    fn json_schema(schemas: &mut SchemaGenerator) -> Schema {
        let values = Value::from(schemas.subschema_for::<Plain>());
        json_schema!({"type": "object", "properties": {"<<": {}}, "additionalProperties": values})
    }
}
