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
        let targets = scope::parts(&permission.targets, Atom::AssetIn, policy.clock);
        let assignees = scope::parts(&permission.assignees, Atom::PartyIn, policy.clock);
        let mut rules = Vec::new();
        for (actions, refinements) in scope::actions(policy, permission, false) {
            for way in guard::joint_ways(refinements.iter().chain(&permission.constraints), policy.clock) {
                for (target, assignee) in targets.iter().flat_map(|t| assignees.iter().map(move |a| (t, a))) {
                    let rule = usage::Rule {
                        actions: actions.clone(),
                        assets: target.names.clone(),
                        parties: assignee.names.clone(),
                        guard: Guard::all([target.guard.clone(), assignee.guard.clone(), way.guard.clone()]),
                        charges: way.charges.clone(),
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
