//! The rules of a policy for an index, each with the uses that it can bear on.

use std::borrow::Cow;

use rel_core::index::{Index, SHORT, Scope};
use rel_core::time::{Clock, Stamp, Window};
use rel_core::{Constant, Coverage, Name, Parts, StandardAction, Subject, Use};
use rustc_hash::FxHashMap;

use super::cover_by;
use crate::model::{Condition, Connective, Constraint, Entity, Extent, Policy, Rule};
use crate::vocabulary::{Operator, Reach};

/// The parts are the permissions. The prohibitions have an index of their own, since they matter only to a use
/// that one of those may cover.
pub(crate) struct Permissions<'a> {
    policy: &'a Policy,
    permissions: Vec<Prepared<'a>>,
    prohibitions: Vec<Prepared<'a>>,
    forbidding: Index,
}

impl<'a> Permissions<'a> {
    pub(crate) fn of(policy: &'a Policy) -> Self {
        let prohibitions = policy.binding_prohibitions();
        Self {
            policy,
            permissions: policy.permissions.iter().map(Prepared::new).collect(),
            prohibitions: prohibitions.iter().map(Prepared::new).collect(),
            forbidding: scopes(policy, prohibitions, true).collect(),
        }
    }
}

impl Parts<Name> for Permissions<'_> {
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_> {
        Box::new(scopes(self.policy, &self.policy.permissions, false))
    }

    fn cover(&self, among: &[usize], used: &Use, coverage: &mut Coverage) {
        let prohibitions = self.forbidding.find(used).into_iter().map(|it| self.prohibitions[it].near(used));
        let permissions = among.iter().map(|&it| self.permissions[it].near(used));
        cover_by(self.policy, permissions, prohibitions, used, coverage);
    }
}

struct Prepared<'a> {
    rule: &'a Rule,
    /// If it has many targets or assignees: the rule without them, and an index of each.
    long: Option<Box<(Rule, [Index; 2])>>,
}

impl<'a> Prepared<'a> {
    fn new(rule: &'a Rule) -> Self {
        let long = (rule.targets.len() + rule.assignees.len() > SHORT).then(|| {
            let bare =
                Rule { targets: Vec::new(), assignees: Vec::new(), wholes: Vec::new(), ..rule.clone() };
            let index = |(subject, entities): (_, &[Entity])| {
                entities.iter().map(|entity| of_extent(subject, &entity.extent, true)).collect()
            };
            Box::new((bare, sides(rule).map(index)))
        });
        Self { rule, long }
    }

    /// The rule, perhaps without the targets and assignees that the use is known to lie outside.
    fn near(&self, used: &Use) -> Cow<'a, Rule> {
        let Some((bare, indexes)) = self.long.as_deref() else { return Cow::Borrowed(self.rule) };
        let [targets, assignees] = [0, 1].map(|side| {
            indexes[side].find(used).into_iter().map(|it| sides(self.rule)[side].1[it].clone()).collect()
        });
        Cow::Owned(Rule { targets, assignees, ..bare.clone() })
    }
}

fn sides(rule: &Rule) -> [(Subject, &[Entity]); 2] {
    [(Subject::Target, &rule.targets), (Subject::Assignee, &rule.assignees)]
}

/// For each permission a bound on the uses that it is known to cover, or for each prohibition on those that it is
/// not known to spare.
pub(crate) fn scopes<'a>(
    policy: &'a Policy,
    rules: &'a [Rule],
    prohibiting: bool,
) -> impl Iterator<Item = Scope> {
    let mut reached = FxHashMap::default();
    let within = move |name: &Name| {
        let below = policy.hierarchy.below(name, prohibiting);
        // Prohibiting `use` reaches the actions that have no place, too.
        let is_wide = below.len() > SHORT || below.contains(&StandardAction::Use.name());
        if is_wide { Scope::default() } else { Scope::actions(below) }
    };
    rules.iter().map(move |rule| {
        let actions = Scope::any(rule.actions.iter().map(|action| {
            let reach = match &action.reach {
                Reach::Any => Scope::default(),
                Reach::Only(name) => Scope::actions([name.clone()]),
                Reach::Within(name) => reached.entry(name).or_insert_with(|| within(name)).clone(),
            };
            Scope::all([reach, Scope::during(of_all(&action.refinements, policy.clock))])
        }));
        let [targets, assignees] = sides(rule).map(|(subject, entities)| {
            Scope::any(entities.iter().map(|entity| of_extent(subject, &entity.extent, prohibiting)))
        });
        let during = Scope::during(of_all(&rule.constraints, policy.clock));
        let values = rule.constraints.iter().filter(|_| !prohibiting).filter_map(of_value);
        Scope::all([actions, targets, assignees, during].into_iter().chain(values))
    })
}

/// The uses that are known to lie in an extent and, with `or_perhaps`, those that may.
fn of_extent(subject: Subject, extent: &Extent, or_perhaps: bool) -> Scope {
    match (subject, extent.clone(), or_perhaps) {
        (_, Extent::Any, _) => Scope::default(),
        (Subject::Target, Extent::Collection(name), true) => Scope::perhaps_asset_in(name),
        (Subject::Target, Extent::One(name) | Extent::Collection(name), _) => Scope::assets([name]),
        (Subject::Assignee, Extent::One(name), true) => Scope::perhaps_party(name),
        (Subject::Assignee, Extent::Collection(name), true) => Scope::perhaps_party_in(name),
        (Subject::Assignee, Extent::One(name) | Extent::Collection(name), false) => Scope::parties([name]),
    }
}

/// The uses that can be known to meet a constraint, if it asks for one text.
fn of_value(constraint: &Constraint) -> Option<Scope> {
    let Condition::Context { attribute, .. } = &*constraint.condition else { return None };
    let Constant::Text(text) = constraint.compares(attribute, Operator::Eq)? else { return None };
    Some(Scope::values([text.clone()]))
}

/// A window outside which one of the constraints is known to fail.
fn of_all(constraints: &[Constraint], clock: Clock) -> Window {
    constraints.iter().map(|constraint| window(constraint, clock)).fold(Window::ALWAYS, Window::intersect)
}

fn window(constraint: &Constraint, clock: Clock) -> Window {
    let hull = match &*constraint.condition {
        Condition::Logical { connective: Connective::And, operands } => Some(of_all(operands, clock)),
        Condition::Logical { operands, .. } => {
            operands.iter().map(|it| window(it, clock)).reduce(Window::hull)
        }
        Condition::Time { operator, stamps } => {
            let around = |stamp: &Stamp| {
                let (from, until) = (Some(stamp.start), Some(stamp.until(clock)));
                match operator {
                    Operator::Lt | Operator::Lteq => Window { from: None, until },
                    Operator::Gt | Operator::Gteq => Window { from, until: None },
                    Operator::Eq | Operator::IsAnyOf => Window { from, until },
                    _ => Window::ALWAYS,
                }
            };
            stamps.iter().map(around).reduce(Window::hull)
        }
        _ => None,
    };
    hull.unwrap_or(Window::ALWAYS)
}
