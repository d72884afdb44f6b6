//! Contracts of the International Data Spaces, which look like ODRL and have terms of their own.

use rel_core::{Diagnostic, Source, Span};

/// What every form of the namespace and of its context holds.
pub(super) const ADDRESS: &str = "w3id.org/idsa/";

/// The refusal of an input in which no ODRL policy was found, if it is such a contract.
pub(crate) fn refusal(source: &Source) -> Option<Diagnostic> {
    let text = source.lossy_text();
    let mark = [ADDRESS, "ids:Contract"].into_iter().find_map(|mark| Some((text.find(mark)?, mark.len())))?;
    ["Contract", "ermission", "rohibition"].iter().any(|word| text.contains(word)).then(|| {
        let message =
            "this is an IDS contract, in the terms of the IDS Information Model, and no ODRL policy";
        Diagnostic::new(message, Span::new(mark.0..mark.0 + mark.1)).with_help(
            "its actions and operands are not ODRL's, so it is not read; give the contract in ODRL",
        )
    })
}
