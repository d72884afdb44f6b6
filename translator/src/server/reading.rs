//! The fields that say how to read licences.

use std::collections::BTreeMap;

use rel_core::limits;
use schemars::{JsonSchema, SchemaGenerator, json_schema};
use serde::Deserialize;

use super::fields::Fields;
use super::form::{Field, Form, Group, Part};
use super::reply::Fault;
use super::values::{Content, LanguageName, Texts};
use crate::language::Setting;
use crate::operations::reading::{self, Reader, Takes, settings};

/// The setting with which an input is read again for each value.
const PICKS: &str = "policy";
/// Settings whose other words are no fault of form: a licence that does not look at them is answered all the same.
const OPEN: [&str; 2] = ["conflict", "duties"];

pub(super) struct Reading {
    given: reading::Reading,
    body_bytes: usize,
}

#[derive(Deserialize, JsonSchema)]
struct Shared {
    /// Read licences as this language, instead of detecting it.
    from: Option<LanguageName>,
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

impl Group for Shared {
    const HEADING: Option<&str> = Some("How licences are read");
}

impl Reading {
    pub(super) fn reader(self) -> Result<Reader, Fault> {
        let picks = self.given.settings.iter().filter(|(setting, ..)| setting.name == PICKS).count();
        if picks.saturating_mul(self.body_bytes) > limits::INPUT_BYTES {
            return Err(Fault::too_many("bytes, counted once for each `policy`", limits::INPUT_BYTES));
        }
        Ok(self.given.reader()?)
    }
}

impl Part for Reading {
    fn describe(form: &mut Form, schemas: &mut SchemaGenerator) {
        Shared::describe(form, schemas);
        form.fields.extend(settings().map(|setting| described(setting, schemas)));
    }

    fn take(fields: &Fields) -> Result<Self, Fault> {
        let Shared { from, zone, media_type, strict, describes } = fields.part()?;
        let (from, describes) = (from.map(|it| it.0), describes.map(Texts::into_list).unwrap_or_default());
        let settings =
            settings().map(|setting| given(setting, fields)).collect::<Result<Vec<_>, _>>()?.concat();
        let given = reading::Reading { from, zone, media_type, strict, describes, settings };
        Ok(Self { given, body_bytes: fields.body_bytes() })
    }
}

fn field(setting: Setting) -> String {
    setting.name.replace('-', "_")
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

fn described(setting: Setting, schemas: &mut SchemaGenerator) -> Field {
    let words = Vec::from_iter(setting.value.split('|'));
    let (mut schema, form) = match Takes::from(setting) {
        Takes::Text if words.len() > 1 && OPEN.contains(&setting.name) => (
            json_schema!({"anyOf": [{"type": "string", "enum": words}, schemas.subschema_for::<Texts>()]}),
            None,
        ),
        Takes::Text if words.len() > 1 => (json_schema!({"type": "string", "enum": words}), None),
        Takes::Text => (schemas.subschema_for::<Texts>(), Some(format!("`{}`", setting.value))),
        Takes::File => (
            schemas.subschema_for::<Content>(),
            Some("its content, or a list of the texts of several".into()),
        ),
        Takes::NamedFile => {
            (schemas.subschema_for::<BTreeMap<String, Content>>(), Some("the content of each".into()))
        }
    };
    let form = form.map(|form| format!(" Give {form}.")).unwrap_or_default();
    schema.insert("description".into(), format!("{}.{form}", setting.help).into());
    Field { name: field(setting), schema: schema.into(), is_required: false, heading: Shared::HEADING }
}
