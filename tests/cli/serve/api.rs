//! What the API answers.

use serde_json::{Value, json};

use super::http::Server;
use super::text;
use crate::kit::{constraint, odrl, rel};

const ONCE: &str = "examples/table-2-licence-1.oma.xml";
const OFTEN: &str = "examples/table-2-licence-2.oma.xml";
const USES: &str = "examples/table-2.history.yaml";

/// A licence under the name that the command gives it.
fn named(path: &str) -> Value {
    json!({"source": path, "licence": text(path)})
}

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
fn the_openapi_document_describes_every_operation_and_resolves() {
    let reply = Server::start().get("/openapi.json");
    let document = reply.json(200);
    assert_eq!(document["openapi"], "3.1.0");
    let manual = text("docs/reference/http-api.md");
    for operation in ["translate", "compare", "check", "eval", "choose", "lint", "show"] {
        let post = &document["paths"][format!("/v1/{operation}")]["post"];
        let fields = post["requestBody"]["content"]["application/json"]["schema"]["properties"].as_object();
        for field in fields.unwrap().keys() {
            assert!(manual.contains(&format!("`{field}`")), "the manual lacks `{field}`");
        }
        assert!(post["responses"]["200"]["content"]["application/json"]["schema"].is_object());
    }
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
