//! The syntaxes of ODRL. Each is read into a [`Graph`] in the terms of ODRL 2.2, and written from one.

use rel_core::{Confidence, Diagnostic, Notes, Parsed, Source, Span, Syntax};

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
    _source: &Source,
    _contexts: &[(&str, &Source)],
    _notes: &mut Notes,
) -> Result<Parsed<Graph>, Diagnostic> {
    Err(Diagnostic::new("this syntax cannot be read yet", Span::NONE))
}

/// Writes a graph in one of [`SYNTAXES`], or points at what that syntax cannot hold.
pub(crate) fn write(
    _graph: &Graph,
    _syntax: Option<&str>,
    _notes: &mut Notes,
) -> Result<Vec<u8>, Diagnostic> {
    Err(Diagnostic::new("this syntax cannot be written yet", Span::NONE))
}
