//! Adding licences.

use std::collections::BTreeSet;

use serde::Serialize;

use super::fault::{Fault, Result};
use super::identity::{Identity, Likeness, Mark};
use super::shelf::{self, Shelf};
use super::sql::Sql;
use super::{Access, Wallet, store};
use crate::licence::Licence;
use crate::message::{Error, Message};

/// What came of adding one licence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Added {
    /// The wallet's short name for it, which never changes.
    pub id: String,
    /// The name under which it was read.
    pub name: String,
    /// False if the wallet has or had it already. Its meters then stay as they are.
    pub new: bool,
    /// What is doubtful in it.
    pub warnings: Vec<Message>,
}

impl Wallet {
    /// Adds all of the licences, or none. Each is kept as the bytes and options that it was read from. One that
    /// the wallet has or had already, in whatever layout, syntax or language, is never filled again.
    /// One that has the identifier of another and other terms is added with a warning, and both count.
    pub fn add(&mut self, licences: &[Licence]) -> Result<Vec<Added>, Error> {
        self.transact(Access::Write, |&mut Shelf { sql, .. }| {
            let places = licences.iter().map(|licence| place(sql, licence)).collect::<Result<Vec<_>>>()?;
            let new = licences.iter().zip(&places).filter(|(_, (_, added))| added.new);
            relink_dependants(sql, new.flat_map(|(licence, _)| shelf::ties(licence, true)).collect())?;
            licences
                .iter()
                .zip(places)
                .map(|(licence, (id, added))| settle(sql, licence, id, added))
                .collect()
        })
    }
}

/// Finds or makes the licence's place in the wallet, and gives its id there.
fn place(sql: Sql, licence: &Licence) -> Result<(i64, Added)> {
    let (name, identity, mut warnings) = (licence.name(), Identity::of(licence), Vec::new());
    let (id, new) = match identity.likeness(sql, licence)? {
        Likeness::Same(id) => {
            let facts = &licence.options.core.facts;
            if !facts.is_empty() && store::get(sql, id)?.options.core.facts != *facts {
                warnings.push(Message::new(format!("`{name}` keeps the facts that it was first added with")));
            }
            (id, false)
        }
        Likeness::New => (store::put(sql, licence)?, true),
        Likeness::Reissued(namesake) => {
            let handle = store::handle(sql, namesake)?;
            let message = format!(
                "`{name}` has the identifier of {handle} in the wallet but other terms, and both count"
            );
            let help = format!(
                "if it replaces that one, `rel wallet export {handle} --to LANGUAGE --move` takes that out"
            );
            warnings.push(Message::new(message).with_help(help));
            (store::put(sql, licence)?, true)
        }
    };
    if new {
        identity.mark_uids(sql, id)?;
        shelf::index_kin(sql, id, licence)?;
        shelf::index_rules(sql, id, licence)?;
        identity.mark_parts(sql, id)?;
    }
    Mark::Name.put(sql, name, id)?;
    Ok((id, Added { id: store::handle(sql, id)?, name: name.into(), new, warnings }))
}

/// Indexes anew the licences that need what is now on offer, and those that need them.
fn relink_dependants(sql: Sql, mut offers: BTreeSet<String>) -> Result<()> {
    let mut done = BTreeSet::new();
    while let Some(tie) = offers.pop_first() {
        for id in sql.ids("SELECT licence FROM kin WHERE tie = ? AND offers = 0", [tie])? {
            if done.insert(id) {
                offers.extend(shelf::ties(&relink(sql, id)?, true));
            }
        }
    }
    Ok(())
}

/// Indexes a licence with the meaning that it now has, unless that would unsettle what is charged to it.
fn relink(sql: Sql, id: i64) -> Result<Licence> {
    let (licence, _) = shelf::linked(sql, id)?;
    if let Some(cause) = licence.usage().void.as_ref().filter(|_| licence.sentence.is_none()) {
        return Err(licence.document.error(cause.clone()).into());
    }
    let charged =
        "SELECT licence FROM meter WHERE licence = ?1 UNION ALL SELECT licence FROM claim WHERE licence = ?1";
    let is_charged = sql.first::<(i64,)>(charged, [id])?.is_some();
    if is_charged && shelf::recorded_layout(sql, id)? != Some(shelf::layout(&licence)) {
        let message =
            format!("adding this would change the rules of `{}`, which is partly used", licence.name());
        return Err(Fault::input(message, "add licences that depend on each other before using them"));
    }
    shelf::index_rules(sql, id, &licence)?;
    Ok(licence)
}

/// Makes sure that a new licence is read from the wallet as it was given, and that it can grant something.
fn settle(sql: Sql, given: &Licence, id: i64, mut added: Added) -> Result<Added> {
    if added.new {
        let (kept, has_kin) = shelf::linked(sql, id)?;
        if given.sentence.is_none() || kept.fingerprint() != given.fingerprint() {
            let message =
                format!("`{}` was changed after it was read, and a wallet keeps what was read", given.name());
            return Err(Fault::input(message, "translate it, and add the translation"));
        }
        if let Some(cause) = &kept.usage().void {
            return Err(kept.document.error(cause.clone()).into());
        }
        if has_kin {
            shelf::index_rules(sql, id, &kept)?;
        }
        added.warnings.extend(kept.warnings());
    }
    Ok(added)
}
