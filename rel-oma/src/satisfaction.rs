//! OMA's own satisfaction: a use needs a permission that covers its asset and lists its action, and it must
//! pass, and draw on, both the permission's constraint and the action's.

use std::fmt::Display;

use rel_core::time::Instant;
use rel_core::usage::Duty;
use rel_core::{Charge, Coverage, Diagnostic, Use};

use crate::model::{Constraint, Rights, Test, Unknown};
use crate::vocabulary::{Action, SYSTEM_ATTRIBUTE};

pub(crate) fn cover(rights: &Rights, used: &Use<Action>, coverage: &mut Coverage) {
    let now = rights.clock.instant(used.at);
    // Each permission and each action element owns its state.
    let mut owners = 0..;
    for (number, object) in rights.objects.iter().enumerate() {
        let veto = object.all_vetoes().find(|veto| !is_vouched_for(veto, used));
        let in_agreement = object.assets.iter().any(|asset| asset.answers_to(&used.asset));
        for (position, permission) in object.permissions.iter().enumerate() {
            let shared = owners.next().unwrap_or_default();
            let covered = in_agreement
                && (permission.assets.is_none()
                    || object.assets_of(permission).any(|asset| asset.answers_to(&used.asset)));
            let label = || rights.label(number, position);
            let refusal = |cause, span| Diagnostic::new(format!("{} {cause}", label()), span);
            for (grant, own) in permission.grants.iter().zip(&mut owners) {
                if !covered || grant.action != used.action {
                    continue;
                }
                let mut terms = permission.constraint.terms().iter().chain(grant.constraint.terms());
                if let Some(veto) = veto {
                    coverage.refuse(|| refusal(not_understood(veto), veto.element.span));
                } else if let Some(term) = terms.find(|term| !passes(&term.test, used, now)) {
                    coverage.refuse(|| refusal(obstacle(&term.test, used, now), term.span));
                } else {
                    let drawn =
                        charges(&permission.constraint, shared).chain(charges(&grant.constraint, own));
                    coverage.offer(drawn, || Diagnostic::new(label(), grant.span));
                }
            }
        }
    }
}

fn charges(constraint: &Constraint, owner: u32) -> impl Iterator<Item = Charge> {
    constraint.limits().map(move |limit| Charge { owner, limit })
}

/// Whether a use passes a test, whatever the meters show.
fn passes(test: &Test, used: &Use<Action>, now: Instant) -> bool {
    match test {
        Test::Count(count) | Test::TimedCount { count, .. } => *count > 0,
        Test::Interval(length) | Test::Accumulated(length) => length.is_positive(),
        Test::Datetime { start, end, .. } => {
            start.is_none_or(|start| start <= now) && end.is_none_or(|end| now <= end)
        }
        Test::Individual(users) => used.party.as_ref().is_some_and(|party| users.contains(party)),
        Test::System(systems) => {
            used.value(SYSTEM_ATTRIBUTE).is_some_and(|target| systems.iter().any(|it| it.uid == *target))
        }
        Test::Tracked { content_access_granted, .. } => {
            *content_access_granted || Duty::to(Duty::TRACK).is_fulfilled(used)
        }
        Test::Unknown(unknown) | Test::Veto(unknown) => is_vouched_for(unknown, used),
    }
}

fn is_vouched_for(unknown: &Unknown, used: &Use<Action>) -> bool {
    used.vouches(&unknown.name) == Some(true)
}

/// Why a use fails a test, in words that follow the name of the permission.
fn obstacle(test: &Test, used: &Use<Action>, now: Instant) -> String {
    if let Some(cause) = test.futility() {
        return format!("has {cause}, which grants nothing");
    }
    let unless_stated = |stated: bool, lack| if stated { "" } else { lack };
    match test {
        Test::Datetime { start: Some(start), .. } if now < *start => format!("does not start until {start}"),
        Test::Datetime { end: Some(end), .. } => format!("ended at {end}"),
        Test::Individual(users) => {
            let lack = unless_stated(used.party.is_some(), ", and the use names no party");
            format!("is only for {}{lack}", one_of(users))
        }
        Test::System(systems) => {
            let lack = unless_stated(used.value(SYSTEM_ATTRIBUTE).is_some(), ", and the use does not say");
            format!("applies only if `{SYSTEM_ATTRIBUTE}` is {}{lack}", one_of(systems))
        }
        Test::Tracked { .. } if Duty::to(Duty::TRACK).is_violated(used) => {
            format!("is tracked, and the duty `{}` is violated", Duty::TRACK)
        }
        Test::Tracked { .. } => format!("is tracked, and the duty `{}` is not fulfilled", Duty::TRACK),
        Test::Unknown(unknown) | Test::Veto(unknown) => not_understood(unknown),
        _ => "does not apply".to_owned(),
    }
}

fn not_understood(Unknown { name, term, .. }: &Unknown) -> String {
    format!("is restricted by `{}`, which is not understood (`{name}`)", term.0)
}

fn one_of(names: &[impl Display]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.len() - shown.len() {
        0 => shown.join(" or "),
        more => format!("{} or {more} others", shown.join(", ")),
    }
}
