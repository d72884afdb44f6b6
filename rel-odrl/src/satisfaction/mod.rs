//! ODRL's own satisfaction: which permissions cover a use, in Kleene's three-valued logic.
//!
//! A permission applies only if it is known to, and a prohibition unless it is known not to.

mod explanation;
mod objection;
mod parts;

use std::borrow::Borrow;
use std::cmp::Ordering;

pub(crate) use objection::{closed_names, each_excluded, objection, prohibition};
pub(crate) use parts::{Permissions, scopes};

use rel_core::time::{Instant, Periodic};
use rel_core::{Charge, Constant, Coverage, Diagnostic, Name, Span, Use};

use crate::model::{
    Action, Condition, Connective, Constraint, Duties, Duty, Entity, Extent, Operand, Policy, Rule,
};
use crate::vocabulary::{Operator, Reach};

/// `None` is unknown.
pub(crate) type Truth = Option<bool>;

pub(crate) fn all(truths: impl IntoIterator<Item = Truth>) -> Truth {
    let mut all = Some(true);
    for truth in truths {
        match truth {
            Some(false) => return Some(false),
            None => all = None,
            Some(true) => {}
        }
    }
    all
}

fn any(truths: impl IntoIterator<Item = Truth>) -> Truth {
    not(all(truths.into_iter().map(not)))
}

fn not(truth: Truth) -> Truth {
    truth.map(|holds| !holds)
}

fn exactly_one(truths: impl Iterator<Item = Truth>) -> Truth {
    let (mut holding, mut unknown) = (0, false);
    for truth in truths {
        holding += usize::from(truth == Some(true));
        unknown |= truth.is_none();
    }
    (holding > 1 || !unknown).then_some(holding == 1)
}

pub(crate) fn cover(policy: &Policy, used: &Use, coverage: &mut Coverage) {
    cover_by(policy, policy.permissions.iter(), policy.binding_prohibitions().iter(), used, coverage);
}

/// Judges a use by those rules of a policy that may bear on it.
fn cover_by<R: Borrow<Rule>>(
    policy: &Policy,
    permissions: impl Iterator<Item = R>,
    prohibitions: impl Iterator<Item = R>,
    used: &Use,
    coverage: &mut Coverage,
) {
    if let Some(cause) = &policy.void {
        return coverage.refuse(|| cause.clone());
    }
    if policy.media.impossible(&used.asset) == Some(&used.action) {
        let Use { action, asset, .. } = used;
        let cause = || format!("by its media type, `{asset}` is not something to `{action}`");
        return coverage.refuse(|| Diagnostic::new(cause(), Span::NONE));
    }
    let judge = Judge::new(policy, used);
    let mut prohibitions = prohibitions.map(|rule| (judge.prohibits(rule.borrow()), rule));
    if let Some((truth, rule)) = prohibitions.find(|(truth, _)| *truth != Some(false)) {
        return coverage.refuse(|| judge.forbidden(rule.borrow(), truth));
    }
    for rule in permissions.filter(|rule| judge.is_about(rule.borrow())) {
        let rule = rule.borrow();
        let ways = judge.ways_through(rule);
        if ways.is_empty() {
            coverage.refuse(|| judge.obstacle(rule));
        }
        for charges in ways {
            coverage.offer(charges, || Diagnostic::new(rule.label.as_str(), rule.span));
        }
    }
}

