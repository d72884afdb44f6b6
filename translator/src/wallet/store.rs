//! Licences as the record keeps them: the bytes that were given, and the options that they were read with.

use rusqlite::params;

use super::fault::{Fault, Result};
use super::sql::Sql;
use crate::input::document::{Document, sha256};
use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::message::Error;

/// Digits of the fingerprint in a handle.
const HANDLE_DIGITS: usize = 12;

/// Keeps a licence, and gives its id.
pub(super) fn put(sql: Sql, licence: &Licence) -> Result<i64> {
    let (options, bytes) = (&licence.options.core, licence.document.source.bytes());
    let id = sql.insert(
        "INSERT INTO licence (handle, name, language, zone, media_type, after_use, digest, bytes)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            new_handle(sql, licence)?,
            licence.name(),
            licence.language().name(),
            options.zone.to_string(),
            options.media_type.as_ref().map(|media| media.0.as_str()),
            sql.last_use()?,
            sha256(bytes),
            bytes,
        ],
    )?;
    for (setting, position) in options.settings.iter().zip(0..) {
        let file = setting.file.as_ref().map(|file| file.bytes());
        sql.run(
            "INSERT INTO setting VALUES (?, ?, ?, ?, ?)",
            (id, position, &setting.name, &setting.value, file),
        )?;
    }
    Ok(id)
}

/// Reads a licence again, by itself.
pub(super) fn get(sql: Sql, id: i64) -> Result<Licence> {
    let query = "SELECT name, language, zone, media_type, digest, bytes FROM licence WHERE id = ?";
    let (name, language, zone, media_type, recorded, bytes): (
        String,
        String,
        String,
        Option<String>,
        String,
        Vec<u8>,
    ) = sql.first(query, [id])?.ok_or_else(missing)?;
    if sha256(&bytes) != recorded {
        return Err(Fault::damaged(format!("the licence `{name}` is not as it was added")));
    }
    let settings: Vec<(String, String, Option<Vec<u8>>)> =
        sql.rows("SELECT name, value, file FROM setting WHERE licence = ? ORDER BY position", [id])?;
    let read = || -> Result<Licence, Error> {
        let mut options = ReadOptions::default().language(language.parse()?).zone(zone.parse()?);
        options = media_type.iter().try_fold(options, |options, media| options.media_type(media))?;
        options = settings.into_iter().try_fold(options, |options, (name, value, file)| match file {
            Some(file) => options.setting_with_file(&name, &value, file),
            None => options.setting(&name, &value),
        })?;
        // Options that pick several policies gave one of them, which its handle tells.
        let mut picked = Licence::read_all(&name, bytes.as_slice(), &options)?;
        let is_own =
            |licence: &Licence| handle(sql, id).is_ok_and(|handle| digits(licence).starts_with(&handle));
        let own = if picked.len() > 1 { picked.iter().position(is_own) } else { None };
        Ok(picked.swap_remove(own.unwrap_or(0)))
    };
    // A reader that has been corrected may refuse what an earlier release took. That must not lock the others away.
    read().or_else(|error| {
        let language = language.parse().map_err(Fault::damaged)?;
        Ok(Licence::unreadable(Document::new(name.clone(), bytes.clone())?, language, &error.message))
    })
}

/// The short name of a licence, which never changes.
pub(super) fn handle(sql: Sql, id: i64) -> Result<String> {
    let (handle,) = sql.first("SELECT handle FROM licence WHERE id = ?", [id])?.ok_or_else(missing)?;
    Ok(handle)
}

/// The ids of all licences, in the order of their adding.
pub(super) fn all(sql: Sql) -> Result<Vec<i64>> {
    sql.ids("SELECT id FROM licence ORDER BY id", [])
}

fn new_handle(sql: Sql, licence: &Licence) -> Result<String> {
    let mut digits = digits(licence);
    if sql.ids("SELECT id FROM licence WHERE handle = ?", [&digits[..HANDLE_DIGITS]])?.is_empty() {
        digits.truncate(HANDLE_DIGITS);
    }
    Ok(digits)
}

fn digits(licence: &Licence) -> String {
    licence.fingerprint().trim_start_matches("urn:uuid:").replace('-', "")
}

fn missing() -> Fault {
    Fault::damaged("a licence is missing")
}
