//! `--proof`, `--explain` and `rel recheck` of one certificate.

use serde_json::{Value, json};

use crate::kit::*;

const TWICE: &str = "agreement about {cid:a} with count 2 -> print";

/// Two licences and the certificate of comparing them.
struct Kept {
    scratch: Scratch,
    paths: [String; 3],
}

impl Kept {
    fn made(source: impl AsRef<[u8]>, make: impl Fn(&Scratch, [&str; 3]) -> Run) -> Self {
        let scratch = Scratch::new();
        let paths = [scratch.path("proof.json"), scratch.file("first", source), scratch.path("second")];
        make(&scratch, paths.each_ref().map(String::as_str));
        Self { scratch, paths }
    }

    fn translated(source: impl AsRef<[u8]>, flags: &[&str]) -> Self {
        Self::made(source, |_, [proof, first, second]| {
            rel(&[&["translate", first, "-o", second, "--proof", proof], flags].concat()).exits(0)
        })
    }

    fn compared(one: &str, other: &str, flags: &[&str]) -> Self {
        Self::made(one, |scratch, [proof, first, _]| {
            rel(&[&["compare", first, &scratch.file("second", other), "--proof", proof], flags].concat())
        })
    }

    fn recheck(&self, flags: &[&str]) -> Run {
        rel(&[&["recheck"], &self.paths.each_ref().map(String::as_str)[..], flags].concat())
    }

    fn text(&self) -> String {
        std::fs::read_to_string(&self.paths[0]).unwrap()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    /// Rechecks with one value of the certificate replaced.
    fn forged(&self, pointer: &str, value: Value) -> Run {
        let mut certificate = self.json();
        *certificate.pointer_mut(pointer).unwrap() = value;
        rel_with_input(&["recheck", "-", &self.paths[1], &self.paths[2]], certificate.to_string())
    }
}

#[test]
fn every_example_has_a_certificate_that_holds() {
    let scratch = Scratch::new();
    for language in ["oma", "odrl", "xrml"] {
        let (out, manifest) = (scratch.path(language), scratch.path("manifest.json"));
        rel(&[
            "translate",
            "examples",
            "--to",
            language,
            "--allow",
            "narrower",
            "--out-dir",
            &out,
            "--proofs",
            "--report",
            &manifest,
        ]);
        let outcome = rel(&["recheck", &manifest, "--json"]).exits(0).json();
        assert!(
            outcome["certificates"].as_u64().unwrap() >= 12 && outcome["proved"] == outcome["certificates"]
        );
    }
}

#[test]
fn each_verdict_is_rechecked_and_no_other_can_be_claimed() {
    let verdicts = ["equivalent", "narrower", "wider", "incomparable"];
    let others =
        [TWICE.into(), TWICE.replace('2', "1"), TWICE.replace('2', "3"), TWICE.replace("cid:a", "cid:b")];
    for (verdict, other) in verdicts.into_iter().zip(others) {
        let kept = Kept::compared(TWICE, &other, &[]);
        assert_eq!(kept.recheck(&["--json"]).exits(0).json()["verdict"], verdict);
        for claim in verdicts.into_iter().filter(|claim| *claim != verdict) {
            kept.forged("/verdict", claim.into()).exits(1).says("its evidence shows");
        }
    }
}

#[test]
fn a_changed_file_or_certificate_does_not_hold() {
    let (kept, other) =
        (Kept::translated(TWICE, &["--to", "odrl"]), Kept::compared(TWICE, &TWICE.replace('2', "3"), &[]));
    kept.recheck(&[]).exits(0).says("is equivalent to");
    kept.forged("/second", other.json()["second"].take()).exits(1).says("the second file does not give");
    kept.forged("/forward/proof/bounds", json!([])).exits(1).says("`forward` is wrong");
    kept.forged("/backward", json!({"unknown": "no reason"})).exits(1);
    kept.forged("/backward", json!(null)).exits(1).says("damaged");
    kept.forged("/sources/first/sha256", "0".into()).exits(1).says("SHA-256");
    kept.forged("/version", 2.into()).exits(2).says("version 2");
    // The proof holds between its own two licences, and neither is the output.
    let mut swapped = kept.json();
    ["second", "forward", "backward", "verdict"]
        .iter()
        .for_each(|key| swapped[key] = other.json()[key].take());
    kept.forged("", swapped).exits(1).says("the second file does not give");
    let [proof, first, second] = &kept.paths;
    rel(&["recheck", proof, second, first]).exits(1).says("wrong order");
    rel(&["recheck", first, first, second]).exits(2).says("not a certificate");
    rel(&["recheck", proof]).exits(2).says("PROOF FIRST SECOND");
    kept.scratch.file("first", TWICE.replace('2', "3"));
    kept.recheck(&[]).exits(1).says("the first file is not");
}

#[test]
fn it_is_read_as_editors_save_it() {
    let kept = Kept::translated(TWICE, &["--to", "xrml"]);
    let text = format!("\u{feff}{}", kept.text().replace('\n', "\r\n"));
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        kept.scratch.file("proof.json", bytes);
        kept.recheck(&[]).exits(0);
    }
}

