//! One member of a context object: the definition of a term, or a setting.

use rel_core::{Diagnostic, Name, Span};

use super::context::Context;
use super::definition::{
    Coercion, Definition, Keyword, Meaning, Scoped, ends_like_a_namespace, is_absolute, is_like_a_keyword,
};
use crate::graph::Iri;
use crate::syntax::json::{Json, Kind, Member};
use crate::syntax::prefixes::before_colon;

pub(super) fn invalid(cause: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("invalid JSON-LD: {cause}"), span)
}

pub(super) fn is_true(json: &Json<'_>) -> bool {
    matches!(json.kind, Kind::Bool(true))
}

/// Refuses a keyword in a context object that has a value which it cannot have.
pub(super) fn check_setting(member @ Member { key, value, .. }: &Member<'_>) -> Result<(), Diagnostic> {
    let is_set = |Member { key, value, .. }: &Member<'_>| {
        key == "@protected" || key == "@container" && value.as_str() == Some("@set")
    };
    let is_valid = match &**key {
        "@base" | "@vocab" | "@language" => is_text_or_null(value),
        "@direction" => is_direction(value),
        "@propagate" | "@protected" => matches!(value.kind, Kind::Bool(_)),
        "@version" => matches!(value.kind, Kind::Number("1.1")) || value.as_str() == Some("1.1"),
        "@type" => !value.members().is_empty() && value.members().iter().all(is_set),
        "@context" => true,
        key => !key.is_empty() && Keyword::of(key).is_none(),
    };
    if is_valid {
        Ok(())
    } else {
        Err(invalid(&format!("a context cannot give `{key}` this value"), member.key_span))
    }
}

fn is_text_or_null(json: &Json<'_>) -> bool {
    matches!(json.kind, Kind::String(_) | Kind::Null)
}

fn is_direction(json: &Json<'_>) -> bool {
    matches!(json.kind, Kind::Null) || matches!(json.as_str(), Some("ltr" | "rtl"))
}

/// The part of a definition that says what the term stands for.
pub(super) fn target<'a>(value: &'a Json<'a>) -> &'a Json<'a> {
    value.get("@id").or(value.get("@reverse")).unwrap_or(value)
}

