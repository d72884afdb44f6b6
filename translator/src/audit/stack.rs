//! Counts that have only ever paid for the same uses. Together they are one count, however many they are.

use std::sync::Arc;

use rel_core::Reading;

pub(super) struct Stack {
    /// The rules, each with one count of its own, in the order in which they are used up.
    pub rules: Arc<[u32]>,
    /// For each, the uses that it and those before it allow.
    ends: Vec<u64>,
    pub used: u64,
}

impl Stack {
    /// None if the limits are too large to add.
    pub(super) fn new(rules: Arc<[u32]>, limits: impl Iterator<Item = u64>) -> Option<Self> {
        let mut sum = Some(0_u64);
        let ends = limits.map(|limit| {
            sum = sum?.checked_add(limit);
            sum
        });
        Some(Self { rules, ends: ends.collect::<Option<_>>()?, used: 0 })
    }

    /// Charges as many uses as fit. Gives their number, and the rule that pays for the last.
    pub(super) fn charge(&mut self, times: u64) -> (u64, Option<u32>) {
        let admitted = times.min(self.ends.last().unwrap_or(&0) - self.used);
        self.used += admitted;
        (admitted, (admitted > 0).then(|| self.rules[self.ends.partition_point(|&end| end < self.used)]))
    }

    /// What the count of the rule at this position shows.
    pub(super) fn reading(&self, position: usize) -> Reading {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        Reading(Some((self.used.clamp(start, self.ends[position]) - start).into()).filter(|&shown| shown > 0))
    }
}
