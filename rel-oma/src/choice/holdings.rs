//! The rules of several licences, indexed by asset and by meter.

use std::collections::BTreeSet;
use std::fmt;

use rel_core::charging::{Account, Demand, Reason, Way};
use rel_core::time::Instant;
use rel_core::usage::{Licence, Lookup, Names, Rule, Usage};
use rel_core::{Diagnostic, Institution, Name, Reading, Signature, Span, Use};
use rustc_hash::{FxHashMap, FxHashSet};

use super::order::Dominant;
use super::schedule::{self, Dates};

/// How many rules the reasons for a denial speak of.
const REASONS: usize = 5;

/// An action on an asset.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Right {
    /// The action, or [`Right::OTHER`].
    pub action: Name,
    /// The asset, or [`Right::OTHER`].
    pub asset: Name,
}

impl Right {
    /// Stands for every action or asset that no licence names.
    pub const OTHER: &str = "*";

    /// The least use of this right, in the circumstances of another use.
    pub(crate) fn asked_like(&self, used: &Use) -> Use {
        let mut asked = used.with_action(self.action.clone());
        (asked.asset, asked.lasts, asked.times) = (self.asset.clone(), 0, 1);
        asked
    }

    pub(super) fn is_asked_by(&self, used: &Use) -> bool {
        self.action == used.action && self.asset == used.asset
    }
}

impl fmt::Display for Right {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.action, self.asset)
    }
}

/// A rule among some [`Holdings`]. Earlier licences, and earlier rules in each, are less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(usize);

impl RuleId {
    /// Its position among the rules of all the licences.
    pub(crate) fn position(self) -> usize {
        self.0
    }
}

/// The rules that draw on the same meters under the same limits, and so run out together.
#[derive(Debug)]
pub(super) struct Purse {
    pub way: Way,
    pub rules: Vec<RuleId>,
}

impl Purse {
    /// Whether it could pay for the least of uses at the time of this one.
    pub(super) fn is_open(&self, used: &Use, reading: impl Fn(Account) -> Reading) -> bool {
        self.way.room(reading, used.at, 0) > 0
    }
}

/// Licences held together, without the state of their meters.
#[derive(Debug, Default)]
pub struct Holdings {
    lookup: Lookup,
    /// For each rule, the position of its purse, and how its guard depends on the time.
    rules: Vec<(usize, Dates)>,
    purses: Vec<Purse>,
    purses_on: FxHashMap<Account, Vec<usize>>,
    by_asset: FxHashMap<Name, Vec<RuleId>>,
    for_any_asset: Vec<RuleId>,
    /// What a rule for any action or any asset is spelled out to.
    names: Signature,
    void: Vec<Reason>,
    last_opening: Option<Instant>,
}

