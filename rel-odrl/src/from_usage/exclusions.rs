//! Conditions that ODRL can state only as prohibitions, since it has no constraint for "is not in".

use rel_core::usage::{Atom, Guard, Licence, Literal, Rule};
use rel_core::{Name, StandardAction};
use rustc_hash::FxHashSet;

use super::expressible::has_constraint;
use super::plan::{Scope, Spelling, Spelt, Terms};
use super::rules::{as_scope, asset_scope, party_scope};

/// The licence without such conditions, and the prohibitions that stand for them, if it has any. A prohibition binds
/// every permission, so the caller must prove that the two together mean the same. `by_party` keeps each prohibition
/// to the parties of its rule.
pub(super) fn taken_out(licence: &Licence, portable: bool, by_party: bool) -> Option<(Licence, Vec<Spelt>)> {
    let needs_one = |part: &Guard| {
        let mut needs = false;
        part.each_literal(&mut |literal| {
            let is_exclusion = matches!(literal.atom, Atom::Context(_) | Atom::AssetIn(_) | Atom::PartyIn(_));
            needs |= is_exclusion && !literal.positive && !has_constraint(literal, portable);
        });
        needs
    };
    licence.rules.iter().any(|rule| needs_one(&rule.guard)).then_some(())?;
    let (mut rest, mut prohibitions, mut seen) = (licence.clone(), Vec::new(), FxHashSet::default());
    for rule in &mut rest.rules {
        let (excluding, kept): (Vec<_>, Vec<_>) = rule.guard.conjuncts().iter().cloned().partition(needs_one);
        for part in excluding {
            let new = prohibition(rule, &!part, portable, by_party)?;
            let is_new = seen.insert((new.actions.clone(), new.assets.clone(), new.terms.clone()));
            prohibitions.extend(is_new.then_some(new));
        }
        rule.guard = Guard::all(kept);
    }
    Some((rest, prohibitions))
}

/// The prohibition of those uses of a rule that meet `banned`.
fn prohibition(rule: &Rule, banned: &Guard, portable: bool, by_party: bool) -> Option<Spelt> {
    let (mut actions, mut assets, mut parties, mut conditions) = (None, None, None, Vec::new());
    for part in banned.conjuncts() {
        if let (None, Some(Scope::Listed(named))) = (&actions, as_scope(part, action_scope)) {
            actions = Some(named);
        } else if let (None, Some(named)) = (&assets, as_scope(part, asset_scope)) {
            assets = Some(named);
        } else if let (None, Some(named)) = (&parties, as_scope(part, party_scope)) {
            parties = Some(named);
        } else {
            conditions.push(part.substitute(&mut Literal::unrolled));
        }
    }
    let (guard, mut fits) = (Guard::all(conditions), true);
    guard.each_literal(&mut |literal| fits &= has_constraint(literal, portable));
    let actions = actions.unwrap_or_else(|| rule.actions.listed().to_vec());
    let is_included = |action: &Name| {
        let ancestors = action.parse().into_iter().flat_map(StandardAction::ancestors);
        ancestors.map(StandardAction::name).any(|above| actions.contains(&above))
    };
    let parties = parties.unwrap_or_else(|| if by_party { Scope::of(&rule.parties) } else { Scope::Any });
    fits.then(|| Spelt {
        actions: actions.iter().filter(|action| !is_included(action)).cloned().map(Spelling::Plain).collect(),
        assets: assets.unwrap_or_else(|| Scope::of(&rule.assets)),
        terms: Terms { parties, guard, duties: Vec::new(), charges: Vec::new() },
        span: rule.span,
    })
}

fn action_scope(atom: &Atom) -> Option<Scope> {
    if let Atom::Action(name) = atom { Some(Scope::Listed(vec![name.clone()])) } else { None }
}
