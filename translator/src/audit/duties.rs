//! The duties that the licences have, numbered, and which rows can do them.

use std::sync::Arc;

use rel_core::time::Duration;
use rel_core::usage::{Atom, Duty, Rule};
use rel_core::{Constant, Decimal, Name, Use};
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::DutyKind;
use super::rules::Rules;
use crate::decide::owed::{Schedule, later_duties};

/// The attribute by which a row says how much was paid.
pub(super) const PAID: &str = "payAmount";

/// The actions that are nothing but duties. A rule that grants `use` covers them too, yet they use no asset.
const CHORES: [&str; 12] = [
    "acceptTracking",
    "attribute",
    "compensate",
    "delete",
    "ensureExclusivity",
    "include",
    "inform",
    "nextPolicy",
    "obtainConsent",
    "reviewPolicy",
    "uninstall",
    "watermark",
];

/// What one doing of a duty buys.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Buys {
    Always,
    OneUse,
    Time(Duration),
}

pub(super) struct Spec {
    pub duty: Arc<Duty>,
    pub key: Name,
    pub kind: DutyKind,
    pub licence: usize,
    pub schedule: Schedule,
    pub buys: Buys,
    /// For a precondition, whether a use is denied until it is done.
    pub is_strict: bool,
    pub consequences: Vec<usize>,
    /// The assets that the rules which have it list.
    assets: FxHashSet<Name>,
}

#[derive(Default)]
pub(super) struct Duties {
    pub specs: Vec<Spec>,
    /// By the position of a permission, and of a prohibition.
    pub of_permission: FxHashMap<usize, Vec<usize>>,
    pub of_prohibition: FxHashMap<usize, Vec<usize>>,
    /// The obligations that are owed from the start, and those that the first use incurs.
    pub standing: Vec<usize>,
    pub awaiting_use: Vec<usize>,
    /// By each name under which a row may do them, and by the asset that it must then name, if there is one.
    by_name: FxHashMap<Name, FxHashMap<Option<Name>, Vec<usize>>>,
    /// All the assets and actions that rules list, if there are duties.
    listed: [FxHashSet<Name>; 2],
}

impl Duties {
    pub(super) fn of(rules: &Rules) -> Self {
        let mut all = Self::default();
        for (number, &licence) in rules.owners.iter().enumerate() {
            let rule = rules.permissions.rule(number);
            let own = of_rule(rule).into_iter().map(|(duty, kind, is_strict)| {
                let spec = all.add(duty, kind, licence, rule.assets.listed());
                all.specs[spec].is_strict = is_strict;
                spec
            });
            let own = Vec::from_iter(own);
            all.of_permission.extend((!own.is_empty()).then_some((number, own)));
        }
        for (number, (licence, remedies)) in
            rules.forbidders.iter().enumerate().filter(|(_, it)| !it.1.is_empty())
        {
            let assets = rules.prohibitions.rule(number).assets.listed();
            let own =
                remedies.iter().map(|it| all.add(it.clone().into(), DutyKind::Remedy, *licence, assets));
            let own = own.collect();
            all.of_prohibition.insert(number, own);
        }
        for (position, licence) in rules.licences.iter().enumerate() {
            let duties = licence.usage().obligations.iter().map(|obligation| &obligation.duty);
            for duty in duties.filter(|duty| duty.values("part").next().is_none()) {
                let spec = all.add(duty.clone().into(), DutyKind::Obligation, position, &[]);
                if duty.is_after_use() { &mut all.awaiting_use } else { &mut all.standing }.push(spec);
            }
        }
        for rule in
            (0..rules.owners.len()).map(|it| rules.permissions.rule(it)).filter(|_| !all.specs.is_empty())
        {
            all.listed[0].extend(rule.assets.listed().iter().cloned());
            all.listed[1].extend(rule.actions.listed().iter().cloned());
        }
        all
    }

    fn add(&mut self, duty: Arc<Duty>, kind: DutyKind, licence: usize, assets: &[Name]) -> usize {
        let consequences =
            duty.consequences().map(|it| self.add(it.into(), DutyKind::Consequence, licence, assets));
        let (consequences, number) = (consequences.collect(), self.specs.len());
        let mut filed: Vec<_> = duty.values("target").cloned().map(Some).collect();
        filed.extend(assets.iter().cloned().map(Some));
        filed.extend((assets.is_empty() && filed.is_empty()).then_some(None));
        for name in duty.names() {
            let by_asset = self.by_name.entry(name).or_default();
            filed.iter().for_each(|asset| by_asset.entry(asset.clone()).or_default().push(number));
        }
        let buys = match duty.values(Duty::PER).next().map(|per| per.parse()) {
            None => Buys::Always,
            Some(Ok(length)) => Buys::Time(length),
            Some(Err(_)) => Buys::OneUse,
        };
        let (key, schedule, assets) = (duty.key(), Schedule::of(&duty), assets.iter().cloned().collect());
        self.specs.push(Spec {
            duty,
            key,
            kind,
            licence,
            schedule,
            buys,
            is_strict: false,
            consequences,
            assets,
        });
        number
    }

    /// Whether a use may do a duty or start an obligation, whatever the rules about its asset say.
    pub(super) fn bears_on(&self, used: &Use) -> bool {
        !self.awaiting_use.is_empty() || self.by_name.contains_key(&used.action)
    }