impl Holdings {
    /// Indexes licences. An [`Account`] or a [`Way`] names a licence by its position among these.
    pub fn new<'a>(licences: impl IntoIterator<Item = &'a Licence>) -> Self {
        let licences = Vec::from_iter(licences);
        let lookup = licences.iter().flat_map(|licence| &licence.rules).cloned().collect();
        let mut holdings = Self { lookup, ..Self::default() };
        for (position, licence) in licences.into_iter().enumerate() {
            holdings.add(position, licence);
        }
        holdings.names.actions.insert(Right::OTHER.into());
        holdings.names.assets.insert(Right::OTHER.into());
        holdings
    }

    fn add(&mut self, position: usize, licence: &Licence) {
        let signature = Usage::signature(licence);
        self.names.actions.extend(signature.actions);
        self.names.assets.extend(signature.assets);
        self.void
            .extend(licence.void.clone().map(|diagnostic| Reason { licence: Some(position), diagnostic }));
        let mut known = FxHashMap::default();
        for rule in &licence.rules {
            let way = Way::new(position, licence.clock, rule.charges.iter().copied());
            let purse = *known.entry(way).or_insert_with_key(|way| self.add_purse(way));
            let id = RuleId(self.rules.len());
            self.purses[purse].rules.push(id);
            self.for_any_asset.extend((rule.assets == Names::Any).then_some(id));
            for asset in rule.assets.listed() {
                self.by_asset.entry(asset.clone()).or_default().push(id);
            }
            self.last_opening = self.last_opening.max(schedule::last_opening(&rule.guard));
            self.rules.push((purse, Dates::of(&rule.guard)));
        }
    }

    fn add_purse(&mut self, way: &Way) -> usize {
        let position = self.purses.len();
        way.accounts().for_each(|account| self.purses_on.entry(account).or_default().push(position));
        self.purses.push(Purse { way: way.clone(), rules: Vec::new() });
        position
    }

    /// A rule of these holdings.
    pub fn rule(&self, id: RuleId) -> &Rule {
        self.lookup.rule(id.0)
    }

    /// The licence and the meters of a rule of these holdings.
    pub fn way(&self, id: RuleId) -> &Way {
        &self.purses[self.purse_of(id)].way
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }

    /// Whether a rule has meters, and an asset that another rule names too.
    pub(crate) fn is_contested(&self, id: RuleId) -> bool {
        let rule = self.rule(id);
        !rule.charges.is_empty() && rule.assets.listed().iter().any(|asset| self.by_asset[asset].len() > 1)
    }

    /// An instant after which no rule begins to hold, if any ever begins.
    pub(super) fn last_opening(&self) -> Option<Instant> {
        self.last_opening
    }

    /// The rules for the action and the asset of a use.
    pub(crate) fn naming(&self, used: &Use) -> impl Iterator<Item = RuleId> {
        let listed = self.by_asset.get(&used.asset).into_iter().flatten();
        listed.chain(&self.for_any_asset).copied().filter(|&id| self.rule(id).actions.contains(&used.action))
    }

    /// The rules that could pay for a use, whatever their meters show.
    pub fn covering(&self, used: &Use) -> impl Iterator<Item = RuleId> {
        let mut rules = self.lookup.covering(used);
        rules.sort_by_key(|&rule| self.lookup.rule(rule).assets == Names::Any);
        rules.into_iter().map(RuleId)
    }

    /// The place in the OMA order of a rule that covers the use.
    pub(super) fn dominant(&self, id: RuleId, used: &Use) -> Dominant {
        match self.rules[id.0].1.is_dated {
            true => Dominant::of_dates(&self.lookup.guard_ahead(id.0, used), used),
            false => Dominant::of_meters(self.rule(id)),
        }
    }

    /// Whether time alone keeps a rule from holding at `now` or later.
    pub(super) fn has_ended(&self, id: RuleId, now: Instant) -> bool {
        Some(now) >= self.rules[id.0].1.lasts_until && schedule::has_ended(&self.rule(id).guard, now)
    }

    /// The use as a [`Ledger`](rel_core::charging::Ledger) takes it, with a way for each rule that is
    /// [`covering`](Self::covering) it, in that order.
    pub fn demand(&self, used: &Use) -> Demand {
        let ways = self.covering(used).map(|id| self.way(id).clone()).collect();
        Demand { at: used.at, lasts: used.lasts, times: used.times, ways }
    }

    pub(super) fn purses(&self) -> impl Iterator<Item = (usize, &Purse)> {
        self.purses.iter().enumerate()
    }

    /// How many purses draw on a meter.
    pub(super) fn purses_sharing(&self, account: Account) -> usize {
        self.purses_on.get(&account).map_or(0, Vec::len)
    }

    pub(super) fn purse_of(&self, id: RuleId) -> usize {
        self.rules[id.0].0
    }

    /// Visits the first purses, then those that have an asset in common with one that `visit` accepts, and so
    /// on. A purse may be visited again, and must then be declined.
    pub(super) fn spread(
        &self,
        first: impl Iterator<Item = usize>,
        mut visit: impl FnMut(usize, &Purse) -> bool,
    ) {
        let (mut waiting, mut seen): (Vec<usize>, _) = (first.collect(), FxHashSet::default());
        let mut has_seen_all = false;
        while let Some(position) = waiting.pop() {
            let purse = &self.purses[position];
            if !visit(position, purse) || has_seen_all {
                continue;
            }
            for assets in purse.rules.iter().map(|&id| &self.rule(id).assets) {
                let new = assets.listed().iter().filter(|&asset| seen.insert(asset));
                waiting.extend(new.flat_map(|asset| &self.by_asset[asset]).map(|&id| self.purse_of(id)));
                has_seen_all |= *assets == Names::Any;
            }
            waiting.extend(if has_seen_all { 0..self.purses.len() } else { 0..0 });
        }
    }

    /// The purses that draw on any of these meters, each once, with their positions.
    pub(super) fn purses_on(
        &self,
        accounts: impl IntoIterator<Item = Account>,
    ) -> impl Iterator<Item = (usize, &Purse)> {
        // A meter that many rules share may come once for each.
        let accounts: BTreeSet<Account> = accounts.into_iter().collect();
        let positions = accounts.iter().filter_map(|account| self.purses_on.get(account)).flatten();
        let positions: BTreeSet<usize> = positions.copied().collect();
        positions.into_iter().map(|position| (position, &self.purses[position]))
    }

    /// The rights that a rule names.
    pub(crate) fn rights(&self, id: RuleId) -> impl Iterator<Item = Right> {
        fn spelled<'a>(names: &'a Names, all: &'a BTreeSet<Name>) -> impl Iterator<Item = &'a Name> {
            names.listed().iter().chain((*names == Names::Any).then_some(all).into_iter().flatten())
        }
        let rule = self.rule(id);
        spelled(&rule.assets, &self.names.assets).flat_map(|asset| {
            spelled(&rule.actions, &self.names.actions)
                .map(|action| Right { action: action.clone(), asset: asset.clone() })
        })
    }

    /// What stands in the way of a use that no rule has room for. Never empty.
    pub fn obstacles(&self, used: &Use) -> Vec<Reason> {
        let obstacle = |id| {
            let (rule, way) = (self.rule(id), self.way(id));
            let limits: Vec<_> = way.charges().iter().map(|charge| charge.limit.to_string()).collect();
            let spent = format!("{} has no room left: it is limited to {}", rule.label, limits.join(" and "));
            let diagnostic =
                if rule.applies(used) { Diagnostic::new(spent, rule.span) } else { rule.obstacle(used) };
            Reason { licence: Some(way.licence()), diagnostic }
        };
        let mut reasons: Vec<_> = self.naming(used).take(REASONS).map(obstacle).collect();
        if reasons.is_empty() {
            let message = format!("no rule grants `{}` on `{}`", used.action, used.asset);
            reasons.push(Reason { licence: None, diagnostic: Diagnostic::new(message, Span::NONE) });
            reasons.extend(self.void.iter().take(REASONS).cloned());
        }
        reasons
    }
}
