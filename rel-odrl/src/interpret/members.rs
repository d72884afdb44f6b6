//! Gives the names in a rule the members that facts give them.
//!
//! A use is completed by the facts that were given, and so a test of membership needs no more. What is written
//! here is the rest: the facts of the policy's own file, and the members of names that a rule takes for one thing.

use rel_core::{Constant, Name, Subject};
use rustc_hash::FxHashSet;

use super::faults::Result;
use super::reader::Reader;
use crate::facts::PART_OF;
use crate::model::{Condition, Constraint, Entity, Extent, Operand, Rule};
use crate::vocabulary::Operator;

const CHAINED: &str = "proofs take a use to state collections only for its own asset, party and values";

impl Reader<'_> {
    pub(super) fn follow_facts(&mut self, rule: &mut Rule, permits: bool) -> Result<()> {
        if self.whole.facts.is_empty() {
            return Ok(());
        }
        let before = Constraint::total_size(rule.conditions());
        // Where a list of values excludes, leaving out their members would grant.
        let excluding = if permits { Operator::IsNoneOf } else { Operator::IsAnyOf };
        rule.replace_conditions(&mut |leaf, _| self.with_members(leaf, excluding));
        // A duty's constraint holds against the user, as a prohibition's does.
        for constraint in rule.duties.iter_mut().flat_map(|duty| &mut duty.constraints) {
            let replaced =
                constraint.replaced(false, &mut |leaf, _| self.with_members(leaf, Operator::IsAnyOf));
            replaced.into_iter().for_each(|replaced| *constraint = replaced);
        }
        self.spend(Constraint::total_size(rule.conditions()).saturating_sub(before), rule.span)?;
        for (subject, entities) in
            [(Subject::Target, &mut rule.targets), (Subject::Assignee, &mut rule.assignees)]
        {
            for position in 0..entities.len() {
                let members = self.members_of(&mut entities[position].extent, permits);
                self.spend(members.len() * (1 + entities[position].refinements.len()), rule.span)?;
                for extent in members {
                    if let (Extent::One(name), false) = (&extent, permits) {
                        rule.wholes.push((subject, name.clone()));
                    }
                    entities.push(Entity { extent, ..entities[position].clone() });
                }
            }
        }
        Ok(())
    }

    /// Whether a name has members beside those that the policy lists by `partOf`.
    pub(super) fn has_unlisted_members(&self, name: &Name) -> bool {
        self.settings.facts.below(name).next().is_some()
            || self.whole.stated.below(name).any(|it| it.link != PART_OF)
    }

    /// What a target or assignee also stands for. In a permission, a name to which the given facts lead becomes a
    /// collection. In a prohibition it stays closed, or every unknown name would be in doubt.
    fn members_of(&mut self, extent: &mut Extent, permits: bool) -> Vec<Extent> {
        let is_given = |name: &Name| self.settings.facts.below(name).next().is_some();
        let name = match &*extent {
            Extent::Any => return Vec::new(),
            Extent::One(name) if !self.has_unlisted_members(name) => return Vec::new(),
            Extent::One(name) if !(permits && is_given(name)) => {
                let (members, _) = self.walk(name, true);
                if !(permits && members.iter().any(is_given)) {
                    return members.into_iter().map(Extent::One).collect();
                }
                name.clone()
            }
            Extent::One(name) | Extent::Collection(name) => name.clone(),
        };
        let stated = self.stated_members(&name, true);
        *extent = Extent::Collection(name);
        stated.into_iter().map(Extent::Collection).collect()
    }

    fn with_members(&mut self, leaf: &Condition, excluding: Operator) -> Option<Condition> {
        let (Condition::Context { operator, operands, .. } | Condition::OneMatch { operator, operands, .. }) =
            leaf
        else {
            return None;
        };
        let names = operands.iter().filter_map(|operand| match &operand.constant {
            Constant::Text(name) => Some(name),
            _ => None,
        });
        let (mut seen, mut added) = (FxHashSet::from_iter(names.clone().cloned()), Vec::new());
        for name in names {
            let members = match operator {
                _ if self.expansion > rel_core::limits::EXPANSION => break,
                Operator::IsA | Operator::IsPartOf => self.stated_members(name, false),
                _ if *operator == excluding => self.walk(name, false).0,
                _ => break,
            };
            let new = members.into_iter().filter(|member| seen.insert(member.clone()));
            added.extend(new.map(|member| Operand::from(Constant::Text(member))));
        }
        let mut longer = (!added.is_empty()).then(|| leaf.clone())?;
        if let Condition::Context { operands, .. } | Condition::OneMatch { operands, .. } = &mut longer {
            operands.append(&mut added);
        }
        Some(longer)
    }

    /// The names that a fact of the policy's own file puts in this one, or in a member of it.
    fn stated_members(&mut self, whole: &Name, is_listed: bool) -> Vec<Name> {
        if self.whole.stated.is_empty() {
            return Vec::new();
        }
        self.notes.assume(CHAINED);
        self.notes
            .leave("the facts in its file, which other facts could carry further than the members written");
        let (members, stated) = self.walk(whole, is_listed);
        members.into_iter().filter(|member| stated.contains(member)).collect()
    }

    /// All the members of a name, and those of them that the policy's own file places. If it `is_listed`, its own
    /// parts were read with their refinements already, and are left out.
    fn walk(&mut self, whole: &Name, is_listed: bool) -> (Vec<Name>, FxHashSet<Name>) {
        let (own, mut stated, mut steps) = (&self.whole.stated, FxHashSet::default(), 0);
        let members = self.whole.facts.members(whole, |fact| {
            let is_stated = own.above(&fact.member).any(|it| std::ptr::eq(it, fact));
            stated.extend(is_stated.then(|| fact.member.clone()));
            steps += 1;
            !(is_stated && is_listed && fact.link == PART_OF && fact.whole == *whole)
        });
        self.expansion = self.expansion.saturating_add(steps / 16);
        (members, stated)
    }
}
