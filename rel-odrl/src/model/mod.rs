//! A policy in the terms of the ODRL information model, with inheritance and policy-level properties
//! carried down to its rules. Rules stay composite, since their copies would share meters.

mod constraint;
mod size;
mod week;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rel_core::facts::Facts;
use rel_core::name::{Fields, Fingerprint};
use rel_core::time::Clock;
use rel_core::usage::{self, Obligation};
use rel_core::{Diagnostic, MediaType, Name, Span, Subject};
use strum::{Display, EnumString, VariantNames};

use crate::vocabulary::{Hierarchy, Reach};

pub(crate) use constraint::{Condition, Connective, Constraint, Operand};
pub(crate) use size::{bulk, within, within_expansion, within_rules};
pub(crate) use week::Week;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Policy {
    pub(crate) permissions: Vec<Rule>,
    pub(crate) prohibitions: Vec<Rule>,
    /// The policy's own obligations, and the remedies of its prohibitions.
    pub(crate) obligations: Vec<Obligation>,
    /// Those remedies again, each after the label of its prohibition.
    pub(crate) remedies: Vec<(Name, usage::Duty)>,
    pub(crate) conflict: Conflict,
    /// Why the policy is void, if it is.
    pub(crate) void: Option<Diagnostic>,
    /// Whether that is because another replaces it.
    pub(crate) is_replaced: bool,
    pub(crate) duties: Duties,
    pub(crate) hierarchy: Hierarchy,
    /// Those of its own file.
    pub(crate) facts: Facts,
    pub(crate) media: Media,
    pub(crate) clock: Clock,
    pub(crate) id: Option<Name>,
    pub(crate) title: Option<String>,
    pub(crate) assigners: Vec<Name>,
    /// The collections on the right of constraints that were replaced by their members.
    pub(crate) closed_sets: Vec<ClosedSet>,
    /// What it says that no history sees, such as its type.
    pub(crate) traits: BTreeSet<(&'static str, Name)>,
}

/// A collection whose members the policy lists, as the values that an attribute is held against.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ClosedSet {
    pub(crate) attribute: Name,
    pub(crate) name: Name,
    pub(crate) members: BTreeSet<Name>,
    pub(crate) span: Span,
}

/// What happens when a use matches both a permission and a prohibition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Conflict {
    Perm,
    Prohibit,
    /// The whole policy is void.
    #[default]
    Invalid,
}

/// When an active duty stands in the way of its permission.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Duties {
    /// Until it is fulfilled.
    #[default]
    Strict,
    /// Once it is violated.
    Lenient,
}

/// What is known of the media types of assets.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Media {
    pub(crate) stated: BTreeMap<Name, MediaType>,
    /// For every other asset.
    pub(crate) default: Option<MediaType>,
}

impl Media {
    /// The action that cannot be done to this asset.
    pub(crate) fn impossible(&self, asset: &str) -> Option<&'static str> {
        Some(self.stated.get(asset).or(self.default.as_ref())?.kind()?.impossible_action())
    }
}

/// A permission or a prohibition. It has at least one action, target and assignee, each an alternative.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    /// As in "permission 2".
    pub(crate) label: Name,
    pub(crate) uid: Option<Name>,
    pub(crate) span: Span,
    pub(crate) actions: Vec<Action>,
    pub(crate) targets: Vec<Entity>,
    pub(crate) assignees: Vec<Entity>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) duties: Vec<Duty>,
    /// In a prohibition, the names that have no members but those listed: single things and closed collections.
    pub(crate) wholes: Vec<(Subject, Name)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Action {
    pub(crate) reach: Reach,
    pub(crate) refinements: Vec<Constraint>,
}

/// Some assets or some parties. A closed collection is an entity for each member.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entity {
    pub(crate) extent: Extent,
    pub(crate) refinements: Vec<Constraint>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Extent {
    Any,
    One(Name),
    /// A collection whose members the policy does not list.
    Collection(Name),
}

impl Extent {
    pub(crate) fn name(&self) -> Option<&Name> {
        match self {
            Self::Any => None,
            Self::One(name) | Self::Collection(name) => Some(name),
        }
    }
}

/// A duty of a permission: a precondition, unless it falls due after the use.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Duty {
    /// What must be done, in the form by which histories name it.
    pub(crate) demand: Arc<usage::Duty>,
    /// When it must be.
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) span: Span,
}

