//! All the licences of one input.

use std::sync::Arc;

use rel_core::{Notes, Several};

use crate::input::document::Document;
use crate::input::options::ReadOptions;
use crate::language::Language;
use crate::language::adapter::AnySentence;
use crate::licence::{Licence, Pick};
use crate::message::Error;

/// An input that may hold several licences, as a dataspace catalogue or a dump of a policy store does.
///
/// It is parsed once, and each licence is worked out when it is asked for. One that cannot be read does not stop
/// the others.
///
/// ```
/// use rel_translator::{Catalogue, ReadOptions};
///
/// let store = "@prefix odrl: <http://www.w3.org/ns/odrl/2/> .
///     <urn:example:a> odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ] .
///     <urn:example:b> odrl:permission [ odrl:action odrl:print ; odrl:target <cid:b> ] .";
/// let catalogue = Catalogue::read("store.ttl", store, &ReadOptions::default())?;
/// let licences = catalogue.licences().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(licences[1].policy(), Some("urn:example:b"));
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Catalogue(pub(crate) Contents);

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    One(Licence),
    Several(Arc<Shelf>),
}

/// An input that does hold several.
#[derive(Debug)]
pub(crate) struct Shelf {
    pub(crate) document: Arc<Document>,
    options: ReadOptions,
    language: Language,
    several: Several<AnySentence>,
}

impl Catalogue {
    /// Reads an input in any language, syntax and encoding. If the options pick licences, it holds only those.
    pub fn read(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::of(Document::new(name.into(), bytes.into())?, options)
    }

    /// Reads an input that is already text, so that an encoding which it declares no longer applies.
    pub fn parse(name: impl Into<String>, text: &str, options: &ReadOptions) -> Result<Self, Error> {
        Self::of(Document::of_text(name.into(), text)?, options)
    }

    fn of(document: Document, options: &ReadOptions) -> Result<Self, Error> {
        let document = Arc::new(document);
        // Nearly every input holds one, and pays nothing for those that do not.
        let fault = match Licence::of_document(&document, options) {
            Ok(licence) => return Ok(Self(Contents::One(licence))),
            Err(fault) => fault,
        };
        let language = options.language.or_else(|| Language::detect(&document.source).ok());
        let several = language
            .filter(|_| !fault.is_past_limit)
            .and_then(|it| it.adapter().several(&document.source, &options.core));
        let (language, several) = language.zip(several).ok_or_else(|| document.error(fault))?;
        Ok(Self(Contents::Several(Arc::new(Shelf { document, options: options.clone(), language, several }))))
    }

    /// Each licence by itself, in the order of the text. There is at least one.
    pub fn licences(&self) -> impl ExactSizeIterator<Item = Result<Licence, Error>> {
        (0..self.len()).map(|position| self.licence(position))
    }

    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Contents::One(_) => 1,
            Contents::Several(shelf) => shelf.names().len(),
        }
    }

    pub(crate) fn licence(&self, position: usize) -> Result<Licence, Error> {
        match &self.0 {
            Contents::One(licence) => Ok(licence.clone()),
            Contents::Several(shelf) => shelf.licence(position),
        }
    }
}

impl Shelf {
    /// What picks each licence.
    pub(crate) fn names(&self) -> &[rel_core::Name] {
        self.several.names()
    }

    pub(crate) fn licence(&self, position: usize) -> Result<Licence, Error> {
        let pick = Pick { setting: self.several.setting().into(), value: self.names()[position].to_string() };
        let (options, mut notes) = (self.options.picking(&pick.setting, &pick.value), Notes::default());
        let parsed = self.several.read(position, &mut notes);
        let licence =
            parsed.and_then(|it| Licence::of_parsed(&self.document, &options, self.language, it, notes));
        Ok(Licence { pick: Some(Arc::new(pick)), ..licence.map_err(|fault| self.document.error(fault))? })
    }
}
