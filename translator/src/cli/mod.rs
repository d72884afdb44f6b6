//! The `rel` command: flags, words, streams and exit statuses. It knows nothing of licences by itself.

mod batch;
mod commands;
mod destination;
mod flags;
mod log_flags;
mod proof;
mod render;
mod status;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use self::commands::Rel;
use self::status::Status;

/// Runs the command with these arguments, of which the first is its name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let status = Rel::parse_from(arguments).command.run().unwrap_or_else(|error| {
        terminal::tell(&render::error(&error));
        Status::BadInput
    });
    status as u8
}
