//! The morphism from OMA REL into usage. Each action element becomes a rule, which draws on the meters of
//! its permission and on its own.

use std::collections::HashSet;
use std::sync::Arc;

use rel_core::name::LazyFingerprint;
use rel_core::time::{Clock, Window};
use rel_core::usage::{self, About, Atom, Duty, Guard, Licence, Names, Relation, Rule, Usage};
use rel_core::{Action as _, Charge, Constant, Diagnostic, Morphism, Name, Notes, Span, conventions};

use crate::institution::Oma;
use crate::model::{Constraint, Permission, Rights, RightsObject, Term, Test, Unknown};
use crate::vocabulary::SYSTEM_ATTRIBUTE;
use crate::{fingerprint, inheritance};

const SHARING: &str = "in OMA REL, a permission's constraint is shared by all its actions and assets, \
    and an action's by all its assets";
const INHERITANCE: &str = "a child asset has its parent's permissions beside its own, and shares their state";

pub(crate) struct IntoUsage;

impl Morphism for IntoUsage {
    type Source = Oma;
    type Target = Usage;

    fn sentence(&self, rights: &Rights, notes: &mut Notes) -> Result<Licence, Diagnostic> {
        rights.check_expansion()?;
        let mut builder = Builder { rules: Vec::new(), owners: 0, clock: rights.clock, notes };
        for (number, object) in rights.objects.iter().enumerate() {
            let vetoes = Guard::all(object.all_vetoes().map(|veto| opaque(veto, veto.element.span)));
            for (position, permission) in object.permissions.iter().enumerate() {
                let base = Rule {
                    assets: object.assets_of(permission).flat_map(|asset| asset.names()).cloned().collect(),
                    guard: vetoes.clone(),
                    label: rights.label(number, position),
                    ..Rule::default()
                };
                builder.add(permission, base);
            }
        }
        let rules = builder.rules;
        note_reading(rights, notes);
        Ok(Licence { rules, clock: rights.clock, about: about(rights), ..Licence::default() })
    }
}

struct Builder<'a> {
    rules: Vec<Rule>,
    owners: u32,
    clock: Clock,
    notes: &'a mut Notes,
}

impl Builder<'_> {
    fn add(&mut self, permission: &Permission, mut base: Rule) {
        if base.assets.listed().is_empty() {
            return;
        }
        let shares_across_assets = base.assets.listed().len() > 1 && permission.terms().any(is_meter);
        if shares_across_assets || (permission.grants.len() > 1 && permission.constraint.is_metered()) {
            self.notes.assume(SHARING);
        }
        self.restrict(&mut base, &permission.constraint);
        // If the fault is the permission's, so is the place.
        let is_futile = permission.constraint.terms().iter().any(|term| term.test.futility().is_some());
        // Neighbours on the same terms, with no state of their own, make one rule.
        let alike =
            permission.grants.chunk_by(|a, b| !a.constraint.is_metered() && a.constraint == b.constraint);
        for (grants, base) in alike.clone().zip(std::iter::repeat_n(base, alike.count())) {
            let actions = grants.iter().map(|grant| grant.action.name()).collect();
            let span = if grants.len() == 1 && !is_futile { grants[0].span } else { permission.span };
            let mut rule = Rule { actions, span, ..base };
            self.restrict(&mut rule, &grants[0].constraint);
            self.rules.push(rule);
        }
    }

    fn restrict(&mut self, rule: &mut Rule, constraint: &Constraint) {
        let mut guards = Vec::new();
        for term in constraint.terms() {
            guards.extend(Some(self.guard(term)).filter(|guard| guard.constant() != Some(true)));
            if let Test::Individual(users) = &term.test {
                rule.parties = among(users, &rule.parties);
            }
            if let Some(limit) = term.test.limit() {
                conventions::of_limit(limit, self.notes);
                // The limits of one level move together. A meter for each keeps proofs simple.
                rule.charges.push(Charge { owner: self.owners, limit });
                self.owners += 1;
            }
        }
        if !guards.is_empty() {
            rule.guard = Guard::all(std::iter::once(std::mem::take(&mut rule.guard)).chain(guards));
        }
    }

    fn guard(&mut self, Term { test, span }: &Term) -> Guard {
        match test {
            Test::Datetime { start, end, .. } => {
                self.notes.assume(conventions::WINDOW);
                Guard::within(Window { from: *start, until: end.map(|end| end + self.clock.tick()) }, *span)
            }
            // A span of nothing would still admit the instant of the first use.
            Test::Interval(length) => length.is_positive().into(),
            Test::System(systems) => Guard::any(systems.iter().map(|system| on_system(&system.uid, *span))),
            Test::Tracked { content_access_granted: false, .. } => {
                self.notes.assume(conventions::DUTY);
                Guard::atom(Atom::Fulfilled(Arc::new(Duty::to(Duty::TRACK))), *span)
            }
            Test::Unknown(unknown) => opaque(unknown, *span),
            _ => Guard::TRUE,
        }
    }
}

fn is_meter(term: &Term) -> bool {
    term.test.limit().is_some()
}

fn among(users: &[Name], parties: &Names) -> Names {
    if *parties == Names::Any {
        return users.iter().cloned().collect();
    }
    let admitted: HashSet<&Name> = parties.listed().iter().collect();
    users.iter().filter(|user| admitted.contains(user)).cloned().collect()
}

fn on_system(uid: &Name, span: Span) -> Guard {
    let (attribute, constant) = (SYSTEM_ATTRIBUTE.into(), Constant::Text(uid.clone()));
    Guard::atom(Atom::Context(Arc::new(usage::Test { attribute, relation: Relation::Equal, constant })), span)
}

fn opaque(unknown: &Unknown, span: Span) -> Guard {
    Guard::atom(Atom::Opaque(unknown.name.clone()), span)
}

fn about(rights: &Rights) -> About {
    let media = rights.assets().filter_map(|asset| asset.uid.clone().zip(asset.media.0.clone())).collect();
    let id = match rights.objects.as_slice() {
        [only] => only.uid.clone(),
        _ => None,
    };
    let objects = rights.objects.clone();
    let fingerprint = LazyFingerprint::new(move || fingerprint::of_objects(&objects));
    About { id, media, fingerprint, ..About::default() }
}

/// Records the conventions that the reader applied, and what a usage licence has no place for.
fn note_reading(rights: &Rights, notes: &mut Notes) {
    notes.assumptions.extend(&rights.provenance.0.assumptions);
    rights.provenance.0.packaging.iter().for_each(|part| notes.leave(part));
    inheritance::note_parents(rights, notes);
    if rights.objects.len() > 1 && rights.objects.iter().any(|object| object.uid.is_some()) {
        notes.leave("the uids of the rights objects");
    }
    if rights.assets().any(|asset| !asset.heirs.0.is_empty()) {
        notes.assume(INHERITANCE);
    }
    if rights.assets().any(|asset| !asset.keys.is_empty()) {
        notes.leave("the content key");
    }
    notes.left_behind.extend(rights.objects.iter().flat_map(RightsObject::annotations));
    for term in rights.terms() {
        match &term.test {
            Test::System(systems) if systems.iter().any(|system| system.version.is_some()) => {
                notes.leave("the versions of target systems");
            }
            Test::Tracked { content_access_granted: true, .. } => {
                notes.leave("tracking that does not restrict use, since `contentAccessGranted` is true");
            }
            Test::Tracked { timed: Some(_), .. } => notes.leave("the time after which a use is tracked"),
            _ => {}
        }
    }
}
