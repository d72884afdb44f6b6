//! Model checking of rights choice, with stateright.
//!
//! The production [`Chooser`](crate::choice::Chooser) is driven through every run within some bounds, and
//! judged by an oracle that shares no code with it. `docs/theory/verification.md` states the properties.

mod budget;
pub(crate) mod oracle;
mod report;
mod scenario;
mod system;
#[cfg(test)]
mod tests;
mod timeline;

use rel_core::limits;
use rel_core::usage::Licence;

use self::budget::Budget;
use self::scenario::Scenario;
use self::system::System;
use crate::choice::Algorithm;

pub use report::{Counterexample, Covered, Fault, Report, Verdict};

/// How many requests a run has when no number is asked for, if the budget allows.
pub const USUAL_REQUESTS: usize = 6;
/// Runs shorter than this show too little for a check to pass unasked.
const FEWEST_REQUESTS: usize = 2;

/// Checks an algorithm on licences held together, in ever longer runs up to so many requests. With no number,
/// it goes as far towards [`USUAL_REQUESTS`] as its budget lasts.
pub fn verify(licences: &[&Licence], algorithm: Algorithm, requests: Option<usize>) -> Report {
    let scenario = Scenario::of(licences, algorithm);
    let (mut covered, is_whole) = (scenario.parts.clone(), scenario.is_whole);
    let mut system = System::new(vec![scenario], Budget::of(limits::VERIFY_STEPS));
    let wanted = requests.unwrap_or(USUAL_REQUESTS);
    for length in 1..=wanted.min(limits::VERIFY_REQUESTS) {
        let found = system.explore(length);
        let has_grown = found.states > covered.states;
        if found.is_complete {
            (covered.requests, covered.states) = (length, found.states);
        }
        if let Some(counterexample) = found.counterexamples.into_iter().next() {
            return Report { verdict: Verdict::Fails(counterexample), covered };
        }
        if !found.is_complete {
            break;
        }
        if !has_grown {
            // No run is this long, so none is longer.
            covered.requests = wanted;
            break;
        }
    }
    let is_enough = is_whole && covered.requests >= requests.unwrap_or(FEWEST_REQUESTS);
    Report { verdict: if is_enough { Verdict::Holds } else { Verdict::Unknown }, covered }
}
