//! `rel lint`.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, oma, rel, rel_with_input};

fn print(constraint: impl Into<Value>) -> Value {
    json!({"action": "print", "target": "cid:a", "constraint": constraint.into()})
}

/// The findings, each of which must have a position.
#[track_caller]
fn findings(licence: &str) -> Vec<Value> {
    let run = rel_with_input(&["lint", "-", "--json"], licence);
    let findings = run.json()["findings"].as_array().unwrap().clone();
    assert!(findings.iter().all(|finding| finding["line"].is_u64()), "{run}");
    run.exits(i32::from(!findings.is_empty()));
    findings
}

#[track_caller]
fn codes(licence: &str) -> Vec<Value> {
    findings(licence).iter().map(|finding| finding["code"].clone()).collect()
}

#[test]
fn a_rule_that_can_never_apply() {
    let window = [constraint("dateTime", "gt", "2027-01-01"), constraint("dateTime", "lt", "2026-01-01")];
    assert_eq!(codes(&odrl(json!({"permission": print(window.clone())}))), ["never-applies"]);
    assert_eq!(codes(&odrl(json!({"prohibition": print(window)}))), ["never-applies"]);
    assert_eq!(codes(&odrl(json!({"permission": print(constraint("count", "lt", 1))}))), ["never-applies"]);
    let no_plays = oma("<o-ex:constraint><o-dd:count>0</o-dd:count></o-ex:constraint><o-dd:play/>");
    assert_eq!(codes(&no_plays), ["never-applies"]);
}

#[test]
fn a_redundant_rule_has_a_witness_that_the_other_allows() {
    let [early, late] = ["2026-01-01", "2027-01-01"].map(|end| print(constraint("dateTime", "lteq", end)));
    let [finding] = &findings(&odrl(json!({"permission": [early, late]})))[..] else { panic!("one finding") };
    assert_eq!(finding["code"], "redundant-rule");
    assert!(finding["message"].as_str().unwrap().starts_with("permission 1"), "{finding}");
    let scratch = Scratch::new();
    let without = scratch.file("late.jsonld", odrl(json!({"permission": late})));
    rel_with_input(&["check", &without, "--history", "-"], finding["witness"].to_string()).exits(0);
}

#[test]
fn of_two_equal_rules_one_is_redundant_unless_each_has_its_meter() {
    let twice = |rule: Value| odrl(json!({"permission": [rule, rule]}));
    assert_eq!(codes(&twice(print(constraint("purpose", "eq", "research")))), ["redundant-rule"]);
    assert_eq!(codes(&twice(print(constraint("count", "lteq", 2)))), [""; 0]);
}

#[test]
fn a_conflict_a_misspelling_and_months_for_minutes_are_each_found_once() {
    for (members, words) in [
        (json!({"permission": print(json!([])), "prohibition": print(json!([]))}), "void"),
        (
            json!({"permission": {"action": "print", "target": "cid:a", "constrain": constraint("count", "lteq", 1)}}),
            "did you mean `constraint`",
        ),
        (json!({"permission": print(constraint("meteredTime", "lteq", "P60M"))}), "PT60M"),
    ] {
        let findings = findings(&odrl(members));
        assert!(findings.len() == 1 && findings[0].to_string().contains(words), "{findings:?}");
    }
}

#[test]
fn a_folder_is_guarded_by_its_worst_file() {
    let scratch = Scratch::new();
    let lint = || rel(&["lint", &scratch.path("")]);
    scratch.file("clean.xml", oma("<o-dd:play/>"));
    assert_eq!(lint().exits(0).stdout, "");
    scratch.file("twice.jsonld", odrl(json!({"permission": [print(json!([])), print(json!([]))]})));
    lint().exits(1).says("twice.jsonld:").says("2 inputs: 1 clean, 1 flagged");
}

#[test]
fn all_but_the_widest_of_many_nested_windows_are_redundant() {
    let until = |year| print(constraint("dateTime", "lteq", format!("{year}-01-01")));
    let mut rules: Vec<_> = (2030..2330).map(until).collect();
    for _ in 0..2 {
        assert_eq!(findings(&odrl(json!({"permission": rules}))).len(), 299);
        rules.reverse();
    }
}

#[test]
fn several_rules_together_can_make_one_redundant() {
    let when = |operator, day| constraint("dateTime", operator, day);
    let spring = print([when("gteq", "2026-03-01"), when("lt", "2026-06-01")]);
    let with_rest_from = |day| {
        odrl(json!({"permission": [spring, print(when("lt", "2026-04-01")), print(when("gteq", day))]}))
    };
    let [finding] = &findings(&with_rest_from("2026-04-01"))[..] else { panic!("one finding") };
    assert!(finding["message"].as_str().unwrap().ends_with("by permission 2 and permission 3"), "{finding}");
    assert_eq!(codes(&with_rest_from("2026-04-02")), [""; 0]);
}

#[test]
fn months_for_minutes_have_a_witness_in_oma_too() {
    let licence =
        oma("<o-ex:constraint><o-dd:accumulated>P60M</o-dd:accumulated></o-ex:constraint><o-dd:play/>");
    assert_eq!(findings(&licence)[0]["witness"]["uses"][0]["lasts"], "PT1H1M");
}
