//! Faults in the meaning of policies that users have reported of other ODRL tools.

use rel_core::compare::Verdict;
use rel_core::{Language, Morphism, Notes, ReadOptions, WriteOptions};
use rel_odrl::Odrl;
use serde_json::json;

use crate::kit::*;

#[test]
fn the_action_of_one_rule_and_the_party_of_another_grant_nothing() {
    let policy = policy(json!({"permission": [
        rule("read", json!({"action": ["read", "print"], "assignee": "urn:example:p"})),
        rule("modify", json!({"assignee": "urn:example:q"})),
    ]}));
    let by = |party: &str| changed(to("print"), |used| used.party = Some(party.into()));
    assert!(allows(&policy, [by("urn:example:p")]) && !allows(&policy, [by("urn:example:q")]));
}

#[test]
fn a_member_may_name_a_collection_by_its_iri_or_its_source() {
    let policy = printing(
        json!({"target": {"@type": "AssetCollection", "uid": "urn:example:shelf", "source": "urn:example:list"}}),
    );
    let is_in = |name: &str| {
        allows(
            &policy,
            [changed(to("print"), |used| _ = used.part_of.insert(ASSET.into(), [name.into()].into()))],
        )
    };
    assert_eq!(
        ["urn:example:shelf", "urn:example:list", "urn:example:other"].map(is_in),
        [true, true, false]
    );
}

#[test]
fn a_remedy_is_not_lost() {
    let prohibiting = |members| policy(json!({"prohibition": rule("index", members)}));
    let remedied = prohibiting(json!({"remedy": {"action": "anonymize"}}));
    assert_eq!(verdict(&remedied, &prohibiting(json!({}))), Verdict::Wider);
    let written = Odrl::write(&remedied, &WriteOptions::default(), &mut Notes::default()).unwrap();
    assert_eq!(try_read(String::from_utf8(written).unwrap(), &ReadOptions::default()).unwrap(), remedied);
}

#[test]
fn a_refined_payment_is_read() {
    let sum = with(
        constraint("payAmount", "eq", "12.50"),
        json!({"unit": "http://dbpedia.org/resource/Swiss_franc"}),
    );
    let policy = policy(
        json!({"obligation": {"action": [{"rdf:value": {"@id": "odrl:compensate"}, "refinement": [sum]}]}}),
    );
    assert_eq!(meaning(&policy).obligations[0].duty.key(), "compensate amount=12.5 currency=CHF");
}

#[test]
fn a_constraint_is_atomic_or_has_one_logical_operand() {
    let always = [constraint("dateTime", "gt", "2000-01-01")];
    assert!(allows(&printing_if(json!({"and": always})), [to("print")]));
    let both = printing_if(json!({"and": always, "or": always}));
    assert!(!allows(&both, [to("print")]));
    assert!(Odrl::lint(&both)[0].diagnostic.message.contains("one logical operand"));
}

#[test]
fn an_operand_with_no_value_fails_cleanly_and_is_named() {
    let policy = printing_if(constraint("urn:example:clearance", "gteq", 3));
    assert!(!allows(&policy, [to("print")]));
    assert!(reason(&policy, &to("print")).contains("urn:example:clearance"));
}

#[test]
fn a_missing_conflict_strategy_is_invalid_and_not_prohibit() {
    let policy =
        policy(json!({"permission": rule("use", json!({})), "prohibition": rule("print", json!({}))}));
    assert!(!allows(&policy, [to("read")]));
    let options = WriteOptions::default();
    assert!(Odrl::from_usage(&options).sentence(&meaning(&policy), &mut Notes::default()).is_err());
}

#[test]
fn paying_again_does_not_reset_a_count() {
    let policy =
        printing(json!({"constraint": constraint("count", "lteq", 5), "duty": {"action": "compensate"}}));
    assert_eq!(
        times(&policy, &changed(to("print"), |used| used.fulfilled = ["compensate".into()].into())),
        5
    );
    let mut notes = Notes::default();
    Odrl::into_usage().sentence(&policy, &mut notes).unwrap();
    assert!(notes.assumptions.iter().any(|assumption| assumption.contains("never reset")));
}

#[test]
fn what_cannot_be_carried_over_is_listed() {
    let policy = policy(
        json!({"dct:creator": "Example Press", "permission": rule("print", json!({"output": "urn:example:copy"}))}),
    );
    let mut notes = Notes::default();
    Odrl::into_usage().sentence(&policy, &mut notes).unwrap();
    assert_eq!(Vec::from_iter(notes.left_behind), ["metadata `dct:creator`", "the `output` of a rule"]);
}

#[test]
fn a_term_coined_in_the_odrl_namespace_is_not_taken_for_standard() {
    let policy = printing_if(constraint("odrl:hourOfDay", "lt", 17));
    assert_eq!(Odrl::lint(&policy)[0].code, "unknown-term");
    assert!(!allows(&policy, [to("print")]) && allows(&policy, [print_with("hourOfDay", &["9"])]));
}
