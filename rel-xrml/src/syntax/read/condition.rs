//! Conditions, and those among them that need no state.

use std::sync::Arc;

use rel_core::accounting::Place::OnTheWay;
use rel_core::time::{Periodic, Stamp, Window, Zone};
use rel_core::usage::Test;
use rel_core::xml::Element;
use rel_core::{Constant, Decimal, Diagnostic, Name};

use super::{Reader, duty, name_of};
use crate::model::{Condition, Demand, Place};
use crate::syntax::shape::{self, Fault, Read, code, ensure, required};
use crate::vocabulary::Namespace::{R, Rel, Sx};
use crate::vocabulary::{OPERATORS, Role, term};

impl Reader<'_> {
    /// Adds the condition, or each of those in an `allConditions`.
    pub(super) fn condition(
        &mut self,
        element: &Element,
        all: &mut Vec<Condition>,
    ) -> Result<(), Diagnostic> {
        if self.account.passes_over(element, OnTheWay) {
            return Ok(());
        }
        let mut own = Vec::new();
        let read = if term(element) == (Some(R), "allConditions") && element.attribute("varRef").is_none() {
            element.children.iter().try_for_each(|member| Ok(self.condition(member, &mut own)?))
        } else {
            self.demand(element).map(|demand| own.push(Condition { demand, span: element.span }))
        };
        match self.account.part(element, read)? {
            Some(()) if all.is_empty() => *all = own,
            Some(()) => all.append(&mut own),
            None => all.push(self.account.unknown(element).into()),
        }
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
            (Some(Sx), "territory") => self.territory(element),
            (Some(Sx), "exerciseLimit" | "validityIntervalFloating" | "validityTimeMetered")
            | (Some(Rel), "timedExerciseLimit") => self.meter(element),
            (Some(Sx), "trackReport") => self.report(element),
            (Some(Sx), local) if local.starts_with("fee") => self.fee(element),
            (Some(Rel), "duty") => duty::extension(element),
            (Some(Rel), "context") => self.context(element),
            (Some(Rel), "partyIn") => Ok(Demand::PartyIn(name_of(shape::text(element)?))),
            (Some(Rel), "assetIn") => Ok(Demand::AssetIn(name_of(shape::text(element)?))),
            _ => Err(Fault::Beyond),
        }
    }

    fn territory(&mut self, element: &Element) -> Read<Demand> {
        let mut places = Vec::new();
        for child in &element.children {
            if !self.account.passes_over(child, OnTheWay) {
                let known = self.account.part(child, country(child))?.map(Place::Country);
                places.push(known.unwrap_or_else(|| Place::Unknown(self.account.unknown(child))));
            }
        }
        Ok(Demand::Territory(places))
    }

    fn context(&mut self, element: &Element) -> Read<Demand> {
        let word = required(shape::value(element, "operator"))?;
        let (relation, yes, _) =
            required(OPERATORS.into_iter().find(|(_, yes, no)| [*yes, *no].contains(&word)))?;
        let attribute = required(shape::exact(element, "attribute"))?.clone();
        let (value, unit) = (required(shape::exact(element, "value"))?, shape::exact(element, "unit"));
        let datatype = shape::value(element, "type");
        let in_zone = |zone| match (datatype, unit) {
            (None, None) => Some(Constant::Text(value.clone())),
            (Some("decimal"), _) => {
                Decimal::parse(value).map(|number| Constant::Number(number, unit.cloned()))
            }
            (Some("dateTime"), None) => Stamp::parse(value, zone).ok().map(|it| Constant::Time(it.start)),
            (Some(datatype), None) => Constant::typed(datatype, value, zone),
            _ => None,
        };
        let (utc, zone) = (Zone::default(), &self.options.zone);
        let literal = in_zone(&utc).filter(|it| {
            matches!(datatype, None | Some("decimal" | "dateTime")) || matches!(it, Constant::Length(_))
        });
        let meant = in_zone(zone).map(|constant| match constant {
            Constant::Text(text) => Constant::Text(Constant::spelling(&attribute, &text, zone)),
            other => other,
        });
        let constant = required(if meant != literal && self.account.departs() { meant } else { literal })?;
        Ok(Demand::Context(Arc::new(Test { attribute, relation, constant }), word == yes))
    }

    fn time(&mut self, element: &Element) -> Read<Stamp> {
        shape::text(element)?;
        Ok(self.stamp(element)?)
    }

    fn validity(&mut self, element: &Element) -> Read<Demand> {
        let [from, last] = shape::fields(element, [(R, "notBefore"), (R, "notAfter")]);
        let window = Window {
            from: from.map(|it| self.time(it)).transpose()?.map(|it| it.start),
            until: last.map(|it| self.time(it)).transpose()?.map(|it| it.until(self.clock)),
        };
        if window.is_empty() {
            self.account
                .notes
                .warn("this interval ends before it starts, so it grants nothing", element.span);
        }
        Ok(Demand::Validity(window))
    }

    fn periodic(&mut self, element: &Element) -> Read<Demand> {
        let names = ["start", "period", "phase", "duration", "periodCount"].map(|local| (Sx, local));
        let [start, period, phase, length, count] = shape::fields(element, names);
        let periodic = Periodic {
            start: self.time(required(start)?)?.start,
            period: shape::duration(required(period)?)?,
            phase: phase.map(shape::duration).transpose()?.unwrap_or_default(),
            length: shape::duration(required(length)?)?,
            count: count.map(shape::count).transpose()?,
            clock: self.clock,
        };
        if !periodic.period.is_positive() || periodic.count == Some(0) {
            self.account.notes.warn("this condition has no period, so it grants nothing", element.span);
        }
        Ok(Demand::Periodic(Arc::new(periodic)))
    }
}

/// The code of a location that is a whole country.
fn country(location: &Element) -> Read<Name> {
    ensure(term(location) == (Some(Sx), "location"))?;
    code(shape::field(location, Sx, "country")?, 2)
}
