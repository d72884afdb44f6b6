//! `rel verify`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::choose::AlgorithmFlag;
use crate::cli::flags::ReadFlags;
use crate::cli::render::Text;
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::{Bounds, Checked, Error, Time, Verification};

/// Search all short runs for one on which a rights-choice algorithm breaks a constraint or loses a right
///
/// A counterexample is printed as a history, which `rel choose` replays.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel verify once.xml subscription.jsonld --algorithm labels --requests 10
  rel verify a.xml b.xml --algorithm oma | rel choose a.xml b.xml --algorithm oma --history -")]
pub(crate) struct Verify {
    /// The licences, held together
    #[arg(value_name = "LICENCE", required = true)]
    licences: Vec<PathBuf>,
    #[command(flatten)]
    choosing: AlgorithmFlag,
    /// The most requests in a run [default: up to 6, as far as a fixed amount of work goes]
    #[arg(long, value_name = "N")]
    requests: Option<NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Verify {
    pub(super) fn run(self) -> Result<Status, Error> {
        let licences = self.reading.reader()?.licences(&self.licences)?;
        let found = licences.verify(self.choosing.algorithm, self.requests.map(NonZeroUsize::get));
        terminal::report(&found, &found.warnings, self.json, in_words)?;
        Ok(match found.verdict {
            Checked::Holds => Status::Yes,
            Checked::Fails => Status::No,
            Checked::Unknown => Status::Unknown,
        })
    }
}

fn in_words(found: &Verification) -> String {
    let mut text = Text::default();
    if let Some(history) = &found.counterexample {
        // A comment, so that the whole output is a history.
        return text.line(format!("# {}: {}", found.verdict, found.reason)).finish() + &history.to_yaml();
    }
    let Bounds { requests, rights, moments, openings, lengths, truncated, states, .. } = &found.bounds;
    let listed = |times: &[Time]| times.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    text.line(format!("{}: {}", found.verdict, found.reason))
        .line(format!("covered: all runs of up to {requests} requests ({states} states)"))
        .line(format!(
            "  for {} of the rights; those that the same rules cover are tried two at most",
            rights.len()
        ))
        .line(format!("  at {}", listed(moments)))
        .line(format!("  lasting {}", lengths.join(", ")));
    if let [first, .., last] | [first @ last] = &openings[..] {
        let when = if first == last { format!("at {first}") } else { format!("between {first} and {last}") };
        text.line(format!("  looking ahead to windows that open {when}"));
    }
    if *truncated {
        text.line("  the licences have more rights, times or lengths than these, and those were not tried");
    }
    text.list("assuming", &found.assumptions).finish()
}
