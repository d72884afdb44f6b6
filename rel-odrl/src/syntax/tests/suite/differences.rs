//! The differences that [`crate::syntax::jsonld`] lists, each as a rule that undoes it.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::name::is_iri;
use serde_json::Value;

use super::triples::{Part, RDF, Triple, XSD, canonical};
use crate::graph::Iri;
use crate::syntax::json::{Json, Kind};
use crate::syntax::words::well_known;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Difference {
    NothingIsDropped,
    StandardWords,
    AsWritten,
    GraphsAreMerged,

    ContextsAreReadAsNeeded,
    Direction,
    Version,
}

/// The differences that explain why our graph is not the expected one, or else the triples that none explains.
pub(super) fn between(
    mut ours: Vec<Triple>,
    (mut expected, has_named_graph): (Vec<Triple>, bool),
    warnings: &str,
    input: &Value,
) -> Result<Vec<Difference>, String> {
    // A processor drops a graph whose name is no IRI.
    if input.get("@graph").is_some()
        && input["@id"].as_str().is_some_and(|name| name.contains(' '))
        && expected.is_empty()
    {
        return Ok(vec![Difference::GraphsAreMerged]);
    }
    let mut differences = Vec::from_iter(has_named_graph.then_some(Difference::GraphsAreMerged));
    for difference in [Difference::NothingIsDropped, Difference::AsWritten, Difference::StandardWords] {
        if canonical(&ours) == canonical(&expected) {
            break;
        }
        let before = ours.clone();
        match difference {
            Difference::NothingIsDropped => drop_as_a_processor(&mut ours, &expected, input),
            Difference::AsWritten => {
                ours.iter_mut().for_each(|(.., object)| as_expected_value(object, &expected))
            }
            _ => {
                let triples = ours.iter_mut().chain(&mut expected);
                triples.for_each(|triple| without_guesses(triple, warnings));
            }
        }
        differences.extend((ours != before).then_some(difference));
    }
    let (ours, expected) = (canonical(&ours), canonical(&expected));
    let lines =
        |from: &BTreeSet<String>, other| from.difference(other).cloned().collect::<Vec<_>>().join("\n    ");
    if ours == expected {
        Ok(differences)
    } else {
        Err(format!(
            "\n  ours:\n    {}\n  expected:\n    {}",
            lines(&ours, &expected),
            lines(&expected, &ours)
        ))
    }
}

/// Takes out the triples that hold a name which is no IRI, a malformed language tag, or a key that a context sets to
/// `null`, and those that a processor would only have come to through such a key.
fn drop_as_a_processor(ours: &mut Vec<Triple>, expected: &[Triple], input: &Value) {
    let is_key = |key: &str| {
        is_iri(key)
            && !any_member(input, &|term, value| {
                term == key && (value.is_null() || value.get("@id") == Some(&Value::Null))
            })
    };
    let is_sound = |part: &Part| match part {
        Part::Name(name) => is_iri(name),
        Part::Blank(_) => true,
        Part::Text(_, tag) => is_iri(tag) || tag.starts_with('@') && !tag.contains(' '),
    };
    let mut cut_off: Vec<_> =
        ours.iter().filter(|(_, key, _)| !is_key(key)).map(|(.., object)| object.clone()).collect();
    if any_member(input, &|key, _| key == "@reverse") {
        cut_off.extend(
            ours.iter()
                .filter(|(subject, key, _)| !is_key(key) && matches!(subject, Part::Name(_)))
                .map(|(subject, ..)| subject.clone()),
        );
    }
    // An object that holds only a misplaced keyword is no node to a processor.
    let is_hollow = |node: &Part| {
        let mut keys = ours.iter().filter(|(subject, ..)| subject == node).peekable();
        matches!(node, Part::Blank(_)) && keys.peek().is_some() && keys.all(|(_, key, _)| key == "@language")
    };
    let kept = ours.iter().filter(|(subject, key, object)| {
        is_sound(subject) && is_key(key) && is_sound(object) && !is_hollow(object)
    });
    *ours = kept.cloned().collect();
    while let Some(node) = cut_off.pop() {
        let is_reached = matches!(node, Part::Blank(_)) && ours.iter().any(|(.., object)| *object == node);
        let is_expected =
            |(subject, key, _): &Triple| expected.iter().any(|other| (&other.0, &other.1) == (subject, key));
        let below = ours.extract_if(.., |triple| triple.0 == node && !is_reached && !is_expected(triple));
        cut_off.extend(below.map(|(.., object)| object));
    }
}

