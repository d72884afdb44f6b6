//! Output for the Dataspace Protocol, and its messages.

use std::process::Command;

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, compared, constraint, odrl, oma, rel, rel_with_input, root};
use crate::odrl_corpus::{corpus, files};

const DSP: [&str; 4] = ["--to", "odrl", "--syntax", "dsp"];

fn dsp(licence: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    rel_with_input(&[&["translate", "-"], &DSP[..], flags].concat(), licence)
}

fn offer(rule: Value) -> String {
    odrl(json!({"@type": "Offer", "target": "cid:a", "permission": [rule]}))
}

fn message() -> Value {
    json!({
        "@context": ["https://w3id.org/dspace/2025/1/context.jsonld"],
        "@type": "ContractOfferMessage",
        "providerPid": "urn:uuid:1",
        "consumerPid": "urn:uuid:2",
        "offer": {"@type": "Offer", "@id": "urn:o", "target": "urn:a", "permission": [{"action": "use"}]},
    })
}

/// Policies that need all that the writer can do.
fn awkward() -> Vec<String> {
    let mut amount = constraint("payAmount", "eq", 5);
    amount["unit"] = "http://dbpedia.org/resource/Euro".into();
    let pay = json!({"action": {"rdf:value": {"@id": "odrl:compensate"}, "refinement": amount}});
    let print =
        json!({"rdf:value": {"@id": "odrl:print"}, "refinement": constraint("resolution", "lteq", 300)});
    let places = constraint("spatial", "isAnyOf", json!({"@list": ["ex:gr", "ex:fr"]}));
    let contexts = json!(["http://www.w3.org/ns/odrl.jsonld", {"ex": "https://example.com/"}]);
    vec![
        offer(json!({"action": ["print", "read"], "constraint": constraint("count", "lteq", 2)})),
        offer(
            json!({"action": print, "duty": [pay, {"action": "attribute", "attributedParty": "urn:example:ann"}]}),
        ),
        odrl(
            json!({"@context": contexts, "target": "Track 3", "permission": {"action": "use", "constraint": {"xone": [places, constraint("purpose", "neq", true)]}}}),
        ),
        odrl(json!({
            "@type": "Agreement", "dct:title": "Loan", "conflict": "prohibit", "target": "cid:a", "assignee": "urn:example:bob",
            "assigner": {"uid": "urn:example:ann", "vcard:hasAddress": {"vcard:locality": "Patras"}},
            "permission": {"action": "use"},
            "prohibition": {"action": "print", "remedy": {"action": "inform"}},
            "obligation": {"action": "delete"},
        })),
        odrl(
            json!({"inheritFrom": {"uid": "urn:example:parent", "permission": {"action": "print"}}, "target": "cid:a"}),
        ),
    ]
}

#[test]
fn each_language_gives_an_offer_with_its_target_on_the_policy() {
    for example in ["preview.oma.xml", "rental.oma.xml", "territory.odrl.jsonld", "library.odrl.ttl"] {
        let written = dsp(std::fs::read(root().join("examples").join(example)).unwrap(), &[])
            .exits(0)
            .says("equivalent")
            .json();
        assert!(written["@id"].is_string() && written["target"].is_string(), "{written}");
        assert!(
            written["@type"] == "Offer" || written["assigner"].is_string() && written["assignee"].is_string()
        );
        for rule in written["permission"].as_array().unwrap() {
            assert!(rule["action"].is_string() && rule["target"].is_null(), "{rule}");
        }
    }
    let grant = rel(&["translate", "examples/preview.oma.xml", "--to", "xrml"]).stdout;
    assert_eq!(dsp(grant, &[]).exits(0).json()["target"], "cid:song-a");
    awkward().iter().for_each(|policy| _ = dsp(policy, &[]).exits(0).says("equivalent"));
}

#[test]
fn terms_that_the_context_lacks_have_a_prefix_and_numbers_are_objects() {
    let written =
        dsp(offer(json!({"action": "print", "constraint": constraint("count", "lteq", 2)})), &[]).json();
    let count = constraint("odrl:count", "lteq", json!({"@value": "2", "@type": "xsd:integer"}));
    assert_eq!(written["permission"], json!([{"action": "odrl:print", "constraint": [count]}]));
}

#[test]
fn what_the_shape_cannot_hold_is_refused_at_its_clause() {
    let rule = |target, assignee| json!({"action": "print", "target": target, "assignee": assignee});
    let reference =
        json!({"leftOperand": "purpose", "operator": "eq", "rightOperandReference": "urn:example:p"});
    for (members, cause, help) in [
        (
            json!({"permission": [rule("cid:a", "urn:a"), rule("cid:b", "urn:a")]}),
            "a second `target`",
            "--allow narrower",
        ),
        (
            json!({"permission": [rule("cid:a", "urn:a"), rule("cid:a", "urn:b")]}),
            "a second `assignee`",
            "--allow narrower",
        ),
        (json!({"permission": {"action": "print"}}), "every asset", "hasPolicy"),
        (json!({"@type": "Agreement", "permission": rule("cid:a", "urn:a")}), "no `assigner`", "--allow"),
        (json!({"@type": "Request", "permission": rule("cid:a", "urn:a")}), "the type `Request`", "--allow"),
        (json!({"obligation": {"action": "delete"}}), "no permission or prohibition", "--syntax jsonld"),
        (
            json!({"permission": rule("cid:a", "urn:a"), "obligation": {"action": "inform"}}),
            "an obligation",
            "--syntax jsonld",
        ),
        (
            json!({"target": "cid:a", "permission": {"action": "use", "constraint": reference}}),
            "cannot hold",
            "--syntax jsonld",
        ),
        (
            json!({"target": "cid:a", "permission": {"action": "use", "constrain": "x"}}),
            "not understood",
            "--syntax jsonld",
        ),
    ] {
        assert_eq!(dsp(odrl(members), &[]).exits(1).says(cause).says(help).says(",-[-:").stdout, "");
    }
}

