//! The outcome of a comparison as data that can be kept, and checked again without searching.
//!
//! `docs/theory/certificate-format.md` gives the format. The checker in `spec/coq` reads the same.

mod cases;
mod check;
mod data;
mod sentence;
mod words;

use serde::{Deserialize, Serialize};

use self::data::finding::Finding;
use self::data::history::HistoryData;
use self::data::licence::LicenceData;
use self::data::proof::ProofData;
pub use self::sentence::sentence;
use self::words::Speaker;
use crate::compare::proof::Proof;
use crate::compare::{Comparer, Comparison, Direction, Inclusion, Verdict, compare};
use crate::diagnostic::{Diagnostic, Span};
use crate::institution::Institution;
use crate::name::Name;
use crate::signature::Signature;
use crate::usage::{Licence, Usage};

/// Two usage licences, and for each direction a proof that one allows all that the other does, or a witness.
///
/// It has the fields `first`, `second`, `forward` and `backward`. Reading it passes over any others beside them.
///
/// ```
/// use rel_core::certificate::Certificate;
/// use rel_core::compare::Verdict;
/// use rel_core::usage::{Licence, Rule};
///
/// let (nothing, all) = (Licence::default(), Licence { rules: vec![Rule::default()], ..Licence::default() });
/// let text = serde_json::to_string(&Certificate::new(&nothing, &all))?;
/// let kept: Certificate = serde_json::from_str(&text)?;
/// assert!(kept.is_about(&nothing, &all));
/// assert_eq!(kept.check()?, Verdict::Wider);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    first: LicenceData,
    second: LicenceData,
    forward: Finding,
    backward: Finding,
    /// What the sources call the rules. It is no part of their meaning, so it is not stored.
    #[serde(skip)]
    labels: [Vec<Name>; 2],
}

impl Certificate {
    /// Compares two licences, and keeps the evidence.
    pub fn new(first: &Licence, second: &Licence) -> Self {
        // What a comparison calls proved is decided afresh.
        Self::of(first, second, &Comparison { forward: Inclusion::Proved, backward: Inclusion::Proved })
    }

    /// The certificate for a comparison of these licences, with its witnesses. A comparison keeps no proofs, so
    /// those are found again.
    pub fn of(first: &Licence, second: &Licence, comparison: &Comparison) -> Self {
        let (comparer, licences) = (Comparer::new(first, second), [first, second]);
        let stored = licences.map(LicenceData::of);
        let finding = |side: usize, inclusion: &Inclusion| {
            // The cases are for the licences as a checker will read them back.
            let cases = |proof: &Proof| {
                let [inner, outer] = [&stored[side], &stored[1 - side]].map(|data| data.licence().ok());
                cases::find(proof, Direction { inner: &inner?, outer: &outer? })
            };
            let found = match inclusion {
                Inclusion::Proved => comparer.proof(side),
                other => Err(other.clone()),
            };
            match found {
                Ok(proof) => Finding::Proof(ProofData::of(&proof, cases(&proof))),
                Err(Inclusion::Refuted(history)) => Finding::Witness(HistoryData::of(&history)),
                Err(Inclusion::Lacks(obligation)) => Finding::Lacks(obligation.duty.key()),
                Err(Inclusion::Unknown(reason)) => Finding::Unknown(reason.into()),
                Err(Inclusion::Proved) => Finding::Unknown("the proof was not kept".into()),
            }
        };
        let (forward, backward) = (finding(0, &comparison.forward), finding(1, &comparison.backward));
        let labels = licences.map(|licence| licence.rules.iter().map(|rule| rule.label.clone()).collect());
        let [first, second] = stored;
        Self { first, second, forward, backward, labels }
    }

    /// Whether its two licences are these.
    pub fn is_about(&self, first: &Licence, second: &Licence) -> bool {
        self.first == LicenceData::of(first) && self.second == LicenceData::of(second)
    }

