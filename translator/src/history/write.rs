//! The form in which histories are written.

use std::collections::BTreeMap;

use rel_core::{Name, Use};
use serde::{Serialize, Serializer};

use crate::history::{History, Request};
use crate::input::time::{Length, Time};

/// A finite sequence of uses.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
struct HistoryRecord<'a> {
    /// The uses, earliest first.
    uses: Vec<UseRecord<'a>>,
}

/// One use of an asset.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema), schemars(rename = "Use"))]
struct UseRecord<'a> {
    /// What is done.
    action: &'a str,
    /// To what.
    asset: &'a str,
    /// When it starts.
    at: Time,
    /// How long it takes, as a duration such as `PT3M`.
    #[serde(skip_serializing_if = "Option::is_none")]
    lasts: Option<String>,
    /// Who does it.
    #[serde(skip_serializing_if = "Option::is_none")]
    party: Option<&'a str>,
    /// How often it is repeated at that instant.
    #[serde(skip_serializing_if = "Option::is_none")]
    times: Option<u64>,
    /// The values of context attributes.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    context: BTreeMap<&'a str, Values<'a>>,
    /// The duties done.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fulfilled: Vec<&'a str>,
    /// The duties known to be broken.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    violated: Vec<&'a str>,
    /// For a party, asset or context value, all the collections that it belongs to.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    part_of: BTreeMap<&'a str, Vec<&'a str>>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(untagged)]
enum Values<'a> {
    One(&'a str),
    Several(Vec<&'a str>),
}

fn texts<'a>(names: impl IntoIterator<Item = &'a Name>) -> Vec<&'a str> {
    names.into_iter().map(Name::as_str).collect()
}

impl<'a> From<&'a Use> for UseRecord<'a> {
    fn from(used: &'a Use) -> Self {
        let values = |values: &'a [Name]| match values {
            [value] => Values::One(value),
            _ => Values::Several(texts(values)),
        };
        Self {
            action: &used.action,
            asset: &used.asset,
            at: Time(used.at),
            lasts: (used.lasts != 0).then(|| Length(used.lasts).to_string()),
            party: used.party.as_deref(),
            times: (used.times != 1).then_some(used.times),
            context: used.context.iter().map(|(key, given)| (key.as_str(), values(given))).collect(),
            fulfilled: texts(&used.fulfilled),
            violated: texts(&used.violated),
            part_of: used.part_of.iter().map(|(member, groups)| (member.as_str(), texts(groups))).collect(),
        }
    }
}

impl Serialize for Request {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        UseRecord::from(&self.0).serialize(serializer)
    }
}

impl Serialize for History {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        HistoryRecord { uses: self.as_slice().iter().map(UseRecord::from).collect() }.serialize(serializer)
    }
}

#[cfg(feature = "server")]
mod schema {
    use std::borrow::Cow;

    use schemars::{JsonSchema, Schema, SchemaGenerator};

    impl JsonSchema for crate::Request {
        fn schema_name() -> Cow<'static, str> {
            "Request".into()
        }

        fn json_schema(generator: &mut SchemaGenerator) -> Schema {
            generator.subschema_for::<super::UseRecord>()
        }
    }

    impl JsonSchema for crate::History {
        fn schema_name() -> Cow<'static, str> {
            "History".into()
        }

        fn json_schema(generator: &mut SchemaGenerator) -> Schema {
            super::HistoryRecord::json_schema(generator)
        }
    }
}
