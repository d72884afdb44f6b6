//! `rel wallet`.

mod export;
mod table;

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde::Serialize;

use super::choose::AlgorithmFlag;
use super::eval::RequestFlags;
use crate::archive::file;
use crate::cli::flags::ReadFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::reading::Reading;
use crate::{Added, Error, Holding, Message, Time, UseOptions};

/// Keep licences and their use on disk, and move what is left to another language
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel wallet add licence.xml policy.jsonld
  rel wallet use --action play --asset cid:song-a --lasts PT3M
  rel wallet list
  rel wallet export licence.xml --to odrl --move -o rest.jsonld")]
pub(crate) struct Wallet {
    /// The wallet's file [default: rel/wallet.db in the platform's data folder]
    #[arg(long, global = true, value_name = "PATH")]
    wallet: Option<PathBuf>,
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    Add(Add),
    Use(Use),
    /// Show what remains of each right
    List {
        /// Print the result as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print the uses made so far, as a history that `rel check` reads
    Log {
        /// Print it as JSON, not YAML
        #[arg(long)]
        json: bool,
    },
    Export(export::Export),
}

/// Add licences, all or none
///
/// A licence that the wallet has or had already, in whatever layout or syntax, is never filled again.
#[derive(Args)]
struct Add {
    /// The licences, in any languages
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

/// Decide a use and record it, and say which licence paid and what is left
#[derive(Args)]
struct Use {
    #[command(flatten)]
    choosing: AlgorithmFlag,
    /// Decide, and record nothing
    #[arg(long)]
    dry_run: bool,
    /// A name for this request: a repeat gets the first answer, and charges nothing
    #[arg(long, value_name = "KEY", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    request_id: Option<String>,
    /// The zone of a time that names none [default: UTC]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    request: RequestFlags,
}

/// The JSON of `add` and `list`.
#[derive(Serialize)]
struct Listed<T> {
    licences: Vec<T>,
}

impl Wallet {
    pub(super) fn run(self) -> Result<Status, Error> {
        survive_the_file_size_limit();
        let path = self.wallet.map_or_else(crate::Wallet::default_path, Ok)?;
        let note =
            format!("note: another process has locked the wallet `{}`; waiting for it", path.display());
        crate::wallet::waiting::announce_by(move || terminal::tell(&Text::default().line(&note).finish()));
        match self.task {
            Task::Add(add) => add.run(&path),
            Task::Use(used) => used.run(&path),
            Task::Export(export) => export.run(&path),
            Task::List { json } => {
                let listed = Listed { licences: warned(look_into(&path)?)?.list(Time::now())? };
                let in_words = |listed: &Listed<Holding>| table::of(&listed.licences);
                terminal::report(&listed, &[], json, in_words).map(|()| Status::Yes)
            }
            Task::Log { json } => {
                terminal::report(&warned(look_into(&path)?)?.log()?, &[], json, |log| log.to_yaml())
                    .map(|()| Status::Yes)
            }
        }
    }
}

/// A write past `ulimit -f` kills the process unless it handles the signal, and then fails like any other.
fn survive_the_file_size_limit() {
    #[cfg(unix)]
    {
        use std::sync::{Arc, atomic::AtomicBool};
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::new(AtomicBool::new(false)));
    }
}

/// Tells what a corrected reading of its licences has changed.
fn warned(mut wallet: crate::Wallet) -> Result<crate::Wallet, Error> {
    terminal::tell(&render::warnings(&wallet.warnings()?));
    Ok(wallet)
}

/// Opens a wallet without making one.
fn look_into(path: &Path) -> Result<crate::Wallet, Error> {
    let wallet = crate::Wallet::open_existing(path)?;
    if !wallet.exists() {
        let warning = Message::new(format!("there is no wallet at `{}`", file::name(path)));
        terminal::tell(&render::warnings(&[warning.with_help("`rel wallet add` makes one")]));
    }
    Ok(wallet)
}

impl Add {
    fn run(self, path: &Path) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let licences = reader.each_licence(&self.files)?;
        let listed = Listed { licences: crate::Wallet::open(path)?.add(&licences)? };
        let warnings: Vec<_> = listed.licences.iter().flat_map(|added| added.warnings.clone()).collect();
        terminal::report(&listed, &warnings, self.json, |listed| {
            let mut text = Text::default();
            for Added { id, name, new, .. } in &listed.licences {
                text.line(match new {
                    true => format!("{id}: added `{name}`"),
                    false => format!("{id}: `{name}` was added already, and is not filled again"),
                });
            }
            text.finish()
        })?;
        Ok(Status::Yes)
    }
}

impl Use {
    fn run(self, path: &Path) -> Result<Status, Error> {
        let request =
            self.request.request(&Reading { zone: self.zone.clone(), ..Reading::default() }.reader()?)?;
        let options = UseOptions::default()
            .algorithm(self.choosing.algorithm)
            .dry_run(self.dry_run)
            .now(self.request.is_now());
        let options = self.request_id.iter().fold(options, UseOptions::request_id);
        let mut wallet = warned(if self.dry_run { look_into(path)? } else { crate::Wallet::open(path)? })?;
        let receipt = wallet.request(&request, &options)?;
        if receipt.repeated {
            terminal::tell("note: this request id was answered before, so nothing is charged\n");
        } else if self.dry_run {
            terminal::tell("note: this is a dry run, so nothing is charged\n");
        }
        terminal::report(&receipt, &receipt.warnings, self.json, |receipt| {
            Text::default().line(format!("{}: {}", receipt.decision, receipt.reason)).finish()
        })?;
        Ok(receipt.decision.into())
    }
}
