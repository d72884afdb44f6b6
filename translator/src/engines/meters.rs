//! The readings that an engine's caller keeps, and the conditions on them.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::time::{Clock, DAY, Duration, Instant, SECOND};
use rel_core::usage::Rule;
use rel_core::{Charge, Limit, Meter};
use serde::Serialize;

use super::condition::{Condition, Order, Term, Test};

use super::time::{seconds_down, seconds_up};

pub(super) struct Case {
    pub condition: Condition,
    pub charge: Vec<String>,
}

/// A whole number that the caller keeps for a licence. It starts at 0.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EngineMeter {
    /// Its key under `used`.
    pub name: String,
    /// What it holds.
    #[serde(flatten)]
    pub measure: Measure,
    /// What to do when a decision names it, in words.
    pub advance: String,
}

/// What a reading holds, and so how to advance it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::IntoStaticStr)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// Uses. Add 1.
    Count,
    /// Long uses. Add 1: a decision names it only for those.
    TimedCount {
        /// The seconds that a use must last.
        timer: i64,
    },
    /// The start of the first use. If it is 0, set it to `at`.
    Span,
    /// The last second of a span of months. If it is 0, set it to `at` plus the months, by the calendar in UTC, plus
    /// the seconds.
    Deadline {
        /// The months.
        months: i64,
        /// The seconds.
        seconds: i64,
    },
    /// Seconds spent. Add `lasts`, rounded up, and at least the quantum.
    Budget {
        /// The least that a use costs.
        quantum: i64,
    },
}

impl Measure {
    fn of(limit: Limit) -> Self {
        // Durations are bounded far below 64 bits of seconds.
        let narrow = |seconds: i128| i64::try_from(seconds).unwrap_or(i64::MAX);
        match limit {
            Limit::Count(_) | Limit::TimedCount { timer: ..=0, .. } => Self::Count,
            Limit::TimedCount { timer, .. } => Self::TimedCount { timer: narrow(seconds_up(timer)) },
            Limit::Span(Duration { months: 0, .. }) => Self::Span,
            Limit::Span(span) => {
                Self::Deadline { months: span.months, seconds: narrow(seconds_down(span.nanos)) }
            }
            Limit::Budget { quantum, .. } => Self::Budget { quantum: narrow(seconds_up(quantum)) },
        }
    }

    fn advance(self) -> String {
        match self {
            Self::Count => "add 1".into(),
            Self::TimedCount { timer } => {
                format!("add 1; it is named only for a use of {timer} seconds or more")
            }
            Self::Span => "if it is 0, set it to `at`".into(),
            Self::Deadline { months, seconds } => {
                let rest = if seconds == 0 { String::new() } else { format!(", plus {seconds} seconds") };
                format!(
                    "if it is 0, set it to `at` plus {} by the calendar in UTC{rest}",
                    Duration { months, nanos: 0 }
                )
            }
            Self::Budget { quantum: 0 } => "add `lasts`, rounded up".into(),
            Self::Budget { quantum } => format!("add `lasts`, rounded up, and at least {quantum}"),
        }
    }

    /// The starts of a first use that would leave the reading at 0, as if it had not happened.
    fn unseen_starts(self) -> Vec<Instant> {
        let (months, seconds) = match self {
            Self::Span => (0, 0),
            Self::Deadline { months, seconds } => (months, seconds),
            _ => return Vec::new(),
        };
        let span = Duration { months, nanos: i128::from(seconds) * SECOND };
        let earliest = Instant(-span.nanos) + Duration { months: -months, nanos: 0 };
        (0..4).map(|days| earliest + days * DAY).filter(|&start| start + span == Instant(0)).collect()
    }
}

/// The readings of each meter. A first use has one for each span of months that counts from it.
pub(super) struct Meters {
    names: BTreeMap<Meter, BTreeMap<Measure, String>>,
    all: Vec<EngineMeter>,
    clock: Clock,
}

