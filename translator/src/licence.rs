//! A licence that has been read.

use std::str::FromStr;
use std::sync::Arc;

use rel_core::accounting::Unread;
use rel_core::{Diagnostic, Notes, Parsed, Span, limits, usage};
use rustc_hash::FxHashSet;

use crate::adapter::{AnySentence, Judge, judge_in_usage};
use crate::document::{Document, UNNAMED};
use crate::{Error, Language, Message, ReadOptions};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A licence in any language. It is cheap to clone, and threads may share it.
///
/// ```
/// use rel_translator::{Licence, ReadOptions};
///
/// let bytes = std::fs::read("../examples/preview.oma.xml")?;
/// let licence = Licence::read("preview.oma.xml", bytes, &ReadOptions::default())?;
/// assert_eq!(licence.language().name(), "oma");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Licence {
    pub(crate) document: Arc<Document>,
    pub(crate) options: ReadOptions,
    language: Language,
    syntax: &'static str,
    /// What reading noted.
    pub(crate) notes: Arc<Notes>,
    /// The sentence as it was written. A licence that was [derived](Self::derive) has none.
    pub(crate) sentence: Option<AnySentence>,
    pub(crate) meaning: Arc<Meaning>,
}

/// What a licence means, by itself or among others.
#[derive(Debug)]
pub(crate) struct Meaning {
    /// The sentence once inheritance and authority are resolved.
    pub linked: Option<AnySentence>,
    /// Its image in the usage institution.
    pub usage: usage::Licence,
    pub notes: Notes,
}

impl Meaning {
    pub(crate) fn of(linked: AnySentence, mut notes: Notes) -> Result<Arc<Self>, Diagnostic> {
        let usage = linked.to_usage(&mut notes)?;
        usage.check_weight()?;
        Ok(Arc::new(Self { usage, linked: Some(linked), notes }))
    }

    pub(crate) fn alone(language: Language, sentence: &AnySentence) -> Result<Arc<Self>, Diagnostic> {
        let mut notes = Notes::default();
        let linked = language.adapter().link(&[sentence], &mut notes)?.pop();
        Self::of(linked.unwrap_or_else(|| sentence.clone()), notes)
    }
}

impl Licence {
    /// Reads a licence in any language, syntax and encoding. `name` stands for the input in messages.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let document = Arc::new(Document::new(name.into(), bytes.into())?);
        Self::of_document(&document, options).map_err(|fault| document.error(fault))
    }

    /// Reads a licence that is already text, so that an encoding which it declares no longer applies.
    pub fn parse(name: impl Into<String>, text: &str, options: &ReadOptions) -> Result<Self, Error> {
        let mark = if text.is_ascii() || text.starts_with(BYTE_ORDER_MARK) { "" } else { BYTE_ORDER_MARK };
        Self::read(name, [mark, text].concat(), options)
    }

    fn of_document(document: &Arc<Document>, options: &ReadOptions) -> Result<Self, Diagnostic> {
        let source = &document.source;
        if source.lossy_text().trim_start().is_empty() {
            return Err(Diagnostic::new("the input is empty", Span::new(0..0)));
        }
        let language = options.language.map_or_else(|| Language::detect(source), Ok)?;
        let mut notes = Notes::default();
        let Parsed { sentence, syntax } = language.adapter().read(source, &options.core, &mut notes)?;
        Ok(Self {
            document: document.clone(),
            options: options.clone(),
            language,
            syntax,
            notes: Arc::new(notes),
            meaning: Meaning::alone(language, &sentence)?,
            sentence: Some(sentence),
        })
    }

    /// The name under which it was read.
    pub fn name(&self) -> &str {
        &self.document.name
    }

    /// Its language.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The syntax and version that were found, in a few words.
    pub fn syntax(&self) -> &'static str {
        self.syntax
    }

    /// A `urn:uuid:` IRI that tells it from all other licences, whatever its layout or syntax.
    pub fn fingerprint(&self) -> String {
        self.sentence
            .as_ref()
            .map_or_else(|| *self.usage().about.fingerprint, |it| it.fingerprint())
            .to_string()
    }

    /// What is doubtful in it, or was not understood.
    pub fn warnings(&self) -> Vec<Message> {
        self.warnings_with(&[])
    }

    pub(crate) fn unread_statements(&self) -> impl Iterator<Item = &Unread> {
        self.notes.unread.iter().chain(&self.meaning.notes.unread)
    }

    /// Its own warnings, and those of a later step, each once.
    pub(crate) fn warnings_with(&self, later: &[Diagnostic]) -> Vec<Message> {
        let unread = self.unread_statements().map(|unread| &unread.diagnostic);
        let own = self.usage().void.iter().chain(&self.notes.warnings).chain(&self.meaning.notes.warnings);
        let own = own.chain(&self.meaning.notes.missing).chain(unread);
        let mut seen = FxHashSet::default();
        let mut distinct =
            own.chain(later).filter(|warning| seen.insert((&warning.message, warning.span.range())));
        let mut listed: Vec<_> = distinct.by_ref().take(limits::WARNINGS).cloned().collect();
        listed.extend(
            distinct.next().map(|_| Diagnostic::past_limit(limits::WARNINGS, "warnings", Span::NONE)),
        );
        listed.into_iter().map(|warning| self.document.locate(warning)).collect()
    }

    /// A licence that means `usage`, such as what is left of this one. It is judged in the usage institution
    /// and translated like any other; messages about it point into this licence's text.
    pub(crate) fn derive(&self, usage: usage::Licence) -> Self {
        let meaning = Meaning { linked: None, usage, notes: self.meaning.notes.clone() };
        Self { sentence: None, meaning: Arc::new(meaning), ..self.clone() }
    }

    pub(crate) fn usage(&self) -> &usage::Licence {
        &self.meaning.usage
    }

    /// Its own language's satisfaction.
    pub(crate) fn judge(&self) -> Box<dyn Judge + '_> {
        match &self.meaning.linked {
            Some(sentence) => self.language.adapter().judge(&[sentence]),
            None => judge_in_usage(vec![self.usage()]),
        }
    }
}

/// The conventions that the meaning of these licences leans on, each once.
pub(crate) fn assumptions<'a>(licences: impl IntoIterator<Item = &'a Licence>) -> Vec<&'static str> {
    let notes = licences.into_iter().flat_map(|licence| [&*licence.notes, &licence.meaning.notes]);
    let mut assumptions: Vec<_> = notes.flat_map(|notes| &notes.assumptions).copied().collect();
    assumptions.sort_unstable();
    assumptions.dedup();
    assumptions
}

impl FromStr for Licence {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(UNNAMED, text, &ReadOptions::default())
    }
}
