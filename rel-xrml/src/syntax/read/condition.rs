//! Conditions, and those among them that need no state.

use std::sync::Arc;

use rel_core::time::{Duration, Periodic, Stamp, Window, Zone};
use rel_core::usage::Test;
use rel_core::xml::Element;
use rel_core::{Constant, Decimal, Diagnostic, Name};

use super::{Reader, duty, name_of};
use crate::model::{Condition, Demand, Place};
use crate::syntax::shape::{self, Fault, Read, ensure, required, understood};
use crate::vocabulary::Namespace::{R, Rel, Sx};
use crate::vocabulary::{OPERATORS, Role, term};

impl Reader<'_> {
    /// Adds the condition, or each of those in an `allConditions`.
    pub(super) fn condition(
        &mut self,
        element: &Element,
        all: &mut Vec<Condition>,
    ) -> Result<(), Diagnostic> {
        if let ((Some(R), "allConditions"), Ok(members)) = (term(element), shape::children(element)) {
            return members.iter().try_for_each(|member| self.condition(member, all));
        }
        let demand =
            understood(self.demand(element))?.unwrap_or_else(|| Demand::Unknown(self.unknown(element)));
        all.push(Condition { demand, span: element.span });
        Ok(())
    }

    fn demand(&mut self, element: &Element) -> Read<Demand> {
        ensure(Role::of(element) == Some(Role::Condition))?;
        if let Some(reference) = self.reference(element)? {
            return Ok(Demand::Variable(reference));
        }
        match term(element) {
            (Some(R), "validityInterval") => self.validity(element),
            (Some(Sx), "validityTimePeriodic") => self.periodic(element),
            (Some(Sx), "territory") => {
                let place =
                    |it| country(it).map_or_else(|_| Place::Unknown(self.unknown(it)), Place::Country);
                Ok(Demand::Territory(shape::children(element)?.iter().map(place).collect()))
            }
            (Some(Sx), "exerciseLimit" | "validityIntervalFloating" | "validityTimeMetered")
            | (Some(Rel), "timedExerciseLimit") => self.meter(element),
            (Some(Sx), "trackReport") => duty::report(element),
            (Some(Sx), local) if local.starts_with("fee") => duty::fee(element),
            (Some(Rel), "duty") => duty::extension(element),
            (Some(Rel), "context") => context(element),
            (Some(Rel), "partyIn") => Ok(Demand::PartyIn(name_of(shape::text(element)?))),
            (Some(Rel), "assetIn") => Ok(Demand::AssetIn(name_of(shape::text(element)?))),
            _ => Err(Fault::Beyond),
        }
    }

    fn time(&mut self, element: &Element) -> Read<Stamp> {
        shape::text(element)?;
        Ok(self.stamp(element)?)
    }

    fn validity(&mut self, element: &Element) -> Read<Demand> {
        let [from, last] = shape::fields(element, [(R, "notBefore"), (R, "notAfter")])?;
        let window = Window {
            from: from.map(|it| self.time(it)).transpose()?.map(|it| it.start),
            until: last.map(|it| self.time(it)).transpose()?.map(|it| it.until(self.clock)),
        };
        if window.is_empty() {
            self.notes.warn("this interval ends before it starts, so it grants nothing", element.span);
        }
        Ok(Demand::Validity(window))
    }

    fn periodic(&mut self, element: &Element) -> Read<Demand> {
        let names = ["start", "period", "phase", "duration", "periodCount"].map(|local| (Sx, local));
        let [start, period, phase, length, count] = shape::fields(element, names)?;
        let periodic = Periodic {
            start: self.time(required(start)?)?.start,
            period: shape::duration(required(period)?)?,
            phase: phase.map(shape::duration).transpose()?.unwrap_or_default(),
            length: shape::duration(required(length)?)?,
            count: count.map(shape::count).transpose()?,
            clock: self.clock,
        };
        if !periodic.period.is_positive() || periodic.count == Some(0) {
            self.notes.warn("this condition has no period, so it grants nothing", element.span);
        }
        Ok(Demand::Periodic(Arc::new(periodic)))
    }
}

/// The code of a location that is a whole country.
fn country(location: &Element) -> Read<Name> {
    ensure(term(location) == (Some(Sx), "location"))?;
    code(shape::only(location, Sx, "country")?, 2)
}

/// An ISO code of so many letters. The schemas make it a qualified name and name no namespace for it, so we
/// take any that speaks of ISO, of the standard itself or of what is coded.
pub(super) fn code(element: &Element, letters: usize) -> Read<Name> {
    let name = element.resolve(shape::text(element)?);
    let namespace = name.namespace.to_ascii_lowercase();
    let words = ["iso", "mpeg", "xrml", "3166", "4217", &element.local()[..element.local().len() - 1]];
    ensure(
        name.prefix.is_empty() || name.is_undeclared() || words.iter().any(|word| namespace.contains(word)),
    )?;
    ensure(name.local.len() == letters && name.local.bytes().all(|byte| byte.is_ascii_alphabetic()))?;
    Ok(name.local.to_ascii_uppercase().into())
}

fn context(element: &Element) -> Read<Demand> {
    shape::empty(element, &["attribute", "operator", "value", "type", "unit"])?;
    let exact = |local| element.attribute(local).map(|attribute| attribute.value.clone());
    let (word, value) = (required(element.value("operator"))?, required(exact("value"))?);
    let (relation, yes, _) =
        required(OPERATORS.into_iter().find(|(_, yes, no)| [*yes, *no].contains(&word)))?;
    let constant = match (element.value("type"), exact("unit")) {
        (None, None) => Some(Constant::Text(value)),
        (Some("decimal"), unit) => Decimal::parse(&value).map(|number| Constant::Number(number, unit)),
        (Some("dateTime"), None) => {
            Stamp::parse(&value, &Zone::default()).ok().map(|it| Constant::Time(it.start))
        }
        (Some("duration"), None) => {
            value.parse::<Duration>().ok().filter(|it| it.months == 0).map(|it| Constant::Length(it.nanos))
        }
        _ => None,
    };
    let test = Test { attribute: required(exact("attribute"))?, relation, constant: required(constant)? };
    Ok(Demand::Context(Arc::new(test), word == yes))
}
