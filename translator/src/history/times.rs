//! Times as logs write them.

use rel_core::time::{DAY, Instant, Nanos, SECOND, Stamp, Zone};
use rel_core::{Diagnostic, Span};

use super::lengths::{scaled, whole};
use super::options::{DateOrder, Epoch, LogOptions, Occurrence};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The number that spreadsheets give to 1 January 1970.
const SPREADSHEET_EPOCH: Nanos = 25_569;
/// The length of `2026-01-31T18:00:`.
const UP_TO_SECONDS: usize = 17;
pub(super) const AMBIGUOUS: &str = "is ambiguous";

/// Reads times. It remembers the last minute, in which the next row of a log mostly falls.
pub(super) struct Times<'a> {
    options: &'a LogOptions,
    /// The text before the seconds and after them, and the start of that minute.
    minute: Option<([u8; UP_TO_SECONDS], String, Instant)>,
}

impl<'a> Times<'a> {
    pub(super) fn new(options: &'a LogOptions) -> Self {
        Self { options, minute: None }
    }

    pub(super) fn read(&mut self, text: &str) -> Result<Instant, Diagnostic> {
        let Some((before, seconds, after)) = around_seconds(text) else { return self.read_anew(text) };
        if let Some((known, zone, start)) = &self.minute
            && known == before
            && zone.bytes().eq(after.bytes())
        {
            return Ok(*start + seconds);
        }
        let at = self.read_anew(text)?;
        self.minute = Some((*before, after.into(), at - seconds));
        Ok(at)
    }

    /// Whether a text is a time, or would be with a flag. A short number is more likely a total or a year.
    pub(super) fn may_be_time(&self, text: &str) -> bool {
        text.len() > 4 && self.read_anew(text).err().is_none_or(|fault| fault.message.contains(AMBIGUOUS))
    }

    fn read_anew(&self, text: &str) -> Result<Instant, Diagnostic> {
        // Web servers put brackets around a time.
        let text = text.trim();
        let text = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(text);
        if let Some(at) = self.number(text) {
            return at;
        }
        let zone = &self.options.zone.0;
        let fault = match Stamp::parse(text, zone) {
            Ok(stamp) => return self.settled(text, stamp, zone),
            Err(fault) => fault,
        };
        let Some((standard, named)) = self.respelt(text)? else { return Err(fault) };
        let zone = named.as_ref().unwrap_or(zone);
        let stamp = Stamp::parse(&standard, zone)
            .map_err(|it| Diagnostic::new(it.message.replace(&standard, text), Span::NONE))?;
        self.settled(text, stamp, zone)
    }

    fn settled(&self, text: &str, stamp: Stamp, zone: &Zone) -> Result<Instant, Diagnostic> {
        let is_local_time = !stamp.zoned && stamp.next_day.is_none();
        match (is_local_time.then(|| zone.repeats(stamp.start)).flatten(), self.options.repeated_hour) {
            (None, _) | (_, Some(Occurrence::First)) => Ok(stamp.start),
            (Some(later), Some(Occurrence::Second)) => Ok(later),
            (Some(_), None) => Err(ambiguous(
                text,
                &format!("it occurs twice in {zone}, where the clocks are put back"),
                "give `--repeated-hour first` or `--repeated-hour second`, or an offset as `--zone`",
            )),
        }
    }

