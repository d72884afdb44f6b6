//! Inputs that come as files and folders.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::file::{is_standard, name, resolve};
use crate::message::{Error, Message};
use crate::operations::words::{io_error, misuse};

/// What the tree holds at one place.
pub enum Input {
    /// A file, and its path within the tree of inputs.
    File { path: PathBuf, relative: PathBuf },
    /// Something that should have been an input.
    Unreadable { source: String, error: Error },
}

/// The paths given, as parts of one tree.
pub struct Tree<'a> {
    /// Each path as given, and as it lies under the deepest folder that holds them all.
    roots: Vec<(&'a Path, PathBuf)>,
    /// The folder for output, which holds no inputs.
    out_dir: Option<PathBuf>,
    /// A file that is no input, though it may lie among them.
    record: Option<PathBuf>,
}

impl<'a> Tree<'a> {
    pub fn new(paths: &'a [PathBuf], out_dir: Option<&Path>) -> Result<Self, Error> {
        let make = |folder: &Path| {
            let made = fs::create_dir_all(folder).and_then(|()| fs::canonicalize(folder));
            made.map_err(|error| io_error("make", folder.display(), &error))
        };
        let Some(out_dir) = out_dir.map(make).transpose()? else {
            return Ok(Self {
                roots: paths.iter().map(|path| (&**path, PathBuf::new())).collect(),
                out_dir: None,
                record: None,
            });
        };
        let resolved: Vec<_> = paths.iter().map(|path| resolve(path)).collect();
        if let Some(inside) = resolved.iter().position(|path| path.starts_with(&out_dir)) {
            let message =
                format!("`{}` is an input, and lies in the folder for output", paths[inside].display());
            return Err(misuse(&message, "give `--out-dir` a folder of its own"));
        }
        let folders =
            resolved.iter().filter_map(|path| if path.is_dir() { Some(&**path) } else { path.parent() });
        let top =
            folders.reduce(|top, folder| top.ancestors().find(|it| folder.starts_with(it)).unwrap_or(top));
        let depth = top.map_or(0, |top| top.components().count());
        let relative = resolved.iter().map(|path| path.components().skip(depth).collect());
        Ok(Self {
            roots: paths.iter().map(PathBuf::as_path).zip(relative).collect(),
            out_dir: Some(out_dir),
            record: None,
        })
    }

    /// The same without this file.
    pub fn without(self, record: &Path) -> Self {
        Self { record: Some(resolve(record)), ..self }
    }

    /// The files in the order given, and those of a folder by name. Hidden ones in folders are left out.
    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.roots.iter().flat_map(|(root, relative)| {
            let is_folder = !is_standard(root) && root.is_dir();
            let file = (!is_folder).then(|| Input::File { path: root.into(), relative: relative.clone() });
            file.into_iter().chain(is_folder.then(|| self.walk(root, relative)).into_iter().flatten())
        })
    }

    /// Whether it is one input, which has no other to lean on.
    pub fn is_one_file(&self) -> bool {
        matches!(self.roots.as_slice(), [(only, _)] if !only.is_dir())
    }

    /// The paths of the [`inputs`](Self::inputs).
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.inputs().filter_map(|input| if let Input::File { path, .. } = input { Some(path) } else { None })
    }

    /// The paths given that are neither files nor folders.
    pub fn pipes(&self) -> impl Iterator<Item = &Path> {
        let is_pipe = |path: &&Path| {
            is_standard(path) || fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
        };
        self.roots.iter().map(|(root, _)| *root).filter(is_pipe)
    }

    fn walk(&self, root: &Path, relative: &Path) -> impl Iterator<Item = Input> {
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let entries = WalkDir::new(root).min_depth(1).follow_links(true).sort_by(by_name).into_iter();
        entries.filter_entry(|entry| self.admits(entry)).filter_map(move |entry| match entry {
            Ok(entry) if !entry.file_type().is_file() => None,
            Ok(entry) => {
                let within = self.out_dir.as_ref().and_then(|_| entry.path().strip_prefix(root).ok());
                let relative = within.map(|within| relative.join(within)).unwrap_or_default();
                Some(Input::File { path: entry.into_path(), relative })
            }
            Err(error) => {
                let source = name(error.path().unwrap_or(root));
                let error = match error.io_error() {
                    Some(cause) => io_error("read", &source, cause),
                    None => Message::new(format!("`{source}` is a link to a folder that holds it")).into(),
                };
                Some(Input::Unreadable { source, error })
            }
        })
    }

    fn admits(&self, entry: &DirEntry) -> bool {
        let is_output = || self.out_dir.is_some() && fs::canonicalize(entry.path()).ok() == self.out_dir;
        let is_record = |record: &PathBuf| {
            record.file_name() == Some(entry.file_name()) && resolve(entry.path()) == *record
        };
        !(self.record.as_ref().is_some_and(is_record)
            || entry.file_name().as_encoded_bytes().starts_with(b".")
            || entry.file_type().is_dir() && is_output())
    }
}
