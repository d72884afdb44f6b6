//! A rule that stays in its licence, so that an index of many needs no copies.

use std::borrow::Borrow;
use std::sync::Arc;

use rel_core::usage::Rule;

use crate::licence::Licence;
use crate::licence::meaning::Meaning;

#[derive(Clone, Debug)]
pub(crate) struct HeldRule {
    /// The position of its licence.
    pub licence: usize,
    meaning: Arc<Meaning>,
    position: usize,
}

impl HeldRule {
    /// The rules of these licences, in order.
    pub(crate) fn all(licences: &[Licence]) -> impl Iterator<Item = Self> + Clone {
        licences.iter().enumerate().flat_map(|(licence, Licence { meaning, .. })| {
            (0..meaning.usage.rules.len()).map(move |position| Self {
                licence,
                meaning: meaning.clone(),
                position,
            })
        })
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.meaning.usage.rules[self.position]
    }
}

impl Borrow<Rule> for HeldRule {
    fn borrow(&self) -> &Rule {
        self.rule()
    }
}
