//! Writes a manifest as its inputs are done, without holding them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::place::{Place, way};
use super::recheck::is_manifest;
use super::{Entry, FORMAT, Head, Options, Summary, VERSION};
use crate::archive::file::{self, is_standard, resolve};
use crate::input::time::Time;
use crate::message::Error;
use crate::operations::words::{self, io_error, misuse};

pub struct Writer {
    path: PathBuf,
    head: Head,
    /// Each path as given, and the way to it from the manifest's folder.
    roots: Vec<(PathBuf, PathBuf)>,
    entries: BufWriter<File>,
    count: usize,
    digest: Sha256,
}

impl Writer {
    /// Starts the manifest that is to stand at `path`.
    pub fn begin(
        path: &Path,
        options: Options,
        inputs: &[PathBuf],
        out_dir: Option<&Path>,
    ) -> Result<Self, Error> {
        // A link stays, and the file behind it is written.
        let place = fs::canonicalize(path).unwrap_or_else(|_| resolve(path));
        let is_input =
            inputs.iter().any(|input| !is_standard(input) && resolve(path).starts_with(resolve(input)));
        if is_input && fs::metadata(path).is_ok_and(|it| it.len() > 0) && !is_manifest(path) {
            return Err(misuse("the report would overwrite an input", "give `--report` a file of its own"));
        }
        let folder = place.parent().map(Path::to_owned).unwrap_or_default();
        let root = |path: &Path| (path.to_owned(), way(&folder, &resolve(path)));
        let mut roots: Vec<_> =
            inputs.iter().filter(|path| !is_standard(path) && path.exists()).map(|path| root(path)).collect();
        let inputs = roots.iter().map(|(_, way)| Place(way.clone())).collect();
        roots.extend(out_dir.map(root));
        let out_dir = out_dir.map(|path| Place(root(path).1));
        let (format, rel) = (FORMAT.into(), env!("CARGO_PKG_VERSION").into());
        let head = Head { format, version: VERSION, rel, summary: None, options, inputs, out_dir };
        let entries = tempfile::tempfile().map_err(|error| io_error("write", "a temporary file", &error))?;
        let writer = Self {
            path: path.into(),
            head,
            roots,
            entries: BufWriter::new(entries),
            count: 0,
            digest: Sha256::new(),
        };
        Ok(writer)
    }

    /// A manifest that does not pass, to stand in the place of any earlier one until the last input is done.
    pub fn unfinished(&self) -> Result<String, Error> {
        Ok(self.frame()?.concat())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn add(&mut self, mut entry: Entry) -> Result<(), Error> {
        for file in
            [Some(&mut entry.source), entry.output.as_mut(), entry.proof.as_mut()].into_iter().flatten()
        {
            let Some(Place(path)) = file.path.take() else { continue };
            file.path = self.place(&path);
            if file.path.is_none() {
                file.name = Some(file::name(&path));
            }
        }
        let line = entry.line(&mut self.digest);
        let written = match file::is_yaml(&self.path) {
            true => serde_yaml::to_writer(&mut self.entries, &[entry]).map_err(io::Error::other),
            false => self
                .entries
                .write_all(&[if self.count == 0 { &b"\n    "[..] } else { b",\n    " }, &line].concat()),
        };
        self.count += 1;
        written.map_err(|error| io_error("write", self.path.display(), &error))
    }

    /// Where a file lies, as seen from the manifest. One that was piped lies nowhere.
    fn place(&self, path: &Path) -> Option<Place> {
        let within = |(root, way): &(PathBuf, PathBuf)| {
            Some((root.components().count(), way.iter().chain(path.strip_prefix(root).ok()?).collect()))
        };
        let (_, place): (_, PathBuf) = self
            .roots
            .iter()
            .filter_map(within)
            .max_by_key(|(depth, _)| *depth)
            .filter(|_| path.is_file())?;
        Some(Place(place.strip_prefix(".").map(Path::to_owned).unwrap_or(place)))
    }

    /// The whole manifest.
    pub fn finish(mut self, verdicts: BTreeMap<String, usize>) -> Result<impl Read + use<>, Error> {
        let text = self.head.options.summary(&verdicts);
        let files_sha256 = format!("{:x}", self.digest.finalize_reset());
        self.head.summary = Some(Summary { text, finished: Time::now().to_string(), verdicts, files_sha256 });
        let [head, tail] = self.frame()?;
        let rewound = self.entries.rewind().and_then(|()| self.entries.get_ref().try_clone());
        let entries = rewound.map_err(|error| io_error("write", self.path.display(), &error))?;
        Ok(Cursor::new(head).chain(entries).chain(Cursor::new(tail)))
    }

    /// What stands before the entries, and after them.
    fn frame(&self) -> Result<[String; 2], Error> {
        Ok(match file::is_yaml(&self.path) {
            true => [
                words::yaml(&self.head)? + if self.count == 0 { "files: []\n" } else { "files:\n" },
                String::new(),
            ],
            false => {
                let head = words::json(&self.head)?;
                [
                    format!("{},\n  \"files\": [", head.strip_suffix("\n}\n").unwrap_or(&head)),
                    "\n  ]\n}\n".into(),
                ]
            }
        })
    }
}
