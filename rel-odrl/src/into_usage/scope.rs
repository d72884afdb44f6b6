//! The actions, targets and assignees of a rule as flat names.

use rel_core::Name;
use rel_core::time::Clock;
use rel_core::usage::{Atom, Guard, Names};

use super::guard;
use crate::model::{Action, Constraint, Entity, Extent, Policy, Rule};
use crate::vocabulary::Reach;

/// Some names, under a condition.
pub(super) struct Part {
    pub(super) names: Names,
    pub(super) guard: Guard,
}

/// The actions that a rule reaches. Neighbours with the same refinements stay together.
pub(super) fn actions<'a>(
    policy: &'a Policy,
    rule: &'a Rule,
    prohibiting: bool,
) -> impl Iterator<Item = (Names, &'a [Constraint])> {
    rule.actions.chunk_by(|a, b| a.refinements == b.refinements).map(move |alike| {
        if let [Action { reach: Reach::Within(name), refinements }] = alike {
            return (Names::Only(policy.hierarchy.below(name, prohibiting)), &refinements[..]);
        }
        let reached = alike.iter().map(|action| match &action.reach {
            Reach::Any => None,
            Reach::Within(name) => Some(policy.hierarchy.below(name, prohibiting)),
            Reach::Only(name) => Some(vec![name.clone()]),
        });
        let reached: Option<Vec<_>> = reached.collect();
        (reached.map_or(Names::Any, |names| names.into_iter().flatten().collect()), &alike[0].refinements[..])
    })
}

/// The assets or parties of a rule. `member` is the atom for belonging to a collection.
pub(super) fn parts(entities: &[Entity], member: fn(Name) -> Atom, clock: Clock) -> Vec<Part> {
    let is_one = |entity: &Entity| matches!(entity.extent, Extent::One(_));
    let groups = entities.chunk_by(|a, b| is_one(a) == is_one(b) && a.refinements == b.refinements);
    let part = |alike: &[Entity]| {
        let refinements = guard::of_all(&alike[0].refinements, clock);
        if is_one(&alike[0]) {
            let names = alike.iter().filter_map(|entity| entity.extent.name().cloned());
            return Part { names: names.collect(), guard: refinements };
        }
        let within = alike.iter().map(|entity| match entity.extent.name() {
            Some(collection) => Guard::atom(member(collection.clone()), entity.span),
            None => Guard::TRUE,
        });
        Part { names: Names::Any, guard: Guard::all([Guard::any(within), refinements]) }
    };
    groups.map(part).collect()
}
