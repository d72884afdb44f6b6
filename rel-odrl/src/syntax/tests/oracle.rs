//! Holds our JSON-LD reader to `oxjsonld`, on documents in which a processor drops nothing.

use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};

use super::*;
use crate::syntax::mend::mend;
use crate::syntax::triples::Triples;

/// The graph that `oxjsonld` reads, with `context` behind every URL.
pub(super) fn oracle(text: &str, context: Vec<u8>) -> Result<Graph, String> {
    let parser = JsonLdParser::new().for_slice(text).with_load_document_callback(move |url, _| {
        Ok(JsonLdRemoteDocument { document: context.clone(), document_url: url.to_owned() })
    });
    let mut triples = Triples::default();
    for quad in parser {
        triples.add(quad.map_err(|error| error.to_string())?.into(), false, rel_core::Span::NONE).unwrap();
    }
    let mut graph = triples.finish(Vec::new()).unwrap();
    mend(&mut graph, &mut Notes::default());
    Ok(graph)
}

/// A context that does for generated policies what the W3C's does.
pub(super) fn w3c_terms() -> Vec<u8> {
    let mut terms = serde_json::json!({"uid": "@id", "dct": "http://purl.org/dc/terms/",
        "odrl": "http://www.w3.org/ns/odrl/2/", "xsd": "http://www.w3.org/2001/XMLSchema#"});
    for (words, coercion) in [
        ("permission prohibition obligation constraint target assignee assigner partOf", "@id"),
        ("action leftOperand operator", "@vocab"),
        ("Set Offer Agreement play count eq isAnyOf or xone andSequence rightOperand", "@none"),
    ] {
        for word in words.split(' ') {
            terms[word] = serde_json::json!({"@id": format!("odrl:{word}"), "@type": coercion});
        }
    }
    serde_json::json!({"@context": terms}).to_string().into()
}

/// Contexts, each with members that use it. `x` is a prefix in all.
const CASES: &[(&str, &str)] = &[
    (r#""a": "x:a", "b": {"@id": "x:b", "@type": "@id"}"#, r#""a": ["x:v", 1, true, null], "b": "x:v""#),
    (r#""late": "y:late", "y": "urn:other:""#, r#""late": 1, "y:z": 2"#),
    (r#""@vocab": "urn:v:", "t": {"@type": "@vocab"}"#, r#""@type": ["T", "x:U"], "t": "word", "k": "word""#),
    (
        r#""@base": "http://example.com/a/b""#,
        r##""x:k": [{"@id": "../c"}, {"@id": "#d"}, {"@id": "e", "x:k": 1}]"##,
    ),
    (
        r#""id": "@id", "is": "@type", "v": "@value""#,
        r#""x:k": [{"id": "x:n", "is": "x:T"}, {"v": "1", "is": "x:T"}]"#,
    ),
    (
        r#""@language": "en", "n": {"@id": "x:n", "@language": null}"#,
        r#""x:k": ["a", {"@value": "b"}, {"@value": "c", "@language": "el"}], "n": "d""#,
    ),
    (r#""d": {"@id": "x:d", "@type": "x:date"}, "x:e": {"@type": "@id"}"#, r#""d": "2026", "x:e": "x:f""#),
    (
        r#""l": {"@id": "x:l", "@container": "@list"}"#,
        r#""l": [1, [2, 3], {"x:k": 4}], "x:m": {"@list": []}, "x:s": {"@set": [1, 2]}"#,
    ),
    (r#""m": {"@id": "x:m", "@container": "@language"}"#, r#""m": {"en": ["a", "b"], "@none": "c"}"#),
    (r#""m": {"@id": "x:m", "@container": "@index"}"#, r#""m": {"one": {"x:k": 1}, "two": 2}"#),
    (r#""m": {"@id": "x:m", "@container": "@id"}"#, r#""m": {"x:n": {"x:k": 1}}"#),
    (r#""m": {"@id": "x:m", "@container": "@type"}"#, r#""m": {"x:T": {"x:k": 1}, "x:U": "x:n"}"#),
    (
        r#""r": {"@reverse": "x:r"}"#,
        r#""r": {"@id": "x:n"}, "@reverse": {"x:s": [{"x:k": 1}, {"@id": "x:m"}]}"#,
    ),
    (r#""n": "@nest""#, r#""n": {"x:k": 1}, "@included": [{"@id": "x:n", "x:k": 2}]"#),
    (r#""j": {"@id": "x:j", "@type": "@json"}"#, r#""j": {"a": [1, null], "b": "\n"}"#),
    (
        r#""k": "x:outer", "p": {"@id": "x:p", "@context": {"k": "x:inner"}}"#,
        r#""k": 1, "p": {"k": 2, "x:q": {"k": 3}}"#,
    ),
    (
        r#""k": "x:outer", "T": {"@id": "x:T", "@context": {"k": "x:inner"}}"#,
        r#""@type": "T", "k": 1, "x:q": {"k": 2}"#,
    ),
    (
        r#""k": "x:outer", "T": {"@id": "x:T", "@context": {"@propagate": true, "k": "x:inner"}}"#,
        r#""@type": "T", "x:q": {"k": 2}"#,
    ),
    (r#""p": {"@id": "urn:p", "@prefix": true}, "q": "urn:q""#, r#""p:a": 1, "q:a": 2"#),
    (
        r#""k": "x:k""#,
        r#""k": [{"@id": "_:a", "k": {"@id": "_:b"}}, {"@id": "_:b", "k": 1}, {"@context": [null, {"k": "urn:k"}], "k": 2}]"#,
    ),
    (r#""@import": "https://example.com/c", "k": "x:k""#, r#""k": 1, "given": 2"#),
];

#[test]
fn every_feature_is_read_as_oxjsonld_reads_it() {
    let context = r#"{"@context": {"given": "urn:example:given", "k": "urn:example:overridden"}}"#;
    for (terms, members) in CASES {
        let text = format!(
            r#"{{"@context": {{"@version": 1.1, "x": "urn:example:", {terms}}}, "@id": "x:s", {members}}}"#
        );
        let ours = crate::syntax::read(
            &source(&text),
            &[("https://example.com/c", &source(context))],
            Sweep::default(),
            &mut Notes::default(),
        );
        assert_same(&ours.unwrap().sentence, &oracle(&text, context.into()).unwrap());
    }
}

#[test]
fn expanded_and_flattened_forms_are_read_as_oxjsonld_reads_them() {
    let expanded =
        r#"[{"@id": "urn:a", "urn:k": [{"@value": "1", "@type": "urn:T"}, {"urn:k": [{"@id": "urn:b"}]}]}]"#;
    let flattened =
        r#"{"@graph": [{"@id": "urn:a", "urn:k": {"@id": "_:b"}}, {"@id": "_:b", "urn:k": "c"}]}"#;
    for text in [expanded, flattened] {
        assert_same(&read(text), &oracle(text, Vec::new()).unwrap());
    }
}
