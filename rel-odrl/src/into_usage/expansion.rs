//! A permission as flat rules.

use rel_core::usage::{self, Atom, Guard, Names, Prover};
use rel_core::{Diagnostic, Span};

use super::{guard, scope};
use crate::model::{Policy, Rule, within_expansion, within_rules};

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// Expands permissions, within the limits.
#[derive(Default)]
pub(super) struct Expansion {
    pub(super) rules: usize,
    pub(super) size: usize,
    pub(super) prover: Prover,
}

impl Expansion {
    pub(super) fn spend(&mut self, size: usize, span: Span) -> Result<()> {
        self.size = self.size.saturating_add(size);
        within_expansion(self.size, span)
    }

    /// The rules of a permission, without its duties or any prohibition.
    pub(super) fn of(&mut self, policy: &Policy, permission: &Rule) -> Result<Vec<usage::Rule>> {
        let mut targets = scope::parts(&permission.targets, Atom::AssetIn, policy.clock);
        let mut assignees = scope::parts(&permission.assignees, Atom::PartyIn, policy.clock);
        let mut rules = Vec::new();
        for (mut actions, refinements) in scope::actions(policy, permission, false) {
            let mut ways = guard::joint_ways(refinements.iter().chain(&permission.constraints), policy.clock);
            let is_only = [permission.actions.len(), ways.len(), targets.len(), assignees.len()] == [1; 4];
            for way in &mut ways {
                for (target, assignee) in pairs(targets.len(), assignees.len()) {
                    let (target, assignee) = (&mut targets[target], &mut assignees[assignee]);
                    let guards = [&mut target.guard, &mut assignee.guard, &mut way.guard];
                    let rule = usage::Rule {
                        actions: copy(&mut actions, is_only),
                        assets: copy(&mut target.names, is_only),
                        parties: copy(&mut assignee.names, is_only),
                        guard: Guard::all(guards.into_iter().map(|guard| copy(guard, is_only))),
                        charges: copy(&mut way.charges, is_only),
                        label: permission.label.clone(),
                        span: permission.span,
                    };
                    self.rules += 1;
                    within_rules(self.rules, rule.span)?;
                    let listed = [&rule.assets, &rule.parties].map(Names::listed).map(<[_]>::len);
                    self.spend(rule.guard.size() + rule.charges.len() + listed[0] + listed[1], rule.span)?;
                    rules.push(rule);
                }
            }
        }
        Ok(rules)
    }
}

fn pairs(firsts: usize, seconds: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..firsts * seconds).map(move |pair| (pair / seconds, pair % seconds))
}

/// A part for one rule. If that is the only rule, it gets the original.
fn copy<T: Clone + Default>(part: &mut T, is_only: bool) -> T {
    if is_only { std::mem::take(part) } else { part.clone() }
}
