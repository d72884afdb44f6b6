//! How each rule draws on meters.

use rel_core::charging::{Account, Demand, Way};
use rel_core::time::{Instant, Nanos, SECOND};
use rel_core::{Charge, Limit};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rules::Rules;

/// The meters of the licences, numbered, and the way in which each rule draws on them.
pub(super) struct Ways {
    pub accounts: Vec<Account>,
    /// For each rule, its way and the number of each of that way's accounts.
    pub ways: Vec<(Way, SmallVec<[u32; 4]>)>,
}

impl Ways {
    pub(super) fn of(rules: &Rules) -> Self {
        let (mut numbers, mut accounts) = (FxHashMap::default(), Vec::new());
        let way = |(rule, &owner): (usize, &usize)| {
            let clock = rules.licences.members[owner].usage().clock;
            let way = Way::new(owner, clock, rules.permissions.rule(rule).charges.iter().copied());
            let number = |account| {
                *numbers.entry(account).or_insert_with(|| {
                    accounts.push(account);
                    accounts.len() as u32 - 1
                })
            };
            let meters = way.accounts().map(number).collect();
            (way, meters)
        };
        let ways = rules.owners.iter().enumerate().map(way).collect();
        Self { accounts, ways }
    }

    pub(super) fn charges(&self, rule: usize) -> &[Charge] {
        self.ways[rule].0.charges()
    }

    pub(super) fn meter_count(&self) -> usize {
        self.accounts.len()
    }

    pub(super) fn meters(&self, rule: usize) -> &[u32] {
        &self.ways[rule].1
    }

    pub(super) fn demand(&self, rules: &[u32], Draw { at, lasts, times }: Draw) -> Demand {
        Demand {
            at,
            lasts,
            times,
            ways: rules.iter().map(|&rule| self.ways[rule as usize].0.clone()).collect(),
        }
    }

    /// The meter and the nanoseconds of a rule that has one budget, with no least cost, and nothing else.
    pub(super) fn budget(&self, rule: usize) -> Option<(u32, u64)> {
        match (self.charges(rule), &self.ways[rule].1[..]) {
            (&[Charge { limit: Limit::Budget { time, quantum: 0 }, .. }], &[meter]) => {
                Some((meter, time.as_budget().try_into().ok()?))
            }
            _ => None,
        }
    }

    /// The meter and the limit of a rule that has one count and nothing else.
    pub(super) fn count(&self, rule: usize) -> Option<(u32, u64)> {
        match (self.charges(rule), &self.ways[rule].1[..]) {
            (&[Charge { limit: Limit::Count(count), .. }], &[meter]) => Some((meter, count)),
            _ => None,
        }
    }
}

/// Some uses alike.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub at: Instant,
    pub lasts: Nanos,
    pub times: u64,
}

impl Draw {
    /// The time that they take in all, if that is some whole seconds each, which every clock reads alike.
    #[inline]
    pub(super) fn whole_time(self) -> Option<u64> {
        u64::try_from(self.lasts)
            .ok()
            .filter(|&lasts| lasts > 0 && lasts % SECOND as u64 == 0)?
            .checked_mul(self.times)
    }
}
