//! What a licence means, by itself or among others.

use std::sync::Arc;

use rel_core::{Diagnostic, Notes, usage};

use crate::language::Language;
use crate::language::adapter::AnySentence;

#[derive(Debug)]
pub(crate) struct Meaning {
    /// The sentence once inheritance and authority are resolved.
    pub linked: Option<AnySentence>,
    /// The same or, for a licence that was derived, that of the licence from which it was.
    pub spoken: Option<AnySentence>,
    /// The sentences that it was linked with, as they were written, and its own position among them.
    pub family: Option<(Arc<[AnySentence]>, usize)>,
    /// Its image in the usage institution.
    pub usage: usage::Licence,
    pub notes: Notes,
}

impl Meaning {
    pub(crate) fn of(linked: AnySentence, mut notes: Notes) -> Result<Self, Diagnostic> {
        let usage = linked.to_usage(&mut notes)?;
        usage.check_weight()?;
        Ok(Self { usage, spoken: Some(linked.clone()), linked: Some(linked), family: None, notes })
    }

    pub(crate) fn alone(language: Language, sentence: &AnySentence) -> Result<Arc<Self>, Diagnostic> {
        let mut notes = Notes::default();
        let linked = language.adapter().link(&[sentence], &mut notes)?.pop();
        Self::of(linked.unwrap_or_else(|| sentence.clone()), notes).map(Arc::new)
    }
}
