//! The search for the licences and certificates that a grant rests on.
//!
//! It works backward from the grant. Every step lowers the depth that is left, so circles end by themselves,
//! and answers are remembered, so that no question is asked twice.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rel_core::{Diagnostic, Name, Span, limits};
use rustc_hash::FxHashMap;

use super::leaves::{Issued, Leaf, Leaves};
use super::matching::{Bindings, Value};
use super::party::Party;
use crate::model::{Demand, Issuer, Key, Pattern, Principal, Property, Resource, Right};
use crate::vocabulary::Core;

/// The conditions that one line of authority brings with it, as positions in [`Leaves::conditions`].
pub(super) type Proof = BTreeSet<usize>;
/// Who is meant, as the parties that must all take part, with the alternative proofs. No party is anyone.
pub(super) type Grantees = BTreeMap<Vec<Party>, Vec<Proof>>;
/// The issuers that need no authority. With none, nobody does.
pub(super) type Roots = Rc<[Key]>;

pub(super) struct Search<'a> {
    leaves: &'a Leaves<'a>,
    /// The `issue` grants, by a name of the key that they are for, if they are for one.
    issuing: FxHashMap<Option<&'a Name>, Vec<&'a Leaf<'a>>>,
    certificates: FxHashMap<&'a Property, Vec<&'a Leaf<'a>>>,
    authorised: FxHashMap<(usize, Roots, usize), Vec<Proof>>,
    holders: FxHashMap<(&'a Property, Roots, usize), Rc<Grantees>>,
    steps: usize,
    /// The grant that is being looked into.
    pub(super) place: Span,
}

impl<'a> Search<'a> {
    pub(super) fn new(leaves: &'a Leaves<'a>) -> Self {
        let (mut issuing, mut certificates) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for leaf in &leaves.leaves {
            match (leaf.right, leaf.resource, leaf.principals.first()) {
                (Some(Right::Core(Core::Issue)), _, Some(Principal::Key(key))) => {
                    key.names().for_each(|name| issuing.entry(Some(name)).or_default().push(leaf));
                }
                (Some(Right::Core(Core::Issue)), ..) => issuing.entry(None).or_default().push(leaf),
                (Some(Right::Core(Core::PossessProperty)), Some(Resource::Property(property)), _) => {
                    certificates.entry(property).or_default().push(leaf);
                }
                _ => {}
            }
        }
        let (authorised, holders) = Default::default();
        Self { leaves, issuing, certificates, authorised, holders, steps: 0, place: Span::NONE }
    }

    /// The ways in which the grant was issued with authority.
    pub(super) fn authority(
        &mut self,
        issued: Issued<'a>,
        roots: &Roots,
        depth: usize,
    ) -> Result<Vec<Proof>, Diagnostic> {
        let issuers = issued.license.issuers.iter().filter_map(|issuer| Some((issuer, issuer.key()?)));
        self.spend(issued.license.issuers.len() * roots.len() / 16)?;
        if roots.is_empty() || issuers.clone().any(|(_, key)| roots.iter().any(|root| root.is(key))) {
            return Ok(vec![Proof::new()]);
        }
        let question = (issued.number, roots.clone(), depth);
        let Some(depth) = depth.checked_sub(1) else { return Ok(Vec::new()) };
        if let Some(known) = self.authorised.get(&question) {
            return Ok(known.clone());
        }
        let mut proofs = Vec::new();
        for (issuer, key) in issuers {
            let names = key.names().map(Some).chain([None]);
            let candidates: Vec<_> =
                names.filter_map(|name| self.issuing.get(&name)).flatten().copied().collect();
            for leaf in candidates {
                self.spend(1)?;
                proofs.extend(self.through(leaf, issued, (issuer, key), roots, depth)?);
            }
        }
        let proofs = self.weakest(proofs)?;
        self.authorised.insert(question, proofs.clone());
        Ok(proofs)
    }

    /// The ways in which one `issue` grant lets this issuer issue this.
    fn through(
        &mut self,
        leaf: &'a Leaf<'a>,
        issued: Issued<'a>,
        (issuer, key): (&'a Issuer, &'a Key),
        roots: &Roots,
        depth: usize,
    ) -> Result<Vec<Proof>, Diagnostic> {
        let mut bindings = Bindings::default();
        let is_issuer = leaf.principals.iter().all(|principal| match principal {
            Principal::Key(grantee) => grantee.is(key),
            Principal::Variable(any) => bindings.bind(any, Value::Key(key)),
            Principal::Unknown(_) => true,
        });
        if !is_issuer
            || !leaf.resource.is_some_and(|template| bindings.issued(template, issued.grant))
            || !self.was_in_time(leaf, issuer)
        {
            return Ok(Vec::new());
        }
        let mut proofs = self.in_force(leaf, roots, depth)?;
        for variable in &leaf.variables {
            for pattern in &variable.patterns {
                let Some(holders) = self.possessors(pattern, roots, depth)? else { continue };
                let held = match bindings.values.get(&variable.name) {
                    Some(Value::Key(key)) => proofs_for(&holders, &[Party::from(*key)]),
                    Some(_) => Vec::new(),
                    None => holders.values().flatten().cloned().collect(),
                };
                proofs = self.both(&proofs, &held)?;
            }
        }
        Ok(proofs)
    }

