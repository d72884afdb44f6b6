//! The `rel` command: flags, words, streams and exit statuses. It knows nothing of licences by itself.

mod batch;
mod commands;
mod destination;
mod flags;
mod log_flags;
mod proof;
mod render;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use crate::cli::commands::Command;
use crate::{Decision, Refusal, Verdict};

/// Translates rights licences between languages, and proves that the meaning is kept.
#[derive(Parser)]
#[command(name = "rel", bin_name = "rel", version, after_help = EXAMPLES, max_term_width = 110)]
struct Rel {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  rel translate licence.xml --to odrl
  rel compare licence.xml policy.jsonld
  rel eval policy.jsonld --action play --asset cid:song-a

Exit status: 0 yes, 1 no (denied, differs, not translatable), 2 bad input or usage, 3 unknown.
`-` stands for standard input.";

/// How a command ended. Of several, the greatest is the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

impl From<Decision> for Status {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Permit => Self::Yes,
            Decision::Deny => Self::No,
            Decision::Unknown => Self::Unknown,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Equivalent => Self::Yes,
            Verdict::Unknown => Self::Unknown,
            _ => Self::No,
        }
    }
}

/// A licence that is too large to translate is bad input, and no definite no.
impl From<&Refusal> for Status {
    fn from(refusal: &Refusal) -> Self {
        if refusal.cause.is_past_limit { Self::BadInput } else { refusal.report.comparison.verdict.into() }
    }
}

/// Runs the command with these arguments, of which the first is its name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let status = Rel::parse_from(arguments).command.run().unwrap_or_else(|error| {
        terminal::tell(&render::error(&error));
        Status::BadInput
    });
    status as u8
}
