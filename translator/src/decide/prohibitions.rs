//! The prohibitions of several licences, as their own languages state them.

use rel_core::index::Index;

use crate::language::adapter::AnySentence;
use crate::licence::Licence;

/// For each prohibition, the position of its licence, that one's sentence and its number there; and an index of them.
pub(super) fn indexed<'a>(licences: &[&'a Licence]) -> (Vec<(usize, &'a AnySentence, usize)>, Index) {
    let (mut places, mut scopes) = (Vec::new(), Vec::new());
    for (position, licence) in licences.iter().enumerate() {
        let Some(sentence) = &licence.meaning.spoken else { continue };
        for (number, scope) in sentence.prohibitions().into_iter().enumerate() {
            places.push((position, sentence, number));
            scopes.push(scope);
        }
    }
    (places, Index::from_iter(scopes))
}
