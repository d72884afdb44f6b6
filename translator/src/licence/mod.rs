//! One licence: read, linked with its relatives, renamed, described and linted.

pub(crate) mod catalogue;
pub(crate) mod describe;
pub(crate) mod lint;
pub(crate) mod meaning;
pub(crate) mod relatives;
mod rename;
pub(crate) mod renames;
pub(crate) mod words;

use std::str::FromStr;
use std::sync::Arc;

use rel_core::accounting::Unread;
use rel_core::facts::Facts;
use rel_core::usage::{self, Usage};
use rel_core::{Diagnostic, Institution, Notes, Parsed, Signature, Span, limits};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use self::meaning::Meaning;
use crate::history::History;
use crate::input::document::{Document, UNNAMED};
use crate::input::options::ReadOptions;
use crate::language::Language;
use crate::language::adapter::{AnySentence, Judge, judge_in_usage};
use crate::licence::renames::Renames;
use crate::message::{Error, Message};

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
    /// What has been done to it since it was read.
    pub(crate) steps: Vec<Arc<Step>>,
    /// What picks it, if it came from a catalogue of several.
    pub(crate) pick: Option<Arc<Pick>>,
}

/// The setting that picks one of the licences of an input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pick {
    pub setting: String,
    pub value: String,
}

/// A change of a licence's meaning, which a certificate must be able to make again.
#[derive(Debug)]
pub(crate) enum Step {
    Among(Vec<(Arc<Document>, Option<Arc<Pick>>)>),
    /// It was put in the place of the licence that it is a rewrite of, among that one's relatives.
    InPlace,
    After(History),
    Renamed(Renames),
}

