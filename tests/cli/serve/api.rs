//! What the API answers.

use serde_json::{Value, json};

use super::http::Server;
use super::{base64, gzip, named, text};
use crate::kit::{Scratch, constraint, odrl, rel};

const ONCE: &str = "examples/table-2-licence-1.oma.xml";
const OFTEN: &str = "examples/table-2-licence-2.oma.xml";
const OFFER: &str = "examples/review/offer.ttl";
const REQUEST: &str = "examples/review/request.ttl";
const LIBRARY: &str = "examples/library";
const USES: &str = "examples/table-2.history.yaml";

fn policy(constraint: Value) -> Value {
    odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": constraint}}))
        .parse()
        .unwrap()
}

#[test]
fn every_operation_gives_the_json_of_its_command() {
    let server = Server::start();
    let (both, history) = (json!([named(ONCE), named(OFTEN)]), text(USES));
    let cases = [
        (format!("translate {ONCE} --to odrl --jsonl"), json!({"licence": named(ONCE), "to": "odrl"})),
        (
            format!("translate {OFTEN} --to xrml --portable --media-type audio/mpeg --jsonl"),
            json!({"licence": named(OFTEN), "to": "xrml", "portable": true, "media_type": "audio/mpeg"}),
        ),
        (format!("compare {ONCE} {OFTEN} --json"), json!({"first": named(ONCE), "second": named(OFTEN)})),
        (
            format!("check {ONCE} {OFTEN} --history {USES} --json"),
            json!({"licences": both, "history": history}),
        ),
        (
            format!("check {ONCE} --history {USES} --json"),
            json!({"licence": named(ONCE), "history": history}),
        ),
        (
            format!(
                "eval {ONCE} --action play --asset cid:song-b --at 2026-02-01T01:00 --zone +02:00 --in odrl --json"
            ),
            json!({
                "licence": named(ONCE), "action": "play", "asset": "cid:song-b", "at": "2026-02-01T01:00",
                "zone": "+02:00", "in": "odrl",
            }),
        ),
        (
            format!("choose {ONCE} {OFTEN} --history {USES} --algorithm oma --json"),
            json!({"licences": both, "history": history, "algorithm": "oma"}),
        ),
        (format!("lint {ONCE} --json"), json!({"licence": named(ONCE)})),
        (
            format!("show {OFTEN} --history {USES} --json"),
            json!({"licence": named(OFTEN), "history": history}),
        ),
        (format!("show {ONCE} --explain --json"), json!({"licence": named(ONCE), "explain": true})),
        (
            format!("compare {ONCE} {OFTEN} --explain --json"),
            json!({"first": named(ONCE), "second": named(OFTEN), "explain": true}),
        ),
        (format!("intersect {ONCE} {OFTEN} --json"), json!({"first": named(ONCE), "second": named(OFTEN)})),
        (
            format!("intersect {OFFER} {REQUEST} --to odrl --syntax turtle --json"),
            json!({"first": named(OFFER), "second": named(REQUEST), "to": "odrl", "syntax": "turtle"}),
        ),
        (format!("compile {OFTEN} --to cedar --json"), json!({"licence": named(OFTEN), "to": "cedar"})),
        (
            format!("compile {OFFER} --to rego --allow narrower --json"),
            json!({"licence": named(OFFER), "to": "rego", "allow": "narrower"}),
        ),
        (
            format!(
                "eval {LIBRARY}.odrl.ttl --request {LIBRARY}.request.ttl --world {LIBRARY}.world.ttl --json"
            ),
            json!({
                "licence": named(&format!("{LIBRARY}.odrl.ttl")),
                "request": text(format!("{LIBRARY}.request.ttl")), "world": text(format!("{LIBRARY}.world.ttl")),
            }),
        ),
    ];
    for (command, body) in cases {
        let args: Vec<_> = command.split(' ').collect();
        let mut expected: Value = rel(&args).stdout.replace(USES, "history").parse().unwrap();
        expected.as_object_mut().unwrap().remove("source");
        assert_eq!(server.post(args[0], body).json(200), expected, "{command}");
    }
}

