//! Parent and child rights objects.
//!
//! A child asset names the uid of its parent's asset. The parent's permissions then cover the child too, and
//! all children draw on the parent's one state. Since state is local to a licence, the link is recorded on
//! the parent. Parents of parents are not followed.

use std::collections::HashMap;

use rel_core::{Diagnostic, Kinship, Name, Notes, Span, limits};

use crate::fingerprint;
use crate::model::{Rights, RightsObject};

/// Where an asset stands: its licence, its rights object in that, and its place there.
type Position = (usize, usize, usize);

/// The licences with each child recorded as an heir of its parents, or `None` if that changes nothing.
pub(crate) fn link(licences: &[&Rights]) -> Result<Option<Vec<Rights>>, Diagnostic> {
    let mut links = links(licences)?;
    links.retain(|((licence, object, asset), heir)| {
        !licences[*licence].objects[*object].assets[*asset].answers_to(heir)
    });
    if links.is_empty() {
        return Ok(None);
    }
    let mut linked: Vec<Rights> = licences.iter().map(|&rights| rights.clone()).collect();
    for ((licence, object, asset), heir) in links {
        linked[licence].objects[object].assets[asset].heirs.0.insert(heir.clone());
    }
    Ok(Some(linked))
}

/// Links are recorded on the parent, so it is the parent that needs its children.
pub(crate) fn kinship(rights: &Rights) -> Kinship {
    let part =
        |object: &RightsObject| (object.uid.clone(), fingerprint::of_objects(std::slice::from_ref(object)));
    Kinship {
        parts: rights.objects.iter().map(part).collect(),
        needs: rights.assets().filter_map(|asset| asset.uid.clone()).collect(),
        offers: rights.assets().filter_map(|asset| asset.parent.clone()).collect(),
    }
}

/// Warns of each parent that none of the licences holds.
pub(crate) fn warn_of_orphans(licences: &[&Rights], notes: &mut Notes) {
    let assets = || licences.iter().flat_map(|rights| rights.assets());
    if assets().all(|asset| asset.parent.is_none()) {
        return;
    }
    let adopted: std::collections::HashSet<_> = assets().flat_map(|asset| &asset.heirs.0).collect();
    for (child, parent) in assets().filter_map(|asset| asset.uid.as_ref().zip(asset.parent.as_ref())) {
        if !adopted.contains(child) {
            let message = format!(
                "`{child}` inherits from `{parent}`, which no other rights object of its issuer names here, \
                so it has only its own permissions"
            );
            notes.warn(message, Span::NONE);
        }
    }
}

fn links<'a>(licences: &[&'a Rights]) -> Result<Vec<(Position, &'a Name)>, Diagnostic> {
    let objects = || {
        licences.iter().enumerate().flat_map(|(licence, rights)| {
            rights.objects.iter().enumerate().map(move |(number, object)| ((licence, number), object))
        })
    };
    let mut children: HashMap<&Name, Vec<_>> = HashMap::new();
    for (place, object) in objects() {
        for (uid, parent) in object.assets.iter().filter_map(|it| it.uid.as_ref().zip(it.parent.as_ref())) {
            children.entry(parent).or_default().push((place, object, uid));
        }
    }
    let (mut links, mut pairs) = (Vec::new(), 0);
    for (place, parent) in objects() {
        for (position, asset) in parent.assets.iter().enumerate() {
            let Some(heirs) = asset.uid.as_ref().and_then(|uid| children.get(uid)) else { continue };
            pairs += heirs.len();
            if pairs > limits::EXPANSION {
                return Err(Diagnostic::past_limit(
                    limits::EXPANSION,
                    "pairs of parent and child",
                    Span::NONE,
                ));
            }
            let heirs =
                heirs.iter().filter(|(other, child, _)| *other != place && same_issuer(parent, child));
            links.extend(heirs.map(|&(_, _, heir)| ((place.0, place.1, position), heir)));
        }
    }
    Ok(links)
}

/// Only a ROAP wrapper names the issuer, so a bare rights object is given the benefit of the doubt.
fn same_issuer(parent: &RightsObject, child: &RightsObject) -> bool {
    parent.issuer.0.as_ref().zip(child.issuer.0.as_ref()).is_none_or(|(parent, child)| parent == child)
}
