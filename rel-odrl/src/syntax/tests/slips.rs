//! Older shapes and known slips give the graph of the clean document, with a warning.

use super::*;

#[track_caller]
fn is_mended(document: &str, clean: &str, warning: &str) {
    let warnings = reads_as(document, clean);
    assert!(warnings.contains(warning), "{warnings}");
}

#[track_caller]
fn turtle_is_mended(statements: &str, clean: &str, warning: &str) {
    is_mended(&format!("{PREFIXES}{statements}"), clean, warning);
}

#[test]
fn defects_of_the_w3c_context() {
    let clean = "[] :leftOperand :industry ; :operator :neq ; :rightOperand 1 .";
    turtle_is_mended(
        "[] :leftOperand :industry: ; :operator :neg ; :rightOperand '1' ; :datatype xsd:integer .",
        clean,
        "`neg`",
    );
}

#[test]
fn old_namespaces() {
    let old = "<urn:example:p> <http://w3.org/ns/odrl/2/action> <http://w3.org/ns/odrl/vocab#play> .";
    is_mended(old, "ex:p :action :play .", "`http://w3.org/ns/odrl/2/action`");
}

#[test]
fn a_prefix_bound_to_the_context() {
    let document = r#"{"@context": {"odrl": "http://www.w3.org/ns/odrl.jsonld"}, "odrl:action": "odrl:use"}"#;
    is_mended(document, "[] :action :use .", "bound to a context");
}

#[test]
fn keys_in_the_plural_or_in_capitals() {
    is_mended(
        &policy(r#""prohibitions": [{"action": "use"}]"#),
        "ex:p :prohibition [ :action :use ] .",
        "`prohibitions`",
    );
    is_mended(
        &policy(r#""Prohibition": [{"action": "use"}]"#),
        "ex:p :prohibition [ :action :use ] .",
        "`Prohibition`",
    );
}

#[test]
fn operand_for_operator() {
    let document = policy(r#""odrl:leftOperand": "odrl:count", "odrl:operand": "odrl:lt""#);
    is_mended(&document, "ex:p :leftOperand :count ; :operator :lt .", "`operand`");
}

#[test]
fn wrapped_actions() {
    for action in [r#"{"odrl:type": "USE"}"#, r#"{"type": "use"}"#, r#"{"action": {"@id": "odrl:use"}}"#] {
        is_mended(&policy(&format!(r#""action": {action}"#)), "ex:p :action :use .", "wrapped");
    }
    let twice =
        policy(r#""action": {"action": {"rdf:value": "odrl:compensate", "refinement": "urn:example:c"}}"#);
    is_mended(&twice, "ex:p :action [ rdf:value :compensate ; :refinement ex:c ] .", "wrapped");
}

#[test]
fn a_refinement_stays_with_its_own_rule() {
    let rules = r#""permission": {"action": {"@id": "print", "refinement": "urn:example:c"}}, "prohibition": {"action": "print"}"#;
    reads_as(
        &policy(rules),
        "ex:p :permission [ :action [ rdf:value :print ; :refinement ex:c ] ] ; :prohibition [ :action :print ] .",
    );
    turtle_is_mended(
        "ex:r :action <PRINT> . <PRINT> :refinement ex:c .",
        "ex:r :action :print . :print :refinement ex:c .",
        "`PRINT`",
    );
}

#[test]
fn the_rdf_of_odrl_2_1() {
    turtle_is_mended(
        "[] :count 5 ; :operator :lteq .",
        "[] :leftOperand :count ; :operator :lteq ; :rightOperand 5 .",
        "ODRL 2.1",
    );
    turtle_is_mended(
        "ex:p :permission :play .",
        "ex:p :permission [ :action :play ] .",
        "in place of a rule",
    );
    turtle_is_mended("ex:g a :Group .", "ex:g a :PartyCollection .", "`Group`");
}

#[test]
fn the_json_of_odrl_2_1() {
    let document = r#"{"policytype": "http://www.w3.org/ns/odrl/2/Offer", "policyid": "urn:example:p", "permissions": [{
        "assignee": "urn:example:g", "assignee_scope": "http://www.w3.org/ns/odrl/2/group", "duties": [{"constraints": [{
        "name": "http://www.w3.org/ns/odrl/2/payAmount", "rightoperand": "0.5", "rightoperandunit": "urn:example:euro",
        "rightoperanddatatype": "http://www.w3.org/2001/XMLSchema#decimal"}]}]}]}"#;
    let clean =
        "ex:p a :Offer ; :permission [ :assignee ex:g ; :duty [ :constraint [ :leftOperand :payAmount ;
        :rightOperand 0.5 ; :unit ex:euro ] ] ] . ex:g a :PartyCollection .";
    assert_eq!(reads_as(document, clean).lines().count(), 1);
}

#[test]
fn strings_where_iris_belong() {
    reads_as(
        &format!("{PREFIXES}[] :uid 'urn:example:p' ; :target 'ex:a' ; :action 'odrl:use' ."),
        "ex:p :target ex:a ; :action :use .",
    );
}
