//! Files with several policies, and other files that dataspaces and publishers send.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, odrl, prints, rel, rel_with_input, turtle};
use crate::odrl_corpus::{corpus, files};

/// A catalogue with a dataset `cid:N` for each offer. Each describes the one service anew, which lists them all.
fn catalogue(offers: &[Option<&str>]) -> String {
    let dataset = |(at, id): (usize, &Option<&str>)| {
        let service = json!({"@id": "urn:example:service", "endpointURL": "https://example.com/", "dcat:servesDataset": {"@id": format!("cid:{at}")}});
        let offer = json!({"@id": id, "@type": "Offer", "permission": [{"action": "odrl:print"}]});
        json!({"@id": format!("cid:{at}"), "@type": "Dataset", "hasPolicy": [offer], "distribution": [{"accessService": service}]})
    };
    let datasets: Vec<_> = offers.iter().enumerate().map(dataset).collect();
    let context = ["https://w3id.org/dspace/2025/1/context.jsonld"];
    serde_json::to_string_pretty(&json!({"@context": context, "@type": "Catalog", "dataset": datasets}))
        .unwrap()
}

fn lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn show_and_lint_go_through_every_policy() {
    let text = catalogue(&[Some("urn:example:a"), None, Some("urn:example:c")]);
    rel_with_input(&["show", "-"], &text).exits(0).says("policy 3 of 3").says("print `cid:1`");
    let shown = rel_with_input(&["show", "-", "--json"], &text).json();
    let each = shown["policies"].as_array().unwrap().iter();
    let each: Vec<_> = each.map(|it| json!([it["policy"], it["rights"][0]["assets"]])).collect();
    assert_eq!(
        json!(each),
        json!([["urn:example:a", ["cid:0"]], ["#2", ["cid:1"]], ["urn:example:c", ["cid:2"]]])
    );
    assert_eq!(
        rel_with_input(&["show", "-", "--json", "--policy", "#2"], &text).json()["rights"][0]["assets"][0],
        "cid:1"
    );
    rel_with_input(&["show", "-", "--policy", "#2", "--policy", "#3"], &text).says("policy 2 of 2");
    rel_with_input(&["show", "-", "--policy", "urn:example:d"], &text)
        .exits(2)
        .says("no policy `urn:example:d`");
    rel_with_input(&["lint", "-"], &text).exits(0);
    let store =
        turtle("odrl:permission [ odrl:action odrl:print ] . ex:empty a odrl:Set ; dct:title 'Empty'");
    let findings = rel_with_input(&["lint", "-", "--json"], store).exits(1).json()["findings"].clone();
    assert_eq!(
        json!([findings[0]["code"], findings[0]["policy"]]),
        json!(["no-rules", "http://example.org/empty"])
    );
}

#[test]
fn a_bad_policy_does_not_stop_the_others() {
    let store = turtle(
        "odrl:permission [ odrl:action odrl:print ] . ex:bad odrl:permission [ odrl:constraint ex:c ] . ex:c odrl:and ex:c",
    );
    rel_with_input(&["lint", "-"], &store).exits(2).says("circular");
    rel_with_input(&["show", "-"], &store).exits(2).says("circular").says("print any asset");
    let run = rel_with_input(&["translate", "-", "--to", "xrml", "--jsonl"], &store).exits(2);
    let [good, bad] = &lines(&run)[..] else { panic!("{run}") };
    assert!(
        good["verdict"] == "equivalent"
            && bad["policy"] == "http://example.org/bad"
            && bad["error"].is_string()
    );
}

#[test]
fn a_catalogue_migrates_policy_by_policy_and_is_rechecked() {
    let scratch = Scratch::new();
    let offers = [Some("../../a"), Some("urn:example:A"), Some("urn:example:a"), None];
    let (source, out, manifest) =
        (scratch.file("in/c.json", catalogue(&offers)), scratch.path("out"), scratch.path("m.json"));
    rel(&["translate", &source, "--to", "oma"]).exits(2).says("--out-dir");
    for target in [&["--to", "oma"][..], &["--to", "odrl"], &["--to", "odrl", "--syntax", "dsp"]] {
        let _ = std::fs::remove_dir_all(&out);
        let flags = ["translate", &source, "--out-dir", &out, "--proofs", "--report", &manifest, "--jsonl"];
        let run = rel(&[&flags, target].concat()).exits(0).says("4 equivalent");
        assert_eq!(files(out.as_ref()).len(), 8);
        for (at, line) in lines(&run).iter().enumerate() {
            let [output, proof] = ["output", "proof_output"].map(|key| line[key].as_str().unwrap());
            assert!(
                output.starts_with(&format!("{out}/c.json.policies/")) && !output.contains(".."),
                "{output}"
            );
            let text = std::fs::read_to_string(output).unwrap();
            assert!((0..4).all(|other| text.contains(&format!("cid:{other}")) == (other == at)), "{text}");
            rel(&["recheck", proof, &source, output]).exits(0);
        }
        rel(&["recheck", &manifest]).exits(0);
    }
    std::fs::write(&files(out.as_ref())[0], "{}").unwrap();
    rel(&["recheck", &manifest]).exits(1).says("has changed");
}

