//! The options that say how to read, and what is read with them.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use rel_translator::archive::batch::{Batch, Inputs};
use rel_translator::archive::file;
use rel_translator::archive::texts::Texts;
use rel_translator::operations::named::Named;
use rel_translator::operations::reading::{self, Reading, Takes};
use rel_translator::{Error, History};

use crate::errors::Result;
use crate::licence::Licence;
use crate::values::{self, Content, Object};

#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Reader(pub reading::Reader);

/// The name of an input, and its bytes.
pub(crate) type Input = (String, PyBackedBytes);

/// An option that does not exist is a mistake in the call, as any unknown keyword is.
fn unknown(error: Error) -> PyErr {
    PyTypeError::new_err(format!("{error}; {}", error.help.as_deref().unwrap_or_default()))
}

#[pymethods]
impl Reader {
    #[new]
    fn new(given: Vec<(String, String, Option<PyBackedBytes>)>) -> Result<Self> {
        let mut reading = Reading::default();
        for (name, value, file) in given {
            reading.give(&name, value, file.map(|file| file.to_vec()))?;
        }
        Ok(Self(reading.reader()?))
    }

    #[staticmethod]
    fn takes(option: &str) -> PyResult<&'static str> {
        Ok(match Named::find(option).map_err(unknown)?.takes() {
            Takes::Text => "text",
            Takes::File => "file",
            Takes::NamedFile => "named file",
        })
    }

    #[staticmethod]
    fn text(what: &str, value: &Object) -> Result<Option<String>> {
        Ok(values::text(what, value)?.map(|text| text.to_string()))
    }

    /// Uses as JSON, each on the line that has its number.
    #[staticmethod]
    fn lines<'py>(uses: &Object<'py>) -> Result<Bound<'py, PyBytes>> {
        let mut lines = String::new();
        for used in uses.try_iter()? {
            lines += &(values::tree(&used?, 0)?.to_string() + "\n");
        }
        Ok(PyBytes::new(uses.py(), lines.as_bytes()))
    }

    fn licence(&self, py: Python, name: PathBuf, content: Content) -> Result<Licence> {
        Ok(py.detach(|| content.borrowed().read(&file::name(&name), &self.0.options))?.into())
    }

    /// Every licence of an input, among the others.
    fn catalogue(&self, py: Python, name: &str, content: Content) -> Result<Vec<Licence>> {
        py.detach(|| {
            let (texts, mut all) = ([(name, content.borrowed())], Vec::new());
            let inputs = Inputs::Texts { texts: Texts(&texts), linked: true };
            Batch { inputs, options: &self.0.options, threads: 0 }.each(Ok, |done| {
                done.into_iter()
                    .flat_map(|(_, each)| each)
                    .try_for_each(|(_, it)| it.map(|it| all.push(it.into())))
            })?;
            Ok(all)
        })
    }

    /// Those that the options pick, or else the only one.
    fn picked(&self, py: Python, name: PathBuf, bytes: &[u8]) -> Result<Vec<Licence>> {
        let all =
            py.detach(|| rel_translator::Licence::read_all(file::name(&name), bytes, &self.0.options))?;
        Ok(all.into_iter().map(Licence::from).collect())
    }
}

impl Reader {
    pub(crate) fn history(&self, input: Option<Input>) -> Result<History> {
        let read = input.map(|(name, bytes)| History::read(name, &*bytes, &self.0.options));
        Ok(read.transpose()?.unwrap_or_default())
    }
}
