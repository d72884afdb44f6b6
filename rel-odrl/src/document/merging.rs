//! Policies that are read as one, under their conflict strategy.

use std::sync::Arc;

use rel_core::{Diagnostic, Name, Notes, Span, limits};

use super::Document;
use crate::into_usage::conflict::find_conflict;
use crate::model::{ClosedSet, Conflict, Policy, Rule};

/// What policies that are to be merged need of each other and offer. No IRI has a space.
pub(super) const TIE: Name = Name::new_static("all that merge");
const MERGED: &str = "the ODRL policies are read as one: the prohibitions of each bind all, under the strategy on which they agree";

/// Each policy keeps its permissions and meters, and gets the prohibitions of all. `None` if none is to be merged.
pub(super) fn merge(documents: &[&Document], notes: &mut Notes) -> Result<Option<Vec<Document>>, Diagnostic> {
    let policies: Vec<&Policy> = documents.iter().filter(|it| it.merges()).map(|it| &**it.policy()).collect();
    if policies.len() < 2 {
        return Ok(None);
    } else if policies.iter().map(|policy| policy.prohibitions.len()).sum::<usize>()
        > limits::EXPANSION / policies.len()
    {
        return Err(Diagnostic::past_limit(
            limits::EXPANSION,
            "pairs of policy and prohibition to merge",
            Span::NONE,
        ));
    }
    notes.assume(MERGED);
    let mut strategies = policies.iter().map(|policy| policy.conflict).filter(|&it| it != Conflict::Invalid);
    let agreed = strategies.next().filter(|&first| strategies.all(|other| other == first));
    let mut merged: Vec<Document> = documents.iter().map(|&document| document.clone()).collect();
    let mut clash = None;
    for (position, document) in merged.iter_mut().filter(|it| it.merges()).enumerate() {
        let mut meaning = document.meaning().clone();
        let policy = Arc::make_mut(&mut meaning.policy);
        policy.conflict = agreed.unwrap_or_default();
        for (_, other) in policies.iter().enumerate().filter(|(other, _)| *other != position) {
            policy.prohibitions.extend(other.prohibitions.iter().map(|rule| borrowed(rule, other)));
            policy
                .closed_sets
                .extend(other.closed_sets.iter().map(|set| ClosedSet { span: Span::NONE, ..set.clone() }));
            policy.hierarchy.absorb(&other.hierarchy);
            policy.clock = policy.clock.max(other.clock);
        }
        // Only being replaced voids a policy whatever stands beside it.
        policy.void.take_if(|_| !policy.is_replaced);
        clash =
            clash.or(find_conflict(policy)?.map(|clash| Diagnostic::new(clash.cause.message, Span::NONE)));
        document.meaning = meaning.into();
    }
    for meaning in merged.iter_mut().filter(|it| it.merges()).filter_map(|it| it.meaning.get_mut()) {
        let policy = Arc::make_mut(&mut meaning.policy);
        policy.void = policy.void.take().or(clash.clone());
    }
    Ok(Some(merged))
}

/// A prohibition for use in another policy, where its places mean nothing.
fn borrowed(rule: &Rule, owner: &Policy) -> Rule {
    let owner = owner.id.as_ref().map_or("another policy".into(), |id| format!("`{id}`"));
    Rule { label: smol_str::format_smolstr!("{} of {owner}", rule.label), ..rule.unplaced() }
}
