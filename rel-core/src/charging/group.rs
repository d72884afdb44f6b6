//! The uses that compete for some meters, kept so that they can be charged anew.

use rustc_hash::FxHashMap;

use super::backtracking::order_matters;
use super::readings::Readings;
use super::way::{Account, Demand, Way};
use crate::meter::{Charge, Limit};
use crate::steps::{OutOfSteps, Steps};

/// Meters that are linked by uses which could draw on more than one of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    /// The meters before the first use that had a choice.
    pub opening: Readings,
    /// That use and all after it.
    pub demands: Vec<Demand>,
    /// Set once the order of uses matters: a meter is no count, or has two limits.
    ordered: bool,
    /// Set once a way draws on several meters.
    nested: bool,
    /// Set once a use was not kept, for want of room.
    has_gaps: bool,
    limits: FxHashMap<Account, Limit>,
    /// While order does not matter, uses with the same ways are one demand.
    alike: FxHashMap<Vec<Way>, usize>,
}

impl Group {
    /// Whether each way so far is at most one count, so that charging is a matching.
    pub(super) fn is_plain(&self) -> bool {
        !self.ordered && !self.nested
    }

    /// Whether it would stay so with this demand.
    pub(super) fn is_plain_with(&self, demand: &Demand) -> bool {
        let fits = |way: &Way| match way.charges() {
            [] => true,
            [charge @ Charge { limit: Limit::Count(_), .. }] => {
                self.limits.get(&(way.licence(), charge.meter())).is_none_or(|&limit| limit == charge.limit)
            }
            _ => false,
        };
        self.is_plain() && demand.ways.iter().all(fits) && !order_matters(demand)
    }

    /// The opening readings and the uses since, if all were kept.
    pub(super) fn past(&mut self) -> Result<(&Readings, &mut Vec<Demand>), OutOfSteps> {
        if self.has_gaps { Err(OutOfSteps) } else { Ok((&self.opening, &mut self.demands)) }
    }

    /// Takes in a group with no meter in common, whose uses may therefore simply follow its own.
    pub(super) fn absorb(&mut self, other: Self) {
        self.opening.extend(other.opening);
        other.demands.into_iter().for_each(|demand| self.record(demand, &mut Steps(u64::MAX)));
        self.has_gaps |= other.has_gaps;
        self.ordered |= other.ordered;
    }

    pub(super) fn record(&mut self, demand: Demand, room: &mut Steps) {
        for way in &demand.ways {
            self.nested |= way.charges().len() > 1;
            for charge in way.charges() {
                let first = *self.limits.entry((way.licence(), charge.meter())).or_insert(charge.limit);
                self.ordered |= first != charge.limit || !matches!(first, Limit::Count(_));
            }
        }
        if !self.ordered {
            let index = *self.alike.entry(demand.ways.clone()).or_insert(self.demands.len());
            if let Some(earlier) = self.demands.get_mut(index)
                && let Some(times) = earlier.times.checked_add(demand.times)
            {
                earlier.times = times;
                return;
            }
        } else if room.spend(demand.ways.iter().map(|way| 1 + way.charges().len() / 3).sum()).is_err() {
            self.has_gaps = true;
            return;
        }
        self.demands.push(demand);
    }
}
