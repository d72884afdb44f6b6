//! Messages about an input, and the places that they point at.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use crate::limits;

/// A range of bytes in the text of a [`Source`](crate::Source), or no place at all.
///
/// All spans are equal, so that two licences that differ only in layout are equal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span(Option<(u32, u32)>);

impl Span {
    /// The span of something that was made, not read.
    pub const NONE: Self = Self(None);

    /// The span of these bytes.
    pub fn new(range: Range<usize>) -> Self {
        let clamp = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self(Some((clamp(range.start), clamp(range.end.max(range.start)))))
    }

    /// The bytes, if there is a place.
    pub fn range(self) -> Option<Range<usize>> {
        self.0.map(|(start, end)| start as usize..end as usize)
    }

    /// Whether the two have a byte in common.
    pub fn overlaps(self, other: Self) -> bool {
        self.0.zip(other.0).is_some_and(|((start, end), (from, to))| start < to && from < end)
    }

    /// This span, or `other` if this one has no place.
    pub fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Span {}

impl Hash for Span {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// An error, refusal or warning: lower case, with the user's input in backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub span: Span,
    /// What would help.
    pub help: Option<String>,
    /// Whether the cause is one of the [`limits`], and nothing that the input says.
    pub is_past_limit: bool,
    /// Whether the input is sound, and of a kind that holds no licence to use, as a certificate is.
    pub holds_no_licence: bool,
}

impl Diagnostic {
    /// A message about a place.
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Self {
            message: shortened(message.into()),
            span,
            help: None,
            is_past_limit: false,
            holds_no_licence: false,
        }
    }

    /// Adds advice.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(shortened(help.into())), ..self }
    }

    /// The refusal of an input that [holds no licence](Self::holds_no_licence) by its nature.
    pub fn no_licence(message: impl Into<String>, span: Span) -> Self {
        Self { holds_no_licence: true, ..Self::new(message, span) }
    }

    /// The refusal of an input that passes one of the [`limits`].
    pub fn past_limit(limit: usize, what: &str, span: Span) -> Self {
        Self {
            is_past_limit: true,
            ..Self::new(format!("more than {limit} {what}, which is the limit"), span)
        }
    }
}

/// A message that quotes a very long name loses its middle.
fn shortened(message: String) -> String {
    if message.len() <= limits::MESSAGE_BYTES {
        return message;
    }
    const GAP: &str = "...";
    let kept = (limits::MESSAGE_BYTES - GAP.len()) / 2;
    let (head, tail) = (message.floor_char_boundary(kept), message.ceil_char_boundary(message.len() - kept));
    [&message[..head], GAP, &message[tail..]].concat()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
