//! Model checking of rights choice, with stateright.
//!
//! The production [`Chooser`](crate::choice::Chooser) is driven through every run within some bounds, and
//! judged by an oracle that shares no code with it. `docs/verification.md` states the properties.

mod budget;
pub(crate) mod oracle;
mod scenario;
mod system;
#[cfg(test)]
mod tests;
mod timeline;

use rel_core::time::{Instant, Nanos};
use rel_core::usage::Licence;
use rel_core::{History, Use, limits};

use crate::choice::{Algorithm, Right};
use budget::Budget;
use scenario::Scenario;
use system::System;

/// How many requests a run has when no number is asked for, if the budget allows.
pub const USUAL_REQUESTS: usize = 6;
/// Runs shorter than this show too little for a check to pass unasked.
const FEWEST_REQUESTS: usize = 2;

/// How a run can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// Safety fails: a rule was chosen whose constraints were not met.
    Unsafe,
    /// The unless part fails: an unused right was lost, though another rule would have lost none.
    NeedlessLoss,
    /// The unless part fails: every rule would have lost some right, and only hindsight keeps this one.
    Dilemma,
    /// The eventually part fails: a permitted right was requested and not served.
    Unserved,
}

impl Fault {
    /// The property that fails: `safety`, `unless` or `eventually`.
    pub fn property(self) -> &'static str {
        match self {
            Self::Unsafe => "safety",
            Self::NeedlessLoss | Self::Dilemma => "unless",
            Self::Unserved => "eventually",
        }
    }
}

/// A run on which a property fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What goes wrong.
    pub fault: Fault,
    /// To which right.
    pub right: Right,
    /// The requests. The last one is for that right.
    pub history: History,
}

/// The answer of a check.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// Every property holds on every run that was [`Covered`].
    Holds,
    /// One does not.
    Fails(Counterexample),
    /// There are too many rights or choices to try, or the budget ran out before the runs were long enough.
    Unknown,
}

/// The runs that were checked: all that are made of these parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Covered {
    /// The most requests served in a run.
    pub requests: usize,
    /// The rights asked for, each with a party and a context.
    pub rights: Vec<Use>,
    /// The instants that the clock goes through.
    pub moments: Vec<Instant>,
    /// For each right, the later instants at which a window of it opens and it must not have been lost.
    pub openings: Vec<Vec<Instant>>,
    /// How long a use may take.
    pub lengths: Vec<Nanos>,
    /// Whether the licences call for more rights, moments or lengths than the limits admit.
    pub truncated: bool,
    /// The number of states in those runs.
    pub states: usize,
}

/// A verdict and its bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The verdict.
    pub verdict: Verdict,
    /// Its bounds.
    pub covered: Covered,
}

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
