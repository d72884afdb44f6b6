//! The conditions of a long guard that speak of time alone, as sorted windows.

use super::atom::Atom;
use super::guard::{Guard, Literal};
use crate::time::Window;

/// A guard with more literals than this is worth a [`Timetable`].
pub(crate) const LONG: usize = 64;

/// A guard holds exactly in the `open` windows, where its `other` conjuncts do.
#[derive(Clone, Debug)]
pub(crate) struct Timetable {
    /// In order, and none touches the next.
    pub open: Vec<Window>,
    /// Positions among the [conjuncts](Guard::conjuncts).
    pub other: Vec<usize>,
}

impl Timetable {
    pub(crate) fn of(guard: &Guard) -> Self {
        let (mut closed, mut other) = (Vec::new(), Vec::new());
        for (position, conjunct) in guard.conjuncts().iter().enumerate() {
            match windows(conjunct, false) {
                Some(windows) => closed.extend(windows),
                None => other.push(position),
            }
        }
        Self { open: gaps(closed), other }
    }

    /// The open windows that meet this one.
    pub(crate) fn meeting(&self, window: Window) -> &[Window] {
        let precedes = |first: Window, second: Window| first.until.is_some() && first.until <= second.from;
        let rest = &self.open[self.open.partition_point(|&open| precedes(open, window))..];
        &rest[..rest.partition_point(|&open| !precedes(window, open))]
    }
}

/// Windows that hold the instants at which a guard has this truth, if it speaks of time alone.
fn windows(guard: &Guard, truth: bool) -> Option<Vec<Window>> {
    let of_any = |parts: &[Guard], truth| {
        parts.iter().try_fold(Vec::new(), |mut all, part| {
            all.extend(windows(part, truth)?);
            Some(all)
        })
    };
    match (guard, truth) {
        (&Guard::Is(Literal { atom: Atom::Before(at), positive, .. }), _) => {
            let (from, until) = if positive == truth { (None, Some(at)) } else { (Some(at), None) };
            Some(vec![Window { from, until }])
        }
        (Guard::Is(_), _) => None,
        (Guard::Any(parts), true) | (Guard::All(parts), false) => of_any(parts, truth),
        (Guard::Any(parts) | Guard::All(parts), _) => of_any(parts, !truth).map(gaps),
    }
}

/// The fewest windows that hold all the other instants, earliest first. No given window is empty.
fn gaps(windows: Vec<Window>) -> Vec<Window> {
    let (mut gaps, mut from) = (Vec::new(), None);
    for window in Window::union(windows) {
        gaps.extend(window.from.is_some().then_some(Window { from, until: window.from }));
        let Some(until) = window.until else { return gaps };
        from = Some(until);
    }
    gaps.push(Window { from, until: None });
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Span;
    use crate::history::Use;
    use crate::time::Instant;

    /// Nested conditions on the instants from 0 to 11, with a few on the party.
    fn guard(depth: u32, pick: &mut impl FnMut(u64) -> u64) -> Guard {
        let kind = pick(if depth == 0 { 12 } else { 36 });
        let mut parts = |count| (0..count).map(|_| guard(depth - 1, pick)).collect::<Vec<_>>();
        let guard = match kind {
            0 => Guard::atom(Atom::Party("me".into()), Span::NONE),
            1..12 => Guard::atom(Atom::Before(Instant(kind.into())), Span::NONE),
            12..24 => Guard::all(parts(2 + kind % 2)),
            _ => Guard::any(parts(2 + kind % 2)),
        };
        if pick(2) == 0 { guard } else { !guard }
    }

    #[test]
    fn a_timetable_says_what_its_guard_does() {
        let mut state = 1u64;
        let mut pick = |among| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) % among
        };
        for _ in 0..2000 {
            let guard = guard(3, &mut pick);
            let timetable = Timetable::of(&guard);
            assert_eq!(Window::union(timetable.open.clone()), timetable.open);
            for at in (0..12).map(Instant) {
                let mut used = Use::new("play", "a", at);
                used.party = Some("me".into());
                let is_open = !timetable.meeting(Window { from: Some(at), until: Some(at + 1) }).is_empty();
                let others_hold = timetable.other.iter().all(|&other| guard.conjuncts()[other].holds(&used));
                assert_eq!(is_open && others_hold, guard.holds(&used), "{guard} at {at}");
            }
        }
    }
}
