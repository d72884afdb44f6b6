//! The uses that contradict a policy about a collection, in the terms of usage.

use rel_core::usage::{self, Bar, Guard, Member, Membership};
use rel_core::{Name, Subject};

use super::bans::Bans;
use super::expansion::{Expansion, Result};
use crate::model::{Entity, Extent, Policy, Rule};
use crate::satisfaction::each_excluded;
use crate::vocabulary::Operator;

/// They bar every use to which the policy has an [objection](crate::satisfaction::objection).
pub(crate) fn bars(policy: &Policy) -> Result<Vec<Bar>> {
    let (mut bars, mut expansion) = (Vec::new(), Expansion::default());
    let mut bar = |memberships, rule: Rule| -> Result<()> {
        let bans = Bans::default().and(policy, std::slice::from_ref(&rule));
        let bears = bans.on(&usage::Rule::default(), &mut expansion)?.into_iter().map(|(_, guard)| guard);
        bars.push(Bar { memberships, unless: !Guard::any(bears) });
        Ok(())
    };
    for rule in policy.binding_prohibitions() {
        for sides in [&[Subject::Target][..], &[Subject::Assignee], &[Subject::Target, Subject::Assignee]] {
            let memberships: Vec<_> = sides.iter().map(|&side| in_wholes(rule, side)).collect();
            if memberships.iter().all(|membership| !membership.collections.is_empty()) {
                bar(memberships, open_on(rule, sides))?;
            }
        }
    }
    let prohibitions = policy.binding_prohibitions().iter().map(|rule| (rule, Operator::IsAnyOf));
    for (rule, excluding) in prohibitions.chain(policy.permissions.iter().map(|it| (it, Operator::IsNoneOf)))
    {
        let mut excluded = Vec::new();
        each_excluded(rule, excluding, |attribute, whole| excluded.push((attribute.clone(), whole.clone())));
        for alike in excluded.chunk_by(|a, b| a.0 == b.0) {
            let collections = alike.iter().map(|(_, whole)| whole.clone()).collect();
            bar(vec![of_value(alike[0].0.clone(), collections, Vec::new())], scope_of(rule))?;
        }
    }
    for set in &policy.closed_sets {
        let about = [Subject::Target, Subject::Assignee].map(|subject| subject.attribute(&set.attribute));
        for attribute in std::iter::once(set.attribute.clone()).chain(about) {
            let membership =
                of_value(attribute, vec![set.name.clone()], set.members.iter().cloned().collect());
            bars.push(Bar { memberships: vec![membership], unless: Guard::FALSE });
        }
    }
    Ok(bars)
}

fn in_wholes(rule: &Rule, side: Subject) -> Membership {
    let wholes = rule.wholes.iter().filter(|(subject, _)| *subject == side);
    Membership {
        member: if side == Subject::Target { Member::Asset } else { Member::Party },
        collections: wholes.map(|(_, whole)| whole.clone()).collect(),
        listed: Vec::new(),
    }
}

fn of_value(attribute: Name, collections: Vec<Name>, listed: Vec<Name>) -> Membership {
    Membership { member: Member::Value(attribute), collections, listed }
}

/// The rule for any name on these sides.
fn open_on(rule: &Rule, sides: &[Subject]) -> Rule {
    let mut open = rule.clone();
    for side in sides {
        let entities = if *side == Subject::Target { &mut open.targets } else { &mut open.assignees };
        *entities = vec![Entity { extent: Extent::Any, refinements: Vec::new(), span: rule.span }];
    }
    open
}

/// The rule without its constraints, and without the meters on its actions.
fn scope_of(rule: &Rule) -> Rule {
    let mut scope = Rule { constraints: Vec::new(), ..rule.clone() };
    scope.actions.iter_mut().for_each(|action| action.refinements.retain(|it| !it.is_metered));
    scope
}
