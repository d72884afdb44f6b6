//! What the benchmarks of the `rel` command share: inputs, runs and clocks.

pub(crate) mod oma;
pub(crate) mod timing;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// Whether `cargo bench` started this program. `cargo test --all-targets` starts it too, without the flag.
pub(crate) fn is_wanted() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}

/// A folder under `target/tmp` in which commands run. It stays afterwards, so that they can be profiled.
pub(crate) struct Folder(PathBuf);

impl Folder {
    pub(crate) fn new(name: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn write(&self, name: &str, content: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The paths of the files in one of its folders, in order.
    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let path = |entry: fs::DirEntry| format!("{folder}/{}", entry.file_name().display());
        let mut paths: Vec<_> =
            fs::read_dir(self.0.join(folder)).unwrap().map(|it| path(it.unwrap())).collect();
        paths.sort_unstable();
        paths
    }

    /// Times a command that must end with this status. It prints to the files `stdout` and `stderr`, so that
    /// no reader competes with it for a core.
    pub(crate) fn run(&self, command: &mut Command, status: i32) -> Duration {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(self.0.join(name)).unwrap());
        let start = Instant::now();
        let ended = command.current_dir(&self.0).stdout(stdout).stderr(stderr).status();
        let elapsed = start.elapsed();
        let ended = ended.unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()));
        assert_eq!(ended.code(), Some(status), "{:.2000}", self.read("stderr"));
        elapsed
    }
}

/// `rel` with these arguments, which hold no spaces.
pub(crate) fn rel(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rel"));
    command.args(arguments.split(' '));
    command
}
