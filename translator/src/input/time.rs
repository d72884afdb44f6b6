//! Times, lengths and zones, as callers give them.

use std::fmt;
use std::str::FromStr;
use std::time::SystemTime;

use rel_core::time::{self, Clock, Duration, Instant, Nanos, Stamp};
use rel_core::{Diagnostic, Span};
use serde::{Serialize, Serializer};

use crate::message::Error;

/// A point in time. It is parsed from a date or a date and time, and shown in UTC.
///
/// ```
/// use rel_translator::Time;
///
/// let time = Time::parse_in("2026-01-05 10:00", &"+02:00".parse()?)?;
/// assert_eq!(time, "2026-01-05T08:00:00Z".parse()?);
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Time(#[cfg_attr(feature = "server", schemars(with = "String"))] pub(crate) Instant);

impl Time {
    /// The present second.
    pub fn now() -> Self {
        Self(Clock::Seconds.instant(Instant::now()))
    }

    /// Reads a time that is in `zone` unless it names its own. A date is its first instant.
    pub fn parse_in(text: &str, zone: &Zone) -> Result<Self, Error> {
        Ok(Self(Stamp::parse(text, &zone.0).map_err(Error::unplaced)?.start))
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse_in(text, &Zone::default())
    }
}

impl From<SystemTime> for Time {
    fn from(time: SystemTime) -> Self {
        Self(Instant(match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(since) => Length::from(since).0,
            Err(before) => -Length::from(before.duration()).0,
        }))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// How long a use takes. It is parsed from a duration such as `PT3M`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Length(pub(crate) Nanos);

impl Length {
    pub(crate) fn read(text: &str) -> Result<Self, Diagnostic> {
        let refuse = |cause| Diagnostic::new(format!("a use cannot last `{text}`, {cause}"), Span::NONE);
        match text.parse()? {
            Duration { months: 0, nanos: nanos @ 0.. } => Ok(Self(nanos)),
            Duration { months: 1.., .. } => Err(refuse("since months and years have no fixed length")
                .with_help("write minutes like `PT3M`, and days like `P30D`")),
            _ => Err(refuse("which is negative")),
        }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).map_err(Error::unplaced)
    }
}

impl From<std::time::Duration> for Length {
    fn from(length: std::time::Duration) -> Self {
        Self(Nanos::from(length.as_secs()) * time::SECOND + Nanos::from(length.subsec_nanos()))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Duration::fixed(self.0).fmt(f)
    }
}

/// A time zone: UTC by default, or parsed from an offset such as `+02:00` or a name such as `Europe/Athens`.
#[derive(Clone, Debug, Default)]
pub struct Zone(pub(crate) time::Zone);

impl FromStr for Zone {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self).map_err(Error::unplaced)
    }
}
