//! What a JSON-LD processor would drop, and the contexts that resolve offline.

use super::*;

#[test]
fn no_key_is_dropped() {
    let rule =
        r#""permission": {"action": "play", "constrain": {"max": 1}, "ovc:constraint": true, "@if": "x"}"#;
    reads_as(
        &policy(rule),
        "ex:p :permission [ :action :play ; <constrain> [ <max> 1 ] ; <ovc:constraint> true ; <@if> 'x' ] .",
    );
}

#[test]
fn a_repeated_key_keeps_both_values() {
    let rule = r#""permission": {"constraint": "urn:example:a", "constraint": "urn:example:b"}"#;
    reads_as(&policy(rule), "ex:p :permission [ :constraint ex:a, ex:b ] .");
}

#[test]
fn a_key_that_the_context_unsets_still_restricts() {
    let rule = r#""permission": {"@context": {"constraint": null}, "constraint": "urn:example:a"}"#;
    reads_as(&policy(rule), "ex:p :permission [ :constraint ex:a ] .");
}

#[test]
fn an_empty_set_of_operands_is_kept() {
    reads_as(
        &policy(r#""constraint": {"rightOperand": [], "or": []}"#),
        "ex:p :constraint [ :rightOperand () ; :or () ] .",
    );
}

#[test]
fn terms_that_the_dataspace_context_lacks_are_odrl_s() {
    let message = r#"{"@context": ["https://w3id.org/dspace/2025/1/context.jsonld"], "@type": "Dataset", "@id": "urn:example:d",
        "hasPolicy": {"uid": "urn:example:p", "conflict": "perm", "permission": {"action": "play"}}}"#;
    let expected = "ex:d a <http://www.w3.org/ns/dcat#Dataset> ; :hasPolicy ex:p . ex:p :conflict :perm ; :permission [ :action :play ] .";
    let warnings = reads_as(message, expected);
    assert_eq!(
        warnings,
        "no context defines `uid`, `conflict`, `perm`, `play`; the standard meaning is assumed\n"
    );
}

#[test]
fn a_vocabulary_does_not_swallow_odrl_s_terms() {
    let wrapper = r#"{"@context": {"@vocab": "urn:example:"}, "@id": "urn:example:w", "policy": {"@type": "Set",
        "prohibition": {"action": "USE", "constraint": {"leftOperand": "region", "operator": "EQ", "rightOperand": "eu"}}}}"#;
    let expected = "ex:w ex:policy [ a :Set ; :prohibition [ :action :use ; :constraint [ :leftOperand ex:region ; :operator :eq ; :rightOperand 'eu' ] ] ] .";
    assert!(reads_as(wrapper, expected).contains("`prohibition`"));
}

#[test]
fn an_unknown_context_is_an_error_only_where_it_could_matter() {
    let document = |key| {
        format!(
            r#"{{"@context": ["http://www.w3.org/ns/odrl.jsonld", "https://example.com/c"], "{key}": {{"action": "play"}}}}"#
        )
    };
    assert!(try_read(&document("prohibition")).unwrap().1.contains("`https://example.com/c` is not known"));
    let error = try_read(&document("ban")).unwrap_err();
    assert!(
        error.message.contains("`ban`")
            && error.help.unwrap().contains("--context-file https://example.com/c=FILE")
    );

    let context = source(r#"{"@context": {"ban": "odrl:prohibition"}}"#);
    let given = crate::syntax::read(
        &source(&document("ban")),
        &[("https://example.com/c", &context)],
        Sweep::default(),
        &mut Notes::default(),
    );
    assert_same(&given.unwrap().sentence, &turtle("[] :prohibition [ :action :play ] ."));
}

#[test]
fn the_namespace_may_stand_for_the_context() {
    let document =
        r#"{"@context": "http://www.w3.org/ns/odrl/2/", "permission": {"action": "play", "note": 1}}"#;
    assert_eq!(reads_as(document, "[] :permission [ :action :play ; <note> 1 ] ."), "");
}

#[test]
fn broken_json_is_refused_at_its_place() {
    for (text, expected) in [
        ("{\"a\": 1,\n}", "1:8 invalid JSON: nothing follows this `,`"),
        ("{\"a\": 1\n \"b\": 2}", "2:2 invalid JSON: expected `,` or `}`, found `\"`"),
        ("{\"a\": [1, ", "1:10 invalid JSON: expected a value, but the input ends"),
        ("{\"a\": \"b\n}", "1:7 invalid JSON: this string is not closed on its line"),
        ("{\"a\": 01}", "1:7 invalid JSON: expected a value, found `0`"),
        ("{} {}", "1:4 invalid JSON: expected the end of the document, found `{`"),
        ("{\"@id\": 5}", "1:9 the value of `@id` must be a string"),
        ("{\"@context\": 5}", "1:14 a context must be a URL or an object"),
    ] {
        assert_eq!(fault(text), expected);
    }
}

#[test]
fn a_news_item_gives_its_policy() {
    let item = r#"{"uri": "urn:example:item", "rightsInfo": {"encodedRights":
        "{\"policyid\": \"urn:example:p\", \"permissions\": [{\"action\": \"http://www.w3.org/ns/odrl/2/print\"}]}"}}"#;
    reads_as(item, "ex:p :permission [ :action :print ] .");
    let linked = r#"{"rightsinfo": {"linkedrights": "https://example.com/r"}}"#;
    assert_eq!(fault(linked), "1:33 the rights are at `https://example.com/r`, and nothing is fetched");
}

#[test]
fn a_missing_context_may_define_the_prefix_of_a_value() {
    let document = |rule: &str| {
        format!(
            r#"{{"@context": ["http://www.w3.org/ns/odrl.jsonld", "https://example.com/c"], "prohibition": {{{rule}}}}}"#
        )
    };
    for rule in [r#""target": "ex:a""#, r#""constraint": {"rightOperand": ["a", "ex:a"]}"#] {
        assert!(fault(&document(rule)).contains("no other defines `ex`"));
    }
    assert!(try_read(&document(r#""target": "cid:a", "constraint": {"rightOperand": "10:30"}"#)).is_ok());
}

#[test]
fn a_uid_under_the_vocabulary_may_be_a_node() {
    let document = r#"{"@context": {"@vocab": "http://www.w3.org/ns/odrl/2/"}, "@type": "Set", "uid": {"@id": "urn:example:p"}}"#;
    reads_as(document, "ex:p a :Set .");
}

#[test]
fn a_context_on_a_nest_is_applied() {
    let document = r#"{"@context": ["http://www.w3.org/ns/odrl.jsonld", {"rules": {"@id": "@nest", "@context": {"ban": "odrl:prohibition"}}}],
        "rules": {"uid": "urn:example:p", "ban": {"action": "print"}}}"#;
    reads_as(document, "ex:p :prohibition [ :action :print ] .");
}

#[test]
fn a_graph_cannot_stand_for_a_part_of_a_policy() {
    assert!(
        fault(&policy(r#""permission": {"@graph": {"action": "play"}}"#))
            .contains("a `@graph` as the value of `permission`")
    );
}

#[test]
fn a_policy_with_rights_of_its_own_is_no_news_item() {
    let graph = read(&policy(r#""prohibition": {"action": "play"}, "rightsInfo": {"encodedRights": "{}"}"#));
    assert!(write(&graph, "turtle").contains("odrl:prohibition"));
}
