//! The other names of actions and left operands.

use rel_core::Name;

use super::action::REPLACED;
use super::{REPLACED_OPERANDS, profile, spelt};

/// All that [`spelt`] may read as the action or left operand that histories call `name`.
pub(crate) fn spellings(name: &str) -> Vec<Name> {
    let replaced = REPLACED.map(|(old, new)| (old, <&str>::from(new))).into_iter().chain(REPLACED_OPERANDS);
    let terms = replaced.filter(|(_, new)| *new == name).map(|(old, _)| old).chain([name]);
    let forms = terms.filter(|term| !term.contains(' ')).flat_map(|term| {
        let iri = spelt(term);
        let (namespace, local) = iri.split();
        let prefixed = namespace.map(|namespace| [namespace.prefix(), ":", local].concat().into());
        let alone = (!term.contains(':')).then(|| [profile::ACTION, term].concat().into());
        [term.into(), iri.text()].into_iter().chain(prefixed).chain(alone)
    });
    forms.chain([Name::new_static(profile::PLAY_TIMED)]).collect()
}
