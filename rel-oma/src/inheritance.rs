//! Parent and child rights objects.
//!
//! A child asset names the uid of its parent's asset. The parent's permissions then cover the child too, and
//! all children draw on the parent's one state. Since state is local to a licence, the link is recorded on
//! the parent, and the child only records that it was found. Parents of parents are not followed.

use std::collections::HashMap;

use rel_core::{Diagnostic, Kinship, Name, Notes, Span, Unseen, limits};

use crate::fingerprint;
use crate::model::{Adoption, Asset, Rights, RightsObject};

/// Where an asset stands: its licence, its rights object in that, and its place there.
type Position = (usize, usize, usize);

/// The licences with each child adopted and recorded as an heir of its parents, or `None` if that changes nothing.
pub(crate) fn link(licences: &[&Rights]) -> Result<Option<Vec<Rights>>, Diagnostic> {
    let at = |(licence, object, asset): Position| &licences[licence].objects[object].assets[asset];
    let adoption = |parent: Position, child: Position| {
        if parent.0 == child.0 { Adoption::InThisLicence } else { Adoption::InAnother }
    };
    if licences.iter().all(|rights| rights.assets().all(|asset| asset.parent.is_none())) {
        return Ok(None);
    }
    let mut links = links(licences)?;
    links.retain(|&(parent, child, heir)| {
        !at(parent).answers_to(heir) || at(child).adoption.0 < adoption(parent, child)
    });
    if links.is_empty() {
        return Ok(None);
    }
    let mut linked: Vec<Rights> = licences.iter().map(|&rights| rights.clone()).collect();
    for (parent, child, heir) in links {
        if !at(parent).answers_to(heir) {
            linked[parent.0].objects_mut()[parent.1].assets[parent.2].heirs.0.insert(heir.clone());
        }
        let recorded = &mut linked[child.0].objects_mut()[child.1].assets[child.2].adoption.0;
        *recorded = adoption(parent, child).max(*recorded);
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

/// No history of a child alone shows whose child it is.
pub(crate) fn unseen(rights: &Rights) -> Unseen {
    let mut unseen = Unseen::default();
    let parent = |(child, parent)| ("inheritance", smol_str::format_smolstr!("{child} from {parent}"));
    unseen.traits.extend(rights.assets().filter_map(child_and_parent).map(parent));
    unseen
}

fn child_and_parent(asset: &Asset) -> Option<(&Name, &Name)> {
    asset.uid.as_ref().zip(asset.parent.as_ref())
}

/// Notes each parent that is missing, and whether one is in another licence.
pub(crate) fn note_parents(rights: &Rights, notes: &mut Notes) {
    if rights.assets().any(|asset| asset.adoption.0 == Adoption::InAnother) {
        notes.caveats.insert("what it inherits is granted by its parent's licence".to_owned());
    }
    let is_orphan = |asset: &Asset| asset.parent.is_some() && asset.adoption.0 == Adoption::None;
    for object in rights.objects.iter().filter(|object| object.assets.iter().any(is_orphan)) {
        let (spelt_out, is_barred) = (has_parent_spelt_out(object), is_barred(object));
        for (position, asset) in object.assets.iter().enumerate() {
            let Some((child, parent)) = child_and_parent(asset) else { continue };
            if !is_orphan(asset) || spelt_out(position, parent) {
                continue;
            }
            let (cause, help) = if is_barred {
                ("but under a restriction that is not understood", None)
            } else {
                let help = "give the parent's rights object in the same command";
                ("which no other rights object of its issuer names here", Some(help))
            };
            let message =
                format!("`{child}` inherits from `{parent}`, {cause}, so it has only its own permissions");
            notes
                .missing
                .push(help.into_iter().fold(Diagnostic::new(message, asset.inherit), Diagnostic::with_help));
        }
    }
}

/// Tells whether the object names the parent of the asset at a position, and gives that asset each of the parent's
/// permissions, as it does when several objects were written as one.
fn has_parent_spelt_out(object: &RightsObject) -> impl Fn(usize, &Name) -> bool {
    let mut naming = vec![Vec::new(); object.assets.len()];
    for (number, permission) in object.permissions.iter().enumerate() {
        permission.assets.iter().flatten().for_each(|&position| naming[position].push(number));
    }
    let uids =
        object.assets.iter().zip(0..).filter_map(|(asset, position)| Some((asset.uid.as_ref()?, position)));
    let positions: HashMap<&Name, usize> = uids.collect();
    move |child, parent| {
        let parent = positions.get(parent).filter(|&&parent| parent != child);
        parent.is_some_and(|&parent| naming[parent].iter().all(|it| naming[child].binary_search(it).is_ok()))
    }
}

/// What bars a rights object bars what it would inherit too.
fn is_barred(object: &RightsObject) -> bool {
    object.all_vetoes().next().is_some()
}

/// Each parent with each of its children, and the child's uid.
fn links<'a>(licences: &[&'a Rights]) -> Result<Vec<(Position, Position, &'a Name)>, Diagnostic> {
    let objects = || {
        licences.iter().enumerate().flat_map(|(licence, rights)| {
            rights.objects.iter().enumerate().map(move |(number, object)| ((licence, number), object))
        })
    };
    let mut children: HashMap<&Name, Vec<_>> = HashMap::new();
    for (place, object) in objects().filter(|(_, object)| !is_barred(object)) {
        for (position, asset) in object.assets.iter().enumerate() {
            if let Some((uid, parent)) = child_and_parent(asset) {
                children.entry(parent).or_default().push((place, object, position, uid));
            }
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
                heirs.iter().filter(|(other, child, ..)| *other != place && same_issuer(parent, child));
            links.extend(
                heirs.map(|&(other, _, at, heir)| {
                    ((place.0, place.1, position), (other.0, other.1, at), heir)
                }),
            );
        }
    }
    Ok(links)
}

/// Only a ROAP wrapper names the issuer, so a bare rights object is given the benefit of the doubt.
fn same_issuer(parent: &RightsObject, child: &RightsObject) -> bool {
    parent.issuer.0.as_ref().zip(child.issuer.0.as_ref()).is_none_or(|(parent, child)| parent == child)
}
