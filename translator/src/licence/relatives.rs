//! Licences that lean on each other, for a caller that has too many to hold them all.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rel_core::{Name, Notes, Source};

use crate::input::options::ReadOptions;
use crate::language::Language;
use crate::licence::meaning::Meaning;
use crate::licence::{Licence, Step};
use crate::message::Error;

/// How a licence stands to others. It has its full meaning [among](Licence::among) those that offer what it needs,
/// and those that offer what they need in turn.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ties {
    /// What it could take from others.
    pub needs: Vec<String>,
    /// What others could take from it.
    pub offers: Vec<String>,
}

/// Licences that can be looked up by their [`Ties`], and read when they are wanted.
pub trait Archive {
    /// What tells one from the others.
    type Key: Ord + Clone;
    /// Why a look-up fails.
    type Error;

    /// Those that offer this.
    fn offering(&self, tie: &str) -> Result<Vec<Self::Key>, Self::Error>;
    /// Some of those that need this: at least the first `most`, if there are so many.
    fn needing(&self, tie: &str, most: usize) -> Result<Vec<Self::Key>, Self::Error>;
    /// One of them, by itself.
    fn licence(&self, key: &Self::Key) -> Result<Licence, Self::Error>;

    /// The relatives [among](Licence::among) which the licence under this key has its full meaning.
    fn relatives(&self, key: &Self::Key, licence: &Licence) -> Result<Vec<Licence>, Self::Error> {
        /// The most licences that are tried as one that is missing.
        const TRIED: usize = 64;
        let Ties { mut needs, offers } = licence.ties();
        let (mut found, mut asked) = (BTreeMap::new(), BTreeSet::new());
        while let Some(tie) = needs.pop() {
            let offering = if asked.insert(tie.clone()) { self.offering(&tie)? } else { Vec::new() };
            for other in offering.into_iter().filter(|other| other != key) {
                if let Entry::Vacant(entry) = found.entry(other) {
                    let relative = self.licence(entry.key())?;
                    needs.extend(entry.insert(relative).ties().needs);
                }
            }
        }
        // A parent may be the one that needs its children, which then only have to know that it is there.
        let lacks = |found: &BTreeMap<_, Licence>| {
            licence.among(found.values().cloned()).map_or(usize::MAX, |linked| linked.missing_relatives())
        };
        let mut missing = if licence.missing_relatives() == 0 { 0 } else { lacks(&found) };
        for tie in offers.iter().collect::<BTreeSet<_>>() {
            for other in if missing == 0 { Vec::new() } else { self.needing(tie, TRIED)? } {
                if missing > 0 && other != *key && !found.contains_key(&other) {
                    found.insert(other.clone(), self.licence(&other)?);
                    match lacks(&found) {
                        fewer if fewer < missing => missing = fewer,
                        _ => _ = found.remove(&other),
                    }
                }
            }
        }
        Ok(found.into_values().collect())
    }
}

impl Licence {
    /// False only if this input surely names no relative, such as a parent. It is far quicker than reading.
    #[doc(hidden)]
    pub fn may_name_relatives(bytes: Vec<u8>, options: &ReadOptions) -> bool {
        let Ok(source) = Source::new(bytes) else { return false };
        Language::all().any(|language| language.adapter().may_name_kin(&source, &options.core))
    }

    /// What it needs of other licences, and what it offers them, in words that no other language uses.
    #[doc(hidden)]
    pub fn ties(&self) -> Ties {
        let kinship = self.sentence.as_ref().map(|sentence| sentence.kinship()).unwrap_or_default();
        let words =
            |names: Vec<Name>| names.iter().map(|name| format!("{} {name}", self.language())).collect();
        Ties { needs: words(kinship.needs), offers: words(kinship.offers) }
    }

    /// How many relatives it lacks, without which it grants less than it is meant to.
    pub fn missing_relatives(&self) -> usize {
        self.meaning.notes.missing.len()
    }

    /// The licence with the meaning that it has among these others.
    ///
    /// ```
    /// use rel_translator::Licence;
    ///
    /// let policy = |members: &str| {
    ///     format!(r#"{{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", {members}}}"#).parse::<Licence>()
    /// };
    /// let parent = policy(r#""uid": "urn:example:parent", "permission": {"action": "print"}"#)?;
    /// let child = policy(r#""uid": "urn:example:child", "inheritFrom": "urn:example:parent", "target": "cid:a""#)?;
    /// assert_eq!(child.missing_relatives(), 1);
    /// assert_eq!(child.among([parent])?.missing_relatives(), 0);
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn among(&self, relatives: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut family = Vec::from_iter(std::iter::once(self.clone()).chain(relatives));
        link(&mut family, 1)?;
        let relatives = family[1..].iter().map(|it| (it.document.clone(), it.pick.clone())).collect();
        Ok(family.swap_remove(0).having(Step::Among(relatives)))
    }
}

/// Resolves what the licences say of each other, and works out the meaning of the first few. Gives what that noted.
pub(crate) fn link(members: &mut [Licence], wanted: usize) -> Result<Notes, Error> {
    let mut noted = Notes::default();
    for language in Language::all() {
        let written =
            |(_, member): &(usize, &mut Licence)| member.language() == language && member.sentence.is_some();
        let group: Vec<_> = members.iter_mut().enumerate().filter(written).collect();
        if group.len() < 2 {
            continue;
        }
        let family: Arc<[_]> = group.iter().filter_map(|(_, member)| member.sentence.clone()).collect();
        let linked =
            language.adapter().link(&Vec::from_iter(&*family), &mut noted).map_err(Error::unplaced)?;
        let each =
            group.into_iter().zip(linked).enumerate().take_while(|(_, ((member, _), _))| *member < wanted);
        for (position, ((_, member), sentence)) in each {
            let mut notes = Notes::default();
            notes.assumptions.clone_from(&noted.assumptions);
            let meaning = Meaning::of(sentence, notes).map_err(|it| member.document.error(it))?;
            member.meaning = Arc::new(Meaning { family: Some((family.clone(), position)), ..meaning });
        }
    }
    Ok(noted)
}
