//! What playing the record again has found.

use super::fault::Result;
use super::shelf::{self, Shelf};
use super::sql::Sql;
use super::{Access, Wallet, store, uses};
use crate::message::{Error, Message};

/// The most uses and licences that warnings name.
const NAMED: usize = 20;

impl Wallet {
    /// What a correction in the reading of licences has changed: the recorded uses that their licence no longer
    /// allows, which stay in the log and are charged to nothing, and the licences that now grant nothing.
    pub fn warnings(&mut self) -> Result<Vec<Message>, Error> {
        self.transact(Access::Read, |&mut Shelf { sql, .. }| {
            let mut warnings = Vec::new();
            let (uses, licences) = (noted(sql, "use")?, noted(sql, "licence")?);
            for &id in licences.iter().take(NAMED) {
                let licence = shelf::linked(sql, id)?.0;
                let cause =
                    licence.usage().void.as_ref().map(|cause| cause.message.as_str()).unwrap_or_default();
                warnings.push(Message::new(format!(
                    "`{}` ({}): {cause}",
                    licence.name(),
                    store::handle(sql, id)?
                )));
            }
            for &id in uses.iter().take(NAMED) {
                let query =
                    "SELECT request, name FROM use JOIN licence ON licence.id = use.licence WHERE use.id = ?";
                for (used, name) in sql.rows::<(String, String)>(query, [id])? {
                    let message = format!(
                        "the recorded use {id} ({}) is not allowed by `{name}` as that is now read",
                        uses::recorded(used)?
                    );
                    warnings.push(
                        Message::new(message).with_help("it stays in the log, and is charged to no licence"),
                    );
                }
            }
            let more = uses.len().saturating_sub(NAMED) + licences.len().saturating_sub(NAMED);
            warnings
                .extend((more > 0).then(|| Message::new(format!("and {more} more such uses or licences"))));
            Ok(warnings)
        })
    }
}

/// The ids of the uses or licences that playing the record again found to be dead ends.
fn noted(sql: Sql, kind: &str) -> Result<Vec<i64>> {
    let query = "SELECT CAST(substr(demand, length(?1) + 2) AS INTEGER) AS id FROM dead_end
        WHERE demand > ?1 || ' ' AND demand < ?1 || '!' ORDER BY id";
    sql.ids(query, [kind])
}
