//! The record of a migration, and `rel recheck` of it.

use std::fs;

use serde_json::{Value, json};

use crate::archive::{child, parent};
use crate::kit::*;

/// An archive with a parent, a child, a licence that is refused and a stray file, migrated with these flags.
fn migrated(report: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let unknown = odrl(json!({"permission": {"action": "print", "urn:x:only": "today"}}));
    for (name, text) in
        [("a/child", child("cid:a")), ("b/parent", parent()), ("odd", unknown), ("notes", "hello".into())]
    {
        scratch.file(&format!("job/in/{name}"), text);
    }
    let [input, out, report] = ["in", "out", report].map(|name| scratch.path(&format!("job/{name}")));
    let run = rel(&[&["translate", &input, "--out-dir", &out, "--report", &report], flags].concat());
    run.exits(2).says("4 inputs");
    scratch
}

#[test]
fn a_migration_is_confirmed_in_any_form_and_place() {
    for (report, flags) in [
        ("record.json", &["--to", "xrml", "--proofs"][..]),
        ("in/record.yaml", &["--to", "oma", "--proofs"]),
        ("out/record.json", &["--to", "odrl", "--syntax", "turtle", "--zone", "+02:00"]),
    ] {
        let scratch = migrated(report, flags);
        fs::rename(scratch.path("job"), scratch.path("moved")).unwrap();
        let run = rel(&["recheck", &scratch.path(&format!("moved/{report}"))]).exits(0).says("4 inputs");
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn it_says_what_came_of_each_input() {
    let scratch = migrated("record.json", &["--to", "xrml", "--proofs"]);
    let record: Value = serde_json::from_slice(&fs::read(scratch.path("job/record.json")).unwrap()).unwrap();
    let files = record["files"].as_array().unwrap();
    let verdicts: Vec<_> = files.iter().map(|entry| entry["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["equivalent", "equivalent", "failed", "refused"]);
    let hello = "2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824";
    assert_eq!(files[2]["source"], json!({"path": "in/notes", "sha256": hello}));
    assert_eq!(files[0]["output"]["path"], "out/a/child.xml");
    assert!(files[1]["assumptions"].is_array() && files[3]["error"].is_string());
    // A certificate finds the parent from where the child lies.
    fs::rename(scratch.path("job"), scratch.path("moved")).unwrap();
    let paths = ["out/a/child.xml.proof.json", "in/a/child", "out/a/child.xml", "parent"]
        .map(|it| scratch.path(&format!("moved/{it}")));
    let args = [&["recheck"], &paths.each_ref().map(String::as_str)[..]].concat();
    rel(&args[..4]).exits(0);
    fs::rename(scratch.path("moved/in/b/parent"), &paths[3]).unwrap();
    rel(&args[..4]).exits(1).says("parent` is missing");
    rel(&args).exits(0);
}

#[test]
fn every_file_that_changed_is_named() {
    let scratch = migrated("record.json", &["--to", "xrml", "--proofs"]);
    for name in ["in/notes", "in/new", "out/a/child.xml", "out/planted"] {
        scratch.file(&format!("job/{name}"), "other");
    }
    fs::remove_file(scratch.path("job/out/b/parent.xml.proof.json")).unwrap();
    let run = rel(&["recheck", &scratch.path("job/record.json")]).exits(1).says("faults: 4");
    let run =
        run.says("notes: it has changed").says("child.xml: it has changed").says("proof.json: it is missing");
    run.says("new: it is among the inputs").says("planted: it is among the outputs");
}

#[test]
fn an_output_is_proved_again_whatever_the_manifest_says_of_it() {
    let scratch = migrated("record.json", &["--to", "odrl"]);
    let (output, record) = (scratch.path("job/out/b/parent.jsonld"), scratch.path("job/record.json"));
    let sha256 = |path: &str| {
        let proof = scratch.path("hash.json");
        rel(&["compare", path, path, "--proof", &proof]).exits(0);
        let proof: Value = serde_json::from_slice(&fs::read(proof).unwrap()).unwrap();
        proof["sources"]["first"]["sha256"].as_str().unwrap().to_owned()
    };
    let before = sha256(&output);
    fs::write(
        &output,
        fs::read_to_string(&output).unwrap().replace(r#""rightOperand": 2"#, r#""rightOperand": 9"#),
    )
    .unwrap();
    fs::write(&record, fs::read_to_string(&record).unwrap().replace(&before, &sha256(&output))).unwrap();
    rel(&["recheck", &record]).exits(1).says("its list of files has been changed").says("it is `wider`");
}

#[test]
fn an_interrupted_run_leaves_no_manifest_that_passes() {
    let scratch = migrated("record.json", &["--to", "odrl"]);
    let record = scratch.path("job/record.json");
    rel(&["recheck", &record]).exits(0);
    let mut run = std::process::Command::new(env!("CARGO_BIN_EXE_rel"));
    run.args(["translate", "--from-jsonl", "--to", "odrl", "--report", &record]);
    let mut run =
        run.stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let line = json!({"licence": "agreement about {a} with count 1 -> print"}).to_string() + "\n";
    std::io::Write::write_all(run.stdin.as_mut().unwrap(), line.as_bytes()).unwrap();
    std::io::Read::read_exact(run.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    run.kill().and_then(|()| run.wait()).unwrap();
    rel(&["recheck", &record]).exits(1).says("interrupted");
    // Once it ends, it is whole, but has no files to confirm.
    let streamed =
        rel_with_input(&["translate", "--from-jsonl", "--to", "odrl", "--proofs", "--report", &record], line);
    assert_eq!(streamed.exits(0).json()["proof"]["verdict"], "equivalent");
    rel(&["recheck", &record]).exits(3).says("cannot be confirmed");
}

#[test]
fn a_migration_recorded_in_the_first_format_is_confirmed() {
    let folder = "tests/cli/migration-format-1";
    let outcome = rel(&["recheck", &format!("{folder}/manifest.json"), "--json"]).exits(0).json();
    assert_eq!(outcome["certificates"], 3);
}

#[test]
fn a_manifest_takes_the_place_of_no_input_and_outlasts_a_misuse() {
    let scratch = migrated("record.json", &["--to", "odrl", "--zone", "+05:30"]);
    let [input, out, record, odd] =
        ["in", "out", "record.json", "in/odd"].map(|it| scratch.path(&format!("job/{it}")));
    rel(&["translate", &input, "--to", "odrl", "--out-dir", &out, "--report", &odd])
        .exits(2)
        .says("overwrite");
    rel(&["translate", &input, "--to", "odrl", "--out-dir", &input, "--report", &record]).exits(2);
    fs::write(&record, fs::read_to_string(&record).unwrap().replace("3 equivalent", "4 equivalent")).unwrap();
    rel(&["recheck", &record]).exits(0).says("3 equivalent").says("--zone +05:30");
}

#[test]
fn a_certificate_does_not_hold_beside_another_parent() {
    let scratch = migrated("record.json", &["--to", "xrml", "--proofs"]);
    scratch.file("copy/b/parent", parent().replace(">2<", ">9<"));
    let [proof, output] =
        ["child.xml.proof.json", "child.xml"].map(|it| scratch.path(&format!("job/out/a/{it}")));
    rel(&["recheck", &proof, &scratch.file("copy/a/child", child("cid:a")), &output])
        .exits(1)
        .says("relative");
}
