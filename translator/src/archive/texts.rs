//! Licences that a caller has in memory, as the inputs of a batch.

use std::path::{Path, PathBuf};

use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::licence::catalogue::Catalogue;
use crate::message::Error;
use crate::operations::given;

/// A licence that has not been read yet.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    /// In whatever encoding it declares or shows.
    Bytes(&'a [u8]),
    /// Already decoded.
    Text(&'a str),
}

impl Content<'_> {
    pub fn read(self, name: &str, options: &ReadOptions) -> Result<Licence, Error> {
        match self {
            Self::Bytes(bytes) => Licence::read(name, bytes, options),
            Self::Text(text) => Licence::parse(name, text, options),
        }
    }

    pub fn catalogue(self, name: &str, options: &ReadOptions) -> Result<Catalogue, Error> {
        match self {
            Self::Bytes(bytes) => Catalogue::read(name, bytes, options),
            Self::Text(text) => Catalogue::parse(name, text, options),
        }
    }

    /// Bytes that are read as it is.
    pub fn bytes(self) -> Vec<u8> {
        match self {
            Self::Bytes(bytes) => bytes.into(),
            Self::Text(text) => given::text(text),
        }
    }
}

/// Each with its name, which need not be its alone.
#[derive(Clone, Copy)]
pub struct Texts<'a>(pub &'a [(&'a str, Content<'a>)]);

impl<'a> Texts<'a> {
    /// What stands for each where a file has its path: its name, and under that its position. So relatives are taken
    /// by name, as files are, and the order of the inputs makes no difference.
    pub(super) fn paths(self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().enumerate().map(|(position, (name, _))| Path::new(name).join(position.to_string()))
    }

    pub(super) fn at(self, path: &Path) -> Option<(&'a str, Content<'a>)> {
        self.0.get(path.file_name()?.to_str()?.parse::<usize>().ok()?).copied()
    }
}
