//! Many licences at once, on all cores and without the interpreter's lock.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;
use rel_translator::Licence;
use rel_translator::archive::batch::{self, Done, Inputs};
use rel_translator::archive::texts::Texts;
use rel_translator::operations::records::{Failure, Refused};

use crate::errors::{Result, json};
use crate::licence::{Target, Written};
use crate::reader::Reader;
use crate::values::Content;

#[derive(FromPyObject)]
pub(crate) enum Given {
    Texts(Vec<(PyBackedStr, Content)>),
    Paths(Vec<PathBuf>),
}

/// The inputs, whether texts are read among each other, and the number of threads or 0.
type Batch = (Given, bool, usize);

/// What has no licence to show for it.
fn without_licence(result: &impl serde::Serialize, verdict: &str) -> Result<Written> {
    Ok((json(result)?, verdict.into(), None, None))
}

type Deliver<'a> = &'a mut dyn FnMut(Vec<Done<Result<Written>>>) -> Result<()>;

/// For each licence the position and name of its input, its policy if that holds several, and what came of it. An
/// error has the verdict `failed`.
fn gathered<'py>(
    py: Python<'py>,
    (given, linked, threads): Batch,
    reader: &Reader,
    run: impl FnOnce(batch::Batch, Deliver) -> Result<()> + Send,
) -> Result<Bound<'py, PyList>> {
    let (results, mut position) = (PyList::empty(py).unbind(), 0_usize);
    let mut deliver = |done: Vec<Done<Result<Written>>>| {
        Python::attach(|py| {
            for (name, outcomes) in done {
                for (policy, result) in outcomes {
                    let written =
                        result.unwrap_or_else(|error| without_licence(&Failure::from(error), "failed"))?;
                    results.bind(py).append((position, &name, policy, written))?;
                }
                position += 1;
            }
            Ok(py.check_signals()?)
        })
    };
    py.detach(|| {
        let run =
            |inputs: Inputs| run(batch::Batch { inputs, options: &reader.0.options, threads }, &mut deliver);
        match &given {
            Given::Paths(paths) => run(Inputs::Paths(paths)),
            Given::Texts(texts) => {
                let texts = Vec::from_iter(texts.iter().map(|(name, content)| (&**name, content.borrowed())));
                run(Inputs::Texts { texts: Texts(&texts), linked })
            }
        }
    })?;
    Ok(results.into_bound(py))
}

#[pyfunction]
pub(crate) fn translate_all<'py>(
    py: Python<'py>,
    batch: Batch,
    reader: &Reader,
    target: &Target,
) -> Result<Bound<'py, PyList>> {
    let translate = |licence: Licence| match licence.translate(&target.options) {
        Ok(translation) => Ok(target.written(&licence, &translation)),
        Err(refusal) if refusal.cause.holds_no_licence => Err(refusal.cause.into()),
        Err(refusal) => {
            let verdict = refusal.report.comparison.verdict.to_string();
            Ok(without_licence(&Refused::from(refusal), &verdict))
        }
    };
    gathered(py, batch, reader, |batch, deliver| batch.each(translate, deliver))
}

#[pyfunction]
pub(crate) fn lint_all<'py>(py: Python<'py>, batch: Batch, reader: &Reader) -> Result<Bound<'py, PyList>> {
    gathered(py, batch, reader, |batch, deliver| batch.lint(|it| without_licence(&it, it.verdict), deliver))
}

/// False only if none of these names a relative. It parses none.
#[pyfunction]
pub(crate) fn may_name_relatives(py: Python, contents: Vec<Content>, reader: &Reader) -> bool {
    py.detach(|| {
        contents.iter().any(|it| Licence::may_name_relatives(it.borrowed().bytes(), &reader.0.options))
    })
}

/// What the licences of an input need of others, and what they offer them. One that cannot be read has no ties.
#[pyfunction]
pub(crate) fn ties(py: Python, content: Content, reader: &Reader) -> (Vec<String>, Vec<String>) {
    py.detach(|| {
        let (catalogue, mut needs, mut offers) =
            (content.borrowed().catalogue("", &reader.0.options), vec![], vec![]);
        for ties in catalogue.iter().flat_map(|it| it.licences()).flatten().map(|it| it.ties()) {
            needs.extend(ties.needs);
            offers.extend(ties.offers);
        }
        (needs, offers)
    })
}
