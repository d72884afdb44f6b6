//! What the model checker finds, and how much it covered.

use rel_core::time::{Instant, Nanos};
use rel_core::{History, Use};

use crate::choice::Right;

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
