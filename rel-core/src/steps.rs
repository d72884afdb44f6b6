//! Allowances of work. Searches count steps and not time, so that every run gives the same answer.

/// An allowance of work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps(pub u64);

/// The allowance ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfSteps;

impl Steps {
    pub(crate) fn spend(&mut self, cost: usize) -> Result<(), OutOfSteps> {
        self.0 = self.0.checked_sub(cost as u64).ok_or(OutOfSteps)?;
        Ok(())
    }
}
