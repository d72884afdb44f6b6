//! The public corpus, graph by graph.

use std::path::{Path, PathBuf};

use super::oracle::oracle;
use super::*;
use crate::syntax::json::Json;

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus/odrl")
}

/// Each file that can be read, with its text and graph.
fn documents() -> Vec<(PathBuf, String, Graph)> {
    let (mut pending, mut documents) = (vec![corpus()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = Source::new(std::fs::read(&path).unwrap()).unwrap().lossy_text().to_owned();
        documents.extend(try_read(&text).map(|(graph, _)| (path, text, graph)));
    }
    assert!(documents.len() > 400, "only {} documents were read", documents.len());
    documents
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn every_graph_survives_every_syntax_that_takes_it() {
    for (path, _, graph) in documents() {
        for syntax in ["jsonld", "turtle"] {
            assert!(read(&write(&graph, syntax)) == graph, "{} as {syntax}", path.display());
        }
        let mut notes = Notes::default();
        match crate::syntax::write(&graph, Some("xml"), &mut notes) {
            // A warning says that a `uid` or `type` was added.
            Ok(xml) => assert!(
                !notes.warnings.is_empty() || read(str::from_utf8(&xml).unwrap()) == graph,
                "{}",
                path.display()
            ),
            Err(refusal) => {
                assert!(!refusal.message.contains("all that"), "{}: no cause is given", path.display())
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_standard_s_examples_are_read_as_oxjsonld_reads_them() {
    let context = std::fs::read(corpus().join("w3c/poe/ODRL22.jsonld")).unwrap();
    let examples = documents()
        .into_iter()
        .filter(|(path, ..)| path.starts_with(corpus().join("w3c/poe/model-examples")));
    let mut differing: Vec<_> = examples
        .filter(|(_, text, graph)| oracle(text, context.clone()).as_ref() != Ok(graph))
        .map(|(path, ..)| path.file_name().unwrap().to_string_lossy().into_owned())
        .collect();
    differing.sort();
    // These have a key and a left operand that the context lacks, which a processor drops.
    assert_eq!(differing, ["example-05.jsonld", "example-16.jsonld"]);
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn our_tables_agree_with_the_published_contexts() {
    for (url, file) in [
        ("http://www.w3.org/ns/odrl.jsonld", "w3c/poe/ODRL22.jsonld"),
        ("https://w3id.org/dspace/2025/1/odrl-profile.jsonld", "dataspace/dsp-2025-1/context/odrl.jsonld"),
        ("https://w3id.org/catenax/2025/9/policy/context.jsonld", "dataspace/catenax/context/context.jsonld"),
        ("https://w3id.org/tractusx/policy/v1.0.0", "dataspace/tractusx-profiles/policy.context.json"),
    ] {
        let context = source(&std::fs::read_to_string(corpus().join(file)).unwrap());
        let published = Json::parse(context.lossy_text()).unwrap();
        let terms = published.get("@context").unwrap().members().iter().map(|member| &*member.key);
        // Each term stands as a class, where any word is expanded.
        let classes: Vec<_> =
            terms.filter(|term| !["cred", "odrl"].contains(term) && !term.starts_with('@')).collect();
        let document = source(&serde_json::json!({ "@context": url, "@type": classes }).to_string());
        let read_with = |contexts| {
            crate::syntax::read(&document, contexts, Sweep::default(), &mut Notes::default())
                .unwrap()
                .sentence
        };
        assert_same(&read_with(&[]), &read_with(&[(url, &context)]));
    }
}
