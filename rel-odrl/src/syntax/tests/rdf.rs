//! RDF/XML, TriG and N-Quads, explicit strings, and prefixes.

use super::*;
use crate::graph::{Iri, Term, Value};
use crate::syntax::triples::Triples;

fn rdf_xml(content: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:x='urn:example:'>\n{content}</rdf:RDF>"
    )
}

/// The graph that `oxrdfxml` reads.
fn oracle(text: &str) -> Graph {
    let mut triples = Triples::default();
    for triple in oxrdfxml::RdfXmlParser::new().lenient().for_slice(text) {
        triples.add(triple.unwrap(), false, rel_core::Span::NONE).unwrap();
    }
    let mut graph = triples.finish(Vec::new()).unwrap();
    crate::syntax::mend::mend(&mut graph, &mut Notes::default());
    graph
}

#[test]
fn every_form_of_rdf_xml_is_read_as_oxrdfxml_reads_it() {
    for content in [
        "<x:T rdf:about='a' x:k='1' rdf:type='urn:example:U' xml:lang='EN'><x:k> b </x:k><x:k/></x:T>",
        "<x:T rdf:nodeID='n'><x:k rdf:nodeID='n'/><x:k x:l='1'/><x:k rdf:resource='urn:b' x:l='2'/></x:T>",
        "<rdf:Description><x:k><x:T><x:k rdf:datatype='urn:d'>1</x:k></x:T></x:k></rdf:Description>",
        "<x:T><x:k rdf:parseType='Resource'><x:k rdf:parseType='Collection'><x:T/><x:U rdf:about='urn:b'/></x:k></x:k></x:T>",
        "<rdf:Bag><rdf:li>a</rdf:li><rdf:li rdf:resource='urn:b'/></rdf:Bag>",
        "<x:T xml:base='http://example.com/a/b#c' rdf:ID='d'><x:k rdf:ID='e' rdf:resource='../f'/><x:k rdf:resource=''/></x:T>",
        "<x:T><x:k><rdf:Description><rdf:first>a</rdf:first><rdf:rest rdf:resource='http://www.w3.org/1999/02/22-rdf-syntax-ns#nil'/></rdf:Description></x:k></x:T>",
    ] {
        assert_same(&read(&rdf_xml(content)), &oracle(&rdf_xml(content)));
    }
}

#[test]
fn rdf_xml_loses_nothing() {
    for (content, expected) in [
        ("<x:T><x:k>1<!-- ten -->0<![CDATA[0]]></x:k></x:T>", "[] a ex:T ; ex:k '100' ."),
        ("<x:T><x:k rdf:parseType='Resource' x:l='1'/></x:T>", "[] a ex:T ; ex:k [ ex:l '1' ] ."),
        ("<x:T><x:k rdf:parseType='Other'>a<b/></x:k></x:T>", "[] a ex:T ; ex:k 'a<b/>'^^rdf:XMLLiteral ."),
        (
            "<x:T xml:base='http://example.com/a/'><x:k xml:base='b/' rdf:resource='c'/></x:T>",
            "[] a ex:T ; ex:k <http://example.com/a/b/c> .",
        ),
    ] {
        reads_as(&rdf_xml(content), expected);
    }
    for (content, cause) in [
        ("<x:T><x:k><x:T/><x:U/></x:k></x:T>", "2:6 invalid RDF/XML: `x:k` is given more than one value"),
        ("<x:T><x:k rdf:resource='urn:a'><x:T/></x:k></x:T>", "more than one value"),
        ("<x:T><x:k>1<x:T/></x:k></x:T>", "text cannot stand"),
        ("<x:T><x:k rdf:about='urn:a'/></x:T>", "`rdf:about` cannot stand"),
        ("<x:T rdf:resource='urn:a'/>", "`rdf:resource` cannot stand"),
        ("<x:T xml:base='a/'/>", "no absolute IRI"),
    ] {
        assert!(fault(&rdf_xml(content)).contains(cause), "{content}");
    }
}

