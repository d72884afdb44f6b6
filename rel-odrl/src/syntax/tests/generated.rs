//! Generated graphs, of awkward names and values, through every writer.

use fastrand::Rng;

use super::*;

const NAMES: &[&str] = &[
    "ex:a",
    "ex:b",
    "<a-1>",
    "<John%20Smith>",
    "<two words>",
    "<#c>",
    "<dct:x>",
    "<@id>",
    "<use>",
    "<http://example.com/é>",
];
const TEXTS: &[&str] = &[
    "'5'",
    "'5'^^xsd:string",
    "5",
    "05",
    "1.5",
    "1e3",
    "true",
    "'a b'",
    "''",
    "' a\\n'",
    "'é'@fr",
    "'ex:a'",
    "'5'^^<unit>",
    "'2026-01-01'^^xsd:date",
];
const FOREIGN: &[&str] = &["dct:title", "ex:k", "<bare>", "<ovc:k>", "<http://example.com/ns#k>"];

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..if depth == 0 { 12 } else { 15 }) {
        0..8 => pick(rng, TEXTS).into(),
        8..12 => pick(rng, NAMES).into(),
        12 => format!("( {} {} )", value(rng, depth - 1), value(rng, depth - 1)),
        _ => format!("[ {} {} ]", pick(rng, FOREIGN), value(rng, depth - 1)),
    }
}

fn maybe_foreign(rng: &mut Rng) -> String {
    if rng.u8(..3) == 0 { format!("; {} {}", pick(rng, FOREIGN), value(rng, 2)) } else { String::new() }
}

fn constraint(rng: &mut Rng, depth: usize) -> String {
    if depth > 0 && rng.u8(..4) == 0 {
        let connective = pick(rng, &[":or", ":xone", ":andSequence"]);
        return format!("[ {connective} ( {} {} ) ]", constraint(rng, depth - 1), constraint(rng, depth - 1));
    }
    let (left, operator) =
        (pick(rng, &[":count", ":industry", "ex:left", "<left>"]), pick(rng, &[":eq", ":neq", ":isAnyOf"]));
    format!(
        "[ :leftOperand {left} ; :operator {operator} ; :rightOperand {} {} ]",
        value(rng, 1),
        maybe_foreign(rng)
    )
}

fn generated(rng: &mut Rng) -> String {
    let mut text = format!(
        "ex:p a {} {}",
        pick(rng, &[":Set", ":Offer", ":Agreement", ":Offer, ex:Deal"]),
        maybe_foreign(rng)
    );
    for _ in 0..rng.usize(1..3) {
        let (link, action) = (
            pick(rng, &[":permission", ":prohibition", ":obligation"]),
            pick(rng, &[":play", "ex:do", "<do>"]),
        );
        let (role, party, asset) =
            (pick(rng, &[":assignee", ":assigner"]), pick(rng, NAMES), pick(rng, NAMES));
        let rest = format!(":constraint {} {}", constraint(rng, 2), maybe_foreign(rng));
        text += &format!("; {link} [ :action {action} ; {role} {party} ; :target {asset} ; {rest} ]");
    }
    text + &format!(". {} :partOf {} .", pick(rng, NAMES), pick(rng, NAMES))
}

#[test]
fn what_is_written_is_the_same_graph_to_us_and_to_a_processor() {
    let (mut rng, mut as_xml) = (Rng::with_seed(11), 0);
    for _ in 0..200 {
        let statements = generated(&mut rng);
        let graph = turtle(&statements);
        for syntax in crate::syntax::SYNTAXES.iter().filter(|it| it.name != crate::syntax::DSP) {
            match try_write(&graph, syntax.name) {
                Ok(text) => assert!(read(&text) == graph, "{statements}\n{text}"),
                Err(refusal) => assert!(
                    syntax.name == "xml" && !refusal.message.contains("all that"),
                    "{statements}: {refusal}"
                ),
            }
        }
        as_xml += usize::from(try_write(&graph, "xml").is_ok());
        // With a base, a processor would resolve any name that is no IRI.
        let written = write(&graph, "jsonld").replacen(
            '{',
            r#"{"@context": {"@base": "http://base.example/"}, "@graph": {"#,
            1,
        ) + "}";
        let theirs = super::oracle::oracle(&written, super::oracle::w3c_terms()).unwrap();
        let shape = |graph: &Graph| {
            let mut names = std::collections::BTreeSet::new();
            graph.each_iri(|iri| {
                names.extend(iri.local_in(crate::graph::Namespace::Xsd).is_none().then(|| iri.name()))
            });
            names
        };
        assert_eq!(shape(&theirs), shape(&graph), "{written}");
    }
    assert!(as_xml > 50, "only {as_xml} were written as XML");
}