    /// The time, if the text is a plain number.
    fn number(&self, text: &str) -> Option<Result<Instant, Diagnostic>> {
        let (digits, sign) = text.strip_prefix('-').map_or((text, 1), |digits| (digits, -1));
        let count = whole(digits.split('.').next()?)?;
        let local =
            |text: &str| Stamp::parse(text, &self.options.zone.0).map(|it| (it, &self.options.zone.0));
        let epoch = match (self.options.epoch, count) {
            (Some(epoch), _) => epoch,
            _ if let Some(Ok((stamp, zone))) = compact(text).as_deref().map(local) => {
                return Some(self.settled(text, stamp, zone));
            }
            (None, 1_900..2_200 | 30_000..80_000) => {
                scaled(digits, 1)?;
                let help = "give `--epoch seconds` or `--epoch spreadsheet`, or write the date in full";
                return Some(Err(ambiguous(text, "it may be seconds, a year or a spreadsheet's day", help)));
            }
            (None, ..100_000_000_000) => Epoch::Seconds,
            (None, ..100_000_000_000_000) => Epoch::Milliseconds,
            (None, ..100_000_000_000_000_000) => Epoch::Microseconds,
            (None, _) => Epoch::Nanoseconds,
        };
        let unit = match epoch {
            Epoch::Seconds => SECOND,
            Epoch::Milliseconds => SECOND / 1_000,
            Epoch::Microseconds => SECOND / 1_000_000,
            Epoch::Nanoseconds => 1,
            Epoch::Spreadsheet => {
                // A fraction of a day is seldom a whole second.
                let shown = (scaled(text, DAY)? + SECOND / 2) / SECOND * SECOND - SPREADSHEET_EPOCH * DAY;
                let stamp = local(Instant(shown).to_string().trim_end_matches('Z'));
                return Some(stamp.and_then(|(stamp, zone)| self.settled(text, stamp, zone)));
            }
        };
        let at = scaled(digits, unit).filter(|&at| at < 3_000_000 * DAY)?;
        Some(Ok(Instant(sign * at)))
    }

    /// The same time as XML Schema writes it, and the zone that it names in words, if it is a time at all.
    fn respelt(&self, text: &str) -> Result<Option<(String, Option<Zone>)>, Diagnostic> {
        if let Some(standard) = compact(text) {
            return Ok(Some((standard, None)));
        }
        let (date, clock, rest) = around_clock(text);
        let Some((year, month, day)) = self.date(date, text)? else { return Ok(None) };
        let date = format!("{year:04}-{month:02}-{day:02}");
        let Some((hour, minutes)) = clock.split_once(':') else { return Ok(Some((date, None))) };
        let lower = rest.to_ascii_lowercase();
        let half = ["am", "pm", "a.m.", "p.m."].into_iter().find(|it| lower.split(' ').next() == Some(it));
        let hour = match (whole(hour), half) {
            (Some(hour @ 1..=12), Some(half)) => hour % 12 + if half.starts_with('p') { 12 } else { 0 },
            (Some(hour), None) => hour,
            _ => return Ok(None),
        };
        let (offset, named) = zone_of(rest[half.map_or(0, str::len)..].trim(), text)?;
        Ok(Some((format!("{date}T{hour:02}:{}{offset}", minutes.replace(',', ".")), named)))
    }

    fn date(&self, date: &str, text: &str) -> Result<Option<(u64, u64, u64)>, Diagnostic> {
        let among = |names: &[&str], word: &str| {
            names.iter().position(|name| word.len() >= 3 && name.starts_with(&word.to_ascii_lowercase()))
        };
        let (mut numbers, mut month) = (Vec::new(), None);
        for word in date.split([' ', '\u{a0}', '-', '/', '.', ',']).filter(|word| !word.is_empty()) {
            match (whole(word), among(&MONTHS, word)) {
                (Some(number), _) => numbers.push((number, word.len())),
                (_, Some(index)) if month.is_none() => month = Some(index as u64 + 1),
                _ if among(&WEEKDAYS, word).is_some() => {}
                _ => return Ok(None),
            }
        }
        let help = "give `--dates dmy` if the day comes first, or `--dates mdy` if the month does";
        let year = |(year, digits)| if digits == 2 { 2000 + year } else { year };
        Ok(Some(match (month, &numbers[..], self.options.dates) {
            (Some(month), &[(year, 4), (day, _)] | &[(day, _), (year, 4)], _) => (year, month, day),
            (None, &[(year, 4), (month, _), (day, _)], _) => (year, month, day),
            (Some(month), &[short @ (_, 2), (day, _)], Some(DateOrder::Ymd))
            | (Some(month), &[(day, _), short @ (_, 2)], Some(_))
            | (None, &[short @ (_, 2), (month, _), (day, _)], Some(DateOrder::Ymd))
            | (None, &[(day, _), (month, _), short @ (_, 2 | 4)], Some(DateOrder::Dmy))
            | (None, &[(month, _), (day, _), short @ (_, 2 | 4)], Some(DateOrder::Mdy)) => {
                (year(short), month, day)
            }
            (None, &[(a, _), (b, _), (year, 4)], _) if a == b || a.max(b) > 12 => (year, a.min(b), a.max(b)),
            (None, [_, _, (_, 4)], _) => {
                return Err(ambiguous(text, "the day or the month may come first", help));
            }
            (None, [_, _, (_, 2)], _) | (Some(_), [_, (_, 2)], _) => {
                return Err(ambiguous(text, "its year has two digits", "give `--dates dmy`, `mdy` or `ymd`"));
            }
            _ => return Ok(None),
        }))
    }
}

