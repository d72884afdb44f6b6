//! Answers that are right by the rules, and that would mislead without a word more.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, rel, rel_with_input};

fn warns(answer: &Value, words: &str) -> bool {
    answer["warnings"].as_array().unwrap().iter().any(|it| it["message"].as_str().unwrap().contains(words))
}

#[test]
fn a_value_that_passes_only_beside_a_listed_one_is_named() {
    let abroad = json!({"leftOperand": "spatial", "operator": "isNoneOf", "rightOperand": ["DE", "FR"]});
    let policy = printing_except(abroad);
    let scratch = Scratch::new();
    for (places, is_named) in [
        (json!(["DE", "US"]), true),
        (json!("DE, US"), true),
        (json!(["DE", "FR"]), false),
        (json!("DE,FR"), false),
    ] {
        let row = |places| json!({"action": "print", "asset": "cid:a", "at": "2026-01-05", "context": {"spatial": places}});
        let log = scratch.file("log.jsonl", format!("{}\n{}\n", row(&json!("DE")), row(&places)));
        for (command, flag) in [("check", "--history"), ("audit", "--log")] {
            let run = rel_with_input(&[command, "-", flag, &log, "--json"], &policy);
            assert_eq!(warns(&run.json(), "passes only beside"), is_named, "{run}");
            assert_eq!(warns(&run.json(), "`US` passes"), is_named, "{run}");
            run.exits(0);
        }
    }
}

#[test]
fn compiling_warns_of_a_prohibition_that_one_value_lifts() {
    for (operator, is_lifted) in [("isNoneOf", true), ("isAnyOf", false)] {
        let place = json!({"leftOperand": "spatial", "operator": operator, "rightOperand": ["DE", "FR"]});
        let policy = printing_except(place);
        for engine in ["rego", "cedar"] {
            let run = rel_with_input(&["compile", "-", "--to", engine, "--json"], &policy);
            assert_eq!(warns(&run.json(), "value of `spatial` lifts this prohibition"), is_lifted, "{run}");
            run.exits(0);
        }
    }
}

#[test]
fn repeated_uses_that_no_rule_covers_are_said_not_to_count() {
    let scratch = Scratch::new();
    let licence = scratch.file("once.txt", "agreement about {a} with count 1 -> print");
    for (asset, fate) in [("a", "counts only as often as it was allowed"), ("b", "does not count")] {
        let uses = format!("uses: [{{action: print, asset: {asset}, at: 2026-01-05, times: 2}}]");
        let history = scratch.file("history.yaml", uses);
        let run =
            rel(&["eval", &licence, "--action", "print", "--asset", "a", "--history", &history, "--json"]);
        assert!(warns(&run.json(), fate), "{run}");
    }
}

#[test]
fn a_policy_that_loses_all_its_rules_is_narrower_with_a_warning() {
    let scratch = Scratch::new();
    let first = scratch.file("first.json", odrl(json!({"permission": {"action": "use"}})));
    for (members, is_empty) in
        [(json!({"permission": []}), true), (json!({"prohibition": {"action": "use"}}), false)]
    {
        let second = scratch.file("second.json", odrl(members));
        let run = rel(&["compare", &first, &second, "--expect", "narrower", "--json"]);
        assert_eq!(warns(&run.json(), "has no rules"), is_empty, "{run}");
        run.exits(0);
    }
}

#[test]
fn a_denial_quotes_a_date_as_a_date() {
    let end = constraint("dateTime", "lteq", "2026-06-30");
    let policy = odrl(
        json!({"permission": {"action": "print", "constraint": {"or": [end, constraint("purpose", "eq", "a")]}}}),
    );
    let flags = "eval - --action print --asset cid:a --at 2026-07-01 --context purpose=b --json";
    let run = rel_with_input(&Vec::from_iter(flags.split(' ')), &policy);
    assert!(run.json()["reason"].as_str().unwrap().contains("dateTime lteq 2026-06-30,"), "{run}");
}

#[test]
fn an_ambiguous_time_in_a_request_names_no_flag_for_logs() {
    let written = r#"{"action": "print", "asset": "cid:a", "at": "3/4/2026"}"#;
    let error = rel_translator::Request::read("use", written, &Default::default()).unwrap_err();
    assert_eq!(error.help.as_deref(), Some("write it in full, as in `2026-03-04T10:00Z`"));
}

#[test]
fn a_parent_that_is_held_beside_its_child_is_named() {
    let scratch = Scratch::new();
    let twice = json!({"action": "print", "target": "cid:a", "constraint": constraint("count", "lteq", 2)});
    let parent = odrl(json!({"permission": twice}));
    let child = odrl(json!({"uid": "urn:example:child", "inheritFrom": "urn:example:policy"}));
    let history =
        scratch.file("history.yaml", "uses: [{action: print, asset: 'cid:a', at: 2026-01-05, times: 4}]");
    let (apart, together) = (
        [scratch.file("parent.json", &parent), scratch.file("child.json", &child)],
        scratch.file("both.json", format!("[{parent}, {child}]")),
    );
    let run = rel(&["check", &apart[0], &apart[1], "--history", &history, "--json"]).exits(0);
    assert!(warns(&run.json(), "`urn:example:policy` also grants by itself"), "{run}");
    let run = rel(&["check", &together, "--history", &history, "--json"]).exits(1);
    assert!(!warns(&run.json(), "grants by itself"), "{run}");
}

#[test]
fn carrying_over_a_use_without_a_length_warns_that_the_budget_is_whole() {
    let scratch = Scratch::new();
    let hour = constraint("meteredTime", "lteq", "PT1H");
    let policy = odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": hour}}));
    for (length, is_warned) in [("", true), (", lasts: PT5M", false)] {
        let uses = format!("uses: [{{action: print, asset: 'cid:a', at: 2026-01-05{length}}}]");
        let history = scratch.file("history.yaml", uses);
        let run =
            rel_with_input(&["translate", "-", "--to", "odrl", "--history", &history], &policy).exits(0);
        assert_eq!(run.stderr.contains("has no length"), is_warned, "{run}");
    }
}

fn printing_except(constraints: Value) -> String {
    odrl(json!({
        "conflict": "prohibit", "target": "cid:a",
        "permission": {"action": "print"}, "prohibition": {"action": "print", "constraint": constraints},
    }))
}

#[test]
fn a_prohibition_that_can_never_apply_is_named_by_every_command() {
    let policy =
        printing_except(json!([constraint("spatial", "eq", "US"), constraint("spatial", "eq", "CN")]));
    for command in
        ["eval - --action print --asset cid:a --context spatial=US", "compile - --to rego", "lint -"]
    {
        let run = rel_with_input(&Vec::from_iter(command.split(' ')), &policy);
        assert_eq!(format!("{}{}", run.stdout, run.stderr).matches("can never apply").count(), 1, "{run}");
    }
}

#[test]
fn the_code_at_the_end_of_an_excluded_urn_is_named() {
    let policy = printing_except(constraint("spatial", "eq", "urn:iso:std:iso:3166:CN"));
    for (place, is_named) in [("spatial=CN", true), ("spatial=DE", false)] {
        let flags = ["eval", "-", "--action", "print", "--asset", "cid:a", "--context", place, "--json"];
        let run = rel_with_input(&flags, &policy).exits(0);
        assert_eq!(warns(&run.json(), "which is excluded"), is_named, "{run}");
    }
}
