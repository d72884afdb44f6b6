//! Depth and circles.

use rel_core::limits::NESTING;
use serde_json::json;

use super::{PRINT_ONCE, flag, grant, is_refused, nested, policy_with, refused, turtle, xrml};
use crate::kit::{Scratch, odrl, oma, rel, rel_with_input};

const DEEP: usize = 20_000;
const TOO_DEEP: &str = "more than 128 levels";

#[test]
fn every_syntax_refuses_deep_nesting() {
    let elements = nested(DEEP, "<a>", "</a>");
    let rdf = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'";
    for licence in [
        oma(&elements),
        xrml(&elements),
        format!("agreement about cid:a {elements} with play"),
        format!("<Policy xmlns='http://www.w3.org/ns/odrl/2/'>{elements}</Policy>"),
        format!("<rdf:RDF {rdf} xmlns='http://www.w3.org/ns/odrl/2/'>{elements}</rdf:RDF>"),
        odrl(json!({"permission": "?"})).replace("\"?\"", &nested(DEEP, "[", "]")),
        turtle(&format!("e:c0 :and {} .", nested(DEEP, "[ :and ", "]"))),
        turtle(&format!("e:c0 :and {} .", nested(DEEP, "(", ")"))),
    ] {
        is_refused(licence, TOO_DEEP);
    }
    is_refused([&b"\x03\x0e\x6a\x00"[..], &[0x45; DEEP]].concat(), TOO_DEEP);
}

#[test]
fn so_do_the_files_that_go_with_a_licence() {
    let scratch = Scratch::new();
    let (licence, policy) = (scratch.file("a.oma", PRINT_ONCE), "examples/library.odrl.ttl");
    let json = nested(DEEP, r#"{"a": "#, "}").replace(" }", " 1}");
    for data in [json.clone(), format!("uses: {}", nested(DEEP, "[", "]")), "- ".repeat(DEEP) + "a"] {
        refused(rel_with_input(&["check", &licence, "--history", "-"], &data), "levels of nesting");
        refused(rel_with_input(&["translate", &licence, "--to", "odrl", "--rename", "-"], &data), "levels");
    }
    let request = "examples/library.request.ttl";
    let commands: [&[&str]; 3] = [
        &["eval", policy, "--request", "-"],
        &["eval", policy, "--request", request, "--world", "-"],
        &["show", policy, "--profile", "-"],
    ];
    for command in commands {
        refused(rel_with_input(command, &json), TOO_DEEP);
    }
}

#[test]
fn the_deepest_licences_are_translated_on_any_thread() {
    let operator = |level: usize| ["or", "and"][level % 2];
    let choices = (0..NESTING / 2 - 3)
        .fold(flag("last", "y"), |inner, level| json!({operator(level): [flag(level, "y"), inner]}));
    let link = |level| format!("e:c{level} :{} (e:c{}) .\n", operator(level), level + 1);
    let chain = (0..NESTING - 2).map(link).collect::<String>()
        + &format!("e:c{} :leftOperand :purpose; :operator :eq; :rightOperand 'p' .", NESTING - 2);
    let groups = "<grantGroup>".repeat(NESTING - 4) + &grant("") + &"</grantGroup>".repeat(NESTING - 4);
    let scratch = Scratch::new();
    for licence in [policy_with(choices), turtle(&chain), xrml(&groups)] {
        let path = scratch.file("deep", licence);
        rel(&["translate", &path, "--to", "odrl"]).exits(0);
        rel(&["translate", &path, "--to", "odrl", "--jsonl"]).exits(0);
    }
}

#[test]
fn circles_are_named() {
    is_refused(turtle("e:c0 :and (e:c1) . e:c1 :or (e:c0) ."), "circular");
    is_refused(turtle("e:policy :inheritFrom e:other . e:other a :Set; :inheritFrom e:policy ."), "circular");
    let part = "<allConditions licensePartId='a'><allConditions licensePartIdRef='a'/></allConditions>";
    is_refused(xrml(&grant(part)), "circular");
}
