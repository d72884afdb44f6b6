//! The morphism from ODRL into usage.
//!
//! A permission becomes a rule for each way of charging it. Its guard gains the duties, and the negation of
//! each prohibition that could override it.

mod bans;
mod bars;
pub(crate) mod conflict;
mod expansion;
mod guard;
mod scope;

use std::sync::Arc;

use rel_core::name::LazyFingerprint;
use rel_core::time::Clock;
use rel_core::usage::{self, About, Atom, Guard, Licence, Prover, Usage};
use rel_core::{Diagnostic, Kind, Morphism, Notes, Unseen};

use self::bans::Bans;
use self::expansion::{Expansion, Result};
use crate::document::Document;
use crate::institution::Odrl;
use crate::model::{Conflict, Duties, Duty, Policy, Rule};

pub(crate) use bars::bars;

pub(crate) struct IntoUsage;

impl Morphism for IntoUsage {
    type Source = Odrl;
    type Target = Usage;

    fn sentence(&self, document: &Document, notes: &mut Notes) -> Result<Licence> {
        let policy = document.policy();
        notes.absorb(document.notes().clone());
        notes.missing.extend(document.warnings(true));
        warn_of_ruled_out(policy, notes);
        idle_prohibitions(policy).for_each(|idle| notes.warn(idle.message, idle.span));
        let rules = if policy.void.is_some() { Vec::new() } else { rules(policy)? };
        Ok(Licence {
            obligations: policy.obligations.clone(),
            clock: policy.clock,
            void: policy.void.clone(),
            about: about(policy, &rules),
            rules,
        })
    }
}

/// Warns of the first permission to `display` an asset whose media type says that it cannot be displayed.
fn warn_of_ruled_out(policy: &Policy, notes: &mut Notes) {
    let display = Kind::TimeBased.impossible_action();
    let ruled_out = policy.permissions.iter().find_map(|permission| {
        permission.actions.iter().filter_map(|it| it.reach.name()).find(|name| name.as_str() == display)?;
        let mut assets = permission.targets.iter().filter_map(|target| target.extent.name());
        Some((assets.find(|asset| policy.media.impossible(asset) == Some(display))?, permission.span))
    });
    if let Some((asset, span)) = ruled_out {
        notes.warn(format!("the media type of `{asset}` rules out `{display}`, so it is not granted"), span);
    }
}

/// The prohibitions whose constraints no use meets. Usage has no trace of them.
pub(crate) fn idle_prohibitions(policy: &Policy) -> impl Iterator<Item = Diagnostic> {
    let mut prover = Prover::default();
    let is_idle = move |rule: &&Rule| {
        let guard = guard::of_all(&rule.constraints, policy.clock);
        prover.turn_to(&guard);
        guard.constant() != Some(true) && prover.is_satisfiable(&guard) == Some(false)
    };
    policy.prohibitions.iter().filter(is_idle).map(|rule| {
        Diagnostic::new(format!("{} can never apply: no use meets its constraints", rule.label), rule.span)
    })
}

fn about(policy: &Arc<Policy>, rules: &[usage::Rule]) -> About {
    let kept = Arc::clone(policy);
    let mut media = policy.media.stated.clone();
    if let Some(default) = &policy.media.default {
        for asset in rules.iter().flat_map(|rule| rule.assets.listed()) {
            media.entry(asset.clone()).or_insert_with(|| default.clone());
        }
    }
    About {
        id: policy.id.clone(),
        fingerprint: LazyFingerprint::new(move || kept.digest()),
        title: policy.title.clone(),
        issuer: policy.assigners.first().filter(|_| policy.assigners.len() == 1).cloned(),
        media,
    }
}

fn rules(policy: &Policy) -> Result<Vec<usage::Rule>> {
    let mut expansion = Expansion::default();
    let bans = Bans::of_media(&policy.media).and(policy, policy.binding_prohibitions());
    let mut rules = Vec::new();
    for permission in &policy.permissions {
        let duties =
            Guard::all(permission.duties.iter().map(|duty| settled(duty, policy.duties, policy.clock)));
        let before = rules.len();
        for mut rule in expansion.of(policy, permission)? {
            bans.fold_into(&mut rule, &mut expansion)?;
            expansion.spend(duties.size(), rule.span)?;
            rule.guard = Guard::all([rule.guard, duties.clone()]);
            if rule.guard.constant() != Some(false) {
                rules.push(rule);
            }
        }
        if rules.len() == before {
            rules.push(overridden(permission));
        }
    }
    Ok(rules)
}

/// The trace of a permission that never applies, so that it can be pointed out.
fn overridden(permission: &Rule) -> usage::Rule {
    let actions = permission.actions.iter().map(|action| action.reach.name().cloned());
    let assets = permission.targets.iter().map(|target| target.extent.name().cloned());
    usage::Rule {
        actions: actions.collect::<Option<_>>().unwrap_or_default(),
        assets: assets.collect::<Option<_>>().unwrap_or_default(),
        guard: Guard::FALSE,
        label: permission.label.clone(),
        span: permission.span,
        ..usage::Rule::default()
    }
}

/// Holds if a duty is out of the way.
fn settled(duty: &Duty, duties: Duties, clock: Clock) -> Guard {
    let unbroken = !Guard::atom(Atom::Violated(duty.demand.clone()), duty.span);
    let done = Guard::atom(Atom::Fulfilled(duty.demand.clone()), duty.span);
    match duties {
        _ if duty.demand.is_after_use() && !duty.constraints.is_empty() => {
            // Its whole key speaks only of the uses that it binds, so that histories can tell which those are.
            let untimed = Guard::atom(Atom::Violated(duty.demand.untimed().into()), duty.span);
            Guard::all([Guard::any([!guard::of_all(&duty.constraints, clock), unbroken]), !untimed])
        }
        _ if duty.demand.is_after_use() => unbroken,
        Duties::Lenient => unbroken,
        // A duty that is fulfilled is not violated.
        Duties::Strict if duty.constraints.is_empty() => done,
        Duties::Strict => {
            Guard::all([Guard::any([!guard::of_all(&duty.constraints, clock), done]), unbroken])
        }
    }
}

/// What the policy says that no history can see.
pub(crate) fn unseen(document: &Document) -> Result<Unseen> {
    let (policy, mut unseen) = (document.policy(), Unseen::default());
    let licence = |rules| Licence { rules, clock: policy.clock, ..Licence::default() };
    let (bans, mut expansion) = (Bans::default().and(policy, &policy.prohibitions), Expansion::default());
    if !policy.prohibitions.is_empty() {
        unseen.prohibited = licence(bans.as_rules(&mut expansion)?);
        let mut permitted = Vec::new();
        for permission in &policy.permissions {
            let rules = expansion.of(policy, permission)?.into_iter();
            permitted.extend(rules.map(|rule| usage::Rule { charges: Vec::new(), ..rule }));
        }
        unseen.permitted = licence(permitted);
    }
    if document.merges() {
        let mut all = usage::Rule::default();
        bans.fold_into(&mut all, &mut Expansion::default())?;
        unseen.left_open = Some(licence(vec![all]));
    }
    unseen.remedies = policy.remedies.clone();
    unseen.traits = policy.traits.clone();
    unseen.traits.extend(policy.assigners.iter().map(|assigner| ("assigner", assigner.clone())));
    unseen.strategy = (policy.conflict != Conflict::Invalid).then(|| policy.conflict.to_string().into());
    Ok(unseen)
}
