//! Values that are stored as text: counts, which may be too large for JSON's readers, instants and durations.

use std::fmt::Display;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::time::{Duration, Instant, Nanos, Stamp, Zone};

/// A value that is stored as it displays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::certificate) struct Text<T>(pub T);

/// A length of time without months.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::certificate) struct Length(pub Nanos);

impl Display for Length {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Duration::fixed(self.0).fmt(f)
    }
}

pub(in crate::certificate) trait Spelt: Display + Sized {
    const WHAT: &str;

    fn read(text: &str) -> Option<Self>;
}

impl Spelt for u64 {
    const WHAT: &str = "a count";

    fn read(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Spelt for Instant {
    const WHAT: &str = "an instant";

    fn read(text: &str) -> Option<Self> {
        Stamp::parse(text, &Zone::default()).ok().map(|stamp| stamp.start)
    }
}

impl Spelt for Length {
    const WHAT: &str = "a duration without months";

    fn read(text: &str) -> Option<Self> {
        text.parse::<Duration>().ok().filter(|it| it.months == 0).map(|it| Self(it.nanos))
    }
}

impl Spelt for Duration {
    const WHAT: &str = "a duration";

    fn read(text: &str) -> Option<Self> {
        let Some((whole, less)) = text.split_once(" less ") else { return text.parse().ok() };
        let whole: Self = whole.parse().ok()?;
        Some(Self { nanos: whole.nanos - Length::read(less)?.0, ..whole })
    }
}

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: Spelt> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        T::read(&text).map(Self).ok_or_else(|| de::Error::custom(format!("`{text}` is not {}", T::WHAT)))
    }
}
