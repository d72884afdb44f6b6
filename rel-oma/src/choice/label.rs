//! Labels: what a use of one rule would do to other rights.

use rel_core::charging::Account;
use rel_core::{Reading, Use};

use super::holdings::Purse;
use super::order::has_ended;
use super::{Dominant, Holdings, Right, RuleId};

/// What one use of a rule does to other rights, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Harm {
    /// It exhausts no rule for another right.
    None,
    /// It exhausts one, but every right that is permitted now stays so.
    Exhausts,
    /// Another right is no longer permitted.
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
        let permitted = |right: &Use, times| self.holdings.has_room(right, self.after(times));
        let mut exhausted = self.exhausted(1).peekable();
        let exhausts = exhausted.peek().is_some();
        let mut at_risk = exhausted.flat_map(|purse| other_rights(self.holdings, purse, self.used));
        let loses = at_risk.any(|right| {
            let asked = right.asked_like(self.used);
            !permitted(&asked, 1) && permitted(&asked, 0)
        });
        let harm = match (loses, exhausts) {
            (true, _) => Harm::Loses,
            (false, true) => Harm::Exhausts,
            (false, false) => Harm::None,
        };
        Label { rule: self.rule, shared: self.dependents().next().is_some(), dominant, last, harm }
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
            purse.is_open(self.used, &self.reading)
                && other_rights(self.holdings, purse, self.used).next().is_some()
        })
    }

    fn exhausted(&self, times: u64) -> impl Iterator<Item = &Purse> {
        self.dependents().filter(move |purse| !purse.is_open(self.used, self.after(times)))
    }
}

/// The rights of a purse, now or later, apart from the one being used.
pub(super) fn other_rights(holdings: &Holdings, purse: &Purse, used: &Use) -> impl Iterator<Item = Right> {
    let current = purse.rules.iter().filter(|&&id| !has_ended(&holdings.rule(id).guard, used.at));
    current.flat_map(|&id| holdings.rights(id)).filter(|right| !right.is_asked_by(used))
}
