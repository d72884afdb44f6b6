//! What a translation gives: the licence written and its report, or the report of a refusal.

use std::fmt;

use serde::Serialize;

use crate::compare::Comparison;
use crate::language::Language;
use crate::licence::Licence;
use crate::message::Message;

/// A licence that was written, read again and compared with its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The result, as its own language's reader took it.
    pub licence: Licence,
    /// What was proved, assumed and left behind.
    pub report: Report,
}

impl Translation {
    /// The bytes written.
    pub fn bytes(&self) -> &[u8] {
        self.licence.document.source.bytes()
    }

    /// The text written, unless the syntax is binary.
    pub fn text(&self) -> Option<&str> {
        self.licence.document.source.text().ok().filter(|_| !self.licence.document.is_binary())
    }
}

/// The account of a translation.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Report {
    /// The source is the first licence, and the result the second. After a refusal, the second is the nearest
    /// licence that the target has, if there is one.
    #[serde(flatten)]
    pub comparison: Comparison,
    /// The language of the source.
    pub from: Language,
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command words a report"))]
    pub(crate) source_syntax: &'static str,
    /// The language of the result.
    pub to: Language,
    /// Guesses about this licence on which the verdict rests.
    pub caveats: Vec<String>,
    /// The terms written that lie outside the target's standard vocabulary.
    pub extensions: Vec<String>,
    /// Keys, signatures and metadata that were not carried over.
    pub left_behind: Vec<String>,
}

/// A translation that was not written, because it could not be proved to keep the meaning.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Refusal {
    /// Its verdict is `refused`, or `unknown` if the proof ran out of steps.
    #[serde(flatten)]
    pub report: Report,
    /// The clause at fault, and the options that would help.
    #[serde(rename = "refusal")]
    pub cause: Message,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Refusal {}
