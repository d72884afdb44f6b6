//! The JSON of a recheck.

use serde::Serialize;

use crate::compare::Verdict;
use crate::message::Error;
use crate::proof::certificate::Certificate;

/// What a recheck found.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Rechecked<'a> {
    /// Whether the certificate proves a verdict about these two licences.
    holds: bool,
    /// What it shows the second to be, relative to the first. Null if it has a fault.
    pub verdict: Option<Verdict>,
    /// What went into the licences besides their files: options, relatives, a history, a renaming.
    pub provided: Vec<String>,
    /// What it also records. This is not rechecked.
    pub remarks: &'a [String],
    /// The first thing that does not hold.
    pub faults: Vec<Error>,
}

impl<'a> Rechecked<'a> {
    /// What comes of `recheck`. A certificate that is damaged does not hold.
    pub fn by(
        certificate: &'a Result<Certificate, Error>,
        recheck: impl FnOnce(&Certificate) -> Result<Verdict, Error>,
    ) -> Self {
        let outcome = certificate.as_ref().map_err(Error::clone).and_then(recheck);
        let verdict = outcome.as_ref().ok().copied();
        let confirmed = certificate.as_ref().ok().filter(|_| verdict.is_some());
        Self {
            holds: verdict.is_some_and(|verdict| verdict != Verdict::Unknown),
            verdict,
            provided: confirmed.map(Certificate::provisos).unwrap_or_default(),
            remarks: confirmed.map(Certificate::remarks).unwrap_or_default(),
            faults: outcome.err().into_iter().collect(),
        }
    }
}