#[test]
fn named_graphs_are_merged() {
    let quads = "<urn:example:p> <urn:example:k> _:a <urn:g> .\n_:a <urn:example:k> \"1\" _:h .\n";
    let trig = "{ <urn:example:p> <urn:example:k> _:a } GRAPH <urn:g> { _:a <urn:example:k> '1' }";
    for (text, syntax) in [(quads, "N-Quads"), (trig, "TriG")] {
        let mut notes = Notes::default();
        let parsed = crate::syntax::read(&source(text), &[], Sweep::default(), &mut notes).unwrap();
        assert_same(&parsed.sentence, &turtle("ex:p ex:k [ ex:k '1' ] ."));
        assert_eq!((parsed.syntax, notes.left_behind.len()), (syntax, 1));
    }
    assert!(fault(&format!("{quads}<urn:a> .")).starts_with("3:9 invalid N-Quads"));
    assert!(fault("<urn:g> { <urn:a> }").contains("invalid TriG"));
}

#[test]
fn a_string_is_typed_only_where_the_document_says_so() {
    let operands = |graph: &Graph| {
        let mut values = Vec::new();
        for said in graph.nodes().flat_map(|(_, node)| node.all(Term::RightOperand)) {
            said.value.each_leaf(&mut |leaf| values.push(leaf.clone()));
        }
        values
    };
    let expected = [Value::plain("^^"), Value::typed("5", Iri::xsd("string")), Value::plain("6")];
    let (odrl, string) = ("http://www.w3.org/ns/odrl/2/", "http://www.w3.org/2001/XMLSchema#string");
    let graph = turtle(
        "ex:p a :Set ; :constraint [ :rightOperand '^^' ], [ :rightOperand '5'^^xsd:string ], # ^^\n [ :rightOperand '6' ] .",
    );
    let mut documents = ["jsonld", "turtle", "xml"].map(|syntax| write(&graph, syntax)).to_vec();
    documents.extend([
        format!("{PREFIXES}[] :rightOperand ('^^' \"\"\"5\"\"\"^^\n<{string}>'6') ."),
        policy(r#""rightOperand": ["^^", {"@value": "5", "@type": "xsd:string"}, {"@value": "6"}]"#),
        rdf_xml(&format!(
            "<x:T xmlns='{odrl}'><rightOperand>^^</rightOperand><rightOperand rdf:datatype='{string}'>5</rightOperand><rightOperand>6</rightOperand></x:T>"
        )),
    ]);
    for text in documents {
        assert_eq!(operands(&read(&text)), expected, "{text}");
    }
    let (plain, typed) = (turtle("ex:p ex:k '5' ."), turtle("ex:p ex:k '5'^^xsd:string ."));
    assert!(plain != typed && plain.fingerprint() == typed.fingerprint());
}

#[test]
fn a_rewrite_declares_the_document_s_prefixes() {
    let mut graph = read(
        "@prefix o: <http://www.w3.org/ns/odrl/2/> . @prefix dpv: <https://w3id.org/dpv#> . @prefix unused: <urn:unused:> .
         @prefix schema: <https://schema.org/> . @prefix dct: <http://purl.org/dc/terms/> .
         <urn:p> a o:Set ; <http://schema.org/name> 'n' ; o:constraint [ o:rightOperand 'dct:Text' ], [ o:rightOperand 'o:policyUsage' ] .",
    );
    let declared = graph.prefixes.clone();
    assert_eq!(declared.len(), 5);
    for syntax in ["jsonld", "xml", "turtle"] {
        let again = read(&write(&graph, syntax));
        assert_same(&again, &graph);
        assert!(
            declared.iter().all(|prefix| again.prefixes.contains(prefix)),
            "{syntax}: {:?}",
            again.prefixes
        );
        graph = again;
    }
    let inner = read(&rdf_xml("<x:T><x:k xmlns:y='urn:y:'>y:a</x:k></x:T>"));
    assert!(inner.prefixes.contains(&("y".into(), "urn:y:".into())));
}

#[test]
fn a_right_operand_cannot_lean_on_a_prefix_with_two_namespaces() {
    let document = |operand| format!("{PREFIXES}[] :rightOperand '{operand}' .\n@prefix ex: <urn:other:> .");
    assert!(fault(&document("ex:a")).contains("the prefix `ex` has two namespaces"));
    assert_eq!(read(&document("a")).prefixes.iter().filter(|(prefix, _)| prefix == "ex").count(), 1);
}

#[test]
fn an_explicit_string_is_still_a_name_where_odrl_needs_one() {
    assert_same(
        &turtle(
            "[] :action 'print'^^xsd:string ; :constraint [ :rightOperand '5'^^xsd:string ; :dataType xsd:integer ] .",
        ),
        &turtle("[] :action :print ; :constraint [ :rightOperand 5 ] ."),
    );
}
