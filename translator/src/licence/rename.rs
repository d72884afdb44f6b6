//! Renaming of assets and parties: translation along a signature morphism.

use std::sync::Arc;

use rel_core::usage::Usage;
use rel_core::{Diagnostic, Institution, Name, Notes, Signature, Span, compare};

use crate::language::adapter::AnySentence;
use crate::licence::meaning::Meaning;
use crate::licence::renames::Renames;
use crate::licence::{Licence, Step};
use crate::message::Error;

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
