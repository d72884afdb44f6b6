//! Right operands. Plain text that spells a number, a time or a duration is one, as if it were typed.

use rel_core::time::{Duration, Stamp, Zone};
use rel_core::{Constant, Decimal, Name, Span, Subject, conventions, name};

use super::atomic::{Atomic, Fault, Understood};
use super::reader::Reader;
use super::values::text_of;
use crate::graph::{Namespace, Tag, Value};
use crate::model::Operand;
use crate::vocabulary::{LeftOperand, Operator, last_segment};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Text,
    Number,
    Time,
    Length,
    Truth,
    TimeOfDay,
}

impl Sort {
    fn of_datatype(xsd: &str) -> Self {
        match xsd {
            "date" | "dateTime" | "dateTimeStamp" => Self::Time,
            "boolean" => Self::Truth,
            "time" => Self::TimeOfDay,
            "duration" | "dayTimeDuration" | "yearMonthDuration" => Self::Length,
            "decimal" | "double" | "float" | "integer" | "int" | "long" | "short" | "byte" => Self::Number,
            _ if xsd.ends_with("Integer") || xsd.starts_with("unsigned") => Self::Number,
            _ => Self::Text,
        }
    }

    /// What untyped text spells. Codes such as `01234` and versions such as `1.10` are not numbers.
    fn of_text(text: &str, attribute: &str, is_measure: bool) -> Self {
        let text = text.trim();
        if Decimal::parse(text).is_some() {
            let digits = text.strip_prefix('-').unwrap_or(text);
            let is_padded = digits.len() > 1 && digits.starts_with('0') && !digits.starts_with("0.");
            let is_code = (is_padded || text.contains(['+', 'e', 'E'])) && !is_measure;
            let is_version = text.contains('.') && last_segment(attribute).to_lowercase().contains("version");
            if is_code || is_version { Self::Text } else { Self::Number }
        } else if text.starts_with(|c: char| c.is_ascii_digit())
            && Stamp::parse(text, &Zone::default()).is_ok()
        {
            Self::Time
        } else if text.starts_with(['P', '-']) && text.parse::<Duration>().is_ok() {
            Self::Length
        } else if text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false") {
            Self::Truth
        } else if text.len() >= "10:00:00".len() && Constant::typed("time", text, &Zone::default()).is_some()
        {
            Self::TimeOfDay
        } else {
            Self::Text
        }
    }
}

fn names_a_thing(attribute: &str) -> bool {
    Subject::plain(attribute) == LeftOperand::SystemDevice.name()
}

/// Whether plain text on the right of `attribute eq` is read as just that text.
pub(crate) fn is_read_as_text(attribute: &str, text: &Name) -> bool {
    name::from_iri(text) == *text
        && (names_a_thing(attribute) || Sort::of_text(text, attribute, false) == Sort::Text)
}

fn text((value, span): (&Value, Span)) -> Understood<Name> {
    text_of(value).ok_or_else(|| Fault::new("this value is not a name, a number or a time", span))
}

pub(super) fn number(stated: (&Value, Span)) -> Understood<Decimal> {
    let text = text(stated)?;
    Decimal::parse(text.trim()).ok_or_else(|| Fault::new(format!("`{text}` is not a number"), stated.1))
}

impl Reader<'_> {
    pub(super) fn stamp(&mut self, stated: (&Value, Span)) -> Understood<Stamp> {
        let stamp = Stamp::parse(&text(stated)?, &self.settings.zone).map_err(Fault::at(stated.1))?;
        self.states(stamp.start.0);
        if stamp.next_day.is_some() {
            self.notes.assume(conventions::WHOLE_DAY);
        }
        if !stamp.zoned {
            self.notes.assume(conventions::ZONE);
        }
        Ok(stamp)
    }

    pub(super) fn duration(&mut self, stated: (&Value, Span)) -> Understood<Duration> {
        let duration: Duration = text(stated)?.parse().map_err(Fault::at(stated.1))?;
        self.states(duration.nanos);
        Ok(duration)
    }

    /// A value on the right of a constraint on the context.
    pub(super) fn operand(&mut self, atomic: &Atomic, stated: (&Value, Span)) -> Understood<Operand> {
        let text = text(stated)?;
        let mut unit = atomic.unit.clone();
        let is_measure = atomic.operator.is_ordering() || unit.is_some();
        let is_membership = matches!(atomic.operator, Operator::IsA | Operator::IsPartOf);
        let sort = match stated.0 {
            _ if is_membership || atomic.is_listed_in_text || names_a_thing(&atomic.attribute) => Sort::Text,
            Value::Literal(literal) => match &literal.tag {
                Tag::Plain => Sort::of_text(&text, &atomic.attribute, is_measure),
                Tag::Datatype(datatype) if let Some(xsd) = datatype.local_in(Namespace::Xsd) => {
                    Sort::of_datatype(xsd)
                }
                // A number in a foreign datatype is a measure in that unit.
                Tag::Datatype(datatype) if Decimal::parse(&text).is_some() => {
                    unit.get_or_insert_with(|| datatype.name());
                    Sort::Number
                }
                Tag::Datatype(_) | Tag::Language(_) => Sort::Text,
            },
            _ => Sort::Text,
        };
        if let Some(unit) = unit.as_ref().filter(|_| sort != Sort::Number) {
            return Err(Fault::new(format!("`{text}` is not a number of `{unit}`"), stated.1));
        }
        let typed = |datatype, what, reader: &Self| {
            let fault = || Fault::new(format!("`{text}` is not {what}"), stated.1);
            Constant::typed(datatype, &text, &reader.settings.zone).ok_or_else(fault)
        };
        Ok(match sort {
            Sort::Text if stated.0.literal().is_none() => Constant::Text(text.clone()).into(),
            Sort::Text => {
                let text = self.graph.expanded(&text).unwrap_or_else(|| name::from_iri(&text));
                Constant::Text(Constant::spelling(&atomic.attribute, &text, &self.settings.zone)).into()
            }
            Sort::Truth => typed("boolean", "true or false", self)?.into(),
            Sort::TimeOfDay => typed("time", "a time of day", self)?.into(),
            Sort::Number => Constant::Number(number(stated)?, unit).into(),
            Sort::Time => {
                let stamp = self.stamp(stated)?;
                Operand { constant: Constant::Time(stamp.start), next_day: stamp.next_day }
            }
            Sort::Length => {
                self.check_months(&atomic.attribute, stated, None);
                self.duration(stated)?;
                typed("duration", "a duration", self)?.into()
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_and_versions_stay_text() {
        let is_text = |attribute, text: &str| is_read_as_text(attribute, &text.into());
        assert!(
            is_text("version", "1.10")
                && is_text("urn:example:postcode", "01234")
                && is_text("purpose", "1e5")
        );
        assert!(
            !is_text("payAmount", "1.10") && !is_text("event", "2026-01-01") && !is_text("event", "PT5M")
        );
    }
}
