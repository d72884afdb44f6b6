//! The search for the repeating window that holds an instant agrees with trying every window.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rel_core::time::{Clock, DAY, Duration, Periodic, SECOND, Stamp, Zone};

use crate::run::{Census, for_all};

fn one_of(lengths: &'static [&str]) -> impl Strategy<Value = Duration> {
    select(lengths).prop_map(|text| text.parse().unwrap())
}

/// They start in the last days of a month, where adding months is not monotone.
fn periodics() -> impl Strategy<Value = Periodic> {
    let days = select(&["2026-01-27", "2028-01-27", "2026-03-28", "2026-12-28"][..]);
    let start = (days, 0..240i128)
        .prop_map(|(day, step)| Stamp::parse(day, &Zone::default()).unwrap().start + step * 1800 * SECOND);
    (
        start,
        one_of(&["PT20M", "PT2H", "PT7H", "P1D", "PT25H", "P1M", "P1MT1H", "P1Y"]),
        one_of(&["PT0S", "PT0S", "PT1H", "-PT1H", "P1M", "-P1M", "P1M1D", "-P1M1D"]),
        one_of(&["PT0S", "PT1H", "P1D", "P1M", "P1M", "P1MT5H", "P2M", "P1Y"]),
        1..40u64,
    )
        .prop_map(|(start, period, phase, length, count)| Periodic {
            start,
            period,
            phase,
            length,
            count: Some(count),
            clock: Clock::Seconds,
        })
}

#[test]
fn contains_agrees_with_trying_every_window() {
    let census = Census::default();
    let shifts = select(&[0, 0, -SECOND, -SECOND, SECOND, -3600 * SECOND, 3600 * SECOND, -DAY, DAY][..]);
    let probes = prop::collection::vec((any::<Index>(), shifts), 20);
    for_all(500, (periodics(), probes), |(periodic, probes)| {
        let windows: Vec<_> = periodic.windows().collect();
        let ends: Vec<_> = windows.iter().flat_map(|window| [window.from, window.until]).flatten().collect();
        for (end, shift) in probes {
            let at = *end.get(&ends) + shift;
            let is_open = windows.iter().any(|window| window.contains(at));
            assert_eq!(periodic.contains(at), is_open, "{periodic}, at {at}");
            let last_opened = windows.iter().rfind(|window| window.from <= Some(at));
            census.count(match (is_open, last_opened.is_some_and(|window| window.contains(at))) {
                (false, _) => "closed",
                (true, true) => "in the last window to open",
                (true, false) => "only in an earlier window",
            });
        }
    });
    census.assert_common(&["closed", "in the last window to open", "only in an earlier window"], 0.5);
}
