//! What one part of a divided audit answers for.

use rel_core::time::Instant;

/// By default it is everything.
#[derive(Default)]
pub(super) struct Share {
    /// By their numbers, whether the meters and the duties belong to other parts.
    pub other_meters: Vec<bool>,
    pub other_duties: Vec<bool>,
    /// The time of the last row of all the parts.
    pub latest: Option<Instant>,
}

impl Share {
    pub(super) fn has_meter(&self, meter: u32) -> bool {
        self.other_meters.get(meter as usize) != Some(&true)
    }

    pub(super) fn has_duty(&self, duty: usize) -> bool {
        self.other_duties.get(duty) != Some(&true)
    }
}
