//! Model checking of a rights-choice algorithm on licences.

use std::collections::BTreeSet;

use rel_core::time::Duration;
use rel_oma::verify::{self, Counterexample, Covered, Fault, Verdict};
use serde::Serialize;

use crate::decide::answer::Decision;
use crate::decide::choose::Algorithm;
use crate::decide::held::Licences;
use crate::history::{History, Request};
use crate::input::time::Time;
use crate::licence::Licence;
use crate::message::Message;

/// Whether the properties of rights choice hold within some [`Bounds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Checked {
    /// They hold on every run within the bounds.
    Holds,
    /// One fails on some run.
    Fails,
    /// The licences have too many rights or choices, or the work ran out before the runs were long enough.
    Unknown,
}

/// What the model checker found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Verification {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// The verdict.
    pub verdict: Checked,
    /// What it means, in one line.
    pub reason: String,
    /// The property that fails: `safety`, `unless` or `eventually`.
    pub property: Option<&'static str>,
    /// A shortest run on which it does. The last request is for the right concerned.
    pub counterexample: Option<History>,
    /// The runs that were checked.
    pub bounds: Bounds,
    /// What the verdict depends on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licences.
    pub warnings: Vec<Message>,
}

/// The parts of runs. Every run that is made of them was checked.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Bounds {
    /// The most requests served in a run.
    pub requests: usize,
    /// The rights asked for, each as a request at the first moment.
    pub rights: Vec<Request>,
    /// The instants that the clock goes through.
    pub moments: Vec<Time>,
    /// The later instants at which a window of some right opens, and at which that right must not have been lost.
    pub openings: Vec<Time>,
    /// How long a use may take.
    pub lengths: Vec<String>,
    /// Whether the licences call for more rights, moments or lengths than the limits admit.
    pub truncated: bool,
    /// The number of states in those runs.
    pub states: usize,
}

const FAIRNESS: &str =
    "a right that stays permitted and unused is at some time requested, once its window has opened";

impl Licences {
    /// Checks that an algorithm chooses only rules whose constraints are met, and loses an unused right only where
    /// no choice keeps it, in all runs of up to so many requests. With no number, runs are as long as a fixed
    /// amount of work allows, up to six.
    ///
    /// ```
    /// use rel_translator::{Algorithm, Checked, Decision, Licence, Licences};
    ///
    /// let once = |songs| format!("agreement about {{{songs}}} with count 1 -> play").parse::<Licence>();
    /// let licences = Licences::new([once("a, b")?, once("a, c")?])?;
    /// assert_eq!(licences.verify(Algorithm::Lossless, None).verdict, Checked::Holds);
    /// let history = licences.verify(Algorithm::Labels, None).counterexample.unwrap();
    /// assert_eq!(licences.choose(&history, Algorithm::Labels).decision, Decision::Deny);
    /// assert_eq!(licences.check(&history).decision, Decision::Permit);
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn verify(&self, algorithm: Algorithm, requests: Option<usize>) -> Verification {
        let usage: Vec<_> = self.iter().map(Licence::usage).collect();
        let report = verify::verify(&usage, algorithm.core(), requests);
        let (verdict, reason, found) = match report.verdict {
            Verdict::Holds => {
                let reason = "chooses only rules whose constraints are met, and loses an unused right only to time or where no choice keeps it";
                (Checked::Holds, format!("`{algorithm}` {reason}"), None)
            }
            Verdict::Fails(found) => {
                (Checked::Fails, format!("`{algorithm}` {}", failure(&found)), Some(found))
            }
            Verdict::Unknown => (
                Checked::Unknown,
                "no fault was found, but the licences or the runs asked for are past the limits of the check"
                    .into(),
                None,
            ),
        };
        let answer = self.answer(Decision::Unknown, String::new());
        Verification {
            algorithm,
            verdict,
            reason,
            property: found.as_ref().map(|found| found.fault.property()),
            counterexample: found.map(|found| History::of(found.history)),
            bounds: Bounds::of(report.covered),
            assumptions: [FAIRNESS].into_iter().chain(answer.assumptions).collect(),
            warnings: answer.warnings,
        }
    }
}

fn failure(Counterexample { fault, right, .. }: &Counterexample) -> String {
    match fault {
        Fault::Unsafe => format!("serves {right} from a rule whose constraints are not met"),
        Fault::NeedlessLoss => format!("loses {right} unused, though another rule would have lost nothing"),
        Fault::Dilemma => {
            format!("loses {right} unused: every choice loses something, and only hindsight keeps it")
        }
        _ => format!("denies {right}, though it is permitted"),
    }
}

impl Bounds {
    fn of(covered: Covered) -> Self {
        let moments: Vec<_> = covered.moments.into_iter().map(Time).collect();
        let at_first = |used| moments.iter().take(1).fold(Request(used), |request, &first| request.at(first));
        Self {
            requests: covered.requests,
            rights: covered.rights.into_iter().map(at_first).collect(),
            moments,
            openings: BTreeSet::from_iter(covered.openings.concat()).into_iter().map(Time).collect(),
            lengths: covered.lengths.into_iter().map(|length| Duration::fixed(length).to_string()).collect(),
            truncated: covered.truncated,
            states: covered.states,
        }
    }
}
