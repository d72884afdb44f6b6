//! The constants with which a licence compares the context of a use.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;

use crate::decimal::Decimal;
use crate::name::Name;
use crate::scale::{NANOSECOND, REFERENCE_DAY, Scale};
use crate::time::{Duration, Instant, Nanos, Stamp, Zone};

/// A typed constant. The values of a use are text, which the constant reads as its own type.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// Text or an IRI, compared byte for byte.
    Text(Name),
    /// A number, perhaps with a unit. A use writes `5`, which is taken to be in that unit, or `5 UNIT`.
    /// Values of some other [types](Self::typed) are numbers too, with the datatype for their unit.
    Number(Decimal, Option<Name>),
    /// An instant. A value with no zone is in UTC.
    Time(Instant),
    /// A length of time without months.
    Length(Nanos),
}

impl Constant {
    /// The value that a text spells as a `boolean`, a `time` of day or a `duration` of XML Schema.
    pub fn typed(datatype: &str, text: &str, zone: &Zone) -> Option<Self> {
        let scale = match datatype {
            "boolean" => Scale::Truth,
            "time" => Scale::TimeOfDay,
            "duration" => match text.parse().ok()? {
                Duration { months: 0, nanos } => return Some(Self::Length(nanos)),
                Duration { nanos: 0, .. } => Scale::Months,
                // Months and days together have no order.
                mixed => return Some(Self::Text(mixed.to_string().into())),
            },
            _ => return None,
        };
        scale.position(text, zone).map(|position| scale.constant(position))
    }

    /// The name in XML Schema of its type, unless it is text or a number.
    pub fn datatype(&self) -> Option<&'static str> {
        match (self, self.scale()) {
            (_, Some(Scale::Truth)) => Some("boolean"),
            (_, Some(Scale::TimeOfDay)) => Some("time"),
            (_, Some(Scale::Months)) | (Self::Length(_), _) => Some("duration"),
            (Self::Time(_), _) => Some("dateTime"),
            (Self::Text(_) | Self::Number(..), None) => None,
        }
    }

    pub(crate) fn scale(&self) -> Option<Scale> {
        let Self::Number(position, Some(unit)) = self else { return None };
        let is_on = |scale: &Scale| *scale != Scale::Months || position.is_whole();
        unit.parse().ok().filter(is_on).filter(|scale| scale.spelling(*position).is_some())
    }

    /// The one spelling of a value of this attribute, in licences and in uses alike. A time gets its zone, a
    /// language tag its usual letter case, and a duration of months and days its shortest form.
    pub fn spelling(attribute: &str, text: &str, zone: &Zone) -> Name {
        let mixed = || {
            let duration: Duration = text.starts_with(['P', '-']).then(|| text.parse().ok())??;
            (duration.months != 0 && duration.nanos != 0).then(|| duration.to_string().into())
        };
        let time_of_day = || {
            let dated = (text.as_bytes().get(2) == Some(&b':')).then(|| [REFERENCE_DAY.0, text].concat())?;
            Some(zone.stated(&dated)?.strip_prefix(REFERENCE_DAY.0)?.into())
        };
        let tag = || language_tag(text).filter(|_| names_a_language(attribute));
        zone.stated(text).or_else(time_of_day).or_else(mixed).or_else(tag).unwrap_or_else(|| text.into())
    }

    /// How `value` stands to this constant, or `None` if it is of another type or unit.
    pub fn order(&self, value: &str) -> Option<Ordering> {
        match self {
            Self::Text(text) => Some(value.cmp(text)),
            Self::Number(number, _) if let Some(scale) = self.scale() => {
                Some(scale.position(value, &Zone::default())?.cmp(number))
            }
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

impl Scale {
    pub(crate) fn constant(self, position: Decimal) -> Constant {
        Constant::Number(position, Some(Name::new_static(self.into())))
    }

    /// Values such that these constants tell no value on the scale from all of them.
    pub(crate) fn representatives(self, constants: &BTreeSet<Constant>) -> impl Iterator<Item = Name> {
        let least = match self {
            Self::Truth => Decimal::ONE,
            Self::TimeOfDay => NANOSECOND,
            Self::Months => Decimal::ONE / 2,
        };
        // Rounder ones come first, for witnesses.
        [0, Decimal::ONE, -Decimal::ONE, least, -least].into_iter().flat_map(move |step| {
            constants.iter().filter_map(move |constant| match constant {
                Constant::Number(position, _) => self.spelling(Decimal(position.0 + step)),
                _ => None,
            })
        })
    }
}

fn names_a_language(attribute: &str) -> bool {
    let word = attribute.rsplit(['/', '#', ':', '.']).next().unwrap_or(attribute);
    word.eq_ignore_ascii_case("lang") || word.to_ascii_lowercase().ends_with("language")
}

/// A tag of BCP 47 in the letter case that RFC 5646 recommends, as in `zh-Hant-TW`.
fn language_tag(text: &str) -> Option<Name> {
    let (mut subtags, mut is_extended) = (Vec::new(), false);
    for subtag in text.split('-') {
        let fits = if subtags.is_empty() { 1..=3 } else { 1..=8 }.contains(&subtag.len());
        (fits && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric())).then_some(())?;
        let mut cased = subtag.to_ascii_lowercase();
        match subtag.len() {
            1 => is_extended = true,
            _ if is_extended || subtags.is_empty() => {}
            2 => cased.make_ascii_uppercase(),
            4 => cased[..1].make_ascii_uppercase(),
            _ => {}
        }
        subtags.push(cased);
    }
    Some(subtags.join("-").into())
}

/// The text by which a use gives this value.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number, _) if let Some(text) = self.scale().and_then(|it| it.spelling(*number)) => {
                f.write_str(&text)
            }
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
    fn values_are_compared_and_not_their_spellings() {
        let zone: Zone = "+02:00".parse().unwrap();
        let order = |datatype, constant, value| {
            let constant = Constant::typed(datatype, constant, &zone).unwrap();
            assert_eq!(constant.order(&constant.to_string()), Some(Ordering::Equal), "{constant}");
            constant.order(&Constant::spelling("any", value, &zone)).map(|order| order as i8)
        };
        assert_eq!(order("boolean", "1", "True"), Some(0));
        assert_eq!(order("boolean", "true", "yes"), None);
        assert_eq!(order("time", "01:00:00", "01:00"), Some(0));
        assert_eq!(order("time", "01:00:00", "12:00:00"), Some(1));
        assert_eq!(order("time", "09:00:00Z", "10:00:00"), Some(-1));
        assert_eq!(order("duration", "P18M", "P1Y6M"), Some(0));
        assert_eq!(order("duration", "P13M1D", "P1Y1MT24H"), Some(0));
        assert_eq!(order("duration", "P2M", "P40D"), Some(-1));
        assert_eq!(order("duration", "P1Y", "P400D"), Some(1));
        assert_eq!(order("duration", "P1M", "P30D"), None);
        assert_eq!(Constant::spelling("target.language", "ZH-hant-tw-X-Ab", &zone), "zh-Hant-TW-x-ab");
        assert_eq!(Constant::spelling("spatial", "DE", &zone), "DE");
    }

    #[test]
    fn another_unit_is_not_comparable() {
        let five_euro = Constant::Number(Decimal::parse("5").unwrap(), Some("EUR".into()));
        assert_eq!(five_euro.order("5.00"), Some(Ordering::Equal));
        assert_eq!(five_euro.order("4 EUR"), Some(Ordering::Less));
        assert_eq!(five_euro.order("4 USD"), None);
    }
}
