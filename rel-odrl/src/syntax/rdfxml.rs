//! RDF/XML to graph.

use oxrdfxml::RdfXmlParser;
use rel_core::{Diagnostic, Span, limits, xml};

use super::budget::Budget;
use super::triples::{Triples, in_our_words};
use crate::graph::{Graph, Namespace};

/// Whether the root element is RDF's, or is named in RDF's way.
pub(super) fn is_rdf_xml(text: &str) -> bool {
    let is_rdf = |name: &xml::QName| name.namespace == Namespace::Rdf.iri() || name.prefix == "rdf";
    let is_about = |attribute: &xml::Attribute| is_rdf(&attribute.name) && attribute.name.local == "about";
    xml::sniff(&without_entities(text))
        .is_some_and(|root| is_rdf(&root.name) || root.attributes.iter().any(is_about))
}

/// The text with each entity as a plain word of the same length. RDF/XML often declares its namespaces so.
fn without_entities(text: &str) -> String {
    text.replace('&', "_")
}

pub(super) fn read(text: &str) -> Result<Graph, Diagnostic> {
    // The parser has no limits. Ours checks form, depth and size first.
    let root = xml::parse(&without_entities(text))?;
    if let Some(element) =
        root.descendants().find(|element| element.attributes.len() > limits::RDF_ATTRIBUTES)
    {
        return Err(Diagnostic::past_limit(
            limits::RDF_ATTRIBUTES,
            "attributes on one element",
            element.span,
        ));
    }
    bound_entities(text)?;
    // Lenient, so that relative and sloppy identifiers are kept as they are written.
    let mut parser = RdfXmlParser::new().lenient().for_slice(text);
    let mut triples = Triples::default();
    let mut prefixes = None;
    while let Some(triple) = parser.next() {
        let end = text.floor_char_boundary(usize::try_from(parser.buffer_position()).unwrap_or(usize::MAX));
        // A tag with very many attributes is not searched again for each.
        let near = text.floor_char_boundary(end.saturating_sub(512));
        let span = Span::new(near + text[near..end].rfind('<').unwrap_or(0)..end);
        let invalid =
            |error| Diagnostic::new(format!("invalid RDF/XML: {}", in_our_words(&format!("{error}"))), span);
        triples.add(triple.map_err(invalid)?, span)?;
        prefixes.get_or_insert_with(|| {
            parser.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())).collect()
        });
    }
    triples.finish(prefixes.unwrap_or_default())
}

/// Refuses a text that would be too long if each `&` stood for the longest entity that it could be.
fn bound_entities(text: &str) -> Result<(), Diagnostic> {
    let references = |text: &str| text.matches('&').count();
    let mut longest = 0_usize;
    let mut place = Span::NONE;
    for (at, keyword) in text.match_indices("<!ENTITY") {
        let declaration = text[at + 1..].split('<').next().unwrap_or_default();
        longest =
            longest.max(longest.saturating_mul(references(declaration)).saturating_add(declaration.len()));
        place = Span::new(at..at + keyword.len());
    }
    Budget::default().weigh(longest.saturating_mul(references(text)), place)
}
