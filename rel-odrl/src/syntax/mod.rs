//! The syntaxes of ODRL. Each is read into a [`Graph`] in the terms of ODRL 2.2, and written from one.

mod base;
mod budget;
mod detect;
mod json;
mod jsonld;
mod languages;
mod layout;
mod lists;
mod mend;
mod prefixes;
mod reader;
mod strays;
mod strings;
mod tally;
#[cfg(test)]
mod tests;
mod triples;
mod turtle;
mod words;
mod xml;

use rel_core::accounting::Sweep;
use rel_core::{Diagnostic, Notes, Parsed, Source, Span, Syntax};

use self::json::Json;
use self::reader::Reader;
use self::strays::Strays;
use crate::graph::Graph;

pub(crate) use self::detect::detect;

/// The syntaxes that can be written, the default first.
pub(crate) const SYNTAXES: &[Syntax] = &[
    Syntax { name: "jsonld", extension: "jsonld" },
    Syntax { name: "turtle", extension: "ttl" },
    Syntax { name: "xml", extension: "xml" },
];

/// Reads a document, which need not hold a policy. `contexts` are the JSON-LD contexts at hand, by URL.
pub(crate) fn read(
    source: &Source,
    contexts: &[(&str, &Source)],
    sweep: Sweep,
    notes: &mut Notes,
) -> Result<Parsed<Graph>, Diagnostic> {
    let contexts: Vec<_> =
        contexts.iter().map(|&(url, file)| Ok((url, context(url, file)?))).collect::<Result<_, _>>()?;
    let mut strays = Strays::new(sweep);
    let mut parsed =
        Reader { contexts: &contexts, is_embedded: false }.document(source.text()?, &mut strays)?;
    strings::defer(&mut parsed.sentence);
    mend::mend(&mut parsed.sentence, &mut strays.notes);
    prefixes::settle(&mut parsed.sentence)?;
    notes.absorb(strays.finish(&mut parsed.sentence)?);
    Ok(parsed)
}

/// Writes a graph in one of [`SYNTAXES`], or points at what that syntax cannot hold.
pub(crate) fn write(graph: &Graph, syntax: Option<&str>, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
    let text = match syntax {
        None | Some("jsonld") => jsonld::write(graph, notes)?,
        Some("turtle") => turtle::write(graph, notes)?,
        Some("xml") => xml::write(graph, notes)?,
        Some(other) => return Err(Diagnostic::new(format!("ODRL has no syntax `{other}`"), Span::NONE)),
    };
    Ok(text.into_bytes())
}

fn context<'a>(url: &str, file: &'a Source) -> Result<Json<'a>, Diagnostic> {
    file.text().and_then(Json::parse).map_err(|error| {
        let (line, column) = file.position(error.span).unwrap_or((1, 1));
        Diagnostic::new(format!("in the context given for `{url}`, at {line}:{column}: {error}"), Span::NONE)
    })
}
