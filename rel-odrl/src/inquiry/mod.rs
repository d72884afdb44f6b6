//! Requests and states of the world as the SolidLab test suite and the W3C formal-semantics draft give them.
//!
//! Their vocabularies are drafts, with several namespaces in use, so keys are known by their local names.

mod report;
mod request;
mod world;

use rel_core::{Diagnostic, Inquiry, InquiryFile, Name, Notes, ReadOptions, Source, Span};

use crate::document::Document;
use crate::graph::{Graph, Node, Statement, Value};
use crate::interpret::text_of;
use crate::language::read_graph;
use crate::vocabulary::last_segment;

type Result<T> = std::result::Result<T, Diagnostic>;

pub(crate) fn inquire(
    document: &Document,
    request: &Source,
    world: Option<&Source>,
    options: &ReadOptions,
) -> std::result::Result<Inquiry, (InquiryFile, Diagnostic)> {
    let read = |source| match read_graph(source, options, &mut Notes::default())?.sentence {
        graph if graph.nodes().any(|(_, node)| !node.statements.is_empty()) => Ok(graph),
        _ => Err(Diagnostic::new("the input says nothing", Span::new(0..0))),
    };
    let in_request = |error| (InquiryFile::Request, error);
    let in_world = |error| (InquiryFile::World, error);
    let mut request =
        read(request).and_then(|graph| request::read(&graph, &options.zone)).map_err(in_request)?;
    let world = world.map_or_else(|| Ok(Graph::default()), read).map_err(in_world)?;
    world::apply(&world, document, &options.zone, &mut request).map_err(in_world)?;
    let report = report::write(document, &request).map_err(in_request)?;
    Ok(Inquiry::new(request.used, report))
}

/// The statements of a node whose key has one of these local names.
fn said<'a>(node: &'a Node, keys: &'a [&str]) -> impl Iterator<Item = &'a Statement> {
    node.statements.iter().filter(|said| is_one_of(said.property.split().1, keys))
}

fn stated<'a>(node: &'a Node, keys: &'a [&str]) -> impl Iterator<Item = (&'a Value, Span)> {
    said(node, keys).flat_map(Statement::members)
}

/// The text of the first value under one of these keys.
fn first(node: &Node, keys: &[&str]) -> Option<(Name, Span)> {
    stated(node, keys).find_map(|(value, span)| Some((text_of(value)?, span)))
}

fn is_one_of(term: &str, local_names: &[&str]) -> bool {
    local_names.iter().any(|name| name.eq_ignore_ascii_case(last_segment(term)))
}

/// To pass over what was already used would grant it again.
fn past_uses(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("`{what}` cannot be taken from a request or a state of the world"), span)
        .with_help("give past uses as a history, or as the `status` of the constraint")
}
