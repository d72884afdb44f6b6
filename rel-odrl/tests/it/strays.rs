//! Restrictions that are empty, or stand where ODRL does not look for them.

use rel_core::{Language, Notes, ReadOptions};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use crate::kit::*;

fn expired() -> Value {
    constraint("dateTime", "lt", "2020-01-01")
}

fn prints(members: Value) -> bool {
    allows(&policy(with(json!({"permission": rule("print", json!({}))}), members)), [to("print")])
}

fn warnings(document: Value) -> String {
    let mut notes = Notes::default();
    Odrl::read(&source(document), &ReadOptions::default(), &mut notes).unwrap();
    notes.warnings.iter().map(|warning| warning.message.as_str()).collect()
}

#[test]
fn an_empty_list_of_targets_parties_or_actions_is_not_all_of_them() {
    for key in ["target", "assignee", "action"] {
        assert!(!allows(&printing(json!({key: []})), [to("print")]), "{key}");
    }
    assert!(!prints(json!({"assignee": []})));
    assert!(prints(json!({"target": []})), "the rule has a target of its own");
    assert!(!prints(json!({"conflict": "prohibit", "prohibition": {"action": "print", "target": []}})));
}

#[test]
fn a_rule_or_constraint_under_any_other_key_restricts() {
    assert!(!prints(json!({"forbidden": rule("print", json!({}))})));
    assert!(!prints(json!({"condition": expired()})));
    assert!(!prints(json!({"party": "urn:example:alice"})));
    assert!(!allows(&printing(json!({"rdfs:comment": expired()})), [to("print")]));
    assert!(!allows(&printing(json!({"target": {"uid": ASSET, "limits": expired()}})), [to("print")]));
    assert!(prints(json!({"publisher": {"name": "Example"}})));
}

#[test]
fn neither_a_slip_in_a_prefix_nor_an_alias_of_a_keyword_lifts_a_restriction() {
    let despite = |action| prints(json!({"conflict": "prohibit", "prohibition": rule(action, json!({}))}));
    assert!(!despite("odlr:print") && despite("shop:print"));
    let aliased = json!({"@context": {"constraint": "@index"}, "constraint": expired()});
    assert!(!allows(&printing(aliased), [to("print")]));
}

#[test]
fn odrl_1_1_keeps_a_restriction_that_is_misspelt_or_misplaced() {
    let prints = |in_asset: &str, in_permission: &str| {
        let text = format!(
            "<rights xmlns='http://odrl.net/1.1/ODRL-EX' xmlns:d='http://odrl.net/1.1/ODRL-DD'><offer>
             <asset><context><d:uid>{ASSET}</d:uid></context>{in_asset}</asset>
             <permission><d:print/>{in_permission}</permission></offer></rights>"
        );
        allows(&try_read(text, &ReadOptions::default()).unwrap(), [to("print")])
    };
    let spent = "<constraint><d:count>0</d:count></constraint>";
    assert!(prints("<digest/>", "<d:lend/>") && !prints(spent, ""));
    for stray in
        [&spent.replace("constraint", "constrain"), "<d:count>0</d:count>", "<constraint>never</constraint>"]
    {
        assert!(!prints("", stray), "{stray}");
    }
}

#[test]
fn what_the_standard_passes_over_is_warned_of() {
    let print = |members| rule("print", members);
    let twins = [print(json!({"uid": "urn:example:r"})), rule("read", json!({"uid": "urn:example:r"}))];
    for (members, words) in [
        (json!({"permission": print(json!({"assignee": null}))}), "a null for `assignee`"),
        (json!({"permission": twins}), "two rules have the `uid`"),
        (
            json!({"permission": print(json!({"@included": expired()}))}),
            "nothing in the policy refers to this constraint",
        ),
    ] {
        assert!(warnings(text(members)).contains(words), "{words}");
    }
}
