//! Renaming of assets and parties: translation along a signature morphism.

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_core::usage::Usage;
use rel_core::{Diagnostic, Institution, Name, Notes, Renaming, Signature, Source, Span, compare};

use serde::{Deserialize, Serialize};

use crate::adapter::AnySentence;
use crate::data::{self, Entry, Value};
use crate::document::Document;
use crate::licence::{Meaning, Step};
use crate::{Error, Licence};

/// New names for assets and parties. It serialises as a map of old names to new ones.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Renames(BTreeMap<Name, Name>);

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
    pub fn new_name(&self, old: &str) -> Option<&str> {
        self.0.get(old).map(Name::as_str)
    }

    /// The names that replace others.
    pub fn new_names(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(Name::as_str)
    }

    /// The part that bears on a signature. One map may serve a whole catalogue, so it is not walked.
    fn pairs(&self, signature: &Signature) -> Vec<(Name, Name)> {
        let names = signature.assets.iter().chain(&signature.parties).chain(&signature.mentioned);
        names.filter_map(|old| Some((old.clone(), self.0.get(old)?.clone()))).collect()
    }

    fn over(&self, signature: &Signature) -> Result<Renaming, Diagnostic> {
        Renaming::new(signature, self.pairs(signature))
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Renames {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(old, new)| (old.into(), new.into())).collect())
    }
}

impl Licence {
    /// The same licence about other assets and parties. Fails if two of its names would become one, or if the
    /// result cannot be proved to mean what this one does under the new names.
    ///
    /// ```
    /// use rel_translator::{Licence, Renames};
    ///
    /// let licence: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
    /// let renamed = licence.rename(&Renames::from_iter([("cid:song-a", "urn:example:song:1")]))?;
    /// assert!(renamed.names().contains(&"urn:example:song:1".to_owned()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rename(&self, renames: &Renames) -> Result<Self, Error> {
        let renamed = self.renamed(renames).map_err(|fault| self.document.error(fault))?;
        let family =
            self.meaning.family.iter().flat_map(|(family, _)| family.iter().map(|it| it.signature()));
        let used = family.chain([self.signature()]).flat_map(|signature| renames.pairs(&signature));
        Ok(renamed.having(Step::Renamed(Renames(used.collect()))))
    }

    fn renamed(&self, renames: &Renames) -> Result<Self, Diagnostic> {
        let renaming = renames.over(&self.signature())?;
        let meant = Usage::translate(&renaming, self.usage());
        let along = |sentence: &AnySentence| sentence.along(renaming.clone(), &mut Notes::default());
        let spoken = self.meaning.spoken.as_ref().map(along).transpose()?;
        let mut licence = self.clone();
        let (Some(sentence), Some(linked)) = (&self.sentence, &spoken) else {
            let notes = self.meaning.notes.clone();
            licence.meaning = Arc::new(Meaning { linked: None, spoken, family: None, usage: meant, notes });
            return Ok(licence);
        };
        let sentence = licence.sentence.insert(along(sentence)?);
        licence.meaning = match &self.meaning.family {
            None => Meaning::alone(self.language(), sentence)?,
            Some((family, position)) => {
                let own = |relative: &AnySentence| {
                    relative.along(renames.over(&relative.signature())?, &mut Notes::default())
                };
                let family = Some((family.iter().map(own).collect::<Result<_, _>>()?, *position));
                Arc::new(Meaning { family, ..Meaning::of(linked.clone(), Notes::default())? })
            }
        };
        if compare::compare(&meant, licence.usage()).verdict() != compare::Verdict::Equivalent {
            let message =
                "the renamed licence cannot be proved to mean what this one does under the new names";
            let help = "a new name may be one that the file says something else of, or an old one may stand in a \
                restriction that is not understood";
            return Err(Diagnostic::new(message, Span::NONE).with_help(help));
        }
        Ok(licence)
    }

    /// The assets and parties that it names, in order.
    pub fn names(&self) -> Vec<String> {
        let Signature { mut assets, parties, mentioned, .. } = self.signature();
        assets.extend(parties.into_iter().chain(mentioned));
        assets.iter().map(Name::to_string).collect()
    }
}
