//! Finds the foreign parts and the keys of whole rights objects.

use rel_core::Diagnostic;
use rel_core::accounting::Fate;

use super::foreign::{Extras, Unknown, holds_secret, title};
use super::{Rights, RightsObject};
use crate::dictionary::is_rights_term;

impl RightsObject {
    /// What messages call each part, other than keys, that has no bearing on what the object itself grants.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = String> {
        let of_permissions = self.permissions.iter().flat_map(|permission| {
            permission.grants.iter().map(|grant| &grant.extras).chain([&permission.extras])
        });
        let of_assets = self.assets.iter().flat_map(|asset| [&asset.extras, &asset.context_extras]);
        let own = [&self.extras, &self.context_extras, &self.agreement_extras];
        let parents = self.assets.iter().filter_map(|asset| asset.parent.as_ref());
        let addresses = self.permissions.iter().filter(|permission| permission.on_expired_url.is_some());
        (own.into_iter().chain(of_assets).chain(of_permissions).flat_map(|extras| &extras.0))
            .filter(|stray| stray.fate != Fate::Restriction)
            .map(title)
            .chain(parents.map(|parent| format!("the link to the parent asset `{parent}`")))
            .chain(addresses.map(|_| "the attribute `onExpiredURL`".to_owned()))
    }

    fn extras_mut(&mut self) -> impl Iterator<Item = &mut Extras> {
        let of_permissions = self.permissions.iter_mut().flat_map(|permission| {
            permission.grants.iter_mut().map(|grant| &mut grant.extras).chain([&mut permission.extras])
        });
        let of_assets =
            self.assets.iter_mut().flat_map(|asset| [&mut asset.extras, &mut asset.context_extras]);
        let own = [&mut self.extras, &mut self.context_extras, &mut self.agreement_extras];
        own.into_iter().chain(of_assets).chain(of_permissions)
    }
}

impl Rights {
    /// Every restriction that is not understood.
    pub(crate) fn unknowns(&self) -> impl Iterator<Item = &Unknown> {
        let vetoes = self.objects.iter().flat_map(|object| &object.vetoes);
        vetoes.chain(self.terms().filter_map(|term| term.test.unknown()))
    }

    /// Removes the content keys, also from where none belongs. Says whether there was one.
    ///
    /// Fails if a restriction would go with one.
    pub(crate) fn remove_keys(&mut self) -> Result<bool, Diagnostic> {
        let in_keys = self.assets().flat_map(|asset| &asset.keys).flat_map(|key| key.0.descendants());
        let mut entangled = (in_keys.filter(|inner| is_rights_term(&inner.name)))
            .chain(self.unknowns().map(|unknown| &unknown.element).filter(|element| holds_secret(element)));
        if let Some(element) = entangled.next() {
            let message = format!("the restriction `{}` cannot be shown without a key", element.name);
            return Err(Diagnostic::new(message, element.span).with_help("write the licence to a file"));
        }
        drop(entangled);
        let mut removed = self.assets_mut().map(|asset| asset.keys.drain(..).count()).sum::<usize>();
        for extras in self.objects_mut().iter_mut().flat_map(RightsObject::extras_mut) {
            removed += extras.0.extract_if(.., |stray| holds_secret(&stray.element)).count();
        }
        Ok(removed > 0)
    }
}
