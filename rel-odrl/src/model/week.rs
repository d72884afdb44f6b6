//! Days of the week.

use std::fmt;
use std::sync::Arc;

use rel_core::time::{DAY, Instant, Nanos, Window};

const NAMES: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// Some days of the week, in a zone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Week {
    /// From Monday.
    pub(crate) days: [bool; 7],
    /// How far the zone is ahead of UTC, at each time.
    pub(crate) offsets: Arc<[(Window, Nanos)]>,
}

impl Week {
    /// Monday, 1 January 1900. A window that repeats must start somewhere, so all time before is one long Sunday.
    pub(crate) const FIRST: Instant = Instant(-25_567 * DAY);

    /// The day with this English name or its first three letters.
    pub(crate) fn day_named(text: &str) -> Option<usize> {
        NAMES.iter().position(|name| name.eq_ignore_ascii_case(text) || name[..3].eq_ignore_ascii_case(text))
    }

    pub(crate) fn contains(&self, at: Instant) -> bool {
        let ahead = self.offsets.iter().find(|(window, _)| window.contains(at)).map_or(0, |it| it.1);
        self.days[(at + ahead).max(Self::FIRST - DAY).weekday()]
    }
}

impl fmt::Display for Week {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = NAMES.into_iter().zip(self.days).filter(|it| it.1).map(|it| it.0).collect();
        write!(f, "dayOfWeek {} {}", if names.len() == 1 { "eq" } else { "isAnyOf" }, names.join(", "))
    }
}
