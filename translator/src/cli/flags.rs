//! The flags that several commands share.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use rel_core::accounting::{DESCRIBES, STRICT};

use crate::archive::file;
use crate::cli::destination;
use crate::operations::reading::{Reader, Reading, Takes, settings, value_for_file};
use crate::operations::target::Target;
use crate::operations::words::misuse;
use crate::{Allow, Error, Language, Setting, TranslateOptions};

const HEADING: &str = "Reading";

/// Parses the name of a language, and lists them in help text and completions.
pub(crate) fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(|language| PossibleValue::new(language.name())))
        .try_map(|name| name.parse::<Language>())
}

/// The flags that say how to read.
#[derive(Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct ReadFlags {
    /// Read licences as this language, instead of detecting it
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    from: Option<Language>,
    /// The zone of times that name none: an offset such as +02:00, or a name such as Europe/Athens [default: UTC]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<String>,
    /// The media type of assets for which the licence gives none, which tells play from display; */* forbids guessing
    #[arg(long, value_name = "TYPE")]
    media_type: Option<String>,
    #[arg(long, help = STRICT.help)]
    strict: bool,
    #[arg(long, value_name = DESCRIBES.value, help = DESCRIBES.help)]
    describes: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

impl ReadFlags {
    pub(crate) fn reader(&self) -> Result<Reader, Error> {
        let settings = self
            .settings
            .0
            .iter()
            .map(|(setting, value)| given(*setting, value))
            .collect::<Result<_, _>>()?;
        let (zone, media_type, describes) =
            (self.zone.clone(), self.media_type.clone(), self.describes.clone());
        Reading { from: self.from, zone, media_type, strict: self.strict, describes, settings }.reader()
    }
}

/// A setting with the content of the file that its value names, if it does.
fn given(setting: Setting, value: &str) -> Result<(Setting, String, Option<Vec<u8>>), Error> {
    let parts = match Takes::from(setting) {
        Takes::Text => return Ok((setting, value.into(), None)),
        Takes::File => Some((value_for_file(setting, value), value)),
        // A URL may hold a `=` itself, so the path begins after the last.
        Takes::NamedFile => value.rsplit_once('='),
    };
    let (before, path) = parts.ok_or_else(|| {
        misuse(&format!("`{value}` names no file"), &format!("write `--{} {}`", setting.name, setting.value))
    })?;
    Ok((setting, before.into(), Some(file::bytes(Path::new(path))?)))
}

/// The values of the flags that the languages bring.
struct Settings(Vec<(Setting, String)>);

impl Args for Settings {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(settings().map(|Setting { name, value, help, .. }| {
            Arg::new(name)
                .long(name)
                .value_name(value)
                .help(help)
                .help_heading(HEADING)
                .action(ArgAction::Append)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |setting: Setting| {
            matches
                .get_many::<String>(setting.name)
                .into_iter()
                .flatten()
                .map(move |it| (setting, it.clone()))
        };
        Ok(Self(settings().flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|settings| *self = settings)
    }
}

/// The flags that say what to write.
#[derive(Args)]
pub(crate) struct TargetFlags {
    /// The language to write
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    to: Language,
    #[arg(long, help = syntax_help())]
    syntax: Option<String>,
    /// Where the target cannot say something, provably grant no more (narrower) or no less (wider)
    #[arg(long, value_name = "SIDE", value_parser = side())]
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary
    #[arg(long)]
    portable: bool,
}

impl TargetFlags {
    pub(crate) fn target(&self) -> Target {
        Target { to: self.to, syntax: self.syntax.clone(), allow: self.allow, portable: self.portable }
    }

    /// The options for writing to this file, whose name may choose the syntax.
    pub(crate) fn options_for(&self, output: Option<&Path>) -> Result<TranslateOptions, Error> {
        destination::options_for(&self.target(), output)
    }
}

fn side() -> impl TypedValueParser<Value = Allow> {
    PossibleValuesParser::new(["narrower", "wider"]).try_map(|side| side.parse::<Allow>())
}

pub(crate) fn syntax_help() -> String {
    let syntaxes =
        |language: Language| format!("{language}: {}", language.syntaxes().collect::<Vec<_>>().join(", "));
    format!(
        "The syntax to write, by default that of the output's extension, or else the first [{}]",
        Language::all().map(syntaxes).collect::<Vec<_>>().join("; ")
    )
}
