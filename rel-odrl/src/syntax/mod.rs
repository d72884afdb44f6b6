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
mod news;
mod prefixes;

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
use rel_core::xml::Element;
use rel_core::{Diagnostic, Notes, Parsed, Source, Span, Syntax};

use self::detect::Format;
pub(crate) use self::detect::detect;
use self::json::Json;
use self::strays::Strays;
use crate::graph::Graph;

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

#[derive(Clone, Copy)]
struct Reader<'a> {
    contexts: &'a [(&'a str, Json<'a>)],
    /// Whether the document is a text inside another.
    is_embedded: bool,
}

impl Reader<'_> {
    fn document(&self, text: &str, strays: &mut Strays) -> Result<Parsed<Graph>, Diagnostic> {
        let (sentence, syntax) = match Format::of(text) {
            Format::Json => self.json(&Json::parse(text)?, strays)?,
            Format::Turtle => turtle::read(text, &mut strays.notes)?,
            Format::Xml => self.xml(&rel_core::xml::parse_linked(text)?, strays)?,
        };
        Ok(Parsed { sentence, syntax })
    }

    fn json(&self, document: &Json<'_>, strays: &mut Strays) -> Result<(Graph, &'static str), Diagnostic> {
        if let Some(schema) = document
            .get("$schema")
            .filter(|url| url.as_str().is_some_and(|url| url.contains("json-schema.org")))
        {
            return Err(Diagnostic::new("this is a JSON Schema, not a policy", schema.span));
        }
        let rights = news::rights_info(document);
        if !rights.is_empty() {
            return Ok((self.ninjs(&rights, strays)?, "a ninjs item"));
        }
        let syntax = if jsonld::is_odrl_2_1(document) { "ODRL 2.1 JSON" } else { "JSON-LD" };
        Ok((jsonld::read(document, None, self.contexts, strays)?, syntax))
    }

    fn xml(&self, root: &Element, strays: &mut Strays) -> Result<(Graph, &'static str), Diagnostic> {
        if xml::is_rdf_xml(root) {
            return Ok((xml::read_rdf_xml(root, strays)?, "RDF/XML"));
        }
        let (graph, syntax) = if xml::is_policy(root) {
            (xml::read(root, strays)?, "XML")
        } else if xml::is_odrl_1_1(root) {
            (xml::read_odrl_1_1(root, strays)?, "plain ODRL 1.1, not OMA REL")
        } else {
            (self.around_policies(root, strays)?, "XML inside another document")
        };
        xml::refuse_needed_base(root, &graph)?;
        Ok((graph, syntax))
    }
}
