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

    /// Lets `work` spend all but `reserve`.
    pub(crate) fn keeping<T>(&mut self, reserve: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = reserve.min(self.0);
        self.0 -= reserve;
        let result = work(self);
        self.0 += reserve;
        result
    }
}
