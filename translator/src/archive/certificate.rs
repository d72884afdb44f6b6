//! Rechecks a certificate against files.

use std::path::Path;

use super::{file, manifest};
use crate::compare::Verdict;
use crate::message::Error;
use crate::operations::rechecked::Rechecked;
use crate::proof::certificate::Certificate;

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
        Self::by(certificate, |it| recheck(it, path, licences, relatives))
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
