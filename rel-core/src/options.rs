//! What a caller may ask of a reader or a writer.

use crate::facts::Facts;
use crate::media::MediaType;
use crate::source::Source;
use crate::time::Zone;

/// A reading option of one language, which the command line offers as `--NAME VALUE`.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// The flag, without dashes.
    pub name: &'static str,
    /// The value's name in help text. If it ends in `FILE`, the value ends in a path, after a `=` if the
    /// name has one, and the caller supplies that file's content.
    pub value: &'static str,
    /// One line of help.
    pub help: &'static str,
}

/// A value given for a [`Setting`].
#[derive(Clone, Debug)]
pub struct SettingValue {
    /// The setting's name.
    pub name: String,
    /// The value, without any path.
    pub value: String,
    /// The content of the file, for a setting that takes one. Readers open no files.
    pub file: Option<Source>,
}

/// What a reader must know besides the input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The zone of times that name none.
    pub zone: Zone,
    /// The media type of assets for which the licence gives none.
    pub media_type: Option<MediaType>,
    /// Values for the [`Language::SETTINGS`](crate::Language::SETTINGS) of all languages.
    pub settings: Vec<SettingValue>,
    /// What the files of the [`facts::SETTING`](crate::facts::SETTING) say. The caller reads them once, by
    /// [`Language::read_facts`](crate::Language::read_facts), for all the licences.
    pub facts: Facts,
}

impl ReadOptions {
    /// The values given for one setting.
    pub fn setting<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a SettingValue> {
        self.settings.iter().filter(move |setting| setting.name == name)
    }
}

/// The side to which a translation may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Allow {
    /// Keep as much as possible and grant no more.
    Narrower,
    /// Add as little as possible and grant no less.
    Wider,
}

/// How a licence is to be expressed and written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The syntax, or `None` for the default.
    pub syntax: Option<&'static str>,
    /// Whether what cannot be expressed may be approximated. Each approximation is a warning.
    pub allow: Option<Allow>,
    /// Forbids extension terms.
    pub portable: bool,
    /// The media type of assets for which the licence gives none. One without a kind forbids guessing.
    pub media_type: Option<MediaType>,
    /// The zone of times in a syntax that cannot name one. It must be that of [`ReadOptions::zone`].
    pub zone: Zone,
    /// Leaves content keys out, because the output goes to a screen.
    pub without_keys: bool,
}
