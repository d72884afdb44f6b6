//! Rechecks a certificate against files.

use std::path::Path;

use serde::Serialize;

use super::{file, manifest};
use crate::compare::Verdict;
use crate::message::Error;
use crate::proof::certificate::Certificate;

/// What a recheck found.
#[derive(Serialize)]
pub struct Rechecked<'a> {
    holds: bool,
    pub verdict: Option<Verdict>,
    pub provided: Vec<String>,
    pub remarks: &'a [String],
    pub faults: Vec<Error>,
}

/// What is no certificate is bad input. One that is damaged is the inner error: it does not hold.
pub fn read(name: String, bytes: Vec<u8>) -> Result<Result<Certificate, Error>, Error> {
    Certificate::declared(name, bytes)
}

impl<'a> Rechecked<'a> {
    /// What comes of [`recheck`], for a certificate as [`read`] gives it.
    pub fn of(
        certificate: &'a Result<Certificate, Error>,
        path: &Path,
        licences: &[Vec<u8>; 2],
        relatives: Vec<Vec<u8>>,
    ) -> Self {
        let outcome =
            certificate.as_ref().map_err(Error::clone).and_then(|it| recheck(it, path, licences, relatives));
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

/// Rechecks with the relatives that are given, and those that lie where they did, as seen from the first licence.
pub fn recheck(
    certificate: &Certificate,
    path: &Path,
    [first, second]: &[Vec<u8>; 2],
    mut relatives: Vec<Vec<u8>>,
) -> Result<Verdict, Error> {
    let folder = |path: &Path| path.parent().unwrap_or(path).to_owned();
    let then = folder(Path::new(certificate.names()[0]));
    for name in certificate.relatives().map(Path::new) {
        let beside = folder(path).join(manifest::way(&then, name));
        relatives.extend(beside.is_file().then(|| file::bytes(&beside)).transpose()?);
    }
    certificate.recheck(first, second, &Vec::from_iter(relatives.iter().map(Vec::as_slice)))
}
