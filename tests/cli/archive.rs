//! A tree of licences that lean on each other.

use serde_json::{Value, json};

use crate::kit::*;

const SUBSCRIPTION: &str = "urn:example:subscription";

/// An OMA rights object about one asset, with this inside the asset and after it.
fn rights(asset: &str, in_asset: &str, after: &str) -> String {
    format!(
        r#"<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
<o-ex:context><o-dd:version>2.0</o-dd:version><o-dd:uid>{asset}#rights</o-dd:uid></o-ex:context><o-ex:agreement>
<o-ex:asset><o-ex:context><o-dd:uid>{asset}</o-dd:uid></o-ex:context>{in_asset}</o-ex:asset>{after}</o-ex:agreement></o-ex:rights>"#
    )
}

pub(crate) fn parent() -> String {
    let twice = "<o-ex:constraint><o-dd:count>2</o-dd:count></o-ex:constraint>";
    rights(SUBSCRIPTION, "", &format!("<o-ex:permission><o-dd:print>{twice}</o-dd:print></o-ex:permission>"))
}

pub(crate) fn child(asset: &str) -> String {
    let inherit = format!(
        "<o-ex:inherit><o-ex:context><o-dd:uid>{SUBSCRIPTION}</o-dd:uid></o-ex:context></o-ex:inherit>"
    );
    rights(asset, &inherit, "<o-ex:permission><o-dd:execute/></o-ex:permission>")
}

#[test]
fn the_outputs_together_allow_what_the_sources_together_do() {
    let scratch = Scratch::new();
    let names = ["in/a/one.xml", "in/m/parent.xml", "in/z/deep/two.xml"];
    let sources: Vec<_> = names
        .iter()
        .zip([child("cid:a"), parent(), child("cid:b")])
        .map(|(name, text)| scratch.file(name, text))
        .collect();
    let history = |assets: &[&str]| {
        let uses: Vec<_> = assets
            .iter()
            .map(|asset| json!({"action": "print", "asset": asset, "at": "2026-01-01"}))
            .collect();
        scratch.file("uses", json!({"uses": uses}).to_string())
    };
    for (language, extension) in [("odrl", "jsonld"), ("xrml", "xml"), ("oma", "xml")] {
        let out = scratch.path(language);
        rel(&["translate", &scratch.path("in"), "--to", language, "--out-dir", &out])
            .exits(0)
            .says("3 equivalent");
        let outputs = names.map(|name| format!("{out}/{}.{extension}", &name["in/".len()..]));
        for (assets, status) in
            [(&["cid:a", "cid:b"][..], 0), (&["cid:a", "cid:b", "cid:a"], 1), (&["cid:c"], 1)]
        {
            for files in [&sources[..], &outputs] {
                let files: Vec<_> = files.iter().map(String::as_str).collect();
                rel(&[&["check", "--history", &history(assets)], &files[..]].concat()).exits(status);
            }
        }
    }
}

#[test]
fn a_child_without_its_parent_is_refused_unless_narrower_will_do() {
    let alone =
        |flags: &[&str]| rel_with_input(&[&["translate", "-", "--to"], flags].concat(), child("cid:a"));
    alone(&["odrl"]).exits(1).says(SUBSCRIPTION).says("--allow narrower");
    alone(&["odrl", "--allow", "wider"]).exits(1);
    alone(&["odrl", "--allow", "narrower"]).exits(0).says("narrower:").says("execute");
    alone(&["oma"]).exits(0).says("still relies on a relative");
    let line = json!({"source": "child", "licence": child("cid:a")}).to_string();
    assert_eq!(
        rel_with_input(&["translate", "--from-jsonl", "--to", "odrl"], line).exits(1).json()["verdict"],
        "refused"
    );
    let bare = odrl(json!({"inheritFrom": "urn:example:parent", "target": "cid:a"}));
    rel_with_input(&["translate", "-", "--to", "xrml"], bare).exits(1).says("is missing");
}

#[test]
fn policies_find_their_parents_even_through_a_pipe() {
    let scratch = Scratch::new();
    let heir = |uid: &str, parent: &str| odrl(json!({"uid": uid, "inheritFrom": parent}));
    scratch.file("in/a", heir("urn:example:grandchild", "urn:example:child"));
    scratch.file("in/b", heir("urn:example:child", "urn:example:policy"));
    let root = odrl(json!({"permission": {"action": "print", "target": "cid:a"}}));
    let run =
        rel_with_input(&["translate", &scratch.path("in"), "-", "--to", "oma", "--jsonl"], &root).exits(0);
    for line in run.stdout.lines() {
        prints(serde_json::from_str::<Value>(line).unwrap()["licence"].as_str().unwrap(), &[]).exits(0);
    }
    rel_with_input(&["lint", &scratch.path("in"), "-"], &root).exits(0).says("3 clean");
    scratch.file("in/c", root.replace("print", "execute"));
    rel_with_input(&["translate", &scratch.path("in"), "-", "--to", "oma", "--jsonl"], root)
        .exits(2)
        .says("differently");
}

#[test]
fn a_parent_is_found_whichever_letter_of_the_key_is_escaped() {
    let child = odrl(json!({"uid": "urn:example:child", "inheritFrom": "urn:example:policy"}));
    for key in [r"inherit\u0046rom", r"inh\u0065ritFrom"] {
        let scratch = Scratch::new();
        scratch.file("in/child", child.replace("inheritFrom", key));
        scratch.file("in/parent", odrl(json!({"permission": {"action": "print", "target": "cid:a"}})));
        rel(&["translate", &scratch.path("in"), "--to", "oma", "--jsonl"]).exits(0).says("2 equivalent");
    }
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_public_archives_migrate() {
    let scratch = Scratch::new();
    let folders = ["../shared/corpus/oma", "../shared/corpus/xrml"];
    let run =
        rel(&[&["translate", "--to", "odrl", "--jsonl", "--out-dir", &scratch.path("out")], &folders[..]]
            .concat());
    let lines: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let is_failure = |line: &&Value| line["verdict"].is_null() && line["holds_no_licence"] != true;
    let is_note = |line: &Value| {
        ["SOURCES.tsv", "LICENSE.ContentGuard"]
            .iter()
            .any(|it| line["source"].as_str().unwrap().ends_with(it))
    };
    assert!(lines.iter().filter(is_failure).all(is_note), "{run}");
    let run = run.says("2 without a licence").says("3 failed");
    for line in lines.iter().filter(|line| line["verdict"] == "equivalent" && line["caveats"] == json!([])) {
        let paths = ["source", "output"].map(|key| line[key].as_str().unwrap());
        assert_eq!(rel(&["compare", paths[0], paths[1]]).code, Some(0), "{line} in {run}");
    }
}

#[test]
fn a_renaming_that_joins_the_assets_of_two_files_is_reported() {
    let scratch = Scratch::new();
    for asset in ["a", "b"] {
        scratch
            .file(&format!("in/{asset}"), format!("agreement about {{cid:{asset}}} with count 2 -> print"));
    }
    scratch.file("in/c.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n");
    let renaming = |names: &str| {
        let names = scratch.file("names", names);
        rel(&[
            "translate",
            &scratch.path("in"),
            "--to",
            "odrl",
            "--out-dir",
            &scratch.path("out"),
            "--rename",
            &names,
        ])
    };
    renaming("'cid:a': 'cid:b'").exits(1).says("`cid:a` and `cid:b` have become one name");
    renaming("{'cid:a': 'cid:b', 'cid:b': 'cid:a'}").exits(0).says("2 equivalent, 1 without a licence");
}
