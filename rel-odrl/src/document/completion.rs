//! Writes what the reading options supply into the graph, so that a rewrite means the same without them.

use std::borrow::Cow;

use rel_core::time::{Stamp, Zone};
use rel_core::{Diagnostic, MediaType, Name, Span, conventions};

use super::Document;
use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::interpret::{Settings, family};
use crate::model::Conflict;
use crate::vocabulary::{Hierarchy, Meaning, Reach, attribute_name, iri_for, profile};

impl Document {
    /// Like [`new`](Self::new), but states the conflict strategy, the zone and the media type wherever the
    /// policy leaves them out.
    pub(crate) fn completed(
        mut graph: Graph,
        root: NodeId,
        settings: Settings,
        conflict: Option<Conflict>,
    ) -> Result<Self, Diagnostic> {
        if let Some(conflict) = conflict
            && !family(&graph, root)?.members.iter().any(|&member| graph[member].has(Term::Conflict))
        {
            graph.add(root, Term::Conflict, Iri::odrl(&conflict.to_string()));
        }
        let leans_on_zone = state_zone(&mut graph, &settings.zone);
        let media = settings.media_type.clone().filter(|media| media.kind().is_some());
        let mut document = Self::new(graph, root, settings)?;
        if let Some(media) = media {
            document = document.with_media(&media)?;
        }
        if let Some(meaning) = document.meaning.get_mut().filter(|_| leans_on_zone) {
            meaning.notes.assume(conventions::ZONE);
        }
        Ok(document)
    }

    /// The graph to write: with what profiles say of actions and left operands, which reading it alone could not know.
    pub(crate) fn standing_alone(&self) -> Cow<'_, Graph> {
        let mut graph = Cow::Borrowed(&self.graph);
        for left in self.profiled_operands() {
            let Some(meaning) = self.settings.operands.get(&attribute_name(left)) else { continue };
            if graph.find(left).is_none_or(|id| Meaning::of_node(&graph[id]) == Ok(None)) {
                let operand = graph.to_mut().named(left.clone(), Span::NONE);
                graph.to_mut().add(operand, Iri::new(profile::MEANS), Value::plain(meaning.to_string()));
            }
        }
        if self.settings.hierarchy.is_standard() {
            return graph;
        }
        let mut own = Hierarchy::default();
        own.learn(&graph);
        let own: rustc_hash::FxHashSet<_> = own.links().into_iter().collect();
        for (lower, link, upper) in
            self.settings.hierarchy.links().into_iter().filter(|link| !own.contains(link))
        {
            let action = graph.to_mut().named(Reach::term_for(lower), Span::NONE);
            graph.to_mut().add(action, link, Reach::term_for(upper));
        }
        graph
    }

    /// Its left operands, if a profile gives any a meaning.
    fn profiled_operands(&self) -> impl Iterator<Item = &Iri> {
        let nodes = self.graph.nodes().take_while(|_| !self.settings.operands.is_empty());
        nodes.filter_map(|(_, node)| node.get(Term::LeftOperand)?.iri())
    }

    fn with_media(self, media: &MediaType) -> Result<Self, Diagnostic> {
        let mut graph = self.graph.clone();
        for asset in self.policy().assets_of_unknown_type() {
            // An id that is no IRI stays as it was written.
            let spellings = [Iri::new(asset), iri_for(asset)];
            let iri = spellings.iter().find(|iri| graph.find(iri).is_some()).unwrap_or(&spellings[0]);
            let node = graph.named(iri.clone(), Span::NONE);
            graph.add(node, Iri::within(Namespace::Dct, "format"), Value::plain(media.0.clone()));
        }
        Self::new(graph, self.root, self.settings)
    }
}

/// Gives each right operand that is a time with no zone its offset, and says whether there was one.
fn state_zone(graph: &mut Graph, zone: &Zone) -> bool {
    let mut stated = false;
    for id in graph.ids() {
        for said in graph.statements_mut(id).iter_mut().filter(|said| said.property == Term::RightOperand) {
            said.value.each_leaf_mut(&mut |leaf| {
                if let Value::Literal(literal) = leaf
                    && let Some(text) = with_offset(literal.text.trim(), zone)
                {
                    (literal.text, stated) = (text, true);
                }
            });
        }
    }
    stated
}

/// The time with the offset of the zone, unless that is zero or, on a day when clocks change, not one offset.
fn with_offset(text: &str, zone: &Zone) -> Option<Name> {
    let zoned = zone.stated(text)?;
    (Stamp::parse(&zoned, zone).ok()?.next_day == Stamp::parse(text, zone).ok()?.next_day).then_some(zoned)
}
