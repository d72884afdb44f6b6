//! Dates and times as people write them.

use std::fmt;
use std::str::FromStr;

use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, one_of};
use nom::combinator::{all_consuming, opt};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::calendar::Date;
use super::clock::Clock;
use super::instant::Instant;
use super::units::{DAY, Nanos, SECOND, fraction};
use super::window::Window;
use crate::diagnostic::{Diagnostic, Span};
use crate::name::Name;

/// The zone of times that name none: UTC, an offset such as `+02:00`, or a name such as `Europe/Athens`.
#[derive(Clone, Debug, Default)]
pub struct Zone(Option<jiff::tz::TimeZone>);

impl Zone {
    /// The `xsd:dateTime` without a zone that is read as this instant, if there is one. There is none for
    /// the second of two hours that the clocks show alike.
    pub fn local_text(&self, at: Instant) -> Option<String> {
        let ahead = |near: Nanos| near - self.resolve(near).0;
        let mut candidates = [at.0 - DAY, at.0 + DAY].into_iter().map(|near| at.0 + ahead(near));
        let local = candidates.find(|&local| self.resolve(local) == at)?;
        Some(Instant(local).to_string().trim_end_matches('Z').to_owned())
    }

    /// A date or time that names no zone, spelt so that it begins at the same instant without this one. `None` for
    /// any other text, and where the zone makes no difference.
    pub fn stated(&self, text: &str) -> Option<Name> {
        let text = text.trim();
        if self.0.is_none() || text.as_bytes().get("2026".len()) != Some(&b'-') {
            return None;
        }
        let (local, utc) = (Stamp::parse(text, self).ok()?.start, Self::default());
        let ahead = Stamp::parse(text, &utc).ok()?.start.0 - local.0;
        let (sign, minutes) = (if ahead < 0 { '-' } else { '+' }, ahead.abs() / (60 * SECOND));
        let zoned = smol_str::format_smolstr!("{text}{sign}{:02}:{:02}", minutes / 60, minutes % 60);
        let is_exact = Stamp::parse(&zoned, &utc).is_ok_and(|again| again.start == local);
        (ahead != 0).then(|| if is_exact { zoned } else { local.to_string().into() })
    }

    /// The later instant at which this zone's clocks show the same as at this one, if they are put back.
    pub fn repeats(&self, at: Instant) -> Option<Instant> {
        let zone = self.0.as_ref()?;
        let shown = zone.to_datetime(jiff::Timestamp::from_nanosecond(at.0).ok()?);
        let later = Instant(zone.to_ambiguous_timestamp(shown).later().ok()?.as_nanosecond());
        (later > at).then_some(later)
    }

    /// How far its clocks are ahead of UTC, for stretches that cover all time. Changes count from 1970 to 2100.
    pub fn offsets(&self) -> Vec<(Window, Nanos)> {
        let Some(zone) = &self.0 else { return vec![(Window::ALWAYS, 0)] };
        let ahead = |offset: jiff::tz::Offset| Nanos::from(offset.seconds()) * SECOND;
        let mut offsets = vec![(Window::ALWAYS, ahead(zone.to_offset(jiff::Timestamp::UNIX_EPOCH)))];
        for change in zone.following(jiff::Timestamp::UNIX_EPOCH) {
            let from = Instant(change.timestamp().as_nanosecond());
            if from.date().year >= 2100 {
                break;
            }
            offsets.last_mut().into_iter().for_each(|(window, _)| window.until = Some(from));
            offsets.push((Window { from: Some(from), until: None }, ahead(change.offset())));
        }
        offsets
    }

    /// The instant at which this zone's clocks show `local`.
    fn resolve(&self, local: Nanos) -> Instant {
        let Some(zone) = &self.0 else { return Instant(local) };
        // Outside the years that the zone database covers, the nearest offset holds.
        let covered = local.clamp(-3_000_000 * DAY, 2_900_000 * DAY);
        let resolved = jiff::Timestamp::from_nanosecond(covered)
            .and_then(|shown| zone.to_timestamp(jiff::tz::TimeZone::UTC.to_datetime(shown)));
        Instant(resolved.map_or(local, |at| local + at.as_nanosecond() - covered))
    }
}

/// A text that is read as this zone again.
impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(zone) = &self.0 else { return f.write_str("UTC") };
        match zone.iana_name() {
            Some(name) => f.write_str(name),
            None => zone.to_offset(jiff::Timestamp::UNIX_EPOCH).fmt(f),
        }
    }
}

impl FromStr for Zone {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        if text.eq_ignore_ascii_case("utc") {
            return Ok(Self(None));
        }
        let zone = match all_consuming(offset).parse(text) {
            Ok((_, seconds)) => jiff::tz::Offset::from_seconds(seconds as i32).map(jiff::tz::TimeZone::fixed),
            Err(_) => jiff::tz::TimeZone::get(text),
        };
        zone.map(|zone| Self(Some(zone))).map_err(|_| {
            Diagnostic::new(format!("`{text}` is not a time zone"), Span::NONE)
                .with_help("write `UTC`, an offset such as `+02:00`, or a name such as `Europe/Athens`")
        })
    }
}

/// A date, or a date and time, as read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stamp {
    /// The instant, or the first one of the date.
    pub start: Instant,
    /// For a date, the first instant of the next day.
    pub next_day: Option<Instant>,
    /// Whether the text named its zone.
    pub zoned: bool,
}

