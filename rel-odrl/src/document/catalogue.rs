//! From a parsed input to its documents: the one that is meant, or each of several.

use rel_core::{Diagnostic, Notes, Parsed, Several, limits};

use super::Document;
use super::division::{Division, Extent};
use super::selection::{Policies, warn_of_orphans};
use crate::graph::{Graph, NodeId};
use crate::interpret::Settings;
use crate::model::Conflict;
use crate::settings::POLICY;

/// What the options say of every policy of an input.
pub(crate) struct Reading {
    pub(crate) settings: Settings,
    pub(crate) conflict: Option<Conflict>,
}

impl Reading {
    /// The policy that `wanted` names, or else the only one that stands by itself. If it is one of several, its
    /// graph lacks what concerns only the others.
    pub(crate) fn one(
        self,
        graph: Graph,
        wanted: &[&str],
        notes: &mut Notes,
    ) -> Result<Document, Diagnostic> {
        let policies = Policies::of(&graph);
        let chosen = policies.select(&graph, wanted, notes)?;
        if wanted.is_empty() {
            policies.warn_of_empty(&graph, notes);
        }
        if policies.independent == [chosen] {
            return self.document((graph, chosen), notes);
        }
        warn_of_orphans(&graph, notes);
        let part = |extent| Division::of(&graph, &policies.independent, extent).part(&graph, chosen);
        let (linked, root) = part(Extent::Fingerprint);
        let known_as = Document::completed(linked, root, self.settings.clone(), self.conflict).ok();
        let document = self.document(part(Extent::Meaning), notes)?;
        Ok(Document { fingerprint: known_as.map(|it| it.fingerprint()), ..document })
    }

    /// Those that `wanted` names, or else all that stand by themselves, if they are several. `notes` are the parser's.
    pub(crate) fn several(
        self,
        Parsed { sentence: graph, syntax }: Parsed<Graph>,
        wanted: &[&str],
        mut notes: Notes,
    ) -> Option<Several<Document>> {
        let policies = Policies::of(&graph);
        let (names, roots): (Vec<_>, Vec<_>) = policies.listed(&graph, wanted).into_iter().unzip();
        if roots.len() < 2 {
            return None;
        }
        warn_of_orphans(&graph, &mut notes);
        if wanted.is_empty() {
            policies.warn_of_empty(&graph, &mut notes);
        }
        let warnings = share_out(&mut notes, &graph, &roots);
        let division = Division::of(&graph, &policies.independent, Extent::Meaning);
        Some(Several::new(POLICY.name, names, move |position, own| {
            own.absorb(notes.clone());
            own.warnings.extend(warnings[position].iter().cloned());
            let reading = Self { settings: self.settings.clone(), ..self };
            Ok(Parsed { sentence: reading.document(division.part(&graph, roots[position]), own)?, syntax })
        }))
    }

    fn document(self, (graph, root): (Graph, NodeId), notes: &mut Notes) -> Result<Document, Diagnostic> {
        let document = Document::completed(graph, root, self.settings, self.conflict)?;
        notes.warnings.extend(document.warnings(false));
        // Merging may yet supply a strategy.
        notes.warnings.extend(document.policy().void.clone().filter(|_| !document.merges()));
        Ok(document)
    }
}

/// Each policy hears the first few warnings about the input. Each of the rest goes to the policy that begins last
/// before it.
fn share_out(notes: &mut Notes, graph: &Graph, roots: &[NodeId]) -> Vec<Vec<Diagnostic>> {
    let start = |span: rel_core::Span| span.range().map(|range| range.start);
    let mut starts: Vec<_> =
        roots.iter().enumerate().map(|(at, &root)| (start(graph[root].span), at)).collect();
    starts.sort_unstable();
    let mut shares = vec![Vec::new(); roots.len()];
    for warning in notes.warnings.drain(notes.warnings.len().min(limits::SHARED_WARNINGS)..) {
        let before = starts.partition_point(|(place, _)| *place <= start(warning.span));
        shares[starts[before.saturating_sub(1)].1].push(warning);
    }
    shares
}