/// The definition that a member of the context at `url` gives its key, or none if it is one to be skipped.
pub(super) fn definition<'a>(
    context: &Context<'a>,
    Member { key: term, value, .. }: &'a Member<'a>,
    url: Option<&'a str>,
) -> Result<Option<Definition<'a>>, Diagnostic> {
    let fault = |cause: &str| invalid(&format!("the definition of `{term}` {cause}"), value.span);
    let is_like_an_iri = term.contains('/') || term.trim_matches(':').contains(':');
    // What the term would stand for if nothing defined it.
    let by_itself = || {
        let under_vocab = context
            .vocab
            .as_ref()
            .filter(|_| !is_absolute(term))
            .map(|vocab| Iri::new(&format!("{vocab}{term}")));
        // Here any term serves as a prefix.
        let prefix = before_colon(term)
            .and_then(|prefix| Some((context.definition(prefix)?.iri()?, &term[prefix.len() + 1..])));
        prefix
            .map(|(namespace, local)| Iri::new(&format!("{namespace}{local}")))
            .or(under_vocab)
            .unwrap_or_else(|| Iri::new(term))
    };
    let meaning = match &target(value).kind {
        Kind::Null => Meaning::Nothing,
        Kind::String(text) if text == term => Meaning::Iri(by_itself()),
        Kind::String(text) => match context.keyword(text) {
            Some(Keyword::Context) => return Err(fault("cannot be `@context`")),
            None if is_like_a_keyword(text) => return Ok(None),
            keyword => keyword.map_or_else(|| Meaning::Iri(context.term(text)), Meaning::Keyword),
        },
        Kind::Object(_) if std::ptr::eq(target(value), value) => Meaning::Iri(by_itself()),
        _ => return Err(fault("must be an IRI or an object")),
    };
    let is_reverse = value.get("@reverse").is_some();
    if is_like_an_iri
        && !is_reverse
        && meaning != Meaning::Nothing
        && ![by_itself(), Iri::new(term)].map(Meaning::Iri).contains(&meaning)
    {
        return Err(fault("is another IRI than the one that it spells"));
    }
    let containers: Vec<_> = (value.get("@container").map_or([].as_slice(), Json::items).iter())
        .filter(|container| !matches!(container.kind, Kind::Null))
        .map(|container| container.as_str().and_then(Keyword::of))
        .collect();
    let mut holders =
        containers.iter().filter(|container| !matches!(container, Some(Keyword::Set | Keyword::Graph)));
    let (container, is_graph) = (holders.next().copied(), containers.contains(&Some(Keyword::Graph)));
    let coercion = coercion(context, value);
    let is_valid = |Member { key, value, .. }: &Member<'_>| match &**key {
        "@id" | "@nest" if is_reverse => false,
        "@id" | "@context" => true,
        "@reverse" => value.as_str().is_some(),
        "@container" => match container {
            None => !(is_reverse && is_graph),
            Some(_) if holders.clone().next().is_some() => false,
            Some(Some(Keyword::Index)) => true,
            Some(_) if is_reverse => false,
            Some(Some(Keyword::Id)) => true,
            Some(Some(Keyword::List)) => containers.len() == 1,
            Some(Some(Keyword::Type)) => {
                !is_graph && !matches!(coercion, Some(Coercion::Datatype(_) | Coercion::Json))
            }
            Some(other) => other == Some(Keyword::Language) && !is_graph,
        },
        "@type" => match &coercion {
            Some(Coercion::Datatype(datatype)) => {
                is_absolute(&datatype.text()) && !datatype.text().starts_with("_:")
            }
            _ => value.as_str().is_some(),
        },
        "@index" => {
            container == Some(Some(Keyword::Index)) && value.as_str().is_some_and(|key| !key.starts_with('@'))
        }
        "@nest" => value.as_str().is_some_and(|key| key == "@nest" || !key.starts_with('@')),
        "@prefix" => {
            matches!(value.kind, Kind::Bool(_))
                && !is_like_an_iri
                && !(is_true(value) && matches!(meaning, Meaning::Keyword(_)))
        }
        "@language" => is_text_or_null(value),
        "@direction" => is_direction(value),
        "@protected" => matches!(value.kind, Kind::Bool(_)),
        _ => false,
    };
    if let Some(Member { key, .. }) = value.members().iter().find(|member| !is_valid(member)) {
        return Err(fault(&format!("cannot have this `{key}`")));
    }
    let is_prefix = match (&meaning, value.get("@prefix")) {
        (_, Some(flag)) => is_true(flag),
        (Meaning::Iri(iri), None) => {
            value.as_str().is_some() && !is_like_an_iri && ends_like_a_namespace(&iri.text())
        }
        _ => false,
    };
    let container = container.flatten();
    Ok(Some(Definition {
        meaning,
        is_prefix,
        is_reverse,
        coercion: coercion.or((container == Some(Keyword::Type)).then_some(Coercion::Id)),
        container,
        is_graph,
        is_protected: false,
        index: value.get("@index").and_then(Json::as_str),
        scoped: value.get("@context").map(|value| Scoped { value, url }),
    }))
}

fn coercion(context: &Context<'_>, definition: &Json<'_>) -> Option<Coercion> {
    let Some(datatype) = definition.get("@type").and_then(Json::as_str) else {
        return definition
            .get("@language")
            .map(|language| Coercion::Language(language.as_str().map(Name::from)));
    };
    match context.keyword(datatype) {
        Some(Keyword::Id) => Some(Coercion::Id),
        Some(Keyword::Vocab) => Some(Coercion::Vocab),
        Some(Keyword::Json) => Some(Coercion::Json),
        Some(Keyword::None) => None,
        _ => Some(Coercion::Datatype(context.term(datatype))),
    }
}
