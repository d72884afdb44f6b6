//! The rules of a slot in order of time, so that a rule meets only those that may apply while it does.

use super::table::Entry;
use crate::steps::{OutOfSteps, Steps};
use crate::time::Window;

pub(super) struct Timeline<'a>(Vec<Stretch<'a>>);

struct Stretch<'a> {
    entry: &'a Entry<'a>,
    extent: Window,
    /// The hull of this extent and all that start before it.
    so_far: Window,
}

impl<'a> Timeline<'a> {
    pub(super) fn of(entries: &'a [Entry<'a>]) -> Self {
        let extents = entries.iter().map(|entry| (entry, entry.guard.extent()));
        let mut stretches: Vec<_> = (extents.filter(|(_, extent)| !extent.is_empty()))
            .map(|(entry, extent)| Stretch { entry, extent, so_far: extent })
            .collect();
        stretches.sort_unstable_by_key(|stretch| stretch.extent.from);
        for later in 1..stretches.len() {
            stretches[later].so_far = stretches[later].extent.hull(stretches[later - 1].so_far);
        }
        Self(stretches)
    }

    /// The entries whose extent meets the window, in the order of their rules.
    pub(super) fn overlapping(
        &self,
        window: Window,
        steps: &mut Steps,
    ) -> Result<Vec<&Entry<'a>>, OutOfSteps> {
        let precedes = |first: Window, second: Window| first.until.is_some() && first.until <= second.from;
        let rest = &self.0[self.0.partition_point(|stretch| precedes(stretch.so_far, window))..];
        let near = &rest[..rest.partition_point(|stretch| !precedes(window, stretch.extent))];
        steps.spend(20 + near.len())?;
        let meeting = near.iter().filter(|stretch| !stretch.extent.intersect(window).is_empty());
        let mut entries: Vec<_> = meeting.map(|stretch| stretch.entry).collect();
        entries.sort_unstable_by_key(|entry| entry.rule);
        Ok(entries)
    }
}
