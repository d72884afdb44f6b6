//! Licences held together, and the compiled decider.

use std::sync::{PoisonError, RwLock};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;
use rel_translator::operations::records::Linted;
use rel_translator::operations::translated;
use rel_translator::{Algorithm, Decision, Zone};

use crate::errors::{Result, json};
use crate::licence::{Licence, choice, unwrapped};
use crate::reader::{Input, Reader};
use crate::uses::{Fields, request};

#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Licences {
    pub held: rel_translator::Licences,
    pub reader: Py<Reader>,
}

pub(crate) fn algorithm(name: &str) -> Result<Algorithm> {
    choice("`algorithm`", name, &["oma", "labels", "lossless"])
}

#[pymethods]
impl Licences {
    #[new]
    fn new(py: Python, licences: Vec<Py<Licence>>, reader: Py<Reader>) -> Result<Self> {
        let licences = unwrapped(&licences);
        Ok(Self { held: py.detach(|| rel_translator::Licences::new(licences))?, reader })
    }

    fn translated(&self, py: Python, language: &str) -> Result<Self> {
        let language = language.parse()?;
        let held = py.detach(|| translated(&self.held, language, |_| ()))??;
        Ok(Self { held, reader: self.reader.clone_ref(py) })
    }

    fn check(&self, py: Python, history: Input) -> Result<String> {
        py.detach(|| json(&self.held.check(&self.reader.get().history(Some(history))?)))
    }

    fn eval(
        &self,
        py: Python,
        action: &str,
        asset: &str,
        fields: Fields,
        history: Option<Input>,
    ) -> Result<String> {
        let reader = self.reader.get();
        let request = request(action, asset, fields, &reader.0.zone)?;
        py.detach(|| json(&self.held.eval(&request, &reader.history(history)?)))
    }

    fn choose(&self, py: Python, history: Input, by: &str) -> Result<String> {
        py.detach(|| json(&self.held.choose(&self.reader.get().history(Some(history))?, algorithm(by)?)))
    }

    fn lint(&self, py: Python) -> Result<String> {
        py.detach(|| json(&Linted::from(self.held.lint())))
    }

    fn compile(&self, py: Python, history: Option<Input>) -> Result<Compiled> {
        let reader = self.reader.get();
        py.detach(|| {
            let decider = self.held.compile().after(&reader.history(history)?).into();
            Ok(Compiled { decider, zone: reader.0.zone.clone() })
        })
    }
}

/// Licences indexed for quick decisions, with the uses that have been charged to them.
///
/// `Licences.compile` makes one. It decides as `Licences.eval` does, without the reasons. Threads may share it. It
/// cannot be pickled, since each copy would spend the same counts.
#[pyclass(frozen, module = "rel_translator")]
pub(crate) struct Compiled {
    // No Python code runs while this is held, so it and the interpreter's lock cannot wait for each other.
    decider: RwLock<rel_translator::Compiled>,
    zone: Zone,
}

#[pymethods]
impl Compiled {
    /// Says whether a use may follow those charged so far, and charges nothing. The fields are those of `eval`.
    #[pyo3(signature = (action, asset, **fields))]
    fn decide(
        &self,
        py: Python,
        action: &str,
        asset: &str,
        fields: Option<&Bound<PyDict>>,
    ) -> Result<Py<PyAny>> {
        let request = request(action, asset, fields, &self.zone)?;
        let decision = self.decider.read().unwrap_or_else(PoisonError::into_inner).decide(&request);
        member(py, decision)
    }

    /// Decides a use, and charges it if it is permitted. One that is earlier than the last is denied.
    #[pyo3(signature = (action, asset, **fields))]
    fn record(
        &self,
        py: Python,
        action: &str,
        asset: &str,
        fields: Option<&Bound<PyDict>>,
    ) -> Result<Py<PyAny>> {
        let request = request(action, asset, fields, &self.zone)?;
        let decision = self.decider.write().unwrap_or_else(PoisonError::into_inner).record(&request);
        member(py, decision)
    }
}

/// The member of the package's `Decision`.
fn member(py: Python, decision: Decision) -> Result<Py<PyAny>> {
    static MEMBERS: [PyOnceLock<Py<PyAny>>; 3] = [const { PyOnceLock::new() }; 3];
    let member = MEMBERS[decision as usize].get_or_try_init(py, || {
        let class = py.import("rel_translator")?.getattr("Decision")?;
        class.call1((decision.to_string(),)).map(Bound::unbind)
    })?;
    Ok(member.clone_ref(py))
}
