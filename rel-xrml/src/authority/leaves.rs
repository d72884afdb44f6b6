//! Opens groups, so that each grant stands with all that applies to it.

use std::sync::Arc;

use rel_core::usage::Atom;
use rel_core::{Diagnostic, Name, Span, limits};
use rustc_hash::FxHashMap;

use crate::model::{
    Body, Condition, Demand, Grant, Issuer, License, LicenseGroup, Pattern, Principal, Reference, Resource,
    Right, Unknown, Variable, Verbatim,
};
use crate::vocabulary::Core;

/// A grant or group at the top of a licence: what an issuer issues.
#[derive(Clone, Copy)]
pub(super) struct Issued<'a> {
    /// Tells it from all others.
    pub(super) number: usize,
    pub(super) document: usize,
    pub(super) license: &'a License,
    pub(super) grant: &'a Grant,
    /// See [`LicenseGroup::enclosures`].
    pub(super) is_enclosed: bool,
}

/// One right, with what its groups add.
#[derive(Clone)]
pub(super) struct Leaf<'a> {
    pub(super) issued: Issued<'a>,
    /// Outermost first.
    pub(super) variables: Vec<&'a Variable>,
    pub(super) principals: Vec<&'a Principal>,
    /// Positions in [`Leaves::conditions`].
    pub(super) conditions: Vec<usize>,
    /// `None` if it is not understood.
    pub(super) right: Option<&'a Right>,
    pub(super) resource: Option<&'a Resource>,
    pub(super) label: Name,
    pub(super) span: Span,
}

impl<'a> Leaf<'a> {
    /// The patterns of the variable that a reference names.
    pub(super) fn patterns(&self, variable: &Name) -> &'a [Pattern] {
        let declared = self.variables.iter().rev().find(|declared| declared.name == *variable);
        declared.map_or(&[], |declared| &declared.patterns)
    }

    pub(super) fn is_grantee(&self, variable: &Name) -> bool {
        (self.principals.iter())
            .any(|principal| matches!(principal, Principal::Variable(it) if it.variable == *variable))
    }
}

/// A condition where it stands.
pub(super) struct Placed {
    pub(super) condition: Arc<Condition>,
    pub(super) document: usize,
    /// The owner of its state, among those of its document.
    pub(super) owner: u32,
}

#[derive(Default)]
pub(super) struct Leaves<'a> {
    pub(super) leaves: Vec<Leaf<'a>>,
    pub(super) conditions: Vec<Placed>,
    services: FxHashMap<&'a Name, u32>,
    owners: u32,
    /// Grants passed so far, in the licence being opened.
    counted: usize,
    size: usize,
}

