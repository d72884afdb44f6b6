//! Making the books anew from the record, once licences are no longer read as the books assume.
//!
//! That happens in the transaction of the command that notices, or in memory if the file cannot be written. A release
//! that changes the tables raises `user_version`, and migrates in the same way.

use rusqlite::Connection;
use rusqlite::types::Value;

use super::fault::{Fault, Result};
use super::shelf::{self, EDITION, Shelf};
use super::sql::Sql;
use super::{charge, draws, file, store, uses};
use crate::decide::choose::Algorithm;

const RECORD: [&str; 6] = ["licence", "setting", "mark", "use", "answer", "export"];
const BOOKS: [&str; 7] = ["layout", "scope", "kin", "meter", "draw", "claim", "dead_end"];

fn note(sql: Sql, kind: &str, id: i64) -> Result<()> {
    sql.run("INSERT INTO dead_end VALUES (?)", [format!("{kind} {id}")])
}

/// Fails if the books were kept by a release that reads licences otherwise.
pub(super) fn check_edition(sql: Sql) -> Result<()> {
    let ends = ["ASC", "DESC"]
        .map(|order| sql.first(&format!("SELECT digest FROM layout ORDER BY licence {order} LIMIT 1"), []));
    ends.into_iter().try_for_each(|end: Result<Option<(String,)>>| match end? {
        Some((digest,)) if !digest.starts_with(EDITION) => Err(Fault::Stale),
        _ => Ok(()),
    })
}

/// A wallet in memory with the record of one that cannot be written, and books of its own.
pub(super) fn copy(sql: Sql) -> Result<Connection> {
    let copy = file::in_memory()?;
    for table in RECORD {
        let mut all = sql.0.prepare(&format!("SELECT * FROM {table}"))?;
        let columns = all.column_count();
        let insert = format!("INSERT INTO {table} VALUES ({})", vec!["?"; columns].join(", "));
        for row in
            all.query_map([], |row| (0..columns).map(|it| row.get(it)).collect::<Result<Vec<Value>, _>>())?
        {
            Sql(&copy).run(&insert, rusqlite::params_from_iter(row?))?;
        }
    }
    books(Sql(&copy))?;
    Ok(copy)
}

/// Indexes every licence, and plays every use and export again in its order. No use is forgotten.
pub(super) fn books(sql: Sql) -> Result<()> {
    BOOKS.iter().try_for_each(|table| sql.run(&format!("DELETE FROM {table}"), []))?;
    let licences = store::all(sql)?;
    licences.iter().try_for_each(|&id| shelf::index_kin(sql, id, &store::get(sql, id)?))?;
    for &id in &licences {
        let (licence, _) = shelf::linked(sql, id)?;
        shelf::index_rules(sql, id, &licence)?;
        licence.usage().void.iter().try_for_each(|_| note(sql, "licence", id))?;
    }
    let exports: Vec<(i64, i64)> = sql.rows("SELECT licence, after_use FROM export ORDER BY id", [])?;
    let mut exports = exports.into_iter().peekable();
    let uses: Vec<(i64, String, String, i64)> =
        sql.rows("SELECT id, request, algorithm, licence FROM use ORDER BY id", [])?;
    for (id, request, algorithm, payer) in uses {
        while let Some((licence, _)) = exports.next_if(|&(_, after_use)| after_use < id) {
            draws::fix(sql, licence)?;
        }
        replay(sql, id, request, algorithm.parse().map_err(Fault::damaged)?, payer)?;
    }
    exports.try_for_each(|(licence, _)| draws::fix(sql, licence))
}

fn replay(sql: Sql, id: i64, request: String, algorithm: Algorithm, payer: i64) -> Result<()> {
    let mut shelf = Shelf::new(sql);
    shelf.horizon = id;
    let (_, used, _) = charge::screened(&mut shelf, &uses::recorded(request)?.0)?;
    match charge::decide_again(&mut shelf, &used, algorithm, payer)? {
        Some(permit) => permit.book(&mut shelf),
        None => note(sql, "use", id),
    }
}
