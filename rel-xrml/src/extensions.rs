//! What in a document lies outside the standard vocabulary.

use rel_core::{Limit, Span};

use crate::model::{Body, Demand, Grant, LicenseGroup, Resource, Right};
use crate::syntax::StandardDuty;
use crate::vocabulary::Namespace;

impl Demand {
    /// The local name of our own element for the condition, if it has no standard form.
    pub(crate) fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Meter(Limit::TimedCount { .. }, _) => Some("timedExerciseLimit"),
            Self::Duty(duty, standing, kept)
                if kept.0.is_none() && StandardDuty::of(duty, *standing).is_none() =>
            {
                Some("duty")
            }
            Self::Context(..) => Some("context"),
            Self::PartyIn(_) => Some("partyIn"),
            Self::AssetIn(_) => Some("assetIn"),
            _ => None,
        }
    }
}

impl LicenseGroup {
    /// Each of our own conditions and each right that is named by URI, with its place.
    pub(crate) fn extensions(&self) -> Vec<(String, Span)> {
        let mut found = Vec::new();
        self.licenses.iter().flat_map(|license| &license.grants).for_each(|grant| collect(grant, &mut found));
        found
    }
}

fn collect(grant: &Grant, found: &mut Vec<(String, Span)>) {
    for condition in &grant.conditions {
        found.extend(
            condition
                .demand
                .extension()
                .map(|local| (format!("{}:{local}", Namespace::Rel.uri()), condition.span)),
        );
    }
    match &grant.body {
        Body::Right(Right::Uri(iri), _) => found.push((iri.to_string(), grant.span)),
        Body::Right(_, Some(Resource::Grant(issuable))) => collect(issuable, found),
        Body::Group(members) => members.iter().for_each(|member| collect(member, found)),
        Body::Right(..) | Body::Unknown(_) => {}
    }
}
