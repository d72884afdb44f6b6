//! Making the books anew from the record, once licences are no longer read as the books assume.

use super::charge::{self, Ruling};
use super::fault::{Fault, Result};
use super::shelf::{self, Shelf};
use super::sql::Sql;
use super::{draws, request, store};
use crate::Algorithm;

const BOOKS: [&str; 7] = ["layout", "scope", "kin", "meter", "draw", "claim", "dead_end"];

/// Indexes every licence, and plays every use and export again in its order. It fails rather than forget a use.
pub(super) fn books(sql: Sql) -> Result<()> {
    BOOKS.iter().try_for_each(|table| sql.run(&format!("DELETE FROM {table}"), []))?;
    let licences = store::all(sql)?;
    licences.iter().try_for_each(|&id| shelf::index_kin(sql, id, &store::get(sql, id)?))?;
    licences.iter().try_for_each(|&id| shelf::index_rules(sql, id, &shelf::linked(sql, id)?.0))?;

    let exports: Vec<(i64, i64)> = sql.rows("SELECT licence, after_use FROM export ORDER BY id", [])?;
    let mut exports = exports.into_iter().peekable();
    for (id, request, algorithm) in
        sql.rows::<(i64, String, String)>("SELECT id, request, algorithm FROM use ORDER BY id", [])?
    {
        while let Some((licence, _)) = exports.next_if(|&(_, after_use)| after_use < id) {
            draws::fix(sql, licence)?;
        }
        replay(sql, id, request, algorithm.parse().map_err(Fault::damaged)?)?;
    }
    exports.try_for_each(|(licence, _)| draws::fix(sql, licence))
}

fn replay(sql: Sql, id: i64, request: String, algorithm: Algorithm) -> Result<()> {
    let (request, mut shelf) = (request::recorded(request)?, Shelf::new(sql));
    shelf.horizon = id;
    for algorithm in [algorithm, Algorithm::Lossless] {
        if let permit @ Ruling::Permit(_) = charge::decide(&mut shelf, &request.0, algorithm)? {
            return permit.book(&mut shelf);
        }
    }
    Err(Fault::damaged(format!("its licences do not allow the recorded use {id} ({request})")))
}
