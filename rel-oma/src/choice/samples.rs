//! Small licences for tests. A song is a letter.

use rel_core::time::{DAY, Duration, Instant, SECOND, Window};
use rel_core::usage::{Guard, Licence, Names, Rule};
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

/// "A or B once before the end of the month" and "A or D ten times".
pub(crate) fn table_2() -> [Licence; 2] {
    [licence("AB", Terms::count(1).until(ENDS)), licence("AD", Terms::count(10))]
}

pub(crate) fn play(song: char) -> Use {
    Use::new("play", song.to_string(), Instant(DAY))
}
