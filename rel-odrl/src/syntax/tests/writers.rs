//! What is written reads back as the same graph, or is refused.

use super::*;

/// Policies that every syntax can hold.
const POLICIES: &[&str] = &[
    ":permission [ :action :play, :synchronize ; :target ex:a, <asset 1> ; :assignee <cc:7>, <@me>, <_:me>, <uid> ]",
    ":permission [ :constraint [ :leftOperand :industry ; :operator :neq ; :rightOperand 'a \"b\"\\n\\\\ <&>' ; :status 2 ] ]",
    ":permission [ :constraint [ :operator :isAnyOf ; :rightOperand 1, 20, 007 ; :unit ex:u ] ]",
    ":permission [ :constraint [ :rightOperand ex:v ], [ :rightOperand 1.50 ], [ :rightOperand '5.0'^^xsd:double ] ]",
    ":permission [ :constraint _:c, [ :andSequence ( [ :or _:c, ex:d, ex:elsewhere ] ex:d ) ] ] . _:c :status '1' . ex:d :status '2'",
    ":permission [ :duty _:d, ex:e ], [ :duty _:d, ex:e ] . _:d :action :inform . ex:e :consequence [ :action :delete ]",
    ":prohibition ex:r . ex:r :action [ rdf:value :print ; :refinement [ :status '1' ; ex:timer 5 ] ] ; :remedy [ :action :delete ]",
    ":permission [ :target ex:c ] . ex:c a :AssetCollection . ex:a :partOf ex:c ; dct:format 'audio/ogg' . ex:b :partOf ex:c",
    ":permission [ :assignee [ a :PartyCollection ; :source ex:g ; :refinement [ :leftOperand ex:age ] ] ]",
    ":permission [ <constrain> [ <max> 1 ] ; <play> true ; <ovc:if> ex:x ; <dct:x> 1 ]",
    ":permission ex:r ; :conflict :perm ; :profile ex:x, ex:y . ex:r a :Permission",
    ":permission [ a :Prohibition ; :action :use ] ; dct:title ' τίτλος '@el, '' ; dct:creator [ dct:title 'x' ]",
    ":permission [ :target ex:c ] ; :prohibition [ :target ex:a ] . ex:c :partOf ex:a . ex:a :partOf ex:c, ex:d",
    "ex:next ex:p . [] ex:policy ex:p . ex:a :hasPolicy ex:p . _:a ex:loop [ ex:loop _:a ]",
];

#[test]
fn every_syntax_keeps_everything() {
    for statements in POLICIES {
        let graph = turtle(&format!("ex:p a :Set ; {statements} ."));
        for syntax in crate::syntax::SYNTAXES.iter().filter(|it| it.name != crate::syntax::DSP) {
            let written =
                try_write(&graph, syntax.name).unwrap_or_else(|error| panic!("{statements}: {error}"));
            let (again, warnings) = try_read(&written).unwrap_or_else(|error| panic!("{written}: {error}"));
            assert!(again == graph && warnings.is_empty(), "{statements}\n{written}\n{warnings}");
        }
    }
}

#[test]
fn what_xml_cannot_hold_is_refused_and_the_others_keep_it() {
    for (statements, what) in [
        ("ex:q a :Set", "a second policy"),
        ("ex:p :duty [ :action :inform ]", "`duty` in this place"),
        (
            "ex:p :permission [ :constraint [ :operator :isAnyOf ; :rightOperand 'a b', 'c' ] ]",
            "spaces separate",
        ),
        ("ex:p :permission [ :constraint [ :rightOperand 'a'@en ] ]", "a language"),
        (
            "ex:p :permission [ :constraint [ :operator :isAnyOf ; :rightOperand 1, 'b' ] ]",
            "different datatypes",
        ),
        ("ex:p ex:list ( 1 ( 2 [ ex:k 3 ] ) )", "a list"),
        ("ex:p dct:title '\\u0001'", "U+0001"),
    ] {
        let graph = turtle(&format!("ex:p a :Set . {statements} ."));
        let refusal = try_write(&graph, "xml").unwrap_err();
        assert!(refusal.message.contains(what) && refusal.span.range().is_some(), "{statements}: {refusal}");
        ["jsonld", "turtle"].iter().for_each(|syntax| assert_same(&read(&write(&graph, syntax)), &graph));
    }
}

#[test]
fn a_language_tag_cannot_add_statements() {
    let graph = read(&policy(r#""dct:title": {"@value": "x", "@language": "en ; a <urn:b>"}"#));
    for syntax in ["jsonld", "turtle"] {
        assert!(try_write(&graph, syntax).unwrap_err().message.contains("language tag"));
    }
}

const SAMPLE: &str = "ex:p a :Set ; :permission [ :target ex:c ; :action :print ;
    :constraint [ :leftOperand :count ; :operator :lteq ; :rightOperand 3 ] ] . ex:c a :AssetCollection . ex:a :partOf ex:c .";

/// The sample, as if it declared only these prefixes.
fn sample(prefixes: &[&str]) -> Graph {
    let mut graph = turtle(SAMPLE);
    graph.prefixes.retain(|(prefix, _)| prefixes.contains(&prefix.as_str()));
    graph
}

#[test]
fn json_ld_is_laid_out_as_a_person_would() {
    let expected = r#"{
  "@context": "http://www.w3.org/ns/odrl.jsonld",
  "@type": "Set",
  "uid": "urn:example:p",
  "permission": [
    {
      "target": {
        "@type": "AssetCollection",
        "uid": "urn:example:c",
        "@reverse": {
          "partOf": [
            "urn:example:a"
          ]
        }
      },
      "action": "print",
      "constraint": [
        {
          "leftOperand": "count",
          "operator": "lteq",
          "rightOperand": 3
        }
      ]
    }
  ]
}
"#;
    assert_eq!(write(&sample(&[]), "jsonld"), expected);
}

#[test]
fn turtle_is_laid_out_as_a_person_would() {
    let expected = "@prefix ex: <urn:example:> .
@prefix odrl: <http://www.w3.org/ns/odrl/2/> .

ex:p
  a odrl:Set ;
  odrl:permission [
    odrl:target ex:c ;
    odrl:action odrl:print ;
    odrl:constraint [
      odrl:leftOperand odrl:count ;
      odrl:operator odrl:lteq ;
      odrl:rightOperand 3
    ]
  ] .

ex:c
  a odrl:AssetCollection .

ex:a
  odrl:partOf ex:c .
";
    assert_eq!(write(&sample(&["ex"]), "turtle"), expected);
}

#[test]
fn a_damaged_document_is_refused_at_a_place_or_survives_a_rewrite() {
    let graph = turtle(&format!("ex:p a :Set ; {} . ex:p {} .", POLICIES[4], POLICIES[11]));
    let documents = ["jsonld", "turtle", "xml"].map(|syntax| write(&graph, syntax));
    for text in documents.iter().map(String::as_str).chain([super::graphs::RDF_XML]) {
        for (at, character) in text.char_indices().filter(|(_, c)| !c.is_alphanumeric() && *c != ' ') {
            let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
            for damaged in [before.to_owned(), [before, after].concat(), [before, "é", after].concat()] {
                match try_read(&damaged) {
                    Ok((graph, _)) => match try_write(&graph, "jsonld") {
                        Ok(text) => assert_same(&read(&text), &graph),
                        Err(refusal) => assert!(refusal.message.contains("language tag"), "{refusal}"),
                    },
                    Err(error) => assert!(error.span.range().is_some(), "{damaged}: {error}"),
                }
            }
        }
    }
}