impl Stamp {
    /// Reads `xsd:date` and `xsd:dateTime`, also without seconds, with a space for `T`, or with `+hhmm`.
    pub fn parse(text: &str, zone: &Zone) -> Result<Self, Diagnostic> {
        let text = text.trim();
        let in_any_form = || Some(all_consuming((date, opt(time), opt(offset))).parse(text).ok()?.1);
        let (date, time, offset) = in_usual_form(text).or_else(in_any_form).ok_or_else(|| {
            Diagnostic::new(format!("`{text}` is not a date or time"), Span::NONE)
                .with_help("write it like `2026-01-31` or `2026-01-31T18:00:00Z`")
        })?;
        let impossible =
            |what| Diagnostic::new(format!("`{text}` names {what} that does not exist"), Span::NONE);
        if !(1..=12).contains(&date.month) || !(1..=date.days_in_month()).contains(&date.day) {
            return Err(impossible("a day"));
        }
        let (hour, minute, second, part) = time.unwrap_or_default();
        let in_day = Nanos::from((hour * 60 + minute) * 60 + second) * SECOND + part;
        if minute > 59 || second > 59 || in_day > DAY {
            return Err(impossible("a time of day"));
        }
        let resolve = |local| {
            offset.map_or_else(|| zone.resolve(local), |ahead| Instant(local - Nanos::from(ahead) * SECOND))
        };
        let local = Nanos::from(date.days()) * DAY + in_day;
        Ok(Self {
            start: resolve(local),
            next_day: time.is_none().then(|| resolve(local + DAY)),
            zoned: offset.is_some(),
        })
    }

    /// The first instant after what was written: a date is its whole day, a time its whole tick.
    pub fn until(self, clock: Clock) -> Instant {
        self.next_day.unwrap_or(self.start + clock.tick())
    }
}

impl From<Instant> for Stamp {
    fn from(start: Instant) -> Self {
        Self { start, next_day: None, zoned: true }
    }
}

/// Hours, minutes, seconds and a fraction.
type Time = (i64, i64, i64, Nanos);

/// The parts of `2026-01-31T18:00:00Z`, with or without the `Z`. Nearly every time is written so.
fn in_usual_form(text: &str) -> Option<(Date, Option<Time>, Option<i64>)> {
    let (text, zone) = text.as_bytes().split_first_chunk::<19>()?;
    let number = |at: usize, length: usize| {
        let add = |sum: i64, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
        text[at..at + length].iter().try_fold(0, add)
    };
    ([4, 7, 10, 13, 16].map(|at| text[at]) == *b"--T::" && matches!(zone, [] | [b'Z'])).then_some(())?;
    let date = Date { year: number(0, 4)?, month: number(5, 2)?, day: number(8, 2)? };
    Some((date, Some((number(11, 2)?, number(14, 2)?, number(17, 2)?, 0)), zone.first().map(|_| 0)))
}

fn digits<'a>(
    least: usize,
    most: usize,
) -> impl Parser<&'a str, Output = i64, Error = nom::error::Error<&'a str>> {
    take_while_m_n(least, most, |c: char| c.is_ascii_digit()).map_res(str::parse)
}

fn date(input: &str) -> IResult<&str, Date> {
    (opt(char('-')), digits(4, 11), char('-'), digits(2, 2), char('-'), digits(2, 2))
        .map(|(minus, year, _, month, _, day)| Date {
            year: if minus.is_some() { -year } else { year },
            month,
            day,
        })
        .parse(input)
}

fn time(input: &str) -> IResult<&str, Time> {
    let seconds = opt(preceded(char(':'), (digits(2, 2), opt(fraction)))).map(Option::unwrap_or_default);
    (one_of("Tt "), digits(2, 2), char(':'), digits(2, 2), seconds)
        .map(|(_, hour, _, minute, (second, part))| (hour, minute, second, part.unwrap_or(0)))
        .parse(input)
}

/// Seconds ahead of UTC.
fn offset(input: &str) -> IResult<&str, i64> {
    let minutes = opt(preceded(opt(char(':')), digits(2, 2))).map(Option::unwrap_or_default);
    let numeric = (one_of("+-"), digits(2, 2), minutes).map_opt(|(sign, hours, minutes)| {
        (hours <= 14 && minutes < 60).then_some((hours * 60 + minutes) * if sign == '-' { -60 } else { 60 })
    });
    alt((one_of("Zz").map(|_| 0), numeric)).parse(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, zone: &str) -> Result<String, Diagnostic> {
        Ok(Stamp::parse(text, &zone.parse()?)?.start.to_string())
    }

    #[test]
    fn reads_the_forms_in_use() {
        for (text, zone, utc) in [
            ("9999-12-31T23:59:59Z", "UTC", "9999-12-31T23:59:59Z"),
            ("9999-12-31T23:59:59", "-01:00", "10000-01-01T00:59:59Z"),
            ("1951-09-30T11:09", "+02:00", "1951-09-30T09:09:00Z"),
            ("2026-01-05 10:00:00.250+0100", "-05:00", "2026-01-05T09:00:00.25Z"),
            ("2026-12-31T24:00:00Z", "UTC", "2027-01-01T00:00:00Z"),
        ] {
            assert_eq!(read(text, zone).unwrap(), utc);
        }
    }

    #[test]
    fn refuses_what_does_not_exist() {
        for text in ["2026-02-29", "2026-13-01", "2026-01-01T24:00:01", "2026-01-01T23:59:60", "01/02/2026"] {
            assert!(read(text, "UTC").is_err(), "{text}");
        }
    }

    #[test]
    fn a_date_is_its_whole_day() {
        let date = Stamp::parse("2026-01-31", &Zone::default()).unwrap();
        assert_eq!(date.until(Clock::Seconds).to_string(), "2026-02-01T00:00:00Z");
    }
}
