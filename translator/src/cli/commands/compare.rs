//! `rel compare`.

use std::path::PathBuf;

use clap::Args;

use crate::archive::file;
use crate::cli::flags::ReadFlags;
use crate::cli::proof::ProofFlags;
use crate::cli::render::{self, Text};
use crate::cli::{Status, terminal};
use crate::operations::records::Explained;
use crate::operations::words;
use crate::{Certificate, Comparison, Error, Licence, Side, Verdict};

/// Say what the second licence is relative to the first, over all histories
///
/// The verdict is equivalent, narrower, wider, incomparable or unknown. Each difference comes with a history
/// that only one of the licences allows.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel compare licence.xml policy.jsonld
  rel compare old.ttl new.ttl --json | jq .only_second | rel check old.ttl --history -")]
pub(crate) struct Compare {
    /// A licence in any language
    first: PathBuf,
    /// Another, in any language
    second: PathBuf,
    #[command(flatten)]
    proof: ProofFlags,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Compare {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let read =
            |side, path| Licence::read_side(side, file::name(path), file::bytes(path)?, &reader.options);
        let (first, second) = (read(Side::First, &self.first)?, read(Side::Second, &self.second)?);
        let kept = self.proof.destination(&[&self.first, &self.second], true)?;
        let comparison = first.compare(&second);
        let certificate = self.proof.is_wanted().then(|| first.certify(&second));
        kept.zip(certificate.as_ref())
            .map(|(kept, it)| kept.write(words::json(it)?.as_bytes()))
            .transpose()?;
        let explained = certificate.as_ref().filter(|_| self.proof.explain);
        let result = Explained { result: &comparison, explanation: explained.map(Certificate::explain) };
        terminal::report(&result, &comparison.warnings, self.json, |it| {
            self.in_words(it.result) + &explained.map(render::explanation).unwrap_or_default()
        })?;
        Ok(comparison.verdict.into())
    }

    fn in_words(&self, comparison: &Comparison) -> String {
        let [first, second] = [&self.first, &self.second].map(|path| format!("`{}`", path.display()));
        let meaning = match comparison.verdict {
            Verdict::Equivalent => format!("{first} and {second} allow the same histories"),
            Verdict::Narrower => format!("{second} allows less than {first}"),
            Verdict::Wider => format!("{second} allows more than {first}"),
            Verdict::Incomparable => "each allows something that the other does not".into(),
            _ => "there is neither a proof nor a witness".into(),
        };
        Text::default()
            .line(format!("{}: {meaning}{}", comparison.verdict, render::unread(&comparison.unread)))
            .differences(comparison, [&format!("only {first} allows"), &format!("only {second} allows")])
            .list("assuming", &comparison.assumptions)
            .finish()
    }
}