#[test]
fn a_parent_is_found_in_a_catalogue() {
    let scratch = Scratch::new();
    scratch.file(
        "in/store.ttl",
        turtle(
            "odrl:permission [ odrl:action odrl:print ] . ex:other odrl:permission [ odrl:action odrl:read ]",
        ),
    );
    scratch
        .file("in/child.json", odrl(json!({"inheritFrom": "http://example.org/policy", "target": "cid:a"})));
    let (out, manifest) = (scratch.path("out"), scratch.path("m.json"));
    rel(&[
        "translate",
        &scratch.path("in"),
        "--to",
        "xrml",
        "--out-dir",
        &out,
        "--proofs",
        "--report",
        &manifest,
    ])
    .exits(0);
    prints(std::fs::read(format!("{out}/child.json.xml")).unwrap(), &[]).exits(0);
    rel(&["recheck", &manifest]).exits(0);
}

#[test]
fn a_policy_that_is_picked_keeps_the_members_of_a_set_that_it_names_in_text() {
    let store = turtle(
        "odrl:permission [ odrl:action odrl:print ; odrl:constraint [ odrl:leftOperand odrl:spatial ;
            odrl:operator odrl:isPartOf ; odrl:rightOperand 'ex:eu' ] ] .
        ex:fr odrl:partOf ex:eu . ex:other odrl:permission [ odrl:action odrl:read ]",
    );
    let written =
        rel_with_input(&["translate", "-", "--to", "odrl", "--policy", "ex:policy"], store).exits(0);
    assert!(written.stdout.contains("example.org/fr") && !written.stdout.contains("other"), "{written}");
}

#[test]
fn the_tdmrep_context_resolves_offline() {
    let purpose = json!({"leftOperand": "purpose", "operator": "eq", "rightOperand": "tdm:research"});
    for (scheme, action) in [("http", "tdm:mine"), ("https", "mine")] {
        let contexts =
            json!(["http://www.w3.org/ns/odrl.jsonld", format!("{scheme}://www.w3.org/ns/tdmrep.jsonld")]);
        let policy =
            odrl(json!({"@context": contexts, "permission": {"action": action, "constraint": purpose}}));
        rel_with_input(&["show", "-"], &policy).exits(0).says("tdmrep#mine").says("tdmrep#research");
    }
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_examples_of_tdmrep_are_read() {
    for name in ["policy-fee.json", "policy-consent.json"] {
        rel(&["lint", corpus("tdmrep").join(name).to_str().unwrap()]).exits(0);
    }
}

#[test]
fn an_ids_contract_is_named_in_every_syntax() {
    let ids = "https://w3id.org/idsa/core/";
    for contract in [
        format!(
            "@prefix ids: <{ids}> . <urn:c> a ids:ContractAgreement ; ids:permission [ ids:target <urn:a> ] ."
        ),
        format!("<urn:c> <{ids}permission> <urn:p> .\n"),
        json!({"@context": {"ids": ids}, "@type": "ids:ContractOffer", "ids:permission": [{}]}).to_string(),
        json!({"@context": "https://w3id.org/idsa/contexts/context.jsonld", "@type": "ids:ContractOffer"})
            .to_string(),
        format!(
            "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><Contract xmlns='{ids}'/></rdf:RDF>"
        ),
    ] {
        rel_with_input(&["show", "-"], contract).exits(2).says("an IDS contract");
    }
}

#[test]
fn a_null_in_a_dump_of_edc_is_not_given() {
    let dump = |kind: &str, action: Value| {
        let rule = json!({"edctype": "dataspaceconnector:permission", "uid": null, "target": "cid:a", "action": action,
            "assignee": null, "assigner": null, "constraints": [], "duties": []});
        json!({"uid": null, "permissions": [rule], "prohibitions": [], "obligations": [], "extensibleProperties": {},
            "inheritsFrom": null, "assigner": null, "assignee": null, "target": null, "@type": {"@policytype": kind}})
        .to_string()
    };
    let using = json!({"type": "USE", "includedIn": null, "constraint": null});
    prints(dump("set", using.clone()), &[]).exits(0).says("read as not given");
    prints(dump("set", using.clone()), &["--strict"]).exits(1);
    prints(dump("contract", using), &[]).exits(1).says("assignee");
    prints(dump("set", Value::Null), &[]).exits(1).says("action");
    let rule = json!({"action": "print", "target": null, "assigner": null, "assignee": null});
    prints(odrl(json!({"permission": rule})), &[]).exits(0).says("read as not given");
    prints(odrl(json!({"@type": "Agreement", "permission": rule})), &[]).exits(1);
}

#[test]
fn a_policy_that_is_picked_keeps_the_facts_of_its_file_and_its_wrapper() {
    let store = turtle(
        "odrl:conflict odrl:prohibit ; odrl:permission [ odrl:action odrl:print ] ;
        odrl:prohibition [ odrl:action odrl:print ; odrl:constraint [ odrl:leftOperand odrl:purpose ;
            odrl:operator odrl:isA ; odrl:rightOperand ex:sales ] ] .
        ex:ads <http://www.w3.org/2004/02/skos/core#broader> ex:sales . ex:other odrl:permission [ odrl:action odrl:read ] .
        ex:wrapper ex:holds ex:policy ; ex:until '2020'",
    );
    rel_with_input(&["translate", "-", "--to", "odrl", "--policy", "ex:policy"], &store)
        .exits(0)
        .says("example.org/ads");
    rel_with_input(&["lint", "-"], &store).exits(1).says("until");
}

#[test]
fn a_caveat_that_many_outputs_share_is_counted() {
    let scratch = Scratch::new();
    let source = scratch.file("c.json", catalogue(&[None; 23]).replace("Offer", "Set"));
    let run =
        rel(&["translate", &source, "--to", "odrl", "--syntax", "dsp", "--out-dir", &scratch.path("out")]);
    assert_eq!(run.exits(0).says("note: 3 more: it is typed").stderr.matches("it is typed").count(), 21);
}
