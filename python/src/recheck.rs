//! Certificates and manifests, confirmed against their files.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rel_translator::archive::{certificate, manifest};
use rel_translator::operations::rechecked::Rechecked;

use crate::errors::{Result, json};
use crate::reader::Input;

#[pyfunction]
pub(crate) fn recheck_certificate(
    py: Python,
    proof: Input,
    first: Input,
    second: &[u8],
    relatives: Vec<PyBackedBytes>,
) -> Result<String> {
    py.detach(|| {
        let certificate = certificate::read(proof.0, proof.1.to_vec())?;
        let relatives = relatives.iter().map(|bytes| bytes.to_vec()).collect();
        json(&Rechecked::of(&certificate, first.0.as_ref(), &[first.1.to_vec(), second.into()], relatives))
    })
}

#[pyfunction]
pub(crate) fn recheck_manifest(py: Python, path: PathBuf, base: Option<PathBuf>) -> Result<String> {
    py.detach(|| json(&manifest::recheck(&path, base.as_deref())?))
}
