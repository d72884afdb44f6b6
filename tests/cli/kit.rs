//! Runs `rel`, and gives tests scratch files and small licences.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

/// The root of the checkout. `rel` runs there, so that `examples/...` names an example.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The built `rel`, for a test that needs more than [`rel`] gives.
pub(crate) fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rel"));
    command.args(args).current_dir(root());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs `rel` with nothing on standard input.
pub(crate) fn rel(args: &[&str]) -> Run {
    rel_with_input(args, "")
}

pub(crate) fn rel_with_input(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(&mut command(args), input.as_ref())
}

/// Gives a command its input, and waits for it to end.
pub(crate) fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|threads| {
        // A command may end before it has read all of its input.
        threads.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        args: command.get_args().map(|arg| arg.to_string_lossy()).collect::<Vec<_>>().join(" "),
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
        bytes: output.stdout,
    }
}

/// A finished run.
pub(crate) struct Run {
    args: String,
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// Standard output as it came.
    pub bytes: Vec<u8>,
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self}");
        self
    }

    /// Asserts that standard output or standard error holds these words.
    #[track_caller]
    pub(crate) fn says(self, words: &str) -> Self {
        assert!(self.stdout.contains(words) || self.stderr.contains(words), "expected {words:?} from {self}");
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap_or_else(|error| panic!("{error} in {self}"))
    }
}

/// The run as a terminal would show it.
impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "$ rel {}\n{}{}[exit {}]", self.args, self.stdout, self.stderr, self.code.unwrap_or(-1))
    }
}

/// A folder that is removed when the test ends.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The path of a file in it, which need not exist.
    pub(crate) fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    /// Writes a file, and gives its path.
    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::create_dir_all(PathBuf::from(&path).parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }
}

/// An OMA 2.0 rights object about `cid:a` and `cid:b`, with this inside its one permission.
pub(crate) fn oma(permission: &str) -> String {
    let asset =
        |id| format!("<o-ex:asset><o-ex:context><o-dd:uid>{id}</o-dd:uid></o-ex:context></o-ex:asset>");
    format!(
        r#"<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
<o-ex:context><o-dd:version>2.0</o-dd:version><o-dd:uid>urn:example:rights</o-dd:uid></o-ex:context>
<o-ex:agreement>
{}
{}
<o-ex:permission>{permission}</o-ex:permission>
</o-ex:agreement>
</o-ex:rights>
"#,
        asset("cid:a"),
        asset("cid:b"),
    )
}

/// An ODRL policy with these members, such as `permission`.
pub(crate) fn odrl(members: Value) -> String {
    let mut policy =
        json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy"});
    policy.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    serde_json::to_string_pretty(&policy).unwrap()
}

/// An ODRL constraint.
pub(crate) fn constraint(left: &str, operator: &str, right: impl Into<Value>) -> Value {
    json!({"leftOperand": left, "operator": operator, "rightOperand": right.into()})
}

/// A policy in Turtle, `ex:policy`, that says this.
pub(crate) fn turtle(statements: &str) -> String {
    format!(
        "@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix ex: <http://example.org/> .
@prefix dct: <http://purl.org/dc/terms/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
ex:policy a odrl:Set ; {statements} ."
    )
}

/// Asks a licence whether `cid:a` may be printed in June 2026.
pub(crate) fn prints(licence: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let asking = ["eval", "-", "--action", "print", "--asset", "cid:a", "--at", "2026-06-01"];
    rel_with_input(&[&asking, flags].concat(), licence)
}

/// Compares two licences.
pub(crate) fn compared(first: impl AsRef<[u8]>, second: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    rel(&[&["compare", &scratch.file("first", first), &scratch.file("second", second)], flags].concat())
}
