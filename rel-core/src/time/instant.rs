//! Points in time.

use std::fmt;
use std::ops::{Add, Sub};

use super::calendar::Date;
use super::duration::Duration;
use super::units::{DAY, Nanos, SECOND, write_fraction};

/// A point in time, in nanoseconds from 1970 in UTC. Displays as an `xsd:dateTime`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Instant(pub Nanos);

impl Instant {
    /// The system's time.
    pub fn now() -> Self {
        Self(jiff::Timestamp::now().as_nanosecond())
    }

    pub(super) fn date(self) -> Date {
        Date::from_days(self.0.div_euclid(DAY) as i64)
    }

    /// The day of the week in UTC, from 0 for Monday.
    pub fn weekday(self) -> usize {
        (self.0.div_euclid(DAY) + 3).rem_euclid(7) as usize
    }
}

impl Add<Nanos> for Instant {
    type Output = Self;
    fn add(self, length: Nanos) -> Self {
        Self(self.0 + length)
    }
}

impl Sub<Nanos> for Instant {
    type Output = Self;
    fn sub(self, length: Nanos) -> Self {
        Self(self.0 - length)
    }
}

/// Months first, by the calendar in UTC, then the rest. Not monotone in the instant.
impl Add<Duration> for Instant {
    type Output = Self;
    fn add(self, duration: Duration) -> Self {
        if duration.months == 0 {
            return self + duration.nanos;
        }
        let day = self.date().plus_months(duration.months).days();
        Self(Nanos::from(day) * DAY + self.0.rem_euclid(DAY) + duration.nanos)
    }
}

impl fmt::Display for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Date { year, month, day } = self.date();
        let in_day = self.0.rem_euclid(DAY) as i64;
        let seconds = in_day / SECOND as i64;
        let mut text = *b"0000-00-00T00:00:00";
        let fields = [
            year.abs() / 100 % 100,
            year.abs() % 100,
            month,
            day,
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
        ];
        for (at, field) in [0, 2, 5, 8, 11, 14, 17].into_iter().zip(fields) {
            [text[at], text[at + 1]] = [field as u8 / 10, field as u8 % 10].map(|digit| b'0' + digit);
        }
        if year < 0 {
            f.write_str("-")?;
        }
        if year.abs() >= 10_000 {
            write!(f, "{}", year.abs() / 10_000)?;
        }
        f.write_str(str::from_utf8(&text).map_err(|_| fmt::Error)?)?;
        write_fraction(f, (in_day % SECOND as i64).into())?;
        f.write_str("Z")
    }
}

impl fmt::Debug for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
