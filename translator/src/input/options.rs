//! What a reader must know besides its input.

use std::sync::Arc;

use rel_core::accounting::{DESCRIBES, STRICT};
use rel_core::{MediaType, SettingValue, Source, facts};
use serde::{Deserialize, Serialize};

use crate::input::document;
use crate::input::time::Zone;
use crate::language::Language;
use crate::message::{Error, Message};

/// How to read licences and histories. The default detects the language and takes times to be in UTC.
///
/// They serialise with the text of each file that a setting was given, less any keys in it.
///
/// ```
/// use rel_translator::ReadOptions;
///
/// let options = ReadOptions::default()
///     .zone("+02:00".parse()?)
///     .media_type("audio/mpeg")?
///     .setting("conflict", "prohibit")?;
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct ReadOptions {
    pub(crate) language: Option<Language>,
    pub(crate) core: Arc<rel_core::ReadOptions>,
    zone: Option<Zone>,
}

impl ReadOptions {
    /// Reads licences as this language, whatever they look like.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Sets the zone of times that name none.
    pub fn zone(mut self, zone: Zone) -> Self {
        Arc::make_mut(&mut self.core).zone = zone.0.clone();
        Self { zone: Some(zone), ..self }
    }

    /// Sets the media type of assets for which a licence gives none, which tells `play` from `display`.
    /// `*/*` says that they may be of any kind, so that no translation guesses one.
    pub fn media_type(mut self, media_type: &str) -> Result<Self, Error> {
        let media_type = media_type.trim();
        if !media_type.split_once('/').is_some_and(|(kind, rest)| !kind.is_empty() && !rest.is_empty()) {
            let message = Message::new(format!("`{media_type}` is not a media type"));
            return Err(message.with_help("write it like `audio/mpeg`, `image/*` or `*/*`").into());
        }
        Arc::make_mut(&mut self.core).media_type = Some(MediaType(media_type.into()));
        Ok(self)
    }

    /// Takes each statement that is not read as a restriction, so that it stops every permission.
    pub fn strict(mut self, strict: bool) -> Self {
        Arc::make_mut(&mut self.core).settings.retain(|setting| setting.name != STRICT.name);
        if strict { self.with(STRICT.name, "", None) } else { self }
    }

    /// Takes the terms whose IRIs begin so as description, which restricts nothing. Repeat it for several.
    pub fn describes(self, prefix: &str) -> Result<Self, Error> {
        if prefix.trim().is_empty() {
            let message = Message::new("an empty prefix would make description of every term");
            return Err(message
                .with_help("give the start of an IRI, such as `https://example.org/notes#`")
                .into());
        }
        Ok(self.with(DESCRIBES.name, prefix.trim(), None))
    }

    /// Gives a value to one of the [`Language::settings`]. Repeat it for several values.
    pub fn setting(self, name: &str, value: &str) -> Result<Self, Error> {
        self.push(name, value, None)
    }

    /// Gives a file's content to a setting whose value ends in `FILE`. `value` is what stands before the `=`
    /// in a form such as `URL=FILE`. For `facts` it is the name by which reports call the file, and may be empty, as
    /// it otherwise is.
    pub fn setting_with_file(
        self,
        name: &str,
        value: &str,
        content: impl Into<Vec<u8>>,
    ) -> Result<Self, Error> {
        self.push(name, value, Some(Source::new(content.into()).map_err(Error::unplaced)?))
    }

    fn push(mut self, name: &str, value: &str, file: Option<Source>) -> Result<Self, Error> {
        // A wallet keeps these two among the settings.
        if name == STRICT.name && value.is_empty() && file.is_none() {
            return Ok(self.strict(true));
        } else if name == DESCRIBES.name && file.is_none() {
            return self.describes(value);
        }
        let settings = || Language::all().flat_map(Language::settings);
        let Some(setting) = settings().find(|setting| setting.name == name) else {
            let help = Message::choices(name, &settings().map(|setting| setting.name).collect::<Vec<_>>());
            return Err(Message::new(format!("`{name}` is not a setting")).with_help(help).into());
        };
        if setting.value.ends_with("FILE") != file.is_some() {
            let needs = if file.is_some() { "takes no file" } else { "needs the content of a file" };
            return Err(Message::new(format!("the setting `{name}` {needs}")).into());
        }
        if let Some(file) = file.as_ref().filter(|_| name == facts::SETTING.name) {
            let all = self.core.facts.clone().and(&super::facts::read(value, file, &self.core)?);
            Arc::make_mut(&mut self.core).facts = all;
        }
        Ok(self.with(name, value, file))
    }

