//! Lengths and counts as logs write them.

use rel_core::time::{DAY, Nanos, SECOND};
use rel_core::{Decimal, Diagnostic, Span};

use crate::input::time::Length;

const UNITS: [(&[&str], Nanos); 5] = [
    (&["ms"], SECOND / 1000),
    (&["s", "sec", "secs", "second", "seconds"], SECOND),
    (&["m", "min", "mins", "minute", "minutes"], 60 * SECOND),
    (&["h", "hour", "hours"], 3600 * SECOND),
    (&["d", "day", "days"], DAY),
];

/// A number that is digits alone.
pub(super) fn whole(text: &str) -> Option<u64> {
    let add = |sum: u64, digit: u8| digit.is_ascii_digit().then(|| sum * 10 + u64::from(digit - b'0'));
    (1..=19).contains(&text.len()).then(|| text.bytes().try_fold(0, add))?
}

/// So many of a unit, for a number that is digits with or without a fraction.
pub(super) fn scaled(text: &str, unit: Nanos) -> Option<Nanos> {
    if let Some(count) = whole(text) {
        return Some(Nanos::from(count) * unit);
    }
    let (units, fraction) = text.split_once('.')?;
    let (fraction, rest) = fraction.split_at_checked(fraction.len().min(15))?;
    let part = Nanos::from(whole(fraction)?) * unit / Nanos::from(10_u64.pow(fraction.len() as u32));
    rest.bytes().all(|it| it.is_ascii_digit()).then_some(Nanos::from(whole(units)?) * unit + part)
}

/// Reads `205`, `3:25`, `00:03:25`, `3m 25s` and `PT3M25S`.
pub(super) fn length(text: &str) -> Result<Nanos, Diagnostic> {
    let read = scaled(text, SECOND).or_else(|| {
        let text = text.trim();
        // With three digits after it, a comma may separate thousands.
        let is_decimal =
            text.split_once(',').is_some_and(|(_, after)| after.len() != 3 || text.contains(':'));
        let text = if is_decimal { &text.replace(',', ".") } else { text };
        let with_exponent = || scaled(&Decimal::parse(text)?.to_string(), SECOND);
        on_a_clock(text).or_else(|| in_units(text)).or_else(with_exponent)
    });
    match read {
        Some(length) if length < 1_000_000_000 * DAY => Ok(length),
        _ if text.trim_start_matches([' ', '-']).starts_with('P') => Ok(Length::read(text)?.0),
        _ => {
            let cause = if text.trim().starts_with('-') { "is negative" } else { "is not a length of time" };
            Err(Diagnostic::new(format!("`{text}` {cause}"), Span::NONE)
                .with_help("write seconds like `205` or `205.5`, or `3:25`, `00:03:25` or `PT3M25S`"))
        }
    }
}

fn on_a_clock(text: &str) -> Option<Nanos> {
    let Some((larger, seconds)) = text.rsplit_once(':') else { return scaled(text, SECOND) };
    let minutes = match larger.split_once(':') {
        Some((hours, minutes)) => scaled(hours, 60)? + Nanos::from(whole(minutes).filter(|&it| it < 60)?),
        None => whole(larger)?.into(),
    };
    Some(minutes * 60 * SECOND + scaled(seconds, SECOND).filter(|&it| it < 60 * SECOND)?)
}

fn in_units(text: &str) -> Option<Nanos> {
    let (mut total, mut rest): (Nanos, _) = (0, text);
    while !rest.is_empty() && !rest.split(' ').next()?.contains(':') {
        let (number, after) = rest.split_at(rest.find(|c: char| c.is_alphabetic())?);
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let (_, unit) = UNITS.iter().find(|(words, _)| words.contains(&word))?;
        (total, rest) =
            (total.checked_add(scaled(number.trim(), *unit)?)?, after.trim_start_matches([' ', '.']));
    }
    (!text.is_empty()).then_some(())?;
    total.checked_add(if rest.is_empty() { 0 } else { on_a_clock(rest)? })
}

/// Whether a number such as `1.400` may be in thousands.
pub(super) fn may_be_grouped(text: &str) -> bool {
    matches!(text.as_bytes(), [b'1'..=b'9', .., b'.', _, _, b'0'..=b'9'] if text.len() <= 7 && !text.contains(':'))
}

/// How often a use is repeated.
pub(super) fn times(text: &str) -> Result<u64, Diagnostic> {
    let decimal = || u64::try_from(Decimal::parse(text.trim()).filter(|it| it.is_whole())?.floor()).ok();
    // `1.000` is a thousand in much of the world.
    let is_grouped = || text.split_once('.').is_some_and(|(_, after)| after.len() == 3);
    whole(text).or_else(|| decimal().filter(|_| !is_grouped())).filter(|&times| times > 0).ok_or_else(|| {
        let message = format!("`times` must be a whole number from 1 to {}, not `{text}`", u64::MAX);
        Diagnostic::new(message, Span::NONE)
    })
}
