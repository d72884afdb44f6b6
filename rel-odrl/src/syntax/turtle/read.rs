//! Turtle to graph. The parser gives no places, so it is fed a clause at a time.

use std::ops::Range;

use oxttl::{TurtleParser, TurtleSyntaxError};
use rel_core::{Diagnostic, Span};

use crate::graph::Graph;
use crate::syntax::triples::{Triples, in_our_words};

/// The parser reads an unfinished token again with each piece, so after this many bytes the pieces grow.
const PATIENCE: usize = 8 << 10;

pub(in crate::syntax) fn read(text: &str) -> Result<Graph, Diagnostic> {
    super::depth::check(text)?;
    // Lenient, so that relative and sloppy identifiers are kept as they are written.
    let mut parser = TurtleParser::new().lenient().low_level();
    let mut triples = Triples::default();
    let (mut fed, mut settled, mut place) = (0, 0, Span::NONE);
    while !parser.is_end() {
        let waiting = fed - settled;
        let piece = fed..clause_end(text, if waiting > PATIENCE { fed + waiting / 8 } else { fed });
        if piece.is_empty() {
            parser.end();
        } else {
            parser.extend_from_slice(text[piece.clone()].as_bytes());
        }
        fed = piece.end;
        place = words_in(text, piece).or(place);
        while let Some(triple) = parser.parse_next() {
            triples.add(triple.map_err(|error| fault(text, &error))?, place)?;
            settled = fed;
        }
    }
    triples.finish(parser.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())).collect())
}

/// The end of the first line or clause that ends at or after `from`.
fn clause_end(text: &str, from: usize) -> usize {
    let rest = text.as_bytes().get(from..).unwrap_or_default();
    rest.iter().position(|byte| matches!(byte, b'\n' | b'\r' | b';')).map_or(text.len(), |at| from + at + 1)
}

/// The span of a piece without the punctuation around it, or none if it says nothing.
fn words_in(text: &str, piece: Range<usize>) -> Span {
    let is_filler = |c: char| c.is_whitespace() || matches!(c, ';' | '.' | ',' | '[' | ']');
    let from_start = text[piece.clone()].trim_start_matches(is_filler);
    let (start, length) = (piece.end - from_start.len(), from_start.trim_end_matches(is_filler).len());
    if length == 0 || from_start.starts_with('#') { Span::NONE } else { Span::new(start..start + length) }
}

fn fault(text: &str, error: &TurtleSyntaxError) -> Diagnostic {
    let offset = |offset: u64| text.floor_char_boundary(usize::try_from(offset).unwrap_or(usize::MAX));
    let Range { start, end } = error.location();
    let span = Span::new(offset(start.offset)..offset(end.offset));
    Diagnostic::new(format!("invalid Turtle: {}", in_our_words(error.message())), span)
}
