//! The fields that say how to read, which every operation has.

use std::borrow::Cow;
use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde_json::Map;

use super::fields::Fields;
use super::inputs::Content;
use super::reply::Fault;
use crate::language::{Language, Setting};
use crate::operations::reading::{self, Reader, Takes, settings};

#[derive(Deserialize, JsonSchema)]
pub(super) struct Reading {
    /// Read licences as this language, instead of detecting it.
    from: Option<Language>,
    /// The zone of times that name none, such as `+02:00` or `Europe/Athens`. The default is UTC.
    zone: Option<String>,
    /// The media type of assets for which the licence gives none; `*/*` forbids guessing.
    media_type: Option<String>,
    /// Take each statement that is not read as a restriction, so that it stops every permission.
    #[serde(default)]
    strict: bool,
    /// Take the terms whose IRIs begin so as description, which restricts nothing.
    describes: Option<Texts>,
}

/// The fields that the languages bring.
pub(super) struct Settings;

/// One value, or several.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected text or a list of texts")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

impl Texts {
    fn into_list(self) -> Vec<String> {
        match self {
            Self::One(text) => vec![text],
            Self::Several(texts) => texts,
        }
    }
}

fn field(setting: Setting) -> String {
    setting.name.replace('-', "_")
}

pub(super) fn reader(fields: &Fields) -> Result<Reader, Fault> {
    let Reading { from, zone, media_type, strict, describes } = fields.part()?;
    let describes = describes.map(Texts::into_list).unwrap_or_default();
    let settings = settings().map(|setting| given(setting, fields)).collect::<Result<Vec<_>, _>>()?.concat();
    Ok(reading::Reading { from, zone, media_type, strict, describes, settings }.reader()?)
}

type Given = (Setting, String, Option<Vec<u8>>);

/// The values of a setting. Where its flag names a file, its field holds the content.
fn given(setting: Setting, fields: &Fields) -> Result<Vec<Given>, Fault> {
    let file = |(name, Content(text)): (String, Content)| (setting, name, Some(text.into_bytes()));
    let field = field(setting);
    Ok(match Takes::from(setting) {
        Takes::Text => fields
            .get(&field)?
            .into_iter()
            .flat_map(Texts::into_list)
            .map(|text| (setting, text, None))
            .collect(),
        Takes::File => {
            // No JSON-LD document is a list of texts, so that is several files.
            let each =
                |Content(text)| serde_json::from_str::<Vec<String>>(&text).unwrap_or_else(|_| vec![text]);
            fields
                .get(&field)?
                .into_iter()
                .flat_map(each)
                .map(|text| file((String::new(), Content(text))))
                .collect()
        }
        Takes::NamedFile => fields.get::<BTreeMap<_, _>>(&field)?.into_iter().flatten().map(file).collect(),
    })
}

impl JsonSchema for Settings {
    fn schema_name() -> Cow<'static, str> {
        "Settings".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let property = |setting: Setting| {
            let (mut schema, form) = match Takes::from(setting) {
                Takes::Text => (generator.subschema_for::<Texts>(), format!("`{}`", setting.value)),
                Takes::File => (generator.subschema_for::<Content>(), "its content".into()),
                Takes::NamedFile => {
                    (generator.subschema_for::<BTreeMap<String, Content>>(), "the content of each".into())
                }
            };
            schema.insert("description".into(), format!("{}. Give {form}.", setting.help).into());
            (field(setting), schema.into())
        };
        json_schema!({"type": "object", "properties": settings().map(property).collect::<Map<_, _>>()})
    }
}
