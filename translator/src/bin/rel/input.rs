//! Reading files, and the flags that every reading command has.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use rel_core::accounting::{DESCRIBES, STRICT};
use rel_core::limits;
use rel_translator::{Error, History, Language, Licence, Licences, ReadOptions, Setting, Time, Zone};

use crate::misuse;
use crate::terminal::io_error;

const HEADING: &str = "Reading";

/// The path that stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The content of a file or of standard input, up to one byte past the limit, at which readers refuse it.
pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>, Error> {
    bytes_within(limits::INPUT_BYTES, path)
}

pub(crate) fn bytes_within(limit: usize, path: &Path) -> Result<Vec<u8>, Error> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    // Most licences fit, and are then read without a look at their size.
    let mut bytes = Vec::with_capacity(8192);
    let most = limit as u64 + 1;
    let read = if !is_standard(path) {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    } else if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(misuse("standard input can be read only once", "give `-` for one input at most"));
    } else {
        io::stdin().take(most).read_to_end(&mut bytes)
    };
    read.map_err(|error| io_error("read", path.display(), &error))?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// What an input is called in messages: its path as given.
pub(crate) fn name(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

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
        let mut reader = Reader::new(self.from, self.zone.as_deref(), self.media_type.as_deref())?;
        reader.options = self
            .describes
            .iter()
            .try_fold(reader.options.strict(self.strict), |it, prefix| it.describes(prefix))?;
        for (setting, value) in &self.settings.0 {
            reader.options = with_setting(reader.options, setting, value)?;
        }
        Ok(reader)
    }
}

fn with_setting(options: ReadOptions, setting: &Setting, value: &str) -> Result<ReadOptions, Error> {
    if !setting.value.ends_with("FILE") {
        return options.setting(setting.name, value);
    }
    // A URL may hold a `=` itself, so the path begins after the last.
    let parts = if setting.value.contains('=') { value.rsplit_once('=') } else { Some(("", value)) };
    let (before, path) = parts.ok_or_else(|| {
        misuse(&format!("`{value}` names no file"), &format!("write `--{} {}`", setting.name, setting.value))
    })?;
    options.setting_with_file(setting.name, before, bytes(Path::new(path))?)
}

/// The values of the flags that the languages bring.
struct Settings(Vec<(Setting, String)>);

pub(crate) fn settings() -> impl Iterator<Item = Setting> {
    Language::all().flat_map(Language::settings)
}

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

/// Reads inputs as the flags say.
pub(crate) struct Reader {
    pub options: ReadOptions,
    pub zone: Zone,
}

impl Reader {
    pub(crate) fn new(
        from: Option<Language>,
        zone: Option<&str>,
        media_type: Option<&str>,
    ) -> Result<Self, Error> {
        let zone: Option<Zone> = zone.map(str::parse).transpose()?;
        let options = zone.iter().cloned().fold(ReadOptions::default(), ReadOptions::zone);
        let options = from.into_iter().fold(options, ReadOptions::language);
        let options = media_type.into_iter().try_fold(options, ReadOptions::media_type)?;
        Ok(Self { options, zone: zone.unwrap_or_default() })
    }

    pub(crate) fn licence(&self, path: &Path) -> Result<Licence, Error> {
        Licence::read(name(path), bytes(path)?, &self.options)
    }

    /// All the licences that the flags pick from these files.
    pub(crate) fn each_licence(&self, paths: &[PathBuf]) -> Result<Vec<Licence>, Error> {
        let each = paths.iter().map(|path| Licence::read_all(name(path), bytes(path)?, &self.options));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub(crate) fn licences(&self, paths: &[PathBuf]) -> Result<Licences, Error> {
        Licences::new(self.each_licence(paths)?)
    }

    /// The history in a file, or with no file the empty one.
    pub(crate) fn history(&self, path: Option<&Path>) -> Result<History, Error> {
        let Some(path) = path else { return Ok(History::default()) };
        History::read(name(path), bytes_within(limits::HISTORY_BYTES, path)?, &self.options)
    }

    pub(crate) fn time(&self, text: Option<&str>) -> Result<Option<Time>, Error> {
        text.map(|text| Time::parse_in(text, &self.zone)).transpose()
    }
}
