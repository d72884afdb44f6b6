//! Equality of graphs, their places, and the RDF syntaxes.

use super::*;
use crate::graph::{Iri, Term};

#[test]
fn order_labels_and_implied_classes_do_not_count() {
    assert_same(
        &turtle("ex:p :permission [ :action :play ; :target ex:a, ex:b ], [ :action :print ] ."),
        &turtle(
            "ex:p :uid ex:p ; :permission _:y, _:x . _:x a :Permission ; :target ex:b, ex:a ; :action :play . _:y :action :print .",
        ),
    );
}

#[test]
fn whatever_could_change_the_meaning_counts() {
    let graphs = [
        "ex:p :permission [ :constraint [ :rightOperand 1 ] ] .",
        "ex:q :permission [ :constraint [ :rightOperand 1 ] ] .",
        "ex:p :permission [ :constraint [ :rightOperand '1' ] ] .",
        "ex:p :permission [ :constraint [ :rightOperand '1'@en ] ] .",
        "ex:p :permission [ :constraint [ :rightOperand 1 ] ], [ :constraint [ :rightOperand 1 ] ] .",
        "ex:p :permission [ :constraint _:c ], [ :constraint _:c ] . _:c :rightOperand 1 .",
        "ex:p :permission [ :constraint [ :andSequence ( ex:a ex:b ) ] ] .",
        "ex:p :permission [ :constraint [ :andSequence ( ex:b ex:a ) ] ] .",
        "ex:p :permission _:a . _:a :duty _:a .",
        "ex:p :permission _:a . _:a :duty [ :duty _:a ] .",
    ];
    let distinct: std::collections::BTreeSet<_> =
        graphs.iter().map(|text| turtle(text).fingerprint()).collect();
    assert_eq!(distinct.len(), graphs.len());
}

/// Wallets store fingerprints.
#[test]
fn a_fingerprint_never_changes() {
    let graph = turtle(
        "ex:p a :Set ; :permission [ :action :play ; :constraint [ :or ( ex:c [ :rightOperand 1, 'x'@en ] ) ] ] .",
    );
    assert_eq!(graph.fingerprint().to_string(), "urn:uuid:b52a9128-b084-820a-a296-0f46422e4fd8");
}

#[test]
fn content_includes_what_is_said_of_a_name() {
    let content = |text: &str| {
        let graph = turtle(text);
        graph.contents().of_node(graph.find(&Iri::new("urn:example:r")).unwrap())
    };
    assert_ne!(content("ex:r ex:if ex:c . ex:c ex:max 1 ."), content("ex:r ex:if ex:c . ex:c ex:max 2 ."));
    assert_ne!(
        content("ex:r ex:if ex:c . ex:c ex:of ex:r ; ex:max 1 ."),
        content("ex:r ex:if ex:c . ex:c ex:of ex:r ; ex:max 2 .")
    );
    assert_eq!(content("ex:r ex:if ex:c . ex:d ex:max 1 ."), content("ex:r ex:if ex:c ."));
}

pub(super) const RDF_XML: &str = r#"<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY odrl "http://www.w3.org/ns/odrl/2/"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:o="&odrl;">
  <o:Set rdf:about="urn:example:p">
    <o:permission rdf:parseType="Resource">
      <o:action rdf:resource="&odrl;play"/>
    </o:permission>
  </o:Set>
</rdf:RDF>"#;

#[test]
fn rdf_xml_and_n_triples_are_read() {
    let expected = "ex:p a :Set ; :permission [ :action :play ] .";
    reads_as(RDF_XML, expected);
    let triples = "<urn:example:p> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/ns/odrl/2/Set> .\r
        <urn:example:p> <http://www.w3.org/ns/odrl/2/permission> _:r .\r
        _:r <http://www.w3.org/ns/odrl/2/action> <http://www.w3.org/ns/odrl/2/play> .";
    reads_as(triples, expected);
}

#[test]
fn every_statement_knows_its_line() {
    let line = |text: &str, property: Term| {
        let graph = read(text);
        let span =
            graph.nodes().find_map(|(_, node)| node.all(property).next().map(|said| said.span)).unwrap();
        source(text).position(span).unwrap().0
    };
    let text = format!("{PREFIXES}ex:p :permission [\n  :action :play ;\n  # a comment\n  :status 'x'\n] .");
    assert_eq!([Term::Action, Term::Status].map(|property| line(&text, property)), [5, 7]);
    assert_eq!(line(RDF_XML, Term::Action), 6);
    assert_eq!(line(&policy("\n\"permission\": {\n\"action\":\n\"play\"}"), Term::Action), 4);
}

#[test]
fn broken_turtle_is_refused_at_its_place() {
    assert_eq!(
        fault("<urn:a> <urn:b>\n  ex:c ."),
        "2:3 invalid Turtle: the prefix ex: has not been declared"
    );
    assert!(fault("<urn:a> <urn:b> <urn:c ; <urn:d> , <urn:e> .").contains("`urn:c` is not closed"));
}
