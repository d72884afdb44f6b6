//! When a guard holds, for a use of which only the time varies.

use rel_core::time::Instant;
use rel_core::usage::{Atom, Guard, Literal};
use rel_core::{Use, limits};

/// Later than any instant that a licence can name.
pub(super) const NEVER: Instant = Instant(i128::MAX);

/// What is known beforehand of how a guard depends on the time, since it may be too long to read at each use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dates {
    pub is_dated: bool,
    /// An instant before which it has not [ended](has_ended), if one is known.
    pub lasts_until: Option<Instant>,
}

impl Dates {
    pub(super) fn of(guard: &Guard) -> Self {
        let (mut has_dates, mut repeats) = (false, false);
        guard.each_literal(&mut |literal| {
            has_dates |= matches!(literal.atom, Atom::Before(_));
            repeats |= matches!(literal.atom, Atom::During(_));
        });
        let is_plain = !repeats && guard.constant() != Some(false);
        Self {
            is_dated: has_dates || repeats,
            lasts_until: is_plain.then(|| guard.extent().until.unwrap_or(NEVER)),
        }
    }
}

/// The first instant from `at` on at which the guard fails, across windows that touch. `None` past the limit.
pub(super) fn closes(guard: &Guard, used: &Use, at: Instant) -> Option<Instant> {
    changes(guard, used, at, true)
}

/// The first instant from `at` on at which the guard holds. `None` past the limit.
pub(super) fn holds_from(guard: &Guard, used: &Use, at: Instant) -> Option<Instant> {
    changes(guard, used, at, false)
}

/// The first instant from `at` on at which the guard holds and did not just before. `None` past the limit.
pub(super) fn opens(guard: &Guard, used: &Use, at: Instant) -> Option<Instant> {
    holds_from(guard, used, closes(guard, used, at - 1)?)
}

fn changes(guard: &Guard, used: &Use, mut at: Instant, truth: bool) -> Option<Instant> {
    for _ in 0..limits::JOINED_WINDOWS {
        if at == NEVER {
            return Some(NEVER);
        }
        match steady_until(guard, used, at, truth) {
            end if end == at => return Some(end),
            end => at = end,
        }
    }
    None
}

/// An instant until which `guard` is sure to hold whenever `beside` does, from `at` on. This spares a walk
/// through the windows of a repeating window that both have.
pub(super) fn holds_beside(guard: &Guard, beside: &Guard, used: &Use, at: Instant) -> Instant {
    let is_implied = |literal: &Literal| {
        let is_same = |part: &Guard| matches!(part, Guard::Is(it) if (&it.atom, it.positive) == (&literal.atom, literal.positive));
        matches!(literal.atom, Atom::During(_)) && beside.conjuncts().iter().any(is_same)
    };
    steady_until(&guard.given(|literal| is_implied(literal).then_some(true)), used, at, true)
}

/// An instant until which the guard is sure to have this truth from `at` on: `at` itself if it lacks it there.
fn steady_until(guard: &Guard, used: &Use, at: Instant, truth: bool) -> Instant {
    let each = |part| steady_until(part, used, at, truth);
    let literal = match (guard, truth) {
        (Guard::All(parts), true) | (Guard::Any(parts), false) => {
            return parts.iter().map(each).min().unwrap_or(NEVER);
        }
        (Guard::All(parts) | Guard::Any(parts), _) => return parts.iter().map(each).max().unwrap_or(at),
        (Guard::Is(literal), _) => literal,
    };
    match (&literal.atom, literal.positive == truth) {
        (Atom::Before(end), true) => at.max(*end),
        (Atom::Before(start), false) if at < *start => at,
        (Atom::Before(_), false) => NEVER,
        (Atom::During(periodic), inside) => {
            let next = periodic.windows_from(at).next();
            match (next.filter(|window| window.contains(at)), inside) {
                (Some(open), true) => open.until.unwrap_or(NEVER),
                (None, false) => next.and_then(|window| window.from).unwrap_or(NEVER),
                _ => at,
            }
        }
        _ if literal.holds(used) == truth => NEVER,
        _ => at,
    }
}

/// An instant after which the guard never begins to hold, if time can make it begin at all.
pub(super) fn last_opening(guard: &Guard) -> Option<Instant> {
    let mut last = None;
    guard.each_literal(&mut |literal| match literal.atom {
        Atom::Before(start) if !literal.positive => last = last.max(Some(start)),
        Atom::During(_) => last = Some(NEVER),
        _ => {}
    });
    last
}

/// Whether time alone keeps the guard from holding at `now` or later.
pub(super) fn has_ended(guard: &Guard, now: Instant) -> bool {
    match guard {
        Guard::All(parts) => parts.iter().any(|part| has_ended(part, now)),
        Guard::Any(parts) => parts.iter().all(|part| has_ended(part, now)),
        Guard::Is(Literal { atom: Atom::Before(end), positive: true, .. }) => *end <= now,
        Guard::Is(Literal { atom: Atom::During(periodic), positive: true, .. }) => {
            periodic.windows_from(now).next().is_none()
        }
        Guard::Is(_) => false,
    }
}