    /// The duties of this name that a row about this asset can do, each with the asset that it then does it for.
    /// With no asset, that is every one.
    pub(super) fn reached<'u>(&self, name: &str, used: &'u Use) -> Vec<(usize, Option<&'u Name>)> {
        let Some(by_asset) = self.by_name.get(name) else { return Vec::new() };
        let asset = Some(&used.asset).filter(|asset| !asset.trim().is_empty());
        // A payment is often logged against an invoice or an account.
        let is_general =
            asset.is_none_or(|asset| name.starts_with(Duty::PAY) && !self.listed[0].contains(asset));
        let mut numbers: Vec<usize> = match is_general {
            true => by_asset.values().flatten().copied().collect(),
            false => {
                [asset.cloned(), None].iter().filter_map(|it| by_asset.get(it)).flatten().copied().collect()
            }
        };
        numbers.sort_unstable();
        numbers.dedup();
        let scope = |number: usize| {
            let spec = &self.specs[number];
            if spec.has_target() {
                let is_payment_for = || spec.duty.action == Duty::PAY && spec.assets.contains(&used.asset);
                (asset.is_none() || spec.is_target(used) || is_payment_for()).then_some(None)
            } else {
                Some(asset.filter(|_| spec.is_for_one_asset() && !(is_general && !spec.assets.is_empty())))
            }
        };
        numbers.into_iter().filter_map(|number| Some((number, scope(number)?))).collect()
    }

    /// Whether a row that could do these duties needs no permission, even where nothing is owed.
    pub(super) fn is_chore(&self, used: &Use, reached: &[(usize, Option<&Name>)]) -> bool {
        let is_duty = self.by_name.contains_key(&used.action);
        is_duty
            && (CHORES.contains(&&*used.action)
                || !reached.is_empty() && !self.listed[1].contains(&used.action))
            || reached.iter().any(|&(number, _)| self.specs[number].is_target(used))
    }

    pub(super) fn has_amounts(&self) -> bool {
        self.specs.iter().any(|spec| spec.duty.values(Duty::AMOUNT).next().is_some())
    }
}

impl Spec {
    fn has_target(&self) -> bool {
        self.duty.values("target").next().is_some()
    }

    pub(super) fn is_target(&self, used: &Use) -> bool {
        self.duty.values("target").any(|target| used.belongs(&used.asset, target) == Some(true))
    }

    /// Whether the use is of what an obligation is about.
    pub(super) fn is_about(&self, used: &Use) -> bool {
        !self.has_target() || self.is_target(used)
    }

    /// Whether each asset needs it done for itself. One payment serves all that its rule lists.
    pub(super) fn is_for_one_asset(&self) -> bool {
        let is_for_rule = self.duty.action == Duty::PAY && !self.assets.is_empty();
        !self.has_target() && self.kind != DutyKind::Obligation && !is_for_rule
    }

    /// Whether the party of a use must do it, and not one that the duty names.
    pub(super) fn is_personal(&self) -> bool {
        self.duty.values("assignee").next().is_none()
    }

    /// Whether the row is by the party that the duty names, and pays enough if it says what it pays.
    pub(super) fn is_met_by(&self, used: &Use) -> bool {
        let is_party =
            |assignee: &Name| used.party.as_ref().and_then(|it| used.belongs(it, assignee)) == Some(true);
        let is_enough = |amount: &Name| {
            let due =
                Constant::Number(Decimal::parse(amount)?, self.duty.values(Duty::CURRENCY).next().cloned());
            Some(due.order(used.value(PAID)?).is_some_and(|order| order.is_ge()))
        };
        (self.is_personal() || self.duty.values("assignee").any(is_party))
            && self.duty.values(Duty::AMOUNT).all(|amount| is_enough(amount) != Some(false))
    }

    /// Whether doing it once serves the uses that come later.
    pub(super) fn can_be_done_ahead(&self) -> bool {
        self.kind == DutyKind::Precondition
            || self.kind == DutyKind::AfterUse && self.duty.action == Duty::PAY
    }

    /// Whether a row does it for one of those that are owed, and not for all.
    pub(super) fn is_owed_singly(&self) -> bool {
        self.buys == Buys::OneUse || self.duty.action == Duty::PAY && !self.can_be_done_ahead()
    }
}

/// The duties of a rule, each with whether a use is denied until it is done.
fn of_rule(rule: &Rule) -> Vec<(Arc<Duty>, DutyKind, bool)> {
    let later = later_duties(rule);
    let mut before: Vec<(Arc<Duty>, DutyKind, bool)> = Vec::new();
    rule.guard.each_literal(&mut |literal| {
        let (duty, is_strict) = match (&literal.atom, literal.positive) {
            (Atom::Fulfilled(duty), true) => (duty, true),
            (Atom::Violated(duty), false) if later.iter().all(|it| it != duty && it.untimed() != **duty) => {
                (duty, false)
            }
            _ => return,
        };
        match before.iter_mut().find(|(known, ..)| known == duty) {
            Some((.., known)) => *known |= is_strict,
            None => before.push((duty.clone(), DutyKind::Precondition, is_strict)),
        }
    });
    before.into_iter().chain(later.into_iter().map(|duty| (duty, DutyKind::AfterUse, false))).collect()
}
