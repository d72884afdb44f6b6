//! One licence.

use pyo3::prelude::*;
use rel_translator::operations::intersected::Intersected;
use rel_translator::operations::records::{Certified, Explained, Linted};
use rel_translator::operations::{describe, target};
use rel_translator::{CompileOptions, Message, Overlap, Renames, TranslateOptions, Translation, Verdict};

use crate::errors::{Result, json, refused};
use crate::reader::{Input, Reader};
use crate::values::{self, Object};

#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Licence {
    pub read: rel_translator::Licence,
    /// The past uses that were not taken from it, because they were not allowed.
    not_counted: Vec<Message>,
}

impl From<rel_translator::Licence> for Licence {
    fn from(read: rel_translator::Licence) -> Self {
        Self { read, not_counted: Vec::new() }
    }
}

pub(crate) fn unwrapped(licences: &[Py<Licence>]) -> Vec<rel_translator::Licence> {
    licences.iter().map(|licence| licence.get().read.clone()).collect()
}

/// What to write, and what to keep of the proof.
#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Target {
    pub options: TranslateOptions,
    proof: bool,
    explain: bool,
}

/// The report of a translation, its verdict, its text unless it is binary, and its bytes unless they are that text.
pub(crate) type Written = (String, String, Option<String>, Option<Vec<u8>>);

#[pymethods]
impl Target {
    #[new]
    fn new(
        to: &str,
        syntax: Option<String>,
        allow: Option<&str>,
        portable: bool,
        proof: bool,
        explain: bool,
    ) -> Result<Self> {
        let allow = allow.map(|side| choice("`allow`", side, &["narrower", "wider"])).transpose()?;
        let options = target::Target { to: to.parse()?, syntax, allow, portable }.options()?;
        Ok(Self { options, proof, explain })
    }
}

/// One of a few words.
pub(crate) fn choice<T: std::str::FromStr>(what: &str, word: &str, words: &[&str]) -> Result<T> {
    let fault = |_| Message::new(format!("{what} is one of `{}`, not `{word}`", words.join("`, `")));
    Ok(word.parse().map_err(fault)?)
}

impl Target {
    pub(crate) fn written(&self, source: &rel_translator::Licence, result: &Translation) -> Result<Written> {
        let report =
            json(&Certified::of(&result.report, self.proof, self.explain, || result.certify(source)))?;
        let (text, bytes) = (result.text(), result.bytes());
        let bytes = text.is_none_or(|text| text.as_bytes() != bytes).then(|| bytes.to_vec());
        Ok((report, result.report.comparison.verdict.to_string(), text.map(str::to_owned), bytes))
    }
}

#[pymethods]
impl Licence {
    #[getter]
    fn name(&self) -> &str {
        self.read.name()
    }

    #[getter]
    fn language(&self) -> &'static str {
        self.read.language().name()
    }

    #[getter]
    fn syntax(&self) -> &'static str {
        self.read.syntax()
    }

    #[getter]
    fn policy(&self) -> Option<&str> {
        self.read.policy()
    }

    fn content(&self) -> &[u8] {
        self.read.bytes()
    }

    fn fingerprint(&self) -> String {
        self.read.fingerprint()
    }

    fn warnings(&self) -> Result<String> {
        json(&[self.read.warnings(), self.not_counted.clone()].concat())
    }

    fn unread(&self) -> Result<String> {
        json(&self.read.unread())
    }

    fn translate(&self, py: Python, target: &Target) -> Result<Written> {
        py.detach(|| target.written(&self.read, &self.read.translate(&target.options)?))
    }

    /// The comparison, and the verdicts that it passes for.
    fn compare(&self, py: Python, other: &Self, proof: bool, explain: bool) -> Result<(String, Vec<String>)> {
        py.detach(|| {
            let comparison = self.read.compare(&other.read);
            let verdicts = [Verdict::Equivalent, Verdict::Narrower, Verdict::Wider, Verdict::Incomparable];
            let met = verdicts.into_iter().filter(|&it| comparison.meets(it) == Some(true));
            let met = met.map(|verdict| verdict.to_string()).collect();
            Ok((json(&Certified::of(&comparison, proof, explain, || self.read.certify(&other.read)))?, met))
        })
    }

    fn intersect(&self, py: Python, other: &Self, target: Option<&Target>) -> Result<String> {
        py.detach(|| {
            let common = self.read.intersect(&other.read);
            let wanted = target.filter(|_| common.verdict == Overlap::Overlap);
            let written = wanted.map(|target| common.translate(&target.options)).transpose()?.map(Ok);
            json(&Intersected::of(&common, target.map(|_| written.as_ref())))
        })
    }

    fn compile(&self, py: Python, to: &str, allow: Option<&str>, json_schema: bool) -> Result<String> {
        if let Some(side) = allow.filter(|side| *side != "narrower") {
            return Err(Message::new(format!("`allow` can only be `narrower` here, not `{side}`")).into());
        }
        let options =
            CompileOptions::to(to.parse()?).allow_narrower(allow.is_some()).json_schema(json_schema);
        py.detach(|| json(&self.read.compile_for(&options).map_err(|it| refused(&it.cause, &it))?))
    }

    fn lint(&self, py: Python) -> Result<String> {
        py.detach(|| json(&Linted::from(self.read.lint())))
    }

    fn show(
        &self,
        py: Python,
        reader: &Reader,
        at: Option<&Object>,
        history: Option<Input>,
        explain: bool,
    ) -> Result<String> {
        let at = at.map(|at| values::time(at, &reader.0.zone)).transpose()?;
        py.detach(|| {
            let history = history.map(|input| reader.history(Some(input))).transpose()?;
            let result = &describe(&self.read, at, history);
            json(&Explained { result, explanation: explain.then(|| self.read.explain()) })
        })
    }

    fn among(&self, py: Python, relatives: Vec<Py<Self>>) -> Result<Self> {
        let relatives = unwrapped(&relatives);
        Ok(self.becomes(py.detach(|| self.read.among(relatives))?))
    }

    fn after(&self, py: Python, reader: &Reader, history: Input) -> Result<Self> {
        py.detach(|| {
            let residual = self.read.after(&reader.history(Some(history))?)?;
            let mut left = self.becomes(residual.licence);
            left.not_counted.extend(residual.warnings);
            Ok(left)
        })
    }

    fn rename(&self, py: Python, renames: Input) -> Result<Self> {
        let (name, bytes) = renames;
        Ok(self.becomes(py.detach(|| self.read.rename(&Renames::read(name, &*bytes)?))?))
    }
}

impl Licence {
    fn becomes(&self, read: rel_translator::Licence) -> Self {
        Self { read, not_counted: self.not_counted.clone() }
    }
}
