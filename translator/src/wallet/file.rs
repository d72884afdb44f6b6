//! Opening the file. One that is not a wallet of a known format is refused before anything could write to it.
//!
//! The rollback journal is used, not a write-ahead log: between commands a wallet is one file.

use std::fmt::Write;
use std::fs::{self, DirBuilder, OpenOptions};
use std::io::ErrorKind;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use super::fault::{Fault, Result};
use super::sql::Sql;
use super::waiting;

/// `RELW` in ASCII.
const APPLICATION_ID: i32 = 0x5245_4c57;
const FORMAT: i32 = 1;
const SCHEMA: &str = include_str!("schema.sql");
/// No database is shorter than this, but SQLite takes some shorter files for empty ones.
const SMALLEST_PAGE: u64 = 512;
/// A wallet up to this size is checked whole on opening; a larger one as far as it is read.
const CHECKED_BYTES: u64 = 1 << 20;

/// Opens the wallet at an absolute path, and makes it if there is none.
pub(super) fn open(path: &Path) -> Result<Connection> {
    create(path)?;
    let (mut connection, is_blank) = connect(path)?;
    if is_blank {
        ensure_writable(path)?;
        #[cfg(unix)]
        fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
        set_up(&mut connection)?;
    }
    Ok(connection)
}

/// Opens the wallet at an absolute path, if there is one.
pub(super) fn open_existing(path: &Path) -> Result<Option<Connection>> {
    if !path.try_exists()? {
        return Ok(None);
    }
    let (connection, is_blank) = connect(path)?;
    Ok((!is_blank).then_some(connection))
}

/// An empty wallet that is in no file.
pub(super) fn in_memory() -> Result<Connection> {
    let mut connection = Connection::open_in_memory()?;
    set_up(&mut connection)?;
    Ok(connection)
}

/// Honours the mode of the file, even for a user whom the system would let write.
pub(super) fn ensure_writable(path: &Path) -> Result<()> {
    if fs::metadata(path)?.permissions().readonly() { Err(Fault::ReadOnly) } else { Ok(()) }
}

/// Checks the structure of the whole file.
pub(super) fn check(sql: Sql) -> Result<()> {
    match sql.first::<(String,)>("PRAGMA quick_check(1)", [])? {
        Some((finding,)) if finding != "ok" => Err(Fault::damaged("its pages do not fit together")),
        _ => Ok(()),
    }
}

/// Makes an empty file that only its owner can read. SQLite gives the journal the same mode.
fn create(path: &Path) -> Result<()> {
    // Closing a file drops all of this process's locks on it, so no other thread may have it open by then.
    static CREATING: Mutex<()> = Mutex::new(());
    let _alone = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut folders, mut file) = (DirBuilder::new(), OpenOptions::new());
    #[cfg(unix)]
    {
        use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
        folders.mode(0o700);
        file.mode(0o600);
    }
    path.parent().map_or(Ok(()), |folder| folders.recursive(true).create(folder))?;
    match file.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
        _ => Ok(()),
    }
}

/// Connects to a file that exists, and says whether it is still blank.
fn connect(path: &Path) -> Result<(Connection, bool)> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() || (1..SMALLEST_PAGE).contains(&metadata.len()) {
        return Err(Fault::Foreign);
    }
    glance(path)?;
    let mut connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.busy_handler(Some(waiting::wait))?;
    connection.set_prepared_statement_cache_capacity(64);
    // A commit is the removal of the journal, and only `EXTRA` waits for that to reach the disk.
    connection
        .execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA cell_size_check = ON")?;
    let reading = connection.transaction()?;
    let is_blank = is_blank(&reading)?;
    if metadata.len() <= CHECKED_BYTES {
        check(Sql(&reading))?;
    }
    drop(reading);
    Ok((connection, is_blank))
}

/// Looks at the header without locks or recovery, since an ordinary connection would replay the journal of
/// another program's database. A wallet in the middle of a commit may be unreadable so, which decides nothing.
fn glance(path: &Path) -> Result<()> {
    let mut uri = String::from("file:");
    path.as_os_str().as_encoded_bytes().iter().for_each(|byte| _ = write!(uri, "%{byte:02x}"));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let mut connection = Connection::open_with_flags(uri + "?immutable=1", flags)?;
    match is_blank(&*connection.transaction()?) {
        Err(refusal @ (Fault::Foreign | Fault::Newer(_))) => Err(refusal),
        _ => Ok(()),
    }
}

/// Whether the file is empty. Fails if it is neither that nor a wallet of this format.
fn is_blank(connection: &Connection) -> Result<bool> {
    if header(connection, "page_count")? == 0 {
        return Ok(true);
    }
    match (header(connection, "application_id")?, header(connection, "user_version")?) {
        (APPLICATION_ID, FORMAT) => Ok(false),
        (APPLICATION_ID, format) if format > FORMAT => Err(Fault::Newer(format)),
        _ => Err(Fault::Foreign),
    }
}

fn header(connection: &Connection, field: &str) -> Result<i32> {
    Ok(connection.pragma_query_value(None, field, |row| row.get(0))?)
}

/// Makes the tables, unless another process has just done so.
fn set_up(connection: &mut Connection) -> Result<()> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if header(&transaction, "application_id")? == 0 {
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", FORMAT)?;
        transaction.execute_batch(SCHEMA)?;
    }
    Ok(transaction.commit()?)
}
