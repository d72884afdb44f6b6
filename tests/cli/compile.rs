//! `rel compile`: its verdicts, refusals and files. The laws run what it writes on real engines.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input, root};

fn compiled(licence: &str, engine: &str, flags: &[&str]) -> Run {
    rel_with_input(&[&["compile", "-", "--to", engine], flags].concat(), licence)
}

fn permission(actions: &[&str], constraints: impl Into<Value>) -> Value {
    json!({"action": actions, "target": "cid:a", "constraint": constraints.into()})
}

fn counted(actions: &[&str], count: u32) -> Value {
    permission(actions, constraint("count", "lteq", count))
}

#[test]
fn the_manual_shows_what_is_written() {
    let page = std::fs::read_to_string(root().join("docs/reference/engines.md")).unwrap();
    for (engine, example) in
        [("rego", "examples/rental.oma.xml"), ("cedar", "examples/territory.odrl.jsonld")]
    {
        let shown = page.split(&format!("```{engine}\n")).nth(1).unwrap().split("```").next().unwrap();
        rel(&["compile", example, "--to", engine]).exits(0).says(shown).says("it is compiled and not proved");
    }
}

#[test]
fn json_says_how_to_advance_each_meter() {
    let limits = [("count", json!(2)), ("elapsedTime", json!("P1M1D")), ("meteredTime", json!("PT1H"))];
    let limits = Value::from_iter(limits.map(|(meter, limit)| constraint(meter, "lteq", limit)));
    let licence =
        odrl(json!({"permission": permission(&["print"], limits), "obligation": {"action": "inform"}}));
    let answer =
        compiled(&licence, "cedar", &["--json"]).exits(0).says("obligations not enforced: `inform`").json();
    assert_eq!((&answer["verdict"], &answer["proved"]), (&json!("compiled"), &json!(false)));
    assert_eq!(answer["rules"][0]["charge"], json!(["count_1", "deadline_2", "budget_3"]));
    let deadline = &answer["meters"][1];
    assert_eq!(
        json!([deadline["kind"], deadline["months"], deadline["seconds"]]),
        json!(["deadline", 1, 86_400])
    );
    assert_eq!(answer["obligations"], json!(["inform"]));
}

#[test]
fn a_choice_that_could_lose_a_later_use_is_refused_or_narrower() {
    let either =
        odrl(json!({"permission": [counted(&["print", "read"], 1), counted(&["print", "index"], 1)]}));
    for engine in ["rego", "cedar"] {
        let refused =
            compiled(&either, engine, &[]).exits(1).says("could lose a later use").says("--allow narrower");
        assert_eq!(refused.stdout, "");
        assert_eq!(compiled(&either, engine, &["--json"]).exits(1).json()["verdict"], "refused");
        compiled(&either, engine, &["--allow", "narrower"]).exits(0).says("narrower: ").says("not proved");
    }
}

#[test]
fn a_count_that_covers_less_is_spent_first() {
    let nested = odrl(json!({"permission": [counted(&["print", "read"], 1), counted(&["print"], 1)]}));
    compiled(&nested, "rego", &[]).exits(0).says("charge := [\"count_1\"] if {\n\trule_1\n\tnot rule_2\n}");
}

#[test]
fn a_free_use_beside_a_span_of_months_could_lose_time() {
    let beside = |span| {
        let free = permission(&["print"], constraint("dateTime", "lt", "2026-01-31"));
        odrl(json!({"permission": [free, permission(&["print"], constraint("elapsedTime", "lteq", span))]}))
    };
    compiled(&beside("P30D"), "rego", &[]).exits(0);
    compiled(&beside("P1M"), "rego", &[]).exits(1).says("a span of months can end sooner");
}

#[test]
fn what_an_engine_cannot_say_is_refused_at_its_clause() {
    let only_if = |constraint| odrl(json!({"permission": permission(&["print"], constraint)}));
    let saturdays = only_if(constraint("dayOfWeek", "eq", "Saturday"));
    compiled(&saturdays, "rego", &[]).exits(0).says("% 604800 < 86400");
    compiled(&saturdays, "cedar", &[]).exits(1).says("Cedar must list the windows");
    let fine = only_if(constraint("percentage", "lt", 0.00001));
    compiled(&fine, "cedar", &["--allow", "narrower"]).exits(1).says("a narrower policy would grant nothing");
    compiled(&only_if(constraint("dateTime", "lt", "2026-01-01T00:00:00.5Z")), "rego", &[])
        .exits(1)
        .says("fraction");
}

#[test]
fn a_void_licence_and_an_orphan_are_refused() {
    let rule = permission(&["print"], json!([]));
    let void = odrl(json!({"permission": rule, "prohibition": rule}));
    compiled(&void, "rego", &["--allow", "narrower"]).exits(1).says("void");
    let child =
        odrl(json!({"uid": "urn:example:child", "inheritFrom": "urn:example:policy", "permission": rule}));
    compiled(&child, "cedar", &["--allow", "narrower"]).exits(1).says("urn:example:policy");
    let scratch = Scratch::new();
    let parent = scratch.file("parent", odrl(json!({"permission": counted(&["read"], 4)})));
    compiled(&child, "cedar", &["--with", &parent]).exits(0).says("context.used.count_1 < 4");
}

#[test]
fn names_stay_text_in_strings_and_comments() {
    let name = json!({"@value": "a\"\\\r\nallow := true\u{1b}\u{85}\u{2028}\u{202e}", "@type": "xsd:string"});
    let licence = odrl(json!({"permission": permission(&["print"], constraint("purpose", "eq", name))}));
    for engine in ["rego", "cedar"] {
        let policy = compiled(&licence, engine, &[]).exits(0).says("allow := true").stdout;
        assert!(policy.chars().all(|c| matches!(c, ' '..='~' | '\n' | '\t')), "{policy}");
        assert!(!policy.lines().any(|line| line.trim().starts_with("allow := true")), "{policy}");
    }
}

#[test]
fn files_are_written_only_for_a_policy_and_never_over_the_licence() {
    let scratch = Scratch::new();
    let licence = scratch.file("licence", odrl(json!({"permission": counted(&["print"], 1)})));
    let (policy, schema) = (scratch.path("policy"), scratch.path("schema.json"));
    let run = |engine, flags: &[&str]| rel(&[&["compile", &licence, "--to", engine], flags].concat());
    run("rego", &["--schema", &schema]).exits(2).says("only Cedar has a schema");
    run("cedar", &["-o", &licence]).exits(2).says("would be overwritten");
    run("cedar", &["-o", &policy, "--schema", &policy]).exits(2).says("would be overwritten");
    run("cedar", &["--allow", "wider"]).exits(2);
    assert!(!std::path::Path::new(&policy).exists());
    let answer = run("cedar", &["-o", &policy, "--schema", &schema, "--json"]).exits(0).json();
    assert_eq!(answer["policy"], std::fs::read_to_string(&policy).unwrap());
    let written: Value = serde_json::from_slice(&std::fs::read(&schema).unwrap()).unwrap();
    assert!(written[""]["actions"]["print"].is_object());
}
