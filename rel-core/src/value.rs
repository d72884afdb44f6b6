//! The constants with which a licence compares the context of a use.

use std::cmp::Ordering;
use std::fmt;

use crate::Name;
use crate::time::{Duration, Instant, Nanos, Stamp, Zone};

const PLACES: u32 = 12;

/// An exact number with up to 26 digits before the point and 12 after it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Decimal(pub(crate) i128);

impl Decimal {
    pub(crate) const ONE: i128 = 10i128.pow(PLACES);

    /// Reads an integer, decimal or double of XML Schema. What would have to be rounded is no number.
    pub fn parse(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = digits.strip_prefix(['+', '-']).unwrap_or(digits);
        let (whole, part) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() && part.is_empty() {
            return None;
        }
        let part = part.trim_end_matches('0');
        let mantissa = whole
            .chars()
            .chain(part.chars())
            .try_fold(0i128, |sum, digit| sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
        let shift =
            i64::from(PLACES) + i64::from(exponent.parse::<i32>().ok()?) - i64::try_from(part.len()).ok()?;
        let power = 10i128.checked_pow(u32::try_from(shift.abs()).ok()?)?;
        let value = if shift >= 0 {
            mantissa.checked_mul(power)?
        } else {
            (mantissa % power == 0).then(|| mantissa / power)?
        };
        (value < 10i128.pow(38)).then_some(Self(if digits.starts_with('-') { -value } else { value }))
    }

    /// The greatest whole number that is not above it.
    pub fn floor(self) -> i128 {
        self.0.div_euclid(Self::ONE)
    }

    /// Whether it is a whole number.
    pub fn is_whole(self) -> bool {
        self.0 % Self::ONE == 0
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.0 < 0 { "-" } else { "" }, self.0.abs() / Self::ONE)?;
        match self.0.abs() % Self::ONE {
            0 => Ok(()),
            part => write!(f, ".{}", format!("{part:012}").trim_end_matches('0')),
        }
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A typed constant. The values of a use are text, which the constant reads as its own type.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// Text or an IRI, compared byte for byte.
    Text(Name),
    /// A number, perhaps with a unit. A use writes `5`, which is taken to be in that unit, or `5 UNIT`.
    Number(Decimal, Option<Name>),
    /// An instant. A value with no zone is in UTC.
    Time(Instant),
    /// A length of time without months.
    Length(Nanos),
}

impl Constant {
    /// How `value` stands to this constant, or `None` if it is of another type or unit.
    pub fn order(&self, value: &str) -> Option<Ordering> {
        match self {
            Self::Text(text) => Some(value.cmp(text)),
            Self::Number(number, unit) => {
                let (digits, given) =
                    value.split_once(' ').map_or((value, None), |(digits, unit)| (digits, Some(unit)));
                (given.is_none() || given == unit.as_deref()).then_some(Decimal::parse(digits)?.cmp(number))
            }
            Self::Time(time) => Some(Stamp::parse(value, &Zone::default()).ok()?.start.cmp(time)),
            Self::Length(length) => {
                let given: Duration = value.parse().ok()?;
                (given.months == 0).then(|| given.nanos.cmp(length))
            }
        }
    }
}

/// The text by which a use gives this value.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number, None) => write!(f, "{number}"),
            Self::Number(number, Some(unit)) => write!(f, "{number} {unit}"),
            Self::Time(time) => write!(f, "{time}"),
            Self::Length(length) => write!(f, "{}", Duration::fixed(*length)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact() {
        let shown = |text| Decimal::parse(text).map(|number| number.to_string());
        assert_eq!(shown("-0.50").as_deref(), Some("-0.5"));
        assert_eq!(shown("1.2E3").as_deref(), Some("1200"));
        assert_eq!(shown("18446744073709551615").as_deref(), Some("18446744073709551615"));
        for bad in ["", ".", "1e", "1,5", "--1", "1e99", "0.0000000000001"] {
            assert_eq!(shown(bad), None, "{bad}");
        }
    }

    #[test]
    fn another_unit_is_not_comparable() {
        let five_euro = Constant::Number(Decimal::parse("5").unwrap(), Some("EUR".into()));
        assert_eq!(five_euro.order("5.00"), Some(Ordering::Equal));
        assert_eq!(five_euro.order("4 EUR"), Some(Ordering::Less));
        assert_eq!(five_euro.order("4 USD"), None);
    }
}
