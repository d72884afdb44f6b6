//! The fields that say how to read, which every operation has.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rel_translator::{Language, ReadOptions, Setting};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde_json::Map;

use super::fields::Fields;
use super::inputs::Content;
use super::reply::Fault;
use crate::input::{Reader, settings};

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

/// What a setting takes here. Where its flag names a file, its field holds the content.
enum Takes {
    Texts,
    Content,
    ContentByName,
}

fn takes(setting: Setting) -> Takes {
    match setting.value.strip_suffix("FILE") {
        None => Takes::Texts,
        Some("") => Takes::Content,
        Some(_) => Takes::ContentByName,
    }
}

fn field(setting: Setting) -> String {
    setting.name.replace('-', "_")
}

pub(super) fn reader(fields: &Fields) -> Result<Reader, Fault> {
    let Reading { from, zone, media_type, strict, describes } = fields.part()?;
    let mut reader = Reader::new(from, zone.as_deref(), media_type.as_deref())?;
    let describes = describes.map(Texts::into_list).unwrap_or_default();
    reader.options =
        describes.iter().try_fold(reader.options.strict(strict), |it, prefix| it.describes(prefix))?;
    reader.options =
        settings().try_fold(reader.options, |options, setting| apply(options, setting, fields))?;
    Ok(reader)
}

fn apply(options: ReadOptions, setting: Setting, fields: &Fields) -> Result<ReadOptions, Fault> {
    let with_text = |options: ReadOptions, text: String| options.setting(setting.name, &text);
    let with_file = |options: ReadOptions, (name, Content(text)): (String, Content)| {
        options.setting_with_file(setting.name, &name, text)
    };
    let field = field(setting);
    Ok(match takes(setting) {
        Takes::Texts => {
            fields.get(&field)?.map(Texts::into_list).into_iter().flatten().try_fold(options, with_text)?
        }
        Takes::Content => match fields.get(&field)? {
            None => options,
            Some(content) => with_file(options, (String::new(), content))?,
        },
        Takes::ContentByName => {
            let files: BTreeMap<_, _> = fields.get(&field)?.unwrap_or_default();
            files.into_iter().try_fold(options, with_file)?
        }
    })
}

impl JsonSchema for Settings {
    fn schema_name() -> Cow<'static, str> {
        "Settings".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let property = |setting: Setting| {
            let (mut schema, form) = match takes(setting) {
                Takes::Texts => (generator.subschema_for::<Texts>(), format!("`{}`", setting.value)),
                Takes::Content => (generator.subschema_for::<Content>(), "its content".into()),
                Takes::ContentByName => {
                    (generator.subschema_for::<BTreeMap<String, Content>>(), "the content of each".into())
                }
            };
            schema.insert("description".into(), format!("{}. Give {form}.", setting.help).into());
            (field(setting), schema.into())
        };
        json_schema!({"type": "object", "properties": settings().map(property).collect::<Map<_, _>>()})
    }
}
