//! The morphism into usage: each permission in force becomes a rule.

use std::sync::Arc;

use rel_core::usage::{Atom, Guard, Licence, Names, Relation, Rule, Test, Usage};
use rel_core::{Charge, Constant, Diagnostic, MediaType, Morphism, Name, Notes, Span, conventions};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::about::about;
use crate::actions::Reach;
use crate::institution::Xrml;
use crate::model::{Condition, Demand, LicenseGroup, Permission, Place, Right};
use crate::vocabulary::{COUNTRY, Multimedia, SPATIAL, Standing};

pub(crate) struct IntoUsage;

impl Morphism for IntoUsage {
    type Source = Xrml;
    type Target = Usage;

    fn sentence(&self, group: &LicenseGroup, notes: &mut Notes) -> Result<Licence, Diagnostic> {
        let free: FxHashSet<_> = (group.permissions.iter())
            .filter(|it| it.bar.is_none() && it.conditions.is_empty())
            .map(|it| (&it.parties[..], &it.right, &it.asset, &it.media))
            .collect();
        // What is granted outright loses nothing if a doubtful grant of the same is left out.
        let is_redundant = |it: &Permission| {
            it.conditions.iter().any(|(condition, _)| matches!(condition.demand, Demand::Unknown(_)))
                && [&[], &it.parties[..]]
                    .iter()
                    .any(|&parties| free.contains(&(parties, &it.right, &it.asset, &it.media)))
        };
        let (mut rules, mut told) = (Vec::new(), FxHashSet::default());
        for permission in &group.permissions {
            if let Some(bar) = &permission.bar {
                let message =
                    || Diagnostic::new(format!("{} {}", permission.label, bar.cause), permission.span);
                if bar.lacks_kin {
                    notes.caveats.insert("grants that are not in force are left out".into());
                    notes.missing.extend(told.insert(bar).then(message));
                } else {
                    notes.warnings.extend(told.insert(bar).then(message));
                }
            } else if is_redundant(permission) {
                notes
                    .leave(format!("{}, which adds nothing to a grant without conditions", permission.label));
            } else {
                rules.extend(rule(permission, notes));
            }
        }
        Ok(Licence {
            rules: gather(rules),
            clock: group.clock,
            about: about(group, notes),
            ..Licence::default()
        })
    }
}

fn rule(permission: &Permission, notes: &mut Notes) -> Option<Rule> {
    let span = permission.span;
    let impossible = permission.media.as_ref().and_then(MediaType::kind).map(|kind| kind.impossible_action());
    if impossible.is_some() {
        notes.assume(conventions::KIND);
    }
    if permission.right == Right::Multimedia(Multimedia::Play) {
        notes.assume("`mx:play` covers both play and display");
    }
    if matches!(permission.right, Right::Core(_)) {
        notes.assume(
            "a right over licences or properties is compared as written, by a restriction `terms:...`",
        );
    }
    let mut guards = Vec::new();
    let possible = |action: &&str| Some(*action) != impossible;
    let actions = match permission.right.reach() {
        Reach::One(action) if possible(&action.as_str()) => Names::one(action),
        Reach::One(action) => {
            notes.warn(
                format!("the media type of the asset rules out `{action}`, so it is not granted"),
                span,
            );
            return None;
        }
        Reach::Family(head) => head.family().map(<&str>::from).filter(possible).map(Name::from).collect(),
        Reach::Everything => {
            guards.extend(impossible.map(|action| !Guard::atom(Atom::Action(action.into()), span)));
            Names::Any
        }
    };
    let parties = match &permission.parties[..] {
        [] => Names::Any,
        [only] => Names::one(only.clone()),
        all => {
            notes.assume("a party acts for several principals together if it is part of each of the others");
            guards.extend(all.iter().map(|party| Guard::atom(Atom::PartyIn(party.clone()), span)));
            Names::Any
        }
    };
    let mut charges = Vec::new();
    for (condition, owner) in &permission.conditions {
        guards.push(guard(condition, notes));
        if let Demand::Meter(limit, _) = condition.demand {
            charges.push(Charge { owner: *owner, limit });
        }
    }
    let assets = permission.asset.clone().map_or(Names::Any, Names::one);
    Some(Rule {
        actions,
        assets,
        parties,
        guard: Guard::all(guards),
        charges,
        label: permission.label.clone(),
        span,
    })
}

