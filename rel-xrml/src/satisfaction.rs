//! Which grants cover a use: XrML's own part of satisfaction.

use rel_core::index::Scope;
use rel_core::usage::{Duty, Relation, Test};
use rel_core::{Charge, Constant, Coverage, Diagnostic, MediaType, Name, Parts, Span, Use};

use crate::actions::{Reach, is_in_family};
use crate::model::{Demand, Permission, Place, Unknown};
use crate::vocabulary::{COUNTRY, SPATIAL, Standing};

pub(crate) fn cover<'a>(
    permissions: impl Iterator<Item = &'a Permission>,
    used: &Use,
    coverage: &mut Coverage,
) {
    for permission in permissions.filter(|permission| permission.names(used)) {
        let refusal = |cause: &str, span: Span| {
            Diagnostic::new(format!("{} {cause}", permission.label), span.or(permission.span))
        };
        if let Some(bar) = &permission.bar {
            coverage.refuse(|| refusal(&bar.cause, Span::NONE));
        } else if let Some(MediaType(media)) =
            permission.media.as_ref().filter(|media| rules_out(media, used))
        {
            let cause = || format!("is for an asset of type `{media}`, which one cannot {}", used.action);
            coverage.refuse(|| refusal(&cause(), Span::NONE));
        } else if !permission.admits(used) {
            let cause = || format!("is only for `{}`", permission.parties.join("` together with `"));
            coverage.refuse(|| refusal(&cause(), Span::NONE));
        } else if let Some((unmet, _)) = permission.conditions.iter().find(|(it, _)| !it.demand.is_met(used))
        {
            coverage.refuse(|| refusal(&unmet.demand.obstacle(used), unmet.span));
        } else {
            let charges =
                permission.conditions.iter().filter_map(|(condition, owner)| match condition.demand {
                    Demand::Meter(limit, _) => Some(Charge { owner: *owner, limit }),
                    _ => None,
                });
            coverage.offer(charges, || Diagnostic::new(permission.label.as_str(), permission.span));
        }
    }
}

/// The permissions of a document, for an index.
pub(crate) struct Permissions<'a>(pub &'a [Permission]);

impl Parts<Name> for Permissions<'_> {
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_> {
        Box::new(self.0.iter().map(Permission::scope))
    }

    fn cover(&self, among: &[usize], used: &Use, coverage: &mut Coverage) {
        cover(among.iter().map(|&position| &self.0[position]), used, coverage);
    }
}

fn rules_out(media: &MediaType, used: &Use) -> bool {
    media.kind().is_some_and(|kind| used.action == kind.impossible_action())
}

impl Permission {
    /// A bound on the uses that it covers.
    fn scope(&self) -> Scope {
        let actions = match self.right.reach() {
            Reach::One(action) => Scope::actions([action]),
            Reach::Family(head) => Scope::actions(head.family().map(|action| action.name())),
            Reach::Everything => Scope::default(),
        };
        let asset = self.asset.iter().map(|asset| Scope::assets([asset.clone()]));
        let party = self.parties.first().map(|party| Scope::parties([party.clone()]));
        let conditions = self.conditions.iter().filter_map(|(condition, _)| match &condition.demand {
            Demand::Validity(window) => Some(Scope::during(*window)),
            Demand::PartyIn(group) => Some(Scope::parties([group.clone()])),
            Demand::AssetIn(group) => Some(Scope::assets([group.clone()])),
            _ => None,
        });
        Scope::all(asset.chain(party).chain([actions]).chain(conditions))
    }

    fn names(&self, used: &Use) -> bool {
        self.asset.as_ref().is_none_or(|asset| *asset == used.asset)
            && match self.right.reach() {
                Reach::One(action) => action == used.action,
                Reach::Family(head) => is_in_family(&used.action, head),
                Reach::Everything => true,
            }
    }

    /// A use has one party. It stands for several principals if it is part of each of the others.
    fn admits(&self, used: &Use) -> bool {
        match (&self.parties[..], &used.party) {
            ([], _) => true,
            (_, None) => false,
            ([only], Some(party)) => only == party,
            (all, Some(party)) => all.iter().all(|principal| used.belongs(party, principal) == Some(true)),
        }
    }
}

