//! Which documents may lean on which.

use std::collections::BTreeSet;

use rel_core::name::Fingerprint;
use rel_core::{Kinship, Name};

use crate::fingerprint;
use crate::model::{Body, Grant, Issuer, Key, License, LicenseGroup, Pattern, Property, Resource, Right};
use crate::vocabulary::Core;

/// A right to issue that is for no key in particular.
const ANY_ISSUER: Name = Name::new_static("issuer");

pub(crate) fn kinship(group: &LicenseGroup) -> Kinship {
    let (mut needs, mut offers) = (BTreeSet::new(), BTreeSet::new());
    for license in &group.licenses {
        let offers_any =
            license.grants.iter().fold(false, |any, grant| offer(grant, None, &mut offers) | any);
        // Those who lean on this licence may trust other issuers than it does.
        if offers_any || !group.trust.is_empty() {
            let keys = license.issuers.iter().filter_map(Issuer::key);
            needs.extend(keys.flat_map(|key| issuer(key).chain([ANY_ISSUER])));
        }
        let variables = license.all_grants().flat_map(|grant| &grant.variables);
        needs.extend(variables.flat_map(|it| &it.patterns).filter_map(|pattern| match pattern {
            Pattern::Possessor(held, _) => Some(property(held)),
            Pattern::Unknown(_) => None,
        }));
    }
    // Rights to issue and certificates permit no use, so two documents may well repeat them.
    let part = |license: &License| (license.id.clone(), fingerprint::in_any_order(license));
    Kinship {
        parts: group
            .licenses
            .iter()
            .filter(|it| it.literal().all_grants().any(Grant::is_for_use))
            .map(part)
            .collect(),
        needs: Vec::from_iter(needs),
        offers: Vec::from_iter(offers),
    }
}

/// Adds what a grant offers, and says whether it offers anything. `outer` is a key that its groups are for.
fn offer(grant: &Grant, outer: Option<&Key>, offers: &mut BTreeSet<Name>) -> bool {
    let grantee = outer.or_else(|| grant.principals.iter().find_map(|it| it.key()));
    match (&grant.body, grantee) {
        (Body::Group(members), _) => {
            return members.iter().fold(false, |any, it| offer(it, grantee, offers) | any);
        }
        (Body::Right(Right::Core(Core::Issue), _), Some(key)) => offers.extend(issuer(key)),
        (Body::Right(Right::Core(Core::Issue), _), None) => offers.extend([ANY_ISSUER]),
        (Body::Right(Right::Core(Core::PossessProperty), Some(Resource::Property(held))), _) => {
            offers.extend([property(held)]);
        }
        _ => return false,
    }
    true
}

fn issuer(key: &Key) -> impl Iterator<Item = Name> {
    key.names().map(|name| format!("{ANY_ISSUER} {name}").into())
}

fn property(held: &Property) -> Name {
    format!("property {}", Fingerprint::of(|fields| _ = fields.add(held.canonical()))).into()
}