fn guard(Condition { demand, span }: &Condition, notes: &mut Notes) -> Guard {
    let is =
        |atom, positive: bool| if positive { Guard::atom(atom, *span) } else { !Guard::atom(atom, *span) };
    match demand {
        Demand::Validity(window) => {
            notes.assume(conventions::WINDOW);
            Guard::within(*window, *span)
        }
        Demand::Periodic(windows) => {
            notes.assume(conventions::WINDOW);
            is(Atom::During(windows.clone()), true)
        }
        Demand::Meter(limit, service) => {
            conventions::of_limit(*limit, notes);
            notes.assume(match service {
                Some(_) => "conditions with the same `serviceReference` share their state",
                None => "the state of a condition without a `serviceReference` belongs to the element where it stands",
            });
            Guard::TRUE
        }
        Demand::Territory(places) => Guard::any(places.iter().map(|place| match place {
            Place::Country(code) => {
                let constant = Constant::Text(format!("{COUNTRY}{code}").into());
                is(
                    Atom::Context(Arc::new(Test {
                        attribute: SPATIAL.into(),
                        relation: Relation::Equal,
                        constant,
                    })),
                    true,
                )
            }
            Place::Unknown(unknown) => opaque(&unknown.name, *span, notes),
        })),
        Demand::Duty(duty, standing, element) => {
            notes.assume(conventions::DUTY);
            if element.0.as_ref().is_some_and(|element| element.child("serviceReference").is_some()) {
                notes.leave("the services that record fees and reports");
            }
            if element.0.as_ref().is_some_and(|it| it.child("communicationFailurePolicy").is_some()) {
                notes.leave("what happens when a report cannot be sent");
            }
            match standing {
                Standing::Fulfilled | Standing::NotFulfilled => {
                    is(Atom::Fulfilled(duty.clone()), *standing == Standing::Fulfilled)
                }
                Standing::Violated | Standing::NotViolated => {
                    is(Atom::Violated(duty.clone()), *standing == Standing::Violated)
                }
            }
        }
        Demand::Context(test, passes) => is(Atom::Context(test.clone()), *passes),
        Demand::PartyIn(group) => is(Atom::PartyIn(group.clone()), true),
        Demand::AssetIn(group) => is(Atom::AssetIn(group.clone()), true),
        Demand::Variable(_) => Guard::FALSE,
        Demand::Unknown(unknown) => opaque(&unknown.name, *span, notes),
    }
}

fn opaque(name: &Name, span: Span, notes: &mut Notes) -> Guard {
    notes.assume(conventions::UNKNOWN);
    Guard::atom(Atom::Opaque(name.clone()), span)
}

/// A grant names one right, one asset and one party. This joins the rules that differ in only one of them,
/// as other languages write them.
fn gather(rules: Vec<Rule>) -> Vec<Rule> {
    let sides: [fn(&mut Rule) -> &mut Names; 3] =
        [|it| &mut it.parties, |it| &mut it.actions, |it| &mut it.assets];
    sides.into_iter().fold(rules, |rules, side| {
        let (mut joined, mut positions) = (Vec::<Rule>::new(), FxHashMap::default());
        for mut rule in rules {
            let own = std::mem::take(side(&mut rule));
            let rest = (
                rule.actions.clone(),
                rule.assets.clone(),
                rule.parties.clone(),
                rule.guard.clone(),
                rule.charges.clone(),
            );
            let position = *positions.entry((rest, own == Names::Any)).or_insert(joined.len());
            match joined.get_mut(position).map(side) {
                Some(Names::Only(names)) => names.extend_from_slice(own.listed()),
                Some(Names::Any) => {}
                None => {
                    *side(&mut rule) = own;
                    joined.push(rule);
                }
            }
        }
        for names in joined.iter_mut().map(side).filter(|names| names.listed().len() > 1) {
            *names = names.listed().iter().cloned().collect();
        }
        joined
    })
}
