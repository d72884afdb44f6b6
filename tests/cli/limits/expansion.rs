//! Small inputs that stand for large ones.

use serde_json::{Value, json};

use super::{PRINT_ONCE, flag, grant, is_refused, numbered, policy_with, refused, turtle, xrml};
use crate::kit::{Scratch, constraint, odrl, oma, rel_with_input};

const LIMIT: &str = "which is the limit";

/// Fifty definitions, in each of which `#` is its own number and `+` that of the next.
fn doubling(pattern: &str) -> String {
    (0..50).map(|n| pattern.replace('#', &n.to_string()).replace('+', &(n + 1).to_string())).collect()
}

fn names(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("urn:example:{number}")).collect()
}

#[test]
fn entities_and_aliases_do_not_explode() {
    let entities: String = (1..50).map(|n| format!("<!ENTITY e{n} \"&e{0};&e{0};\">", n - 1)).collect();
    let doctype = format!("<!DOCTYPE r [<!ENTITY e0 \"ha\">{entities}]>");
    is_refused(doctype.clone() + &oma("&e49;"), "the entity `&e49;`");
    let rdf = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://www.w3.org/ns/odrl/2/'";
    is_refused(format!("{doctype}<rdf:RDF {rdf}><Set><uid>&e49;</uid></Set></rdf:RDF>"), LIMIT);

    let scratch = Scratch::new();
    let aliases: String =
        (1..11).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9))).collect();
    let command = ["check", &scratch.file("a.oma", PRINT_ONCE), "--history", "-"];
    refused(rel_with_input(&command, format!("a0: &a0 x\n{aliases}")), "aliases expand too far");
}

#[test]
fn shared_parts_do_not_explode() {
    let last =
        ["c", "d"].map(|it| format!("e:{it}50 :leftOperand :purpose; :operator :eq; :rightOperand '{it}' ."));
    is_refused(
        turtle(&(doubling("e:c# :and (e:c+ e:d+) . e:d# :or (e:c+ e:d+) .\n") + &last.join("\n"))),
        LIMIT,
    );

    let reference = "<allConditions licensePartIdRef='c+'/>";
    let parts =
        doubling(&format!("<allConditions licensePartId='c#'>{reference}{reference}</allConditions>"));
    let inventory = format!("<inventory>{parts}<allConditions licensePartId='c50'/></inventory>");
    is_refused(xrml(&(inventory + &grant(&reference.replace('+', "0")))), LIMIT);
}

#[test]
fn choices_do_not_explode() {
    let exclusive =
        (0..50).fold(flag("last", "y"), |inner, level| json!({"xone": [flag(level, "y"), inner]}));
    is_refused(policy_with(exclusive), LIMIT);
    let meters =
        |n| json!({"or": [constraint("count", "lteq", n), constraint("meteredTime", "lteq", "PT1H")]});
    is_refused(policy_with((1..60).map(meters).collect::<Value>()), LIMIT);
}

#[test]
fn a_translation_that_would_be_too_large_is_bad_input() {
    let everyone =
        odrl(json!({"permission": {"action": "print", "target": names(500), "assignee": names(500)}}));
    refused(rel_with_input(&["translate", "-", "--to", "xrml"], &everyone), LIMIT);
    rel_with_input(&["translate", "-", "--to", "xrml", "--jsonl"], everyone).exits(2).says(LIMIT);
}

#[test]
fn a_long_name_is_not_repeated_without_end() {
    let long = format!("urn:example:{}", "x".repeat(200_000));
    is_refused(format!("agreement about {long} with or[{}]", numbered(1000, "count 1# -> print;")), LIMIT);
    is_refused(oma(&format!("<a xmlns='{long}'>{}</a>", "<b/>".repeat(2000))), "after expanding prefixes");
    let holder = format!(
        "<keyHolder><info><KeyName xmlns='http://www.w3.org/2000/09/xmldsig#'>{long}</KeyName></info></keyHolder>"
    );
    is_refused(xrml(&format!("<grantGroup>{holder}{}</grantGroup>", grant("").repeat(1000))), LIMIT);
    let permissions = vec![json!({"action": "print", "target": "cid:a"}); 1000];
    is_refused(odrl(json!({"constraint": flag("shared", &long), "permission": permissions})), LIMIT);
}

#[test]
fn repeating_windows_are_not_spelt_out_without_end() {
    let daily = "<sx:validityTimePeriodic><sx:start>2026-01-01T00:00:00Z</sx:start><sx:period>P1D</sx:period>\
        <sx:duration>PT1H</sx:duration><sx:periodCount>1000</sx:periodCount></sx:validityTimePeriodic>";
    let distinct: String = (0..2600).map(|n| daily.replace("PT1H", &format!("PT{}S", n + 1))).collect();
    let licence = xrml(&grant(&format!("<allConditions>{distinct}</allConditions>")));
    refused(rel_with_input(&["translate", "-", "--to", "oma"], &licence), "steps to spell out");
    rel_with_input(&["compare", "-", "examples/preview.oma.xml"], licence).exits(3);
}
