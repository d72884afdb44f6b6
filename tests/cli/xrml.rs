//! XrML on the command line: all six directions, authority, schemas and real files.

use std::path::PathBuf;
use std::process::Command;

use serde_json::json;

use crate::kit::{Scratch, constraint, odrl, oma, rel, rel_with_input, root};

const LANGUAGES: [&str; 3] = ["oma", "odrl", "xrml"];

pub(crate) fn license(content: &str) -> String {
    format!(
        r#"<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
  xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#">
{content}
</license>
"#
    )
}

pub(crate) fn key(name: &str) -> String {
    format!("<keyHolder><info><dsig:KeyName>{name}</dsig:KeyName></info></keyHolder>")
}

pub(crate) fn asset(name: &str) -> String {
    format!(r#"<digitalResource><nonSecureIndirect URI="{name}"/></digitalResource>"#)
}

/// "Print A or B, once", as each language says it.
fn once_in_all() -> [String; 3] {
    let print = |name| format!("<grant><mx:print/>{}</grant>", asset(name));
    let once = "<sx:exerciseLimit><sx:count>1</sx:count></sx:exerciseLimit>";
    let rule = json!({"action": "print", "target": ["cid:a", "cid:b"], "constraint": [constraint("count", "lteq", 1)]});
    [
        oma("<o-dd:print><o-ex:constraint><o-dd:count>1</o-dd:count></o-ex:constraint></o-dd:print>"),
        odrl(json!({"permission": [rule]})),
        license(&format!("<grantGroup>{once}{}{}</grantGroup>", print("cid:a"), print("cid:b"))),
    ]
}

#[test]
fn a_or_b_once_keeps_one_counter_in_all_six_directions() {
    let scratch = Scratch::new();
    let past = scratch.file("past.yaml", "uses: [{action: print, asset: 'cid:a', at: 2026-01-01}]");
    for (source, text) in LANGUAGES.iter().zip(once_in_all()) {
        let file = scratch.file(source, &text);
        for target in LANGUAGES.iter().filter(|target| *target != source) {
            let run = rel_with_input(&["translate", "-", "--to", target], &text).exits(0).says("equivalent");
            insta::assert_snapshot!(format!("{source}_to_{target}"), run);
            let request = [
                "eval",
                &file,
                "--in",
                target,
                "--action",
                "print",
                "--asset",
                "cid:b",
                "--at",
                "2026-01-02",
            ];
            rel(&request).exits(0);
            rel(&[&request[..], &["--history", &past]].concat()).exits(1);
        }
    }
}

#[test]
fn play_twice_becomes_an_exercise_limit_and_the_guess_is_stated() {
    let twice = oma("<o-dd:play><o-ex:constraint><o-dd:count>2</o-dd:count></o-ex:constraint></o-dd:play>");
    let run = rel_with_input(&["translate", "-", "--to", "xrml", "--portable"], twice).exits(0);
    run.says("<mx:play/>").says("<sx:count>2</sx:count>").says("--media-type '*/*'");
}

#[test]
fn trust_decides_whose_grants_count_and_survives_a_rewrite() {
    let (scratch, club) = (Scratch::new(), "examples/club.xrml.xml");
    let rewritten = scratch.path("club.xml");
    rel(&["translate", club, "--to", "xrml", "--trust", "urn:example:publisher", "-o", &rewritten]).exits(0);
    for file in [club, &rewritten] {
        let request = [
            "eval",
            file,
            "--action",
            "print",
            "--asset",
            "urn:example:score",
            "--party",
            "urn:example:customer",
        ];
        rel(&[&request[..], &["--trust", "urn:example:publisher"]].concat()).exits(0);
        rel(&[&request[..], &["--trust", "urn:example:club"]].concat()).exits(1).says("is not trusted");
    }
    rel(&["compare", club, &rewritten, "--json"]).exits(0).says("taken as trusted");
}

#[test]
fn authority_reaches_across_files() {
    let scratch = Scratch::new();
    let grant = format!("<grant><mx:print/>{}</grant>", asset("cid:a"));
    let issued =
        |name, grant: &str| scratch.file(name, license(&format!("{grant}<issuer>{}</issuer>", key(name))));
    let (sale, right) =
        (issued("shop", &grant), issued("root", &format!("<grant>{}<issue/>{grant}</grant>", key("shop"))));
    let request = ["eval", "--trust", "root", "--action", "print", "--asset", "cid:a", &sale];
    rel(&request).exits(1);
    rel(&[&request[..], &[&right]].concat()).exits(0);
}

fn files_under(folder: &str, extension: &str) -> Vec<String> {
    let (mut pending, mut files) = (vec![root().join(folder)], Vec::new());
    while let Some(folder) = pending.pop() {
        let (folders, found): (Vec<PathBuf>, _) =
            folder.read_dir().unwrap().map(|it| it.unwrap().path()).partition(|it| it.is_dir());
        pending.extend(folders);
        files.extend(
            found
                .iter()
                .map(|path| path.to_str().unwrap().to_owned())
                .filter(|path| path.ends_with(extension)),
        );
    }
    assert!(!files.is_empty(), "nothing in {folder}");
    files
}

#[test]
#[ignore = "needs ../shared"]
fn every_real_file_is_read_and_rewritten_or_declined_for_its_reason() {
    for file in files_under("../shared/corpus/xrml", ".xml") {
        let reasons = [("machine-certificate", "certificate"), ("publishing-license", "encrypted")];
        if let Some((_, reason)) = reasons.iter().find(|(name, _)| file.contains(name)) {
            rel(&["show", &file]).exits(2).says(reason);
            continue;
        }
        rel(&["translate", &file, "--to", "xrml"]).exits(0).says("equivalent");
        rel(&["translate", &file, "--to", "odrl", "--state", "StateId1=5"]).exits(0).says("equivalent");
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn output_without_a_foreign_condition_validates() {
    let scratch = Scratch::new();
    let folders = [
        ("examples", ".xml"),
        ("examples", ".jsonld"),
        ("../shared/corpus/xrml", ".xml"),
        ("../shared/corpus/oma", ".xml"),
    ];
    let mut sources: Vec<_> =
        folders.into_iter().flat_map(|(folder, extension)| files_under(folder, extension)).collect();
    sources.extend(
        crate::matrix::licences().enumerate().map(|(n, text)| scratch.file(&format!("row-{n}"), text)),
    );
    let outputs = sources.iter().map(|source| rel(&["translate", source, "--to", "xrml"]));
    let standard = outputs.filter(|run| run.code == Some(0) && !run.stdout.contains("xmlns:rel="));
    let written: Vec<_> =
        standard.enumerate().map(|(n, run)| scratch.file(&format!("out-{n}.xml"), run.bytes)).collect();
    assert!(written.len() > 50, "only {} outputs", written.len());

    let schemas = root().join("../shared/schemas");
    let mut xmllint = Command::new("xmllint");
    xmllint.env("XML_CATALOG_FILES", schemas.join("catalog.xml")).args(["--nonet", "--noout", "--schema"]);
    let checked = xmllint.arg(schemas.join("mpeg21-rel/rel-mx.xsd")).args(written).output().unwrap();
    assert!(checked.status.success(), "{}", String::from_utf8_lossy(&checked.stderr));
}

#[test]
fn an_undeclared_prefix_is_an_error() {
    let licence = license(&format!("<grant><cx:print/>{}</grant>", asset("cid:a")));
    rel_with_input(&["translate", "-", "--to", "xrml"], licence).exits(2).says("no `xmlns:cx` declares");
}

#[test]
fn a_right_to_issue_is_compared_and_never_dropped_silently() {
    let scratch = Scratch::new();
    let grant = format!("<grant><mx:print/>{}</grant>", asset("cid:a"));
    let right = format!("<grant>{}<issue/>{grant}</grant>", key("shop"));
    let (without, with) =
        (scratch.file("without", license(&grant)), scratch.file("with", license(&(grant + &right))));
    let comparison = rel(&["compare", &without, &with, "--json"]).exits(1).json();
    assert_eq!(comparison["verdict"], "wider");
    assert!(comparison["only_second"].to_string().contains(r#""action":"issue""#), "{comparison}");
    for target in ["oma", "odrl"] {
        rel(&["translate", &with, "--to", target]).exits(1).says("terms:issue:").says("--allow narrower");
        let narrower = rel(&["translate", &with, "--to", target, "--allow", "narrower"]).exits(0);
        rel(&["compare", &without, &scratch.file("narrower", narrower.bytes)]).exits(0);
    }
}

#[test]
fn a_translation_names_the_key_of_a_party_and_says_that_its_value_is_left_behind() {
    let holder = key("Ann").replace("</info>", "<dsig:KeyValue>AAAA</dsig:KeyValue></info>");
    let licence = license(&format!("<grant>{holder}<mx:print/>{}</grant>", asset("cid:a")));
    let run = rel_with_input(&["translate", "-", "--to", "odrl"], licence).exits(0);
    run.says("Ann").says("\"key:").says("left behind: public keys");
}
