//! REL 1.0 has one asset and one permission, and on each action at most a count, a window and an interval.

use rel_core::{Diagnostic, Language, Morphism, Notes, WriteOptions};

use crate::institution::Oma;
use crate::model::{Asset, Grant, Key, Permission, Rights, RightsObject, Term, Test};
use crate::vocabulary::Tag;

/// The licence in the grammar of REL 1.0, with nothing that its DTD lacks.
pub(super) fn fit(
    rights: &Rights,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<RightsObject, Diagnostic> {
    note_losses(rights, notes);
    match rights.objects.as_slice() {
        [only] if has_shape(only) => Ok(stripped(only, rights, notes)),
        _ => {
            // Its meaning may fit where its structure does not.
            let mut alone = rights.clone();
            if let [only] = alone.objects_mut().as_mut_slice() {
                only.assets.iter_mut().for_each(|asset| asset.heirs.0.clear());
            }
            let licence = Oma::into_usage().sentence(&alone, &mut Notes::default())?;
            let reshaped = Oma::from_usage(options).sentence(&licence, notes)?;
            Ok(stripped(&*reshaped.merged(notes)?, rights, notes))
        }
    }
}

fn has_shape(object: &RightsObject) -> bool {
    let ([_], [permission], []) = (&*object.assets, &*object.permissions, &*object.vetoes) else {
        return false;
    };
    let is_simple =
        |term: &Term| matches!(term.test, Test::Count(_) | Test::Datetime { .. } | Test::Interval(_));
    let fits = |grant: &Grant| {
        let terms = grant.constraint.terms();
        !grant.action.is_export()
            && terms.iter().all(is_simple)
            && terms.is_sorted_by(|a, b| a.test.rank() < b.test.rank())
    };
    object.assets_of(permission).next().is_some()
        && permission.constraint.terms().is_empty()
        && permission.grants.iter().all(fits)
        && permission.grants.is_sorted_by(|a, b| a.action < b.action)
}

/// What REL 1.0 can hold of an object that has its shape, with the key that `original` has for its asset.
fn stripped(object: &RightsObject, original: &Rights, notes: &mut Notes) -> RightsObject {
    let uid = object.assets.first().and_then(|asset| asset.uid.clone());
    let plain = |key: &Key| Some(Key(Tag::KeyInfo.with([Tag::KeyValue.holding(key.plain()?, key.0.span)])));
    let keys = original.assets().filter(|asset| asset.uid == uid).flat_map(|asset| &asset.keys);
    let keys: Vec<Key> = keys.filter_map(plain).take(1).collect();
    if original.assets().map(|asset| asset.keys.len()).sum::<usize>() > keys.len() {
        notes.leave("a content key, since REL 1.0 holds only one, in the clear");
    }
    let grants = (object.permissions.iter().flat_map(|permission| &permission.grants))
        .map(|grant| Grant { constraint: grant.constraint.clone(), ..Grant::of(grant.action.clone()) });
    RightsObject {
        uid: object.uid.clone(),
        assets: vec![Asset { uid, keys, ..Asset::default() }],
        permissions: vec![Permission { grants: grants.collect(), ..Permission::default() }],
        ..RightsObject::default()
    }
}

fn note_losses(rights: &Rights, notes: &mut Notes) {
    for object in rights.objects.iter() {
        notes.left_behind.extend(object.annotations());
        if object.id.is_some() || object.assets.iter().any(|asset| asset.id.is_some()) {
            notes.leave("the attribute `id`");
        }
    }
}
