//! Python's values as the text that a flag or a history would give, and back.

use std::time::{Duration, SystemTime};

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyMapping, PyString, PyType};
use rel_core::time::{SECOND, Stamp};
use rel_translator::archive::texts;
use rel_translator::{Length, Message, Time, Zone};
use serde_json::Value;

use crate::errors::Result;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// The content of an input, which Python still owns.
#[derive(FromPyObject)]
pub(crate) enum Content {
    #[pyo3(annotation = "str")]
    Text(PyBackedStr),
    #[pyo3(annotation = "bytes")]
    Bytes(PyBackedBytes),
}

impl Content {
    pub(crate) fn borrowed(&self) -> texts::Content<'_> {
        match self {
            Self::Text(text) => texts::Content::Text(text),
            Self::Bytes(bytes) => texts::Content::Bytes(bytes),
        }
    }
}

/// A class of the standard library, imported when it is first needed.
struct Class(&'static str, &'static str, PyOnceLock<Py<PyType>>);

static DATETIME: Class = Class("datetime", "datetime", PyOnceLock::new());
static DATE: Class = Class("datetime", "date", PyOnceLock::new());
static TIME: Class = Class("datetime", "time", PyOnceLock::new());
static TIMEDELTA: Class = Class("datetime", "timedelta", PyOnceLock::new());
static NUMBER: Class = Class("numbers", "Number", PyOnceLock::new());

impl Class {
    fn get<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyType>> {
        self.2.import(py, self.0, self.1)
    }

    fn has(&self, value: &Object) -> PyResult<bool> {
        value.is_instance(self.get(value.py())?)
    }
}

pub(crate) fn mistyped(what: &str, expected: &str, value: &Object) -> PyErr {
    match value.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{what} must be {expected}, not `{name}`")),
        Err(error) => error,
    }
}

/// The text of one value. `None` has none, and nor have NaN and NaT, which stand for what a table lacks.
pub(crate) fn text(what: &str, value: &Object) -> Result<Option<PyBackedStr>> {
    let py = value.py();
    let text = if let Ok(text) = value.cast::<PyString>() {
        text.clone()
    } else if let Ok(truth) = value.cast::<PyBool>() {
        PyString::new(py, if truth.is_true() { "true" } else { "false" })
    } else if value.is_exact_instance_of::<PyInt>() {
        value.str()?
    } else if value.is_none() {
        return Ok(None);
    } else if let Some(plain) = unwrapped(value)? {
        return text(what, &plain);
    } else if value.is_instance_of::<PyFloat>() || NUMBER.has(value)? {
        if value.ne(value)? {
            return Ok(None);
        }
        value.str()?
    } else if DATE.has(value)? || TIME.has(value)? {
        if value.ne(value)? {
            return Ok(None);
        }
        value.call_method0(intern!(py, "isoformat"))?.str()?
    } else if TIMEDELTA.has(value)? {
        let (is_negative, size) = signed(value)?;
        PyString::new(py, &format!("{}{}", if is_negative { "-" } else { "" }, Length::from(size)))
    } else {
        return Err(mistyped(what, "text, a number, a time or a duration", value).into());
    };
    Ok(Some(text.try_into()?))
}

/// The plain value for one of NumPy's or pandas' that is neither a number nor of a standard class.
fn unwrapped<'py>(value: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    if value.is_instance_of::<PyFloat>() || value.is_instance_of::<PyInt>() {
        return Ok(None);
    }
    let py = value.py();
    let scalar = match value.get_type().name()?.to_str()? {
        "NAType" => return Ok(Some(py.None().into_bound(py))),
        "bool" | "bool_" => value.clone(),
        // In nanoseconds, `item` would give a bare number, which reads as seconds.
        kind @ ("datetime64" | "timedelta64") => value.call_method1("astype", (format!("{kind}[us]"),))?,
        _ => return Ok(None),
    };
    let plain = scalar.call_method0("item")?;
    // So it does for what `datetime` cannot hold.
    if plain.is_exact_instance_of::<PyInt>() { Ok(Some(value.str()?.into_any())) } else { Ok(Some(plain)) }
}

/// The items of a list, set or other collection, or `None` for one value.
pub(crate) fn items<'py>(value: &Object<'py>) -> Option<PyResult<Vec<Object<'py>>>> {
    let is_one = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyInt>()
        || value.is_instance_of::<PyFloat>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>()
        || value.cast::<PyMapping>().is_ok();
    if is_one { None } else { value.try_iter().ok().map(Iterator::collect) }
}

