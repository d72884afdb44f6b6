//! Audits, of a whole log or in parts.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rel_translator::{AuditOptions, LogOptions, Message, Request, SplitAudit, Time};

use crate::errors::{Result, json};
use crate::licences::Licences;
use crate::values::{self, Object};

/// How a log is read, and the time of its audit.
#[pyclass(frozen, module = "rel_translator._native")]
pub(crate) struct Layout {
    log: LogOptions,
    at: Time,
}

type Pairs = Vec<(String, String)>;

#[pymethods]
impl Layout {
    #[new]
    fn new(
        licences: &Licences,
        at: Option<&Object>,
        columns: Pairs,
        set: Pairs,
        words: [Option<String>; 4],
    ) -> Result<Self> {
        let (zone, [dates, epoch, repeated_hour, encoding]) = (&licences.reader.get().0.zone, words);
        let log = LogOptions::default().zone(zone.clone());
        let log = columns.iter().try_fold(log, |it, (field, header)| it.column(field, header))?;
        let log = set.iter().try_fold(log, |it, (field, value)| it.set(field, value))?;
        let log = dates.as_deref().into_iter().try_fold(log, LogOptions::dates)?;
        let log = epoch.as_deref().into_iter().try_fold(log, LogOptions::epoch)?;
        let log = repeated_hour.as_deref().into_iter().try_fold(log, LogOptions::repeated_hour)?;
        let log = encoding.as_deref().into_iter().try_fold(log, LogOptions::encoding)?;
        Ok(Self { log, at: at.map_or_else(|| Ok(Time::now()), |at| values::time(at, zone))? })
    }

    #[getter]
    fn at(&self) -> String {
        self.at.to_string()
    }
}

#[derive(FromPyObject)]
pub(crate) enum Log {
    Bytes(PyBackedBytes),
    Path(PathBuf),
}

