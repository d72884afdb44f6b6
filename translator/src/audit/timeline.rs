//! The readings of a meter over time, thinned so that a long log takes no more memory than a short one.

use rel_core::Reading;
use rel_core::time::Instant;

const POINTS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Timeline {
    /// The last is always the latest reading.
    points: Vec<(Instant, i128)>,
    /// One reading in two to this power is kept.
    thinning: u32,
    seen: u64,
}

impl Timeline {
    pub(super) fn add(&mut self, at: Instant, Reading(shown): Reading) {
        let Some(shown) = shown else { return };
        if self.seen > 0 && (self.seen - 1).trailing_zeros() < self.thinning {
            self.points.pop();
        }
        if self.points.len() == POINTS {
            self.points = self.points.iter().step_by(2).copied().collect();
            self.thinning += 1;
        }
        self.points.push((at, shown));
        self.seen += 1;
    }

    pub(super) fn points(&self) -> impl Iterator<Item = (Instant, Reading)> {
        self.points.iter().map(|&(at, shown)| (at, Reading(Some(shown))))
    }
}
