//! `xsd:duration`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use nom::character::complete::{char, u64 as number};
use nom::combinator::{all_consuming, opt};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::calendar::{CYCLE_DAYS, CYCLE_MONTHS, Date};
use super::units::{DAY, Nanos, SECOND, fraction, write_fraction};
use crate::diagnostic::{Diagnostic, Span};

/// Far longer than any licence means, and short enough that sums cannot overflow.
const MOST_YEARS: Nanos = crate::limits::DURATION_YEARS as Nanos;

/// Calendar months and a fixed length.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Duration {
    /// Months, with twelve to a year.
    pub months: i64,
    /// Days, hours, minutes and seconds.
    pub nanos: Nanos,
}

impl Duration {
    /// A duration without months.
    pub const fn fixed(nanos: Nanos) -> Self {
        Self { months: 0, nanos }
    }

    /// Whether it is longer than nothing.
    pub fn is_positive(self) -> bool {
        self.as_budget() > 0
    }

    /// Whether it has an `xsd:duration` form. A month less one second has none.
    pub fn is_writable(self) -> bool {
        Nanos::from(self.months.signum()) * self.nanos.signum() >= 0
    }

    /// Its length with no date to count from: a year is 365 days and a month 28, the least they can be.
    pub fn as_budget(self) -> Nanos {
        Nanos::from(self.months / 12 * 365 + self.months % 12 * 28) * DAY + self.nanos
    }

    /// The least and the most that it adds to any instant.
    pub fn extremes(self) -> (Nanos, Nanos) {
        thread_local!(static KNOWN: RefCell<BTreeMap<i64, (i64, i64)>> = const { RefCell::new(BTreeMap::new()) });
        let (cycles, months) = (self.months.div_euclid(CYCLE_MONTHS), self.months.rem_euclid(CYCLE_MONTHS));
        let (least, most) =
            KNOWN.with_borrow_mut(|known| *known.entry(months).or_insert_with(|| extreme_days(months)));
        let length = |days: i64| Nanos::from(cycles * CYCLE_DAYS + days) * DAY + self.nanos;
        (length(least), length(most))
    }
}

/// Within a month the length falls as the day rises, so first and last days are the only ones to try.
fn extreme_days(months: i64) -> (i64, i64) {
    if months == 0 {
        return (0, 0);
    }
    let firsts = (0..CYCLE_MONTHS).map(|month| Date { year: 2000, month: 1, day: 1 }.plus_months(month));
    firsts
        .flat_map(|first| [first, Date { day: first.days_in_month(), ..first }])
        .map(|start| start.plus_months(months).days() - start.days())
        .fold((i64::MAX, i64::MIN), |(least, most), days| (least.min(days), most.max(days)))
}

impl FromStr for Duration {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let text = text.trim();
        let error = |cause| Diagnostic::new(format!("`{text}` is {cause}"), Span::NONE);
        let (months, nanos) = all_consuming(duration)
            .parse(text)
            .ok()
            .filter(|_| !text.ends_with(['P', 'T']))
            .ok_or_else(|| error("not a duration").with_help("write it like `P30D`, `PT3M` or `P1DT12H`"))?
            .1;
        if months.abs() > MOST_YEARS * 12 || nanos.abs() > MOST_YEARS * 366 * DAY {
            return Err(error("too long a duration"));
        }
        Ok(Self { months: months as i64, nanos })
    }
}

fn duration(input: &str) -> IResult<&str, (Nanos, Nanos)> {
    let field = |unit| opt(terminated(number, char(unit))).map(|value| Nanos::from(value.unwrap_or(0)));
    let seconds = opt(terminated((number, opt(fraction)), char('S')))
        .map(|value| value.map_or(0, |(whole, part)| Nanos::from(whole) * SECOND + part.unwrap_or(0)));
    let time = preceded(char('T'), (field('H'), field('M'), seconds))
        .map(|(hours, minutes, seconds)| (hours * 60 + minutes) * 60 * SECOND + seconds);
    (opt(char('-')), char('P'), field('Y'), field('M'), field('W'), field('D'), opt(time))
        .map(|(minus, _, years, months, weeks, days, time)| {
            let sign = if minus.is_some() { -1 } else { 1 };
            (sign * (years * 12 + months), sign * ((weeks * 7 + days) * DAY + time.unwrap_or(0)))
        })
        .parse(input)
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_writable() {
            return write!(f, "{} less {}", Self { nanos: 0, ..*self }, Self::fixed(-self.nanos));
        }
        let field = |f: &mut fmt::Formatter<'_>, value: i64, unit| match value {
            0 => Ok(()),
            _ => write!(f, "{value}{unit}"),
        };
        f.write_str(if self.months < 0 || self.nanos < 0 { "-P" } else { "P" })?;
        let (months, nanos) = (self.months.abs(), self.nanos.abs());
        field(f, months / 12, 'Y')?;
        field(f, months % 12, 'M')?;
        field(f, (nanos / DAY) as i64, 'D')?;
        let (seconds, part) = ((nanos % DAY / SECOND) as i64, nanos % SECOND);
        let nothing = *self == Self::default();
        if seconds > 0 || part > 0 || nothing {
            f.write_str("T")?;
        }
        field(f, seconds / 3600, 'H')?;
        field(f, seconds / 60 % 60, 'M')?;
        if seconds % 60 > 0 || part > 0 || nothing {
            write!(f, "{}", seconds % 60)?;
            write_fraction(f, part)?;
            f.write_str("S")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::stamp::{Stamp, Zone};

    #[test]
    fn reads_and_writes_the_shortest_form() {
        for (given, shortest) in [
            ("P0Y1M0DT0H0M0S", "P1M"),
            ("PT60M", "PT1H"),
            ("P60M", "P5Y"),
            ("-P1DT0.50S", "-P1DT0.5S"),
            ("P0D", "PT0S"),
        ] {
            assert_eq!(given.parse::<Duration>().unwrap().to_string(), shortest);
        }
        for bad in ["P", "PT", "P1DT", "1D", "P1H", "P1.5D", "P99999999999999Y"] {
            assert!(bad.parse::<Duration>().is_err(), "{bad}");
        }
    }

    #[test]
    fn adding_a_month_is_not_monotone() {
        let month: Duration = "P1M".parse().unwrap();
        let after = |start| (Stamp::parse(start, &Zone::default()).unwrap().start + month).to_string();
        assert_eq!(after("2026-01-30T23:00:00Z"), "2026-02-28T23:00:00Z");
        assert_eq!(after("2026-01-31T01:00:00Z"), "2026-02-28T01:00:00Z");
        assert_eq!(month.extremes(), (28 * DAY, 31 * DAY));
    }
}
