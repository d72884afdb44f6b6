//! Paths as a manifest keeps them: from its own folder, so that it can be moved with its files.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Spelling", from = "Spelling")]
pub struct Place(pub PathBuf);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Spelling {
    Text(String),
    /// A name that is not Unicode.
    Bytes(Vec<u8>),
}

impl From<&Path> for Place {
    fn from(path: &Path) -> Self {
        Self(path.into())
    }
}

impl From<Place> for Spelling {
    fn from(Place(path): Place) -> Self {
        match path.into_os_string().into_string() {
            Ok(text) => Self::Text(text.replace(std::path::MAIN_SEPARATOR, "/")),
            Err(other) => Self::Bytes(other.into_encoded_bytes()),
        }
    }
}

impl From<Spelling> for Place {
    fn from(spelling: Spelling) -> Self {
        Self(match spelling {
            Spelling::Text(text) => text.into(),
            #[cfg(unix)]
            Spelling::Bytes(bytes) => {
                <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
            }
            #[cfg(not(unix))]
            Spelling::Bytes(bytes) => String::from_utf8_lossy(&bytes).into_owned().into(),
        })
    }
}

/// The relative path that leads from a folder to another path. Both must start at the same place.
pub fn way(from: &Path, to: &Path) -> PathBuf {
    let [from, to] =
        [from, to].map(|path| Vec::from_iter(path.components().filter(|it| *it != Component::CurDir)));
    let shared = from.iter().zip(&to).take_while(|(one, other)| one == other).count();
    let up = from[shared..].iter().map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(to[shared..].iter().copied()).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}
