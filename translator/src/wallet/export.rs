//! Writing out what is left of a licence.
//!
//! The result allows a continuation exactly when the original, with its past charges fixed, allows the past and that
//! continuation. Identifiers that a translation derives, such as those of shared meters, are new. For a move, one
//! transaction disables the licence and stores the output, which the caller writes afterwards.

use super::fault::{Fault, Result};
use super::identity::{self, Identity};
use super::shelf::Shelf;
use super::sql::Sql;
use super::{Access, Wallet, draws, store};
use crate::input::document;
use crate::message::Error;
use crate::translate::{Refusal, Report, TranslateOptions};

/// What is left of a licence, in some language.
#[derive(Clone)]
#[non_exhaustive]
pub struct Export {
    /// The wallet's short name for the licence.
    pub id: String,
    /// The licence written.
    pub bytes: Vec<u8>,
    /// What was proved and left behind. `None` if this repeats an earlier move.
    pub report: Option<Report>,
}

impl Export {
    /// The text written, unless the syntax is binary.
    pub fn text(&self) -> Option<&str> {
        str::from_utf8(&self.bytes).ok().filter(|text| !document::is_binary(text))
    }
}

/// The bytes may hold keys, so they are not shown.
impl std::fmt::Debug for Export {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Export").field("id", &self.id).field("report", &self.report).finish_non_exhaustive()
    }
}

/// An export, or the refusal to translate, which changes nothing.
type Outcome = Result<Export, Box<Refusal>>;

impl Wallet {
    /// Translates what is left of a licence, and fixes the charges made to it so far. It stays usable here.
    ///
    /// `licence` is its short id, the name under which it was added, or its own identifier.
    pub fn export(
        &mut self,
        licence: &str,
        options: &TranslateOptions,
    ) -> Result<Result<Export, Box<Refusal>>, Error> {
        self.transact(Access::Write, |shelf| export(shelf, licence, options, false))
    }

    /// Like [`export`](Self::export), but disables the licence here. The same transaction stores the output, and
    /// the same call gives it again, so a caller that fails to deliver it has lost nothing.
    pub fn move_out(
        &mut self,
        licence: &str,
        options: &TranslateOptions,
    ) -> Result<Result<Export, Box<Refusal>>, Error> {
        self.transact(Access::Write, |shelf| export(shelf, licence, options, true))
    }
}

fn export(shelf: &mut Shelf, wanted: &str, options: &TranslateOptions, moves: bool) -> Result<Outcome> {
    let sql = shelf.sql;
    let (licence, target) = identity::find(sql, wanted).map(|licence| (licence, options.flags()))?;
    let id = store::handle(sql, licence)?;
    if let Some(bytes) = earlier_move(sql, licence, &id, moves.then_some(&target))? {
        return Ok(Ok(Export { id, bytes, report: None }));
    }
    let held = shelf.get(licence)?;
    let mut residual = held.licence.residual(|meter| held.reading(meter));
    if held.has_kin {
        // Its own text would not say what it has from others.
        residual = residual.derive(residual.usage().clone());
    }
    let translation = match residual.translate(options) {
        Ok(translation) => translation,
        Err(refusal) => return Ok(Err(refusal)),
    };
    draws::fix(sql, licence)?;
    let written = Identity::of(&translation.licence);
    written.mark_uids(sql, licence)?;
    if !moves {
        written.mark_parts(sql, licence)?;
    }
    let row = (licence, sql.last_use()?, moves, target, translation.bytes());
    sql.run("INSERT INTO export (licence, after_use, moved, target, bytes) VALUES (?, ?, ?, ?, ?)", row)?;
    Ok(Ok(Export { id, bytes: translation.bytes().into(), report: Some(translation.report) }))
}

/// What an earlier move wrote. Any other export would be a second copy, and is refused.
fn earlier_move(sql: Sql, licence: i64, id: &str, repeat: Option<&String>) -> Result<Option<Vec<u8>>> {
    match sql.first::<(String, Vec<u8>)>(
        "SELECT target, bytes FROM export WHERE moved AND licence = ?",
        [licence],
    )? {
        Some((target, _)) if repeat != Some(&target) => Err(Fault::input(
            format!("{id} was moved out of the wallet, so another export would be a second copy"),
            format!("`rel wallet export {id} {target} --move` gives the first again"),
        )),
        earlier => Ok(earlier.map(|(_, bytes)| bytes)),
    }
}
