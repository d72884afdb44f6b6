//! The uses in the record.

use super::fault::{Fault, Result};
use super::sql::Sql;
use crate::history::Request;
use crate::input::options::ReadOptions;
use crate::input::time::Time;

/// Reads a request as the record keeps it.
pub(super) fn recorded(json: String) -> Result<Request> {
    Request::read("a recorded use", json, &ReadOptions::default()).map_err(Fault::damaged)
}

/// When the last recorded use starts.
pub(super) fn latest(sql: Sql) -> Result<Option<Time>> {
    let last = sql.first("SELECT request FROM use ORDER BY id DESC LIMIT 1", [])?;
    last.map(|(request,)| Ok(Time(recorded(request)?.0.at))).transpose()
}
