//! Small licences for tests. A song is a letter.

use rel_core::time::{Clock, DAY, Duration, Instant, Periodic, SECOND, Window};
use rel_core::usage::{Atom, Guard, Licence, Names, Rule};
use rel_core::{Charge, Limit, Span, Use};

/// The end of the month.
pub(crate) const ENDS: Instant = Instant(31 * DAY);
pub(crate) const MINUTE: i128 = 60 * SECOND;

#[derive(Clone, Copy)]
pub(crate) struct Terms {
    window: Window,
    limit: Option<Limit>,
}

impl Terms {
    pub(crate) const FREE: Self = Self { window: Window::ALWAYS, limit: None };

    pub(crate) fn limit(limit: Limit) -> Self {
        Self { limit: Some(limit), ..Self::FREE }
    }

    pub(crate) fn count(count: u64) -> Self {
        Self::limit(Limit::Count(count))
    }

    pub(crate) fn since(self, start: Instant) -> Self {
        Self { window: Window { from: Some(start), ..self.window }, ..self }
    }

    pub(crate) fn until(self, end: Instant) -> Self {
        Self { window: Window { until: Some(end), ..self.window }, ..self }
    }
}

/// A span, a timed count, a count and a budget.
pub(crate) fn one_of_each_meter() -> [Terms; 4] {
    [
        Limit::Span(Duration::fixed(DAY)),
        Limit::TimedCount { count: 1, timer: MINUTE },
        Limit::Count(1),
        Limit::Budget { time: Duration::fixed(MINUTE), quantum: 0 },
    ]
    .map(Terms::limit)
}

pub(crate) fn rule(songs: &str, terms: Terms) -> Rule {
    Rule {
        actions: Names::one("play"),
        assets: songs.chars().map(|song| song.to_string().into()).collect(),
        guard: Guard::within(terms.window, Span::NONE),
        charges: terms.limit.map(|limit| Charge { owner: 0, limit }).into_iter().collect(),
        ..Rule::default()
    }
}

pub(crate) fn licence(songs: &str, terms: Terms) -> Licence {
    Licence { rules: vec![rule(songs, terms)], ..Licence::default() }
}

/// A day that begins on day `first` and then every so many days, so often or for ever.
pub(crate) fn every(days: i128, first: i128, count: Option<u64>) -> Guard {
    let [period, phase, length] = [days * DAY, 0, DAY - SECOND].map(Duration::fixed);
    let periodic =
        Periodic { start: Instant(first * DAY), period, phase, length, count, clock: Clock::Seconds };
    Guard::atom(Atom::During(periodic.into()), Span::NONE)
}

/// From one day until another.
pub(crate) fn days(from: i128, until: i128) -> Guard {
    Guard::within(Window { from: Some(Instant(from * DAY)), until: Some(Instant(until * DAY)) }, Span::NONE)
}

/// Song A at any time and song B when the guard holds, on one meter.
pub(crate) fn a_or_b_when(guard: Guard, terms: Terms) -> Licence {
    Licence { rules: vec![rule("A", terms), Rule { guard, ..rule("B", terms) }], ..Licence::default() }
}

/// Song B, freely, when the guard holds.
pub(crate) fn b_when(guard: Guard) -> Licence {
    Licence { rules: vec![Rule { guard, ..rule("B", Terms::FREE) }], ..Licence::default() }
}

/// Wallets in which `oma` pays for song A from the first licence and so loses song B for a later time, while the
/// second would lose nothing.
pub(crate) fn later_losses() -> Vec<Vec<Licence>> {
    let (once, for_a_day) = (Terms::count(1), Terms::limit(Limit::Span(Duration::fixed(DAY))));
    let twice = || Guard::any([days(0, 5), days(40, 45)]);
    let cases = [
        (days(40, 45), once, None),
        (days(40, 45), for_a_day, None),
        (days(40, 45), once, Some(days(0, 5))),
        (twice(), once, Some(days(0, 5))),
        (twice(), for_a_day, None),
        (every(7, 5, None), once, None),
        (every(7, 1, None), for_a_day, None),
        (every(7, 1, None), once, Some(days(-9, 9000))),
        (every(7, 1, None), once, Some(every(7, 1, Some(100)))),
        (every(7, 1, None), once, Some(every(14, 1, None))),
        (Guard::all([every(7, 5, None), every(5, 0, None), days(900, 999)]), once, None),
        (!days(-9, 40), once, None),
    ];
    let wallet = |(guard, terms, other): (_, _, Option<_>)| {
        [a_or_b_when(guard, terms), licence("A", Terms::count(10))]
            .into_iter()
            .chain(other.map(b_when))
            .collect()
    };
    cases.map(wallet).into()
}

/// "A or B once before the end of the month" and "A or D ten times".
pub(crate) fn table_2() -> [Licence; 2] {
    [licence("AB", Terms::count(1).until(ENDS)), licence("AD", Terms::count(10))]
}

pub(crate) fn play(song: char) -> Use {
    Use::new("play", song.to_string(), Instant(DAY))
}
