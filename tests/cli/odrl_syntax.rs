//! ODRL as people write it: syntaxes, envelopes, encodings, and the faults reported in other tools.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input};

const SYNTAXES: [&str; 3] = ["jsonld", "turtle", "xml"];

fn rewrite(policy: impl AsRef<[u8]>, syntax: &str) -> Run {
    rel_with_input(&["translate", "-", "--to", "odrl", "--syntax", syntax], policy)
        .exits(0)
        .says("equivalent")
}

/// Asks whether `cid:a` may be printed.
fn print(policy: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    rel_with_input(&[&["eval", "-", "--action", "print", "--asset", "cid:a"], flags].concat(), policy)
}

fn compare(first: impl AsRef<[u8]>, second: impl AsRef<[u8]>) -> Run {
    rel_with_input(&["compare", &Scratch::new().file("first", first), "-"], second)
}

fn print_if(constraint: Value) -> String {
    odrl(json!({"permission": [{"action": "print", "target": "cid:a", "constraint": [constraint]}]}))
}

fn for_study() -> String {
    print_if(constraint("purpose", "eq", "étude"))
}

#[test]
fn a_policy_goes_through_every_syntax_and_comes_back_the_same() {
    let policy = odrl(json!({
        "dct:title": {"@value": "Loan", "@language": "en"},
        "permission": [{"action": "print", "target": "cid:a", "constraint": [constraint("count", "lteq", 2)]}],
    }));
    let back =
        ["xml", "turtle", "jsonld"].iter().fold(policy.clone(), |text, syntax| rewrite(text, syntax).stdout);
    assert_eq!(
        serde_json::from_str::<Value>(&back).unwrap(),
        serde_json::from_str::<Value>(&policy).unwrap()
    );
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    for syntax in SYNTAXES {
        let clean = rewrite(for_study(), syntax).stdout;
        let saved: [Vec<u8>; 4] = [
            format!("\u{feff}{clean}").into(),
            clean.replace('\n', "\r\n").into(),
            utf16(&clean, u16::to_le_bytes),
            utf16(&clean, u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(rewrite(bytes, syntax).stdout, clean);
        }
    }
}

#[test]
fn one_value_may_stand_in_place_of_a_list() {
    let rule =
        json!({"action": ["print"], "target": ["cid:a"], "constraint": constraint("purpose", "eq", "étude")});
    assert_eq!(
        rewrite(odrl(json!({"permission": rule})), "jsonld").stdout,
        rewrite(for_study(), "jsonld").stdout
    );
}

#[test]
fn an_unknown_key_restricts_in_every_syntax() {
    for key in ["constrain", "ovc:constraint"] {
        let policy = odrl(
            json!({"permission": {"action": "print", "target": "cid:a", key: constraint("count", "lteq", 1)}}),
        );
        for syntax in SYNTAXES {
            let rewritten = rewrite(&policy, syntax).stdout;
            print(&rewritten, &[]).exits(1).says(key);
            compare(&policy, rewritten).exits(0);
        }
    }
}

#[test]
fn an_offer_in_a_catalogue_is_for_its_dataset() {
    let dataset = |id, offer| json!({"@id": id, "@type": "Dataset", "hasPolicy": [{"@id": offer, "@type": "Offer", "permission": [{"action": "use"}]}]});
    let datasets = [dataset("cid:a", "urn:example:offer-a"), dataset("cid:b", "urn:example:offer-b")];
    let catalogue = json!({"@context": ["https://w3id.org/dspace/2025/1/context.jsonld"], "@type": "Catalog", "dataset": datasets}).to_string();
    print(&catalogue, &[]).exits(2).says("--policy");
    print(&catalogue, &["--policy", "urn:example:offer-a"]).exits(0);
    print(&catalogue, &["--policy", "urn:example:offer-b"]).exits(1);
}

#[test]
fn a_context_that_is_not_known_can_be_given() {
    let contexts = ["http://www.w3.org/ns/odrl.jsonld", "https://example.com/terms"];
    let policy = odrl(json!({"@context": contexts, "permission": {"action": "onPaper", "target": "cid:a"}}));
    print(&policy, &[]).exits(2).says("--context-file https://example.com/terms=FILE");
    let scratch = Scratch::new();
    let file = scratch.file("terms.jsonld", json!({"@context": {"onPaper": "odrl:print"}}).to_string());
    print(&policy, &["--context-file", &format!("https://example.com/terms={file}")]).exits(0);
}

#[test]
fn what_xml_cannot_hold_is_refused_at_its_place() {
    let scratch = Scratch::new();
    let file =
        scratch.file("p.jsonld", print_if(constraint("purpose", "isAnyOf", ["private study", "teaching"])));
    let run = rel(&["translate", &file, "--to", "odrl", "--syntax", "xml"]);
    assert!(run.exits(1).says("ODRL XML cannot hold").says("p.jsonld:").stdout.is_empty());
}

/// w3c/poe#311
#[test]
fn neg_is_read_as_neq_and_never_written() {
    for operator in ["neg", "odrl:neg", "neq"] {
        let policy = print_if(constraint("purpose", operator, "sale"));
        print(&policy, &["--context", "purpose=study"]).exits(0);
        print(&policy, &["--context", "purpose=sale"]).exits(1);
        assert_eq!(
            rewrite(&policy, "jsonld").json()["permission"][0]["constraint"][0]["operator"],
            "odrl:neq"
        );
    }
}

/// eclipse-edc/Connector#4525
#[test]
fn a_list_of_right_operands_keeps_every_member() {
    for members in [json!(["a", "b", "c"]), json!({"@list": ["a", "b", "c"]})] {
        for syntax in SYNTAXES {
            let policy = rewrite(print_if(constraint("purpose", "isAnyOf", members.clone())), syntax).stdout;
            let codes = ["a", "b", "c", "d"]
                .map(|purpose| print(&policy, &["--context", &format!("purpose={purpose}")]).code);
            assert_eq!(codes, [0, 0, 0, 1].map(Some));
        }
    }
}

/// eclipse-edc/Connector#4838
#[test]
fn the_action_of_a_duty_is_wrapped_once() {
    let policy = |action| {
        odrl(json!({"permission": [{"action": "print", "target": "cid:a", "duty": [{"action": action}]}]}))
    };
    let pay =
        json!({"rdf:value": {"@id": "odrl:compensate"}, "refinement": [constraint("payAmount", "eq", 5)]});
    for action in [pay.clone(), json!({"action": pay})] {
        assert_eq!(rewrite(policy(action), "jsonld").json()["permission"][0]["duty"][0]["action"], pay);
    }
}

/// eclipse-tractusx/tractusx-edc#1299 and #1048
#[test]
fn every_spelling_of_a_term_gives_one_decision() {
    let namespace = "https://w3id.org/edc/v0.0.1/ns/";
    let policy = |action: &Value, operand: &Value| {
        let rule = json!({"odrl:action": action, "odrl:constraint": {"odrl:leftOperand": operand, "odrl:operator": "EQ", "odrl:rightOperand": "eu"}});
        let context = json!({"@vocab": namespace, "edc": namespace, "odrl": "http://www.w3.org/ns/odrl/2/"});
        json!({"@context": context, "policy": {"@type": "odrl:Set", "odrl:permission": rule}}).to_string()
    };
    let actions = [json!("USE"), json!("odrl:use"), json!({"odrl:type": "USE"}), json!({"@id": "use"})];
    let operands = [
        json!("region"),
        json!("edc:region"),
        json!({"@id": "edc:region"}),
        json!({"@value": format!("{namespace}region")}),
    ];
    for (action, operand) in actions.iter().zip(&operands) {
        print(policy(action, operand), &["--context", &format!("{namespace}region=eu")]).exits(0);
        print(policy(action, operand), &["--context", &format!("{namespace}region=us")]).exits(1);
    }
}

/// catenax-eV/cx-odrl-profile#6
#[test]
fn the_w3c_context_resolves_under_https() {
    let secure = for_study().replace("http://www.w3.org/ns/odrl.jsonld", "https://www.w3.org/ns/odrl.jsonld");
    let (secure, plain) = (rewrite(secure, "jsonld"), rewrite(for_study(), "jsonld"));
    assert_eq!((secure.stdout, secure.stderr), (plain.stdout, plain.stderr));
}

/// catenax-eV/catenax-ev.github.io#334
#[test]
fn rebinding_odrl_to_a_context_is_tolerated_in_any_order() {
    let rebinding = json!({"odrl": "https://w3id.org/catenax/2025/9/policy/odrl.jsonld"});
    let protected = json!("https://w3id.org/dspace/2025/1/context.jsonld");
    for contexts in [[&rebinding, &protected], [&protected, &rebinding]] {
        let policy =
            json!({"@context": contexts, "@type": "Offer", "odrl:permission": {"action": "odrl:print"}});
        print(policy.to_string(), &[]).exits(0).says("bound to a context");
    }
}

#[test]
fn a_prohibition_with_a_padded_target_still_forbids() {
    let rules = json!({
        "conflict": "prohibit",
        "permission": [{"action": "print", "target": "cid:a"}],
        "prohibition": [{"action": "print", "target": " cid:a "}],
    });
    let request = ["eval", "-", "--action", "print", "--asset", "cid:a"];
    rel_with_input(&request, odrl(rules)).exits(1).says("deny");
}

#[test]
fn an_oma_licence_is_not_read_as_plain_odrl() {
    rel(&["show", "examples/rental.oma.xml", "--from", "odrl"]).exits(2).says("this is OMA REL 2.0");
}

#[test]
fn rdf_xml_is_read_in_the_encoding_that_it_declares() {
    let document = |encoding: &str| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?>
            <Set xmlns='http://www.w3.org/ns/odrl/2/' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' rdf:about='urn:p'>
            <permission rdf:parseType='Resource'><action>print</action><target rdf:resource='cid:a'/>
            <assignee rdf:resource='urn:é'/></permission></Set>"
        )
    };
    let latin: Vec<_> = document("ISO-8859-1").chars().map(|c| u8::try_from(c).unwrap()).collect();
    let wide: Vec<_> = document("UTF-16").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [latin, wide] {
        print(&bytes, &["--party", "urn:é"]).exits(0);
        print(&bytes, &["--party", "urn:e"]).exits(1);
    }
}

