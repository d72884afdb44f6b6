//! The wallet.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rel_translator::{Error, Time, UseOptions};

use crate::errors::{Result, json};
use crate::licence::{Licence, Target, unwrapped};
use crate::licences::algorithm;
use crate::reader::Reader;
use crate::uses::{Fields, request};
use crate::values::{self, Object};

#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Wallet {
    /// Nothing, once it is closed.
    open: Mutex<Option<rel_translator::Wallet>>,
    reader: Py<Reader>,
}

impl Wallet {
    /// Other threads run while this one waits for its turn.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut rel_translator::Wallet) -> std::result::Result<T, Error> + Send,
    ) -> Result<T> {
        py.detach(|| match self.open.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
            Some(wallet) => Ok(work(wallet)?),
            None => Err(PyValueError::new_err("the wallet is closed").into()),
        })
    }
}

#[pymethods]
impl Wallet {
    #[new]
    fn new(py: Python, path: Option<PathBuf>, reader: Py<Reader>) -> Result<Self> {
        let path = path.map_or_else(rel_translator::Wallet::default_path, Ok)?;
        Ok(Self { open: Some(py.detach(|| rel_translator::Wallet::open(path))?).into(), reader })
    }

    fn close(&self, py: Python) {
        py.detach(|| *self.open.lock().unwrap_or_else(PoisonError::into_inner) = None);
    }

    fn add(&self, py: Python, licences: Vec<Py<Licence>>) -> Result<String> {
        let licences = unwrapped(&licences);
        json(&self.with(py, |wallet| wallet.add(&licences))?)
    }

    /// The receipt, whether it is a repeat, and its warnings.
    fn request(
        &self,
        py: Python,
        action: &str,
        asset: &str,
        fields: Fields,
        how: (String, bool, Option<String>),
    ) -> Result<(String, bool, String)> {
        let (by, dry_run, id) = how;
        let at = fields.map(|fields| fields.get_item("at")).transpose()?.flatten();
        let options = UseOptions::default().algorithm(algorithm(&by)?).dry_run(dry_run);
        let options =
            id.into_iter().fold(options.now(at.is_none_or(|at| at.is_none())), UseOptions::request_id);
        let request = request(action, asset, fields, &self.reader.get().0.zone)?;
        let receipt = self.with(py, |wallet| wallet.request(&request, &options))?;
        Ok((json(&receipt)?, receipt.repeated, json(&receipt.warnings)?))
    }

    fn holdings(&self, py: Python, at: Option<&Object>) -> Result<String> {
        let at = at.map(|at| values::time(at, &self.reader.get().0.zone)).transpose()?;
        json(&self.with(py, |wallet| wallet.list(at.unwrap_or_else(Time::now)))?)
    }

    fn log(&self, py: Python) -> Result<String> {
        json(&self.with(py, |wallet| wallet.log())?)
    }

    fn warnings(&self, py: Python) -> Result<String> {
        json(&self.with(py, |wallet| wallet.warnings())?)
    }

    /// The licence's id, the bytes written, their text unless they are binary, and the report.
    fn export(
        &self,
        py: Python,
        licence: &str,
        target: &Target,
        moves: bool,
    ) -> Result<(String, Vec<u8>, Option<String>, String)> {
        let export = self.with(py, |wallet| match moves {
            true => wallet.move_out(licence, &target.options),
            false => wallet.export(licence, &target.options),
        })??;
        let text = export.text().map(str::to_owned);
        Ok((export.id, export.bytes, text, json(&export.report)?))
    }
}
