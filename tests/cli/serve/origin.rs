//! Requests from the pages of other sites. The origins here are only the text of a header.

use super::http::{Reply, Server};
use crate::kit::rel;

const APP: &str = "https://app.example";

fn ask(server: &Server, method: &str, host: &str, headers: &str) -> Reply {
    let body = r#"{"licence": "agreement about {a} with count 3 -> print"}"#;
    let head =
        format!("{method} /v1/show HTTP/1.1\r\nhost: {host}\r\n{headers}\r\ncontent-length: {}", body.len());
    server.connect().send(format!("{head}\r\n\r\n{body}")).reply()
}

#[test]
fn only_the_own_site_is_answered() {
    let server = Server::start();
    for (host, origin, status) in [
        ("localhost:8080", "http://localhost:8080", 200),
        ("[::1]:8080", "http://[::1]:8080", 200),
        ("rel.example", "https://rel.example", 200),
        ("REL.example:443", "https://rel.example", 200),
        ("localhost:8080", "https://rel.example\r\nsec-fetch-site: same-origin", 200),
        ("localhost:8080", "http://localhost:8081\r\nsec-fetch-site: same-site", 403),
        ("localhost:8080", "http://localhost", 403),
        ("rel.example", "https://rel.example.other.example", 403),
        ("rel.example", "https://other@rel.example", 403),
        ("localhost:8080", "null", 403),
        ("localhost:8080", "", 403),
        ("localhost:8080", APP, 403),
    ] {
        let reply = ask(&server, "POST", host, &format!("origin: {origin}"));
        assert_eq!((reply.status, reply.header("access-control-allow-origin")), (status, None), "{origin}");
    }
    let preflight = format!("origin: {APP}\r\naccess-control-request-method: POST");
    let fault = ask(&server, "OPTIONS", "localhost", &preflight).json(403);
    assert_eq!(fault["error"], "the request comes from another site, `https://app.example`");
}

#[test]
fn a_site_that_is_named_may_read_answers_and_faults() {
    let server = Server::start_with(&[
        "--allow-origin",
        "HTTPS://App.example:443/",
        "--allow-origin",
        "http://b.example:81",
    ]);
    let asked = "access-control-request-method: POST\r\naccess-control-request-headers: content-type";
    let preflight = ask(&server, "OPTIONS", "localhost", &format!("origin: {APP}\r\n{asked}"));
    assert_eq!(preflight.header("access-control-allow-headers"), Some("content-type"));
    assert_eq!(preflight.header("access-control-allow-methods"), Some("GET, POST"));
    let from = |method, origin| ask(&server, method, "localhost", &format!("origin: {origin}"));
    for (reply, status, origin) in [
        (preflight, 204, Some(APP)),
        (from("POST", APP), 200, Some(APP)),
        (from("PUT", APP), 405, Some(APP)),
        (from("POST", "http://b.example:81"), 200, Some("http://b.example:81")),
        (from("POST", "http://app.example"), 403, None),
        (server.get("/healthz"), 200, None),
    ] {
        let shared = (reply.header("access-control-allow-origin"), reply.header("vary"));
        assert_eq!((reply.status, shared), (status, (origin, Some("Origin"))));
    }
}

#[test]
fn what_is_no_origin_cannot_be_allowed() {
    for origin in
        ["*", "null", "app.example", "https://*.example", "https://app.example/page", "https://a.example:x"]
    {
        // With `--help`, no server would be left running if it were taken.
        rel(&["serve", "--allow-origin", origin, "--help"]).exits(2).says("an origin is a scheme, a host");
    }
}
