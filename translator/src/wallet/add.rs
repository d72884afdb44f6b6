//! Adding licences.

use std::collections::BTreeSet;

use serde::Serialize;

use super::fault::{Fault, Result};
use super::identity::{Identity, Likeness, Mark};
use super::shelf::{self, Shelf};
use super::sql::Sql;
use super::{Access, Wallet, store};
use crate::{Error, Licence, Message};

/// What to do with a licence that has the identifier of one in the wallet and an asset in common with it, but
/// other terms. It may be a replacement, or what was left of that one, and would then double a right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reissue {
    /// Add nothing, and say why.
    #[default]
    Refuse,
    /// Add it, so that both count.
    Alongside,
}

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
    pub fn add(&mut self, licences: &[Licence], reissue: Reissue) -> Result<Vec<Added>, Error> {
        self.transact(Access::Write, |&mut Shelf { sql, .. }| {
            let places = licences.iter().map(|licence| place(sql, licence, reissue));
            let places: Vec<(i64, bool)> = places.collect::<Result<_>>()?;
            let new = || licences.iter().zip(&places).filter(|(_, (_, is_new))| *is_new);
            relink_dependants(sql, new().flat_map(|(licence, _)| shelf::ties(licence, true)).collect())?;
            licences.iter().zip(&places).map(|(licence, &(id, new))| settle(sql, licence, id, new)).collect()
        })
    }
}

/// Gives the id that the licence has in the wallet, and whether it is new there.
fn place(sql: Sql, licence: &Licence, reissue: Reissue) -> Result<(i64, bool)> {
    let (name, identity) = (licence.name(), Identity::of(licence));
    let (id, is_new) = match identity.likeness(sql, licence)? {
        Likeness::Same(id) => (id, false),
        Likeness::Reissued(id) if reissue == Reissue::Refuse => {
            let handle = store::handle(sql, id)?;
            let message = format!("`{name}` has the identifier of {handle} in the wallet, but other terms");
            return Err(Fault::input(message, "if both are meant to count, give `--alongside`"));
        }
        Likeness::New | Likeness::Reissued(_) => (store::put(sql, licence)?, true),
    };
    if is_new {
        identity.mark_uids(sql, id)?;
        shelf::index_kin(sql, id, licence)?;
        shelf::index_rules(sql, id, licence)?;
        identity.mark_parts(sql, id)?;
    }
    Mark::Name.put(sql, name, id)?;
    Ok((id, is_new))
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
    let charged =
        "SELECT licence FROM meter WHERE licence = ?1 UNION ALL SELECT licence FROM claim WHERE licence = ?1";
    let is_charged = sql.first::<(i64,)>(charged, [id])?.is_some();
    if is_charged && shelf::recorded_layout(sql, id)? != Some(shelf::layout(&licence)) {
        let message =
            format!("adding this would change the rules of `{}`, which is partly used", licence.name());
        return Err(Fault::input(message, "add licences that lean on each other before using them"));
    }
    shelf::index_rules(sql, id, &licence)?;
    Ok(licence)
}

/// Makes sure that a new licence is read from the wallet as it was given, and that it can grant something.
fn settle(sql: Sql, given: &Licence, id: i64, new: bool) -> Result<Added> {
    let mut warnings = Vec::new();
    if new {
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
        warnings = kept.warnings();
    }
    Ok(Added { id: store::handle(sql, id)?, name: given.name().into(), new, warnings })
}
