//! Certificates, made and rechecked over HTTP.

use serde_json::{Value, json};

use super::http::Server;
use crate::kit::{Scratch, odrl, rel};

const THREE: &str = "agreement about {cid:é} with count 3 -> print";

pub(super) fn family() -> (String, String) {
    let parent = odrl(json!({"uid": "urn:example:parent", "permission": {"action": "print"}}));
    (parent, odrl(json!({"inheritFrom": "urn:example:parent", "target": "cid:a"})))
}

#[test]
fn a_certificate_holds_of_the_same_text_in_files_and_over_http() {
    let (server, scratch) = (Server::start(), Scratch::new());
    let history = json!([{"action": "print", "asset": "cid:é", "at": "2026-01-05"}]);
    let body = json!({"licence": THREE, "to": "odrl", "history": history, "rename": {"cid:é": "cid:ü"}, "proof": true});
    let translated = server.post("translate", body).json(200);
    let other = THREE.replace('3', "4");
    let compared = server.post("compare", json!({"first": THREE, "second": other, "proof": true})).json(200);
    for (answer, second) in [(&translated, translated["licence"].as_str().unwrap()), (&compared, &other)] {
        let proof = &answer["proof"];
        let files = [("proof", &*proof.to_string()), ("first", THREE), ("second", second)]
            .map(|(name, it)| scratch.file(name, it));
        let expected =
            rel(&["recheck", &files[0], &files[1], &files[2], "--explain", "--json"]).exits(0).json();
        for proof in [proof.clone(), proof.to_string().into()] {
            let body = json!({"proof": proof, "first": THREE, "second": second, "explain": true});
            assert_eq!(server.post("recheck", body).json(200), expected);
        }
        assert_eq!((&expected["verdict"], answer.get("explanation")), (&answer["verdict"], None));
    }
}

#[test]
fn a_changed_licence_or_claim_does_not_hold() {
    let server = Server::start();
    let other = THREE.replace('3', "4");
    let mut proof = server.post("compare", json!({"first": THREE, "second": other, "proof": true})).json(200)
        ["proof"]
        .take();
    let recheck = |proof: &Value, second: &str| {
        server.post("recheck", json!({"proof": proof, "first": THREE, "second": second, "explain": true}))
    };
    let changed = recheck(&proof, THREE).json(200);
    proof["verdict"] = "equivalent".into();
    for answer in [changed, recheck(&proof, &other).json(200)] {
        assert_eq!((&answer["holds"], answer.get("explanation")), (&json!(false), None));
        assert!(answer["faults"][0]["message"].is_string());
    }
    recheck(&json!({}), &other).json(422);
}

#[test]
fn relatives_come_from_the_request_and_never_from_the_paths_in_a_certificate() {
    let (server, scratch, (parent, child)) = (Server::start(), Scratch::new(), family());
    let named = |name, text: &str| json!({"source": scratch.file(name, text), "licence": text});
    let (parent, child) = (named("parent.jsonld", &parent), named("child.jsonld", &child));
    for (operation, to, verdict) in [("translate", "xrml", "equivalent"), ("compile", "rego", "compiled")] {
        let mut body = json!({"licence": child, "to": to});
        assert_eq!(server.post(operation, &body).json(200)["verdict"], "refused");
        body["with"] = json!([parent]);
        assert_eq!(server.post(operation, &body).json(200)["verdict"], verdict);
    }
    let made = server
        .post("translate", json!({"licence": child, "to": "xrml", "with": [parent], "proof": true}))
        .json(200);
    let mut body = json!({"proof": made["proof"], "first": child, "second": made["licence"]});
    let fault = server.post("recheck", &body).json(200)["faults"][0]["message"].take();
    assert!(fault.as_str().unwrap().ends_with("parent.jsonld` is missing or has changed"), "{fault}");
    body["relatives"] = json!([parent]);
    assert_eq!(server.post("recheck", body).json(200)["holds"], true);
}
