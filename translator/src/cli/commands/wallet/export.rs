//! `rel wallet export`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::destination::Destination;
use crate::cli::flags::TargetFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::words::misuse;
use crate::{Error, Message, Wallet};

/// Write what is left of a licence, in any language, and prove that it means that
///
/// The charges made to the licence so far are fixed from then on.
#[derive(Args)]
pub(super) struct Export {
    /// Its id as `list` shows it, the path that it was added from, or its own identifier
    #[arg(value_name = "LICENCE")]
    licence: String,
    #[command(flatten)]
    target: TargetFlags,
    /// Disable the licence in the wallet; the same command gives the same output again
    #[arg(long = "move")]
    moves: bool,
    /// Write the licence here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub(super) fn run(self, path: &Path) -> Result<Status, Error> {
        let mut wallet = Wallet::open_existing(path)?;
        let destination = self.destination(path)?;
        let options =
            self.target.options_for(self.output.as_deref())?.without_keys(destination.is_terminal());
        let outcome = match self.moves {
            true => wallet.move_out(&self.licence, &options)?,
            false => wallet.export(&self.licence, &options)?,
        };
        let export = match outcome {
            Ok(export) => export,
            Err(refusal) => {
                terminal::tell(&render::refusal(&refusal));
                return Ok(Status::from(&*refusal));
            }
        };
        destination.write(&export.bytes).map_err(|error| self.undelivered(error))?;
        if let Some(report) = &export.report {
            terminal::tell(&render::report(report, &[render::USED]));
        }
        let fate = match (self.moves, &export.report) {
            (false, _) => "is still usable in the wallet; `--move` disables it there",
            (true, Some(_)) => "is moved out of the wallet; the same command gives this output again",
            (true, None) => "was moved before, and this is the output of that move",
        };
        terminal::tell(&Text::default().line(format!("note: {} {fate}", export.id)).finish());
        Ok(Status::Yes)
    }

    /// Whatever can be known to fail must do so before the wallet changes.
    fn destination(&self, wallet: &Path) -> Result<Destination, Error> {
        let resolved = |path: &Path| fs::canonicalize(path).ok();
        if self.output.as_deref().and_then(resolved).is_some_and(|output| Some(output) == resolved(wallet)) {
            return Err(misuse("the output would overwrite the wallet", "give `-o` a file of its own"));
        }
        let destination = Destination::open(self.output.as_deref())?;
        if self.moves && destination.is_terminal() {
            return Err(misuse(
                "a licence cannot be moved to a terminal",
                "give `-o FILE`, or redirect the output",
            ));
        }
        Ok(destination)
    }

    fn undelivered(&self, error: Error) -> Error {
        let help = "the wallet keeps what it moved: repeat the command to write it";
        if self.moves { Message::clone(&error).with_help(help).into() } else { error }
    }
}
