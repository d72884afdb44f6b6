//! What is still to be had of other rights, now or later, and what a use takes away from that.
//!
//! A right is judged on its *occasions*: now, and each later instant at which a rule for it begins to hold. It is
//! lost if on some occasion a rule had room for it and none has any more. Left alone, meters only ever lose
//! room, so all that matters of a purse is its *horizon*: the first instant at which it has none.

use std::ops::Range;

use rel_core::charging::{Account, Way};
use rel_core::time::{DAY, Instant, Nanos};
use rel_core::{Limit, Reading, Use, limits};

use super::holdings::{Holdings, Purse, Right, RuleId};
use super::schedule::{self, NEVER};

/// A span that outlasts this counts as endless.
const FORESIGHT: Nanos = 20_000 * 366 * DAY;

/// Whether its room depends on the time.
pub(super) fn has_span(way: &Way) -> bool {
    way.charges().iter().any(|charge| matches!(charge.limit, Limit::Span(_)))
}

/// The holdings, as seen from one use: at its time, for its party and context.
#[derive(Clone, Copy)]
pub(super) struct Prospects<'a> {
    pub holdings: &'a Holdings,
    pub used: &'a Use,
}

impl Prospects<'_> {
    /// No right has an occasion after this.
    fn last_occasion(self) -> Instant {
        let now = self.used.at;
        self.holdings.last_opening().map_or(now, |last| last.clamp(now, now + FORESIGHT))
    }

    /// The horizon of a way, known to lie within some bounds, by asking at which instants it has room. One
    /// past the last occasion is [`NEVER`]. `None` if an answer is not known.
    pub(super) fn seek_horizon(
        self,
        way: &Way,
        (least, most): (Instant, Instant),
        mut has_room: impl FnMut(Instant) -> Option<bool>,
    ) -> Option<Instant> {
        if least >= most || !has_room(least)? {
            return Some(least);
        }
        let (mut open, mut closed) = (least, self.last_occasion().min(most - 1));
        if !has_span(way) || closed <= open || has_room(closed)? {
            return Some(most);
        }
        while open + 1 < closed {
            let middle = open + (closed.0 - open.0) / 2;
            if has_room(middle)? { open = middle } else { closed = middle }
        }
        Some(closed)
    }

    /// The horizon of a way when the meters show these readings.
    pub(super) fn horizon(self, way: &Way, reading: impl Fn(Account) -> Reading) -> Instant {
        let has_room = |at| Some(way.room(&reading, at, 0) > 0);
        self.seek_horizon(way, (self.used.at, NEVER), has_room).unwrap_or(NEVER)
    }

    /// The rules of a purse that have not ended, each with each of its rights but the one being used.
    pub(super) fn other_rights(self, purse: &Purse) -> impl Iterator<Item = (RuleId, Right)> {
        let Self { holdings, used } = self;
        let current = purse.rules.iter().filter(move |&&id| !holdings.has_ended(id, used.at));
        let rights = current.flat_map(move |&id| holdings.rights(id).map(move |right| (id, right)));
        rights.filter(move |(_, right)| !right.is_asked_by(used))
    }

    /// The other rights on some meters, each with its rule and the time for which that loses its room when the
    /// readings go from `before` to `after`.
    pub(super) fn lapses(
        self,
        accounts: impl IntoIterator<Item = Account>,
        before: impl Fn(Account) -> Reading,
        after: impl Fn(Account) -> Reading,
    ) -> impl Iterator<Item = (RuleId, Right, Range<Instant>)> {
        let purses = self.holdings.purses_on(accounts).map(move |(_, purse)| {
            (purse, self.horizon(&purse.way, &after)..self.horizon(&purse.way, &before))
        });
        purses.filter(|(_, lapse)| !lapse.is_empty()).flat_map(move |(purse, lapse)| {
            self.other_rights(purse).map(move |(rule, right)| (rule, right, lapse.clone()))
        })
    }

    /// Whether a rule covers a right on some occasion within a lapse, on which no rule has room by the horizon
    /// given for it. `None` if there are too many windows to follow.
    pub(super) fn loses(
        self,
        rule: RuleId,
        right: &Right,
        lapse: Range<Instant>,
        mut horizon: impl FnMut(RuleId) -> Instant,
    ) -> Option<bool> {
        let (terms, mut asked) = (self.holdings.rule(rule), right.asked_like(self.used));
        let (mut at, end) = (lapse.start, lapse.end.min(self.last_occasion() + 1));
        for _ in 0..limits::LATER_WINDOWS {
            if at < end {
                at = schedule::holds_from(&terms.guard, &asked, at)?;
            }
            asked.at = at;
            if at >= end || !terms.applies(&asked) {
                return Some(false);
            }
            let mut covered = at;
            for other in self.holdings.covering(&asked) {
                let holds =
                    schedule::holds_beside(&self.holdings.rule(other).guard, &terms.guard, &asked, at);
                if holds > covered {
                    covered = covered.max(holds.min(horizon(other)));
                }
                if covered >= end {
                    return Some(false);
                }
            }
            at = if covered > at { covered } else { self.next_occasion(&asked)? };
            if at == asked.at {
                return Some(true);
            }
        }
        None
    }

    /// The first occasion of a right from the time of this use of it on.
    fn next_occasion(self, asked: &Use) -> Option<Instant> {
        let (mut then, mut next, mut is_sure) = (asked.clone(), NEVER, true);
        if asked.at == self.used.at {
            return Some(asked.at);
        }
        for rule in self.holdings.naming(asked).map(|id| self.holdings.rule(id)) {
            let opens = schedule::opens(&rule.guard, asked, asked.at);
            is_sure &= opens.is_some();
            then.at = opens.unwrap_or(NEVER);
            if then.at < next && rule.applies(&then) {
                next = then.at;
            }
        }
        (is_sure || next == asked.at).then_some(next)
    }
}
