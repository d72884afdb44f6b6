//! What a policy has against a use apart from its own satisfaction.

use rel_core::{Constant, Diagnostic, Name, Subject, Use};

use super::{Judge, all};
use crate::model::{ClosedSet, Condition, Policy, Rule};
use crate::vocabulary::Operator;

/// Why a use that the policy would permit is denied: it states a membership which the policy does not know, and
/// which would forbid it.
pub(crate) fn objection(policy: &Policy, used: &Use) -> Option<Diagnostic> {
    if used.part_of.values().all(|collections| collections.is_empty()) {
        return None;
    }
    let judge = Judge::new(policy, used);
    let of_prohibitions = policy.binding_prohibitions().iter().find_map(|rule| judge.contradiction(rule));
    let cause = of_prohibitions
        .or_else(|| policy.closed_sets.iter().find_map(|set| judge.unlisted_member(set)))
        .or_else(|| {
            let banning = policy.binding_prohibitions().iter().map(|rule| (rule, Operator::IsAnyOf));
            let mut excluding =
                banning.chain(policy.permissions.iter().map(|rule| (rule, Operator::IsNoneOf)));
            excluding.find_map(|(rule, operator)| judge.excluded_whole(rule, operator))
        })?;
    let would_permit = policy.binding_prohibitions().iter().all(|rule| judge.prohibits(rule) == Some(false))
        && policy.permissions.iter().any(|rule| !judge.ways_through(rule).is_empty());
    would_permit.then_some(cause)
}

/// The prohibitions that may forbid a use.
pub(crate) fn prohibitions(policy: &Policy, used: &Use) -> Vec<Diagnostic> {
    if policy.prohibitions.is_empty() {
        return Vec::new();
    }
    let judge = Judge::new(policy, used);
    let judged = policy.prohibitions.iter().map(|rule| (rule, judge.prohibits(rule)));
    judged
        .filter(|(_, truth)| *truth != Some(false))
        .map(|(rule, truth)| judge.forbidden(rule, truth))
        .collect()
}

impl Judge<'_> {
    fn states(&self, member: &Name, collection: &Name) -> bool {
        member != collection && self.used.belongs(member, collection) == Some(true)
    }

    fn contradiction(&self, rule: &Rule) -> Option<Diagnostic> {
        let stated = |subject: Subject| {
            let member =
                if subject == Subject::Target { &self.used.asset } else { self.used.party.as_ref()? };
            let mut wholes = rule.wholes.iter().filter(|(side, _)| *side == subject);
            wholes.find_map(|(_, whole)| self.states(member, whole).then_some((member, whole)))
        };
        let (asset, party) = (stated(Subject::Target), stated(Subject::Assignee));
        let (member, whole) = asset.or(party)?;
        let target = if asset.is_some() { Some(true) } else { self.target(rule) };
        let assignee = if party.is_some() { Some(true) } else { self.assignee(rule) };
        let message = format!(
            "the use puts `{member}` in `{whole}`, which {} names, though the policy gives it no such member",
            rule.label
        );
        let help = "a collection that is typed as one and lists no members takes them from the use";
        (all([target, assignee, self.action(rule, true), self.all(&rule.constraints)]) != Some(false))
            .then(|| Diagnostic::new(message, rule.span).with_help(help))
    }

    /// The use puts one of its values in a name that a rule excludes by this operator, which takes it for one value.
    fn excluded_whole(&self, rule: &Rule, excluding: Operator) -> Option<Diagnostic> {
        let mut found = None;
        let mut look = |leaf: &Condition| {
            let Condition::Context { attribute, operator, operands } = leaf else { return };
            let values = self.used.values(attribute).into_iter().flatten().filter(|_| *operator == excluding);
            for (value, operand) in values.flat_map(|value| operands.iter().map(move |it| (value, it))) {
                if let Constant::Text(whole) = &operand.constant
                    && self.states(value, whole)
                {
                    found = Some(format!(
                        "the use puts `{value}` in `{whole}`, which {} excludes, though the policy gives it no such member",
                        rule.label
                    ));
                }
            }
        };
        rule.conditions().for_each(|constraint| constraint.each_leaf(&mut look));
        let bears =
            all([self.target(rule), self.assignee(rule), self.action(rule, excluding == Operator::IsAnyOf)]);
        let help = "`isPartOf` takes the members of a collection from the use";
        Some(Diagnostic::new(found.filter(|_| bears != Some(false))?, rule.span).with_help(help))
    }

    fn unlisted_member(
        &self,
        ClosedSet { attribute, name, members, span }: &ClosedSet,
    ) -> Option<Diagnostic> {
        let attributes =
            [attribute.clone(), Subject::Target.attribute(attribute), Subject::Assignee.attribute(attribute)];
        let mut values = attributes.iter().filter_map(|attribute| self.used.values(attribute)).flatten();
        let value = values.find(|value| !members.contains(*value) && self.states(value, name))?;
        let message =
            format!("the use puts `{value}` in `{name}`, though the policy gives it no such member");
        Some(Diagnostic::new(message, *span))
    }
}
