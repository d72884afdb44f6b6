//! Brings rules and obligations into the forms that ODRL has, approximating where that is allowed.

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_core::usage::{Atom, Duty, Guard, Literal, Names, Obligation, Rule};
use rel_core::{Allow, Charge, Diagnostic, Limit, Meter, Name, Span, grouped};

use super::expressible;
use super::plan::{Scope, Terms};
use super::translation::{Result, Translation};
use crate::model::within_expansion;

/// A permission on flat actions.
pub(super) struct Permission {
    pub(super) actions: Names,
    pub(super) assets: Scope,
    pub(super) terms: Terms,
    pub(super) span: Span,
}

impl Translation<'_> {
    pub(super) fn permissions(&mut self) -> Result<Vec<Permission>> {
        let licence = self.licence;
        let mut permissions = Vec::with_capacity(licence.rules.len());
        let mut expansion = 0;
        for rule in
            licence.rules.iter().filter(|rule| !rule.charges.iter().any(|charge| charge.limit.is_empty()))
        {
            if !asks_about_scope(&rule.guard) {
                permissions.extend(self.permission(rule)?);
                continue;
            }
            for part in split(rule, &mut expansion)? {
                permissions.extend(self.permission(&part)?);
            }
        }
        if self.options.portable {
            self.give_meters_one_limit(&mut permissions)?;
        }
        Ok(merged(permissions))
    }

    pub(super) fn obligations<'a>(&mut self, all: &'a [Obligation]) -> Result<Vec<&'a Duty>> {
        let mut duties = Vec::new();
        for obligation in all {
            if expressible::has_duty(&obligation.duty, self.options.portable) {
                duties.push(&obligation.duty);
                continue;
            }
            let what = format!("the obligation `{}`", obligation.duty.key());
            if self.cannot_express(&what, obligation.span)? == Allow::Narrower {
                return Err(Diagnostic::new(format!("to leave out {what} would be wider"), obligation.span));
            }
        }
        Ok(duties)
    }

    fn permission(&mut self, rule: &Rule) -> Result<Option<Permission>> {
        let (mut assets, mut parties) = (Scope::of(&rule.assets), Scope::of(&rule.parties));
        let is_empty = |names: &Names| *names != Names::Any && names.listed().is_empty();
        if [&rule.actions, &rule.assets, &rule.parties].into_iter().any(is_empty) {
            return Ok(None);
        }
        let (mut conditions, mut duties) = (Vec::new(), Vec::new());
        let unbroken = |part: &Guard| match part {
            Guard::Is(Literal { atom: Atom::Violated(duty), positive: false, .. })
                if !duty.is_after_use() =>
            {
                Some(duty.clone())
            }
            _ => None,
        };
        let mut unbroken_duties: Vec<_> =
            rule.guard.conjuncts().iter().filter_map(|part| Some((unbroken(part)?, part))).collect();
        for part in rule.guard.conjuncts().iter().filter(|part| unbroken(part).is_none()) {
            if let (Scope::Any, Some(named)) = (&assets, as_scope(part, asset_scope)) {
                assets = named;
            } else if let (Scope::Any, Some(named)) = (&parties, as_scope(part, party_scope)) {
                parties = named;
            } else if let Some(duty) = self.as_duty(part).filter(|(duty, due)| {
                // Even a duty that is not due denies once it is violated.
                *due == Guard::TRUE
                    || unbroken_duties.iter().any(|(unbroken, _)| implies_unbroken(duty, unbroken))
            }) {
                duties.push(duty);
            } else {
                conditions.push(self.expressible(part)?);
            }
        }
        unbroken_duties
            .retain(|(unbroken, _)| duties.iter().all(|(duty, _)| !implies_unbroken(duty, unbroken)));
        for (_, part) in unbroken_duties {
            conditions.push(self.expressible(part)?);
        }
        let guard = Guard::all(conditions);
        let Some(charges) = self.charges(rule)?.filter(|_| guard.constant() != Some(false)) else {
            return Ok(None);
        };
        let terms = Terms { parties, guard, duties, charges };
        Ok(Some(Permission { actions: rule.actions.clone(), assets, terms, span: rule.span }))
    }

    /// Reads "this is done, or else that holds" as a duty that is due unless that holds. Of a duty after the use,
    /// a guard asks only that it is not violated.
    fn as_duty(&self, part: &Guard) -> Option<(Arc<Duty>, Guard)> {
        let options = if let Guard::Any(options) = part { options } else { std::slice::from_ref(part) };
        let (position, duty) = options.iter().enumerate().find_map(|(position, option)| match option {
            Guard::Is(Literal { atom: Atom::Fulfilled(duty), positive: true, .. })
                if !duty.is_after_use() =>
            {
                Some((position, duty))
            }
            Guard::Is(Literal { atom: Atom::Violated(duty), positive: false, .. }) if duty.is_after_use() => {
                Some((position, duty))
            }
            _ => None,
        })?;
        let due = !Guard::any(options[..position].iter().chain(&options[position + 1..]).cloned());
        let mut fits = expressible::has_duty(duty, self.options.portable);
        due.each_literal(&mut |literal| {
            fits &= self.has_constraint_for(literal) && !expressible::is_term(literal)
        });
        (fits && !expressible::reads_as_deadline(&due, duty)).then(|| (duty.clone(), due))
    }

    fn has_constraint_for(&self, literal: &Literal) -> bool {
        expressible::has_constraint(literal, self.options.portable)
    }

    /// The guard with all that ODRL cannot say approximated.
    fn expressible(&mut self, guard: &Guard) -> Result<Guard> {
        if let Guard::Is(Literal { atom: Atom::Before(_), .. }) = guard {
            return Ok(guard.clone());
        }
        // Plain windows need no profile.
        let guard = guard.substitute(&mut Literal::unrolled);
        let mut lacking = Vec::new();
        guard.each_literal(&mut |literal| {
            lacking.extend((!self.has_constraint_for(literal)).then_some(literal))
        });
        let mut allow = None;
        for literal in lacking {
            allow = Some(self.cannot_express(&format!("the condition that {literal}"), literal.span)?);
        }
        Ok(match allow {
            None => guard,
            Some(allow) => {
                guard.given(|literal| (!self.has_constraint_for(literal)).then_some(allow == Allow::Wider))
            }
        })
    }

    /// The charges of a rule, or `None` if it must be left out.
    fn charges(&mut self, rule: &Rule) -> Result<Option<Vec<Charge>>> {
        let mut charges = Vec::with_capacity(rule.charges.len());
        for &(mut charge) in &rule.charges {
            if let Limit::TimedCount { count, timer: 0 } = charge.limit {
                charge.limit = Limit::Count(count);
            }
            let needs_profile =
                matches!(charge.limit, Limit::TimedCount { .. } | Limit::Budget { quantum: 1.., .. });
            if !expressible::is_writable(charge.limit, self.licence.clock)
                || needs_profile && self.options.portable
            {
                let allow = self.cannot_express(&format!("a limit of {}", charge.limit), rule.span)?;
                // A limit of another gauge is another meter, so it must not fall in with one of its owner's.
                charge.owner = !charge.owner;
                charge.limit = match (allow, charge.limit) {
                    (Allow::Narrower, Limit::TimedCount { count, .. }) => Limit::Count(count),
                    (Allow::Narrower, _) => return Ok(None),
                    (Allow::Wider, Limit::Budget { time, .. }) if time.is_writable() => {
                        Limit::Budget { time, quantum: 0 }
                    }
                    (Allow::Wider, _) => continue,
                };
            }
            charges.push(charge);
        }
        charges.sort_unstable();
        charges.dedup();
        Ok(Some(charges))
    }

    /// Without a profile a meter is one constraint. Left alone, its limits become meters of their own.
    fn give_meters_one_limit(&mut self, permissions: &mut Vec<Permission>) -> Result<()> {
        let mut first = BTreeMap::<Meter, Limit>::new();
        let mut kept = Vec::with_capacity(permissions.len());
        for permission in permissions.drain(..) {
            let mut charges = permission.terms.charges.iter();
            let is_other =
                charges.any(|charge| *first.entry(charge.meter()).or_insert(charge.limit) != charge.limit);
            if !is_other || self.cannot_express("two limits on one meter", permission.span)? == Allow::Wider {
                kept.push(permission);
            }
        }
        *permissions = kept;
        Ok(())
    }
}