impl Demand {
    /// Whether the use is known to meet it. Meters are judged when the use is charged.
    fn is_met(&self, used: &Use) -> bool {
        let vouched = |unknown: &Unknown| used.vouches(&unknown.name) == Some(true);
        match self {
            Self::Validity(window) => window.contains(used.at),
            Self::Periodic(windows) => windows.contains(used.at),
            Self::Meter(..) => true,
            Self::Territory(places) => places.iter().any(|place| match place {
                Place::Country(code) => {
                    used.value(SPATIAL).and_then(|it| it.strip_prefix(COUNTRY)) == Some(code)
                }
                Place::Unknown(unknown) => vouched(unknown),
            }),
            Self::Duty(duty, standing, _) => stands(duty, *standing, used),
            Self::Context(test, wanted) => passes(test, used) == Some(*wanted),
            Self::PartyIn(group) => {
                used.party.as_ref().is_some_and(|party| used.belongs(party, group) == Some(true))
            }
            Self::AssetIn(group) => used.belongs(&used.asset, group) == Some(true),
            Self::Variable(_) => false,
            Self::Unknown(unknown) => vouched(unknown),
        }
    }

    /// Why the use does not meet it, as the end of a sentence about the grant.
    fn obstacle(&self, used: &Use) -> String {
        match self {
            Self::Validity(window) => match (window.from, window.until) {
                (_, Some(until)) if used.at >= until => format!("is valid only before {until}"),
                (from, _) => format!("is not valid before {}", from.unwrap_or_default()),
            },
            Self::Periodic(windows) => format!("is valid only {windows}"),
            Self::Territory(places) => {
                let names = places.iter().map(|place| match place {
                    Place::Country(code) => format!("`{COUNTRY}{code}`"),
                    Place::Unknown(unknown) => format!("`{}`, which is not understood", unknown.name),
                });
                match names.collect::<Vec<_>>().join(" or ") {
                    nowhere if nowhere.is_empty() => "has a territory with no place in it".into(),
                    places => format!("applies only where `{SPATIAL}` is {places}"),
                }
            }
            Self::Duty(duty, standing, _) => {
                let state = match standing {
                    Standing::Fulfilled => "fulfilled",
                    Standing::NotFulfilled => "not fulfilled",
                    Standing::Violated => "violated",
                    Standing::NotViolated => "not violated",
                };
                format!("applies only if the duty `{}` is {state}", duty.key())
            }
            Self::Context(test, wanted) => {
                let operator = crate::vocabulary::operator(test.relation, *wanted);
                format!("applies only if `{} {operator} {}`", test.attribute, test.constant)
            }
            Self::PartyIn(group) => format!("is only for parties in `{group}`"),
            Self::AssetIn(group) => format!("is only for assets in `{group}`"),
            Self::Unknown(unknown) => format!("depends on `{}`, which is not understood", unknown.name),
            Self::Meter(..) | Self::Variable(_) => "has a condition that is not met".into(),
        }
    }
}

fn stands(duty: &Duty, standing: Standing, used: &Use) -> bool {
    match standing {
        Standing::Fulfilled => duty.is_fulfilled(used),
        Standing::NotFulfilled => !duty.is_fulfilled(used),
        Standing::Violated => duty.is_violated(used),
        Standing::NotViolated => !duty.is_violated(used),
    }
}

/// `None` if the use does not say.
fn passes(Test { attribute, relation, constant }: &Test, used: &Use) -> Option<bool> {
    let order = |value: &Name| constant.order(value);
    match relation {
        Relation::Equal => Some(order(used.value(attribute)?)?.is_eq()),
        Relation::Less | Relation::Greater if matches!(constant, Constant::Text(_)) => None,
        Relation::Less => Some(order(used.value(attribute)?)?.is_lt()),
        Relation::Greater => Some(order(used.value(attribute)?)?.is_gt()),
        Relation::Has => {
            let orders = used.values(attribute)?.iter().map(order);
            let found = orders.clone().flatten().any(|order| order.is_eq());
            (found || orders.clone().all(|order| order.is_some())).then_some(found)
        }
        Relation::Within | Relation::IsA => used.belongs(used.value(attribute)?, &constant.to_string()),
    }
}
