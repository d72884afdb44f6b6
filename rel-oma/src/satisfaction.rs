//! OMA's own satisfaction: a use needs a permission that covers its asset and lists its action, and it must
//! pass, and draw on, both the permission's constraint and the action's.

use std::fmt::Display;

use rel_core::index::{SHORT, Scope};
use rel_core::time::{Instant, Window};
use rel_core::usage::Duty;
use rel_core::{Action as _, Charge, Coverage, Diagnostic, Name, Parts, Use};
use rustc_hash::FxHashSet;

use crate::model::{Asset, Constraint, Permission, Rights, RightsObject, Test, Unknown};
use crate::vocabulary::{Action, SYSTEM_ATTRIBUTE};

pub(crate) fn cover(rights: &Rights, used: &Use<Action>, coverage: &mut Coverage) {
    let vetoes: Vec<_> = rights.objects.iter().map(|object| veto(object.all_vetoes(), used)).collect();
    for placed in Placed::all(rights).filter(|placed| placed.covers(&used.asset)) {
        placed.cover(vetoes[placed.object], used, coverage);
    }
}

fn veto<'a>(mut vetoes: impl Iterator<Item = &'a Unknown>, used: &Use<Action>) -> Option<&'a Unknown> {
    vetoes.find(|veto| !is_vouched_for(veto, used))
}

/// A permission, and where it stands in its licence.
struct Placed<'a> {
    rights: &'a Rights,
    object: usize,
    position: usize,
    /// Each permission and each action element owns its state. Those of its actions follow this number.
    owner: u32,
}

impl<'a> Placed<'a> {
    fn all(rights: &'a Rights) -> impl Iterator<Item = Self> {
        let places =
            rights.objects.iter().enumerate().flat_map(|(object, RightsObject { permissions, .. })| {
                permissions
                    .iter()
                    .enumerate()
                    .map(move |(position, it)| (object, position, it.grants.len() as u32))
            });
        places.scan(0, move |next, (object, position, grants)| {
            Some(Self { rights, object, position, owner: std::mem::replace(next, *next + 1 + grants) })
        })
    }

    fn permission(&self) -> &'a Permission {
        &self.rights.objects[self.object].permissions[self.position]
    }

    fn assets(&self) -> impl Iterator<Item = &'a Asset> + use<'a> {
        self.rights.objects[self.object].assets_of(self.permission())
    }

    fn covers(&self, name: &Name) -> bool {
        self.assets().any(|asset| asset.answers_to(name))
    }

    /// Judges a use of an asset that it covers.
    fn cover(&self, veto: Option<&Unknown>, used: &Use<Action>, coverage: &mut Coverage) {
        let (permission, now) = (self.permission(), self.rights.clock.instant(used.at));
        let label = || self.rights.label(self.object, self.position);
        let refusal = |cause, span| Diagnostic::new(format!("{} {cause}", label()), span);
        for (grant, own) in permission.grants.iter().zip(self.owner + 1..) {
            if grant.action != used.action {
                continue;
            }
            let mut terms = permission.constraint.terms().iter().chain(grant.constraint.terms());
            if let Some(veto) = veto {
                coverage.refuse(|| refusal(not_understood(veto), veto.element.span));
            } else if let Some(term) = terms.find(|term| !passes(&term.test, used, now)) {
                coverage.refuse(|| refusal(obstacle(&term.test, used, now), term.span));
            } else {
                let drawn =
                    charges(&permission.constraint, self.owner).chain(charges(&grant.constraint, own));
                coverage.offer(drawn, || Diagnostic::new(label(), grant.span));
            }
        }
    }

    /// A bound on the uses that it covers.
    fn scope(&self) -> Scope {
        let passing = |constraint: &Constraint| {
            Scope::all(constraint.terms().iter().filter_map(|term| match &term.test {
                &Test::Datetime { start, end, .. } => Some(Scope::during(Window {
                    from: start,
                    until: end.map(|end| end + self.rights.clock.tick()),
                })),
                Test::Individual(users) => Some(Scope::parties(users.iter().cloned())),
                _ => None,
            }))
        };
        let Permission { constraint, grants, .. } = self.permission();
        let grants =
            grants.iter().map(|it| Scope::all([Scope::actions([it.action.name()]), passing(&it.constraint)]));
        let assets = Scope::assets(self.assets().flat_map(Asset::names).cloned());
        Scope::all([assets, passing(constraint), Scope::any(grants)])
    }
}

/// The permissions of a licence, for an index.
pub(crate) struct Permissions<'a> {
    /// Each with the names of its assets, if it has many.
    permissions: Vec<(Placed<'a>, Option<FxHashSet<&'a Name>>)>,
    /// Those of each rights object.
    vetoes: Vec<Vec<&'a Unknown>>,
}

impl<'a> Permissions<'a> {
    pub(crate) fn of(rights: &'a Rights) -> Self {
        let with_names = |placed: Placed<'a>| {
            let names = placed.assets().nth(SHORT).map(|_| placed.assets().flat_map(Asset::names).collect());
            (placed, names)
        };
        Self {
            permissions: Placed::all(rights).map(with_names).collect(),
            vetoes: rights.objects.iter().map(|object| object.all_vetoes().collect()).collect(),
        }
    }
}

impl Parts<Action> for Permissions<'_> {
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_> {
        Box::new(self.permissions.iter().map(|(placed, _)| placed.scope()))
    }

    fn cover(&self, among: &[usize], used: &Use<Action>, coverage: &mut Coverage) {
        for (placed, names) in among.iter().map(|&position| &self.permissions[position]) {
            if names.as_ref().map_or_else(|| placed.covers(&used.asset), |it| it.contains(&used.asset)) {
                placed.cover(veto(self.vetoes[placed.object].iter().copied(), used), used, coverage);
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
