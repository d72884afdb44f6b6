//! The terms that a use may spell bare, as a policy does whose context defines them.

use rel_core::{Name, Signature, StandardAction, Subject, Use};
use rustc_hash::FxHashMap;

use crate::licence::Licence;

/// What follows the namespace of a web address.
pub(super) fn bare(name: &str) -> Option<&str> {
    name.starts_with("http").then(|| name.rsplit_once(['/', '#']))?.map(|it| it.1).filter(|it| !it.is_empty())
}

/// For each bare word, the actions and the attributes of some licences that end in it.
#[derive(Clone, Debug, Default)]
pub(super) struct BareTerms {
    actions: FxHashMap<Name, Vec<Name>>,
    attributes: FxHashMap<Name, Vec<Name>>,
}

impl BareTerms {
    /// Whether a use has a word that may be one.
    pub(super) fn may_be_in(used: &Use) -> bool {
        used.context.keys().any(|key| !key.contains(':'))
            || !used.action.contains(':') && used.action.parse::<StandardAction>().is_err()
    }

    pub(super) fn of(licences: &[Licence]) -> Self {
        let (mut actions, mut attributes) = (Vec::new(), Vec::new());
        for Signature { actions: own, attributes: tested, .. } in licences.iter().map(Licence::signature) {
            actions.extend(own);
            attributes.extend(tested.iter().map(|it| Subject::plain(it).into()));
        }
        Self { actions: by_word(actions), attributes: by_word(attributes) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.actions.is_empty() && self.attributes.is_empty()
    }

    /// The use with its bare terms in full, if it has any. A word that has several meanings goes to `ambiguous`.
    pub(super) fn spelt_out(&self, used: &Use, ambiguous: &mut Option<Name>) -> Option<Use> {
        let mut full = |word: &str, terms: &FxHashMap<Name, Vec<Name>>| match terms.get(word)?.as_slice() {
            [only] => Some(only.clone()),
            _ => ambiguous.replace(word.into()).and(None),
        };
        let mut seen = full(&used.action, &self.actions).map(|action| used.with_action(action));
        for (key, values) in &used.context {
            let (subject, word) = Subject::split(key).map_or((None, key.as_str()), |(of, it)| (Some(of), it));
            let Some(term) = full(word, &self.attributes) else { continue };
            let context = &mut seen.get_or_insert_with(|| used.clone()).context;
            context.remove(key);
            context
                .entry(subject.map_or(term.clone(), |it| it.attribute(&term)))
                .or_default()
                .extend_from_slice(values);
        }
        seen
    }
}

/// A word that is a term itself stands for nothing else.
fn by_word(mut terms: Vec<Name>) -> FxHashMap<Name, Vec<Name>> {
    terms.sort_unstable();
    terms.dedup();
    let mut words = FxHashMap::<Name, Vec<Name>>::default();
    for (word, term) in terms.iter().filter_map(|term| Some((Name::from(bare(term)?), term))) {
        if terms.binary_search(&word).is_err() {
            words.entry(word).or_default().push(term.clone());
        }
    }
    words
}