    fn with(mut self, name: &str, value: &str, file: Option<Source>) -> Self {
        Arc::make_mut(&mut self.core).settings.push(SettingValue {
            name: name.into(),
            value: value.into(),
            file,
        });
        self
    }

    /// The flags that give these options, if there are any. A file stands for itself.
    pub(crate) fn in_words(&self) -> Option<String> {
        let Stored { zone, media_type, settings, .. } = self.clone().into();
        let setting = |StoredSetting { name, value, file }| {
            let file = file.filter(|_| name != facts::SETTING.name || value.is_empty());
            let file = file.map(|_| if value.is_empty() { "FILE" } else { "=FILE" }).unwrap_or_default();
            format!("--{name} {value}{file}").trim_end().to_owned()
        };
        let flags = zone
            .map(|it| format!("--zone {it}"))
            .into_iter()
            .chain(media_type.map(|it| format!("--media-type {it}")));
        Some(Vec::from_iter(flags.chain(settings.into_iter().map(setting))).join(" "))
            .filter(|it| !it.is_empty())
    }

    /// These options, with this as the only value of a setting.
    pub(crate) fn picking(&self, name: &str, value: &str) -> Self {
        let mut options = self.clone();
        Arc::make_mut(&mut options.core).settings.retain(|setting| setting.name != name);
        options.with(name, value, None)
    }

    pub(crate) fn with_core(&self, core: rel_core::ReadOptions) -> Self {
        Self { core: Arc::new(core), ..self.clone() }
    }

    /// The flags by which these options could bear on a licence that was written from one in `source`. A licence
    /// in another language is written to need none, but some syntaxes hold only local time.
    pub(crate) fn flags_on_output(&self, source: Language, target: Language) -> Vec<&str> {
        let mut flags = Vec::from_iter(self.zone.as_ref().map(|_| "zone"));
        if source == target {
            flags.extend(self.core.media_type.as_ref().map(|_| "media-type"));
            flags.extend(self.core.settings.iter().map(|setting| setting.name.as_str()));
        }
        flags.sort_unstable();
        flags.dedup();
        flags
    }

    /// These options for a licence in `language`, with only the flags that are `kept`.
    pub(crate) fn only(&self, language: Language, kept: impl Fn(&str) -> bool) -> Self {
        let mut core = rel_core::ReadOptions::default();
        core.settings = self.core.settings.iter().filter(|setting| kept(&setting.name)).cloned().collect();
        core.media_type = self.core.media_type.clone().filter(|_| kept("media-type"));
        if kept(facts::SETTING.name) {
            core.facts = self.core.facts.clone();
        }
        let options = Self { language: Some(language), core: Arc::new(core), zone: None };
        self.zone.iter().filter(|_| kept("zone")).cloned().fold(options, Self::zone)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<Language>,
    #[serde(skip_serializing_if = "Option::is_none")]
    zone: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    media_type: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    settings: Vec<StoredSetting>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSetting {
    name: String,
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

impl From<ReadOptions> for Stored {
    fn from(options: ReadOptions) -> Self {
        let stored = |SettingValue { name, value, file }: &SettingValue| StoredSetting {
            name: name.clone(),
            value: value.clone(),
            file: file.as_ref().map(document::without_keys),
        };
        Self {
            from: options.language,
            zone: options.zone.map(|zone| zone.0.to_string()),
            media_type: options.core.media_type.as_ref().map(|media_type| media_type.0.to_string()),
            settings: options.core.settings.iter().map(stored).collect(),
        }
    }
}

impl TryFrom<Stored> for ReadOptions {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let options = Self { language: stored.from, ..Self::default() };
        let options =
            stored.zone.as_deref().map(str::parse).transpose()?.into_iter().fold(options, Self::zone);
        let options = stored.media_type.as_deref().into_iter().try_fold(options, Self::media_type)?;
        stored.settings.iter().try_fold(options, |options, StoredSetting { name, value, file }| match file {
            Some(text) => options.setting_with_file(name, value, document::marked(text).0),
            None => options.setting(name, value),
        })
    }
}
