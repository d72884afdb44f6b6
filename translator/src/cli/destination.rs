//! Where a result is written. A file is replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::archive::file::is_standard;
use crate::cli::{render, terminal};
use crate::operations::target::Target;
use crate::operations::words::{self, io_error};
use crate::{Error, Language, Message, TranslateOptions};

/// Links to the process's own descriptors, whatever these are open on.
const DESCRIPTORS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// Extensions that promise a syntax which is never written.
const UNWRITTEN: [&str; 9] = ["json", "n3", "nq", "nt", "owl", "rdf", "trig", "yaml", "yml"];

/// The options for writing a licence to a file. With no syntax given its extension chooses one, or gets a warning if
/// it promises one that the language lacks.
pub(crate) fn options_for(target: &Target, output: Option<&Path>) -> Result<TranslateOptions, Error> {
    let options = target.options()?;
    let extension = output.and_then(Path::extension).map(|it| it.to_string_lossy().to_ascii_lowercase());
    let Some(extension) = extension.filter(|_| target.syntax.is_none()) else { return Ok(options) };
    // JSON-LD is JSON.
    if options.extension() == extension || options.extension().starts_with("json") && extension == "json" {
        return Ok(options);
    }
    options.syntax(&extension).or_else(|_| {
        let is_known = |language| TranslateOptions::to(language).syntax(&extension).is_ok();
        if UNWRITTEN.contains(&extension.as_str()) || Language::all().any(is_known) {
            let (title, syntaxes) = (target.to.title(), Vec::from_iter(target.to.syntaxes()));
            let warning =
                format!("{title} is not written as `.{extension}`, so the file gets `{}`", syntaxes[0]);
            let help = format!("`--syntax` chooses among {}", words::quoted(&syntaxes, ", "));
            terminal::tell(&render::warnings(&[Message::new(warning).with_help(help)]));
        }
        Ok(options)
    })
}

pub(crate) enum Destination {
    Stdout,
    /// A device or pipe, which cannot be replaced.
    Stream(PathBuf, File),
    /// A file, and the draft beside it that will take its place.
    File(PathBuf, NamedTempFile),
}

impl Destination {
    /// Makes ready to write, so that most failures come before anything is touched.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Error> {
        match path.filter(|path| !is_standard(path)) {
            None => Ok(Self::Stdout),
            Some(path) => Self::open_path(path).map_err(|error| io_error("write", path.display(), &error)),
        }
    }

    fn open_path(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file())
            || DESCRIPTORS.iter().any(|it| path.starts_with(it))
        {
            return Ok(Self::Stream(path.into(), OpenOptions::new().append(true).open(path)?));
        }
        if existing.as_ref().is_some_and(|it| it.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }
        // A link stays, and the file behind it is replaced.
        let path = if path.is_symlink() { fs::canonicalize(path)? } else { path.into() };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft =
            tempfile::Builder::new().prefix(".rel-").make_in(folder, |draft| File::create_new(draft))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::File(path, draft))
    }

    pub(crate) fn is_terminal(&self) -> bool {
        match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stream(_, stream) => stream.is_terminal(),
            Self::File(..) => false,
        }
    }

    /// Writes what is too long to hold in memory, where it goes to a file.
    pub(crate) fn copy(mut self, mut content: impl Read) -> Result<(), Error> {
        let mut rest = Vec::new();
        let copied = match &mut self {
            Self::File(_, draft) => io::copy(&mut content, draft.as_file_mut()).map(drop),
            _ => content.read_to_end(&mut rest).map(drop),
        };
        copied.map_err(|error| io_error("write", "the report", &error))?;
        self.write(&rest)
    }

    pub(crate) fn write(self, bytes: &[u8]) -> Result<(), Error> {
        let (path, written) = match self {
            Self::Stdout => return terminal::print(bytes).map(drop),
            Self::Stream(path, mut stream) if stream.is_terminal() => {
                (path, stream.write_all(&words::safe_document(bytes)))
            }
            Self::Stream(path, mut stream) => (path, stream.write_all(bytes)),
            Self::File(path, draft) => {
                let replaced = replace(&path, draft, bytes);
                (path, replaced)
            }
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(io_error("write", path.display(), &error))
            }
            _ => Ok(()),
        }
    }
}

fn replace(path: &Path, mut draft: NamedTempFile, bytes: &[u8]) -> io::Result<()> {
    draft.as_file_mut().write_all(bytes)?;
    // What was there must not be lost to a crash before the new content is on disk.
    if path.exists() {
        draft.as_file().sync_all()?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
