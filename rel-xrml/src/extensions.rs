//! What in a document lies outside the standard vocabulary.
//!
//! A right that MPEG-21 REL lacks is an `sx:rightUri`. Our own conditions are in the namespace `urn:rel:xrml`, and a
//! report lists them as `urn:rel:xrml:NAME`.
//!
//! - `timedExerciseLimit` holds an `r:serviceReference`, a `count` and a `timer`.
//! - `context` has the attributes `attribute`, `operator` and `value`, and perhaps `unit` and `type` (`decimal`,
//!   `boolean`, `dateTime`, `time` or `duration`). It holds if the use is known to pass the test. The operators are `eq`,
//!   `neq`, `lt`, `lteq`, `gt`, `gteq`, `has`, `lacks`, `within`, `outside`, `isA` and `isNotA`.
//! - `duty` has the attribute `action`, and perhaps `id` and `must`, which is `fulfilled` (the default), `notFulfilled`,
//!   `violated` or `notViolated`. It holds a `term` with a `name` and a `value` for each further demand, such as `due`.
//! - `partyIn` and `assetIn` hold the IRI of a collection.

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
