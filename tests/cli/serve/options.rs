//! The options of the commands, as fields.

use serde_json::{Value, json};

use super::http::Server;
use super::{base64, gzip, text};
use crate::kit::{odrl, rel};

const FIVE: &str = "agreement about {cid:é} with count 5 -> print";

/// Flags about the terminal, files and batches. The answer of `translate` is its `--report`.
const NOT_OVER_HTTP: [&str; 10] = [
    "help",
    "json",
    "assumptions",
    "output",
    "base",
    "jsonl",
    "from-jsonl",
    "out-dir",
    "proofs",
    "translate report",
];

#[test]
fn every_flag_has_a_field() {
    for (operation, body) in Server::start().operations() {
        let help = rel(&[&operation, "--help"]).exits(0).stdout;
        let declared = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        let flags = Vec::from_iter(declared.filter_map(|line| line.split("--").nth(1)?.split(' ').next()));
        assert!(flags.len() > 3, "{operation}");
        for flag in flags {
            let is_excused =
                NOT_OVER_HTTP.contains(&flag) || NOT_OVER_HTTP.contains(&&*format!("{operation} {flag}"));
            let has_field = body["schema"]["properties"][flag.replace('-', "_")].is_object();
            assert_eq!(has_field, !is_excused, "`rel {operation} --{flag}`");
        }
    }
}

#[test]
fn a_history_is_read_as_the_options_for_logs_say() {
    let server = Server::start();
    let rows = "When;Score;times\n03/04/2026;cid:é;2\n";
    let latin: Vec<u8> = rows.chars().map(|c| c as u8).collect();
    let cases = [
        ("check", json!({}), "/decision", json!("permit")),
        ("eval", json!({"action": "print", "asset": "cid:é", "at": "2026-05-01"}), "/warnings", json!([])),
        ("choose", json!({}), "/steps/0/served", json!(2)),
        ("show", json!({}), "/at", json!("2026-04-03T00:00:00Z")),
        ("translate", json!({"to": "oma", "syntax": "abstract"}), "/warnings", json!([])),
    ];
    for (operation, own, pointer, expected) in cases {
        for (field, given, encoding) in [
            ("history", rows.into(), "latin1"),
            ("history_base64", base64(&latin), "latin1"),
            ("history_base64", gzip(rows), "utf-8"),
        ] {
            let mut body = json!({
                "licence": FIVE, field: given, "encoding": encoding, "dates": "dmy",
                "column": {"at": "When", "asset": "Score"}, "set": {"action": "print"},
            });
            body.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
            let answer = server.post(operation, body).json(200);
            assert_eq!(answer.pointer(pointer), Some(&expected), "{operation} {field}");
        }
    }
}

#[test]
fn a_translation_is_of_what_a_history_leaves_and_warns_of_uses_that_do_not_count() {
    let used = |asset, times| json!({"action": "print", "asset": asset, "at": "2026-01-05", "times": times});
    let body = json!({"licence": FIVE, "to": "oma", "syntax": "abstract", "rename": "", "history": [used("cid:é", 2), used("b", 1)]});
    let answer = Server::start().post("translate", body).json(200);
    assert!(answer["licence"].as_str().unwrap().contains("count 3"), "{answer}");
    assert_eq!(answer["warnings"][0]["file"], "history");
}

#[test]
fn each_side_has_its_policy_and_the_verdict_may_be_expected() {
    let server = Server::start();
    let policy = |uid, action| odrl(json!({"uid": uid, "permission": {"action": action, "target": "cid:a"}}));
    let store = format!("[{},{}]", policy("urn:example:all", "use"), policy("urn:example:print", "print"));
    let compare = |second: &str, policy: Value, expect: Value| {
        let body = json!({"first": store, "second": second, "policy": policy, "expect": expect});
        let answer = server.post("compare", body).json(200);
        (answer["verdict"].clone(), answer.get("as_expected").cloned())
    };
    let (down, up) =
        (json!(["urn:example:all", "urn:example:print"]), json!(["urn:example:print", "urn:example:all"]));
    assert_eq!(compare(&store, down.clone(), json!("narrower")), (json!("narrower"), Some(json!(true))));
    assert_eq!(compare(&store, up, json!("narrower")), (json!("wider"), Some(json!(false))));
    assert_eq!(compare(&store, down, Value::Null), (json!("narrower"), None));
    assert_eq!(compare(FIVE, json!("urn:example:print"), Value::Null).0, "incomparable");
}

#[test]
fn a_request_file_has_its_compliance_report() {
    let file = |kind| text(format!("examples/library.{kind}.ttl"));
    let body =
        json!({"licence": file("odrl"), "request": file("request"), "world": file("world"), "report": true});
    let answer = Server::start().post("eval", body).json(200);
    assert!(answer["report"].as_str().unwrap().contains("PolicyReport"));
}

#[test]
fn fields_that_do_not_go_together_are_named() {
    let server = Server::start();
    for (operation, body, error) in [
        (
            "show",
            json!({"licence": FIVE, "licence_base64": ""}),
            "`licence` cannot be given with `licence_base64`",
        ),
        ("lint", json!({"licences": []}), "the body lacks `licences`"),
        ("check", json!({"licence": FIVE}), "the body lacks `history`"),
        (
            "eval",
            json!({"licence": FIVE, "request": "", "at": "2026"}),
            "`request` cannot be given with `at`",
        ),
        ("intersect", json!({"first": FIVE, "second": FIVE, "portable": true}), "`portable` needs `to`"),
        ("compile", json!({"licence": FIVE, "to": "odrl"}), "`to` is not valid: expected `rego` or `cedar`"),
    ] {
        let fault = server.post(operation, body).json(400);
        assert!(fault["error"].as_str().unwrap().ends_with(error), "{fault}");
    }
    let fault = server.post("translate", json!({"licence": FIVE, "to": "oma", "syntax": "turtle"})).json(422);
    assert!(fault["error"].as_str().unwrap().ends_with("has no syntax `turtle`"), "{fault}");
}
