//! Many small questions about guards, under one allowance of steps.

use super::example::{Question, Reply};
use super::guard::Guard;
use crate::history::Use;
use crate::limits;
use crate::steps::{OutOfSteps, Steps};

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
