//! The meaning of meters, written again as plainly as possible: every way of charging, one use at a time.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::time::{Instant, Nanos};
use rel_core::usage::Licence;
use rel_core::{Charge, Limit, Meter, Use};

/// For each meter that has been charged: its uses, the start of the first, or its time spent.
type Charged = BTreeMap<Meter, i128>;

/// Every state that some way of charging leads to. Empty once the history is refused.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct States(BTreeSet<Charged>);

/// The meters of each rule that covers a use.
pub(crate) type Ways = BTreeSet<Vec<Charge>>;

pub(crate) fn ways(licence: &Licence, used: &Use) -> Ways {
    licence.rules.iter().filter(|rule| rule.covers(used)).map(|rule| rule.charges.clone()).collect()
}

/// What the meter shows after the use, if the limit admits it.
fn charged(limit: Limit, before: Option<i128>, at: Instant, lasts: Nanos) -> Option<i128> {
    let used = before.unwrap_or(0);
    match limit {
        Limit::Count(count) => (used < count.into()).then_some(used + 1),
        Limit::TimedCount { count, timer } => {
            (used < count.into()).then_some(used + i128::from(lasts >= timer))
        }
        Limit::Span(span) => Some(before.unwrap_or(at.0)).filter(|&first| at <= Instant(first) + span),
        Limit::Budget { time, quantum } => Some(used + lasts.max(quantum))
            .filter(|&after| used < time.as_budget() && after <= time.as_budget()),
    }
}

impl States {
    pub(crate) fn fresh() -> Self {
        Self([Charged::new()].into())
    }

    pub(crate) fn is_allowed(&self) -> bool {
        !self.0.is_empty()
    }

    pub(crate) fn after(&self, ways: &Ways, at: Instant, lasts: Nanos) -> Self {
        let charge = |state: &Charged, way: &Vec<Charge>| {
            let mut after = state.clone();
            for charge in way {
                after.insert(
                    charge.meter(),
                    charged(charge.limit, state.get(&charge.meter()).copied(), at, lasts)?,
                );
            }
            Some(after)
        };
        Self(self.0.iter().flat_map(|state| ways.iter().filter_map(move |way| charge(state, way))).collect())
    }

    /// After all the repetitions of a use.
    pub(crate) fn after_use(&self, licence: &Licence, used: &Use) -> Self {
        let (ways, at, lasts) =
            (ways(licence, used), licence.clock.instant(used.at), licence.clock.length(used.lasts));
        (0..used.times).fold(self.clone(), |states, _| states.after(&ways, at, lasts))
    }
}