/// Judges the parts of a policy at one use.
pub(crate) struct Judge<'a> {
    policy: &'a Policy,
    used: &'a Use,
    /// The actions through which a permission, and a prohibition, reaches the use.
    permitted_by: Vec<Name>,
    prohibited_by: Vec<Name>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(policy: &'a Policy, used: &'a Use) -> Self {
        let above = |prohibiting| policy.hierarchy.above(&used.action, prohibiting);
        Self { policy, used, permitted_by: above(false), prohibited_by: above(true) }
    }

    /// Whether a permission names the action, and may name the asset.
    fn is_about(&self, rule: &Rule) -> bool {
        let asset = Some(&self.used.asset);
        rule.targets.iter().any(|target| self.lies_in(asset, &target.extent) != Some(false))
            && rule.actions.iter().any(|action| self.reaches(action, false))
    }

    fn prohibits(&self, rule: &Rule) -> Truth {
        match self.target(rule) {
            Some(false) => Some(false),
            target => {
                all([target, self.action(rule, true), self.assignee(rule), self.all(&rule.constraints)])
            }
        }
    }

    /// The sets of meters to which a permission could charge the use.
    fn ways_through(&self, rule: &Rule) -> Vec<Vec<Charge>> {
        let applies = all([self.target(rule), self.assignee(rule)]) == Some(true)
            && rule.duties.iter().all(|duty| self.is_settled(duty));
        let actions = rule.actions.iter().filter(|action| applies && self.reaches(action, false));
        actions
            .flat_map(|action| self.joint_ways(action.refinements.iter().chain(&rule.constraints)))
            .collect()
    }

    fn joint_ways<'c>(&self, constraints: impl Iterator<Item = &'c Constraint>) -> Vec<Vec<Charge>> {
        constraints.fold(vec![Vec::new()], |mut so_far, constraint| match self.ways(constraint).as_slice() {
            [only] => {
                so_far.iter_mut().for_each(|way| way.extend(only));
                so_far
            }
            ways => so_far
                .iter()
                .flat_map(|one| ways.iter().map(move |other| [&one[..], other].concat()))
                .collect(),
        })
    }

    fn ways(&self, constraint: &Constraint) -> Vec<Vec<Charge>> {
        match &*constraint.condition {
            _ if !constraint.is_metered => {
                (self.truth(constraint) == Some(true)).then(Vec::new).into_iter().collect()
            }
            Condition::Logical { connective: Connective::And, operands } => self.joint_ways(operands.iter()),
            Condition::Logical { operands, .. } => {
                operands.iter().flat_map(|operand| self.ways(operand)).collect()
            }
            meter => meter.charge(self.policy.clock).map(|charge| vec![charge]).into_iter().collect(),
        }
    }

    fn reaches(&self, action: &Action, prohibiting: bool) -> bool {
        match &action.reach {
            Reach::Any => true,
            Reach::Only(name) => *name == self.used.action,
            Reach::Within(name) if prohibiting => self.prohibited_by.contains(name),
            Reach::Within(name) => self.permitted_by.contains(name),
        }
    }

    pub(crate) fn action(&self, rule: &Rule, prohibiting: bool) -> Truth {
        let reaching = rule.actions.iter().filter(|action| self.reaches(action, prohibiting));
        any(reaching.map(|action| self.all(&action.refinements)))
    }

    pub(crate) fn target(&self, rule: &Rule) -> Truth {
        self.is_among(Some(&self.used.asset), &rule.targets)
    }

    pub(crate) fn assignee(&self, rule: &Rule) -> Truth {
        self.is_among(self.used.party.as_ref(), &rule.assignees)
    }

    fn is_among(&self, name: Option<&Name>, entities: &[Entity]) -> Truth {
        any(entities.iter().map(|entity| match self.lies_in(name, &entity.extent) {
            Some(false) => Some(false),
            inside => all([inside, self.all(&entity.refinements)]),
        }))
    }

    fn lies_in(&self, name: Option<&Name>, extent: &Extent) -> Truth {
        match extent {
            Extent::Any => Some(true),
            Extent::One(one) => Some(name? == one),
            Extent::Collection(collection) => self.used.belongs(name?, collection),
        }
    }

    /// Whether a duty is out of the way: not broken, and done, due only after the use, or known not to be due.
    pub(crate) fn is_settled(&self, duty: &Duty) -> bool {
        if duty.demand.is_after_use() {
            return !self.is_violated(duty)
                || self.all(&duty.constraints) == Some(false)
                    && !duty.demand.untimed().is_violated(self.used);
        }
        !self.is_violated(duty)
            && (self.policy.duties == Duties::Lenient
                || self.is_fulfilled(duty)
                || self.all(&duty.constraints) == Some(false))
    }

    pub(crate) fn is_fulfilled(&self, duty: &Duty) -> bool {
        duty.demand.is_fulfilled(self.used)
    }

    pub(crate) fn is_violated(&self, duty: &Duty) -> bool {
        duty.demand.is_violated(self.used)
    }

    pub(crate) fn all(&self, constraints: &[Constraint]) -> Truth {
        all(constraints.iter().map(|constraint| self.truth(constraint)))
    }

    /// The truth of a constraint, with every meter as it is before the first use.
    pub(crate) fn truth(&self, constraint: &Constraint) -> Truth {
        let clock = self.policy.clock;
        let at = clock.instant(self.used.at);
        match &*constraint.condition {
            Condition::Time { operator, stamps } => {
                compare(*operator, stamps.iter().map(|stamp| Some(order(at, stamp.start, stamp.next_day))))
            }
            Condition::Window { inside, periodic } => {
                Some(Periodic { clock, ..*periodic }.contains(at) == *inside)
            }
            Condition::Weekday(week) => Some(week.contains(at)),
            Condition::OneMatch { attribute, operator, operands } => {
                let values = self.used.values(attribute)?;
                let matches = any(operands.iter().map(|operand| has(values, operand)));
                if *operator == Operator::IsNoneOf { not(matches) } else { matches }
            }
            meter @ Condition::Meter { .. } => meter.charge(clock).map(|charge| !charge.limit.is_empty()),
            Condition::Context { attribute, operator, operands } => {
                self.context(attribute, *operator, operands)
            }
            Condition::Logical { connective, operands } => {
                let truths = operands.iter().map(|operand| self.truth(operand));
                match connective {
                    Connective::And => all(truths),
                    Connective::Or => any(truths),
                    Connective::Xone => exactly_one(truths),
                }
            }
            Condition::Unknown(name) => self.used.vouches(name),
        }
    }

    fn context(&self, attribute: &str, operator: Operator, operands: &[Operand]) -> Truth {
        match operator {
            Operator::HasPart | Operator::IsAllOf => {
                let values = self.used.values(attribute)?;
                all(operands.iter().map(|operand| has(values, operand)))
            }
            Operator::IsA | Operator::IsPartOf => {
                let value = self.used.value(attribute)?;
                any(operands.iter().map(|operand| self.used.belongs(value, &operand.constant.to_string())))
            }
            _ => {
                let value = self.used.value(attribute)?;
                compare(operator, operands.iter().map(|operand| order_of_value(value, operand)))
            }
        }
    }
}

