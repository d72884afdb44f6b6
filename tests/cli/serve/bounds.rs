//! Short requests that ask for much work or a long answer.

use rel_core::limits;
use serde_json::{Value, json};

use super::gzip;
use super::http::Server;
use super::proofs::family;
use crate::kit::odrl;

const LICENCE: &str = "agreement about {a} with count 3 -> print";
const HEADER: &str = "action,asset,at\n";
const ROW: &str = "print,a,2026-01-05\n";

#[track_caller]
fn is_past(server: &Server, operation: &str, body: Value, things: &str) {
    let fault = server.post(operation, body).json(413);
    assert!(fault["error"].as_str().unwrap().contains(things), "{fault}");
}

#[test]
fn rows_are_counted_in_every_format_whether_good_or_bad() {
    let (server, most) = (Server::start(), limits::SERVER_USES);
    let body = json!({"licence": LICENCE, "log": HEADER.to_owned() + &ROW.repeat(most)});
    assert_eq!(server.post("audit", body).json(200)["violations"].as_array().unwrap().len(), most - 3);
    let logs = [
        HEADER.to_owned() + &ROW.repeat(most + 1),
        HEADER.to_owned() + &"print,a,x\n".repeat(most + 1),
        "{\"action\": \"print\", \"asset\": \"a\", \"at\": \"2026-01-05\"}\n".repeat(most + 1),
        json!(vec![json!({}); most + 1]).to_string(),
    ];
    for log in logs {
        is_past(&server, "audit", json!({"licence": LICENCE, "log": log}), "uses");
        is_past(&server, "check", json!({"licence": LICENCE, "history": log}), "uses");
    }
    let rules = vec!["count 1 -> print"; limits::SERVER_PAIRS / most + 1].join("; ");
    let licence = format!("agreement about {{a}} with True -> or[{rules}]");
    let log = HEADER.to_owned() + &ROW.repeat(most);
    is_past(&server, "audit", json!({"licence": licence, "log": log}), "uses");
    is_past(&server, "translate", json!({"licence": licence, "to": "oma", "history": log}), "pairs");
}

#[test]
fn a_row_counts_once_however_many_times_it_has() {
    let log = "action,asset,at,times\nprint,a,2026-01-05,1000000000000\n";
    let audit = Server::start().post("audit", json!({"licence": LICENCE, "log": log})).json(200);
    assert_eq!(audit["violations"][0]["refused"], 999_999_999_997_u64);
}

#[test]
fn a_compressed_log_is_held_to_the_size_of_a_body() {
    let (server, packed) = (Server::start(), gzip(&" ".repeat(limits::SERVER_BODY_BYTES + 1)));
    is_past(&server, "audit", json!({"licence": LICENCE, "log_base64": packed}), "decompressed");
    is_past(&server, "show", json!({"licence": LICENCE, "history_base64": packed}), "decompressed");
}

#[test]
fn what_every_row_repeats_is_bounded() {
    let (server, log) = (Server::start(), HEADER.to_owned() + &ROW.repeat(1_000));
    let long = |bytes| "x".repeat(bytes);
    let body = json!({"licence": LICENCE, "log": log, "set": {"party": long(limits::SERVER_MAPPING_BYTES)}});
    is_past(&server, "audit", body, "`column` and `set`");
    let body = json!({"licence": LICENCE, "log": log, "log_source": long(limits::SERVER_NAME_BYTES + 1)});
    is_past(&server, "audit", body, "name of a log");
    let duties = Vec::from_iter((0..300).map(|it| json!({"action": format!("urn:example:duty{it}")})));
    let licence = odrl(json!({"permission": {"action": "print", "target": "cid:a", "duty": duties}}));
    is_past(&server, "audit", json!({"licence": licence, "log": log}), "uses");
    let header = format!("action,asset,at,context.{}\n", long(limits::SERVER_FINDINGS_BYTES / 1_000));
    let log = header + &"play,a,2026-01-05,x\n".repeat(1_001);
    is_past(&server, "audit", json!({"licence": LICENCE, "log": log}), "findings");
}

#[test]
fn a_certificate_cannot_ask_for_endless_work() {
    let (server, (parent, child)) = (Server::start(), family());
    let body = json!({"licence": child, "to": "xrml", "with": [parent], "proof": true});
    let made = server.post("translate", body).json(200);
    let among = &made["proof"]["sources"]["first"]["steps"][0];
    let used = json!({"action": "print", "asset": "cid:a", "at": "2026-01-05"});
    for (steps, things) in [
        (json!([{"among": vec![&among["among"][0]; 2_000]}]), "steps and relatives"),
        (json!([among, {"after": vec![used; limits::SERVER_USES + 1]}]), "uses"),
    ] {
        let mut body =
            json!({"proof": made["proof"], "first": child, "second": made["licence"], "relatives": [parent]});
        body["proof"]["sources"]["first"]["steps"] = steps;
        is_past(&server, "recheck", body, things);
    }
}

#[test]
fn an_input_counts_once_for_each_policy_that_is_picked_from_it() {
    let picks = Vec::from_iter((1..=5_000).map(|number| format!("#{number}")));
    is_past(&Server::start(), "lint", json!({"licence": LICENCE, "policy": picks}), "each `policy`");
}
