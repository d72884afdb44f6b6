//! Triples that may hold what RDF forbids, and their comparison.

use std::collections::BTreeSet;

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{BlankNode, Literal, NamedNode};

use crate::graph::{Graph, Tag, Value};

pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Name(String),
    Blank(String),
    /// A text with its datatype, or with `@` and its language.
    Text(String, String),
}

pub(super) type Triple = (Part, String, Part);

pub(super) fn of_graph(graph: &Graph) -> Vec<Triple> {
    let mut triples = Vec::new();
    for (id, node) in graph.nodes() {
        for said in &node.statements {
            let (subject, object) =
                (part(&graph.reference(id), &mut triples), part(&said.value, &mut triples));
            triples.push((subject, said.property.to_string(), object));
        }
    }
    triples
}

fn part(value: &Value, triples: &mut Vec<Triple>) -> Part {
    match value {
        Value::Iri(iri) => Part::Name(iri.to_string()),
        Value::Blank(id) => Part::Blank(format!("n{}", id.index())),
        Value::Literal(literal) => Part::Text(
            literal.text.to_string(),
            match &literal.tag {
                Tag::Plain => format!("{XSD}string"),
                Tag::Language(language) => format!("@{language}"),
                Tag::Datatype(datatype) => datatype.to_string(),
            },
        ),
        Value::List(members) => {
            members.iter().rev().fold(Part::Name(format!("{RDF}nil")), |rest, (member, _)| {
                let first = part(member, triples);
                let cell = Part::Blank(format!("cell{}", triples.len()));
                triples.extend([
                    (cell.clone(), format!("{RDF}first"), first),
                    (cell.clone(), format!("{RDF}rest"), rest),
                ]);
                cell
            })
        }
    }
}

/// The triples of N-Quads, and whether any is in a named graph. Those with a blank node for a property are no RDF,
/// and are left out.
pub(super) fn of_quads(text: &str) -> (Vec<Triple>, bool) {
    let is_rdf = |line: &&str| !line.split(' ').nth(1).is_some_and(|property| property.starts_with("_:"));
    let text = text.lines().filter(is_rdf).collect::<Vec<_>>().join("\n");
    let quads: Vec<_> = oxttl::NQuadsParser::new().lenient().for_slice(&text).map(Result::unwrap).collect();
    let part = |term: oxrdf::Term| match term {
        oxrdf::Term::NamedNode(name) => Part::Name(name.into_string()),
        oxrdf::Term::BlankNode(label) => Part::Blank(label.into_string()),
        oxrdf::Term::Literal(literal) => {
            let language = literal.language().map(|language| format!("@{}", language.to_lowercase()));
            Part::Text(literal.value().into(), language.unwrap_or_else(|| literal.datatype().as_str().into()))
        }
    };
    let has_named_graph = quads.iter().any(|quad| !quad.graph_name.is_default_graph());
    let triples = quads
        .into_iter()
        .map(|quad| (part(quad.subject.into()), quad.predicate.into_string(), part(quad.object)));
    (triples.collect(), has_named_graph)
}

/// The triples as lines that do not depend on the labels of blank nodes.
pub(super) fn canonical(triples: &[Triple]) -> BTreeSet<String> {
    let node = |part: &Part| match part {
        Part::Blank(label) => oxrdf::NamedOrBlankNode::from(BlankNode::new_unchecked(label)),
        Part::Name(name) | Part::Text(name, _) => NamedNode::new_unchecked(name).into(),
    };
    let mut graph = oxrdf::Graph::new();
    for (subject, property, object) in triples {
        let object: oxrdf::Term = match object {
            Part::Text(text, tag) => Literal::new_typed_literal(text, NamedNode::new_unchecked(tag)).into(),
            other => node(other).into(),
        };
        graph.insert(&oxrdf::Triple::new(node(subject), NamedNode::new_unchecked(property), object));
    }
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph.iter().map(|triple| triple.to_string()).collect()
}
