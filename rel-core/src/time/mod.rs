//! Instants, durations and windows, with the arithmetic of XML Schema.
//!
//! These are our own types because licences use years such as 9999, which general time libraries refuse.

mod calendar;
mod duration;
mod instant;
mod periodic;
mod stamp;

pub use duration::Duration;
pub use instant::{Instant, Window};
pub use periodic::Periodic;
pub use stamp::{Stamp, Zone};

/// A fixed length of time, in nanoseconds.
pub type Nanos = i128;

/// One second.
pub const SECOND: Nanos = 1_000_000_000;
/// One day.
pub const DAY: Nanos = 86_400 * SECOND;

/// How finely a licence reads the time of a use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Clock {
    /// Whole seconds: the licence states no fraction.
    #[default]
    Seconds,
    /// Nanoseconds.
    Exact,
}

impl Clock {
    /// The clock of a licence that states these instants and lengths.
    pub fn of(stated: impl IntoIterator<Item = Nanos>) -> Self {
        if stated.into_iter().all(|nanos| nanos % SECOND == 0) { Self::Seconds } else { Self::Exact }
    }

    /// The smallest step.
    pub fn tick(self) -> Nanos {
        match self {
            Self::Seconds => SECOND,
            Self::Exact => 1,
        }
    }

    /// The tick in which an instant falls.
    pub fn instant(self, at: Instant) -> Instant {
        Instant(at.0 - at.0.rem_euclid(self.tick()))
    }

    /// A length in whole ticks, rounded up so that no use is charged less than it took.
    pub fn length(self, lasts: Nanos) -> Nanos {
        lasts + (-lasts).rem_euclid(self.tick())
    }
}

/// Writes `.25` for a quarter of a second, and nothing for none.
fn write_fraction(f: &mut std::fmt::Formatter<'_>, nanos: Nanos) -> std::fmt::Result {
    if nanos == 0 { Ok(()) } else { write!(f, ".{}", format!("{nanos:09}").trim_end_matches('0')) }
}

/// Reads `.25` as a quarter of a second. Digits past the ninth must be zeros.
fn fraction(input: &str) -> nom::IResult<&str, Nanos> {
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
