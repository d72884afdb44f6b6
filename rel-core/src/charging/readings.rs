//! What the meters show, and how a payment moves them.

use rustc_hash::FxHashMap;

use super::way::{Account, Demand, Way};
use crate::meter::Reading;

/// What meters show. One that is missing has not moved.
pub(super) type Readings = FxHashMap<Account, Reading>;

pub(super) fn shown(readings: &Readings) -> impl Fn(Account) -> Reading {
    |account| readings.get(&account).copied().unwrap_or_default()
}

pub(super) fn pay(readings: &mut Readings, demand: &Demand, way: &Way, times: u64) {
    for account in way.accounts() {
        let reading = readings.entry(account).or_default();
        *reading = way.advance(account, *reading, demand.at, demand.lasts, times);
    }
}

/// Whether paying this way moves no meter, as with a span that has already started.
pub(super) fn is_free(readings: &Readings, demand: &Demand, way: &Way) -> bool {
    let shown = shown(readings);
    way.accounts()
        .all(|account| way.advance(account, shown(account), demand.at, demand.lasts, 1) == shown(account))
        && way.room(&shown, demand.at, demand.lasts) > 0
}
