//! Answers that are right by the rules, and that would mislead without a word more.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, rel, rel_with_input};

fn warns(answer: &Value, words: &str) -> bool {
    answer["warnings"].as_array().unwrap().iter().any(|it| it["message"].as_str().unwrap().contains(words))
}

#[test]
fn a_value_that_passes_only_beside_a_listed_one_is_named() {
    let abroad = json!({"leftOperand": "spatial", "operator": "isNoneOf", "rightOperand": ["DE", "FR"]});
    let policy = odrl(json!({
        "conflict": "prohibit", "target": "cid:a",
        "permission": {"action": "print"}, "prohibition": {"action": "print", "constraint": abroad},
    }));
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
        let policy = odrl(json!({
            "conflict": "prohibit", "target": "cid:a",
            "permission": {"action": "print"}, "prohibition": {"action": "print", "constraint": place},
        }));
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