impl Policy {
    pub(crate) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.permissions.iter().chain(&self.prohibitions)
    }

    /// The prohibitions that can override a permission.
    pub(crate) fn binding_prohibitions(&self) -> &[Rule] {
        if self.conflict == Conflict::Perm { &[] } else { &self.prohibitions }
    }

    /// The single assets whose media type the policy does not state.
    pub(crate) fn assets_of_unknown_type(&self) -> BTreeSet<&Name> {
        let targets = self.rules().flat_map(|rule| &rule.targets);
        let single = targets
            .filter_map(|target| if let Extent::One(name) = &target.extent { Some(name) } else { None });
        single.filter(|asset| !self.media.stated.contains_key(*asset)).collect()
    }

    /// A digest of all that it means, whatever it is called and in whatever order its rules stand.
    pub(crate) fn essence(&self) -> Fingerprint {
        let rule = |(kind, rule): (&str, &Rule)| format!("{kind} {}", rule.essence());
        let permissions = self.permissions.iter().map(|rule| ("may", rule));
        let rules = permissions.chain(self.prohibitions.iter().map(|rule| ("may not", rule))).map(rule);
        let media = self.media.stated.iter().map(|(asset, media)| format!("{asset:?} is {}", media.0));
        let parts: BTreeSet<_> =
            rules.chain(self.obligations.iter().map(|it| it.duty.key().into())).chain(media).collect();
        Fingerprint::of(|fields| {
            let conflict = if self.prohibitions.is_empty() { Conflict::Invalid } else { self.conflict };
            fields.add(conflict).add(self.void.is_some());
            parts.iter().for_each(|part| _ = fields.add(part));
        })
    }

    /// A digest of what the policy says, from which translations derive their identifiers.
    pub(crate) fn digest(&self) -> Fingerprint {
        Fingerprint::of(|fields| {
            fields.add(self.id.as_deref().unwrap_or_default()).add(self.conflict);
            fields.add(self.assigners.join(" ")).add(self.title.as_deref().unwrap_or_default());
            self.rules().for_each(|rule| rule.describe(fields));
            self.obligations.iter().for_each(|obligation| _ = fields.add(obligation.duty.key()));
        })
    }
}

impl Rule {
    /// The constraints and refinements that stand directly in the rule and its parts.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &Constraint> {
        self.own_conditions().chain(self.duties.iter().flat_map(|duty| &duty.constraints))
    }

    /// Those that say when the rule applies, and not when one of its duties does.
    pub(crate) fn own_conditions(&self) -> impl Iterator<Item = &Constraint> {
        let of_actions = self.actions.iter().flat_map(|action| &action.refinements);
        let of_entities = self.targets.iter().chain(&self.assignees).flat_map(|entity| &entity.refinements);
        self.constraints.iter().chain(of_actions).chain(of_entities)
    }

    /// Applies [`Constraint::replaced`] to its [own conditions](Self::own_conditions).
    pub(crate) fn replace_conditions(&mut self, new: &mut impl FnMut(&Condition, bool) -> Option<Condition>) {
        let of_actions = self.actions.iter_mut().flat_map(|action| &mut action.refinements);
        let of_entities =
            self.targets.iter_mut().chain(&mut self.assignees).flat_map(|it| &mut it.refinements);
        for constraint in self.constraints.iter_mut().chain(of_actions).chain(of_entities) {
            constraint.replaced(false, new).into_iter().for_each(|replaced| *constraint = replaced);
        }
    }

    /// The rule without its duties, and with no places.
    pub(crate) fn unplaced(&self) -> Self {
        let all = |constraints: &[Constraint]| constraints.iter().map(Constraint::unplaced).collect();
        let entities = |entities: &[Entity]| {
            let entity = |it: &Entity| Entity {
                extent: it.extent.clone(),
                refinements: all(&it.refinements),
                span: Span::NONE,
            };
            entities.iter().map(entity).collect()
        };
        Self {
            span: Span::NONE,
            actions: self
                .actions
                .iter()
                .map(|it| Action { reach: it.reach.clone(), refinements: all(&it.refinements) })
                .collect(),
            targets: entities(&self.targets),
            assignees: entities(&self.assignees),
            constraints: all(&self.constraints),
            duties: Vec::new(),
            ..self.clone()
        }
    }

    /// Its label, with its IRI or else an action.
    pub(crate) fn title(&self) -> String {
        match self.uid.as_ref().or_else(|| self.actions.last()?.reach.name()) {
            Some(name) => format!("{} (`{name}`)", self.label),
            None => self.label.to_string(),
        }
    }

    fn essence(&self) -> String {
        let under = |what: String, constraints: &[Constraint]| {
            let mut owners = BTreeSet::new();
            constraints.iter().for_each(|constraint| {
                constraint
                    .each_leaf(&mut |leaf| owners.extend(leaf.charge(Clock::Seconds).map(|it| it.owner)));
            });
            format!(
                "{what} if {:?} {owners:?}",
                BTreeSet::from_iter(constraints.iter().map(Constraint::to_string))
            )
        };
        let actions = self.actions.iter().map(|it| under(format!("{:?}", it.reach), &it.refinements));
        let entities =
            [("on", &self.targets), ("by", &self.assignees)].into_iter().flat_map(|(side, entities)| {
                entities.iter().map(move |it| under(format!("{side} {:?}", it.extent), &it.refinements))
            });
        let duties =
            self.duties.iter().map(|it| under(format!("after {}", it.demand.key()), &it.constraints));
        let parts = actions.chain(entities).chain(duties).chain([under(String::new(), &self.constraints)]);
        format!("{:?}", BTreeSet::from_iter(parts))
    }

    fn describe(&self, fields: &mut Fields) {
        fields.add(&self.label);
        let actions = self.actions.iter().map(|action| action.reach.name());
        let entities = self.targets.iter().chain(&self.assignees).map(|entity| entity.extent.name());
        actions.chain(entities).for_each(|name| _ = fields.add(name.map_or("", Name::as_str)));
        self.duties.iter().for_each(|duty| _ = fields.add(duty.demand.key()));
        for constraint in self.conditions() {
            constraint.each_leaf(&mut |leaf| {
                if let Condition::Meter { owner, .. } = leaf {
                    fields.add(owner);
                }
            });
            fields.add(constraint);
        }
    }
}
