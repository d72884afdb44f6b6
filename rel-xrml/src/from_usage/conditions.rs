//! Guards and meters as conditions.

use std::sync::Arc;

use rel_core::name::Fingerprint;
use rel_core::time::{Duration, Window};
use rel_core::usage::{Atom, Clause, Duty, Guard, Literal, Relation, Target};
use rel_core::{Allow, Constant, Diagnostic, Limit, Meter, Notes, Span};
use rustc_hash::FxHashMap;

use crate::model::{Condition, Demand, Place, Service, Verbatim};
use crate::vocabulary::{COUNTRY, SPATIAL, Standing};

pub(super) struct Conditions<'a> {
    source: Fingerprint,
    target: &'a Target<'a>,
    portable: bool,
    /// The number of each meter, in order of first appearance.
    meters: FxHashMap<Meter, usize>,
}

impl<'a> Conditions<'a> {
    pub(super) fn new(source: Fingerprint, target: &'a Target<'a>, portable: bool) -> Self {
        Self { source, target, portable, meters: FxHashMap::default() }
    }

    pub(super) fn of(&mut self, clause: &Clause, notes: &mut Notes) -> Result<Vec<Condition>, Diagnostic> {
        let span = clause.rule.span;
        let mut demands =
            Vec::from_iter((clause.window != Window::ALWAYS).then_some(Demand::Validity(clause.window)));
        for charge in &clause.rule.charges {
            let Some(limit) = self.limit(charge.limit, span, notes)? else { continue };
            let next = self.meters.len() + 1;
            let key = self.source.part("meter", *self.meters.entry(charge.meter()).or_insert(next));
            demands.push(Demand::Meter(limit, Some(Service { key, reference: Verbatim::default() })));
        }
        for guard in &clause.conditions {
            let refusal = || {
                Diagnostic::new(
                    format!("{} cannot express the condition that {guard}", self.target.title),
                    span,
                )
            };
            demands.push(demand(guard, self.portable).ok_or_else(refusal)?);
        }
        Ok(demands.into_iter().map(|demand| Condition { demand, span }).collect())
    }

    /// The limit, the nearest that can be written, or `None` if it is dropped.
    fn limit(&self, limit: Limit, span: Span, notes: &mut Notes) -> Result<Option<Limit>, Diagnostic> {
        let (narrower, wider) = match limit {
            Limit::TimedCount { count, timer: 0 } => return Ok(Some(Limit::Count(count))),
            Limit::Budget { time, quantum } if !time.is_writable() => {
                return Ok(Some(Limit::Budget { time: Duration::fixed(time.as_budget()), quantum }));
            }
            Limit::TimedCount { count, .. } if self.portable => (Limit::Count(count), None),
            Limit::Span(length) if !length.is_writable() => (
                Limit::Span(Duration::fixed(length.extremes().0)),
                Some(Limit::Span(Duration { nanos: 0, ..length })),
            ),
            _ => return Ok(Some(limit)),
        };
        let message = format!("{} cannot express a limit of {limit}", self.target.title);
        let nearest = match self.target.allow.ok_or_else(|| Diagnostic::new(&message, span))? {
            Allow::Narrower => Some(narrower),
            Allow::Wider => wider,
        };
        let outcome = nearest.map_or_else(|| "is dropped".into(), |nearest| format!("becomes {nearest}"));
        notes.warn(format!("{message}, so it {outcome}"), span);
        Ok(nearest)
    }
}

/// The condition that says what the guard says, if there is one.
pub(super) fn demand(guard: &Guard, portable: bool) -> Option<Demand> {
    let demand = match guard {
        Guard::Any(choices) => Demand::Territory(choices.iter().map(country).collect::<Option<_>>()?),
        Guard::Is(literal) => {
            country(guard).map(|place| Demand::Territory(vec![place])).or_else(|| of_literal(literal))?
        }
        Guard::All(_) => return None,
    };
    (!portable || demand.extension().is_none()).then_some(demand)
}

fn of_literal(literal: &Literal) -> Option<Demand> {
    let duty = |duty: &Arc<Duty>, standing| Demand::Duty(duty.clone(), standing, Verbatim::default());
    Some(match (&literal.atom, literal.positive) {
        (Atom::During(windows), true) => Demand::Periodic(windows.clone()),
        (Atom::Context(test), passes) => Demand::Context(test.clone(), passes),
        (Atom::PartyIn(group), true) => Demand::PartyIn(group.clone()),
        (Atom::AssetIn(group), true) => Demand::AssetIn(group.clone()),
        (Atom::Fulfilled(it), true) => duty(it, Standing::Fulfilled),
        (Atom::Fulfilled(it), false) => duty(it, Standing::NotFulfilled),
        (Atom::Violated(it), true) => duty(it, Standing::Violated),
        (Atom::Violated(it), false) => duty(it, Standing::NotViolated),
        _ => return None,
    })
}

fn country(guard: &Guard) -> Option<Place> {
    let Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. }) = guard else { return None };
    let (SPATIAL, Relation::Equal, Constant::Text(place)) =
        (test.attribute.as_str(), test.relation, &test.constant)
    else {
        return None;
    };
    let code = place.strip_prefix(COUNTRY)?;
    (code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_uppercase()))
        .then(|| Place::Country(code.into()))
}