/// Whether writing `duty` says that `unbroken` is not violated, even at a use that it does not bind.
fn implies_unbroken(duty: &Duty, unbroken: &Duty) -> bool {
    if duty.is_after_use() { duty.untimed() == *unbroken } else { duty == unbroken }
}

pub(super) fn asset_scope(atom: &Atom) -> Option<Scope> {
    match atom {
        Atom::Asset(name) => Some(Scope::Listed(vec![name.clone()])),
        Atom::AssetIn(name) => Some(Scope::Within(vec![name.clone()])),
        _ => None,
    }
}

pub(super) fn party_scope(atom: &Atom) -> Option<Scope> {
    match atom {
        Atom::Party(name) => Some(Scope::Listed(vec![name.clone()])),
        Atom::PartyIn(name) => Some(Scope::Within(vec![name.clone()])),
        _ => None,
    }
}

/// The scope that a guard describes, if it is a choice among names or among collections.
pub(super) fn as_scope(guard: &Guard, of_atom: fn(&Atom) -> Option<Scope>) -> Option<Scope> {
    match guard {
        Guard::Is(literal) => of_atom(&literal.atom).filter(|_| literal.positive),
        Guard::All(_) => None,
        Guard::Any(options) => {
            let mut scopes = options.iter().map(|option| as_scope(option, of_atom));
            let mut scope = scopes.next()??;
            for other in scopes {
                match (&mut scope, other?) {
                    (Scope::Listed(names), Scope::Listed(more))
                    | (Scope::Within(names), Scope::Within(more)) => {
                        names.extend(more);
                    }
                    _ => return None,
                }
            }
            Some(scope)
        }
    }
}

