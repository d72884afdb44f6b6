//! What the body of an operation may hold. The checks of a body and its JSON Schema both follow from this.

use schemars::{JsonSchema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::fields::Fields;
use super::reply::Fault;
use super::rules::Rule;

/// Some fields of a request. Taking them finds every fault of their form, and reads no licence.
pub(super) trait Part: Sized {
    fn describe(form: &mut Form, schemas: &mut SchemaGenerator);
    fn take(fields: &Fields) -> Result<Self, Fault>;
}

/// A part that is a plain struct.
pub(super) trait Group: DeserializeOwned + JsonSchema {
    /// Which fields must, or must not, be given together.
    const RULES: &[Rule] = &[];
    /// The heading of fields that many operations share, and few requests need.
    const HEADING: Option<&str> = None;
}

impl<G: Group> Part for G {
    fn describe(form: &mut Form, schemas: &mut SchemaGenerator) {
        let schema = G::json_schema(schemas).to_value();
        let required = schema["required"].as_array().cloned().unwrap_or_default();
        for (name, schema) in schema["properties"].as_object().into_iter().flatten() {
            let is_required = required.iter().any(|it| it == name);
            form.fields.push(Field {
                name: name.clone(),
                schema: schema.clone(),
                is_required,
                heading: G::HEADING,
            });
        }
        form.rules.extend(G::RULES);
    }

    fn take(fields: &Fields) -> Result<Self, Fault> {
        fields.part()
    }
}

impl<A: Part, B: Part> Part for (A, B) {
    fn describe(form: &mut Form, schemas: &mut SchemaGenerator) {
        A::describe(form, schemas);
        B::describe(form, schemas);
    }

    fn take(fields: &Fields) -> Result<Self, Fault> {
        Ok((A::take(fields)?, B::take(fields)?))
    }
}

#[derive(Default)]
pub(super) struct Form {
    pub fields: Vec<Field>,
    pub rules: Vec<Rule>,
}

pub(super) struct Field {
    pub name: String,
    pub schema: Value,
    pub is_required: bool,
    pub heading: Option<&'static str>,
}

/// The key under which the schema of a field has its heading.
pub(super) const HEADING: &str = "x-heading";

/// The parts of a field's name that have another spelling.
const SPELLINGS: [(&str, &str); 2] = [("_", "-"), ("licence", "license")];

impl Form {
    pub(super) fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The field that is written so.
    pub(super) fn written(&self, written: &str) -> Option<&Field> {
        self.field(&SPELLINGS.iter().fold(written.to_owned(), |name, (own, other)| name.replace(other, own)))
    }

    /// The schema of the bodies in which the server finds no fault of form.
    pub(super) fn schema(&self) -> Value {
        let (mut properties, mut patterns, mut apart) = (Map::new(), Map::new(), Map::new());
        for field in &self.fields {
            let (mut schema, spellings) = (field.nullable(), field.spellings());
            let mut own = schema.clone();
            field.heading.into_iter().for_each(|heading| own[HEADING] = heading.into());
            properties.insert(field.name.clone(), own);
            schema["description"] = format!("Another spelling of `{}`.", field.name).into();
            if spellings.len() > 1 {
                patterns.insert(format!("^({})$", spellings[1..].join("|")), schema);
            }
            for (position, spelling) in spellings.iter().enumerate().skip(1) {
                let earlier = spellings[..position].iter().map(|it| (it.clone(), false.into()));
                apart.insert(spelling.clone(), json!({"properties": Map::from_iter(earlier)}));
            }
        }
        let required = self.fields.iter().filter(|field| field.is_required).map(|field| &field.name);
        let mut schema = json!({
            "type": "object",
            "properties": properties,
            "required": Vec::from_iter(required),
            "patternProperties": patterns,
            "additionalProperties": false,
            "dependentSchemas": apart,
        });
        if !self.rules.is_empty() {
            schema["allOf"] = self.rules.iter().map(|rule| rule.schema(self)).collect();
        }
        schema
    }
}

impl Field {
    /// Every way to write its name, its own first.
    fn spellings(&self) -> Vec<String> {
        let mut spellings = vec![self.name.clone()];
        for (own, other) in SPELLINGS {
            let mut next = 0;
            while let Some(name) = spellings.get(next).cloned() {
                for (at, _) in name.match_indices(own) {
                    let spelling = [&name[..at], other, &name[at + own.len()..]].concat();
                    spellings.extend((!spellings.contains(&spelling)).then_some(spelling));
                }
                next += 1;
            }
        }
        spellings
    }

    /// The only values that it takes, if its own schema lists them.
    pub(super) fn choices(&self) -> Option<Vec<&str>> {
        Some(self.schema["enum"].as_array()?.iter().filter_map(Value::as_str).collect())
    }

    /// The value other than null with which it asks for nothing.
    pub(super) fn blank(&self) -> Option<Value> {
        match self.schema["type"].as_str() {
            Some("array") => Some(json!([])),
            Some("boolean") => Some(false.into()),
            _ => None,
        }
    }

    /// The schema of the bodies that give it.
    pub(super) fn given(&self) -> Value {
        let blanks = Vec::from_iter([Value::Null].into_iter().chain(self.blank()));
        let under =
            |name: String| json!({"required": [name], "properties": {name: {"not": {"enum": blanks}}}});
        json!({"anyOf": Vec::from_iter(self.spellings().into_iter().map(under))})
    }

    /// Its schema, with null for one that may be absent.
    fn nullable(&self) -> Value {
        let (mut schema, null) = (self.schema.clone(), json!({"type": "null"}));
        let Some(members) = schema.as_object_mut().filter(|_| !self.is_required) else { return schema };
        let add = |list: &mut Vec<Value>, item: Value| list.extend((!list.contains(&item)).then_some(item));
        if let Some(Value::Array(values)) = members.get_mut("enum") {
            add(values, Value::Null);
        }
        if let Some(reference) = members.remove("$ref") {
            members.insert("anyOf".into(), json!([{"$ref": reference}]));
        }
        if let Some(Value::Array(options)) = members.get_mut("anyOf") {
            add(options, null);
        } else if let Some(kind @ Value::String(_)) = members.get_mut("type") {
            *kind = json!([kind, "null"]);
        }
        schema
    }
}
