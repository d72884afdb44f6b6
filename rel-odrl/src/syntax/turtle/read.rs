//! Turtle and its kin to graph. The parsers give no places, so they are fed a clause at a time.

use std::ops::Range;

use oxrdf::Quad;
use oxttl::nquads::LowLevelNQuadsParser;
use oxttl::trig::LowLevelTriGParser;
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use rel_core::{Diagnostic, Name, Notes, Span};
use rustc_hash::FxHashMap;

use super::scan::{Scan, scan};
use crate::graph::Graph;
use crate::syntax::triples::{GRAPH_NAMES, Triples, in_our_words};

/// The parser reads an unfinished token again with each piece, so after this many bytes the pieces grow.
const PATIENCE: usize = 8 << 10;

/// Reads a document, and gives the name of its syntax. Named graphs are merged.
pub(in crate::syntax) fn read(text: &str, notes: &mut Notes) -> Result<(Graph, &'static str), Diagnostic> {
    let scan = scan(text)?;
    let syntax = if scan.has_braces { "TriG" } else { "Turtle" };
    // Lenient, so that relative and sloppy identifiers are kept as they are written.
    let trig = Parser::TriG(Box::new(TriGParser::new().lenient().low_level()));
    let quads = || Parser::NQuads(Box::new(NQuadsParser::new().lenient().low_level()));
    let reach = |fault: &Diagnostic| fault.span.range().map(|range| range.start);
    match trig.read(text, &scan, syntax, notes) {
        Err(fault)
            if fault.message.starts_with("invalid") && !scan.has_braces && scan.prefixes.is_empty() =>
        {
            (quads().read(text, &scan, "N-Quads", notes))
                .map_err(|other| if reach(&other) > reach(&fault) { other } else { fault })
        }
        result => result,
    }
}

enum Parser {
    TriG(Box<LowLevelTriGParser>),
    NQuads(Box<LowLevelNQuadsParser>),
}

impl Parser {
    fn read(
        mut self,
        text: &str,
        scan: &Scan<'_>,
        syntax: &'static str,
        notes: &mut Notes,
    ) -> Result<(Graph, &'static str), Diagnostic> {
        let mut triples = Triples::default();
        let mut datatypes = scan.datatypes.iter().copied().peekable();
        let (mut fed, mut settled, mut clause, mut place) = (0, 0, 0..0, Span::NONE);
        let (mut is_typed, mut has_named_graph) = (false, false);
        loop {
            if fed == clause.end {
                let waiting = fed - settled;
                clause = fed..clause_end(text, if waiting > PATIENCE { fed + waiting / 8 } else { fed });
                place = words_in(text, clause.clone()).or(place);
            }
            // A piece stops after `^^`, so that the next literal to come is known to state its datatype.
            let datatype = datatypes.next_if(|&end| end <= clause.end);
            let piece = &text.as_bytes()[fed..datatype.unwrap_or(clause.end)];
            self.feed(piece);
            fed += piece.len();
            while let Some(quad) = self.next() {
                let quad = quad.map_err(|error| fault(text, syntax, &error))?;
                has_named_graph |= !quad.graph_name.is_default_graph();
                let is_typed = quad.object.is_literal() && std::mem::take(&mut is_typed);
                triples.add(quad.into(), is_typed, place)?;
                settled = fed;
            }
            is_typed |= datatype.is_some();
            if piece.is_empty() {
                break;
            }
        }
        if has_named_graph {
            notes.leave(GRAPH_NAMES);
        }
        Ok((triples.finish(self.prefixes(scan))?, syntax))
    }

    /// Gives the parser more of the text. An empty piece is the end.
    fn feed(&mut self, piece: &[u8]) {
        match self {
            Self::TriG(parser) if piece.is_empty() => parser.end(),
            Self::NQuads(parser) if piece.is_empty() => parser.end(),
            Self::TriG(parser) => parser.extend_from_slice(piece),
            Self::NQuads(parser) => parser.extend_from_slice(piece),
        }
    }

    fn next(&mut self) -> Option<Result<Quad, TurtleSyntaxError>> {
        match self {
            Self::TriG(parser) => parser.parse_next(),
            Self::NQuads(parser) => parser.parse_next(),
        }
    }

    /// The prefixes as they end up, after any other namespaces that they had before.
    fn prefixes(&self, scan: &Scan<'_>) -> Vec<(Name, Name)> {
        let Self::TriG(parser) = self else { return Vec::new() };
        let last: FxHashMap<_, _> = scan.prefixes.iter().copied().collect();
        let earlier =
            scan.prefixes.iter().copied().filter(|(prefix, namespace)| last.get(prefix) != Some(namespace));
        let mut in_force: Vec<_> = parser.prefixes().collect();
        in_force.sort_unstable();
        earlier.chain(in_force).map(|(prefix, namespace)| (prefix.into(), namespace.into())).collect()
    }
}

/// The end of the first line or clause that ends at or after `from`.
fn clause_end(text: &str, from: usize) -> usize {
    let rest = text.as_bytes().get(from..).unwrap_or_default();
    rest.iter().position(|byte| matches!(byte, b'\n' | b'\r' | b';')).map_or(text.len(), |at| from + at + 1)
}

/// The span of a piece without the punctuation around it, or none if it says nothing.
fn words_in(text: &str, piece: Range<usize>) -> Span {
    let is_filler = |c: char| c.is_whitespace() || matches!(c, ';' | '.' | ',' | '[' | ']' | '{' | '}');
    let from_start = text[piece.clone()].trim_start_matches(is_filler);
    let (start, length) = (piece.end - from_start.len(), from_start.trim_end_matches(is_filler).len());
    if length == 0 || from_start.starts_with('#') { Span::NONE } else { Span::new(start..start + length) }
}

fn fault(text: &str, syntax: &str, error: &TurtleSyntaxError) -> Diagnostic {
    let offset = |offset: u64| text.floor_char_boundary(usize::try_from(offset).unwrap_or(usize::MAX));
    let Range { start, end } = error.location();
    let span = Span::new(offset(start.offset)..offset(end.offset));
    Diagnostic::new(format!("invalid {syntax}: {}", in_our_words(error.message())), span)
}