fn ambiguous(text: &str, cause: &str, help: &str) -> Diagnostic {
    Diagnostic::new(format!("`{text}` {AMBIGUOUS}: {cause}"), Span::NONE).with_help(help)
}

/// Splits a time that begins like `2026-01-31T18:00:00` at its seconds, which may have a fraction.
fn around_seconds(text: &str) -> Option<(&[u8; UP_TO_SECONDS], Nanos, &str)> {
    let (before, &[tens @ b'0'..=b'5', ones @ b'0'..=b'9', ref rest @ ..]) =
        text.as_bytes().split_first_chunk::<UP_TO_SECONDS>()?
    else {
        return None;
    };
    (before[13] == b':' && before[16] == b':' && before[11..13] != *b"24").then_some(())?;
    let seconds = Nanos::from(i64::from((tens - b'0') * 10 + ones - b'0') * SECOND as i64);
    let [b'.', fraction @ ..] = rest else { return Some((before, seconds, text.get(UP_TO_SECONDS + 2..)?)) };
    let end = UP_TO_SECONDS + 3 + fraction.iter().take_while(|it| it.is_ascii_digit()).count();
    Some((before, scaled(text.get(UP_TO_SECONDS..end)?, SECOND)?, text.get(end..)?))
}

/// `20260131`, `20260131180000` or `20260131T180000Z` with the usual separators.
fn compact(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked(8)?;
    whole(date).filter(|date| (19_000_000..22_000_000).contains(date))?;
    let date = || format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]);
    if rest.is_empty() {
        return Some(date());
    }
    let (time, zone) = rest.trim_start_matches(['T', ' ']).split_at_checked(6)?;
    whole(time)?;
    Some(format!("{}T{}:{}:{}{zone}", date(), &time[..2], &time[2..4], &time[4..]))
}

/// The date, the time of day, and what follows that.
fn around_clock(text: &str) -> (&str, &str, &str) {
    let Some(mut colon) = text.find(':') else { return (text, "", "") };
    let digits_before = |end: usize| text[..end].bytes().rev().take_while(u8::is_ascii_digit).count();
    // Web servers put a colon between the year and the hour.
    if digits_before(colon) == 4 {
        colon += 1 + text[colon + 1..].find(':').unwrap_or(0);
    }
    let (date, rest) = text.split_at(colon - digits_before(colon));
    let (clock, rest) =
        rest.split_at(rest.find(|c: char| !"0123456789:.,".contains(c)).unwrap_or(rest.len()));
    (date.trim_end_matches(['T', 't', ':']), clock, rest.trim())
}

/// What follows the time of day, as an offset or as a zone with a name.
fn zone_of(written: &str, text: &str) -> Result<(String, Option<Zone>), Diagnostic> {
    let upper = written.to_ascii_uppercase();
    let offset = ["UTC", "GMT", "UT"].iter().find_map(|it| upper.strip_prefix(it)).unwrap_or(&upper).trim();
    // An offset says all, whatever name follows it.
    let offset = offset.split([' ', '[', '(']).next().unwrap_or_default();
    Ok(match offset.split_at_checked(1) {
        _ if written.is_empty() => (String::new(), None),
        Some((sign @ ("+" | "-"), rest)) if rest.split(':').next().is_some_and(|hours| hours.len() == 1) => {
            (format!("{sign}0{rest}"), None)
        }
        Some(("+" | "-", _)) => (offset.into(), None),
        _ if written.contains('/') && offset != "Z" => {
            (String::new(), Some(written.trim_matches(['[', ']', '(', ')']).parse()?))
        }
        _ if offset == "Z" || offset.is_empty() && !written.starts_with(['[', '(']) => ("Z".into(), None),
        _ => {
            let help = "write an offset such as `+02:00`, or leave the zone out and give `--zone`";
            return Err(ambiguous(text, &format!("`{written}` does not name one zone"), help));
        }
    })
}
