//! Each case states a document and, in Turtle, the graph that it must give.

mod corpus;
mod generated;
mod graphs;
mod jsonld;
mod limits;
mod oracle;
mod rdf;
mod slips;
mod strays;
mod suite;
mod writers;
mod xml;

use rel_core::accounting::Sweep;
use rel_core::{Diagnostic, Notes, Source};

use crate::graph::Graph;

const PREFIXES: &str = "@prefix : <http://www.w3.org/ns/odrl/2/> . @prefix ex: <urn:example:> .
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix dct: <http://purl.org/dc/terms/> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

fn source(text: &str) -> Source {
    Source::new(text.into()).unwrap()
}

/// The graph of a document, with its warnings as one text.
fn try_read(text: &str) -> Result<(Graph, String), Diagnostic> {
    let mut notes = Notes::default();
    let graph = super::read(&source(text), &[], Sweep::default(), &mut notes)?.sentence;
    Ok((graph, notes.warnings.iter().map(|warning| format!("{warning}\n")).collect()))
}

#[track_caller]
fn read(text: &str) -> Graph {
    try_read(text).unwrap().0
}

#[track_caller]
fn turtle(statements: &str) -> Graph {
    read(&format!("{PREFIXES}{statements}"))
}

fn try_write(graph: &Graph, syntax: &str) -> Result<String, Diagnostic> {
    super::write(graph, Some(syntax), &mut Notes::default()).map(|bytes| String::from_utf8(bytes).unwrap())
}

#[track_caller]
fn write(graph: &Graph, syntax: &str) -> String {
    try_write(graph, syntax).unwrap()
}

#[track_caller]
fn assert_same(found: &Graph, expected: &Graph) {
    assert!(
        found == expected,
        "found:\n{}\nexpected:\n{}",
        write(found, "turtle"),
        write(expected, "turtle")
    );
}

/// Asserts what a document says, and gives its warnings.
#[track_caller]
fn reads_as(text: &str, statements: &str) -> String {
    let (graph, warnings) = try_read(text).unwrap();
    assert_same(&graph, &turtle(statements));
    warnings
}

/// The error for a document, as `line:column message`.
#[track_caller]
fn fault(text: &str) -> String {
    let error = try_read(text).map(drop).unwrap_err();
    let (line, column) = source(text).position(error.span).unwrap();
    format!("{line}:{column} {error}")
}

/// A policy under the W3C context, with these members.
fn policy(members: &str) -> String {
    format!(r#"{{"@context": "http://www.w3.org/ns/odrl.jsonld", "uid": "urn:example:p", {members}}}"#)
}
