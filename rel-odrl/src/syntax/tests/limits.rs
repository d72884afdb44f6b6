//! Deep, long and self-multiplying documents.

use super::*;

#[track_caller]
fn is_past_a_limit(text: &str) {
    let fault = fault(text);
    assert!(fault.contains("which is the limit"), "{fault}");
}

#[test]
fn deep_nesting_is_refused() {
    is_past_a_limit(&"[".repeat(10_000));
    is_past_a_limit(&format!("<urn:a> <urn:b> {}{} .", "(".repeat(1_000), ")".repeat(1_000)));
    is_past_a_limit(&format!("<rdf:RDF xmlns:rdf='urn:x'>{}", "<a>".repeat(1_000)));
}

#[test]
fn the_deepest_json_that_is_allowed_fits_the_stack() {
    let levels = rel_core::limits::NESTING;
    assert_eq!(read(&format!("{}1{}", r#"{"urn:k":"#.repeat(levels), "}".repeat(levels))).len(), levels);
}

#[test]
fn an_rdf_element_has_a_bounded_number_of_attributes() {
    let attributes: String = (0..2_000).map(|n| format!(" a{n}=''")).collect();
    is_past_a_limit(&format!("<rdf:RDF xmlns:rdf='urn:x'{attributes}/>"));
}

#[test]
fn entities_are_not_multiplied() {
    let entities: String =
        (1..12).map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10))).collect();
    is_past_a_limit(&format!(
        "<!DOCTYPE r [<!ENTITY e0 \"x\">{entities}]><rdf:RDF xmlns:rdf='urn:x'>&e11;</rdf:RDF>"
    ));
}

#[test]
fn prefixes_are_not_multiplied() {
    let namespace = format!("urn:{}:", "x".repeat(1 << 20));
    is_past_a_limit(&format!(
        r#"{{"@context": {{"p": "{namespace}"}}, "urn:k": [{}{{}}]}}"#,
        r#"{"@id": "p:a"},"#.repeat(300)
    ));
}

#[test]
fn a_context_that_includes_itself_is_refused() {
    let document = source(r#"{"@context": "urn:c"}"#);
    let error =
        crate::syntax::read(&document, &[("urn:c", &document)], Sweep::default(), &mut Notes::default())
            .unwrap_err();
    assert!(error.message.contains("which is the limit"), "{error}");
}

#[test]
fn a_long_chain_of_blank_nodes_is_written_flat() {
    let chain: String = (0..3_000).map(|n| format!("_:n{n} :and _:n{} .\n", n + 1)).collect();
    let graph = turtle(&format!("ex:p a :Set ; :permission [ :constraint _:n0 ] . {chain}"));
    for syntax in crate::syntax::SYNTAXES.iter().filter(|it| it.name != crate::syntax::DSP) {
        assert!(read(&write(&graph, syntax.name)) == graph, "{}", syntax.name);
    }
}
