//! Windows, kept so that those which meet a stretch of time are found without a look at the others.

use std::ops::{ControlFlow, RangeInclusive};

use crate::time::{Instant, Window};

/// Time in steps of about a second. The order of instants is kept, so a window can only grow.
pub(super) type Tick = i64;

pub(super) fn tick(at: Instant) -> Tick {
    (at.0 >> 30).clamp(Tick::MIN.into(), Tick::MAX.into()) as Tick
}

pub(super) fn ticks(window: Window) -> RangeInclusive<Tick> {
    window.from.map_or(Tick::MIN, tick)..=window.until.map_or(Tick::MAX, |until| tick(until - 1))
}

/// A shelf is a slice of these, sorted by their first tick. It is a tree too: the middle entry is the root of the
/// two halves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub first: Tick,
    last: Tick,
    /// The last tick of any entry in its tree.
    reach: Tick,
    pub position: usize,
}

impl Entry {
    pub(super) fn new(window: Window, position: usize) -> Self {
        let (first, last) = ticks(window).into_inner();
        Self { first, last, reach: last, position }
    }
}

/// Makes a shelf of sorted entries, and gives its reach.
pub(super) fn arrange(shelf: &mut [Entry]) -> Tick {
    let (earlier, [root, later @ ..]) = shelf.split_at_mut(shelf.len() / 2) else { return Tick::MIN };
    root.reach = root.last.max(arrange(earlier)).max(arrange(later));
    root.reach
}

/// Visits the positions of the entries that meet a stretch of time.
pub(super) fn meeting<B>(
    shelf: &[Entry],
    time: &RangeInclusive<Tick>,
    visit: &mut impl FnMut(usize) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if let (earlier, [root, later @ ..]) = shelf.split_at(shelf.len() / 2)
        && root.reach >= *time.start()
    {
        meeting(earlier, time, visit)?;
        if root.first <= *time.end() {
            if root.last >= *time.start() {
                visit(root.position)?;
            }
            meeting(later, time, visit)?;
        }
    }
    ControlFlow::Continue(())
}
