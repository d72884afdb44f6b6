//! A bound on work that does not depend on the machine.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The steps that a check may still take. The checker's thread spends them through a shared reference.
#[derive(Debug)]
pub(crate) struct Budget(AtomicU64);

impl Budget {
    pub(crate) fn of(steps: u64) -> Self {
        Self(AtomicU64::new(steps))
    }

    /// `None` once nothing is left.
    pub(super) fn spend(&self, steps: usize) -> Option<()> {
        let left = self.0.load(Relaxed).saturating_sub(steps as u64);
        self.0.store(left, Relaxed);
        (left > 0).then_some(())
    }

    /// Sets what is left, and tells what was.
    pub(super) fn replace(&self, steps: u64) -> u64 {
        self.0.swap(steps, Relaxed)
    }
}
