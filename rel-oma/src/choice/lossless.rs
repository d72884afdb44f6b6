//! Choice that may charge the past anew. A right is then permitted if some way of charging has room for it,
//! and can be lost to a use of a rule far away.

use std::sync::Arc;

use rel_core::charging::{Account, Demand, Ledger};
use rel_core::time::Instant;
use rel_core::usage::Names;
use rel_core::{Charge, Limit, Reading, Use, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::holdings::{Holdings, Purse, Right, RuleId};
use super::plan::Plan;
use super::prospects::{Prospects, has_span};
use super::schedule::NEVER;
use super::step::{Decision, Losses, Step};

#[derive(Clone, Debug)]
pub(super) struct Lossless {
    ledger: Ledger,
    /// The purses that are linked, through assets, to more than plain counts.
    intricate: Arc<FxHashSet<usize>>,
    /// For some purses, an instant from which no way of charging leaves them room. Of the plain ones, it holds all
    /// that uses have closed.
    closed: FxHashMap<usize, Instant>,
    /// The steps left for finding what is lost, kept apart so that it never costs a request its answer.
    steps: u64,
}

/// Bounds on the horizon of a purse under the way of charging that is best for it. They differ only where the
/// search gave up.
#[derive(Clone, Copy)]
struct Horizon {
    least: Instant,
    most: Instant,
}

/// Some rights on one purse that a use might take with it, and the purse's horizon before the use.
struct Stake {
    before: Horizon,
    rights: Vec<(RuleId, Right)>,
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
            closed: FxHashMap::default(),
            steps: limits::CHARGING_STEPS,
        }
    }

    pub(super) fn reading(&self, account: Account) -> Reading {
        self.ledger.reading(account)
    }

    /// Pays as planned, and charges the past anew for what that leaves unserved.
    pub(super) fn follow(&mut self, holdings: &Holdings, plan: Plan, used: &Use) -> Step {
        let (prospects, demand) = (Prospects { holdings, used }, holdings.demand(used));
        if holdings.covering(used).all(|id| self.closed_from(holdings.purse_of(id)) <= used.at) {
            // The search would only find that again, or give up.
            return Step::of(plan, used);
        }
        let is_plain = !holdings.covering(used).any(|id| self.intricate.contains(&holdings.purse_of(id)));
        let at_risk = (!is_plain).then(|| self.at_risk(prospects, &plan, &demand));
        let step = self.charge(holdings, plan, used, &demand);
        if step.served == 0 {
            return step;
        }
        let stakes = at_risk.unwrap_or_else(|| self.closed_counts(prospects, &demand));
        self.losses(prospects, stakes).of(step)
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

    /// The plain counts that a use just charged has closed. By Hall's theorem they are linked to one another and
    /// include all of its own, so a use that could be repeated closes none.
    fn closed_counts(&mut self, prospects: Prospects, demand: &Demand) -> Vec<Stake> {
        let (Prospects { holdings, used }, mut stakes) = (prospects, Vec::new());
        if self.admits(demand) != Some(false) {
            return stakes;
        }
        let is_alone = self.ledger.is_alone(demand);
        holdings.spread(holdings.covering(used).map(|id| holdings.purse_of(id)), |position, purse| {
            let closes = !self.closed.contains_key(&position)
                && self.horizon(prospects, purse.rules[0]).most <= used.at;
            let before = Horizon { least: NEVER, most: NEVER };
            stakes.extend(closes.then(|| Stake { before, rights: prospects.other_rights(purse).collect() }));
            closes && !is_alone
        });
        stakes
    }

    /// The other rights that a use might take with it: those on any meter linked to it, unless the plan
    /// leaves them room.
    fn at_risk(&mut self, prospects: Prospects, plan: &Plan, demand: &Demand) -> Vec<Stake> {
        let Prospects { holdings, used } = prospects;
        let (is_short, mut stakes) = (plan.served() < used.times, Vec::new());
        if plan.readings.is_empty() && (!is_short || self.admits(demand) == Some(false)) {
            return stakes;
        }
        for (position, purse) in holdings.purses_on(self.ledger.linked(demand)) {
            let rights: Vec<_> = {
                let after = plan.over(|account| self.ledger.reading(account));
                let planned =
                    |rule| if is_short { used.at } else { prospects.horizon(holdings.way(rule), &after) };
                let lapse = planned(purse.rules[0])..self.closed_from(position);
                if lapse.is_empty() {
                    continue;
                }
                let is_exposed =
                    |(rule, right): &_| prospects.loses(*rule, right, lapse.clone(), planned) != Some(false);
                prospects.other_rights(purse).filter(is_exposed).collect()
            };
            if !rights.is_empty() {
                stakes.push(Stake { before: self.horizon(prospects, purse.rules[0]), rights });
            }
        }
        stakes
    }

    fn losses(&mut self, prospects: Prospects, stakes: Vec<Stake>) -> Losses {
        let (mut losses, mut known) = (Losses::default(), FxHashMap::default());
        let mut horizon = |rule| {
            *known.entry(prospects.holdings.purse_of(rule)).or_insert_with(|| self.horizon(prospects, rule))
        };
        for Stake { before, rights } in stakes {
            for (rule, right) in rights {
                let after = horizon(rule);
                losses.judge(right, |right| {
                    if prospects.loses(rule, right, after.most..before.least, |it| horizon(it).most)
                        == Some(true)
                    {
                        return Some(true);
                    }
                    let at_worst =
                        prospects.loses(rule, right, after.least..before.most, |it| horizon(it).least);
                    at_worst.filter(|is_lost| !is_lost)
                });
            }
        }
        losses
    }

    fn closed_from(&self, purse: usize) -> Instant {
        self.closed.get(&purse).copied().unwrap_or(NEVER)
    }

    /// That of the purse of a rule.
    fn horizon(&mut self, prospects: Prospects, rule: RuleId) -> Horizon {
        let (way, purse) = (prospects.holdings.way(rule), prospects.holdings.purse_of(rule));
        let (least, most) =
            (prospects.horizon(way, |account| self.ledger.reading(account)), self.closed_from(purse));
        let found = prospects.seek_horizon(way, (least, most), |at| {
            let demand = Demand { at, lasts: 0, times: 1, ways: vec![way.clone()] };
            if at == prospects.used.at || !has_span(way) {
                return self.admits(&demand);
            }
            // A ledger remembers refusals whatever their time, so only a copy may be asked about the future.
            self.steps = self.steps.saturating_add(limits::STEPS_PER_QUESTION);
            self.ledger.concerning(&demand).admits(&demand, &mut self.steps)
        });
        self.closed.extend(found.filter(|&found| found < most).map(|found| (purse, found)));
        found.map_or(Horizon { least, most }, |found| Horizon { least: found, most: found })
    }

    fn admits(&mut self, demand: &Demand) -> Option<bool> {
        self.steps = self.steps.saturating_add(limits::STEPS_PER_QUESTION);
        self.ledger.admits(demand, &mut self.steps)
    }
}
