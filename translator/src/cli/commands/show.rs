//! `rel show`.

use std::path::PathBuf;

use clap::Args;
use rustc_hash::FxHashSet;

use crate::archive::file;
use crate::cli::flags::ReadFlags;
use crate::cli::log_flags::LogFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::licence::words::abridged;
use crate::operations::records::{Explained, Shown};
use crate::operations::words::quoted;
use crate::operations::{describe, each_of};
use crate::{Allowance, Catalogue, Description, Error, Image, Licence, Right, Standing};

/// The most rights that are named as sharing a meter.
const SHARERS_NAMED: usize = 6;

/// Say what a licence is, and what it grants in plain words
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel show licence.xml
  rel show licence.xml --history uses.yaml --at 2026-02-01")]
pub(crate) struct Show {
    /// A licence in any language, or a file of several policies
    file: PathBuf,
    /// Show how each right stands at this time [default with --history: just after its last use]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// Show what is left after these uses
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Also print the signature of the licence, and its image in the usage institution
    #[arg(long)]
    explain: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Show {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let catalogue = Catalogue::read(file::name(&self.file), file::bytes(&self.file)?, &reader.options)?;
        let (licences, errors) = each_of(&catalogue)?;
        let history =
            self.history.as_deref().map(|path| self.layout.history(&reader, Some(path))).transpose()?;
        let at = reader.time(self.at.as_deref())?;
        let descriptions: Vec<_> =
            licences.iter().map(|licence| describe(licence, at, history.clone())).collect();
        let explained = |(result, licence): (_, &Licence)| Explained {
            result,
            explanation: self.explain.then(|| licence.explain()),
        };
        let policies: Vec<_> = descriptions.iter().zip(&licences).map(explained).collect();
        let shown = if errors.is_empty() { policies.into() } else { Shown::Several { policies } };
        // The policies of a catalogue share the warnings about its syntax.
        let mut said = FxHashSet::default();
        let warnings = descriptions.iter().flat_map(|description| &description.warnings);
        let warnings: Vec<_> = warnings
            .filter(|it| said.insert((&it.message, it.line, it.column)) || licences.len() == 1)
            .cloned()
            .collect();
        let words = |it: &Explained<Description, Image>| {
            in_words(it.result) + &it.explanation.as_ref().map(render::image).unwrap_or_default()
        };
        terminal::report(&shown, &warnings, self.json, |shown| match shown {
            Shown::One(only) => words(only),
            Shown::Several { policies } => {
                let headed = |(at, it)| format!("policy {} of {}\n{}", at + 1, policies.len(), words(it));
                policies.iter().enumerate().map(headed).collect::<Vec<_>>().join("\n")
            }
        })?;
        errors.iter().for_each(|error| terminal::tell(&render::error(error)));
        Ok(if errors.is_empty() { Status::Yes } else { Status::BadInput })
    }
}

fn in_words(description: &Description) -> String {
    let mut text = Text::default();
    text.line(format!("language: {}", description.language.title_in(description.syntax)));
    text.line(format!("syntax: {}", description.syntax));
    for (label, value) in
        [("id", &description.id), ("title", &description.title), ("issuer", &description.issuer)]
    {
        value.iter().for_each(|value| _ = text.line(format!("{label}: {value}")));
    }
    for (asset, media_type) in &description.media_types {
        text.line(format!("media type of `{asset}`: {media_type}"));
    }
    let when = description.at.map(|at| format!(" at {at}")).unwrap_or_default();
    let (available, gone): (Vec<_>, Vec<_>) = (description.rights.iter().enumerate())
        .partition(|(_, right)| matches!(right.standing, None | Some(Standing::Available)));
    text.line("").line(match (&description.void, available.is_empty()) {
        (Some(cause), _) => format!("grants nothing: {}", cause.message),
        (None, true) => format!("grants nothing{when}"),
        (None, false) => format!("grants{when}:"),
    });
    available.iter().for_each(|(row, right)| add_right(&mut text, description, *row, right));
    if !gone.is_empty() {
        text.line("").line("not available then:");
        gone.iter().for_each(|(row, right)| add_right(&mut text, description, *row, right));
    }
    if !(description.obligations.is_empty() && description.assumptions.is_empty()) {
        text.line("");
    }
    text.list("obligations", &description.obligations).list("assuming", &description.assumptions).finish()
}

fn add_right(text: &mut Text, description: &Description, row: usize, right: &Right) {
    let actions = right.actions.as_ref().map_or("do anything to".into(), |actions| abridged(actions));
    let assets = right.assets.as_ref().map_or("any asset".into(), |assets| quoted(assets, " or "));
    let standing = right.standing.filter(|standing| *standing != Standing::Available);
    let standing = standing.map(|standing| format!(": {standing}")).unwrap_or_default();
    let line = right.line.map(|line| format!(", line {line}")).unwrap_or_default();
    text.line(format!("{:3}. {actions} {assets} ({}{line}){standing}", row + 1, right.rule));
    let terms = (right.parties.iter().map(|parties| format!("by {}", quoted(parties, " or "))))
        .chain(right.from.map(|from| format!("from {from}")))
        .chain(right.until.map(|until| format!("until {until}")))
        .chain(right.conditions.iter().map(|condition| format!("if {condition}")))
        .chain(right.allowances.iter().map(|allowance| limit(description, row, right, allowance)));
    terms.for_each(|term| _ = text.line(format!("       {term}")));
}

/// A limit, what is left of it, and who shares its meter.
fn limit(description: &Description, row: usize, right: &Right, allowance: &Allowance) -> String {
    let sharers = &description.meters[allowance.meter].rights;
    let is_several = |names: &Option<Vec<String>>| names.as_ref().is_none_or(|names| names.len() > 1);
    let sharing = match sharers.len() {
        1 => match (is_several(&right.actions), is_several(&right.assets)) {
            (true, true) => ", shared by these actions and assets".into(),
            (true, false) => ", shared by these actions".into(),
            (false, true) => ", shared by these assets".into(),
            (false, false) => String::new(),
        },
        2..=SHARERS_NAMED => {
            let others = sharers.iter().filter(|&&other| other != row).map(|other| (other + 1).to_string());
            format!(", shared with no. {}", others.collect::<Vec<_>>().join(", "))
        }
        count => format!(", shared by {count} rights from no. {}", sharers[0] + 1),
    };
    let left = allowance.left.as_ref().map(|left| format!(" ({left})")).unwrap_or_default();
    format!("for {}{sharing}{left}", allowance.limit)
}