    /// For each of its two licences, whether it means what the one given does. Where they are not the same to the
    /// letter, as when a later release numbers rules otherwise, that takes a comparison.
    pub fn agrees_with(&self, given: [&Licence; 2]) -> [bool; 2] {
        [(&self.first, given[0]), (&self.second, given[1])].map(|(stored, given)| {
            let given = LicenceData::of(given);
            let allow_the_same = |(stored, given)| compare(&stored, &given).verdict() == Verdict::Equivalent;
            *stored == given
                || stored.obligations == given.obligations
                    && stored.licence().ok().zip(given.licence().ok()).is_some_and(allow_the_same)
        })
    }

    /// For `forward` and `backward`, whether it holds a proof. It does not [check](Self::check) them.
    pub fn has_proofs(&self) -> [bool; 2] {
        [&self.forward, &self.backward].map(|finding| matches!(finding, Finding::Proof(_)))
    }

    /// The names that its two licences use.
    pub fn signature(&self) -> Signature {
        let rules = self.licences().into_iter().flatten().flat_map(|licence| licence.rules).collect();
        Usage::signature(&Licence { rules, ..Licence::default() })
    }

    /// Each of its licences as a [`sentence`](fn@sentence).
    pub fn sentences(&self) -> [Vec<String>; 2] {
        [(&self.first, &self.labels[0]), (&self.second, &self.labels[1])].map(|(data, labels)| {
            match data.licence() {
                Ok(licence) => sentence::lines(&licence.rules, labels, &data.obligations),
                Err(cause) => vec![format!("it is damaged: {cause}")],
            }
        })
    }

    /// Checks both directions, and gives what they show the second licence to be, relative to the first.
    ///
    /// # Errors
    /// Names the first condition that fails.
    pub fn check(&self) -> Result<Verdict, Diagnostic> {
        let licences = self.licences()?;
        let checked = |side: usize, field: &str, finding| {
            let obligations = [&self.first.obligations[..], &self.second.obligations];
            check::finding(finding, self.speaker(&licences, side), [obligations[side], obligations[1 - side]])
                .map_err(|cause| Diagnostic::new(format!("`{field}` is wrong: {cause}"), Span::NONE))
        };
        let forward = checked(0, "forward", &self.forward)?;
        Ok(match (forward, checked(1, "backward", &self.backward)?) {
            (None, _) | (_, None) => Verdict::Unknown,
            (Some(true), Some(true)) => Verdict::Equivalent,
            (Some(true), Some(false)) => Verdict::Wider,
            (Some(false), Some(true)) => Verdict::Narrower,
            (Some(false), Some(false)) => Verdict::Incomparable,
        })
    }

    /// Says why the second licence allows all that the first does, or why not: the claim, and then one line for each
    /// reason. It does not [check](Self::check) them.
    pub fn explain_forward(&self) -> Vec<String> {
        self.explain(0, &self.forward)
    }

    /// The same, for whether the first allows all that the second does.
    pub fn explain_backward(&self) -> Vec<String> {
        self.explain(1, &self.backward)
    }

    fn explain(&self, side: usize, finding: &Finding) -> Vec<String> {
        self.licences().map_or_else(
            |fault| vec![fault.message],
            |licences| self.speaker(&licences, side).explain(finding),
        )
    }

    fn licences(&self) -> Result<[Licence; 2], Diagnostic> {
        let read = |data: &LicenceData, field: &str| {
            data.licence()
                .map_err(|cause| Diagnostic::new(format!("`{field}` is damaged: {cause}"), Span::NONE))
        };
        Ok([read(&self.first, "first")?, read(&self.second, "second")?])
    }

    fn speaker<'a>(&'a self, licences: &'a [Licence; 2], side: usize) -> Speaker<'a> {
        let direction = Direction { inner: &licences[side], outer: &licences[1 - side] };
        Speaker::new(direction, side, &self.labels)
    }
}
