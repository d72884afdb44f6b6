//! Results and failures on their way to Python.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rel_translator::operations::records::Failure;
use rel_translator::{Error, Message};
use serde::Serialize;

pyo3::import_exception!(rel_translator._errors, InputError);
pyo3::import_exception!(rel_translator._errors, Refusal);

/// Why a call fails. Each of the library's errors becomes the package's exception for it.
pub(crate) struct Raised(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Raised>;

pub(crate) fn json(result: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(result).map_err(|error| PyRuntimeError::new_err(error.to_string()))?)
}

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        json(&Failure::from(error)).map_or_else(|it| it, |it| Self(InputError::new_err(it)))
    }
}

impl From<Message> for Raised {
    fn from(message: Message) -> Self {
        Error::from(message).into()
    }
}

impl From<Box<rel_translator::Refusal>> for Raised {
    fn from(refusal: Box<rel_translator::Refusal>) -> Self {
        refused(&refusal.cause, &refusal)
    }
}

/// A licence that is too large to write is bad input, and no definite no.
pub(crate) fn refused(cause: &Message, refusal: &impl Serialize) -> Raised {
    #[derive(Serialize)]
    struct Refused<T> {
        error: String,
        #[serde(flatten)]
        refusal: T,
    }
    if cause.is_past_limit {
        return cause.clone().into();
    }
    json(&Refused { error: cause.to_string(), refusal })
        .map_or_else(|it| it, |it| Raised(Refusal::new_err(it)))
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(Raised(error): Raised) -> Self {
        error
    }
}
