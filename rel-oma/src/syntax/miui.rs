//! The rights files of MIUI, which borrow the syntax of REL 2.1 for meanings of their own.

use rel_core::Notes;

use crate::model::{RightsObject, Test};

/// The length in hexadecimal of the RSA signature that MIUI puts in the object's id.
const SIGNATURE_DIGITS: usize = 256;

/// Whether this is a MIUI file. If so, warns that it is read as standard OMA REL.
pub(super) fn recognise(object: &RightsObject, notes: &mut Notes) -> bool {
    let is_signature = |id: &str| id.len() == SIGNATURE_DIGITS && id.bytes().all(|it| it.is_ascii_hexdigit());
    let names_everyone = |test: &Test| match test {
        Test::Individual(users) => users.iter().any(|user| user == "d-1" || user == "m-1"),
        _ => false,
    };
    let recognised = object.id.as_deref().is_some_and(|id| id == "MIUIDRM" || is_signature(id))
        || object.terms().any(|term| names_everyone(&term.test));
    if recognised {
        let message = "this is a MIUI rights file, whose values have private meanings: `d-1` and `m-1` are \
            everyone, an asset's uid is a list of hashes, and the `count` of `display` is a flag for \
            advertising; it is read as standard OMA REL, so the result is not what MIUI would decide";
        notes.warn(message, object.span);
    }
    recognised
}
