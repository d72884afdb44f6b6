//! What is to be charged, and the ways of charging it.

use smallvec::SmallVec;

use crate::meter::{Charge, Limit, Meter, Reading};
use crate::time::{Clock, DAY, Instant, Nanos};

/// A meter among those of several licences: the licence's position, and its meter.
pub type Account = (usize, Meter);

/// One way to pay for a use: the meters of one rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Way {
    licence: usize,
    clock: Clock,
    /// Sorted by meter, so that two limits on one meter stand together.
    charges: SmallVec<[Charge; 2]>,
}

impl Way {
    /// The way through these meters of the licence at this position.
    pub fn new(licence: usize, clock: Clock, charges: impl IntoIterator<Item = Charge>) -> Self {
        let mut charges: SmallVec<[Charge; 2]> = charges.into_iter().collect();
        charges.sort_unstable_by_key(|charge| (charge.meter(), charge.limit));
        charges.dedup();
        Self { licence, clock, charges }
    }

    /// The way with only some of its meters.
    pub(super) fn only(&self, keep: impl Fn(Account) -> bool) -> Self {
        Self {
            charges: self
                .charges
                .iter()
                .copied()
                .filter(|charge| keep((self.licence, charge.meter())))
                .collect(),
            ..*self
        }
    }

    /// The position of its licence.
    pub fn licence(&self) -> usize {
        self.licence
    }

    /// Its limits.
    pub fn charges(&self) -> &[Charge] {
        &self.charges
    }

    /// The meters that it draws on, each once.
    pub fn accounts(&self) -> impl Iterator<Item = Account> {
        self.charges.chunk_by(|a, b| a.meter() == b.meter()).map(|same| (self.licence, same[0].meter()))
    }

    /// How many such uses it can pay for, given what the meters show. `u64::MAX` stands for any number.
    pub fn room(&self, reading: impl Fn(Account) -> Reading, at: Instant, lasts: Nanos) -> u64 {
        self.charges
            .iter()
            .map(|charge| self.room_under(*charge, &reading, at, lasts))
            .min()
            .unwrap_or(u64::MAX)
    }

    pub(super) fn room_under(
        &self,
        charge: Charge,
        reading: impl Fn(Account) -> Reading,
        at: Instant,
        lasts: Nanos,
    ) -> u64 {
        charge.limit.room(
            reading((self.licence, charge.meter())),
            self.clock.instant(at),
            self.clock.length(lasts),
        )
    }

    /// What one of its meters shows once it has paid for `times` such uses.
    pub fn advance(
        &self,
        account: Account,
        reading: Reading,
        at: Instant,
        lasts: Nanos,
        times: u64,
    ) -> Reading {
        account.1.gauge.advance(reading, self.clock.instant(at), self.clock.length(lasts), times)
    }
}

/// Some uses alike, and the ways that could pay for each.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    /// When they start.
    pub at: Instant,
    /// How long each takes.
    pub lasts: Nanos,
    /// How many there are.
    pub times: u64,
    /// The ways, the preferred ones first.
    pub ways: Vec<Way>,
}

impl Demand {
    /// Whether paying could beat going free: a span of months that starts now ends later than one that starts
    /// tomorrow.
    pub(super) fn may_gain_by_paying(&self) -> bool {
        self.ways.iter().flat_map(Way::charges).any(|charge| match charge.limit {
            Limit::Span(span) if span.months != 0 => {
                self.at + span > self.at + (DAY - self.at.0.rem_euclid(DAY)) + span
            }
            _ => false,
        })
    }
}
