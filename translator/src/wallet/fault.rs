//! What can go wrong with a wallet, and the words for it.

use std::io;

use rusqlite::ErrorCode;

use crate::message::{Error, Message};

pub(super) type Result<T, E = Fault> = std::result::Result<T, E>;

#[derive(Debug)]
pub(super) enum Fault {
    Storage(rusqlite::Error),
    File(io::Error),
    Foreign,
    /// The file has this format.
    Newer(i32),
    /// In what way.
    Damaged(String),
    ReadOnly,
    /// The books were kept by a release that numbers rules or meters differently.
    Stale,
    /// The wallet is sound, and what was asked of it is not.
    Input(Error),
}

impl Fault {
    pub(super) fn input(message: String, help: impl Into<String>) -> Self {
        Self::Input(Message::new(message).with_help(help).into())
    }

    pub(super) fn damaged(what: impl std::fmt::Display) -> Self {
        Self::Damaged(what.to_string())
    }

    /// The error of the wallet at this path.
    pub(super) fn of(self, wallet: &str) -> Error {
        let message = match self {
            Self::Input(error) => return error,
            Self::Storage(error) => match error.sqlite_error_code() {
                Some(ErrorCode::NotADatabase) => return Self::Foreign.of(wallet),
                Some(ErrorCode::ReadOnly) => return Self::ReadOnly.of(wallet),
                Some(ErrorCode::DiskFull) => format!("cannot write the wallet `{wallet}`: the disk is full"),
                Some(ErrorCode::SystemIoFailure) => {
                    format!("cannot read or write the wallet `{wallet}`: the disk is full or has failed")
                }
                Some(ErrorCode::CannotOpen) => format!("cannot open the wallet `{wallet}` or its journal"),
                Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown) | None => {
                    return Self::damaged(error).of(wallet);
                }
                Some(_) => format!("cannot use the wallet `{wallet}`: {error}"),
            },
            Self::File(error) => format!("cannot open the wallet `{wallet}`: {}", error.kind()),
            Self::Foreign => format!("`{wallet}` is not a wallet, or its beginning is damaged"),
            Self::Newer(format) => {
                let message =
                    format!("the wallet `{wallet}` has format {format}, which is newer than this release");
                return Message::new(message).with_help("open it with a later release of rel").into();
            }
            Self::Damaged(what) => format!("the wallet `{wallet}` is damaged: {what}"),
            Self::ReadOnly => format!("the wallet `{wallet}` is read-only, so nothing can be recorded"),
            Self::Stale => format!("the wallet `{wallet}` is being used by another release at the same time"),
        };
        Message::new(message).into()
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::Storage(error)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::File(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        Self::damaged(error)
    }
}

impl From<std::num::ParseIntError> for Fault {
    fn from(error: std::num::ParseIntError) -> Self {
        Self::damaged(error)
    }
}
