//! As much of a shell as the manual uses, so that its transcripts need only Rust.
//!
//! It has quoting, comments, patterns, `|`, `&&`, `>`, `>>`, `2>/dev/null` and `$?`, and the commands of
//! [`Shell::call`]. Anything else is an error.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::kit::{Run, Scratch, command, finish, root};

/// What a command printed, and its exit status.
#[derive(Default)]
pub(super) struct Printed {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
}

impl From<Run> for Printed {
    fn from(run: Run) -> Self {
        Self { stdout: run.bytes, stderr: run.stderr, status: run.code.unwrap_or(-1) }
    }
}

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Shell {
    scratch: Scratch,
    pub folder: PathBuf,
    status: i32,
}

impl Shell {
    /// Starts in a folder that looks like the root of a fresh clone.
    pub(super) fn new() -> Self {
        let scratch = Scratch::new();
        let folder = PathBuf::from(scratch.path("rel"));
        for part in ["examples", "spec"] {
            copy(&root().join(part), &folder.join(part)).unwrap();
        }
        Self { scratch, folder, status: 0 }
    }

    pub(super) fn run(&mut self, line: &str) -> Outcome<Printed> {
        let line = line.replace("$?", &self.status.to_string());
        let mut all = Printed::default();
        for pipeline in self.words(&line)?.split(|word| word == "&&") {
            let mut piped = Vec::new();
            for stage in pipeline.split(|word| word == "|") {
                let printed = self.redirected(stage, piped)?;
                (piped, all.status) = (printed.stdout, printed.status);
                all.stderr += &printed.stderr;
            }
            all.stdout.extend(piped);
            if all.status != 0 {
                break;
            }
        }
        self.status = all.status;
        Ok(all)
    }

    /// Gives the line to Bash, with the built `rel` on its path.
    pub(super) fn run_in_bash(&mut self, line: &str) -> Outcome<Printed> {
        if line.starts_with("cd ") || line == "echo $?" {
            return self.run(line);
        }
        let built = Path::new(env!("CARGO_BIN_EXE_rel")).parent().unwrap();
        let mut bash = Command::new("bash");
        bash.args(["-c", line]).env("PATH", format!("{}:{}", built.display(), std::env::var("PATH")?));
        // The checker that the other tests build is named after its sources, so it serves this copy too.
        bash.env(
            "REL_COQ_BUILD",
            std::env::var_os("REL_COQ_BUILD").unwrap_or(root().join("target/coq").into()),
        );
        let printed = self.launch(bash, &[]);
        self.status = printed.status;
        Ok(printed)
    }

    fn launch(&self, mut program: Command, input: &[u8]) -> Printed {
        // The default wallet must not be the real one.
        for name in ["HOME", "XDG_DATA_HOME", "APPDATA"] {
            program.env(name, self.scratch.path("home"));
        }
        finish(program.current_dir(&self.folder), input).into()
    }

    fn words(&self, line: &str) -> Outcome<Vec<String>> {
        let mut words = Vec::new();
        for word in shlex::split(line).ok_or("a quotation is not closed")? {
            let is_bare = line.split_whitespace().any(|it| it == word);
            let mut matches = Vec::new();
            if is_bare && word.contains(['*', '[']) {
                let folder = glob::Pattern::escape(self.folder.to_str().unwrap());
                for path in glob::glob(&format!("{folder}/{word}"))? {
                    matches.push(path?.strip_prefix(&self.folder)?.display().to_string());
                }
            }
            words.extend(if matches.is_empty() { vec![word] } else { matches });
        }
        Ok(words)
    }

    fn path(&self, name: &str) -> Outcome<PathBuf> {
        let stays_inside = Path::new(name).is_relative() && !name.contains("..");
        Ok(stays_inside.then(|| self.folder.join(name)).ok_or(format!("`{name}` is outside the clone"))?)
    }

