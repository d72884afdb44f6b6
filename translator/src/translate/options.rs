//! What a translation is asked to be.

use rel_core::WriteOptions;
use serde::{Deserialize, Serialize};

use crate::language::Language;
use crate::message::{Error, Message};

/// The side to which a translation may err where it cannot be exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::EnumString)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Allow {
    /// Keep as much as possible, and provably grant no more.
    Narrower,
    /// Add as little as possible, and provably grant no less.
    Wider,
}

/// The target of a translation. By default the result is exact, in the language's usual syntax.
///
/// ```
/// use rel_translator::{Allow, TranslateOptions};
///
/// let options = TranslateOptions::to("odrl".parse()?).syntax("turtle")?.allow(Allow::Narrower);
/// assert_eq!(options.extension(), "ttl");
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TranslateOptions {
    pub(super) language: Language,
    syntax: Option<rel_core::Syntax>,
    pub(crate) allow: Option<Allow>,
    pub(super) portable: bool,
    without_keys: bool,
    /// Whether a refusal may suggest a wider licence.
    pub(super) may_widen: bool,
}

impl TranslateOptions {
    /// A translation into this language.
    pub fn to(language: Language) -> Self {
        Self { language, syntax: None, allow: None, portable: false, without_keys: false, may_widen: true }
    }

    /// Chooses one of the language's [`syntaxes`](Language::syntaxes), by its name or its file extension.
    pub fn syntax(self, name: &str) -> Result<Self, Error> {
        let spelling = name.to_ascii_lowercase().replace('-', "");
        let syntaxes = self.language.adapter().syntaxes();
        let named = syntaxes.iter().find(|syntax| syntax.name.replace('-', "") == spelling);
        match named.or_else(|| syntaxes.iter().find(|syntax| syntax.extension == spelling)) {
            Some(&syntax) => Ok(Self { syntax: Some(syntax), ..self }),
            None => {
                let help = Message::choices(name, &self.language.syntaxes().collect::<Vec<_>>());
                let message = format!("{} has no syntax `{name}`", self.language.title());
                Err(Message::new(message).with_help(help).into())
            }
        }
    }

    /// Lets the result err to one side, where it cannot be exact.
    pub fn allow(self, side: Allow) -> Self {
        Self { allow: Some(side), ..self }
    }

    /// Forbids terms outside the target's standard vocabulary.
    pub fn portable(self, portable: bool) -> Self {
        Self { portable, ..self }
    }

    /// Leaves content keys out of a licence that stays in its language. No other translation carries them.
    pub fn without_keys(self, without_keys: bool) -> Self {
        Self { without_keys, ..self }
    }

    pub(crate) fn never_wider(self) -> Self {
        Self { may_widen: false, ..self }
    }

    /// The usual file extension of the result, without the dot.
    pub fn extension(&self) -> &'static str {
        let default = self.language.adapter().syntaxes().first();
        self.syntax.as_ref().or(default).map_or(self.language.name(), |syntax| syntax.extension)
    }

    /// The flags that ask for this target, with the syntax spelt out.
    #[cfg(feature = "wallet")]
    pub(crate) fn flags(&self) -> String {
        let syntax = self.syntax.map(|syntax| syntax.name).or(self.language.syntaxes().next());
        let allow = self.allow.map(|side| format!(" --allow {side}")).unwrap_or_default();
        let portable = if self.portable { " --portable" } else { "" };
        format!("--to {} --syntax {}{allow}{portable}", self.language, syntax.unwrap_or_default())
    }

    pub(super) fn for_writer(&self, read: &rel_core::ReadOptions) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.syntax = self.syntax.map(|syntax| syntax.name);
        options.allow = self.allow.map(|side| match side {
            Allow::Narrower => rel_core::Allow::Narrower,
            Allow::Wider => rel_core::Allow::Wider,
        });
        options.portable = self.portable;
        options.media_type = read.media_type.clone();
        options.zone = read.zone.clone();
        options.without_keys = self.without_keys;
        options
    }
}
