//! The languages that are built in.

pub(crate) mod adapter;

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use rel_core::{Confidence, Diagnostic, Name, Source, Span, Subject};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::adapter::{Adapted, Adapter};
use crate::message::{Error, Message};

/// One line a language. Nothing else in this crate names one.
#[rustfmt::skip]
static LANGUAGES: &[&dyn Adapter] = &[
    &Adapted::<rel_oma::Oma>::NEW,
    &Adapted::<rel_odrl::Odrl>::NEW,
    &Adapted::<rel_xrml::Xrml>::NEW,
];

/// A rights language.
///
/// ```
/// use rel_translator::Language;
///
/// let odrl: Language = "odrl".parse()?;
/// assert_eq!(odrl.syntaxes().next(), Some("jsonld"));
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Language(&'static dyn Adapter);

/// A reading option that only one language has: see [`ReadOptions::setting`](crate::ReadOptions::setting).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, which is also its flag.
    pub name: &'static str,
    /// The form of its value, such as `IRI` or `URL=FILE`.
    pub value: &'static str,
    /// What it does, in one line.
    pub help: &'static str,
}

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.iter().copied().map(Self)
    }

    /// The short name, in lower case, from which it is parsed.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The name in messages.
    pub fn title(self) -> &'static str {
        self.0.title()
    }

    /// The name in messages of a licence that was read in this syntax.
    #[cfg(feature = "cli")]
    pub(crate) fn title_in(self, syntax: &str) -> &'static str {
        self.0.dialects().iter().find(|(known, _)| *known == syntax).map_or(self.title(), |(_, title)| title)
    }

    /// The names of the syntaxes that can be written, the default first.
    pub fn syntaxes(self) -> impl Iterator<Item = &'static str> {
        self.0.syntaxes().iter().map(|syntax| syntax.name)
    }

    /// The reading options that only this language has.
    pub fn settings(self) -> impl Iterator<Item = Setting> {
        self.0.settings().iter().map(|it| Setting { name: it.name, value: it.value, help: it.help })
    }

    pub(crate) fn adapter(self) -> &'static dyn Adapter {
        self.0
    }

    /// The language that is surest of the input; of several, the first.
    pub(crate) fn detect(source: &Source) -> Result<Self, Diagnostic> {
        let mut surest = (Confidence::No, None);
        for language in Self::all() {
            match language.0.detect(source) {
                Confidence::Sure => return Ok(language),
                confidence if confidence > surest.0 => surest = (confidence, Some(language)),
                _ => {}
            }
        }
        surest.1.ok_or_else(|| {
            if source.lossy_text().trim_start().starts_with("-----BEGIN CERTIFICATE-----") {
                return Diagnostic::no_licence(
                    "this is an X.509 certificate, which grants no use",
                    Span::NONE,
                );
            }
            let titles: Vec<_> = Self::all().map(Self::title).collect();
            let message = format!("this is not a licence in any of {}", titles.join(", "));
            Diagnostic::new(message, Span::new(0..0))
                .with_help("`--from LANGUAGE` reads it as one of them, and says what is wrong")
        })
    }
}

/// The name that histories use for an action, however a language spells it.
pub(crate) fn action_name(spelling: &str) -> Name {
    LANGUAGES.iter().find_map(|language| language.action_name(spelling)).unwrap_or_else(|| spelling.into())
}

/// What a use may also write for a name. `read` is [`action_name`] or [`attribute_name`].
pub(crate) fn spellings(name: &str, read: fn(&str) -> Name) -> Vec<Name> {
    let candidates = LANGUAGES.iter().flat_map(|language| language.spellings(name));
    let others = BTreeSet::from_iter(candidates.filter(|text| text != name && read(text) == name));
    others.into_iter().collect()
}

/// The name that histories use for a context attribute, however a language spells it.
pub(crate) fn attribute_name(spelling: &str) -> Name {
    if let Some((subject, plain)) = Subject::split(spelling) {
        return subject.attribute(&attribute_name(plain));
    }
    LANGUAGES.iter().find_map(|language| language.attribute_name(spelling)).unwrap_or_else(|| spelling.into())
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|language| language.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            Message::new(format!("`{name}` is not a language"))
                .with_help(Message::choices(name, &names))
                .into()
        })
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Language {}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for Language {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Language {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(feature = "server")]
impl schemars::JsonSchema for Language {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Language".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "string", "enum": Self::all().collect::<Vec<_>>() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_gives_its_other_names() {
        for (name, other) in
            [("derive", "mx:adapt"), ("derive", "adapt"), ("modify", "EDIT"), ("compensate", "odrl:pay")]
        {
            assert!(spellings(name, action_name).contains(&other.into()), "{other}");
        }
        assert!(spellings("systemDevice", attribute_name).contains(&"device".into()));
    }
}
