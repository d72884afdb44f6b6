//! Plays requests one by one, and says what each costs.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::charging::{Account, Demand, Ledger};
use rel_core::{Reading, Use, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::label::other_rights;
use super::{Algorithm, Holdings, Label, Payment, Plan, Right, RuleId};

/// The answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    /// All its repetitions are served.
    Permit,
    /// Some or all are not.
    Deny,
    /// The search for another way of charging the past reached its limit.
    Unknown,
}

/// What came of one request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The answer.
    pub decision: Decision,
    /// How many repetitions were served. They are charged even if the rest are denied.
    pub served: u64,
    /// The rule that pays, or the first if several do. `None` unless the request is permitted.
    pub rule: Option<RuleId>,
    /// Whether past uses were charged anew. If so, `payments` tells only what was tried first.
    pub recharged: bool,
    /// See [`Plan::payments`].
    pub payments: Vec<Payment>,
    /// See [`Plan::set_aside`].
    pub set_aside: Vec<Label>,
    /// The other rights that were permitted just before and are not just after, for the same party and
    /// context.
    pub lost: Vec<Right>,
    /// The other rights of which the search could not tell that.
    pub perhaps_lost: Vec<Right>,
}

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
    Revisable(Box<Revisable>),
}

#[derive(Clone, Debug)]
struct Revisable {
    ledger: Ledger,
    /// The purses that no way of charging leaves open.
    spent: FxHashSet<usize>,
    /// The steps left for finding what is lost, kept apart so that it never costs a request its answer.
    steps: u64,
}

impl Chooser {
    /// Starts with meters that have not moved.
    pub fn new(holdings: impl Into<Arc<Holdings>>, algorithm: Algorithm) -> Self {
        let meters = match algorithm {
            Algorithm::Oma | Algorithm::Labels => Meters::Committed(FxHashMap::default()),
            Algorithm::Lossless => Meters::Revisable(Box::new(Revisable {
                ledger: Ledger::default(),
                spent: FxHashSet::default(),
                steps: limits::CHARGING_STEPS,
            })),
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
            Meters::Revisable(meters) => meters.ledger.reading(account),
        }
    }

    /// Whether one such use would be served now; `None` if the search cannot tell. Charges nothing.
    pub fn permits(&mut self, used: &Use) -> Option<bool> {
        let has_room = self.holdings.has_room(used, |account| self.reading(account));
        match &mut self.meters {
            Meters::Revisable(meters) if !has_room => meters.admits(self.holdings.demand(used)),
            _ => Some(has_room),
        }
    }

    /// Decides a request and charges what it serves. Requests must come in time order.
    pub fn request(&mut self, used: &Use) -> Step {
        let plan = self.holdings.plan(self.algorithm, used, |account| self.reading(account));
        let at_risk = self.at_risk(used, &plan).into_iter();
        let before: Vec<_> = at_risk.map(|right| (self.permits(&right.asked_like(used)), right)).collect();
        let mut step = self.charge(used, plan);
        for (before, right) in before.into_iter().filter(|(before, _)| *before != Some(false)) {
            match (before, self.permits(&right.asked_like(used))) {
                (_, Some(true)) => {}
                (Some(true), Some(false)) => step.lost.push(right),
                _ if step.served > 0 => step.perhaps_lost.push(right),
                _ => {}
            }
        }
        step
    }

    /// The other rights that the request might take with it.
    fn at_risk(&mut self, used: &Use, plan: &Plan) -> BTreeSet<Right> {
        let holdings = Arc::clone(&self.holdings);
        let Meters::Revisable(meters) = &mut self.meters else {
            let before = |account| self.reading(account);
            let purses = holdings.purses_on(plan.readings.keys().copied()).map(|(_, purse)| purse);
            let closing =
                purses.filter(|purse| purse.is_open(used, before) && !purse.is_open(used, plan.over(before)));
            return closing.flat_map(|purse| other_rights(&holdings, purse, used)).collect();
        };
        // A right may live on past uses moving elsewhere, so any meter linked to this use can decide it.
        let demand = holdings.demand(used);
        let is_short = plan.served() < used.times;
        if plan.readings.is_empty() && (!is_short || meters.admits(demand.clone()) == Some(false)) {
            return BTreeSet::new();
        }
        let mut rights = BTreeSet::new();
        for (position, purse) in holdings.purses_on(meters.ledger.linked(&demand)) {
            let after = plan.over(|account| meters.ledger.reading(account));
            if meters.spent.contains(&position) || !is_short && purse.is_open(used, &after) {
                continue;
            }
            let exposed = |right: &Right| is_short || !holdings.has_room(&right.asked_like(used), &after);
            let exposed: Vec<_> = other_rights(&holdings, purse, used).filter(exposed).collect();
            drop(after);
            let least = || Demand { at: used.at, lasts: 0, times: 1, ways: vec![purse.way.clone()] };
            if !exposed.is_empty() && meters.admits(least()) == Some(false) {
                meters.spent.insert(position);
            } else {
                rights.extend(exposed);
            }
        }
        rights
    }

    fn charge(&mut self, used: &Use, plan: Plan) -> Step {
        let mut step = Step {
            decision: Decision::Deny,
            served: plan.served(),
            rule: plan.payments.first().map(|payment| payment.label.rule),
            recharged: false,
            payments: plan.payments,
            set_aside: plan.set_aside,
            lost: Vec::new(),
            perhaps_lost: Vec::new(),
        };
        match &mut self.meters {
            Meters::Committed(readings) => readings.extend(plan.readings),
            Meters::Revisable(meters) => {
                let demand = self.holdings.demand(used);
                meters.ledger.enter(Demand { times: step.served, ..demand.clone() }, plan.readings);
                let rest = meters.ledger.offer(Demand { times: used.times - step.served, ..demand });
                if rest.admitted > 0 {
                    step.rule = rest.way.and_then(|way| self.holdings.covering(used).nth(way));
                    (step.served, step.recharged) = (step.served + rest.admitted, true);
                }
                step.decision = if rest.certain { Decision::Deny } else { Decision::Unknown };
            }
        }
        if step.served == used.times {
            step.decision = Decision::Permit;
        } else {
            step.rule = None;
        }
        step
    }
}

impl Revisable {
    fn admits(&mut self, demand: Demand) -> Option<bool> {
        self.steps = self.steps.saturating_add(limits::STEPS_PER_QUESTION);
        self.ledger.admits(demand, &mut self.steps)
    }
}