impl Meters {
    /// They are numbered in the order of the licence, so that they do not depend on the engine or on what is left out.
    pub(super) fn of(licence: &rel_core::usage::Licence) -> Self {
        let mut meters = Self { names: BTreeMap::new(), all: Vec::new(), clock: licence.clock };
        for charge in licence.rules.iter().flat_map(|rule| &rule.charges) {
            let measure = Measure::of(charge.limit);
            meters.names.entry(charge.meter()).or_default().entry(measure).or_insert_with(|| {
                let name = format!("{}_{}", <&str>::from(measure), meters.all.len() + 1);
                meters.all.push(EngineMeter { name: name.clone(), measure, advance: measure.advance() });
                name
            });
        }
        meters
    }

    pub(super) fn into_listed(self) -> Vec<EngineMeter> {
        self.all
    }

    fn readings(&self, rule: &Rule) -> Vec<(Measure, &String)> {
        let each = rule.meters().into_iter().filter_map(|meter| self.names.get(&meter)).flatten();
        each.map(|(measure, name)| (*measure, name)).collect()
    }

    /// That the rule's meters have room for the use.
    pub(super) fn room(&self, rule: &Rule) -> Condition {
        // This also asks for `at`, which the caller needs to start a span.
        let unseen = self.readings(rule).into_iter().flat_map(|(measure, _)| measure.unseen_starts());
        let seen =
            unseen.map(|start| Condition::compare(Term::At, Order::Unequal, Term::Instant(start.0 / SECOND)));
        Condition::all(rule.charges.iter().map(|charge| self.room_under(*charge)).chain(seen))
    }

    fn room_under(&self, charge: Charge) -> Condition {
        let measure = Measure::of(charge.limit);
        let Some(name) = self.names.get(&charge.meter()).and_then(|names| names.get(&measure)) else {
            return Condition::FALSE;
        };
        let reading = || Term::Reading(name.clone());
        let shows = |order, number| Condition::compare(reading(), order, Term::Number(number));
        let is_timed = Condition::compare(Term::Lasts, Order::AtLeast, Term::Number(0));
        match charge.limit {
            Limit::Count(count) | Limit::TimedCount { count, .. } => Condition::all([
                if measure == Measure::Count { Condition::TRUE } else { is_timed },
                shows(Order::AtLeast, 0),
                shows(Order::Less, count.into()),
            ]),
            Limit::Span(span) => {
                // With fractions, the first use may have been early in its second, and this one late.
                let order = if self.clock == Clock::Seconds { Order::AtMost } else { Order::Less };
                let running = match measure {
                    Measure::Span => {
                        let end = vec![reading(), Term::Number(seconds_down(span.nanos))];
                        let has_begun = Condition::compare(Term::At, Order::AtLeast, reading());
                        Condition::all([has_begun, Condition::Is(Test::Sums(vec![Term::At], order, end))])
                    }
                    _ => Condition::compare(Term::At, order, reading()),
                };
                Condition::any([shows(Order::Equal, 0), running])
            }
            Limit::Budget { time, quantum } => {
                let time = seconds_down(time.as_budget());
                Condition::all([
                    is_timed,
                    shows(Order::AtLeast, 0),
                    shows(Order::Less, time + 1 - seconds_up(quantum).max(1)),
                    Condition::Is(Test::Sums(
                        vec![reading(), Term::Lasts],
                        Order::AtMost,
                        vec![Term::Number(time)],
                    )),
                ])
            }
        }
    }

    /// What the rule charges, for each stretch of lengths between the timers of its counts.
    pub(super) fn cases(&self, rule: &Rule) -> Vec<Case> {
        let readings = self.readings(rule);
        let timer = |measure: Measure| if let Measure::TimedCount { timer } = measure { timer } else { 0 };
        let timers: BTreeSet<i64> = readings.iter().map(|(measure, _)| timer(*measure)).chain([0]).collect();
        let lasts =
            |order, seconds: i64| Condition::compare(Term::Lasts, order, Term::Number(seconds.into()));
        let case = |&least: &i64| {
            let longer = timers.range(least + 1..).next().map(|&next| lasts(Order::Less, next));
            let charged = readings.iter().filter(|(measure, _)| timer(*measure) <= least);
            Case {
                condition: Condition::all(
                    (least > 0).then(|| lasts(Order::AtLeast, least)).into_iter().chain(longer),
                ),
                charge: charged.map(|(_, name)| (*name).clone()).collect(),
            }
        };
        timers.iter().map(case).collect()
    }
}
