//! Writes conditions.

use rel_core::time::{Duration, Periodic};
use rel_core::usage::Test;
use rel_core::{Constant, Limit, name};

use super::Output;
use crate::model::{Condition, Demand, Place, Service};
use crate::syntax::dialect::COUNTRIES;
use crate::vocabulary::operator;

impl Output<'_> {
    pub(super) fn conditions(&mut self, conditions: &[Condition]) {
        match conditions {
            [] => {}
            // On its own, an unknown element could be taken for another part of the grant.
            [only] if !matches!(only.demand, Demand::Unknown(_)) => self.condition(only),
            all => self
                .within("r:allConditions", |out| all.iter().for_each(|condition| out.condition(condition))),
        }
    }

    fn condition(&mut self, Condition { demand, span }: &Condition) {
        self.xml.at(*span);
        match demand {
            Demand::Validity(window) => self.within("r:validityInterval", |out| {
                window.from.into_iter().for_each(|from| out.leaf("r:notBefore", from));
                window.last(out.clock).into_iter().for_each(|last| out.leaf("r:notAfter", last));
            }),
            Demand::Periodic(periodic) => {
                self.within("sx:validityTimePeriodic", |out| out.periodic(periodic))
            }
            Demand::Meter(limit, service) => self.meter(*limit, service.as_ref()),
            Demand::Territory(places) => self.territory(places),
            Demand::Duty(_, _, kept) if kept.0.is_some() => self.verbatim(kept),
            Demand::Duty(duty, standing, _) => self.duty(duty, *standing),
            Demand::Context(test, passes) => self.context(test, *passes),
            Demand::PartyIn(group) => self.leaf("rel:partyIn", name::to_iri(group)),
            Demand::AssetIn(group) => self.leaf("rel:assetIn", name::to_iri(group)),
            Demand::Variable(reference) => self.reference(reference),
            Demand::Unknown(unknown) => self.verbatim(&unknown.element),
        }
    }

    fn periodic(&mut self, periodic: &Periodic) {
        self.leaf("sx:start", periodic.start);
        self.leaf("sx:period", periodic.period);
        if periodic.phase != Duration::default() {
            self.leaf("sx:phase", periodic.phase);
        }
        self.leaf("sx:duration", periodic.length);
        periodic.count.into_iter().for_each(|count| self.leaf("sx:periodCount", count));
    }

    fn meter(&mut self, limit: Limit, service: Option<&Service>) {
        self.xml.start(match limit {
            Limit::Count(_) => "sx:exerciseLimit",
            Limit::TimedCount { .. } => "rel:timedExerciseLimit",
            Limit::Span(_) => "sx:validityIntervalFloating",
            Limit::Budget { .. } => "sx:validityTimeMetered",
        });
        service.into_iter().for_each(|service| self.service(service));
        match limit {
            Limit::Count(count) => self.leaf("sx:count", count),
            Limit::TimedCount { count, timer } => {
                self.leaf("rel:count", count);
                self.leaf("rel:timer", Duration::fixed(timer));
            }
            Limit::Span(time) | Limit::Budget { time, quantum: 0 } => self.leaf("sx:duration", time),
            Limit::Budget { time, quantum } => {
                self.leaf("sx:duration", time);
                self.leaf("sx:quantum", Duration::fixed(quantum));
            }
        }
        self.xml.end();
    }

    fn service(&mut self, service: &Service) {
        if service.reference.0.is_some() {
            return self.verbatim(&service.reference);
        }
        self.xml.start("r:serviceReference").start("sx:anonymousStateService").end();
        self.xml.start("r:serviceParameters").start("r:datum").leaf("sx:stateDistinguisher", &service.key);
        self.xml.end().end().end();
    }

    fn territory(&mut self, places: &[Place]) {
        self.xml.start("sx:territory").namespace("iso", COUNTRIES);
        for place in places {
            match place {
                Place::Country(code) => {
                    self.within("sx:location", |out| out.leaf("sx:country", format!("iso:{code}")))
                }
                Place::Unknown(unknown) => self.verbatim(&unknown.element),
            }
        }
        self.xml.end();
    }

    fn context(&mut self, Test { attribute, relation, constant }: &Test, passes: bool) {
        let xml = self.xml.start("rel:context").attribute("attribute", attribute);
        xml.attribute("operator", operator(*relation, passes));
        match (constant, constant.datatype()) {
            (_, Some(datatype)) => xml.attribute("value", &constant.to_string()).attribute("type", datatype),
            (Constant::Number(number, unit), None) => {
                xml.attribute("value", &number.to_string()).attribute("type", "decimal");
                unit.iter().fold(&mut *xml, |xml, unit| xml.attribute("unit", unit))
            }
            (text, None) => xml.attribute("value", &text.to_string()),
        };
        xml.end();
    }
}
