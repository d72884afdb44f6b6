//! The words for a use that is not allowed.

use rel_core::Diagnostic;

use super::{Judge, Truth};
use crate::model::{Condition, Constraint, Duties, Entity, Extent, Rule};

/// The largest constraint that a message spells out.
const QUOTED_SIZE: usize = 6;

impl Judge<'_> {
    pub(super) fn forbidden(&self, rule: &Rule, truth: Truth) -> Diagnostic {
        let label = &rule.label;
        if truth.is_some() {
            return Diagnostic::new(
                format!("{label} forbids `{}` on `{}`", self.used.action, self.used.asset),
                rule.span,
            );
        }
        let (doubt, span) = match rule.conditions().find(|constraint| self.truth(constraint).is_none()) {
            Some(constraint) => (self.unmet(constraint), constraint.span),
            None if self.target(rule).is_none() => (membership("asset", &rule.targets), rule.span),
            None => (membership("party", &rule.assignees), rule.span),
        };
        Diagnostic::new(format!("{label} may forbid this use: it {doubt}"), span.or(rule.span))
    }

    pub(super) fn obstacle(&self, rule: &Rule) -> Diagnostic {
        let fails = |constraint: &&Constraint| self.ways(constraint).is_empty();
        let of_actions = rule.actions.iter().filter(|action| self.reaches(action, false));
        let mut refined = of_actions.flat_map(|action| &action.refinements);
        let sides = [
            ("asset", Some(&self.used.asset), &rule.targets),
            ("party", self.used.party.as_ref(), &rule.assignees),
        ];
        let outside =
            sides.into_iter().find(|(_, name, entities)| self.is_among(*name, entities) != Some(true));
        let (cause, span) = if let Some((side, name, entities)) = outside {
            let inside = entities.iter().filter(|entity| self.lies_in(name, &entity.extent) == Some(true));
            match inside.flat_map(|entity| &entity.refinements).find(fails) {
                Some(refinement) => (self.unmet(refinement), refinement.span),
                None => (membership(side, entities), rule.span),
            }
        } else if let Some(constraint) = rule.constraints.iter().find(fails) {
            (self.unmet(constraint), constraint.span)
        } else if let Some(duty) = rule.duties.iter().find(|duty| !self.is_settled(duty)) {
            let state = if self.policy.duties == Duties::Strict { "not fulfilled" } else { "violated" };
            (format!("has the duty `{}`, which is {state}", duty.demand.key()), duty.span)
        } else {
            let unmet = refined.find(fails);
            unmet.map_or(("does not apply".into(), rule.span), |unmet| (self.unmet(unmet), unmet.span))
        };
        Diagnostic::new(format!("{} {cause}", rule.label), span.or(rule.span))
    }

    fn unmet(&self, constraint: &Constraint) -> String {
        match &*constraint.condition {
            Condition::Unknown(name) => format!("has the restriction `{name}`, which is not understood"),
            _ if constraint.size > QUOTED_SIZE => match self.first_unknown(constraint) {
                Some(unknown) => self.unmet(unknown),
                None => "has a constraint that the use does not meet".into(),
            },
            _ if self.truth(constraint).is_none() => {
                format!("applies only if `{constraint}`, and the use does not say")
            }
            _ => format!("applies only if `{constraint}`"),
        }
    }

    /// The operand that leaves a logical constraint unknown.
    fn first_unknown<'c>(&self, constraint: &'c Constraint) -> Option<&'c Constraint> {
        let Condition::Logical { operands, .. } = &*constraint.condition else { return None };
        let is_unknown = |constraint: &&Constraint| self.truth(constraint).is_none();
        operands.iter().find(is_unknown).filter(|_| is_unknown(&constraint))
    }
}

fn membership(side: &str, entities: &[Entity]) -> String {
    let options = entities.iter().filter_map(|entity| match &entity.extent {
        Extent::Any => None,
        Extent::One(name) => Some(format!("`{name}`")),
        Extent::Collection(name) => Some(format!("in `{name}`")),
    });
    let options: Vec<_> = options.take(QUOTED_SIZE).collect();
    let more = if entities.len() > QUOTED_SIZE { " or another that it names" } else { "" };
    format!("applies only if the {side} is {}{more}", options.join(" or "))
}