    fn redirected(&mut self, stage: &[String], mut input: Vec<u8>) -> Outcome<Printed> {
        let (mut call, mut file, mut is_quiet) = (Vec::new(), None, false);
        let mut words = stage.iter().map(String::as_str);
        while let Some(word) = words.next() {
            match word {
                ">" | ">>" => file = Some((words.next().unwrap_or_default(), word == ">>")),
                "<" => input = fs::read(self.path(words.next().unwrap_or_default())?)?,
                ">/dev/null" => file = Some(("/dev/null", false)),
                "2>/dev/null" => is_quiet = true,
                _ => call.push(word),
            }
        }
        let mut printed = self.call(&call, &input)?;
        if let Some((name, appends)) = file {
            let output = std::mem::take(&mut printed.stdout);
            if name != "/dev/null" {
                let mut options = fs::File::options();
                options.create(true).write(true).append(appends).truncate(!appends);
                options.open(self.path(name)?)?.write_all(&output)?;
            }
        }
        if is_quiet {
            printed.stderr.clear();
        }
        Ok(printed)
    }

    fn call(&mut self, words: &[&str], input: &[u8]) -> Outcome<Printed> {
        let read = |names: &[&str]| -> Outcome<String> {
            let texts = names.iter().map(|name| Ok(fs::read_to_string(self.path(name)?)?));
            if names.is_empty() { Ok(String::from_utf8(input.into())?) } else { texts.collect() }
        };
        let text = match words {
            // It would not end by itself, so only its flags are tried.
            ["rel", "serve", ..] => {
                return Ok(self.launch(command(&[&words[1..], &["--help"]].concat()), input));
            }
            ["rel", arguments @ ..] => return Ok(self.launch(command(arguments), input)),
            ["echo", words @ ..] => words.join(" ") + "\n",
            ["cat", names @ ..] => read(names)?,
            ["head", "-n", count, names @ ..] => {
                read(names)?.split_inclusive('\n').take(count.parse()?).collect()
            }
            ["sed", script, names @ ..] => {
                let ["s", old, new, ""] = script.split('/').collect::<Vec<_>>()[..] else {
                    return Err("only `s/TEXT/TEXT/` is known".into());
                };
                read(names)?.split_inclusive('\n').map(|line| line.replacen(old, new, 1)).collect()
            }
            ["ls", name] => {
                let entries = self.path(name)?.read_dir()?;
                let mut names: Vec<_> =
                    entries.map(|it| format!("{}\n", it.unwrap().file_name().display())).collect();
                names.sort();
                names.concat()
            }
            _ => self.change_files(words).map(|()| String::new())?,
        };
        Ok(Printed { stdout: text.into(), ..Printed::default() })
    }

    fn change_files(&mut self, words: &[&str]) -> Outcome<()> {
        match words {
            ["cd", ".."] if !self.folder.ends_with("rel") => _ = self.folder.pop(),
            ["cd", name] if self.path(name)?.is_dir() => self.folder.push(name),
            ["mkdir", "-p", names @ ..] | ["mkdir", names @ ..] => {
                names.iter().try_for_each(|name| Outcome::Ok(fs::create_dir_all(self.path(name)?)?))?;
            }
            ["rm", name] => fs::remove_file(self.path(name)?)?,
            ["cp", "-r", from, to] | ["cp" | "mv", from, to] => {
                let (from, to) = (self.path(from)?, self.path(to)?);
                let to = if to.is_dir() { to.join(from.file_name().unwrap()) } else { to };
                if words[0] == "mv" { fs::rename(from, to)? } else { copy(&from, &to)? }
            }
            _ => Err(
                "this needs another tool or a real shell, so put `<!-- needs: TOOL -->` before the block",
            )?,
        }
        Ok(())
    }
}

fn copy(from: &Path, to: &Path) -> Outcome<()> {
    if from.is_dir() {
        fs::create_dir_all(to)?;
        for entry in from.read_dir()? {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))?;
        }
    } else {
        fs::copy(from, to)?;
    }
    Ok(())
}
