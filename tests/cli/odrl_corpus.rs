//! Public ODRL documents, and our JSON-LD as an outside processor sees it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input, root};

/// The folders of the corpus, with their titles in the manual.
const SOURCES: [(&str, &str); 5] = [
    ("w3c", "W3C specifications and drafts"),
    ("odrl-test-suite", "SolidLab test suite"),
    ("dataspace", "Dataspace Protocol, EDC, Catena-X, DOME"),
    ("licences", "RDF licences"),
    ("iptc", "NewsML-G2 and ninjs"),
];

/// The columns of the manual's table after the first two, with the flags that give them.
const TARGETS: [&[&str]; 5] = [
    &["--to", "odrl", "--syntax", "jsonld"],
    &["--to", "odrl", "--syntax", "turtle"],
    &["--to", "odrl", "--syntax", "xml"],
    &["--to", "oma"],
    &["--to", "xrml"],
];

pub(crate) fn corpus(folder: &str) -> PathBuf {
    root().join("../shared/corpus").join(folder)
}

/// The files in and below a folder, sorted.
pub(crate) fn files(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        found.extend(if path.is_dir() { files(&path) } else { vec![path.to_str().unwrap().to_owned()] });
    }
    found.sort();
    found
}

/// Whether a run's message points at a line and column of the file.
fn gives_a_place(run: &Run, file: &str) -> bool {
    let name = format!("{}:", file.rsplit('/').next().unwrap());
    run.stderr.split(&name).skip(1).any(|after| after.starts_with(|c: char| c.is_ascii_digit()))
}

/// What became of a file: whether it is a policy, whether each target took it, and whether it is malformed.
/// Schemas, contexts and ontologies hold no policy and count nowhere. The suite's requests are policies.
fn outcome(file: &str, is_malformed: bool) -> [bool; 7] {
    let translate = |flags: &[&str]| rel(&[&["translate", file], flags].concat());
    let first = translate(TARGETS[0]);
    if first.code != Some(0) {
        let causes = ["no ODRL policy", "JSON Schema", "nothing is fetched", "not a licence"];
        let holds_none = causes.iter().any(|cause| first.stderr.contains(cause));
        assert!(first.code == Some(2) && holds_none != is_malformed, "{first}");
        assert!(holds_none || gives_a_place(&first, file), "{first}");
        return [false, false, false, false, false, false, is_malformed];
    }
    let [jsonld, turtle, xml, oma, xrml] = TARGETS.map(|flags| {
        let run = translate(flags);
        assert!(matches!(run.code, Some(0 | 1)), "{run}");
        run.code == Some(0) && run.stderr.lines().any(|line| line.starts_with("equivalent"))
    });
    assert!(jsonld && turtle, "{file}");
    [true, jsonld, turtle, xml, oma, xrml, false]
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_manual_counts_the_corpus_rightly() {
    let faults = std::fs::read_to_string(corpus("odrl/PARSE.tsv")).unwrap();
    let malformed: BTreeMap<_, _> = faults.lines().filter_map(|line| line.split_once('\t')).collect();
    let count = |folder: &str| {
        let is_document =
            |file: &&String| ["json", "jsonld", "ttl", "xml"].iter().any(|end| file.ends_with(end));
        files(&corpus("odrl").join(folder)).iter().filter(is_document).fold([0; 7], |sums, file| {
            let fault = malformed.get(file.split_once("corpus/odrl/").unwrap().1);
            let outcome = outcome(file, fault.is_some_and(|fault| !fault.starts_with("valid")));
            std::array::from_fn(|column| sums[column] + usize::from(outcome[column]))
        })
    };
    let rows = std::thread::scope(|threads| {
        SOURCES.map(|(folder, _)| threads.spawn(move || count(folder))).map(|thread| thread.join().unwrap())
    });
    let total = std::array::from_fn(|column| rows.iter().map(|row| row[column]).sum());
    let line = |(title, row): (&str, [usize; 7])| {
        format!("| {title} | {} |\n", row.map(|n| n.to_string()).join(" | "))
    };
    let table: String =
        SOURCES.map(|(_, title)| title).into_iter().zip(rows).chain([("All", total)]).map(line).collect();
    let manual = std::fs::read_to_string(root().join("docs/conformance.md")).unwrap();
    assert!(manual.contains(&table), "docs/conformance.md should have these rows:\n{table}");
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn every_answer_about_plain_odrl_1_1_says_what_it_is() {
    let file = corpus("oma/openipmp-licenseODRL2.xml");
    let file = file.to_str().unwrap();
    for flags in TARGETS {
        rel(&[&["translate", file], flags].concat()).says("plain ODRL 1.1, not OMA");
    }
    rel(&["show", file]).exits(0).says("plain ODRL 1.1, not OMA");
    rel(&["show", file, "--from", "oma"]).exits(2).says("plain ODRL 1.1, not OMA");
}

/// Whether PyLD loses nothing of these files, and what it says.
fn expand_with_pyld(files: &[String]) -> (bool, String) {
    let script = root().join("tests/cli/expand_with_pyld.py");
    let output =
        Command::new("python3").arg(script).arg(corpus("odrl/w3c/poe")).args(files).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// A policy with the terms that the W3C context lacks or maps wrongly.
fn awkward_policy() -> String {
    let mut sector = constraint("industry", "neq", "arms");
    sector["dataType"] = "urn:example:Sector".into();
    let logical = json!({"xone": ["urn:example:c", sector]});
    let mut shared = constraint("count", "lteq", 2);
    shared["uid"] = "urn:example:c".into();
    odrl(json!({"permission": {"action": "synchronize", "target": "cc:1", "constraint": [shared, logical]}}))
}

#[test]
#[ignore = "needs PyLD, and the corpus in ../shared"]
fn pyld_loses_nothing_of_what_we_write() {
    let scratch = Scratch::new();
    let is_licence =
        |file: &String| [".oma", ".odrl", ".xrml"].iter().any(|language| file.contains(language));
    let is_oma = |file: &String| !file.ends_with(".tsv") && !file.contains("openipmp");
    let mut sources: Vec<_> = files(&root().join("examples")).into_iter().filter(is_licence).collect();
    sources.extend(files(&corpus("oma")).into_iter().filter(is_oma));
    sources.push(scratch.file("awkward", awkward_policy()));
    let translate = |file: &String| {
        let run = rel(&["translate", file, "--to", "odrl", "--allow", "narrower"]).exits(0);
        scratch.file(&format!("{}.jsonld", file.rsplit('/').next().unwrap()), run.bytes)
    };
    let (is_whole, report) = expand_with_pyld(&sources.iter().map(translate).collect::<Vec<_>>());
    assert!(is_whole, "{report}");
}

#[test]
#[ignore = "needs PyLD, and the corpus in ../shared"]
fn the_pyld_check_can_fail() {
    let scratch = Scratch::new();
    let written = rel_with_input(&["translate", "-", "--to", "odrl"], awkward_policy()).exits(0).stdout;
    for (right, wrong, fault) in [
        ("\"constraint\"", "\"constrain\"", "is dropped"),
        ("odrl:synchronize", "synchronize", "`synchronize` is not defined"),
        ("odrl:neq", "neq", "neg` is not a term"),
        ("odrl:industry", "industry", "industry"),
    ] {
        assert!(written.contains(right), "{written}");
        let (is_whole, report) = expand_with_pyld(&[scratch.file("spoilt", written.replace(right, wrong))]);
        assert!(!is_whole && report.contains(fault), "{report}");
    }
}
