//! Exact numbers.

use std::fmt;

const PLACES: u32 = 12;

/// An exact number with up to 26 digits before the point and 12 after it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Decimal(pub(crate) i128);

impl Decimal {
    pub(crate) const ONE: i128 = 10i128.pow(PLACES);

    /// Reads an integer, decimal or double of XML Schema. What would have to be rounded is no number.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(whole) = text.parse::<u32>() {
            return Some(Self(i128::from(whole) * Self::ONE));
        }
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
}
