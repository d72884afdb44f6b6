//! Authority: which grants are in force, for whom, and on what further conditions.
//!
//! A grant is in force if a trusted issuer issued it, or an issuer whom a grant in force lets `issue` it. A
//! variable over the holders of a property stands for each party that a `possessProperty` grant in force names.
//! The conditions of every grant on the way are carried down to the use.

mod core_rights;
mod kinship;
mod leaves;
mod matching;
mod party;
mod search;

use std::sync::Arc;

pub(crate) use kinship::kinship;
use leaves::{Leaf, Leaves, Placed};
use party::Party;
pub(crate) use party::warn_of_namesakes;
use rel_core::{Diagnostic, MediaType, Name, limits};
use rustc_hash::FxHashMap;
use search::{Proof, Roots, Search};

use crate::model::{
    Bar, Condition, Demand, Issuer, Key, LicenseGroup, Locator, Permission, Reference, Resource, Right,
};

impl LicenseGroup {
    /// The document with the permissions that follow from it alone.
    pub(crate) fn resolved(mut self) -> Result<Self, Diagnostic> {
        self.permissions = permissions(&[&self])?.pop().unwrap_or_default();
        Ok(self)
    }
}

/// The permissions of each document, when all are held together.
pub(crate) fn permissions(documents: &[&LicenseGroup]) -> Result<Vec<Vec<Permission>>, Diagnostic> {
    let leaves = Leaves::of(documents)?;
    let mut search = Search::new(&leaves);
    let roots: Vec<Roots> =
        documents.iter().map(|it| it.trust.iter().cloned().map(Key::named).collect()).collect();
    let mut all = vec![Vec::new(); documents.len()];
    for leaf in leaves.leaves.iter().filter(|leaf| !leaf.issued.is_enclosed) {
        let (roots, found) = (&roots[leaf.issued.document], &mut all[leaf.issued.document]);
        if let Some(&Right::Core(right)) = leaf.right {
            let parties = leaf.principals.iter().filter_map(|it| it.key()).map(Party::from).collect();
            found.push((
                parties,
                core_rights::seal(permission(leaf, &leaves, &Proof::new()), right, leaf, roots),
            ));
            continue;
        }
        search.place = leaf.span;
        let authority = search.authority(leaf.issued, roots, limits::AUTHORITY_DEPTH)?;
        let grantees = search.grantees(leaf, roots, limits::AUTHORITY_DEPTH)?;
        if authority.is_empty() || grantees.is_empty() {
            let cause = if authority.is_empty() { lack_of_authority(leaf) } else { NO_HOLDER.into() };
            let bar = Some(Bar { cause, lacks_kin: true });
            found.push((Vec::new(), Permission { bar, ..permission(leaf, &leaves, &Proof::new()) }));
        }
        for (parties, held) in grantees {
            for proof in search.both(&authority, &held)? {
                search.spend(leaf.conditions.len())?;
                found.push((parties.clone(), permission(leaf, &leaves, &proof)));
            }
        }
        if found.len() > limits::RULES {
            return Err(Diagnostic::past_limit(
                limits::RULES,
                "grants once variables are expanded",
                leaf.span,
            ));
        }
    }
    let mut all: Vec<_> = all.into_iter().map(party::name_grantees).collect();
    for (found, document) in all.iter_mut().zip(documents) {
        share_media_types(found, document.media.as_ref());
    }
    Ok(all)
}

const NO_HOLDER: &str = "grants nothing: no certificate in force names a holder of its property";

fn lack_of_authority(leaf: &Leaf) -> Name {
    match leaf.issued.license.issuers.iter().find_map(Issuer::key) {
        None => "is not in force: its licence names no issuer to trust".into(),
        Some(Key { name, .. }) => {
            let depth = limits::AUTHORITY_DEPTH;
            format!("is not in force: `{name}` is not trusted, and no chain of up to {depth} grants lets it issue this").into()
        }
    }
}

/// As yet for anyone.
fn permission(leaf: &Leaf, leaves: &Leaves, proof: &Proof) -> Permission {
    let (asset, media) = match leaf.resource {
        Some(Resource::Asset(asset, Locator::Indirect(media))) => (Some(asset.clone()), media.clone()),
        Some(Resource::Asset(asset, _)) => (Some(asset.clone()), None),
        _ => (None, None),
    };
    let carried = proof.iter().filter(|position| leaf.conditions.binary_search(position).is_err());
    let conditions =
        leaf.conditions.iter().chain(carried).map(|&position| localise(&leaves.conditions[position], leaf));
    let any_right = || Right::Variable(Reference { variable: Name::default(), element: "right" });
    Permission {
        parties: Vec::new(),
        right: leaf.right.cloned().unwrap_or_else(any_right),
        asset,
        media,
        conditions: conditions.collect(),
        bar: None,
        label: leaf.label.clone(),
        span: leaf.span,
    }
}

/// A condition as the grant's own document sees it. Another document's places and meters are out of reach.
fn localise(placed: &Placed, leaf: &Leaf) -> (Arc<Condition>, u32) {
    if placed.document == leaf.issued.document {
        return (placed.condition.clone(), placed.owner);
    }
    let demand = match &placed.condition.demand {
        Demand::Meter(..) => leaves::doubt("possessProperty", &placed.condition).demand,
        demand => demand.clone(),
    };
    (Arc::new(Condition { demand, span: leaf.span }), 0)
}

/// Gives a permission that states no type for its asset the first that another states, or else the default.
fn share_media_types(permissions: &mut [Permission], default: Option<&MediaType>) {
    let in_force = permissions.iter().rev().filter(|permission| permission.bar.is_none());
    let stated: FxHashMap<_, _> = in_force.filter_map(|it| it.asset.clone().zip(it.media.clone())).collect();
    for permission in
        permissions.iter_mut().filter(|it| it.media.is_none() && !matches!(it.right, Right::Core(_)))
    {
        permission.media = permission.asset.as_ref().and_then(|asset| stated.get(asset)).or(default).cloned();
    }
}
