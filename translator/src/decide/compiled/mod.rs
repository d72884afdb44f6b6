//! Licences compiled for repeated decisions.

#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use rel_core::charging::{Account, Demand, Ledger, Way};
use rel_core::time::{Clock, Instant};
use rel_core::usage::Lookup;
use rel_core::{Reading, Use};
use rustc_hash::FxHashSet;

use crate::decide::answer::Decision;
use crate::decide::held::Licences;
use crate::decide::screen::Screen;
use crate::history::{History, Request};

/// Licences indexed by asset, action, party and time, with the uses that have been charged to them.
///
/// It decides as [`Licences::eval`] does, without the reasons, and in a time that does not grow with the
/// number of rules about other assets, actions, parties or times. Threads may share it.
///
/// ```
/// use rel_translator::{Decision, Licence, Licences, Request};
///
/// let preview: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
/// let mut compiled = Licences::new([preview])?.compile();
/// let play = Request::new("play", "cid:song-a").at("2026-01-05T10:00:00Z".parse()?);
/// while compiled.record(&play) == Decision::Permit {}
/// assert_eq!(compiled.decide(&play), Decision::Deny);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Compiled {
    screen: Screen,
    lookup: Lookup,
    /// For each rule, its meters.
    ways: Vec<Way>,
    clock: Clock,
    ledger: Ledger,
    /// The meters that a past use could have spared, so that charging the past anew may make room on them.
    negotiable: FxHashSet<Account>,
    /// The tick of the last use that counts.
    latest: Option<Instant>,
    /// Set once a search gave up, so that meters may show too little.
    in_doubt: bool,
}

// The sentences that it screens uses with are behind a trait object, and never change.
impl std::panic::UnwindSafe for Compiled {}
impl std::panic::RefUnwindSafe for Compiled {}

impl Licences {
    /// Indexes the licences for repeated decisions, with no use made of them yet.
    pub fn compile(&self) -> Compiled {
        let lookup = self.iter().flat_map(|member| &member.usage().rules).cloned().collect();
        let mut compiled = Compiled { screen: Screen::of(self.iter()), lookup, ..Compiled::default() };
        for (position, licence) in self.iter().map(|member| member.usage()).enumerate() {
            compiled.clock = compiled.clock.max(licence.clock);
            for rule in &licence.rules {
                compiled.ways.push(Way::new(position, licence.clock, rule.charges.iter().copied()));
            }
        }
        compiled
    }
}

impl Compiled {
    /// Charges past uses. Each counts only if it is allowed after those counted before it.
    pub fn after(mut self, history: &History) -> Self {
        self.replay(history.as_slice());
        self
    }

    /// Whether the request may follow the uses charged so far. Nothing is charged.
    ///
    /// Finding the rules and reading their meters allocates nothing, unless no one rule has room and other ways
    /// of charging must be tried.
    pub fn decide(&self, request: &Request) -> Decision {
        let used = &*self.screen.pass(&request.0);
        if self.is_too_early(used) {
            return Decision::Deny;
        }
        let (mut covered, mut worth_a_search) = (false, false);
        let paid = self.lookup.index().visit(used, |rule| {
            if self.lookup.covers(rule, used) {
                let way = &self.ways[rule];
                let room = way.room(|account| self.ledger.reading(account), used.at, used.lasts);
                if room >= used.times && (!self.in_doubt || way.charges().is_empty()) {
                    return ControlFlow::Break(());
                }
                covered = true;
                worth_a_search |= room > 0 || self.is_negotiable(way);
            }
            ControlFlow::Continue(())
        });
        if paid.is_break() {
            return Decision::Permit;
        }
        match (covered, self.in_doubt, worth_a_search) {
            (true, true, _) => Decision::Unknown,
            (true, false, true) => self.search(self.demand(used)),
            _ => Decision::Deny,
        }
    }

    /// Decides a request, and charges it if it is permitted.
    pub fn record(&mut self, request: &Request) -> Decision {
        let decision = self.decide(request);
        if decision == Decision::Permit {
            self.charge(&request.0);
        }
        decision
    }

    /// Charges past uses, and gives the positions of those that were not allowed in full.
    pub(crate) fn replay(&mut self, uses: &[Use]) -> Vec<usize> {
        let is_refused =
            |(_, used): &(usize, &Use)| self.is_too_early(used) || self.charge(used) < used.times;
        uses.iter().enumerate().filter(is_refused).map(|(position, _)| position).collect()
    }

    /// What a meter shows, under the present way of charging the past.
    pub(crate) fn reading(&self, account: Account) -> Reading {
        self.ledger.reading(account)
    }

    /// Whether the meters of the rule at this position could pay for one short use.
    pub(crate) fn has_room(&self, rule: usize, at: Instant) -> bool {
        let way = &self.ways[rule];
        let demand = || Demand { at, lasts: 0, times: 1, ways: vec![way.clone()] };
        way.room(|account| self.reading(account), at, 0) > 0
            || self.is_negotiable(way) && self.search(demand()) == Decision::Permit
    }

    fn is_too_early(&self, used: &Use) -> bool {
        self.latest.is_some_and(|latest| latest > used.at)
    }

    fn is_negotiable(&self, way: &Way) -> bool {
        way.accounts().any(|account| self.negotiable.contains(&account))
    }

    fn demand(&self, used: &Use) -> Demand {
        let ways = self.lookup.covering(used).into_iter().map(|rule| self.ways[rule].clone()).collect();
        Demand { at: used.at, lasts: used.lasts, times: used.times, ways }
    }

    fn search(&self, demand: Demand) -> Decision {
        let times = demand.times;
        match self.ledger.concerning(&demand).offer(demand) {
            admission if admission.admitted == times => Decision::Permit,
            admission if admission.certain => Decision::Deny,
            _ => Decision::Unknown,
        }
    }

    /// Charges as many of the uses as are allowed, and says how many.
    fn charge(&mut self, used: &Use) -> u64 {
        let demand = self.demand(&self.screen.pass(used));
        if demand.ways.len() > 1 && demand.ways.iter().all(|way| !way.charges().is_empty()) {
            self.negotiable.extend(demand.ways.iter().flat_map(Way::accounts));
        }
        let admission = self.ledger.offer(demand);
        self.in_doubt |= !admission.certain;
        if admission.admitted > 0 {
            self.latest = Some(self.clock.instant(used.at));
        }
        admission.admitted
    }
}
