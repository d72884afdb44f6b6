//! Signatures, and translation along their morphisms.

use std::sync::Arc;

use rel_core::time::Clock;
use rel_core::{Coverage, Institution, Name, Renaming, Signature, Use};

use crate::actions::Reach;
use crate::model::{
    Body, Condition, Demand, Grant, Key, LicenseGroup, Pattern, Permission, Place, Principal, Resource,
};
use crate::vocabulary::SPATIAL;
use crate::{Xrml, satisfaction};

impl Institution for Xrml {
    type Sentence = LicenseGroup;
    /// Any URI can be a right, so the vocabulary of actions is open.
    type Action = Name;

    fn signature(group: &LicenseGroup) -> Signature {
        let mut signature = Signature::default();
        group.permissions.iter().for_each(|permission| add_names(permission, &mut signature));
        signature
    }

    fn translate(renaming: &Renaming, group: &LicenseGroup) -> LicenseGroup {
        let mut group = group.clone();
        group.trust.rename(renaming);
        for license in &mut group.licenses {
            license.grants.rename(renaming);
            license
                .issuers
                .iter_mut()
                .flat_map(|issuer| &mut issuer.principal)
                .for_each(|it| it.rename(renaming));
        }
        group.permissions.rename(renaming);
        group
    }

    fn clock(group: &LicenseGroup) -> Clock {
        group.clock
    }

    fn cover(group: &LicenseGroup, used: &Use, coverage: &mut Coverage) {
        satisfaction::cover(group, used, coverage);
    }
}

fn add_names(permission: &Permission, signature: &mut Signature) {
    signature.parties.extend(permission.parties.iter().cloned());
    signature.assets.extend(permission.asset.clone());
    match permission.right.reach() {
        Some(Reach::One(action)) => signature.actions.extend([action]),
        Some(Reach::Family(head)) => signature.actions.extend(head.family().map(|action| action.name())),
        Some(Reach::Everything) | None => {}
    }
    for (condition, _) in &permission.conditions {
        match &condition.demand {
            Demand::Territory(places) => {
                signature.attributes.extend(places.iter().map(|place| match place {
                    Place::Country(_) => SPATIAL.into(),
                    Place::Unknown(unknown) => unknown.name.clone(),
                }))
            }
            Demand::Context(test, _) => signature.attributes.extend([test.attribute.clone()]),
            Demand::Unknown(unknown) => signature.attributes.extend([unknown.name.clone()]),
            Demand::PartyIn(group) => signature.parties.extend([group.clone()]),
            Demand::AssetIn(group) => signature.assets.extend([group.clone()]),
            _ => {}
        }
    }
}

/// A part that holds names of assets or parties.
trait Rename {
    fn rename(&mut self, renaming: &Renaming);
}

impl<T: Rename> Rename for Vec<T> {
    fn rename(&mut self, renaming: &Renaming) {
        self.iter_mut().for_each(|part| part.rename(renaming));
    }
}

impl Rename for Name {
    fn rename(&mut self, renaming: &Renaming) {
        *self = renaming.apply(self);
    }
}

/// A key's value belongs to the old party, and does not follow the name.
impl Rename for Key {
    fn rename(&mut self, renaming: &Renaming) {
        let name = renaming.apply(&self.name);
        if name != self.name {
            *self = Self::named(name);
        }
    }
}

impl Rename for Principal {
    fn rename(&mut self, renaming: &Renaming) {
        if let Self::Key(key) = self {
            key.rename(renaming);
        }
    }
}

impl Rename for Condition {
    fn rename(&mut self, renaming: &Renaming) {
        if let Demand::PartyIn(group) | Demand::AssetIn(group) = &mut self.demand {
            group.rename(renaming);
        }
    }
}

impl Rename for Grant {
    fn rename(&mut self, renaming: &Renaming) {
        for pattern in self.variables.iter_mut().flat_map(|variable| &mut variable.patterns) {
            if let Pattern::Possessor(_, roots) = pattern {
                roots.rename(renaming);
            }
        }
        self.principals.rename(renaming);
        self.conditions.rename(renaming);
        match &mut self.body {
            Body::Right(_, Some(Resource::Asset(asset, _))) => asset.rename(renaming),
            Body::Right(_, Some(Resource::Grant(grant))) => grant.rename(renaming),
            Body::Group(members) => members.rename(renaming),
            Body::Right(..) | Body::Unknown(_) => {}
        }
    }
}

impl Rename for Permission {
    fn rename(&mut self, renaming: &Renaming) {
        self.parties.rename(renaming);
        self.parties.sort_unstable();
        self.asset.iter_mut().for_each(|asset| asset.rename(renaming));
        self.conditions.iter_mut().for_each(|(condition, _)| Arc::make_mut(condition).rename(renaming));
    }
}
