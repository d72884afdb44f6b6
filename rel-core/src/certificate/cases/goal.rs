//! A claim that is still to be shown, and its cases.

use super::formula::Formula;
use super::probe::{Probe, TRUTHS, Truth};
use crate::limits;
use crate::steps::{OutOfSteps, Steps};

/// The claim that `wanted` holds for every use that meets `given` and all that is `known`.
pub(super) struct Goal {
    /// The answers of the splits so far.
    pub(super) known: Formula,
    pub(super) given: Formula,
    pub(super) wanted: Formula,
}

impl Goal {
    pub(super) fn size(&self) -> usize {
        1 + self.known.size() + self.given.size() + self.wanted.size()
    }

    /// Whether `given` plainly implies this part of what is wanted.
    pub(super) fn shows(&self, part: &Formula, steps: &mut Steps) -> Result<bool, OutOfSteps> {
        let mut left = limits::SHAPE_STEPS;
        let shown = self.given.plainly_implies(part, &mut left);
        steps.spend(limits::SHAPE_STEPS - left).map(|()| shown)
    }

    fn case(&self, probe: &Probe, truth: Truth) -> Self {
        let known = if probe.can_be(truth) { self.known.given(probe, truth) } else { Formula::any([]) };
        let given =
            if known.constant() == Some(false) { known.clone() } else { self.given.given(probe, truth) };
        let wanted =
            if given.constant() == Some(false) { given.clone() } else { self.wanted.given(probe, truth) };
        let earlier = if let Formula::All(parts) = &known { parts.to_vec() } else { vec![known] };
        Self {
            known: Formula::all(earlier.into_iter().chain([Formula::Is(probe.clone(), truth)])),
            given,
            wanted,
        }
    }

    /// The three cases, the first one last.
    pub(super) fn split(
        &self,
        probe: &Probe,
        steps: &mut Steps,
    ) -> Result<impl Iterator<Item = Self>, OutOfSteps> {
        steps.spend(self.size() + if let Probe::Among(_, names) = probe { names.len() } else { 0 })?;
        Ok(TRUTHS.into_iter().rev().map(move |truth| self.case(probe, truth)))
    }
}
