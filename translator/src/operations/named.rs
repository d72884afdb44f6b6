//! The options that say how to read, for a front end that is given them by name and declares none.

use rel_core::accounting::{DESCRIBES, STRICT};

use super::reading::{Reading, Takes, settings, value_for_file};
use crate::language::Setting;
use crate::message::{Error, Message};

/// A reading option.
#[derive(Clone, Copy)]
pub enum Named {
    Language,
    Zone,
    MediaType,
    Strict,
    Describes,
    Setting(Setting),
}

impl Named {
    /// The option that is named as its flag is, with `_` for `-`. `--from` is `language`.
    pub fn find(name: &str) -> Result<Self, Error> {
        let shared = [Self::Language, Self::Zone, Self::MediaType, Self::Strict, Self::Describes];
        let all = || shared.into_iter().chain(settings().map(Self::Setting));
        all().find(|option| option.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(all().map(Self::name));
            let help = Message::choices(name, &Vec::from_iter(names.iter().map(String::as_str)));
            Message::new(format!("`{name}` is not an option")).with_help(help).into()
        })
    }

    fn name(self) -> String {
        let flag = match self {
            Self::Language => "language",
            Self::Zone => "zone",
            Self::MediaType => "media-type",
            Self::Strict => STRICT.name,
            Self::Describes => DESCRIBES.name,
            Self::Setting(setting) => setting.name,
        };
        flag.replace('-', "_")
    }

    pub fn takes(self) -> Takes {
        if let Self::Setting(setting) = self { setting.into() } else { Takes::Text }
    }
}

impl Reading {
    /// Gives an option a value or a file's name, and the content of its file if it [takes](Takes) one.
    pub fn give(&mut self, name: &str, value: String, file: Option<Vec<u8>>) -> Result<(), Error> {
        let is_repeated = match Named::find(name)? {
            Named::Language => self.from.replace(value.parse()?).is_some(),
            Named::Zone => self.zone.replace(value).is_some(),
            Named::MediaType => self.media_type.replace(value).is_some(),
            Named::Strict => {
                let fault = |_| Message::new(format!("`{name}` is true or false, not `{value}`"));
                self.strict = value.parse().map_err(fault)?;
                false
            }
            Named::Describes => {
                self.describes.push(value);
                false
            }
            Named::Setting(setting) => {
                let is_path = matches!(setting.into(), Takes::File);
                let value = if is_path { value_for_file(setting, &value).into() } else { value };
                self.settings.push((setting, value, file));
                false
            }
        };
        if is_repeated { Err(Message::new(format!("`{name}` takes one value")).into()) } else { Ok(()) }
    }
}
