//! What a licence holds beyond the agreement model. It is kept so that it can be written back.

use std::fmt;

use rel_core::Name;
use rel_core::usage::Atom;
use rel_core::xml::{Attribute, Element};

use super::{Rights, RightsObject};

/// The local names of the elements that hold keys.
pub(crate) const SECRETS: &[&str] = &["KeyValue", "CipherValue"];

fn holds_secret(element: &Element) -> bool {
    element.descendants().any(|inner| SECRETS.contains(&inner.local()))
}

/// A restriction that is not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unknown {
    /// The context attribute by which a use can vouch for it.
    pub name: Name,
    pub element: Element,
}

impl From<Element> for Unknown {
    fn from(element: Element) -> Self {
        Self { name: Atom::opaque_name(element.local(), &element.canonical()), element }
    }
}

/// Attributes and children that have no bearing on the meaning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub attributes: Vec<Attribute>,
    pub elements: Vec<Element>,
}

impl Extras {
    /// What messages call each of them.
    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        let attributes = self.attributes.iter().map(|it| format!("the attribute `{}`", it.name.local));
        attributes.chain(self.elements.iter().map(|it| format!("the element `{}`", it.local())))
    }
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        fn stated(Attribute { name, value, .. }: &Attribute) -> [&Name; 3] {
            [&name.namespace, &name.local, value]
        }
        self.elements == other.elements
            && self.attributes.iter().map(stated).eq(other.attributes.iter().map(stated))
    }
}

/// A `KeyInfo` element.
#[derive(Clone, PartialEq)]
pub(crate) struct Key(pub Element);

impl Key {
    /// The key in base64, if it is in the clear as REL 1.0 has it.
    pub(crate) fn plain(&self) -> Option<&str> {
        match self.0.children.as_slice() {
            [value] if value.local() == "KeyValue" && value.children.is_empty() => Some(value.text()),
            _ => None,
        }
    }

    /// The text that tells it from other keys.
    pub(crate) fn material(&self) -> String {
        self.0.descendants().flat_map(|element| element.text().split_whitespace()).collect()
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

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
        (own.into_iter().chain(of_assets).chain(of_permissions).flat_map(Extras::names))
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
    /// Removes the content keys, also from where none belongs. Says whether there was one.
    pub(crate) fn remove_keys(&mut self) -> bool {
        let mut removed = self.assets_mut().map(|asset| asset.keys.drain(..).count()).sum::<usize>();
        for extras in self.objects.iter_mut().flat_map(RightsObject::extras_mut) {
            removed += extras.elements.extract_if(.., |element| holds_secret(element)).count();
        }
        removed > 0
    }
}
