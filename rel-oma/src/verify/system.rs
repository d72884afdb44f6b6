//! The observational transition system: installed licences, a clock, requests, and the colours of rights.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rel_core::time::Instant;
use rel_core::{Reading, Use};
use stateright::{Checker, Model, Property};

use super::budget::Budget;
use super::oracle::Entry;
use super::report::{Counterexample, Fault};
use super::scenario::Scenario;
use crate::choice::{Chooser, Decision, Right};

/// What a transition costs apart from the oracle's steps.
const STEPS_PER_TRANSITION: usize = 100;

/// Runs on each of some wallets.
#[derive(Clone)]
pub(super) struct System {
    scenarios: Arc<[Scenario]>,
    budget: Arc<Budget>,
    requests: usize,
}

/// What the runs of some length showed.
pub(super) struct Found {
    /// One for each fault that occurs.
    pub counterexamples: Vec<Counterexample>,
    pub states: usize,
    /// False if the budget ran out.
    pub is_complete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Transition {
    Request { right: usize, length: usize },
    Tick,
}

/// A right, by its position, on one occasion: now, or when a later window of it opens.
type Claim = (usize, Instant);

#[derive(Clone, Debug)]
pub(super) struct State {
    chooser: Chooser,
    /// The uses served, each with the rule chosen for it.
    served: Vec<(Arc<Use>, usize)>,
    /// What the oracle would allow as the next use, sorted.
    permitted: Vec<Claim>,
    observed: Observed,
}

/// All that bears on a state's future. States that look alike are explored once.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
struct Observed {
    wallet: usize,
    moment: usize,
    /// The rights that were served. A claim that is black for another cause is no longer permitted, and so
    /// needs no mark.
    black: Vec<bool>,
    /// For each use served: its moment and length, the rules that covered it, and the one chosen.
    past: Vec<(usize, usize, Vec<usize>, usize)>,
    readings: Vec<Reading>,
    /// What the transition into this state did wrong, and to which right.
    fault: Option<(Fault, Claim)>,
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.observed == other.observed
    }
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.observed.hash(hasher);
    }
}

impl State {
    fn lacks(&self, fault: Fault) -> bool {
        self.observed.fault.is_none_or(|(found, _)| found != fault)
    }
}

impl Model for System {
    type State = State;
    type Action = Transition;

    fn init_states(&self) -> Vec<State> {
        let install = |(wallet, scenario): (usize, &Scenario)| {
            let observed =
                Observed { wallet, black: vec![false; scenario.parts.rights.len()], ..Observed::default() };
            let mut state = State {
                chooser: scenario.chooser.clone(),
                served: Vec::new(),
                permitted: Vec::new(),
                observed,
            };
            state.permitted = self.permitted(&state)?;
            Some(state)
        };
        self.scenarios.iter().enumerate().filter_map(install).collect()
    }

    fn actions(&self, state: &State, transitions: &mut Vec<Transition>) {
        let parts = &self.scenario(state).parts;
        if state.observed.fault.is_none() && state.served.len() < self.requests {
            for length in 0..parts.lengths.len() {
                transitions
                    .extend((0..parts.rights.len()).map(|right| Transition::Request { right, length }));
            }
            transitions.extend((state.observed.moment + 1 < parts.moments.len()).then_some(Transition::Tick));
        }
    }

    fn next_state(&self, state: &State, transition: Transition) -> Option<State> {
        // Each state keeps the reading of every meter.
        let size = self.scenario(state).oracle.size() + 4 * state.observed.readings.len();
        self.budget.spend(STEPS_PER_TRANSITION + size)?;
        match transition {
            Transition::Request { right, length } => self.request(state, right, length),
            Transition::Tick => self.tick(state),
        }
    }

    /// Both parts of leads-to speak of single transitions, so each is an invariant of what they record.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always("safety", |_, state: &State| state.lacks(Fault::Unsafe)),
            Property::always("unless", |_, state: &State| state.lacks(Fault::NeedlessLoss)),
            Property::always("unless, in a dilemma", |_, state: &State| state.lacks(Fault::Dilemma)),
            Property::always("eventually", |_, state: &State| state.lacks(Fault::Unserved)),
        ]
    }
}

impl System {
    pub(super) fn new(scenarios: Vec<Scenario>, budget: Budget) -> Self {
        Self { scenarios: scenarios.into(), budget: budget.into(), requests: 0 }
    }

    /// Checks all runs that serve up to so many requests.
    pub(super) fn explore(&mut self, requests: usize) -> Found {
        self.requests = requests;
        let checker = self.clone().checker().spawn_bfs().join();
        // The checker gives a path by taking it again, which must not fail for want of steps.
        let left = self.budget.replace(u64::MAX);
        let paths = checker.discoveries();
        self.budget.replace(left);
        let in_order = self.properties().into_iter().filter_map(|property| paths.get(property.name));
        Found {
            counterexamples: in_order.filter_map(|path| self.counterexample(path.last_state())).collect(),
            states: checker.unique_state_count(),
            is_complete: left > 0,
        }
    }

