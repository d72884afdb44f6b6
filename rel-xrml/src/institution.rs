//! Signatures, and translation along their morphisms.

use std::sync::Arc;

use rel_core::time::Clock;
use rel_core::{Coverage, Institution, Name, Parts, Renaming, Signature, Use};

use crate::actions::Reach;
use crate::model::{
    Body, Condition, Demand, Grant, Key, License, LicenseGroup, Pattern, Permission, Place, Principal,
    Resource, Verbatim,
};
use crate::satisfaction;
use crate::vocabulary::SPATIAL;

/// The institution of XrML and MPEG-21 REL.
#[derive(Clone, Copy, Debug)]
pub struct Xrml;

impl Institution for Xrml {
    type Sentence = LicenseGroup;
    /// Any URI can be a right, so the vocabulary of actions is open.
    type Action = Name;

    fn signature(group: &LicenseGroup) -> Signature {
        let mut signature = Signature::default();
        group.permissions.iter().for_each(|permission| add_names(permission, &mut signature));
        group.licenses.clone().rename(&mut |name| {
            signature.mentioned.insert(name.clone());
            name.clone()
        });
        signature
    }

    fn translate(renaming: &Renaming, group: &LicenseGroup) -> LicenseGroup {
        let (mut group, mention) = (group.clone(), &mut |name: &Name| renaming.mention(name));
        group.trust.rename(mention);
        group.licenses.rename(mention);
        group.permissions.iter_mut().for_each(|permission| rename_permission(permission, renaming));
        group
    }

    fn clock(group: &LicenseGroup) -> Clock {
        group.clock
    }

    fn cover(group: &LicenseGroup, used: &Use, coverage: &mut Coverage) {
        satisfaction::cover(group.permissions.iter(), used, coverage);
    }

    fn parts(group: &LicenseGroup) -> Box<dyn Parts<Name> + '_> {
        Box::new(satisfaction::Permissions(&group.permissions))
    }
}

fn add_names(permission: &Permission, signature: &mut Signature) {
    signature.parties.extend(permission.parties.iter().cloned());
    signature.assets.extend(permission.asset.clone());
    match permission.right.reach() {
        Reach::One(action) => signature.actions.extend([action]),
        Reach::Family(head) => signature.actions.extend(head.family().map(|action| action.name())),
        Reach::Everything => {}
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

fn rename_permission(permission: &mut Permission, renaming: &Renaming) {
    let apply = &mut |name: &Name| renaming.apply(name);
    permission.parties.rename(apply);
    permission.parties.sort_unstable();
    permission.asset.iter_mut().for_each(|asset| asset.rename(apply));
    for (condition, _) in &mut permission.conditions {
        match condition.demand {
            Demand::Duty(..) => Arc::make_mut(condition).rename(&mut |name| renaming.mention(name)),
            _ => Arc::make_mut(condition).rename(apply),
        }
    }
}

type NewName<'a> = dyn FnMut(&Name) -> Name + 'a;

/// A part that holds names of assets or parties.
trait Rename {
    fn rename(&mut self, new: &mut NewName);
}

impl<T: Rename> Rename for Vec<T> {
    fn rename(&mut self, new: &mut NewName) {
        self.iter_mut().for_each(|part| part.rename(new));
    }
}

impl Rename for Name {
    fn rename(&mut self, new: &mut NewName) {
        *self = new(self);
    }
}

/// A key keeps its value under a new name, and loses it under a new digest.
impl Rename for Key {
    fn rename(&mut self, new: &mut NewName) {
        let digest = self.digest.as_ref().map(&mut *new);
        if digest != self.digest {
            self.info = Verbatim::default();
        }
        (self.name, self.digest) = (new(&self.name), digest);
    }
}

impl Rename for Principal {
    fn rename(&mut self, new: &mut NewName) {
        if let Self::Key(key) = self {
            key.rename(new);
        }
    }
}

impl Rename for Condition {
    fn rename(&mut self, new: &mut NewName) {
        match &mut self.demand {
            Demand::PartyIn(group) | Demand::AssetIn(group) => group.rename(new),
            Demand::Duty(duty, _, kept) => {
                let renamed = duty.renamed(new);
                if renamed != **duty {
                    (*duty, *kept) = (Arc::new(renamed), Verbatim::default());
                }
            }
            _ => {}
        }
    }
}

impl Rename for Grant {
    fn rename(&mut self, new: &mut NewName) {
        for pattern in self.variables.iter_mut().flat_map(|variable| &mut variable.patterns) {
            if let Pattern::Possessor(_, roots) = pattern {
                roots.rename(new);
            }
        }
        self.principals.rename(new);
        self.conditions.rename(new);
        match &mut self.body {
            Body::Right(_, Some(Resource::Asset(asset, _))) => asset.rename(new),
            Body::Right(_, Some(Resource::Grant(grant))) => grant.rename(new),
            Body::Group(members) => members.rename(new),
            Body::Right(..) | Body::Unknown(_) => {}
        }
    }
}

impl Rename for License {
    fn rename(&mut self, new: &mut NewName) {
        self.grants.rename(new);
        self.issuers.iter_mut().flat_map(|issuer| &mut issuer.principal).for_each(|it| it.rename(new));
        self.literal.0.iter_mut().for_each(|literal| Arc::make_mut(literal).rename(new));
    }
}
