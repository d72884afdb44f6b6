//! Which documents may lean on which.

use rel_core::{Kinship, Name};

use crate::fingerprint;
use crate::model::{Body, Grant, License, LicenseGroup, Right};

/// Any right to issue and any certificate may matter to any document that asks for one.
const AUTHORITY: Name = Name::new_static("authority");

/// Rights to issue and certificates permit no use, so two documents may well repeat them.
pub(crate) fn kinship(group: &LicenseGroup) -> Kinship {
    let is_core = |grant: &Grant| matches!(grant.body, Body::Right(Right::Core(_), _));
    let is_use = |grant: &Grant| !is_core(grant) && !matches!(grant.body, Body::Group(_));
    let has = |test: &dyn Fn(&Grant) -> bool| group.licenses.iter().any(|license| any(&license.grants, test));
    let part = |license: &License| (license.id.clone(), fingerprint::in_any_order(license));
    let asks = !group.trust.is_empty() || has(&|grant| !grant.variables.is_empty());
    Kinship {
        parts: group.licenses.iter().filter(|license| any(&license.grants, &is_use)).map(part).collect(),
        needs: asks.then_some(AUTHORITY).into_iter().collect(),
        offers: has(&is_core).then_some(AUTHORITY).into_iter().collect(),
    }
}

fn any(grants: &[Grant], test: &dyn Fn(&Grant) -> bool) -> bool {
    grants
        .iter()
        .any(|grant| test(grant) || matches!(&grant.body, Body::Group(members) if any(members, test)))
}
