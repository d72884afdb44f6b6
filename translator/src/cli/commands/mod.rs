//! One module a command: its flags, its work and its words.

mod audit;
mod check;
mod choose;
mod compare;
mod compile;
mod eval;
mod intersect;
mod lint;
mod recheck;
#[cfg(feature = "server")]
mod serve;
mod show;
mod translate;
mod verify;
#[cfg(feature = "wallet")]
mod wallet;

use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;
use crate::cli::status::Status;
use crate::cli::terminal;

/// Translates rights licences between languages, and proves that the meaning is kept.
#[derive(Parser)]
#[command(name = "rel", bin_name = "rel", version, after_help = EXAMPLES, max_term_width = 110)]
pub(super) struct Rel {
    #[command(subcommand)]
    pub command: Command,
}

const EXAMPLES: &str = "\
Examples:
  rel translate licence.xml --to odrl
  rel compare licence.xml policy.jsonld
  rel eval policy.jsonld --action play --asset cid:song-a

Exit status: 0 yes, 1 no (denied, differs, not translatable), 2 bad input or usage, 3 unknown.
`-` stands for standard input.";

#[derive(Subcommand)]
pub(crate) enum Command {
    Translate(translate::Translate),
    Compare(compare::Compare),
    Intersect(intersect::Intersect),
    Compile(compile::Compile),
    Recheck(recheck::Recheck),
    Check(check::Check),
    Eval(Box<eval::Eval>),
    Audit(audit::Audit),
    Show(show::Show),
    Lint(lint::Lint),
    Choose(choose::Choose),
    Verify(verify::Verify),
    #[cfg(feature = "server")]
    Serve(serve::Serve),
    #[cfg(feature = "wallet")]
    Wallet(wallet::Wallet),
    /// Print a script that completes rel's commands and flags in a shell
    #[command(
        after_help = "Example:\n  rel completions bash > ~/.local/share/bash-completion/completions/rel"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn run(self) -> Result<Status, Error> {
        match self {
            Self::Translate(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Intersect(command) => command.run(),
            Self::Compile(command) => command.run(),
            Self::Recheck(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Audit(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Lint(command) => command.run(),
            Self::Choose(command) => command.run(),
            Self::Verify(command) => command.run(),
            #[cfg(feature = "server")]
            Self::Serve(command) => command.run(),
            #[cfg(feature = "wallet")]
            Self::Wallet(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Rel::command(), "rel", &mut script);
                terminal::print(script).map(|_| Status::Yes)
            }
        }
    }
}
