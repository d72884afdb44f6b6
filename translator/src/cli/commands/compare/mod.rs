//! `rel compare`.

mod folders;

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rel_core::usage;

use crate::archive::file;
use crate::cli::flags::ReadFlags;
use crate::cli::proof::ProofFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::records::Explained;
use crate::operations::words::{self, misuse};
use crate::{Certificate, Comparison, Error, Licence, Side, Verdict};

/// What git gives for the side of a change on which a file does not exist.
const NO_FILE: &str = "/dev/null";

/// Say what the second licence is relative to the first, and list every right gained and lost
///
/// The verdict is equivalent, narrower, wider, incomparable or unknown, over all histories. Each right gained or lost
/// comes with a history that only one of the licences allows. The files of two folders are matched by name.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel compare licence.xml policy.jsonld
  rel compare released/ policies/ --expect narrower
  rel compare old.ttl new.ttl --json | jq .only_second | rel check old.ttl --history -
  git difftool --no-prompt --extcmd 'rel compare' -- policies/")]
pub(crate) struct Compare {
    /// A licence in any language, or a folder of them
    first: PathBuf,
    /// Another licence, or another folder
    second: PathBuf,
    /// Exit 0 for this verdict; narrower and wider also accept equivalent [default: equivalent]
    #[arg(long, value_name = "VERDICT", value_parser = verdict(), ignore_case = true)]
    expect: Option<Verdict>,
    /// List the conventions that the verdict depends on
    #[arg(long)]
    assumptions: bool,
    #[command(flatten)]
    proof: ProofFlags,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

fn verdict() -> impl TypedValueParser<Value = Verdict> {
    PossibleValuesParser::new(["equivalent", "narrower", "wider", "incomparable", "unknown"])
        .try_map(|name| serde_json::from_value(name.to_ascii_lowercase().into()))
}

impl Compare {
    pub(super) fn run(self) -> Result<Status, Error> {
        let paths = [self.first.as_path(), &self.second];
        match paths.map(|path| !file::is_standard(path) && path.is_dir()) {
            [false, false] => self.files(paths),
            [true, true] if self.proof.is_wanted() => Err(misuse(
                "a proof is about two licences, and these are folders",
                "compare two of their files",
            )),
            [true, true] => self.folders(paths),
            [is_first, _] => {
                let [folder, other] = if is_first { paths } else { [paths[1], paths[0]] };
                std::fs::metadata(other).map_err(|error| words::io_error("read", other.display(), &error))?;
                let message = format!("`{}` is a folder, and `{}` is not", folder.display(), other.display());
                Err(misuse(&message, "give two licences, or two folders"))
            }
        }
    }

    fn files(&self, paths: [&Path; 2]) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let read =
            |side, path| Licence::read_side(side, file::name(path), file::bytes(path)?, &reader.options);
        let absent = paths.map(|path| path == Path::new(NO_FILE) && !self.proof.is_wanted());
        let kept = self.proof.destination(&paths, true)?;
        let (comparison, certificate) = match absent {
            [true, false] => (against_nothing(&read(Side::Second, paths[1])?, Side::Second), None),
            [false, true] => (against_nothing(&read(Side::First, paths[0])?, Side::First), None),
            _ => {
                let (first, second) = (read(Side::First, paths[0])?, read(Side::Second, paths[1])?);
                let comparison = first.compare(&second);
                let certificate = self.proof.is_wanted().then(|| comparison.certify([&first, &second]));
                (comparison, certificate)
            }
        };
        kept.zip(certificate.as_ref())
            .map(|(kept, it)| kept.write(words::json(it)?.as_bytes()))
            .transpose()?;
        let explained = certificate.as_ref().filter(|_| self.proof.explain);
        let result = Explained { result: &comparison, explanation: explained.map(Certificate::explain) };
        terminal::report(&result, &comparison.warnings, self.json, |it| {
            self.in_words(it.result) + &explained.map(render::explanation).unwrap_or_default()
        })?;
        Ok(self.status(comparison.verdict, |expected| comparison.meets(expected)))
    }

    /// Tells of a verdict that is not as expected.
    fn status(&self, verdict: Verdict, meets: impl FnOnce(Verdict) -> Option<bool>) -> Status {
        let Some(expected) = self.expect else { return verdict.into() };
        let (status, outcome) = match meets(expected) {
            Some(true) => return Status::Yes,
            Some(false) => (Status::No, "not as expected"),
            None => (Status::Unknown, "not known to be as expected"),
        };
        terminal::tell(&format!("{outcome}: the verdict is {verdict}, and --expect asks for {expected}\n"));
        status
    }

    fn in_words(&self, comparison: &Comparison) -> String {
        Text::default()
            .line(self.headline(comparison.verdict) + &render::unread(&comparison.unread))
            .review(comparison)
            .assumptions(&comparison.assumptions, self.assumptions || self.proof.explain)
            .finish()
    }

    fn headline(&self, verdict: Verdict) -> String {
        let [first, second] = [&self.first, &self.second].map(|path| format!("`{}`", path.display()));
        let meaning = match verdict {
            Verdict::Equivalent => format!("{first} and {second} allow the same histories"),
            Verdict::Narrower => format!("{second} allows less than {first}"),
            Verdict::Wider => format!("{second} allows more than {first}"),
            Verdict::Incomparable => {
                format!("{first} and {second} each allow something that the other does not")
            }
            _ => "there is neither a proof nor a witness".into(),
        };
        format!("{verdict}: {meaning}")
    }
}

/// The comparison for a licence that only one side has: all its rights are gained, or lost.
fn against_nothing(licence: &Licence, side: Side) -> Comparison {
    let nothing = licence.derive(usage::Licence { rules: Vec::new(), ..licence.usage().clone() });
    let mut comparison =
        if side == Side::First { licence.compare(&nothing) } else { nothing.compare(licence) };
    (comparison.warnings, comparison.unread) = (licence.warnings(), licence.unread());
    comparison
}