#[test]
fn trig_and_n_quads_are_detected() {
    let trig = "<urn:g> { <urn:p> <O/permission> [ <O/action> <O/print> ] }";
    let quads = "<urn:p> <O/permission> _:r <urn:g> .\n_:r <O/action> <O/print> <urn:h> .\n";
    for (text, syntax) in [(trig, "TriG"), (quads, "N-Quads")] {
        let text = text.replace("O/", "http://www.w3.org/ns/odrl/2/");
        rel_with_input(&["show", "-"], &text).exits(0).says(syntax);
        print(&text, &[]).exits(0);
    }
}

#[test]
fn a_default_in_the_doctype_restricts() {
    let xml = rewrite(print_if(constraint("count", "lteq", 3)), "xml").stdout;
    print(&xml, &[]).exits(0);
    let doctype = "?><!DOCTYPE o:Policy [<!ATTLIST o:constraint status CDATA '3'>]>";
    print(xml.replacen("?>", doctype, 1), &[]).exits(1);
}

#[test]
fn a_name_that_is_no_iri_is_escaped_and_stays_the_same_name() {
    let policy =
        odrl(json!({"permission": {"action": "print", "target": "cid:a", "assignee": "John Smith"}}));
    let written = rewrite(policy, "jsonld");
    assert_eq!(written.json()["permission"][0]["assignee"], "urn:rel:name:John%20Smith");
    print(&written.stdout, &["--party", "John Smith"]).exits(0);
    print(&written.stdout, &["--party", "Jane Smith"]).exits(1);
}

#[test]
fn a_null_assignee_is_not_everyone_in_any_syntax() {
    let policy = odrl(json!({"permission": {"action": "print", "target": "cid:a", "assignee": null}}));
    print(&policy, &[]).exits(1).says("assignee");
    for syntax in SYNTAXES {
        print(rewrite(&policy, syntax).stdout, &[]).exits(1);
    }
}