/// The keys and values of a mapping, or `None` for anything else.
pub(crate) fn entries<'py>(value: &Object<'py>) -> Option<PyResult<Vec<(Object<'py>, Object<'py>)>>> {
    match value.cast::<PyDict>() {
        Ok(dict) => Some(Ok(dict.iter().collect())),
        Err(_) => Some(value.cast::<PyMapping>().ok()?.items().and_then(|items| items.extract())),
    }
}

/// Mappings, collections and values as JSON, in which every value is text.
pub(crate) fn tree(value: &Object, depth: usize) -> Result<Value> {
    if depth > rel_core::limits::DATA_NESTING {
        return Err(Message::new("a use is nested too deeply, or holds itself").into());
    }
    if let Some(entries) = entries(value) {
        let entry = |(key, value): &(Object, Object)| {
            Ok((text("a key", key)?.as_deref().unwrap_or_default().to_owned(), tree(value, depth + 1)?))
        };
        return entries?.iter().map(entry).collect::<Result<_>>().map(Value::Object);
    }
    match items(value) {
        Some(items) => items?.iter().map(|item| tree(item, depth + 1)).collect(),
        None => Ok(text("a value", value)?.as_deref().into()),
    }
}

/// A `timedelta` as its sign and its size.
fn signed(delta: &Object) -> PyResult<(bool, Duration)> {
    let py = delta.py();
    let part = |name| delta.getattr(name)?.extract::<i64>();
    let seconds = part(intern!(py, "days"))? * 86_400 + part(intern!(py, "seconds"))?;
    let whole = Duration::from_secs(seconds.unsigned_abs());
    let fraction = Duration::from_micros(part(intern!(py, "microseconds"))?.unsigned_abs());
    Ok((seconds < 0, if seconds < 0 { whole - fraction } else { whole + fraction }))
}

/// A number of seconds as its sign and its size, if the value is one.
fn seconds(value: &Object) -> Option<(bool, Duration)> {
    let is_number = !value.is_instance_of::<PyString>() && !value.is_instance_of::<PyBool>();
    let is_number = is_number && unwrapped(value).ok()?.is_none();
    let seconds: f64 = is_number.then(|| value.extract().ok())??;
    Some((seconds < 0.0, Duration::try_from_secs_f64(seconds.abs()).ok()?))
}

/// The time from 1970 to a `datetime` that has a zone. It is quicker to take than its text.
fn since_1970(value: &Object) -> PyResult<Option<(bool, Duration)>> {
    static EPOCH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = value.py();
    if !value.is_exact_instance(DATETIME.get(py)?) || value.getattr(intern!(py, "tzinfo"))?.is_none() {
        return Ok(None);
    }
    let epoch = EPOCH.get_or_try_init(py, || {
        DATETIME.get(py)?.call_method1("fromisoformat", ("1970-01-01T00:00:00+00:00",)).map(Bound::unbind)
    })?;
    signed(&value.sub(epoch)?).map(Some)
}

/// A `datetime`, a `date`, seconds from 1970, or text. One that names no zone is in `zone`.
pub(crate) fn time(value: &Object, zone: &Zone) -> Result<Time> {
    let instant = since_1970(value)?.or_else(|| seconds(value)).and_then(|since| match since {
        (true, size) => SystemTime::UNIX_EPOCH.checked_sub(size),
        (false, size) => SystemTime::UNIX_EPOCH.checked_add(size),
    });
    match instant {
        Some(instant) => Ok(instant.into()),
        None => Ok(Time::parse_in(text("a time", value)?.as_deref().unwrap_or_default(), zone)?),
    }
}

/// A `timedelta`, seconds, or text.
pub(crate) fn length(value: &Object) -> Result<Length> {
    let is_delta = value.is_exact_instance(TIMEDELTA.get(value.py())?);
    match if is_delta { Some(signed(value)?) } else { seconds(value) } {
        Some((false, size)) => Ok(size.into()),
        _ => Ok(text("a length", value)?.as_deref().unwrap_or_default().parse()?),
    }
}

const MICROSECOND: i128 = SECOND / 1_000_000;

/// From 1970 to a time in a result.
#[pyfunction]
pub(crate) fn microseconds_to(time: &str) -> Result<i128> {
    let stamp = Stamp::parse(time, &Default::default()).map_err(|fault| Message::new(fault.message))?;
    Ok(stamp.start.0.div_euclid(MICROSECOND))
}

/// In a length in a result.
#[pyfunction]
pub(crate) fn microseconds_in(length: &str) -> Result<i128> {
    let duration = length.parse::<rel_core::time::Duration>().map_err(|fault| Message::new(fault.message))?;
    Ok(duration.nanos / MICROSECOND)
}
