//! The duties that the licences have, numbered, and which rows can do them.

use std::cmp::Reverse;
use std::sync::Arc;

use rel_core::time::Duration;
use rel_core::usage::{Atom, Duty, Rule};
use rel_core::{Constant, Decimal, Name, Use};
use rustc_hash::{FxHashMap, FxHashSet};

use super::debtors::Debtors;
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

/// Those of them that do away with an asset, and so are no chore unless such a duty is about that asset and party.
const REMOVALS: [&str; 2] = ["delete", "uninstall"];

/// What one doing of a duty buys.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Buys {
    Always,
    OneUse,
    Time(Duration),
}

/// A duty of a rule or a licence. One with several targets is one of these for each.
pub(super) struct Spec {
    pub duty: Arc<Duty>,
    pub key: Name,
    pub kind: DutyKind,
    pub licence: usize,
    /// What it is done to, unless that is the asset of the use or anything at all.
    pub target: Option<Name>,
    pub schedule: Schedule,
    pub buys: Buys,
    /// For a precondition, whether a use is denied until it is done.
    pub is_strict: bool,
    pub consequences: Vec<usize>,
    /// Whether a rule that has it lists its assets.
    lists_assets: bool,
    pub debtors: Debtors,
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
    /// By each name under which a row may do them, and by an asset that it may then be about, or none for any.
    by_name: FxHashMap<Name, FxHashMap<Option<Name>, Vec<usize>>>,
    numbers: FxHashMap<Identity, usize>,
}

/// The licence, the part, the duty, its target, and its rule unless it has an IRI by which rules share it.
type Identity = (usize, DutyKind, Arc<Duty>, Option<Name>, Option<Name>);

impl Duties {
    pub(super) fn of(rules: &Rules) -> Self {
        let mut all = Self::default();
        for (number, &licence) in rules.owners.iter().enumerate() {
            let rule = rules.permissions.rule(number);
            for (duty, kind, is_strict) in of_rule(rule) {
                for spec in all.add(&duty, kind, licence, Some(rule)) {
                    all.specs[spec].is_strict = is_strict;
                    all.of_permission.entry(number).or_default().push(spec);
                }
            }
        }
        for (number, (licence, remedies)) in rules.forbidders.iter().enumerate() {
            for remedy in remedies.iter().cloned().map(Arc::new) {
                let specs =
                    all.add(&remedy, DutyKind::Remedy, *licence, Some(rules.prohibitions.rule(number)));
                all.of_prohibition.entry(number).or_default().extend(specs);
            }
        }
        for (position, licence) in rules.licences.iter().enumerate() {
            let duties = licence.usage().obligations.iter().map(|obligation| &obligation.duty);
            for duty in duties.filter(|duty| duty.values("part").next().is_none()) {
                let known = all.specs.len();
                let specs = all.add(&duty.clone().into(), DutyKind::Obligation, position, None);
                let list = if duty.is_after_use() { &mut all.awaiting_use } else { &mut all.standing };
                list.extend(specs.into_iter().filter(|&spec| spec >= known));
            }
        }
        all
    }

    fn add(&mut self, duty: &Arc<Duty>, kind: DutyKind, licence: usize, rule: Option<&Rule>) -> Vec<usize> {
        let next =
            duty.consequences().flat_map(|it| self.add(&it.into(), DutyKind::Consequence, licence, rule));
        let (consequences, assets) =
            (Vec::from_iter(next), rule.map_or(&[][..], |rule| rule.assets.listed()));
        let is_payment = duty.action == Duty::PAY;
        let mut targets: Vec<_> = duty.values("target").cloned().map(Some).collect();
        if targets.is_empty() || rule.is_some_and(|rule| is_about_own_assets(duty, rule)) {
            targets = vec![None];
        }
        let add = |target: Option<Name>| {
            let label = rule.filter(|_| duty.iri.is_none()).map(|rule| rule.label.clone());
            let identity = (licence, kind, duty.clone(), target.clone(), label);
            let number = *self.numbers.entry(identity).or_insert(self.specs.len());
            let mut filed: Vec<_> =
                assets.iter().filter(|_| target.is_none() || is_payment).cloned().map(Some).collect();
            filed.extend((target.is_some() || filed.is_empty()).then(|| target.clone()));
            for name in duty.names() {
                let by_asset = self.by_name.entry(name).or_default();
                filed.iter().for_each(|asset| by_asset.entry(asset.clone()).or_default().push(number));
            }
            self.specs.extend((number == self.specs.len()).then(|| Spec {
                duty: duty.clone(),
                key: duty.key(),
                kind,
                licence,
                target,
                schedule: Schedule::of(duty),
                buys: match duty.values(Duty::PER).next().map(|per| per.parse()) {
                    None => Buys::Always,
                    Some(Ok(length)) => Buys::Time(length),
                    Some(Err(_)) => Buys::OneUse,
                },
                is_strict: false,
                consequences: consequences.clone(),
                lists_assets: !assets.is_empty(),
                debtors: Debtors::default(),
            }));
            self.specs[number].debtors.admit(rule.filter(|_| duty.values("assignee").next().is_none()));
            number
        };
        targets.into_iter().map(add).collect()
    }

