//! Errors and warnings, as data.

use std::fmt;
use std::ops::Deref;

use rel_core::Diagnostic;
use serde::Serialize;

/// Something said about an input, with its place where it has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Message {
    /// What is the matter.
    pub message: String,
    /// What would help.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// The name under which the input was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The column, in characters from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// The text at that place.
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
    /// Whether the cause is a limit on size, nesting or expansion, and nothing that the input says.
    #[serde(skip)]
    pub is_past_limit: bool,
    /// Whether the input is sound, and of a kind that holds no licence to use, as a certificate is.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub holds_no_licence: bool,
}

/// A short part of one line of input, with keys masked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// What leads up to the place.
    pub before: String,
    /// The place itself.
    pub marked: String,
    /// What follows it.
    pub after: String,
}

impl Message {
    /// A message with no place.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// Adds advice.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// The place, as `file:line:column` or as much of that as is known.
    pub fn place(&self) -> Option<String> {
        let file = self.file.as_ref()?;
        Some(match self.line.zip(self.column) {
            Some((line, column)) => format!("{file}:{line}:{column}"),
            None => file.clone(),
        })
    }

    pub(crate) fn unplaced(diagnostic: Diagnostic) -> Self {
        let Diagnostic { message, help, is_past_limit, holds_no_licence, .. } = diagnostic;
        Self { message, help, is_past_limit, holds_no_licence, ..Self::default() }
    }

    /// Suggests the known word that `unknown` misspells, or else lists them all.
    pub(crate) fn choices(unknown: &str, known: &[&str]) -> String {
        match rel_core::name::nearest(unknown, known.iter().copied()) {
            Some(word) => format!("did you mean `{word}`?"),
            None => format!("expected one of `{}`", known.join("`, `")),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place() {
            Some(place) => write!(f, "{place}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// Input that cannot be read, or an option that makes no sense. It dereferences to its [`Message`].
///
/// ```
/// use rel_translator::History;
///
/// let error = "uses:\n- {action: play, asset: a, at: 2026-02-30}".parse::<History>().unwrap_err();
/// assert_eq!(error.message, "`2026-02-30` names a day that does not exist");
/// assert_eq!((error.line, error.column), (Some(2), Some(32)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(
    feature = "server",
    derive(schemars::JsonSchema),
    schemars(description = "What is wrong, and where.")
)]
#[serde(transparent)]
pub struct Error(Box<Message>);

impl Error {
    pub(crate) fn unplaced(diagnostic: Diagnostic) -> Self {
        Message::unplaced(diagnostic).into()
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self(Box::new(message))
    }
}

impl Deref for Error {
    type Target = Message;

    fn deref(&self) -> &Message {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}