#[test]
fn a_narrower_policy_keeps_the_first_target() {
    let shared = oma("<o-ex:constraint><o-dd:count>2</o-dd:count></o-ex:constraint><o-dd:print/>");
    for licence in [shared, oma("<o-dd:play/>")] {
        dsp(&licence, &[]).exits(1).says("`target`").says(",-[-:");
        assert_eq!(
            dsp(&licence, &["--allow", "narrower"]).exits(0).says("narrower:").json()["target"],
            "cid:a"
        );
    }
}

#[test]
fn a_message_keeps_its_context_and_shape() {
    let rewrite = |flags: &[&str]| {
        rel_with_input(&[&["translate", "-", "--to", "odrl"], flags].concat(), message().to_string())
            .exits(0)
            .json()
    };
    assert_eq!(rewrite(&[]), message());
    assert_eq!(rewrite(&["--syntax", "dsp"]), message());
    let scratch = Scratch::new();
    let mut renamed = message();
    renamed["offer"]["target"] = "urn:b".into();
    assert_eq!(rewrite(&["--rename", &scratch.file("names.json", r#"{"urn:a": "urn:b"}"#)]), renamed);
    assert_eq!(rewrite(&["--conflict", "prohibit"])["offer"]["odrl:conflict"]["@id"], "odrl:prohibit");
    assert_eq!(rewrite(&["--syntax", "jsonld"])["@context"][0], "http://www.w3.org/ns/odrl.jsonld");
}

#[test]
fn the_report_says_what_an_output_leans_on() {
    let translate = |permission, flags: &[&str]| {
        rel_with_input(&[&["translate", "-", "--to", "odrl", "--jsonl"], flags].concat(), oma(permission))
            .exits(0)
            .json()["caveats"]
            .to_string()
    };
    let caveats = translate("<o-dd:play/>", &[]);
    assert!(caveats.contains("`conflict`") && caveats.contains("--media-type"), "{caveats}");
    assert_eq!(translate("<o-dd:play/>", &["--media-type", "audio/mpeg"]), "[]");
    let caveats = translate(
        "<o-dd:print><o-ex:constraint><o-dd:count>2</o-dd:count></o-ex:constraint></o-dd:print>",
        &[],
    );
    assert!(caveats.contains("members listed"), "{caveats}");
    dsp(&awkward()[0], &[]).says("several rules name");
}

/// Whether the schema and PyLD accept these files, and what they say.
fn check(files: &[String]) -> (bool, String) {
    let (script, protocol) = (root().join("tests/cli/check_dsp.py"), corpus("odrl/dataspace/dsp-2025-1"));
    let output = Command::new("python3").arg("-B").arg(script).arg(protocol).args(files).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
#[ignore = "needs jsonschema, PyLD, and the corpus in ../shared"]
fn the_examples_and_the_corpus_are_valid_and_mean_the_same_to_a_processor() {
    let scratch = Scratch::new();
    awkward().iter().enumerate().for_each(|(at, policy)| _ = scratch.file(&format!("awkward/{at}"), policy));
    let mut written = Vec::new();
    let public = ["odrl", "oma", "xrml", "tdmrep"].map(corpus);
    for (at, folder) in
        public.into_iter().chain([root().join("examples"), scratch.path("awkward").into()]).enumerate()
    {
        let out = scratch.path(&format!("out-{at}"));
        rel(&[&["translate", folder.to_str().unwrap(), "--allow", "narrower", "--out-dir", &out], &DSP[..]]
            .concat());
        written.extend(files(out.as_ref()));
    }
    let (is_valid, report) = check(&written);
    println!("{report}");
    assert!(is_valid && written.len() > 100);
    for file in written {
        let [ours, theirs] = [file.clone(), format!("{file}.nq")].map(|path| std::fs::read(path).unwrap());
        let comparison = compared(ours, theirs, &["--json"]).json();
        assert!(
            comparison["verdict"] == "equivalent" && comparison["remarks"] == json!([]),
            "{file}: {comparison}"
        );
    }
}

#[test]
#[ignore = "needs jsonschema, PyLD, and the corpus in ../shared"]
fn the_check_can_fail() {
    let scratch = Scratch::new();
    let written = dsp(&awkward()[3], &[]).exits(0).stdout;
    for (right, wrong, fault) in [
        ("\"assignee\"", "\"odrl:assignee\"", "the schema rejects"),
        ("odrl:conflict", "conflict", "is dropped"),
        ("odrl:print", "print", "`print` is not defined"),
    ] {
        let (is_valid, report) = check(&[scratch.file("spoilt", written.replace(right, wrong))]);
        assert!(!is_valid && report.contains(fault), "{report}");
    }
}
