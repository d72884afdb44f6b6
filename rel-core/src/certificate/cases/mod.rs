//! Shows by cases that wherever an inner rule applies, so does a rule that it is routed to, or every rule of one of
//! its classes. It works from the rules themselves, and shares no table and no regions with the prover.

mod choice;
mod formula;
mod goal;
pub(super) mod probe;

use self::formula::Formula;
use self::goal::Goal;
use self::probe::Probe;
use crate::compare::Direction;
use crate::compare::proof::{Proof, sorted};
use crate::limits;
use crate::steps::Steps;

/// What to do with the first of the goals that are open.
#[derive(Clone, Debug)]
pub(super) enum Step {
    /// It holds by the shapes of its formulas.
    Shape,
    /// It makes way for three: where the probe is true, false and unknown.
    Split(Probe),
}

/// The goal of each inner rule.
fn goals<'a>(proof: &'a Proof, direction: Direction<'a>) -> impl Iterator<Item = Goal> {
    let outer: Vec<Formula> = direction.outer.rules.iter().map(Formula::of_rule).collect();
    let mut takers = vec![Vec::new(); direction.inner.rules.len()];
    for (from, to) in sorted(proof.routes.iter().copied()) {
        takers[from].push(outer[to].clone());
    }
    for (from, options) in proof.tallies.iter().flat_map(|tally| &tally.classes) {
        takers[*from].push(Formula::all(options.iter().map(|&to| outer[to].clone())));
    }
    direction.inner.rules.iter().zip(takers).map(|(rule, takers)| {
        let is_dead = rule.charges.iter().any(|charge| charge.limit.is_empty());
        let given = if is_dead { Formula::any([]) } else { Formula::of_rule(rule) };
        Goal { known: Formula::all([]), given, wanted: Formula::any(takers) }
    })
}

/// Checking spends some of the steps that finding does, so it never runs out on cases that were found.
fn allowance(direction: Direction) -> Steps {
    let rules = direction.inner.rules.iter().chain(&direction.outer.rules);
    let size: usize = rules.map(|rule| 4 + rule.assets.listed().len() + rule.guard.size()).sum();
    Steps(limits::PROOF_STEPS + limits::CASE_STEPS_PER_CONDITION * size as u64)
}

/// The steps for each inner rule, unless they are too many or need more than [`Probe::goes_with`] knows.
pub(super) fn find(proof: &Proof, direction: Direction) -> Option<Vec<Vec<Step>>> {
    let steps = &mut allowance(direction);
    let for_one_rule = |goal: Goal| {
        let (mut open, mut taken) = (vec![goal], Vec::new());
        while let Some(goal) = open.pop() {
            if goal.shows(&goal.wanted, steps).ok()? {
                taken.push(Step::Shape);
            } else {
                let probe = choice::next_probe(&goal, steps).ok()??;
                open.extend(goal.split(&probe, steps).ok()?);
                taken.push(Step::Split(probe));
            }
        }
        Some(taken)
    };
    goals(proof, direction).map(for_one_rule).collect()
}

/// Follows the steps for each inner rule, and gives the first rule for which they fail.
pub(super) fn check(cases: &[Vec<Step>], proof: &Proof, direction: Direction) -> Result<(), usize> {
    let steps = &mut allowance(direction);
    let mut follow = |goal: Goal, taken: &[Step]| {
        let mut open = vec![goal];
        for step in taken {
            let goal = open.pop()?;
            match step {
                Step::Shape => goal.shows(&goal.wanted, steps).ok()?.then_some(())?,
                Step::Split(probe) => open.extend(goal.split(probe, steps).ok()?),
            }
        }
        open.is_empty().then_some(())
    };
    goals(proof, direction)
        .enumerate()
        .try_for_each(|(rule, goal)| cases.get(rule).and_then(|taken| follow(goal, taken)).ok_or(rule))
}
