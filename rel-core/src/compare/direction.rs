//! One of the two questions that a comparison asks.

use crate::usage::{Licence, Obligation};

/// One direction of a comparison: does `outer` allow all that `inner` allows?
#[derive(Clone, Copy)]
pub(crate) struct Direction<'a> {
    pub inner: &'a Licence,
    pub outer: &'a Licence,
}

impl<'a> Direction<'a> {
    /// An obligation of the outer licence that the inner one lacks.
    pub(super) fn lacking(self) -> Option<&'a Obligation> {
        let owed: rustc_hash::FxHashSet<_> =
            self.inner.obligations.iter().map(|obligation| obligation.duty.key()).collect();
        self.outer.obligations.iter().find(|obligation| !owed.contains(&obligation.duty.key()))
    }

    pub(super) fn has_the_same_rules(self) -> bool {
        let Self { inner, outer } = self;
        inner.clock == outer.clock
            && inner.rules.len() == outer.rules.len()
            && inner.rules.iter().zip(&outer.rules).all(|(a, b)| a.is_like(b))
    }
}
