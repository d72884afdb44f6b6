//! Key holders as the parties of histories. A use names one by its key's digest, or by a name that no other key has.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::{Name, Notes, Span};

use crate::model::{Bar, Issuer, Key, LicenseGroup, Permission};

/// A key holder. The two are the same if its key has only a name or only a value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Party {
    pub(super) id: Name,
    pub(super) name: Name,
}

impl From<&Key> for Party {
    fn from(key: &Key) -> Self {
        Self { id: key.id().clone(), name: key.label().clone() }
    }
}

impl Party {
    /// Whoever has its name, with any key.
    pub(super) fn by_name(&self) -> Self {
        Self { id: self.name.clone(), name: self.name.clone() }
    }
}

/// The names that several of these keys have, with the digests of those.
fn shared_names(parties: impl Iterator<Item = Party>) -> BTreeMap<Name, BTreeSet<Name>> {
    let mut keys = BTreeMap::<_, BTreeSet<_>>::new();
    for Party { id, name } in parties.filter(|it| it.id != it.name) {
        keys.entry(name).or_default().insert(id);
    }
    keys.retain(|_, digests| digests.len() > 1);
    keys
}

/// Gives each permission of one document to its parties under their names, and again under their digests.
pub(super) fn name_grantees(found: Vec<(Vec<Party>, Permission)>) -> Vec<Permission> {
    let shared = shared_names(found.iter().flat_map(|(parties, _)| parties).cloned());
    let mut named = Vec::with_capacity(found.len());
    for (parties, permission) in found {
        let sorted = |side: fn(&Party) -> &Name| {
            Vec::from_iter(parties.iter().map(side).cloned().collect::<BTreeSet<_>>())
        };
        let (names, ids) = (sorted(|it| &it.name), sorted(|it| &it.id));
        if let Some(Party { id, name }) =
            parties.iter().find(|it| it.id != it.name && shared.contains_key(&it.name))
        {
            let cause = format!("is for one of several keys named `{name}`, so a use must name it as `{id}`");
            let bar = Some(Bar { cause: cause.into(), lacks_kin: false });
            named.push(Permission { bar, ..permission.clone() });
        } else if names != ids {
            named.push(Permission { parties: names, ..permission.clone() });
        }
        named.push(Permission { parties: ids, ..permission });
    }
    named
}

/// Warns where `--trust` gives a name that issuers with different keys have.
pub(crate) fn warn_of_namesakes(documents: &[&LicenseGroup], notes: &mut Notes) {
    let issuers = documents.iter().flat_map(|document| {
        let keys = document.licenses.iter().flat_map(|it| &it.issuers).filter_map(Issuer::key);
        keys.filter(|key| document.trust.contains(&key.name))
    });
    for (name, digests) in shared_names(issuers.map(Party::from)) {
        let digests = Vec::from_iter(digests).join("` or `");
        let message =
            format!("`--trust {name}` trusts several keys of that name; to trust one, give `{digests}`");
        notes.warn(message, Span::NONE);
    }
}