impl<'a> Leaves<'a> {
    pub(super) fn of(documents: &[&'a LicenseGroup]) -> Result<Self, Diagnostic> {
        let mut all = Self::default();
        for (document, group) in documents.iter().enumerate() {
            (all.services, all.owners) = Default::default();
            let over_all = all.restrict(&group.restrictions, document);
            for (position, (license, is_enclosed)) in
                group.licenses.iter().zip(group.enclosures()).enumerate()
            {
                all.counted = 0;
                let label =
                    if group.licenses.len() > 1 { of_license(position, license) } else { String::new() };
                let over_grants = all.restrict(&license.restrictions, document);
                for grant in &license.grants {
                    let outside = Leaf {
                        issued: Issued { number: all.leaves.len(), document, license, grant, is_enclosed },
                        variables: Vec::new(),
                        principals: Vec::new(),
                        conditions: [&over_all[..], &over_grants].concat(),
                        right: None,
                        resource: None,
                        label: label.as_str().into(),
                        span: grant.span,
                    };
                    all.open(grant, outside)?;
                }
            }
        }
        Ok(all)
    }

    fn restrict(&mut self, restrictions: &[Unknown], document: usize) -> Vec<usize> {
        restrictions.iter().map(|unknown| self.place(unknown.clone().into(), document, 0)).collect()
    }

    fn open(&mut self, grant: &'a Grant, mut leaf: Leaf<'a>) -> Result<(), Diagnostic> {
        let document = leaf.issued.document;
        leaf.span = grant.span;
        leaf.variables.extend(&grant.variables);
        leaf.principals.extend(&grant.principals);
        for condition in &grant.conditions {
            let owner = self.owner(condition);
            leaf.conditions.push(self.place(condition.clone(), document, owner));
        }
        for unknown in unknown_parts(grant) {
            leaf.conditions.push(self.place(unknown.clone().into(), document, 0));
        }
        self.size += leaf.variables.len()
            + leaf.principals.iter().copied().map(bulk).sum::<usize>()
            + leaf.conditions.len();
        if self.size > limits::EXPANSION {
            return Err(Diagnostic::past_limit(
                limits::EXPANSION,
                "conditions once groups are opened",
                grant.span,
            ));
        }
        match &grant.body {
            Body::Group(members) => {
                return members.iter().try_for_each(|member| self.open(member, leaf.clone()));
            }
            Body::Right(right, resource) => (leaf.right, leaf.resource) = (Some(right), resource.as_ref()),
            Body::Unknown(_) => {}
        }
        self.counted += 1;
        leaf.label = format!("grant {}{}", self.counted, leaf.label).into();
        self.add_doubts(&mut leaf);
        self.leaves.push(leaf);
        Ok(())
    }

    fn owner(&mut self, condition: &'a Condition) -> u32 {
        let Demand::Meter(_, service) = &condition.demand else { return 0 };
        self.owners += 1;
        service
            .as_ref()
            .map_or(self.owners, |service| *self.services.entry(&service.key).or_insert(self.owners))
    }

    fn place(&mut self, condition: Condition, document: usize, owner: u32) -> usize {
        self.conditions.push(Placed { condition: Arc::new(condition), document, owner });
        self.conditions.len() - 1
    }

    /// Makes a grant that is well formed, but whose meaning is beyond us, depend on something unknown.
    fn add_doubts(&mut self, leaf: &mut Leaf<'a>) {
        let document = leaf.issued.document;
        let issues = leaf.right == Some(&Right::Core(Core::Issue));
        for position in &mut leaf.conditions {
            let condition = &self.conditions[*position].condition;
            let doubt = match condition.demand {
                Demand::Validity(_) | Demand::Periodic(_) | Demand::Unknown(_) => continue,
                // It restricts the act of issuing, of which a history of uses says nothing.
                _ if issues => doubt("issue", condition),
                Demand::Variable(_) => doubt("varRef", condition),
                _ => continue,
            };
            *position = self.place(doubt, document, 0);
        }
        if !issues && leaf.right.is_some() && !is_plain(leaf) {
            let name = Atom::opaque_name(
                "grant",
                &crate::fingerprint::of_right(leaf.right, leaf.resource, &leaf.variables),
            );
            let unknown = Unknown { name, element: Verbatim::default(), span: leaf.span };
            leaf.conditions.push(self.place(unknown.into(), document, 0));
        }
    }
}

/// Tells the grants of a group's licences apart, and shows the names that `--trust` takes.
fn of_license(position: usize, license: &License) -> String {
    let issuer = license.issuers.iter().find_map(Issuer::key).map(|key| format!(" from `{}`", key.name));
    format!(" of licence {}{}", position + 1, issuer.unwrap_or_default())
}

/// What stands in for a condition that cannot be judged where it is needed.
pub(super) fn doubt(label: &str, condition: &Condition) -> Condition {
    let name = Atom::opaque_name(label, &crate::fingerprint::of_condition(condition));
    Unknown { name, element: Verbatim::default(), span: condition.span }.into()
}

/// The parts of a grant, other than conditions, that the reader did not understand.
fn unknown_parts(grant: &Grant) -> impl Iterator<Item = &Unknown> {
    let patterns =
        grant.variables.iter().flat_map(|variable| &variable.patterns).filter_map(|pattern| match pattern {
            Pattern::Unknown(unknown) => Some(unknown),
            Pattern::Possessor(..) => None,
        });
    let principals = grant.principals.iter().filter_map(|principal| match principal {
        Principal::Unknown(unknown) => Some(unknown),
        _ => None,
    });
    let body = match &grant.body {
        Body::Unknown(unknown) | Body::Right(_, Some(Resource::Unknown(unknown))) => Some(unknown),
        _ => None,
    };
    patterns.chain(principals).chain(&grant.delegation).chain(body)
}

/// Whether the right has a resource that suits it, and each variable has one job that we know.
fn is_plain(leaf: &Leaf) -> bool {
    let is_free = |reference: &Reference| !leaf.is_grantee(&reference.variable);
    let right_is_plain = match (leaf.right, leaf.resource) {
        (Some(Right::Variable(right)), Some(Resource::Variable(resource)))
            if right.variable == resource.variable =>
        {
            false
        }
        (Some(Right::Variable(right)), _) => is_free(right),
        _ => true,
    };
    let resource_is_plain = match leaf.resource {
        _ if matches!(leaf.right, Some(Right::Core(_))) => true,
        Some(Resource::Asset(..) | Resource::Unknown(_)) => true,
        Some(Resource::Variable(it)) => is_free(it) && matches!(it.element, "resource" | "digitalResource"),
        Some(Resource::Grant(_) | Resource::Property(_)) | None => false,
    };
    let ranges_over_holders =
        |variable: &Variable| variable.patterns.iter().any(|it| matches!(it, Pattern::Possessor(..)));
    right_is_plain
        && resource_is_plain
        && leaf
            .variables
            .iter()
            .all(|variable| !ranges_over_holders(variable) || leaf.is_grantee(&variable.name))
}

/// What a principal counts for, in conditions. A long name is read again for each grant of a group.
fn bulk(principal: &Principal) -> usize {
    let bytes = if let Principal::Key(key) = principal { key.name.len() } else { 0 };
    1 + bytes / (limits::RULE_BYTES / limits::EXPANSION)
}
