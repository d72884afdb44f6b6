//! The rights of the core, such as `issue`, as permissions, so that a comparison sees them.
//!
//! Such a right is the action of its name, under a restriction that is named after all that it lets its holder
//! issue or claim. No other language can express that restriction, so none seems to keep the right.
//!
//! Two such rights are the same if they differ only in the order of conditions and the names of their own variables, and
//! one is never found to include another. A renaming can reach the holder and the first asset, and no other name inside.

use rel_core::Name;
use rel_core::usage::Atom;

use super::leaves::Leaf;
use super::search::Roots;
use crate::fingerprint;
use crate::model::{
    Body, Condition, Demand, Grant, Issuer, Permission, Principal, Reference, Resource, Right, Unknown,
    Verbatim,
};
use crate::vocabulary::Core;

/// Gives the permission of a leaf with a core right its restriction, and the first asset that it is about.
pub(super) fn seal(mut permission: Permission, right: Core, leaf: &Leaf, roots: &Roots) -> Permission {
    let mut terms = Grant::new(Body::Right(Right::Core(right), leaf.resource.cloned()), leaf.span);
    terms.variables = leaf.variables.iter().copied().cloned().collect();
    let variables = leaf.principals.iter().filter(|it| matches!(it, Principal::Variable(_)));
    terms.principals = variables.copied().cloned().collect();

    let mut outer = Vec::new();
    for (number, variable) in terms.variables.iter_mut().enumerate() {
        outer.push((std::mem::replace(&mut variable.name, numbered(number)), number));
    }
    let mut normal = Normal { outer: outer.into_iter().collect(), asset: None };
    normal.grant(&mut terms);

    // What an issuer who is not trusted says counts only as far as that issuer's own authority goes.
    let keys = || leaf.issued.license.issuers.iter().filter_map(Issuer::key);
    let is_trusted = roots.is_empty() || keys().any(|key| roots.iter().any(|root| root.is(key)));
    let issuers = (!is_trusted).then(|| keys().map(|key| key.id().as_str()).collect::<Vec<_>>());
    let content = format!("{} {issuers:?}", fingerprint::of_grant(&terms));

    let name = Atom::authority_name(right.into(), &content);
    let restriction = Condition::from(Unknown { name, element: Verbatim::default(), span: leaf.span });
    permission.conditions.push((restriction.into(), 0));
    Permission { asset: normal.asset, media: None, ..permission }
}

/// No variable of a document has such a name.
fn numbered(number: usize) -> Name {
    format!(" {number}").into()
}

/// Takes out of a grant what does not matter to what may be issued, and its first asset.
struct Normal {
    /// The variables that get a value at the time of issue, with their positions.
    outer: rustc_hash::FxHashMap<Name, usize>,
    asset: Option<Name>,
}

impl Normal {
    fn grant(&mut self, grant: &mut Grant) {
        for principal in &mut grant.principals {
            if let Principal::Variable(reference) = principal {
                self.reference(reference);
            }
        }
        for condition in &mut grant.conditions {
            if let Demand::Variable(reference) = &mut condition.demand {
                self.reference(reference);
            }
        }
        grant.conditions.sort_by_cached_key(fingerprint::of_condition);
        match &mut grant.body {
            Body::Right(right, resource) => {
                if let Right::Variable(reference) = right {
                    self.reference(reference);
                }
                resource.iter_mut().for_each(|resource| self.resource(resource));
            }
            Body::Group(members) => members.iter_mut().for_each(|member| self.grant(member)),
            Body::Unknown(_) => {}
        }
    }

    fn resource(&mut self, resource: &mut Resource) {
        match resource {
            Resource::Asset(asset, _) => {
                if self.asset.get_or_insert_with(|| asset.clone()) == asset {
                    *asset = Name::default();
                }
            }
            Resource::Grant(issuable) => self.grant(issuable),
            Resource::Variable(reference) => self.reference(reference),
            Resource::Property(_) | Resource::Unknown(_) => {}
        }
    }

    fn reference(&self, reference: &mut Reference) {
        if let Some(&number) = self.outer.get(&reference.variable) {
            reference.variable = numbered(number);
        }
    }
}
