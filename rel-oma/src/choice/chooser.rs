//! Plays requests one by one, and says what each costs.

use std::sync::Arc;

use rel_core::charging::Account;
use rel_core::{Reading, Use};
use rustc_hash::FxHashMap;

use super::Algorithm;
use super::holdings::Holdings;
use super::lossless::Lossless;
use super::plan::Plan;
use super::prospects::Prospects;
use super::step::{Losses, Step};

/// Licences in use under one algorithm.
#[derive(Clone, Debug)]
pub struct Chooser {
    holdings: Arc<Holdings>,
    algorithm: Algorithm,
    meters: Meters,
}

#[derive(Clone, Debug)]
enum Meters {
    /// What is charged stays charged.
    Committed(FxHashMap<Account, Reading>),
    Revisable(Box<Lossless>),
}

impl Chooser {
    /// Starts with meters that have not moved.
    pub fn new(holdings: Holdings, algorithm: Algorithm) -> Self {
        let meters = match algorithm {
            Algorithm::Oma | Algorithm::Labels => Meters::Committed(FxHashMap::default()),
            Algorithm::Lossless => Meters::Revisable(Box::new(Lossless::new(&holdings))),
        };
        Self { holdings: holdings.into(), algorithm, meters }
    }

    /// The licences.
    pub fn holdings(&self) -> &Holdings {
        &self.holdings
    }

    /// What a meter shows, under the present way of charging.
    pub fn reading(&self, account: Account) -> Reading {
        match &self.meters {
            Meters::Committed(readings) => readings.get(&account).copied().unwrap_or_default(),
            Meters::Revisable(lossless) => lossless.reading(account),
        }
    }

    /// Decides a request and charges what it serves. Requests must come in time order.
    pub fn request(&mut self, used: &Use) -> Step {
        let mut plan = self.holdings.plan(self.algorithm, used, |account| self.reading(account));
        match &mut self.meters {
            Meters::Revisable(lossless) => lossless.follow(&self.holdings, plan, used),
            Meters::Committed(readings) => {
                let before = |account| readings.get(&account).copied().unwrap_or_default();
                let losses = self.holdings.lost_by(&plan, used, before);
                readings.extend(std::mem::take(&mut plan.readings));
                losses.of(Step::of(plan, used))
            }
        }
    }
}

impl Holdings {
    /// The other rights that have room before a plan is followed, and none after.
    fn lost_by(&self, plan: &Plan, used: &Use, before: impl Fn(Account) -> Reading) -> Losses {
        let (prospects, after) = (Prospects { holdings: self, used }, plan.over(&before));
        let horizon = |rule| prospects.horizon(self.way(rule), &after);
        let mut losses = Losses::default();
        for (rule, right, lapse) in prospects.lapses(plan.readings.keys().copied(), &before, &after) {
            losses.judge(right, |right| prospects.loses(rule, right, lapse, horizon));
        }
        losses
    }
}
