//! Requests and states of the world as the SolidLab test suite and the W3C formal-semantics draft give them.
//!
//! Their vocabularies are drafts, with several namespaces in use, so keys are known by their local names.

mod keys;
mod report;
mod request;
mod world;

use rel_core::{Diagnostic, Inquiry, InquiryFile, Notes, ReadOptions, Source, Span};

use crate::document::Document;
use crate::graph::Graph;
use crate::settings::read_graph;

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
    world::apply(&world, document, options, &mut request).map_err(in_world)?;
    let report = report::write(document, &request).map_err(in_request)?;
    Ok(Inquiry::new(request.used, report))
}
