//! The syntaxes of ODRL. Each is read into a [`Graph`] in the terms of ODRL 2.2, and written from one.

mod budget;
mod json;
mod jsonld;
mod layout;
mod mend;
mod prefixes;
mod tally;
mod triples;
mod turtle;
mod words;

use rel_core::{Confidence, Diagnostic, Notes, Parsed, Source, Span, Syntax};

use self::json::Json;
use self::tally::Tally;
use crate::graph::Graph;

/// The syntaxes that can be written, the default first.
pub(crate) const SYNTAXES: &[Syntax] = &[
    Syntax { name: "jsonld", extension: "jsonld" },
    Syntax { name: "turtle", extension: "ttl" },
    Syntax { name: "xml", extension: "xml" },
];

/// Whether the input looks like ODRL.
pub(crate) fn detect(source: &Source) -> Confidence {
    if source.lossy_text().contains("/ns/odrl") { Confidence::Likely } else { Confidence::No }
}

/// Reads a document, which need not hold a policy. `contexts` are the JSON-LD contexts at hand, by URL.
pub(crate) fn read(
    source: &Source,
    contexts: &[(&str, &Source)],
    notes: &mut Notes,
) -> Result<Parsed<Graph>, Diagnostic> {
    let text = source.text()?;
    let _ = contexts;
    let mut parsed = if text.trim_start().starts_with(['{', '[']) {
        let json = Json::parse(text)?;
        Parsed { sentence: jsonld::read(&json, &[], notes)?, syntax: "JSON-LD" }
    } else {
        Parsed { sentence: turtle::read(text)?, syntax: "Turtle" }
    };
    mend::mend(&mut parsed.sentence, notes);
    Ok(parsed)
}

/// Writes a graph in one of [`SYNTAXES`], or points at what that syntax cannot hold.
pub(crate) fn write(graph: &Graph, syntax: Option<&str>, _notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
    match syntax {
        None | Some("jsonld") => Ok(jsonld::write(graph).into_bytes()),
        Some("turtle") => Ok(turtle::write(graph).into_bytes()),
        Some(other) => Err(Diagnostic::new(format!("ODRL has no syntax `{other}`"), Span::NONE)),
    }
}
