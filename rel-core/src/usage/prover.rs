//! Many small questions about guards, under one allowance of steps.

use super::example::{Question, Reply, SOME_DAY};
use super::guard::Guard;
use super::licence::{Names, Rule};
use crate::history::{History, Use};
use crate::limits;
use crate::meter::Limit;
use crate::steps::{OutOfSteps, Steps};
use crate::time::{Nanos, SECOND};

/// Answers questions about the rules of one licence.
///
/// If each question had the steps of a whole proof, a thousand hard rules would take a thousand times as long.
/// So the questions share them, and each rule [adds](Self::turn_to) enough for an ordinary one of its size.
#[derive(Clone, Debug)]
pub struct Prover(Steps);

impl Default for Prover {
    fn default() -> Self {
        Self(Steps(limits::PROOF_STEPS))
    }
}

impl Prover {
    /// Adds steps for the questions about one more rule, which has this guard.
    pub fn turn_to(&mut self, guard: &Guard) {
        let earned = limits::STEPS_PER_CONDITION * (1 + guard.size() as u64);
        self.0 = Steps((self.0.0 + earned).min(limits::PROOF_STEPS));
    }

    /// Whether `wanted` provably holds wherever `given` does.
    pub fn implies(&mut self, given: &Guard, wanted: &Guard) -> bool {
        self.decide(given, wanted).unwrap_or(false)
    }

    /// Whether the guard can hold; `None` if the steps run out.
    pub fn is_satisfiable(&mut self, guard: &Guard) -> Option<bool> {
        self.decide(guard, &Guard::FALSE).ok().map(|never| !never)
    }

    /// A use that meets the guard, if one is found. What the guard leaves open is as in `like`.
    pub fn example(&mut self, guard: &Guard, like: &Use) -> Option<Use> {
        let question = Question { given: guard.refined(&mut self.0).ok()?, others: Vec::new() };
        let mut example = None;
        let explored = question.explore(
            |_| false,
            &mut self.0,
            |case| {
                example = Some(case.realise(like.clone())).filter(|used| guard.holds(used));
                if example.is_some() { Reply::Enough } else { Reply::Missed }
            },
        );
        explored.ok().and(example)
    }

    /// Takes steps for work that is done elsewhere. False if there are too few.
    pub fn affords(&mut self, cost: usize) -> bool {
        self.0.spend(cost).is_ok()
    }

    /// Gives up the steps that are left, after such work has run out of its own.
    pub fn exhaust(&mut self) {
        self.0 = Steps(0);
    }

    fn decide(&mut self, given: &Guard, wanted: &Guard) -> Result<bool, OutOfSteps> {
        let steps = &mut self.0;
        steps.spend(given.size() + wanted.size())?;
        Ok(given.plainly_implies(wanted) || given.refined(steps)?.entails(&wanted.refined(steps)?, steps)?)
    }
}

impl Guard {
    /// A use that meets the guard, if one is found. What the guard leaves open is as in `like`.
    pub fn example(&self, like: &Use) -> Option<Use> {
        Prover::default().example(self, like)
    }
}

impl Rule {
    /// A use that the rule covers, whatever its meters show.
    pub fn example(&self) -> Option<Use> {
        self.example_by(&mut Prover::default())
    }

    /// The same, under an allowance that other questions share.
    pub fn example_by(&self, prover: &mut Prover) -> Option<Use> {
        let first = |names: &Names| names.listed().first().cloned();
        let action = first(&self.actions).unwrap_or("use".into());
        let mut like = Use::new(action, first(&self.assets).unwrap_or("urn:example:asset".into()), SOME_DAY);
        like.party = first(&self.parties);
        prover.example(&self.guard, &like).filter(|used| self.covers(used))
    }

    /// Uses of the rule that take a minute more than a limit of time would allow, were its months minutes.
    pub fn past_the_minutes(&self, limit: Limit) -> Option<History> {
        let (Limit::Span(time) | Limit::Budget { time, .. }) = limit else { return None };
        let longer = (Nanos::from(time.months) + 1) * 60 * SECOND;
        let first = self.example()?;
        Some(if let Limit::Span(_) = limit {
            History::from_iter([first.clone(), Use { at: first.at + longer, ..first }])
        } else {
            History::from_iter([Use { lasts: longer, ..first }])
        })
    }
}
