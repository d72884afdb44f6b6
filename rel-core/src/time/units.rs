//! Fixed lengths of time, and fractions of a second as text.

/// A fixed length of time, in nanoseconds.
pub type Nanos = i128;

/// One second.
pub const SECOND: Nanos = 1_000_000_000;

/// One day.
pub const DAY: Nanos = 86_400 * SECOND;

/// Writes `.25` for a quarter of a second, and nothing for none.
pub(super) fn write_fraction(f: &mut std::fmt::Formatter<'_>, nanos: Nanos) -> std::fmt::Result {
    if nanos == 0 { Ok(()) } else { write!(f, ".{}", format!("{nanos:09}").trim_end_matches('0')) }
}

/// Reads `.25` as a quarter of a second. Digits past the ninth must be zeros.
pub(super) fn fraction(input: &str) -> nom::IResult<&str, Nanos> {
    use nom::Parser;
    use nom::character::complete::{char, digit1};
    nom::sequence::preceded(char('.'), digit1)
        .map_opt(|digits: &str| {
            let digits = digits.trim_end_matches('0');
            let padding = 9u32.checked_sub(u32::try_from(digits.len()).ok()?)?;
            Some(digits.parse::<Nanos>().unwrap_or(0) * Nanos::pow(10, padding))
        })
        .parse(input)
}
