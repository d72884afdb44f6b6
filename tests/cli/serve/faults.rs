//! Bad requests, and those past a limit.

use rel_core::limits;
use serde_json::json;

use super::http::Server;
use crate::kit::{Scratch, constraint, odrl, oma};

const LICENCE: &str = "agreement about {a} with count 3 -> print";

#[test]
fn a_malformed_body_is_told_its_place_and_cause() {
    let server = Server::start();
    let cases: [(&[u8], &str); 11] = [
        (b"", "body:1:1: the body is not a JSON object: it ends inside a value"),
        (b"\"secret\"", "body:1:8: the body is not a JSON object: expected an object"),
        ("{\n\"\u{e9}\": 1 2}".as_bytes(), "body:2:8: the body is not a JSON object: expected `,` or `}`"),
        (b"{\"to\": \"\xff\"}", "body:1:9: the body is not UTF-8"),
        (b"{\"licence\": \"x\"}", "body:1:1: the body lacks `to`"),
        (b"{\"to\": \"odrl\"}", "the body lacks `licence`"),
        (b"{\"to\": \"odrl\",\n \"alow\": 1}", "body:2:10: this operation has no field `alow`"),
        (b"{\"to\": \"odrl\", \"to\": \"oma\"}", "body:1:22: `to` is given twice"),
        (b"{\"to\": \"odlr\"}", "body:1:8: `to` is not valid: `odlr` is not a language"),
        (
            b"{\"to\": \"oma\", \"licence\": 7}",
            "body:1:26: `licence` is not valid: expected text or an object",
        ),
        (
            b"{\"to\": \"oma\", \"licence_base64\": \"?\"}",
            "body:1:33: `licence_base64` is not valid: expected Base64",
        ),
    ];
    let errors = cases
        .map(|(body, _)| server.connect().request("POST", "/v1/translate", body).json(400)["error"].take());
    assert_eq!(errors, cases.map(|(_, error)| error));
}

#[test]
fn a_bad_licence_or_history_is_told_its_line() {
    let server = Server::start();
    let body = json!({"licences": [LICENCE, oma("<o-dd:play></o-dd:print>")], "history": "uses: []"});
    let fault = server.post("check", body).json(422);
    assert_eq!((&fault["file"], &fault["line"]), (&json!("licences[1]"), &json!(6)));
    let history = "uses:\n- {action: play, asset: a, at: 2026-02-30}";
    let fault = server.post("choose", json!({"licence": LICENCE, "history": history})).json(422);
    assert_eq!(fault["error"], "history:2:32: `2026-02-30` names a day that does not exist");
}

#[test]
fn wrong_methods_and_routes_are_told_in_json() {
    let server = Server::start();
    let reply = server.get("/v1/translate");
    assert_eq!(reply.json(405)["error"], "`/v1/translate` does not take `GET`");
    assert_eq!(reply.header("allow"), Some("POST"));
    assert_eq!(server.post("verify", "{}").json(404)["error"], "there is nothing at `/v1/verify`");
    server.get("/playground/../Cargo.toml").json(404);
}

#[test]
fn a_path_is_never_opened() {
    let (server, scratch) = (Server::start(), Scratch::new());
    let path = scratch.file("licence.oma", LICENCE);
    server.post("show", json!({"licence": path})).json(422);
    server.post("show", json!({"licence": {"source": path}})).json(400);
    server.post("show", json!({"file": path})).json(400);
    server
        .post("check", json!({"licence": LICENCE, "history": scratch.file("uses.yaml", "uses: []")}))
        .json(422);
}

#[test]
fn a_body_past_the_limit_is_refused_however_it_is_sent() {
    let server = Server::start();
    let padded = |size: usize| {
        let body = json!({"licence": LICENCE}).to_string();
        " ".repeat(size - body.len()) + &body
    };
    server.post("show", padded(limits::SERVER_BODY_BYTES)).json(200);
    let body = padded(limits::SERVER_BODY_BYTES + 1);
    server.post("show", &body).json(413);
    let head = "POST /v1/show HTTP/1.1\r\nhost: localhost\r\n";
    let chunked = format!("{head}transfer-encoding: chunked\r\n\r\n{:x}\r\n{body}\r\n0\r\n\r\n", body.len());
    server.connect().send(chunked).reply().json(413);
    server.connect().send(format!("{head}content-length: 99999999999\r\n\r\n")).reply().json(413);
}

#[test]
fn licences_and_uses_are_counted() {
    let server = Server::start();
    server.post("lint", json!({"licences": vec![LICENCE; limits::SERVER_LICENCES]})).json(200);
    server.post("lint", json!({"licences": vec![LICENCE; limits::SERVER_LICENCES + 1]})).json(413);
    let uses = vec![json!({"action": "print", "asset": "a", "at": "2026-01-05"}); limits::SERVER_USES + 1];
    server.post("check", json!({"licence": LICENCE, "history": uses})).json(413);
    let rules = vec!["count 1 -> print"; limits::SERVER_PAIRS / limits::SERVER_USES + 1].join("; ");
    let licence = format!("agreement about {{a}} with True -> or[{rules}]");
    let fault = server.post("choose", json!({"licence": licence, "history": uses[1..]})).json(413);
    assert!(fault["error"].as_str().unwrap().contains("pairs of a use and a rule"));
}

#[test]
fn deep_nesting_fits_a_worker_or_is_refused() {
    let server = Server::start();
    // A level of logic is an object and a list.
    let nested = (0..limits::NESTING / 2 - 4).fold(constraint("purpose", "eq", "p"), |inner, level| {
        json!({["and", "or"][level % 2]: [inner, constraint(&format!("urn:example:{level}"), "eq", "v")]})
    });
    let licence = odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": nested}}));
    let body = json!({"licence": licence, "to": "odrl", "syntax": "turtle"});
    assert_eq!(server.post("translate", body).json(200)["verdict"], "equivalent");
    let endless = "[".repeat(100_000) + &"]".repeat(100_000);
    server.post("show", format!(r#"{{"licence": {endless}}}"#)).json(422);
    server.post("show", format!(r#"{{"licence": "x", "trust": {endless}}}"#)).json(400);
    server.get("/healthz").json(200);
}