#[test]
fn a_refusal_is_an_answer_without_a_licence() {
    let server = Server::start();
    let mut body = json!({"licence": policy(constraint("spatial", "eq", "urn:example:place")), "to": "oma"});
    let refused = server.post("translate", &body).json(200);
    assert_eq!((&refused["verdict"], refused.get("licence")), (&json!("refused"), None));
    body["allow"] = "wider".into();
    assert_eq!(server.post("translate", body).json(200)["verdict"], "wider");
}

#[test]
fn binary_licences_go_both_ways_in_base64() {
    let server = Server::start();
    let licence = "agreement about {cid:a} with count 3 -> play";
    let written =
        server.post("translate", json!({"licence": licence, "to": "oma", "syntax": "wbxml"})).json(200);
    let bytes = &written["licence_base64"];
    let comparison = server.post("compare", json!({"first": licence, "second_base64": bytes})).json(200);
    assert_eq!(comparison["verdict"], "equivalent");
    let uses = json!({"uses": [{"action": "play", "asset": "cid:a", "at": "2026-01-05", "times": 6}]});
    let body = json!({"licences": [{"licence_base64": bytes}], "licences_base64": [bytes], "history": uses});
    assert_eq!(server.post("check", body).json(200)["decision"], "permit");
}

#[test]
fn a_policy_given_as_an_object_keeps_its_exact_numbers() {
    let server = Server::start();
    let licence = policy(constraint("resolution", "lt", "NUMBER"));
    let decide = |resolution: &str| {
        let body = json!({"licence": licence, "action": "print", "asset": "cid:a", "context": {"resolution": "VALUE"}});
        let body =
            body.to_string().replace("\"NUMBER\"", "18446744073709551618").replace("\"VALUE\"", resolution);
        server.post("eval", body).json(200)["decision"].clone()
    };
    assert_eq!(decide("18446744073709551617"), "permit");
    assert_eq!(decide("18446744073709551618"), "deny");
}

#[test]
fn settings_take_values_and_the_content_of_files() {
    let server = Server::start();
    let rule = json!({"action": "print", "target": "cid:a"});
    let licence = odrl(json!({
        "@context": ["http://www.w3.org/ns/odrl.jsonld", "https://example.com/terms"],
        "may": rule, "prohibition": rule,
    }));
    let context = json!({"@context": {"may": "http://www.w3.org/ns/odrl/2/permission"}});
    for (conflict, decision) in [("perm", "permit"), ("prohibit", "deny")] {
        let body = json!({
            "license": licence, "action": "print", "asset": "cid:a", "party": null,
            "conflict": conflict, "context-file": {"https://example.com/terms": context},
        });
        assert_eq!(server.post("eval", body).json(200)["decision"], decision);
    }
}

#[test]
fn a_list_of_texts_is_several_files_of_facts() {
    let part = |member, whole| format!("<{member}> <http://www.w3.org/ns/odrl/2/partOf> <{whole}> .");
    let body = json!({
        "licence": odrl(json!({"permission": {"action": "print", "target": "cid:a"}})),
        "action": "print", "asset": "cid:line",
        "facts": [part("cid:line", "cid:page"), part("cid:page", "cid:a")],
    });
    assert_eq!(Server::start().post("eval", body).json(200)["decision"], "permit");
}

#[test]
fn text_from_a_licence_cannot_steer_a_terminal() {
    let name = "a\u{9b}2J\u{202e}";
    let body = json!({"licence": text(ONCE), "action": "play", "asset": name});
    let reply = Server::start().post("eval", body);
    assert!(!reply.body.contains(['\u{9b}', '\u{202e}']));
    assert!(reply.json(200)["reason"].as_str().unwrap().contains(name));
}

