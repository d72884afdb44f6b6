//! The toRdf tests of the W3C's JSON-LD 1.1 suite. Each gives the standard's graph, a difference that
//! [`jsonld`] lists, or an error.

mod differences;
mod triples;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use self::differences::{Difference, between, tolerated};
use self::triples::{Triple, of_graph, of_quads};
use crate::syntax::json::Json;
use crate::syntax::jsonld;
use crate::syntax::strays::Strays;

const BASE: &str = "https://w3c.github.io/json-ld-api/tests/";

#[derive(Debug)]
enum Outcome {
    /// The standard's graph or, where the standard has an error, an error.
    Same,
    Differs(Vec<Difference>),
    /// Valid JSON-LD that is refused, and the feature that the error names.
    Refused(&'static str),
    /// The test's input is not among the files.
    Absent,
}

/// The features that are refused, by the words that name them in an error.
const REFUSED: [&str; 3] = ["a value that belongs to no property", "a `@graph`", "is not supported"];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus/json-ld")
}

fn file(name: &Value) -> Option<String> {
    std::fs::read_to_string(folder().join(name.as_str()?)).ok()
}

/// Each file of the suite that may be a remote context, with its URL.
fn remote_files() -> Vec<(String, String)> {
    let (mut pending, mut files) = (vec![folder()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "jsonld") {
            let url = format!("{BASE}{}", path.strip_prefix(folder()).unwrap().display());
            files.push((url, std::fs::read_to_string(path).unwrap()));
        }
    }
    files
}

/// What our reader makes of a test's input, before any slip is mended, with its warnings.
fn read(test: &Value, text: &str, files: &[(&str, Json<'_>)]) -> Result<(Vec<Triple>, String), String> {
    let url = format!("{BASE}{}", test["input"].as_str().unwrap());
    let text = match test["option"]["expandContext"].as_str() {
        Some(context) => format!(r#"{{"@context": "{BASE}{context}", "@graph": {text}}}"#),
        None => text.to_owned(),
    };
    let (document, mut strays) = (Json::parse(&text).unwrap(), Strays::default());
    let base = test["option"]["base"].as_str().unwrap_or(&url);
    let graph = jsonld::read(&document, Some(base), files, &mut strays).map_err(|error| error.message)?;
    Ok((of_graph(&graph), strays.notes.warnings.iter().map(ToString::to_string).collect()))
}

fn run(test: &Value, files: &[(&str, Json<'_>)]) -> Result<Outcome, String> {
    let Some(text) = file(&test["input"]) else { return Ok(Outcome::Absent) };
    let (input, ours) = (serde_json::from_str(&text).unwrap(), read(test, &text, files));
    let outcome = match (ours, test["expectErrorCode"].as_str(), file(&test["expect"])) {
        (Err(_), Some(_), _) => Outcome::Same,
        (Ok((ours, warnings)), Some(code), _) => {
            let difference = tolerated(code, &ours, &warnings, &input);
            Outcome::Differs(vec![difference.or(by_option(test)).ok_or(format!("accepts an {code}"))?])
        }
        (Err(error), None, _) => match REFUSED.into_iter().find(|feature| error.contains(feature)) {
            Some(feature) => Outcome::Refused(feature),
            None => Outcome::Differs(vec![by_option(test).ok_or(error)?]),
        },
        (Ok(_), None, None) => {
            assert_eq!(test["@type"][0], "jld:PositiveSyntaxTest");
            Outcome::Same
        }
        (Ok((ours, warnings)), None, Some(expected)) => {
            match between(ours, of_quads(&expected), &warnings, &input) {
                Ok(differences) if differences.is_empty() => Outcome::Same,
                Ok(differences) => Outcome::Differs(differences),
                Err(rest) => Outcome::Differs(vec![by_option(test).ok_or(rest)?]),
            }
        }
    };
    Ok(outcome)
}

/// The difference that is to be expected of a test which asks for another kind of processor.
fn by_option(test: &Value) -> Option<Difference> {
    let option = &test["option"];
    if option["specVersion"] == "json-ld-1.0" || option["processingMode"] == "json-ld-1.0" {
        Some(Difference::Version)
    } else {
        option["rdfDirection"].is_string().then_some(Difference::Direction)
    }
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn each_test_gives_the_standard_s_graph_a_listed_difference_or_a_named_refusal() {
    let manifest: Value = serde_json::from_str(&file(&"toRdf-manifest.jsonld".into()).unwrap()).unwrap();
    let texts = remote_files();
    let files: Vec<_> =
        texts.iter().filter_map(|(url, text)| Some((url.as_str(), Json::parse(text).ok()?))).collect();
    let (mut counts, mut reasons, mut failures) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for test in manifest["sequence"].as_array().unwrap() {
        let (id, kind) = (test["@id"].as_str().unwrap(), test["@type"][0].as_str().unwrap());
        let mut note = |reason: String| reasons.entry(reason).or_default().push(id);
        let column = match run(test, &files) {
            Ok(Outcome::Same) => 0,
            Ok(Outcome::Differs(differences)) => {
                differences.iter().for_each(|difference| note(format!("{difference:?}")));
                1
            }
            Ok(Outcome::Refused(feature)) => {
                note(format!("refused: {feature}"));
                2
            }
            Ok(Outcome::Absent) => 3,
            Err(cause) => {
                failures.push(format!("{id} {}: {cause}", test["name"]));
                continue;
            }
        };
        counts.entry(kind).or_insert([0; 4])[column] += 1;
    }
    reasons.iter().for_each(|(reason, ids)| println!("{reason} ({}): {}", ids.len(), ids.join(" ")));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    let manual =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/conformance.md"))
            .unwrap();
    let rows = [
        ("Valid, with a graph to compare", "jld:PositiveEvaluationTest"),
        ("Valid, to be accepted", "jld:PositiveSyntaxTest"),
        ("Invalid", "jld:NegativeEvaluationTest"),
    ];
    let row = |(title, kind)| {
        let [same, differs, refused, absent] = counts[kind];
        format!(
            "| {title} | {} | {same} | {differs} | {refused} | {absent} |\n",
            same + differs + refused + absent
        )
    };
    let table = rows.map(row).concat();
    assert!(manual.contains(&table), "the manual should have these counts:\n{table}");
}
