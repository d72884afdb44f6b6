//! Groups of rows as permissions that a person would write: as few as can be, with common terms said once.

use std::collections::{BTreeSet, HashMap, HashSet};

use rel_core::time::{Clock, Window};
use rel_core::{Charge, Name};

use super::goal::Goal;
use super::meters;
use super::rows::Row;
use super::sharing::Group;
use crate::grouping::group_by;
use crate::model::{Asset, Constraint, Grant, Permission, RightsObject, System, Term, Test};

pub(super) fn object(groups: Vec<Group>, names: &[Name], clock: Clock, goal: &Goal<'_>) -> RightsObject {
    let used: BTreeSet<usize> = groups.iter().flat_map(Group::assets).copied().collect();
    let renumbered: HashMap<usize, usize> = used.iter().copied().zip(0..).collect();
    let mut permissions = Vec::new();
    for groups in gather(groups) {
        let assets = groups[0].assets();
        let listed =
            (assets.len() < used.len()).then(|| assets.iter().map(|asset| renumbered[asset]).collect());
        let mut permission = Permission { assets: listed, ..permission(&groups, clock) };
        if !goal.is_first_version {
            hoist_common_terms(&mut permission);
            lift_repeated_meters(&mut permission);
        }
        permissions.push(permission);
    }
    if permissions.is_empty() && goal.is_first_version {
        permissions.push(Permission::default());
    }
    let assets = used.iter().map(|&asset| Asset::named(names[asset].clone())).collect();
    RightsObject { assets, permissions, ..RightsObject::default() }
}

/// The groups of each permission. Lone rows with the same assets stand together, but no action twice.
fn gather(groups: Vec<Group>) -> Vec<Vec<Group>> {
    let mut seen = HashMap::new();
    let keyed = groups.into_iter().enumerate().map(|(position, group)| {
        let key = match group.rows.as_slice() {
            [lone] => {
                let repeats = seen.entry((lone.assets.clone(), lone.action.clone())).or_insert(0);
                *repeats += 1;
                Ok((lone.assets.clone(), *repeats))
            }
            _ => Err(position),
        };
        (key, group)
    });
    let gathered = group_by(keyed, |(key, _)| key.clone());
    gathered.into_iter().map(|groups| groups.into_iter().map(|(_, group)| group).collect()).collect()
}

fn permission(groups: &[Group], clock: Clock) -> Permission {
    let span = groups[0].rows[0].span;
    let shared: HashSet<Charge> = match groups[0].rows.as_slice() {
        [first, second, ..] => {
            &HashSet::from_iter(first.charges.clone()) & &HashSet::from_iter(second.charges.clone())
        }
        _ => HashSet::new(),
    };
    let constraint =
        |tests: Vec<Test>, span| Constraint::new(tests.into_iter().map(|test| Term { test, span }).collect());
    let grant = |row: &Row| {
        let mut tests = limits(row.charges.iter().filter(|charge| !shared.contains(charge)));
        tests.extend(stateless(row, clock));
        Grant { constraint: constraint(tests, row.span), span: row.span, ..Grant::of(row.action.clone()) }
    };
    let mut grants: Vec<Grant> = groups.iter().flat_map(|group| &group.rows).map(grant).collect();
    grants.sort_by(|a, b| a.action.cmp(&b.action));
    Permission { constraint: constraint(limits(shared.iter()), span), grants, span, ..Permission::default() }
}

fn limits<'a>(charges: impl Iterator<Item = &'a Charge>) -> Vec<Test> {
    meters::tightest(charges.map(|charge| charge.limit)).into_iter().filter_map(meters::test).collect()
}

fn stateless(row: &Row, clock: Clock) -> impl Iterator<Item = Test> {
    let system = |uid: &Name| System { uid: uid.clone(), version: None };
    let tests = [
        (row.window != Window::ALWAYS).then(|| Test::datetime(row.window.from, row.window.last(clock))),
        row.parties.as_ref().map(|parties| Test::Individual(parties.iter().cloned().collect())),
        row.systems.as_ref().map(|systems| Test::System(systems.iter().map(system).collect())),
        row.tracked.then_some(Test::Tracked { timed: None, content_access_granted: false }),
    ];
    tests.into_iter().flatten()
}

/// Says once what every action has. Devices look for `system` and `tracked` on the action, so those stay.
fn hoist_common_terms(permission: &mut Permission) {
    let [first, others @ ..] = permission.grants.as_slice() else { return };
    let is_common = |term: &&Term| {
        matches!(term.test, Test::Datetime { .. } | Test::Individual(_))
            && !others.is_empty()
            && others.iter().all(|grant| grant.constraint.terms().contains(term))
    };
    let common = first.constraint.terms().iter().filter(is_common).cloned().collect();
    move_up(permission, common);
}

/// A constraint has one element of each kind. With a single action, the permission can hold a second.
fn lift_repeated_meters(permission: &mut Permission) {
    let [only] = permission.grants.as_slice() else { return };
    let kinds = only.constraint.terms().chunk_by(|a, b| a.test.rank() == b.test.rank());
    let repeated = kinds.filter_map(|alike| alike.get(1)).cloned().collect();
    move_up(permission, repeated);
}

fn move_up(permission: &mut Permission, terms: Vec<Term>) {
    for grant in &mut permission.grants {
        let left = grant.constraint.terms().iter().filter(|term| !terms.contains(term));
        grant.constraint = Constraint::new(left.cloned().collect());
    }
    permission.constraint = Constraint::new([permission.constraint.terms(), &terms].concat());
}
