//! Which fields go together, as a check of a body and as a schema.

use serde_json::{Value, json};

use super::fields::Fields;
use super::form::Form;
use super::reply::Fault;
use super::values::any_case;
use crate::language::Language;
use crate::message::Message;
use crate::operations::words::quoted;
use crate::translate::TranslateOptions;

type Names = &'static [&'static str];

#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// At least one of these is given.
    Any(Names),
    /// None of the first is given with any of the second.
    Apart(Names, Names),
    /// Each of the first needs the second.
    Needs(Names, &'static str),
    /// `syntax` is one of those of the language `to`.
    Syntax,
}

impl Rule {
    pub(super) fn check(self, fields: &Fields) -> Result<(), Fault> {
        let first = |names: Names| names.iter().find(|name| fields.gives(name));
        let fault = match self {
            Self::Any(names) => first(names)
                .is_none()
                .then(|| Message::new(format!("the body lacks `{}`", names[0])).with_help(self.in_words())),
            Self::Apart(some, others) => (first(some).zip(first(others)))
                .map(|(one, other)| Message::new(format!("`{one}` cannot be given with `{other}`"))),
            Self::Needs(names, needed) => (first(names).filter(|_| !fields.gives(needed)))
                .map(|name| Message::new(format!("`{name}` needs `{needed}`"))),
            // Clients know this as an option that cannot be read, with that status.
            Self::Syntax => match fields.get("to")?.zip(fields.get::<String>("syntax")?) {
                Some((to, syntax)) => return Ok(TranslateOptions::to(to).syntax(&syntax).map(drop)?),
                None => None,
            },
        };
        fault.map_or(Ok(()), |message| Err(Fault::malformed(message)))
    }

    pub(super) fn schema(self, form: &Form) -> Value {
        let any = |names: &[&str]| {
            let each = names.iter().filter_map(|name| form.field(name)).map(|field| field.given());
            json!({"anyOf": Vec::from_iter(each.flat_map(|it| it["anyOf"].as_array().cloned()).flatten())})
        };
        let mut schema = match self {
            Self::Any(names) => any(names),
            Self::Apart(some, others) => json!({"not": {"allOf": [any(some), any(others)]}}),
            Self::Needs(names, needed) => json!({"if": any(names), "then": any(&[needed])}),
            Self::Syntax => json!({"allOf": Vec::from_iter(Language::all().map(syntaxes))}),
        };
        schema["description"] = (self.in_words() + ".").into();
        schema
    }

    fn in_words(self) -> String {
        match self {
            Self::Any(names) => format!("{} must be given", quoted(names, " or ")),
            Self::Apart(some, others) => {
                format!("{} cannot be given with {}", quoted(some, " or "), quoted(others, " or "))
            }
            Self::Needs(names, needed) => format!("{} needs `{needed}`", quoted(names, " or ")),
            Self::Syntax => {
                let of =
                    |it: Language| format!("{} for `{it}`", quoted(&Vec::from_iter(it.syntaxes()), " or "));
                format!("`syntax` is {}", Vec::from_iter(Language::all().map(of)).join("; "))
            }
        }
    }
}

/// A syntax goes by its name or its extension, in any case and with any hyphens.
fn syntaxes(language: Language) -> Value {
    let spellings = language.adapter().syntaxes().iter().flat_map(|syntax| [syntax.name, syntax.extension]);
    let patterns = Vec::from_iter(spellings.map(|word| any_case(&word.replace('-', ""), "-*")));
    let names = Vec::from_iter(language.syntaxes().map(Some).chain([None]));
    let to = json!({"type": "string", "pattern": format!("^{}$", any_case(language.name(), ""))});
    json!({
        "if": {"required": ["to"], "properties": {"to": to}},
        "then": {"properties": {"syntax": {"anyOf": [
            {"enum": names},
            {"type": "string", "pattern": format!("^-*({})$", patterns.join("|"))},
        ]}}},
    })
}
