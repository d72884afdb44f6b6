//! Several rights objects as one, for the syntaxes that hold only one.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use rel_core::accounting::{Fate, Stray};
use rel_core::{Diagnostic, Name, Notes};

use super::foreign::Extras;
use super::{Adoption, Asset, Permission, Rights, RightsObject};

impl Rights {
    /// One rights object that grants what all of them do. A parent's permissions list its children.
    pub(crate) fn merged(&self, notes: &mut Notes) -> Result<Cow<'_, RightsObject>, Diagnostic> {
        if let [only] = self.objects.as_slice() {
            return Ok(Cow::Borrowed(only));
        }
        if let Some(veto) = self.objects.iter().find_map(|object| object.all_vetoes().next()) {
            let message = format!(
                "these rights objects cannot be written as one, since `{}` bars only its own",
                veto.term.0
            );
            let help = "`--syntax abstract` keeps them apart";
            return Err(Diagnostic::new(message, veto.element.span).with_help(help));
        }
        notes.leave("the identifiers and descriptions of the rights objects, which are written as one");
        if self.assets().any(|asset| asset.adoption.0 != Adoption::None) {
            notes.leave("the difference between a child's own permissions and its parent's, which heirs of the child would see");
        }
        let (assets, positions) = self.distinct_assets();
        let mut merged = RightsObject { assets, ..RightsObject::default() };
        for object in self.objects.iter() {
            merged.version.0 = merged.version.0.max(object.version.0);
            merged.extras.0.extend(unread(&object.extras));
            merged.agreement_extras.0.extend(unread(&object.agreement_extras));
            merged.permissions.extend(object.permissions.iter().map(|permission| {
                let names = object.assets_of(permission).flat_map(Asset::names);
                let covered: BTreeSet<usize> =
                    names.filter_map(|name| positions.get(name).copied()).collect();
                Permission { assets: Some(covered.into_iter().collect()), ..permission.clone() }
            }));
        }
        Ok(Cow::Owned(merged))
    }

    /// One asset for each uid, and the position of each.
    fn distinct_assets(&self) -> (Vec<Asset>, HashMap<&Name, usize>) {
        let (mut assets, mut positions) = (Vec::<Asset>::new(), HashMap::new());
        for asset in self.assets() {
            let Some(uid) = &asset.uid else { continue };
            let position = *positions.entry(uid).or_insert(assets.len());
            if position == assets.len() {
                assets.push(Asset { id: None, parent: None, ..asset.clone() });
            }
            let kept = &mut assets[position];
            if kept.keys.is_empty() {
                kept.keys.clone_from(&asset.keys);
            }
            if kept.parent.is_none() {
                kept.parent.clone_from(&asset.parent);
            }
        }
        (assets, positions)
    }
}

fn unread(extras: &Extras) -> impl Iterator<Item = Stray> {
    extras.0.iter().filter(|stray| stray.is_child && stray.fate == Fate::Unread).cloned()
}
