//! What a document says beside the uses that it allows.

use rel_core::usage::About;
use rel_core::{Notes, Unseen};

use crate::fingerprint;
use crate::model::{Body, Issuer, Key, License, LicenseGroup, Principal, Right, Unknown};

/// What another language may have a place for. The rest is noted as left behind.
pub(crate) fn about(group: &LicenseGroup, notes: &mut Notes) -> About {
    let in_force = group.permissions.iter().rev().filter(|permission| permission.bar.is_none());
    let media = in_force.filter_map(|it| it.asset.clone().zip(it.media.clone())).collect();
    let mut about = About { fingerprint: fingerprint::of_group(group).into(), media, ..About::default() };
    let alone = usize::from(group.licenses.len() == 1);
    for (license, is_enclosed) in group.licenses.iter().zip(group.enclosures()) {
        let grantees = license.all_grants().flat_map(|grant| &grant.principals);
        let mut keys =
            grantees.filter_map(Principal::key).chain(license.issuers.iter().filter_map(Issuer::key));
        let is_more_than_a_name = |key: &Key| {
            key.digest.is_some() || key.info.0.as_ref().is_some_and(|info| info.children.len() > 1)
        };
        for (lost, what) in [
            (license.id.iter().count() > alone, "the identifiers of the licences in the group"),
            (is_enclosed && !license.grants.is_empty(), "the certificates in the group"),
            (license.titles.len() > alone, "titles"),
            (!license.issuers.is_empty() && sole_issuer(group).is_none(), "issuers"),
            (license.issuers.iter().any(|issuer| issuer.time.is_some()), "the time of issue"),
            (license.issuers.iter().any(|issuer| !issuer.revocation.0.is_empty()), "revocation mechanisms"),
            (!license.other_info.0.is_empty(), "`otherInfo`"),
            (keys.any(is_more_than_a_name), "public keys and their certificates"),
        ] {
            if lost {
                notes.leave(what);
            }
        }
        license.described.0.iter().for_each(|term| notes.leave(format!("`{term}`")));
    }
    if let [license] = &group.licenses[..] {
        about.id = license.id.clone();
        about.title = license.titles.first().map(|title| title.text.clone());
        about.issuer = license.issuers.iter().find_map(Issuer::key).map(|key| key.label().clone());
    }
    about
}

fn sole_issuer(group: &LicenseGroup) -> Option<&Key> {
    let [License { issuers, .. }] = &group.licenses[..] else { return None };
    let [issuer] = &issuers[..] else { return None };
    issuer.key()
}

pub(crate) fn unseen(group: &LicenseGroup) -> Unseen {
    let mut unseen = Unseen::default();
    let traits = &mut unseen.traits;
    for issuer in group.licenses.iter().flat_map(|license| &license.issuers) {
        match &issuer.principal {
            Some(Principal::Key(key)) => {
                traits.extend(sole_issuer(group).is_none().then(|| ("issuer", key.label().clone())));
                traits.extend((key.id() != key.label()).then(|| ("issuer's key", key.id().clone())));
            }
            Some(Principal::Unknown(unknown)) => traits.extend([("issuer", unknown.name.clone())]),
            Some(Principal::Variable(_)) | None => {}
        }
        let mechanisms = issuer.revocation.0.iter().map(Unknown::from);
        traits.extend(mechanisms.map(|mechanism| ("revocation mechanism", mechanism.name)));
        // It decides whether a right to issue still held.
        let time = issuer.time.filter(|_| !group.trust.is_empty());
        traits.extend(time.map(|time| ("time of issue", time.to_string().into())));
    }
    let enclosed = group.licenses.iter().zip(group.enclosures()).filter(|(_, is_enclosed)| *is_enclosed);
    let certificates = enclosed.flat_map(|(license, _)| &license.grants).map(fingerprint::of_grant);
    traits.extend(certificates.map(|digest| ("certificate", digest.to_string().into())));
    let grants = || group.licenses.iter().flat_map(License::all_grants);
    traits.extend(grants().flat_map(|it| &it.delegation).map(|control| ("delegation", control.name.clone())));
    // A grant of every right covers the action of a core right, though it gives no authority.
    if grants().any(|grant| matches!(grant.body, Body::Right(Right::Variable(_), _))) {
        let core = grants().filter(|grant| matches!(grant.body, Body::Right(Right::Core(_), _)));
        traits.extend(core.map(|grant| ("authority", fingerprint::of_grant(grant).to_string().into())));
    }
    unseen
}