/// Gives a number or a literal of JSON the spelling of an expected one that has the same value.
fn as_expected_value(object: &mut Part, expected: &[Triple]) {
    let is_number = |tag: &str| matches!(tag.strip_prefix(XSD), Some("integer" | "double"));
    let has_its_value = |other: &&Part| match (&*object, other) {
        (Part::Text(ours, tag), Part::Text(theirs, other_tag))
            if tag == other_tag || is_number(tag) && is_number(other_tag) =>
        {
            let same_number = ours.parse::<f64>().is_ok_and(|number| theirs.parse() == Ok(number));
            same_number
                || *tag == format!("{RDF}JSON")
                    && json_value(&Json::parse(ours).unwrap()) == json_value(&Json::parse(theirs).unwrap())
        }
        _ => false,
    };
    let mut objects = expected.iter().map(|(.., object)| object);
    if objects.clone().all(|other| other != object)
        && let Some(other) = objects.find(has_its_value)
    {
        *object = other.clone();
    }
}

/// JSON with its keys in order and its numbers by value.
fn json_value(json: &Json<'_>) -> String {
    match &json.kind {
        Kind::Number(digits) => format!("{}", digits.parse::<f64>().unwrap() + 0.0),
        Kind::Array(items) => format!("{:?}", items.iter().map(json_value).collect::<Vec<_>>()),
        Kind::Object(members) => {
            format!(
                "{:?}",
                members
                    .iter()
                    .map(|member| (&member.key, json_value(&member.value)))
                    .collect::<BTreeMap<_, _>>()
            )
        }
        other => format!("{other:?}"),
    }
}

/// Puts back each word that the reader warns it has given its standard meaning.
fn without_guesses((_, property, object): &mut Triple, warnings: &str) {
    let guesses = warnings.split_once("no context defines").map_or("", |(_, words)| words);
    let names = match object {
        Part::Name(name) | Part::Text(_, name) => vec![property, name],
        Part::Blank(_) => vec![property],
    };
    for name in names {
        let is_it = |word: &&str| match well_known(word) {
            Some(iri) => iri == Iri::new(name),
            None => crate::vocabulary::last_segment(name).eq_ignore_ascii_case(word),
        };
        if let Some(word) = guesses.split('`').skip(1).step_by(2).find(is_it) {
            *name = word.to_owned();
        }
    }
}

/// The difference by which a document is read although the standard has this error for it.
pub(super) fn tolerated(code: &str, ours: &[Triple], warnings: &str, input: &Value) -> Option<Difference> {
    let is_kept = |(_, key, object): &Triple| {
        key.starts_with('@') || matches!(object, Part::Text(_, tag) if !tag.starts_with('@') && !is_iri(tag))
    };
    let has_a_repeated_keyword = ours.iter().any(|(_, key, _)| key.ends_with("/odrl/2/uid"));
    let has_nested_context =
        any_member(input, &|key, value| key == "@context" && value.get("@context").is_some());
    match code {
        "protected term redefinition"
            if any_member(input, &|key, value| key == "@type" && value.is_object()) =>
        {
            Some(Difference::ContextsAreReadAsNeeded)
        }
        "invalid scoped context" => Some(Difference::ContextsAreReadAsNeeded),
        "loading remote context failed" if warnings.contains("is not known") => {
            Some(Difference::ContextsAreReadAsNeeded)
        }
        "keyword redefinition" if has_nested_context => Some(Difference::ContextsAreReadAsNeeded),
        "colliding keywords" if has_a_repeated_keyword => Some(Difference::NothingIsDropped),
        _ => ours.iter().any(is_kept).then_some(Difference::NothingIsDropped),
    }
}

fn any_member(json: &Value, wanted: &dyn Fn(&str, &Value) -> bool) -> bool {
    match json {
        Value::Array(items) => items.iter().any(|item| any_member(item, wanted)),
        Value::Object(members) => {
            members.iter().any(|(key, value)| wanted(key, value) || any_member(value, wanted))
        }
        _ => false,
    }
}
