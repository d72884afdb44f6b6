//! The words for a use that is not allowed.

use rel_core::{Diagnostic, conventions};

use super::{Judge, Truth};
use crate::model::{Condition, Constraint, Entity, Extent, Rule};
use crate::vocabulary::Operator;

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
            let state = if self.is_violated(duty) { "violated" } else { "not fulfilled" };
            (format!("has the duty `{}`, which is {state}", duty.demand.key()), duty.span)
        } else {
            let unmet = refined.find(fails);
            unmet.map_or(("does not apply".into(), rule.span), |unmet| (self.unmet(unmet), unmet.span))
        };
        Diagnostic::new(format!("{} {cause}", rule.label), span.or(rule.span))
    }

    fn unmet(&self, constraint: &Constraint) -> String {
        let Some(unknown) = self.unknown_in(constraint) else {
            let is_short =
                constraint.size <= QUOTED_SIZE || matches!(*constraint.condition, Condition::Weekday(_));
            let what = if is_short {
                format!("`{constraint:#}`")
            } else {
                "a constraint holds that the use does not meet".into()
            };
            return format!("applies only if {what}");
        };
        let (attribute, is_membership) = match &*unknown.condition {
            Condition::Unknown(name) => {
                return format!("has the restriction `{name}`, which is not understood");
            }
            Condition::Context { attribute, operator, .. }
            | Condition::OneMatch { attribute, operator, .. } => {
                (attribute.as_str(), matches!(operator, Operator::IsA | Operator::IsPartOf))
            }
            _ => ("", false),
        };
        let lack = match self.used.values(attribute) {
            None if [conventions::SINCE_SIGNING, conventions::DAYS_SINCE_SIGNING].contains(&attribute) => {
                return "counts from the time of signing, which is not known".into();
            }
            None => "the use does not say".into(),
            Some([value]) if is_membership => format!("nothing says what `{value}` is in"),
            Some([value]) => format!("`{value}` cannot be compared with that"),
            Some(_) => "the values of the use do not settle it".into(),
        };
        match unknown.size > QUOTED_SIZE {
            true => format!("depends on `{attribute}`, and {lack}"),
            false => format!("depends on whether `{unknown:#}`, and {lack}"),
        }
    }

    /// The atomic constraint that leaves this one unknown, if it is.
    fn unknown_in<'c>(&self, constraint: &'c Constraint) -> Option<&'c Constraint> {
        match &*constraint.condition {
            _ if self.truth(constraint).is_some() => None,
            Condition::Logical { operands, .. } => {
                operands.iter().find_map(|operand| self.unknown_in(operand))
            }
            _ => Some(constraint),
        }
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