#[test]
fn it_holds_all_that_the_flags_supplied() {
    let given = Scratch::new();
    let profile =
        "<urn:x:scrape> <http://www.w3.org/ns/odrl/2/includedIn> <http://www.w3.org/ns/odrl/2/print> .";
    let uses = "{action: print, asset: 'cid:a', at: 2026-01-01T00:30:00}";
    let files = [("profile", profile), ("uses", uses), ("names", "{'cid:a': 'cid:b', spare: unused}")];
    let [profile, uses, names] = files.map(|(name, text)| given.file(name, text));
    let limits = [constraint("count", "lteq", 3), constraint("dateTime", "lt", "2027-01-01T00:00:00")];
    let policy = odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": limits}}));
    let flags = ["--zone", "Europe/Athens", "--profile", &profile, "--history", &uses, "--rename", &names];
    let kept = ["odrl", "xrml"]
        .map(|language| Kept::translated(&policy, &[&["--to", language], &flags[..]].concat()));
    drop(given);
    for kept in kept {
        kept.recheck(&["--explain"]).exits(0).says("`urn:x:scrape`").says("`cid:b`").says("2 uses");
        kept.forged("/sources/first/options/zone", "UTC".into()).exits(1);
        assert!(!kept.text().contains("spare"));
    }
}

#[test]
fn a_side_that_was_allowed_and_prohibitions_that_count_are_rechecked_as_claimed() {
    let orphan = Kept::translated(crate::archive::child("cid:a"), &["--to", "odrl", "--allow", "narrower"]);
    orphan.recheck(&[]).exits(0).says("is narrower than");
    orphan.forged("/verdict", "equivalent".into()).exits(1);
    let banning = |action| odrl(json!({"conflict": "prohibit", "prohibition": {"action": action}}));
    let merged = Kept::compared(&banning("print"), &banning("use"), &["--combine", "merge"]);
    merged.recheck(&[]).exits(0).says("is narrower than");
    merged.forged("/verdict", "equivalent".into()).exits(1);
    merged.forged("/left_open", json!(null)).exits(1).says("prohibitions count");
}

#[test]
fn it_holds_no_key() {
    let key = "vUEwR8LzEJoeiC+dgT1mgg==";
    let info = format!(
        r#"<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#/"><ds:KeyValue>{key}</ds:KeyValue></ds:KeyInfo></o-ex:asset>"#
    );
    let kept = Kept::translated(
        std::fs::read_to_string(root().join("examples/preview.oma.xml"))
            .unwrap()
            .replace("</o-ex:asset>", &info),
        &["--to", "oma"],
    );
    assert!(std::fs::read_to_string(&kept.paths[2]).unwrap().contains(key) && !kept.text().contains(key));
    kept.recheck(&[]).exits(0);
}

#[test]
fn it_takes_the_place_of_no_licence() {
    let scratch = Scratch::new();
    let source = scratch.file("source", TWICE);
    rel(&["translate", &source, "--to", "odrl", "--proof", &source]).exits(2).says("a file of its own");
    rel(&["translate", &source, "--to", "odrl", "--proof", "-"]).exits(2);
    rel(&["compare", &source, &source, "--proof", &source]).exits(2);
    assert_eq!(std::fs::read_to_string(&source).unwrap(), TWICE);
}

#[test]
fn explain_shows_the_signature_the_sentences_and_what_answers_for_what() {
    let sentence = "`print` of `cid:a` by anyone, charged to count #0 (2 uses)";
    rel_with_input(&["show", "-", "--explain"], TWICE).exits(0).says("assets: `cid:a`").says(sentence);
    let image = rel_with_input(&["show", "-", "--explain", "--json"], TWICE).json()["explanation"].take();
    assert_eq!(image["signature"]["actions"], json!(["print"]));
    let translated = rel_with_input(&["translate", "-", "--to", "odrl", "--explain"], TWICE).exits(0);
    assert_eq!(
        translated.says(sentence).says("are covered by").says("never runs out").json()["@type"],
        "Set"
    );
    let wider = compared(TWICE, TWICE.replace('2', "3"), &["--explain", "--json"]).exits(1).json();
    assert!(wider["explanation"]["backward"][0].as_str().unwrap().contains("does not allow"));
}

#[test]
fn the_answer_says_under_what_it_holds() {
    let given = Scratch::new();
    let uses = given.file("uses", "{action: print, asset: 'cid:a', at: 2026-01-01}");
    let names = given.file("names", "'cid:a': 'cid:b'");
    let flags = ["--to", "odrl", "--history", &uses, "--rename", &names, "--zone", "+05:30", "--strict"];
    let kept = Kept::translated(TWICE, &flags);
    kept.recheck(&[])
        .exits(0)
        .says("--zone +05:30 --strict")
        .says("past uses")
        .says("`cid:a` renamed `cid:b`");
    kept.forged("/remarks", json!(["all is well"])).exits(0).says("not rechecked:\n  - all is well");
    assert_eq!(Kept::compared(TWICE, TWICE, &[]).recheck(&["--json"]).json()["provided"], json!([]));
}
