//! Labels: what a use of one rule would do to other rights.

use rel_core::charging::Account;
use rel_core::{Gauge, Reading, Use};

use super::holdings::{Holdings, Purse, RuleId};
use super::order::Dominant;
use super::prospects::Prospects;

/// What one use of a rule does to other rights, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Harm {
    /// It exhausts no rule for another right.
    None,
    /// It exhausts one, or starts a span that ends before a window of one opens, but no right is lost.
    Exhausts,
    /// Another right is no longer permitted, now or when a later window of it opens.
    Loses,
}

/// A rule that has room for a use, as the label algorithm sees it just before that use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The rule.
    pub rule: RuleId,
    /// Whether other rights depend on its meters.
    pub shared: bool,
    /// Its place in the OMA order.
    pub dominant: Dominant,
    /// Whether this use is its last.
    pub last: bool,
    /// What follows from `shared` and `last`.
    pub harm: Harm,
}

/// A rule that covers a use, and what the meters show.
pub(super) struct Candidate<'a, R> {
    pub holdings: &'a Holdings,
    pub rule: RuleId,
    pub used: &'a Use,
    pub reading: R,
}

impl<R: Fn(Account) -> Reading> Candidate<'_, R> {
    pub(super) fn room(&self) -> u64 {
        self.holdings.way(self.rule).room(&self.reading, self.used.at, self.used.lasts)
    }

    pub(super) fn label(&self, dominant: Dominant) -> Label {
        let last = self.holdings.way(self.rule).room(self.after(1), self.used.at, 0) == 0;
        let (prospects, accounts) = (self.prospects(), || self.holdings.way(self.rule).accounts());
        let lapses = || prospects.lapses(accounts(), &self.reading, self.after(1));
        let horizon = |rule| prospects.horizon(self.holdings.way(rule), self.after(1));
        let loses =
            lapses().any(|(rule, right, lapse)| prospects.loses(rule, &right, lapse, horizon) == Some(true));
        // Were no other rule to have room.
        let would_lose =
            |(rule, right, lapse)| prospects.loses(rule, &right, lapse, |_| self.used.at) != Some(false);
        let exhausts = self.exhausted(1).next().is_some() || lapses().any(would_lose);
        let harm = match (loses, exhausts) {
            (true, _) => Harm::Loses,
            (false, true) => Harm::Exhausts,
            (false, false) => Harm::None,
        };
        Label { rule: self.rule, shared: self.dependents().next().is_some(), dominant, last, harm }
    }

    /// Whether a use would start a span.
    pub(super) fn starts_span(&self) -> bool {
        let is_unstarted =
            |account: Account| account.1.gauge == Gauge::FirstUse && (self.reading)(account).0.is_none();
        self.holdings.way(self.rule).accounts().any(is_unstarted)
    }

    fn prospects(&self) -> Prospects<'_> {
        Prospects { holdings: self.holdings, used: self.used }
    }

    /// How many of `most` uses do no harm, given that the first does none.
    pub(super) fn harmless_uses(&self, most: u64) -> u64 {
        let (mut harmless, mut most, mut tried) = (1, most, most);
        while harmless < most {
            if self.exhausted(tried).next().is_none() {
                harmless = tried
            } else {
                most = tried - 1
            }
            tried = most - (most - harmless) / 2;
        }
        harmless
    }

    /// The meters once the rule has paid for so many uses.
    fn after(&self, times: u64) -> impl Fn(Account) -> Reading {
        let way = self.holdings.way(self.rule);
        move |account| {
            let position = way.charges().binary_search_by_key(&account.1, |charge| charge.meter());
            let times = if account.0 == way.licence() && position.is_ok() { times } else { 0 };
            way.advance(account, (self.reading)(account), self.used.at, self.used.lasts, times)
        }
    }

    /// The purses on the rule's meters that still hold some other right.
    fn dependents(&self) -> impl Iterator<Item = &Purse> {
        let purses = self.holdings.purses_on(self.holdings.way(self.rule).accounts());
        purses.map(|(_, purse)| purse).filter(|purse| {
            purse.is_open(self.used, &self.reading) && self.prospects().other_rights(purse).next().is_some()
        })
    }

    fn exhausted(&self, times: u64) -> impl Iterator<Item = &Purse> {
        self.dependents().filter(move |purse| !purse.is_open(self.used, self.after(times)))
    }
}
