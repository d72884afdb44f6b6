//! Licences and their use, kept in one SQLite file. `docs/reference/wallet.md` describes the format.

mod add;
mod charge;
mod draws;
mod export;
mod fault;
mod file;
mod identity;
mod list;
mod rebuild;
mod request;
mod shelf;
mod sql;
mod store;
mod uses;
pub(crate) mod waiting;
mod warnings;

use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use rusqlite::{Connection, TransactionBehavior};

pub use self::add::Added;
pub use self::export::Export;
use self::fault::{Fault, Result};
pub use self::list::{Holding, Left, Remainder};
pub use self::request::{Receipt, UseOptions};
use self::shelf::Shelf;
use self::sql::Sql;
use crate::message::{Error, Message};

/// Licences and their use, kept on disk. Any number of processes may open one wallet: each call is one
/// transaction, waits for its turn, and returns only once what it did is durable.
///
/// ```
/// use rel_translator::{Decision, Licence, Request, UseOptions, Wallet};
///
/// # let folder = tempfile::tempdir()?;
/// let mut wallet = Wallet::open(folder.path().join("wallet.db"))?;
/// let preview: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
/// wallet.add(&[preview])?;
/// let receipt = wallet.request(&Request::new("play", "cid:song-a"), &UseOptions::default().now(true))?;
/// assert_eq!((receipt.decision, receipt.left.and_then(|left| left.uses)), (Decision::Permit, Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Wallet {
    connection: Connection,
    /// The path as given.
    name: String,
    /// The absolute path, if the file exists.
    path: Option<PathBuf>,
}

/// What a transaction does.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write,
}

impl Wallet {
    /// Opens a wallet, and makes it if there is none: a file, and any folders, for their owner alone.
    /// A file that is foreign, damaged or of a newer format is refused and left as it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::connect(path.as_ref(), |path| file::open(path).map(Some))
    }

    /// Like [`open`](Self::open), but makes nothing. A wallet that does not [exist](Self::exists) is empty, and
    /// records nothing.
    pub fn open_existing(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::connect(path.as_ref(), file::open_existing)
    }

    /// Whether there is a wallet at its path.
    pub fn exists(&self) -> bool {
        self.path.is_some()
    }

    /// `rel/wallet.db` in the platform's data folder.
    pub fn default_path() -> Result<PathBuf, Error> {
        let folders = etcetera::base_strategy::choose_native_strategy().map_err(|_| {
            Message::new("there is no home folder to keep a wallet in").with_help("give `--wallet PATH`")
        })?;
        Ok(folders.data_dir().join("rel").join("wallet.db"))
    }

    fn connect(given: &Path, open: impl FnOnce(&Path) -> Result<Option<Connection>>) -> Result<Self, Error> {
        let name = given.display().to_string();
        let wallet = || -> Result<Self> {
            // SQLite reads `:memory:` and `file:...` as more than paths, but not once they are absolute.
            let path = std::path::absolute(given)?;
            Ok(match open(&path)? {
                Some(connection) => Self { connection, name: name.clone(), path: Some(path) },
                None => Self { connection: file::in_memory()?, name: name.clone(), path: None },
            })
        };
        wallet().map_err(|fault| fault.of(&name))
    }

    /// Does some work whole or not at all. If it finds the books stale, they are made anew first.
    fn transact<T>(&mut self, access: Access, work: impl Fn(&mut Shelf) -> Result<T>) -> Result<T, Error> {
        let checked = |shelf: &mut Shelf| rebuild::check_edition(shelf.sql).and_then(|()| work(shelf));
        let is_writable =
            |path: &Option<PathBuf>| path.as_deref().is_some_and(|it| file::ensure_writable(it).is_ok());
        let done = match self.attempt(access, checked) {
            Err(Fault::Stale) if !is_writable(&self.path) => {
                let copy = self.attempt(Access::Read, |shelf| rebuild::copy(shelf.sql));
                copy.and_then(|copy| work(&mut Shelf::new(Sql(&copy))))
            }
            Err(Fault::Stale) => self.attempt(Access::Write, |shelf| {
                rebuild::books(shelf.sql)?;
                work(shelf)
            }),
            done => done,
        };
        done.map_err(|fault| fault.of(&self.name))
    }

    fn attempt<T>(&mut self, access: Access, work: impl Fn(&mut Shelf) -> Result<T>) -> Result<T> {
        let behaviour = match (access, &self.path) {
            (Access::Read, _) => TransactionBehavior::Deferred,
            (Access::Write, Some(path)) => {
                file::ensure_writable(path).map(|()| TransactionBehavior::Immediate)?
            }
            (Access::Write, None) => return Err(Fault::File(std::io::ErrorKind::NotFound.into())),
        };
        let transaction = self.connection.transaction_with_behavior(behaviour)?;
        let done = work(&mut Shelf::new(Sql(&transaction)))?;
        transaction.commit()?;
        Ok(done)
    }
}