/// A side of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The licence that the other is held against.
    First,
    /// The licence of which the verdict speaks.
    Second,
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

    /// Reads each of the licences that the options pick from one input, as a repeated `policy` setting does.
    /// Otherwise it gives the one that [`read`](Self::read) does.
    pub fn read_all(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Vec<Self>, Error> {
        let document = Arc::new(Document::new(name.into(), bytes.into())?);
        let language = options.language.or_else(|| Language::detect(&document.source).ok());
        let picks =
            language.map(|it| it.adapter().selections(&document.source, &options.core)).unwrap_or_default();
        let mut each: Vec<_> = picks.into_iter().map(|core| options.with_core(core)).collect();
        each.extend(each.is_empty().then(|| options.clone()));
        each.iter()
            .map(|options| Self::of_document(&document, options).map_err(|fault| document.error(fault)))
            .collect()
    }

    /// Reads one side of a comparison. If the options pick two licences from the input, each side gets its own.
    #[doc(hidden)]
    pub fn read_side(
        side: Side,
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut picked = Self::read_all(name, bytes, options)?;
        if picked.len() > 2 {
            let message = format!("{} licences are picked from `{}`", picked.len(), picked[0].name());
            return Err(Message::new(message).with_help("pick one for each side").into());
        }
        Ok(picked.swap_remove((side as usize).min(picked.len() - 1)))
    }

    /// A licence that grants nothing, in the place of one that was once read and is now refused.
    #[cfg(feature = "wallet")]
    pub(crate) fn unreadable(document: Document, language: Language, cause: &str) -> Self {
        let void =
            Diagnostic::new(format!("it can no longer be read, so it grants nothing: {cause}"), Span::NONE);
        let usage = usage::Licence { void: Some(void), ..usage::Licence::default() };
        Self {
            document: Arc::new(document),
            options: ReadOptions::default(),
            language,
            syntax: "unreadable",
            notes: Arc::default(),
            sentence: None,
            steps: Vec::new(),
            pick: None,
            meaning: Arc::new(Meaning {
                linked: None,
                spoken: None,
                family: None,
                usage,
                notes: Notes::default(),
            }),
        }
    }

    /// Reads a licence that is already text, so that an encoding which it declares no longer applies.
    pub fn parse(name: impl Into<String>, text: &str, options: &ReadOptions) -> Result<Self, Error> {
        let document = Arc::new(Document::of_text(name.into(), text)?);
        Self::of_document(&document, options).map_err(|fault| document.error(fault))
    }

    fn of_document(document: &Arc<Document>, options: &ReadOptions) -> Result<Self, Diagnostic> {
        let source = &document.source;
        if source.lossy_text().trim_start().is_empty() {
            return Err(Diagnostic::new("the input is empty", Span::new(0..0)));
        }
        let language = options.language.map_or_else(|| Language::detect(source), Ok)?;
        let mut notes = Notes::default();
        let parsed = language.adapter().read(source, &options.core, &mut notes)?;
        Self::of_parsed(document, options, language, parsed, notes)
    }

    fn of_parsed(
        document: &Arc<Document>,
        options: &ReadOptions,
        language: Language,
        Parsed { sentence, syntax }: Parsed<AnySentence>,
        notes: Notes,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            document: document.clone(),
            options: options.clone(),
            language,
            syntax,
            notes: Arc::new(notes),
            meaning: Meaning::alone(language, &sentence)?,
            sentence: Some(sentence),
            steps: Vec::new(),
            pick: None,
        })
    }

    /// The name under which it was read.
    pub fn name(&self) -> &str {
        &self.document.name
    }

    /// If it is one of several in a [`Catalogue`](crate::Catalogue), the value of the `policy` setting that picks it:
    /// its identifier, or else its position, as `#2`.
    pub fn policy(&self) -> Option<&str> {
        self.pick.as_ref().map(|pick| pick.value.as_str())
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

    /// The bytes that it was read from.
    pub fn bytes(&self) -> &[u8] {
        self.document.bytes()
    }

    pub(crate) fn having(mut self, step: Step) -> Self {
        self.steps.push(Arc::new(step));
        self
    }

    /// What is doubtful in it, or was not understood.
    pub fn warnings(&self) -> Vec<Message> {
        self.warnings_with(&[])
    }

    /// The statements in it that are not read, and so limit nothing. They are among its warnings too.
    pub fn unread(&self) -> Vec<Message> {
        let unread = self.unread_statements().take(limits::WARNINGS);
        unread.map(|unread| self.document.locate(unread.diagnostic.clone())).collect()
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
        let (spoken, notes) = (self.meaning.spoken.clone(), self.meaning.notes.clone());
        let meaning = Meaning { linked: None, spoken, family: None, usage, notes };
        Self { sentence: None, meaning: Arc::new(meaning), ..self.clone() }
    }

    /// This licence, linked as if it stood in the place of another of its language.
    pub(crate) fn in_place_of(mut self, other: &Self) -> Result<Self, Diagnostic> {
        let (Some((family, position)), Some(own)) = (&other.meaning.family, &self.sentence) else {
            return Ok(self);
        };
        let mut sentences: Vec<_> = family.iter().collect();
        sentences[*position] = own;
        let mut notes = Notes::default();
        let linked = self.language.adapter().link(&sentences, &mut notes)?.swap_remove(*position);
        self.meaning = Arc::new(Meaning::of(linked, notes)?);
        Ok(self.having(Step::InPlace))
    }

    /// Its vocabulary, with what it has from its relatives.
    pub(crate) fn signature(&self) -> Signature {
        self.meaning.spoken.as_ref().map_or_else(|| Usage::signature(self.usage()), |it| it.signature())
    }

    pub(crate) fn usage(&self) -> &usage::Licence {
        &self.meaning.usage
    }

    /// The facts that any of these licences was read with. They hold for all.
    pub(crate) fn facts_of<'a>(licences: impl IntoIterator<Item = &'a Self>) -> Facts {
        licences.into_iter().fold(Facts::default(), |all, licence| all.and(&licence.options.core.facts))
    }

    /// The files of those facts, in words.
    pub(crate) fn sources_of_facts<'a>(licences: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        let source = |(name, count): (&rel_core::Name, usize)| match (name.is_empty(), count) {
            (true, 1) => "the fact that was given".into(),
            (true, _) => format!("the {count} facts that were given"),
            (false, 1) => format!("the fact in `{name}`"),
            (false, _) => format!("the {count} facts in `{name}`"),
        };
        Self::facts_of(licences).sources().map(source).collect()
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
    const FACTS: &str =
        "the facts of --facts hold, and what they name is in nothing else unless a use says so";
    let mut assumptions = Vec::new();
    for licence in licences {
        assumptions.extend(licence.notes.assumptions.iter().chain(&licence.meaning.notes.assumptions));
        assumptions.extend((!licence.options.core.facts.is_empty()).then_some(FACTS));
    }
    rel_core::conventions::together(assumptions)
}

impl FromStr for Licence {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(UNNAMED, text, &ReadOptions::default())
    }
}
