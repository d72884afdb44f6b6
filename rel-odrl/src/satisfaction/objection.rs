//! What a policy has against a use apart from its own satisfaction.

use rel_core::{Constant, Diagnostic, Name, Subject, Use};

use super::{Judge, all};
use crate::model::{ClosedSet, Condition, Policy, Rule};
use crate::vocabulary::Operator;

/// A part of a policy that takes some names to have no members but those listed.
enum Closing<'a> {
    /// The targets and assignees of a prohibition.
    Wholes(&'a Rule),
    Set(&'a ClosedSet),
    /// The values that a rule excludes by this operator.
    Values(&'a Rule, Operator),
}

impl<'a> Closing<'a> {
    fn numbered(policy: &'a Policy, number: usize) -> Option<Self> {
        let (prohibitions, sets) = (policy.binding_prohibitions(), &policy.closed_sets);
        let past = |prohibitions: usize| number - prohibitions - sets.len();
        (prohibitions.get(number).map(Self::Wholes))
            .or_else(|| sets.get(number - prohibitions.len()).map(Self::Set))
            .or_else(|| Some(Self::Values(prohibitions.get(past(prohibitions.len()))?, Operator::IsAnyOf)))
            .or_else(|| {
                Some(Self::Values(policy.permissions.get(past(2 * prohibitions.len()))?, Operator::IsNoneOf))
            })
    }

    fn each_name(&self, visit: &mut impl FnMut(&Name)) {
        match *self {
            Self::Wholes(rule) => rule.wholes.iter().for_each(|(_, whole)| visit(whole)),
            Self::Set(set) => visit(&set.name),
            Self::Values(rule, excluding) => each_excluded(rule, excluding, |_, whole| visit(whole)),
        }
    }
}

/// Visits each attribute and text that a rule compares by this operator.
pub(crate) fn each_excluded(rule: &Rule, excluding: Operator, mut visit: impl FnMut(&Name, &Name)) {
    let mut look = |leaf: &Condition| {
        let Condition::Context { attribute, operator, operands } = leaf else { return };
        for operand in operands.iter().filter(|_| *operator == excluding) {
            if let Constant::Text(whole) = &operand.constant {
                visit(attribute, whole);
            }
        }
    };
    rule.own_conditions().for_each(|constraint| constraint.each_leaf(&mut look));
}

/// The names that a use may not give new members, each with the number of a part that says so.
pub(crate) fn closed_names(policy: &Policy) -> Vec<(usize, Name)> {
    let mut names = Vec::new();
    for (number, part) in (0..).map_while(|number| Closing::numbered(policy, number)).enumerate() {
        part.each_name(&mut |name| names.push((number, name.clone())));
    }
    names
}

/// Why a use that the policy would permit is denied: it states a membership which the policy does not know, and
/// which would forbid it. `among` has numbers of [`closed_names`].
pub(crate) fn objection(policy: &Policy, among: &[usize], used: &Use) -> Option<Diagnostic> {
    let judge = Judge::new(policy, used);
    let cause = among.iter().find_map(|&number| match Closing::numbered(policy, number)? {
        Closing::Wholes(rule) => judge.contradiction(rule),
        Closing::Set(set) => judge.unlisted_member(set),
        Closing::Values(rule, excluding) => judge.excluded_whole(rule, excluding),
    })?;
    let would_permit = policy.binding_prohibitions().iter().all(|rule| judge.prohibits(rule) == Some(false))
        && policy.permissions.iter().any(|rule| !judge.ways_through(rule).is_empty());
    would_permit.then_some(cause)
}

/// How the prohibition at this position may forbid a use, if it may.
pub(crate) fn prohibition(policy: &Policy, position: usize, used: &Use) -> Option<Diagnostic> {
    let (judge, rule) = (Judge::new(policy, used), policy.prohibitions.get(position)?);
    let truth = judge.prohibits(rule);
    (truth != Some(false)).then(|| judge.forbidden(rule, truth))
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
        each_excluded(rule, excluding, |attribute, whole| {
            if let Some(value) =
                self.used.values(attribute).into_iter().flatten().rfind(|it| self.states(it, whole))
            {
                found = Some(format!(
                    "the use puts `{value}` in `{whole}`, which {} excludes, though the policy gives it no such member",
                    rule.label
                ));
            }
        });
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