fn has(values: &[Name], operand: &Operand) -> Truth {
    any(values.iter().map(|value| Some(operand.constant.order(value)?.is_eq())))
}

/// How an instant stands to a time, or to a date that lasts until `next_day`.
fn order(at: Instant, start: Instant, next_day: Option<Instant>) -> Ordering {
    if next_day.is_some_and(|end| (start..end).contains(&at)) { Ordering::Equal } else { at.cmp(&start) }
}

fn order_of_value(value: &str, operand: &Operand) -> Option<Ordering> {
    match (operand.constant.order(value)?, operand.next_day) {
        (Ordering::Greater, Some(end)) if Constant::Time(end).order(value)?.is_lt() => Some(Ordering::Equal),
        (order, _) => Some(order),
    }
}

/// Applies a comparison, given how the left side stands to each value on the right.
fn compare(operator: Operator, orders: impl Iterator<Item = Option<Ordering>>) -> Truth {
    let test = match operator {
        Operator::Lt => Ordering::is_lt,
        Operator::Lteq => Ordering::is_le,
        Operator::Gt => Ordering::is_gt,
        Operator::Gteq => Ordering::is_ge,
        Operator::Neq | Operator::IsNoneOf => return all(orders.map(|order| order.map(Ordering::is_ne))),
        _ => Ordering::is_eq,
    };
    any(orders.map(|order| order.map(test)))
}