#[test]
fn the_references_of_the_openapi_document_resolve() {
    let reply = Server::start().get("/openapi.json");
    let document = reply.json(200);
    assert_eq!(document["openapi"], "3.1.0");
    let references: Vec<_> = reply.body.split(r##""$ref":"#"##).skip(1).collect();
    assert!(!references.is_empty());
    for reference in references {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
}

#[test]
fn every_file_of_the_page_is_served_under_a_strict_policy() {
    let server = Server::start();
    let folder = std::fs::read_dir(crate::kit::root().join("translator/playground")).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_asset = |name: &String| {
        [".js", ".css", ".svg"].iter().any(|it| name.ends_with(it)) && !name.contains("config")
    };
    let paths = names.filter(is_asset).map(|name| format!("/playground/{name}"));
    for path in paths.chain(["/".into(), "/healthz".into()]) {
        let reply = server.get(&path);
        assert_eq!(reply.status, 200, "{path}");
        assert!(reply.header("content-security-policy").unwrap().starts_with("default-src 'none'"));
        assert_eq!(reply.header("x-content-type-options"), Some("nosniff"));
    }
}

#[test]
fn show_and_lint_go_through_a_file_of_several_policies() {
    let server = Server::start();
    let rule = json!({"action": "print", "target": "cid:a"});
    let store =
        [json!({"permission": rule}), json!({"uid": "urn:example:ban", "prohibition": rule})].map(odrl);
    let body = json!({"licence": format!("[{}]", store.join(","))});
    assert_eq!(server.post("show", &body).json(200)["policies"][1]["policy"], "urn:example:ban");
    let finding = &server.post("lint", &body).json(200)["findings"][0];
    assert_eq!(json!([finding["code"], finding["policy"]]), json!(["conflict", "urn:example:policy"]));
}

#[test]
fn an_audit_and_its_reports_are_those_of_the_command() {
    let (server, scratch) = (Server::start(), Scratch::new());
    let log = "When;Track\n06/01/2026;cid:song-a\n05/01/2026;cid:song-a\n07/01/2026;<b>\n";
    let path = scratch.file("plays.csv", log);
    let flags = "--at 2026-07-01 --column at=When --column asset=Track --set action=play --dates dmy --json";
    for (format, field, rows) in [("html", "log", log.into()), ("csv", "log_base64", gzip(log))] {
        let report = scratch.path(&format!("report.{format}"));
        let files = ["audit", ONCE, "--log", &path, "--report", &report];
        let mut expected = rel(&Vec::from_iter(files.into_iter().chain(flags.split(' ')))).exits(1).json();
        (expected["verdict"], expected["report"]) = ("flagged".into(), text(&report).into());
        let body = json!({
            "licences": [named(ONCE)], field: rows, "log_source": path, "at": "2026-07-01", "report": format,
            "column": {"at": "When", "asset": "Track"}, "set": {"action": "play"}, "dates": "dmy",
        });
        assert_eq!(server.post("audit", body).json(200), expected);
    }
}

#[test]
fn a_bad_row_is_never_a_clean_audit() {
    let server = Server::start();
    let audit = |log: &str| server.post("audit", json!({"licence": text(ONCE), "log": log}));
    let good = "action,asset,at\nplay,cid:song-a,2026-01-05\n";
    assert_eq!(audit(good).json(200)["verdict"], "clean");
    let found = audit(&format!("{good}play,cid:song-a,someday\n")).json(200);
    assert_eq!(
        json!([found["verdict"], found["violations"], found["bad_rows"][0]["line"]]),
        json!(["incomplete", [], 3])
    );
    audit("").json(422);
    let cut = gzip(&good.repeat(100));
    server.post("audit", json!({"licence": text(ONCE), "log_base64": cut[..cut.len() / 8 * 4]})).json(422);
}

#[test]
fn a_binary_licence_is_shown_decoded_and_without_its_key() {
    let server = Server::start();
    let key = "vUEwR8LzEJoeiC+dgT1mgg==";
    let info = format!(
        r#"<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#/"><ds:KeyValue>{key}</ds:KeyValue></ds:KeyInfo></o-ex:asset>"#
    );
    let plain = json!({"licence": "agreement about {cid:a} with count 3 -> play", "to": "oma"});
    let xml = server.post("translate", plain).json(200)["licence"]
        .as_str()
        .unwrap()
        .replace("</o-ex:asset>", &info);
    let binary =
        crate::kit::rel_with_input(&["translate", "-", "--to", "oma", "--syntax", "wbxml"], &xml).exits(0);
    let kept = server.post("translate", json!({"licence_base64": base64(&binary.bytes), "to": "oma"}));
    assert!(kept.body.contains(key));
    let shown = server.post("show", json!({"licence_base64": base64(&binary.bytes)}));
    assert!(!shown.body.contains(key));
    let body = json!({"first": xml, "second": shown.json(200)["decoded"]});
    assert_eq!(server.post("compare", body).json(200)["verdict"], "equivalent");
    assert_eq!(server.post("show", json!({"licence": xml})).json(200).get("decoded"), None);
}
