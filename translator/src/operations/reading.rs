//! The options that say how to read, as a user gives them.

use crate::input::options::ReadOptions;
use crate::input::time::{Time, Zone};
use crate::language::{Language, Setting};
use crate::message::Error;

#[derive(Default)]
pub struct Reading {
    pub from: Option<Language>,
    pub zone: Option<String>,
    pub media_type: Option<String>,
    pub strict: bool,
    pub describes: Vec<String>,
    /// Each with its value, and the content of its file if it [takes](Takes) one.
    pub settings: Vec<(Setting, String, Option<Vec<u8>>)>,
}

/// The options that the languages bring.
pub fn settings() -> impl Iterator<Item = Setting> {
    Language::all().flat_map(Language::settings)
}

/// What a setting is given.
pub enum Takes {
    Text,
    File,
    /// A name such as a URL, and the file that stands for it.
    NamedFile,
}

impl From<Setting> for Takes {
    fn from(setting: Setting) -> Self {
        match setting.value.strip_suffix("FILE") {
            None => Self::Text,
            Some("") => Self::File,
            Some(_) => Self::NamedFile,
        }
    }
}

/// The value that goes with the content of a setting's file. Reports name the files of facts.
pub fn value_for_file(setting: Setting, path: &str) -> &str {
    if setting.name == rel_core::facts::SETTING.name { path } else { "" }
}

impl Reading {
    pub fn reader(self) -> Result<Reader, Error> {
        let zone: Option<Zone> = self.zone.as_deref().map(str::parse).transpose()?;
        let options = zone.iter().cloned().fold(ReadOptions::default(), ReadOptions::zone);
        let options = self.from.into_iter().fold(options, ReadOptions::language).strict(self.strict);
        let options = self.media_type.iter().try_fold(options, |options, it| options.media_type(it))?;
        let options = self.describes.iter().try_fold(options, |options, it| options.describes(it))?;
        let options =
            self.settings.into_iter().try_fold(options, |options, (setting, value, file)| match file {
                Some(content) => options.setting_with_file(setting.name, &value, content),
                None => options.setting(setting.name, &value),
            })?;
        Ok(Reader { options, zone: zone.unwrap_or_default() })
    }
}

/// Reads inputs as the options say.
pub struct Reader {
    pub options: ReadOptions,
    pub zone: Zone,
}

impl Reader {
    pub fn time(&self, text: Option<&str>) -> Result<Option<Time>, Error> {
        text.map(|text| Time::parse_in(text, &self.zone)).transpose()
    }
}
