//! One use from keyword arguments. A compiled decision comes through here, so it builds nothing on the way.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyString};
use rel_translator::{Message, Request, Zone};

use crate::errors::Result;
use crate::values::{self, Object, mistyped};

pub(crate) type Fields<'a, 'py> = Option<&'a Bound<'py, PyDict>>;

pub(crate) fn request(action: &str, asset: &str, fields: Fields, zone: &Zone) -> Result<Request> {
    let mut request = Request::new(action.trim(), asset);
    for (key, value) in fields.into_iter().flat_map(|fields| fields.iter()) {
        request = with_field(request, key.cast::<PyString>().map_err(PyErr::from)?.to_str()?, &value, zone)?;
    }
    Ok(request)
}

fn with_field(request: Request, key: &str, value: &Object, zone: &Zone) -> Result<Request> {
    Ok(match key {
        "party" | "at" | "lasts" | "times" | "context" | "fulfilled" | "violated" | "part_of"
            if value.is_none() =>
        {
            request
        }
        "party" => request.party(values::text("`party`", value)?.as_deref().unwrap_or_default()),
        "at" => request.at(values::time(value, zone)?),
        "lasts" => request.lasts(values::length(value)?),
        "times" => match value.extract() {
            Ok(times @ 1..) => request.times(times),
            _ => {
                return Err(
                    Message::new(format!("`times` must be a whole number from 1, not `{value}`")).into()
                );
            }
        },
        "fulfilled" => each(&several("a duty", value)?.unwrap_or_default()).fold(request, Request::fulfilled),
        "violated" => each(&several("a duty", value)?.unwrap_or_default()).fold(request, Request::violated),
        "context" => with_lists(request, "`context`", value, |request, attribute, values| {
            request.context_all(attribute, each(values), zone)
        })?,
        "part_of" => with_lists(request, "`part_of`", value, |request, member, collections| {
            request.part_of(member, each(collections))
        })?,
        _ => return Err(PyTypeError::new_err(format!("a use has no field `{key}`")).into()),
    })
}

type Texts = [Option<PyBackedStr>];

/// The items of a collection, or one value as a list of one. `None` if it says nothing.
fn several(what: &str, value: &Object) -> Result<Option<Vec<Option<PyBackedStr>>>> {
    match values::items(value) {
        Some(items) => items?.iter().map(|item| values::text(what, item)).collect::<Result<_>>().map(Some),
        None => Ok(values::text(what, value)?.map(|one| vec![Some(one)])),
    }
}

/// A missing item is a blank, which is unknown.
fn each(texts: &Texts) -> impl Iterator<Item = &str> {
    texts.iter().map(|text| text.as_deref().unwrap_or_default())
}

fn with_lists(
    mut request: Request,
    what: &str,
    mapping: &Object,
    add: impl Fn(Request, &str, &Texts) -> Request,
) -> Result<Request> {
    for (key, value) in values::entries(mapping).ok_or_else(|| mistyped(what, "a mapping", mapping))?? {
        if let Some(texts) = several("a value", &value)? {
            request = add(request, values::text("a key", &key)?.as_deref().unwrap_or_default(), &texts);
        }
    }
    Ok(request)
}
