//! Which parts of an element were used.

use std::sync::atomic::{AtomicU64, Ordering};

pub(super) const ELEMENT: u64 = 1;
pub(super) const TEXT: u64 = 1 << 1;
pub(super) const WHOLE: u64 = 1 << 2;
const FIRST_ATTRIBUTE: usize = 3;

/// One bit for each of those, and one for each attribute. Attributes past the last bit are never marked.
///
/// It is atomic only so that trees can be shared. One thread reads a tree.
#[derive(Debug, Default)]
pub(super) struct Marks(AtomicU64);

/// A copy is read afresh.
impl Clone for Marks {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Marks {
    pub(super) fn set(&self, bits: u64) {
        self.0.store(self.0.load(Ordering::Relaxed) | bits, Ordering::Relaxed);
    }

    pub(super) fn has(&self, bits: u64) -> bool {
        self.0.load(Ordering::Relaxed) & bits != 0
    }
}

pub(super) fn bit_of(attribute: usize) -> u64 {
    u32::try_from(FIRST_ATTRIBUTE + attribute).ok().and_then(|shift| 1u64.checked_shl(shift)).unwrap_or(0)
}
