//! Choice that may charge the past anew. A right is then permitted if some way of charging has room for it,
//! and can be lost to a use of a rule far away.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::charging::{Account, Demand, Ledger, Way};
use rel_core::usage::Names;
use rel_core::{Charge, Limit, Reading, Use, limits};
use rustc_hash::FxHashSet;

use super::holdings::Purse;
use super::label::other_rights;
use super::{Decision, Holdings, Plan, Right, Step};

#[derive(Clone, Debug)]
pub(super) struct Lossless {
    ledger: Ledger,
    /// The purses that are linked, through assets, to more than plain counts.
    intricate: Arc<FxHashSet<usize>>,
    /// Purses that no way of charging leaves open. Of the plain ones, it holds all that uses have closed.
    spent: FxHashSet<usize>,
    /// The steps left for finding what is lost, kept apart so that it never costs a request its answer.
    steps: u64,
}

impl Lossless {
    pub(super) fn new(holdings: &Holdings) -> Self {
        let is_plain = |purse: &Purse| {
            matches!(purse.way.charges(), [Charge { limit: Limit::Count(1..), .. }])
                && purse.way.accounts().all(|account| holdings.purses_sharing(account) == 1)
                && purse.rules.iter().all(|&id| holdings.rule(id).assets != Names::Any)
        };
        let metered = holdings.purses().filter(|(_, purse)| !purse.way.charges().is_empty());
        let seeds = metered.filter(|(_, purse)| !is_plain(purse)).map(|(position, _)| position);
        let mut intricate = FxHashSet::default();
        holdings
            .spread(seeds, |position, purse| !purse.way.charges().is_empty() && intricate.insert(position));
        Self {
            ledger: Ledger::default(),
            intricate: intricate.into(),
            spent: FxHashSet::default(),
            steps: limits::CHARGING_STEPS,
        }
    }

    pub(super) fn reading(&self, account: Account) -> Reading {
        self.ledger.reading(account)
    }

    /// Pays as planned, and charges the past anew for what that leaves unserved.
    pub(super) fn follow(&mut self, holdings: &Holdings, plan: Plan, used: &Use) -> Step {
        let demand = holdings.demand(used);
        if !holdings.covering(used).any(|id| self.intricate.contains(&holdings.purse_of(id))) {
            let step = self.charge(holdings, plan, used, &demand);
            let lost =
                if step.served > 0 { self.lost_to_counts(holdings, used, &demand) } else { Vec::new() };
            return Step { lost, ..step };
        }
        let at_risk = self.at_risk(holdings, &plan, used, &demand).into_iter();
        let before: Vec<_> = at_risk.map(|right| (self.permits(holdings, &right, used), right)).collect();
        let mut step = self.charge(holdings, plan, used, &demand);
        for (before, right) in
            before.into_iter().filter(|(before, _)| step.served > 0 && *before != Some(false))
        {
            match (before, self.permits(holdings, &right, used)) {
                (_, Some(true)) => {}
                (Some(true), Some(false)) => step.lost.push(right),
                _ => step.perhaps_lost.push(right),
            }
        }
        step
    }

    fn charge(&mut self, holdings: &Holdings, plan: Plan, used: &Use, demand: &Demand) -> Step {
        let shares: Vec<_> =
            plan.payments.iter().map(|paid| (holdings.way(paid.label.rule), paid.times)).collect();
        self.ledger.enter(demand, &shares);
        let mut step = Step::of(plan, used);
        if step.served < used.times {
            let rest = self.ledger.offer(Demand { times: used.times - step.served, ..demand.clone() });
            (step.served, step.recharged) = (step.served + rest.admitted, rest.admitted > 0);
            if step.served == used.times {
                step.decision = Decision::Permit;
                step.rule = rest.way.and_then(|way| holdings.covering(used).nth(way));
            } else if !rest.certain {
                step.decision = Decision::Unknown;
            }
        }
        step
    }

    /// What a use just charged to plain counts has lost. By Hall's theorem the counts that it closes are
    /// linked to one another and include all of its own, so a use that could be repeated loses nothing.
    fn lost_to_counts(&mut self, holdings: &Holdings, used: &Use, demand: &Demand) -> Vec<Right> {
        if self.admits(demand) != Some(false) {
            return Vec::new();
        }
        let (mut closed, mut at_risk) = (FxHashSet::default(), BTreeSet::new());
        holdings.spread(holdings.covering(used).map(|id| holdings.purse_of(id)), |position, purse| {
            let closes = !self.spent.contains(&position) && self.is_spent(position, &purse.way, used);
            if closes {
                closed.insert(position);
                at_risk.extend(other_rights(holdings, purse, used));
            }
            closes
        });
        let is_lost = |right: &Right| {
            holdings.covering(&right.asked_like(used)).any(|id| closed.contains(&holdings.purse_of(id)))
                && self.permits(holdings, right, used) == Some(false)
        };
        at_risk.into_iter().filter(is_lost).collect()
    }

    /// The other rights that a use might take with it: those on any meter linked to it, unless the plan
    /// leaves them room.
    fn at_risk(&mut self, holdings: &Holdings, plan: &Plan, used: &Use, demand: &Demand) -> BTreeSet<Right> {
        let (is_short, mut rights) = (plan.served() < used.times, BTreeSet::new());
        if plan.readings.is_empty() && (!is_short || self.admits(demand) == Some(false)) {
            return rights;
        }
        for (position, purse) in holdings.purses_on(self.ledger.linked(demand)) {
            let exposed: Vec<_> = {
                let after = plan.over(|account| self.ledger.reading(account));
                if self.spent.contains(&position) || !is_short && purse.is_open(used, &after) {
                    continue;
                }
                let is_exposed =
                    |right: &Right| is_short || !holdings.has_room(&right.asked_like(used), &after);
                other_rights(holdings, purse, used).filter(is_exposed).collect()
            };
            if !exposed.is_empty() && !self.is_spent(position, &purse.way, used) {
                rights.extend(exposed);
            }
        }
        rights
    }

    fn is_spent(&mut self, position: usize, way: &Way, used: &Use) -> bool {
        let least = Demand { at: used.at, lasts: 0, times: 1, ways: vec![way.clone()] };
        let is_spent = self.admits(&least) == Some(false);
        self.spent.extend(is_spent.then_some(position));
        is_spent
    }

    fn permits(&mut self, holdings: &Holdings, right: &Right, used: &Use) -> Option<bool> {
        self.admits(&holdings.demand(&right.asked_like(used)))
    }

    fn admits(&mut self, demand: &Demand) -> Option<bool> {
        self.steps = self.steps.saturating_add(limits::STEPS_PER_QUESTION);
        self.ledger.admits(demand, &mut self.steps)
    }
}
