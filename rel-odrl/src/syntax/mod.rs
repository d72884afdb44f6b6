//! The syntaxes of ODRL. Each is read into a [`Graph`] in the terms of ODRL 2.2, and written from one.

mod base;
mod budget;
mod detect;
mod ids;
mod json;
mod jsonld;
mod languages;
mod layout;
mod leaning;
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
use rel_core::{Diagnostic, Notes, Parsed, Source, Span, Syntax, WriteOptions};

use self::json::Json;
use self::reader::Reader;
use self::strays::Strays;
use crate::graph::{Graph, NodeId};
use crate::interpret::Outline;
use crate::model::Policy;

pub(crate) use self::detect::detect;
pub(crate) use self::ids::refusal as ids_refusal;

/// The syntaxes that can be written, the default first.
pub(crate) const SYNTAXES: &[Syntax] = &[
    Syntax { name: "jsonld", extension: "jsonld" },
    Syntax { name: "turtle", extension: "ttl" },
    Syntax { name: "xml", extension: "xml" },
    Syntax { name: DSP, extension: "dsp.json" },
];

/// The one syntax that holds a policy in a shape of its own, and not any graph.
const DSP: &str = "dsp";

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

/// Writes the document of the policy at `root`. With no syntax asked for, a protocol's message stays one.
pub(crate) fn write_policy<'a>(
    graph: &Graph,
    root: NodeId,
    meaning: impl Fn() -> &'a Policy,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Diagnostic> {
    let as_dsp = |allow, notes: &mut Notes| {
        jsonld::write_dsp(&Outline::of(graph, root), meaning(), allow, notes).map(String::into_bytes)
    };
    if options.syntax == Some(DSP) {
        return as_dsp(options.allow, notes);
    }
    leaning::note(graph, root, true, notes);
    if let Some(message) = graph.message.as_deref().filter(|_| options.syntax.is_none()) {
        // Options such as `--conflict` and `--rename` change what it says.
        let again = Source::new(message.into())
            .and_then(|it| read(&it, &[], Sweep::default(), &mut Notes::default()));
        if let Some(text) =
            again.ok().filter(|it| it.sentence == *graph).and_then(|_| jsonld::reprinted(message))
        {
            return Ok(text.into_bytes());
        }
        let mut noted = Notes::default();
        if let Some(Ok(bytes)) = jsonld::Message::around_a_policy(message).map(|_| as_dsp(None, &mut noted)) {
            notes.absorb(noted);
            return Ok(bytes);
        }
        notes.leave("the context and shape of the protocol's message");
    }
    write(graph, options.syntax, notes)
}

/// Writes a graph in a syntax that holds any, or points at what that syntax cannot hold.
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
