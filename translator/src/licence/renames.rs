//! A map of old names to new ones.

use std::collections::BTreeMap;

use rel_core::{Diagnostic, Name, Renaming, Signature, Source, Span};
use serde::{Deserialize, Serialize};

use crate::input::data::{self, Entry, Value};
use crate::input::document::Document;
use crate::message::Error;

/// New names for assets and parties. It serialises as a map of old names to new ones.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Renames(pub(super) BTreeMap<Name, Name>);

impl Renames {
    /// Reads a YAML or JSON map of old names to new ones, flat or under `assets` and `parties`.
    pub fn read(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let document = Document::new(name.into(), bytes.into())?;
        Self::parse(&document.source).map_err(|fault| document.error(fault))
    }

    fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let mut renames = Self::default();
        let documents = data::parse(source)?;
        if documents.iter().all(|document| matches!(document.value, Value::Null)) {
            let fault = Diagnostic::new("the renaming is empty", Span::NONE);
            return Err(fault.with_help("write `OLD: NEW` on each line, or `{}` to rename nothing"));
        }
        for document in documents {
            for entry in document.entries("a renaming")? {
                match (entry.key, &entry.value.value) {
                    ("assets" | "parties", Value::Map(_) | Value::Null) => {
                        entry.value.entries(entry.key)?.iter().try_for_each(|pair| renames.add(pair))?;
                    }
                    _ => renames.add(&entry)?,
                }
            }
        }
        Ok(renames)
    }

    fn add(&mut self, pair: &Entry) -> Result<(), Diagnostic> {
        let new = pair.value.text(&format!("the new name of `{}`", pair.key))?;
        match self.0.insert(pair.key.into(), new.into()) {
            Some(other) if other != new => Err(Diagnostic::new(
                format!("`{}` is renamed to both `{other}` and `{new}`", pair.key),
                pair.span,
            )),
            _ => Ok(()),
        }
    }

    /// The names to be replaced, in order.
    pub fn old_names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(Name::as_str)
    }

    /// What a name becomes, if it is replaced.
    #[doc(hidden)]
    pub fn new_name(&self, old: &str) -> Option<&str> {
        self.0.get(old).map(Name::as_str)
    }

    /// The names that replace others.
    #[doc(hidden)]
    pub fn new_names(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(Name::as_str)
    }

    /// The part that bears on a signature. One map may serve a whole catalogue, so it is not walked.
    pub(super) fn pairs(&self, signature: &Signature) -> Vec<(Name, Name)> {
        let names = signature.assets.iter().chain(&signature.parties).chain(&signature.mentioned);
        names.filter_map(|old| Some((old.clone(), self.0.get(old)?.clone()))).collect()
    }

    pub(super) fn over(&self, signature: &Signature) -> Result<Renaming, Diagnostic> {
        Renaming::new(signature, self.pairs(signature))
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Renames {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(old, new)| (old.into(), new.into())).collect())
    }
}