    fn counterexample(&self, state: &State) -> Option<Counterexample> {
        let (fault, (right, at)) = state.observed.fault?;
        let asked = self.scenario(state).asking(right, at);
        let right = Right { action: asked.action.clone(), asset: asked.asset.clone() };
        let served = state.served.iter().map(|(used, _)| Use::clone(used));
        let history = served.chain((fault != Fault::Unsafe).then_some(asked)).collect();
        Some(Counterexample { fault, right, history })
    }

    fn scenario(&self, state: &State) -> &Scenario {
        &self.scenarios[state.observed.wallet]
    }

    /// The past as the algorithm is bound by it, followed by more.
    fn allows(&self, state: &State, binding: bool, more: &[Entry]) -> Option<bool> {
        let past = state.served.iter().map(|(used, rule)| (&**used, binding.then_some(*rule)));
        let entries: Vec<Entry> = past.chain(more.iter().copied()).collect();
        self.scenario(state).oracle.allows(&entries, &self.budget)
    }

    fn now(&self, state: &State) -> Instant {
        self.scenario(state).parts.moments[state.observed.moment]
    }

    fn permitted(&self, state: &State) -> Option<Vec<Claim>> {
        let (scenario, now, mut permitted) = (self.scenario(state), self.now(state), Vec::new());
        for (right, openings) in scenario.parts.openings.iter().enumerate() {
            for at in [now].into_iter().chain(openings.iter().copied().filter(|&at| at > now)) {
                let asked = scenario.asking(right, at);
                let is_covered = scenario.oracle.covering(&asked).next().is_some();
                if is_covered && self.allows(state, scenario.commits, &[(&asked, None)])? {
                    permitted.push((right, at));
                }
            }
        }
        Some(permitted)
    }

    /// What time takes away is no fault: no choice could have kept it for ever. Later windows of the same right
    /// stay white.
    fn tick(&self, state: &State) -> Option<State> {
        let mut next = state.clone();
        next.observed.moment += 1;
        next.permitted = self.permitted(&next)?;
        Some(next)
    }

    fn request(&self, state: &State, right: usize, length: usize) -> Option<State> {
        let (scenario, claim) = (self.scenario(state), (right, self.now(state)));
        let mut used = scenario.asking(right, claim.1);
        used.lasts = scenario.parts.lengths[length];
        let used = Arc::new(used);
        let mut next = state.clone();
        let step = next.chooser.request(&used);
        if step.decision == Decision::Unknown {
            self.budget.replace(0);
            return None;
        }
        let Some(rule) = step.rule.map(|rule| rule.position()) else {
            next.observed.fault = Some((Fault::Unserved, claim));
            return (length == 0 && state.permitted.contains(&claim)).then_some(next);
        };
        next.record(scenario, &used, length, rule);
        next.observed.black[right] = true;
        if !self.allows(state, scenario.commits, &[(&used, Some(rule))])? {
            next.observed.fault = Some((Fault::Unsafe, claim));
            return Some(next);
        }
        next.permitted = self.permitted(&next)?;
        for &lost in state.permitted.iter().filter(|claim| next.permitted.binary_search(claim).is_err()) {
            if !next.observed.black[lost.0]
                && let Some(fault) = self.blame(state, &used, lost)?
            {
                next.observed.fault = Some((fault, lost));
                break;
            }
        }
        Some(next)
    }

    /// What is wrong with losing a right to a use. Nothing is, if only one rule could pay for the use, as in
    /// the paper, or if no way of charging the whole run keeps the right.
    fn blame(&self, state: &State, used: &Use, lost: Claim) -> Option<Option<Fault>> {
        let scenario = self.scenario(state);
        let asked = |&(right, at): &Claim| scenario.asking(right, at);
        if !self.allows(state, false, &[(used, None), (&asked(&lost), None)])? {
            return Some(None);
        }
        let (mut able, mut one_is_harmless) = (0, false);
        for rule in scenario.oracle.covering(used) {
            if self.allows(state, true, &[(used, Some(rule))])? {
                let mut keeps_all = true;
                for other in state.permitted.iter().map(asked) {
                    keeps_all &= (&other.action, &other.asset) == (&used.action, &used.asset)
                        || self.allows(state, true, &[(used, Some(rule)), (&other, None)])?;
                }
                (able, one_is_harmless) = (able + 1, one_is_harmless || keeps_all);
            }
        }
        Some((able > 1).then_some(if one_is_harmless { Fault::NeedlessLoss } else { Fault::Dilemma }))
    }
}

impl State {
    fn record(&mut self, scenario: &Scenario, used: &Arc<Use>, length: usize, rule: usize) {
        self.served.push((Arc::clone(used), rule));
        let moment = if scenario.has_spans { self.observed.moment } else { 0 };
        self.observed.past.push((moment, length, scenario.oracle.covering(used).collect(), rule));
        if !scenario.order_matters {
            self.observed.past.sort_unstable();
        }
        let holdings = self.chooser.holdings();
        let accounts = holdings.ids().flat_map(|id| holdings.way(id).accounts());
        self.observed.readings = accounts.map(|account| self.chooser.reading(account)).collect();
    }
}