/// A log that fails once Python has been interrupted.
struct Watched<R> {
    bytes: R,
    looked: Instant,
    interruption: Option<PyErr>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Only the main thread is told, and it takes turns with the others.
        if self.interruption.is_none() && self.looked.elapsed() > Duration::from_millis(50) {
            self.interruption = Python::attach(|py| py.check_signals().err());
            self.looked = Instant::now();
        }
        if self.interruption.is_some() {
            Err(io::Error::other("interrupted"))
        } else {
            self.bytes.read(buffer)
        }
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

fn audited(
    licences: &Licences,
    name: &str,
    bytes: impl Read + Seek + Send,
    options: &AuditOptions,
) -> Result<rel_translator::Audit> {
    let mut log = Watched { bytes, looked: Instant::now(), interruption: None };
    let audit = licences.held.audit(name, &mut log, options);
    log.interruption.map_or(Ok(()), Err)?;
    Ok(audit?)
}

/// The findings, and their report in `csv` or `html` if one is wanted.
#[pyfunction]
pub(crate) fn audit(
    py: Python,
    licences: &Licences,
    log: (String, Log),
    layout: &Layout,
    listed: Option<usize>,
    report: Option<&str>,
) -> Result<(String, Option<String>)> {
    if let Some(other) = report.filter(|it| !["csv", "html"].contains(it)) {
        return Err(Message::new(format!("`report` is `csv` or `html`, not `{other}`")).into());
    }
    let options =
        AuditOptions::default().log(layout.log.clone()).at(layout.at).timelines(report == Some("html"));
    let ((name, log), options) = (log, listed.into_iter().fold(options, AuditOptions::listed));
    py.detach(|| {
        let audit = match log {
            Log::Bytes(bytes) => audited(licences, &name, Cursor::new(bytes), &options)?,
            Log::Path(path) => audited(licences, &name, File::open(path).map_err(PyErr::from)?, &options)?,
        };
        Ok((json(&audit)?, report.map(|it| if it == "html" { audit.to_html(&name) } else { audit.to_csv() })))
    })
}

/// Rows of CSV, each after its number.
type Rows = Vec<(u64, PyBackedBytes)>;
/// The list of an audit that an item belongs to, and its JSON.
type Finding = (&'static str, String);

/// An audit in parts, of a table with this header.
#[pyclass(module = "rel_translator._native")]
pub(crate) struct Split {
    split: SplitAudit,
    header: String,
    parts: usize,
    /// That of the part which is being judged.
    auditor: Option<rel_translator::Auditor>,
    #[pyo3(get)]
    ignored: Vec<String>,
}

const LOG: &str = "log";

#[pymethods]
impl Split {
    #[new]
    fn new(
        licences: &Licences,
        layout: &Layout,
        header: String,
        parts: usize,
        notes: Vec<String>,
    ) -> Result<Self> {
        let mut split = licences.held.split_audit(layout.at, layout.log.clone());
        for note in notes {
            split.learn(serde_json::from_str(&note).map_err(|error| Message::new(error.to_string()))?)?;
        }
        let (_, ignored) = split.read_rows(LOG, &header, &[])?;
        Ok(Self { split, header, parts, auditor: None, ignored })
    }

    fn survey(&mut self, rows: Rows) -> Result<()> {
        self.read(&rows)?.iter().flatten().flatten().for_each(|request| self.split.survey(request));
        Ok(())
    }

    fn notes(&self) -> Result<Vec<String>> {
        self.split.notes().map(|note| json(&note)).collect()
    }

    /// For each row its part, and the seconds and nanoseconds by which it sorts. Those that any part may judge are
    /// spread by their numbers.
    fn place(&self, rows: Rows) -> Result<Vec<(usize, i64, i64)>> {
        let place = |((line, _), read): (&(u64, _), Option<std::result::Result<Request, _>>)| {
            let (part, (seconds, nanos)) = match read {
                Some(Ok(request)) => (self.split.part(&request, self.parts)?, SplitAudit::sort_key(&request)),
                _ => (None, (0, 0)),
            };
            Ok((part.unwrap_or(*line as usize % self.parts.max(1)), seconds, nanos))
        };
        rows.iter().zip(self.read(&rows)?).map(place).collect()
    }

    fn begin(&mut self, part: usize) {
        self.auditor = Some(self.split.auditor(part, self.parts));
    }

    /// Judges the next rows of the part, and gives their violations and those that cannot be read.
    fn judge(&mut self, rows: Rows) -> Result<Vec<Finding>> {
        let (read, mut findings) = (self.read(&rows)?, Vec::new());
        let auditor = self.auditor.as_mut().ok_or_else(not_begun)?;
        for ((line, _), read) in rows.iter().zip(read) {
            match read {
                Some(Ok(request)) => _ = auditor.record(*line, &request)?,
                Some(Err(fault)) => findings.push(("bad_rows", json(&fault)?)),
                None => {}
            }
        }
        findings.extend(listed("violations", auditor.take_violations())?);
        Ok(findings)
    }

    /// The duties and limits of the part, and then the rest of its audit.
    fn finish(&mut self) -> Result<Vec<Finding>> {
        let mut audit = self.auditor.take().ok_or_else(not_begun)?.finish();
        let lists = [listed("duties", audit.duties.split_off(0))?, listed("left", audit.left.split_off(0))?];
        (audit.groups, audit.duty_groups) = Default::default();
        Ok(lists.into_iter().flatten().chain([("part", json(&audit)?)]).collect())
    }
}

impl Split {
    fn read(&self, rows: &Rows) -> Result<Vec<Option<std::result::Result<Request, Message>>>> {
        let rows = Vec::from_iter(rows.iter().map(|(line, row)| (*line, &**row)));
        Ok(self.split.read_rows(LOG, &self.header, &rows)?.0)
    }
}

fn listed(list: &'static str, items: Vec<impl serde::Serialize>) -> Result<Vec<Finding>> {
    items.iter().map(|item| Ok((list, json(item)?))).collect()
}

fn not_begun() -> PyErr {
    PyValueError::new_err("no part has been begun")
}
