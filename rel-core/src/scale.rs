//! Truth values, times of day and months. Each lies on a scale, so a [`Constant`](crate::Constant) holds it as a number whose unit
//! is its datatype.

use crate::decimal::Decimal;
use crate::name::Name;
use crate::time::{DAY, Duration, Instant, Nanos, SECOND, Stamp, Zone};

/// A time of day has no date, so it takes the offset that its zone has on this one.
pub(crate) const REFERENCE_DAY: (&str, Instant) = ("2026-01-01T", Instant(20_454 * DAY));
/// What a nanosecond is in a [`Decimal`] of seconds.
pub(crate) const NANOSECOND: i128 = Decimal::ONE / SECOND;
/// The greatest offset from UTC.
const FARTHEST: Nanos = 14 * 3600 * SECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
pub(crate) enum Scale {
    /// False is 0 and true is 1.
    #[strum(serialize = "http://www.w3.org/2001/XMLSchema#boolean")]
    Truth,
    /// Seconds from midnight in UTC. As in XML Schema, a zone may put a time before that or past the next.
    #[strum(serialize = "http://www.w3.org/2001/XMLSchema#time")]
    TimeOfDay,
    /// Whole months. A duration that always lies between two of them stands halfway.
    #[strum(serialize = "http://www.w3.org/2001/XMLSchema#yearMonthDuration")]
    Months,
}

impl Scale {
    /// Where a value lies, if it is of this type.
    pub(crate) fn position(self, value: &str, zone: &Zone) -> Option<Decimal> {
        let value = value.trim();
        Some(Decimal(match self {
            Self::Truth if value == "1" || value.eq_ignore_ascii_case("true") => Decimal::ONE,
            Self::Truth if value == "0" || value.eq_ignore_ascii_case("false") => 0,
            Self::Truth => return None,
            Self::TimeOfDay => {
                let (date, midnight) = REFERENCE_DAY;
                (value.as_bytes().get(2) == Some(&b':')).then_some(())?;
                let since = Stamp::parse(&[date, value].concat(), zone).ok()?.start.0 - midnight.0;
                // A place that has no spelling would be in no region of a proof.
                (-FARTHEST..=DAY + FARTHEST).contains(&since).then_some(since)? * NANOSECOND
            }
            Self::Months => half_months(value.parse().ok()?)? * (Decimal::ONE / 2),
        }))
    }

    /// A value that lies there, if there is one.
    pub(crate) fn spelling(self, Decimal(position): Decimal) -> Option<Name> {
        let spelling = match self {
            Self::Truth => (position != 0).to_string(),
            Self::TimeOfDay => {
                let (ahead, offset) = match position / NANOSECOND {
                    ..0 => (FARTHEST, "+14:00"),
                    0..DAY => (0, "Z"),
                    _ => (-FARTHEST, "-14:00"),
                };
                let shown = position / NANOSECOND + ahead;
                let clock = Instant(shown.rem_euclid(DAY)).to_string();
                let clock = if shown == DAY { "24:00:00Z" } else { clock.split_once('T')?.1 };
                clock.replace('Z', offset)
            }
            Self::Months => {
                let months = i64::try_from(position / Decimal::ONE).ok()?;
                Duration { months, nanos: (position % Decimal::ONE).signum() * DAY }.to_string()
            }
        };
        (self.position(&spelling, &Zone::default())? == Decimal(position)).then(|| spelling.into())
    }
}

/// Twice the months of a duration, and one more if it goes on into the next month. `None` if that depends on when
/// it starts, as for 30 days.
fn half_months(duration: Duration) -> Option<i128> {
    if duration.months < 0 || duration.nanos < 0 {
        return half_months(Duration { months: -duration.months, nanos: -duration.nanos }).map(|it| -it);
    } else if duration.nanos == 0 {
        return Some(2 * i128::from(duration.months));
    }
    let (shortest, longest) = duration.extremes();
    let of = |months| Duration { months, nanos: 0 }.extremes();
    // No month has more than 31 days or fewer than 28, and they average a little under 30.5.
    let about = i64::try_from(shortest / (30 * DAY + DAY * 7 / 16)).ok()?;
    let lies_after = |&months: &i64| {
        months == duration.months && duration.nanos < 28 * DAY
            || of(months).1 < shortest && longest < of(months + 1).0
    };
    [duration.months, about, about + 1].into_iter().find(lies_after).map(|months| 2 * i128::from(months) + 1)
}