fn asks_about_scope(guard: &Guard) -> bool {
    let mut asks = false;
    guard.each_literal(&mut |literal| {
        asks |= matches!(literal.atom, Atom::Action(_) | Atom::Asset(_) | Atom::Party(_))
    });
    asks
}

/// Splits a rule until its guard no longer asks which of the listed names a use has.
fn split(rule: &Rule, expansion: &mut usize) -> Result<Vec<Rule>> {
    type Side = (fn(&mut Rule) -> &mut Names, fn(&Atom) -> Option<&Name>);
    let sides: [Side; 3] = [
        (|rule| &mut rule.assets, |atom| if let Atom::Asset(name) = atom { Some(name) } else { None }),
        (|rule| &mut rule.parties, |atom| if let Atom::Party(name) = atom { Some(name) } else { None }),
        (|rule| &mut rule.actions, |atom| if let Atom::Action(name) = atom { Some(name) } else { None }),
    ];
    let mut rules = vec![rule.clone()];
    for (names_of, asked) in sides {
        for mut rule in std::mem::take(&mut rules) {
            let Names::Only(names) = std::mem::take(names_of(&mut rule)) else {
                rules.push(rule);
                continue;
            };
            *expansion = expansion.saturating_add(names.len().saturating_mul(rule.guard.size()));
            within_expansion(*expansion, rule.span)?;
            let given = |name: &Name| {
                rule.guard.given(|literal| Some((asked(&literal.atom)? == name) == literal.positive))
            };
            for (guard, names) in grouped(names.into_iter().map(|name| (given(&name), name))) {
                let mut part = Rule { guard, ..rule.clone() };
                *names_of(&mut part) = Names::Only(names);
                rules.extend((part.guard.constant() != Some(false)).then_some(part));
            }
        }
    }
    Ok(rules)
}

/// Joins permissions that differ only in their actions.
fn merged(permissions: Vec<Permission>) -> Vec<Permission> {
    if permissions.len() < 2 {
        return permissions;
    }
    let keyed = permissions.into_iter().map(|p| ((p.assets, p.terms), (p.actions, p.span)));
    let join = |((assets, terms), alike): ((Scope, Terms), Vec<(Names, Span)>)| {
        let listed = alike.iter().flat_map(|(actions, _)| actions.listed()).cloned();
        let is_any = alike.iter().any(|(actions, _)| *actions == Names::Any);
        Permission {
            actions: if is_any { Names::Any } else { listed.collect() },
            assets,
            terms,
            span: alike[0].1,
        }
    };
    grouped(keyed).into_iter().map(join).collect()
}
