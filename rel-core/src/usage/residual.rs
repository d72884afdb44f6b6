//! What is left of a licence once some uses are charged to it for good.
//!
//! The law: the residual allows a continuation exactly when the original, with its past charges fixed, allows
//! the past and that continuation.

use std::collections::BTreeMap;

use super::atom::Atom;
use super::guard::Guard;
use super::licence::{Licence, Rule};
use crate::meter::{Charge, Limit, Meter, Reading};
use crate::name::Fingerprint;
use crate::time::{Clock, Duration, Instant};

impl Licence {
    /// The licence whose fresh meters have the room that these have at the given readings. It keeps its own
    /// identifier, but has a new fingerprint if any meter has moved.
    pub fn residual(&self, reading: impl Fn(Meter) -> Reading) -> Self {
        let meters = self.rules.iter().flat_map(Rule::meters);
        let moved: BTreeMap<_, _> = meters.filter_map(|meter| Some((meter, reading(meter).0?))).collect();
        let mut residual = self.clone();
        if moved.is_empty() {
            return residual;
        }
        let rules = self.rules.iter().map(|rule| rule.residual(self.clock, &reading));
        let (spent, open): (Vec<_>, Vec<_>) =
            rules.partition(|rule| rule.charges.iter().any(|charge| charge.limit.is_empty()));
        // A licence that is used up still says what it was about.
        let barred = |rule| Rule { guard: Guard::FALSE, charges: Vec::new(), ..rule };
        residual.rules = if open.is_empty() { spent.into_iter().map(barred).collect() } else { open };
        let fingerprint = Fingerprint::of(|fields| {
            fields.add("residual").add(*self.about.fingerprint);
            for (meter, shown) in moved {
                fields.add(meter).add(shown);
            }
        });
        residual.about.fingerprint = fingerprint.into();
        residual
    }
}

impl Rule {
    /// The rule with what its meters show taken off its limits. A span that has started becomes a fixed end;
    /// every other meter keeps its owner, and so stays shared.
    pub fn residual(&self, clock: Clock, reading: impl Fn(Meter) -> Reading) -> Self {
        let (mut guards, mut charges) = (vec![self.guard.clone()], Vec::new());
        for &charge in &self.charges {
            let Reading(Some(shown)) = reading(charge.meter()) else {
                charges.push(charge);
                continue;
            };
            let less = |count: u64| u64::try_from(i128::from(count).saturating_sub(shown)).unwrap_or(0);
            let limit = match charge.limit {
                Limit::Count(count) => Limit::Count(less(count)),
                Limit::TimedCount { count, timer } => Limit::TimedCount { count: less(count), timer },
                Limit::Budget { time, quantum } => {
                    let left = time.as_budget().saturating_sub(shown).max(0);
                    Limit::Budget { time: Duration::fixed(left), quantum }
                }
                Limit::Span(span) => {
                    let until = clock.instant(Instant(shown) + span) + clock.tick();
                    guards.push(Guard::atom(Atom::Before(until), self.span));
                    continue;
                }
            };
            charges.push(Charge { limit, ..charge });
        }
        Self { guard: Guard::all(guards), charges, ..self.clone() }
    }
}