    /// Whether a use may do a duty or start an obligation, whatever the rules about its asset say.
    pub(super) fn bears_on(&self, used: &Use) -> bool {
        !self.awaiting_use.is_empty() || self.by_name.contains_key(&used.action)
    }

    /// The duties that a row could do by its action, its asset and its party, the dearest first if it says what it pays.
    pub(super) fn reached(&self, rules: &Rules, used: &Use) -> Vec<usize> {
        let Some(by_asset) = self.by_name.get(&used.action) else { return Vec::new() };
        // A payment is often logged against an invoice or an account.
        let is_general =
            used.asset.trim().is_empty() || used.action == Duty::PAY && !rules.lists(&used.asset);
        let names = used.part_of.get(&used.asset).into_iter().flatten().chain([&used.asset]);
        let mut numbers: Vec<usize> = match is_general {
            true => by_asset.values().flatten().copied().collect(),
            false => names
                .cloned()
                .map(Some)
                .chain([None])
                .filter_map(|it| by_asset.get(&it))
                .flatten()
                .copied()
                .collect(),
        };
        numbers.retain(|&number| self.specs[number].debtors.include(used) != Some(false));
        let sum = |number: usize| self.specs[number].amounts().max().filter(|_| used.value(PAID).is_some());
        numbers.sort_unstable_by_key(|&number| (Reverse(sum(number)), number));
        numbers.dedup();
        numbers
    }

    /// Whether a row that could do these duties needs no permission, even where nothing is owed.
    pub(super) fn is_chore(&self, rules: &Rules, used: &Use, reached: &[usize]) -> bool {
        let is_stray = reached.is_empty() && REMOVALS.contains(&&*used.action);
        self.by_name.contains_key(&used.action) && CHORES.contains(&&*used.action) && !is_stray
            || reached
                .iter()
                .any(|&it| self.specs[it].target.is_some() || !rules.actions.contains(&used.action))
    }

    pub(super) fn has_amounts(&self) -> bool {
        self.specs.iter().any(|spec| spec.amounts().next().is_some())
    }
}

impl Spec {
    pub(super) fn amounts(&self) -> impl Iterator<Item = Decimal> {
        self.duty.values(Duty::AMOUNT).filter_map(|amount| Decimal::parse(amount))
    }

    pub(super) fn is_payment(&self) -> bool {
        self.duty.action == Duty::PAY
    }

    /// Whether the use is of what an obligation is about.
    pub(super) fn is_about(&self, used: &Use) -> bool {
        self.target.as_ref().is_none_or(|target| used.belongs(&used.asset, target) == Some(true))
    }

    /// Whether each asset needs it done for itself. One payment serves all that its rule lists.
    pub(super) fn is_for_one_asset(&self) -> bool {
        self.target.is_none()
            && self.kind != DutyKind::Obligation
            && !(self.is_payment() && self.lists_assets)
    }

    /// Whether the party of a use must do it, and not one that the duty names.
    pub(super) fn is_personal(&self) -> bool {
        self.duty.values("assignee").next().is_none()
    }

    /// Whether the row is by the party that the duty names, and pays enough if it says what it pays.
    pub(super) fn is_met_by(&self, used: &Use) -> bool {
        let is_party =
            |assignee: &Name| used.party.as_ref().and_then(|it| used.belongs(it, assignee)) == Some(true);
        let is_enough = |amount| {
            let due = Constant::Number(amount, self.duty.values(Duty::CURRENCY).next().cloned());
            used.values(PAID)
                .into_iter()
                .flatten()
                .all(|paid| due.order(paid).is_some_and(|order| order.is_ge()))
        };
        (self.is_personal() || self.duty.values("assignee").any(is_party)) && self.amounts().all(is_enough)
    }

    /// Whether doing it once serves the uses that come later.
    pub(super) fn can_be_done_ahead(&self) -> bool {
        self.kind == DutyKind::Precondition || self.kind == DutyKind::AfterUse && self.is_payment()
    }

    /// Whether a row does it for one of those that are owed, and not for all.
    pub(super) fn is_owed_singly(&self) -> bool {
        self.buys == Buys::OneUse
            || self.is_payment() && matches!(self.kind, DutyKind::Remedy | DutyKind::Consequence)
    }
}

/// Whether the targets of a duty are just what its rule is about, so that a use asks it only of its own asset.
fn is_about_own_assets(duty: &Duty, rule: &Rule) -> bool {
    let mut own: FxHashSet<&Name> = rule.assets.listed().iter().collect();
    for part in rule.guard.conjuncts() {
        part.each_literal(&mut |literal| match &literal.atom {
            Atom::AssetIn(collection) if literal.positive => _ = own.insert(collection),
            _ => {}
        });
    }
    own == duty.values("target").collect()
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
