//! Statements, each prepared once.

use rusqlite::{Connection, OptionalExtension, Params, Row};

use super::fault::Result;

/// A connection inside a transaction.
#[derive(Clone, Copy)]
pub(super) struct Sql<'a>(pub &'a Connection);

impl Sql<'_> {
    pub(super) fn run(self, statement: &str, values: impl Params) -> Result<()> {
        self.0.prepare_cached(statement)?.execute(values)?;
        Ok(())
    }

    /// Inserts a row, and gives its id.
    pub(super) fn insert(self, statement: &str, values: impl Params) -> Result<i64> {
        Ok(self.0.prepare_cached(statement)?.insert(values)?)
    }

    pub(super) fn rows<T: Columns>(self, query: &str, values: impl Params) -> Result<Vec<T>> {
        let mut query = self.0.prepare_cached(query)?;
        Ok(query.query_map(values, |row| T::try_from(row))?.collect::<Result<_, _>>()?)
    }

    pub(super) fn first<T: Columns>(self, query: &str, values: impl Params) -> Result<Option<T>> {
        Ok(self.0.prepare_cached(query)?.query_row(values, |row| T::try_from(row)).optional()?)
    }

    /// The result of a query for ids.
    pub(super) fn ids(self, query: &str, values: impl Params) -> Result<Vec<i64>> {
        Ok(self.rows(query, values)?.into_iter().map(|(id,)| id).collect())
    }

    /// The id of the last use, or 0.
    pub(super) fn last_use(self) -> Result<i64> {
        Ok(self.first("SELECT id FROM use ORDER BY id DESC LIMIT 1", [])?.map_or(0, |(id,)| id))
    }
}

/// A tuple that a row can be read as.
pub(super) trait Columns: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error> {}

impl<T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>> Columns for T {}
