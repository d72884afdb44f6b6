//! Charging anew, for a caller that keeps the past itself.

use super::search;
use super::way::{Account, Demand};
use crate::limits;
use crate::meter::Reading;
use crate::steps::Steps;

/// What comes of charging some demands from the start.
#[derive(Clone, Debug)]
pub enum Recharging {
    /// A way of charging them all.
    Found {
        /// What the meters show afterwards.
        readings: Vec<(Account, Reading)>,
        /// For each demand, how many of its uses each of its ways pays for.
        shares: Vec<Vec<u64>>,
    },
    /// There is none.
    Impossible,
    /// The search gave up.
    Unknown,
}

/// Looks for a way of charging all the demands, which are in time order, to meters that show `opening`.
pub fn recharge(opening: impl IntoIterator<Item = (Account, Reading)>, demands: &[Demand]) -> Recharging {
    let for_uses = limits::STEPS_PER_USE.saturating_mul(demands.len() as u64);
    let mut steps = Steps(limits::CHARGING_STEPS.saturating_add(for_uses));
    match search::assign(&opening.into_iter().collect(), demands, &mut steps) {
        Ok(Some(found)) => {
            Recharging::Found { readings: found.readings.into_iter().collect(), shares: found.shares }
        }
        Ok(None) => Recharging::Impossible,
        Err(_) => Recharging::Unknown,
    }
}
