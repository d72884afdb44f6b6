//! The checker can fail: plausible mistranslations are caught, each with a witness that replays.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, oma, rel, rel_with_input};

fn limited(limit: &str, action: &str) -> String {
    oma(&format!("<o-dd:{action}><o-ex:constraint>{limit}</o-ex:constraint></o-dd:{action}>"))
}

fn print(constraint: Value) -> Value {
    json!({"permission": {"action": "print", "target": ["cid:a", "cid:b"], "constraint": constraint}})
}

/// `right` must be equivalent to the source, so that the one change in `wrong` is what is caught.
#[track_caller]
fn caught(source: &str, right: Value, wrong: Value, verdict: &str) -> Value {
    let scratch = Scratch::new();
    let source = scratch.file("source.xml", source);
    rel(&["compare", &source, &scratch.file("right.jsonld", odrl(right))]).exits(0);
    let wrong = scratch.file("wrong.jsonld", odrl(wrong));
    let comparison = rel(&["compare", &source, &wrong, "--json"]).exits(1).json();
    assert_eq!(comparison["verdict"], verdict);
    for (side, absent_if, allowing, refusing) in
        [("only_first", "wider", &source, &wrong), ("only_second", "narrower", &wrong, &source)]
    {
        let witness = &comparison[side];
        assert_eq!(witness.is_null(), verdict == absent_if, "{comparison}");
        if !witness.is_null() {
            rel_with_input(&["check", allowing, "--history", "-"], witness.to_string()).exits(0);
            rel_with_input(&["check", refusing, "--history", "-"], witness.to_string()).exits(1);
        }
    }
    comparison
}

#[test]
fn a_shared_counter_copied_per_asset() {
    let once = || constraint("count", "lteq", 1);
    let each =
        ["cid:a", "cid:b"].map(|asset| json!({"action": "print", "target": asset, "constraint": once()}));
    caught(
        &limited("<o-dd:count>1</o-dd:count>", "print"),
        print(once()),
        json!({"permission": each}),
        "wider",
    );
}

#[test]
fn lt_for_lteq() {
    let [right, wrong] = ["lteq", "lt"].map(|operator| print(constraint("count", operator, 3)));
    caught(&limited("<o-dd:count>3</o-dd:count>", "print"), right, wrong, "narrower");
}

#[test]
fn play_that_also_displays() {
    let rule = |action| json!({"action": action, "target": ["cid:a", "cid:b"]});
    let right = json!({"conflict": "prohibit", "permission": rule("play"), "prohibition": rule("display")});
    let comparison = caught(&oma("<o-dd:play/>"), right, json!({"permission": rule("play")}), "wider");
    assert_eq!(comparison["only_second"]["uses"][0]["action"], "display");
}

#[test]
fn months_for_minutes() {
    let [right, wrong] = ["PT60M", "P60M"].map(|time| print(constraint("meteredTime", "lteq", time)));
    caught(&limited("<o-dd:accumulated>PT1H</o-dd:accumulated>", "print"), right, wrong, "wider");
}

#[test]
fn time_spent_for_time_elapsed() {
    let [right, wrong] = ["elapsedTime", "meteredTime"].map(|meter| print(constraint(meter, "lteq", "P2D")));
    caught(&limited("<o-dd:interval>P2D</o-dd:interval>", "print"), right, wrong, "incomparable");
}

#[test]
fn a_dropped_constraint() {
    let limits =
        "<o-dd:count>2</o-dd:count><o-dd:datetime><o-dd:end>2026-06-30T12:00:00Z</o-dd:end></o-dd:datetime>";
    let (count, end) =
        (constraint("count", "lteq", 2), constraint("dateTime", "lteq", "2026-06-30T12:00:00Z"));
    caught(&limited(limits, "print"), print(json!([count, end])), print(count), "wider");
}

#[test]
fn one_more_than_a_million() {
    let [right, wrong] = [1_000_000, 1_000_001].map(|count| print(constraint("count", "lteq", count)));
    let comparison = caught(&limited("<o-dd:count>1000000</o-dd:count>", "print"), right, wrong, "wider");
    assert!(comparison["only_second"]["uses"].as_array().unwrap().len() <= 2, "{comparison}");
}
