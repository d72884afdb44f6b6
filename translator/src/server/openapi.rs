//! The OpenAPI document, generated from the types of the operations.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Map, Value, json};

use super::form::{Form, Part};
use super::operations::{Body, Operation};
use crate::operations::records::Failure;

const INTRODUCTION: &str = "Each operation takes a JSON object by `POST`, and answers with the JSON of the `rel` \
    command of its name. Fields are named as the flags are, and where a flag names a file, the field holds its \
    content. A null counts as absent. In a name, `license` may stand for `licence`, and `-` for `_`.\n\n\
    A no is an answer: a denial, a refusal and `unknown` all come with status 200. Go by `decision`, `verdict` or \
    `holds`, and never by the status.";

const FAULTS: [(&str, &str); 7] = [
    ("400", "The body is not JSON, or a field is unknown, missing or of the wrong kind."),
    ("403", "The request comes from a page of another site, which `--allow-origin` does not name."),
    ("408", "The body did not arrive in time."),
    ("413", "The request is past a limit."),
    ("422", "A licence, history or option cannot be read."),
    ("429", "The server is busy. Try again after `Retry-After` seconds."),
    ("500", "A bug in rel, which fails this request alone."),
];

pub(super) struct Document {
    paths: Map<String, Value>,
    schemas: SchemaGenerator,
}

impl Default for Document {
    fn default() -> Self {
        let settings =
            SchemaSettings::draft2020_12().with(|it| it.definitions_path = "/components/schemas".into());
        Self { paths: Map::new(), schemas: settings.into_generator() }
    }
}

impl Document {
    /// Adds an operation, and gives the form of its body.
    pub(super) fn describe<O: Operation>(&mut self, path: &str) -> Form {
        let mut form = Form::default();
        Body::<O>::describe(&mut form, &mut self.schemas);
        let body = json!({"schema": form.schema(), "example": O::example()});

        let mut responses = Map::new();
        responses.insert("200".into(), self.response::<O::Reply<'_>>("The answer, which may be a no."));
        responses.extend(FAULTS.map(|(status, meaning)| (status.into(), self.response::<Failure>(meaning))));
        let operation = json!({
            "operationId": O::NAME,
            "summary": O::SUMMARY,
            "requestBody": {"required": true, "content": {"application/json": body}},
            "responses": responses,
        });
        self.paths.insert(path.into(), json!({"post": operation}));
        form
    }

    fn response<T: JsonSchema>(&mut self, meaning: &str) -> Value {
        json!({"description": meaning, "content": {"application/json": {"schema": self.schemas.subschema_for::<T>()}}})
    }

    pub(super) fn finish(mut self) -> Value {
        let health = json!({
            "operationId": "health",
            "summary": "Say that the server is running",
            "responses": {"200": self.response::<Map<String, Value>>("It is.")},
        });
        self.paths.insert("/healthz".into(), json!({"get": health}));
        let mut document = json!({
        "openapi": "3.1.0",
                    "info": {
                        "title": "rel",
                        "summary": env!("CARGO_PKG_DESCRIPTION"),
                        "description": INTRODUCTION,
                        "version": env!("CARGO_PKG_VERSION"),
                        "license": {"name": env!("CARGO_PKG_LICENSE"), "identifier": env!("CARGO_PKG_LICENSE")},
                    },
                    "paths": self.paths,
                    "components": {"schemas": self.schemas.take_definitions(true)},
        });
        reword(&mut document["paths"]);
        reword(&mut document["components"]);
        document
    }
}

/// Descriptions are written for the library's documentation, and must here speak of JSON.
fn reword(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(reword),
        Value::Object(members) => {
            if let Some(Value::String(words)) = members.get_mut("description") {
                *words = for_json(words);
            }
            members.values_mut().for_each(reword);
        }
        _ => {}
    }
}

/// The first paragraph, without links, and with the names of variants as JSON has them.
fn for_json(description: &str) -> String {
    let mut words = description.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    while let Some((before, link)) = words.split_once("[`")
        && let Some((name, after)) = link.split_once("`]")
    {
        let target = after.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        words = format!("{before}`{name}`{}", target.map_or(after, |(_, after)| after));
    }
    let spelt = |(position, part): (usize, &str)| {
        let name = part.rsplit("::").next().unwrap_or(part);
        match name.as_bytes() {
            _ if position % 2 == 0 => part.to_owned(),
            b"None" => "null".into(),
            [b'A'..=b'Z', rest @ ..] if rest.iter().all(u8::is_ascii_lowercase) => name.to_lowercase(),
            _ => part.to_owned(),
        }
    };
    Vec::from_iter(words.split('`').enumerate().map(spelt)).join("`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_speaks_of_json() {
        let written =
            "[`Algorithm::Labels`](crate::Algorithm) or [`Deny`],\nelse `None`. Say `PT3M`.\n\nMore.";
        assert_eq!(for_json(written), "`labels` or `deny`, else `null`. Say `PT3M`.");
    }
}