    /// Whether the time of issue, if one is stated, lies in the windows of the right to issue.
    fn was_in_time(&self, leaf: &Leaf, issuer: &Issuer) -> bool {
        let Some(time) = issuer.time else { return true };
        leaf.conditions.iter().all(|&position| match &self.leaves.conditions[position].condition.demand {
            Demand::Validity(window) => window.contains(time),
            Demand::Periodic(windows) => windows.contains(time),
            _ => true,
        })
    }

    /// The authority of a grant that others lean on, together with its own conditions.
    fn in_force(
        &mut self,
        leaf: &'a Leaf<'a>,
        roots: &Roots,
        depth: usize,
    ) -> Result<Vec<Proof>, Diagnostic> {
        let authority = self.authority(leaf.issued, roots, depth)?;
        self.both(&authority, &[leaf.conditions.iter().copied().collect()])
    }

    /// Whom the grant is for.
    pub(super) fn grantees(
        &mut self,
        leaf: &'a Leaf<'a>,
        roots: &Roots,
        depth: usize,
    ) -> Result<Grantees, Diagnostic> {
        let (mut keys, mut patterns) = (BTreeSet::new(), Vec::new());
        for principal in &leaf.principals {
            match principal {
                Principal::Key(key) => _ = keys.insert(Party::from(key)),
                Principal::Variable(any) => patterns.extend(leaf.patterns(&any.variable)),
                Principal::Unknown(_) => {}
            }
        }
        let mut grantees = Grantees::from([(keys.into_iter().collect(), vec![Proof::new()])]);
        for pattern in patterns {
            let Some(holders) = self.possessors(pattern, roots, depth)? else { continue };
            let mut common = Grantees::new();
            for parties in grantees.keys().chain(holders.keys()) {
                let proofs = self.both(&proofs_for(&grantees, parties), &proofs_for(&holders, parties))?;
                common.extend((!proofs.is_empty()).then(|| (parties.clone(), proofs)));
            }
            grantees = common;
        }
        Ok(grantees)
    }

    /// Who matches the pattern, or `None` if it is not one of property holders.
    fn possessors(
        &mut self,
        pattern: &'a Pattern,
        roots: &Roots,
        depth: usize,
    ) -> Result<Option<Rc<Grantees>>, Diagnostic> {
        let Pattern::Possessor(property, own_roots) = pattern else { return Ok(None) };
        let roots = if own_roots.is_empty() { roots.clone() } else { own_roots.as_slice().into() };
        let question = (property, roots.clone(), depth);
        let Some(depth) = depth.checked_sub(1) else { return Ok(Some(Rc::default())) };
        if let Some(known) = self.holders.get(&question) {
            return Ok(Some(known.clone()));
        }
        let mut holders = Grantees::new();
        for certificate in self.certificates.get(property).cloned().unwrap_or_default() {
            let in_force = self.in_force(certificate, &roots, depth)?;
            for (parties, proofs) in self.grantees(certificate, &roots, depth)? {
                let proofs = self.both(&in_force, &proofs)?;
                if !proofs.is_empty() {
                    holders.entry(parties).or_default().extend(proofs);
                }
            }
        }
        Ok(Some(self.holders.entry(question).or_insert(Rc::new(holders)).clone()))
    }

    /// Each way of having one proof from either list.
    pub(super) fn both(&mut self, first: &[Proof], second: &[Proof]) -> Result<Vec<Proof>, Diagnostic> {
        let size = |proofs: &[Proof]| proofs.iter().map(Proof::len).sum::<usize>();
        self.spend((size(first) + first.len()) * second.len() + size(second) * first.len() + 1)?;
        self.weakest(first.iter().flat_map(|one| second.iter().map(move |other| one | other)).collect())
    }

    /// Leaves out each proof that needs all that another needs.
    fn weakest(&mut self, mut proofs: Vec<Proof>) -> Result<Vec<Proof>, Diagnostic> {
        proofs.sort_by_key(Proof::len);
        let mut kept: Vec<Proof> = Vec::new();
        for proof in proofs {
            self.spend(kept.len())?;
            if !kept.iter().any(|weaker| weaker.is_subset(&proof)) {
                kept.push(proof);
            }
        }
        Ok(kept)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > limits::AUTHORITY_STEPS {
            let what = "steps in following issuers and certificates";
            return Err(Diagnostic::past_limit(limits::AUTHORITY_STEPS, what, self.place));
        }
        Ok(())
    }
}

/// The proofs for these keys, for their bare names, and for anyone.
fn proofs_for(grantees: &Grantees, parties: &[Party]) -> Vec<Proof> {
    let mut meant =
        BTreeSet::from([Vec::new(), parties.to_vec(), parties.iter().map(Party::by_name).collect()]);
    if let [Party { id, .. }] = parties {
        let first = vec![Party { id: id.clone(), name: Name::default() }];
        let alike = grantees.range(first..).map(|(holders, _)| holders).take_while(|it| it[0].id == *id);
        meant.extend(alike.filter(|holders| holders.len() == 1).cloned());
    }
    meant.iter().filter_map(|parties| grantees.get(parties)).flatten().cloned().collect()
}
