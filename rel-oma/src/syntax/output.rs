//! The syntaxes that can be written, and what each needs done to a licence first.

use std::borrow::Cow;

use rel_core::time::SECOND;
use rel_core::{Diagnostic, Notes, Syntax, WriteOptions};

use super::xml::{Builder, to_text};
use super::{cafeobj, first_version, notation, wbxml};
use crate::model::{Rights, RightsObject, Standing, Test};
use crate::vocabulary::Version;

const FIRST_VERSION: &str = "1.0";
const WBXML: &str = "wbxml";
const ABSTRACT: &str = "abstract";
const CAFEOBJ: &str = "cafeobj";

pub(crate) const SYNTAXES: &[Syntax] = &[
    Syntax { name: "xml", extension: "xml" },
    Syntax { name: FIRST_VERSION, extension: "dr" },
    Syntax { name: WBXML, extension: "drc" },
    Syntax { name: ABSTRACT, extension: "oma" },
    Syntax { name: CAFEOBJ, extension: "cafe" },
];

/// Whether the syntax asked for holds only REL 1.0.
pub(crate) fn is_first_version(options: &WriteOptions) -> bool {
    matches!(options.syntax, Some(FIRST_VERSION | WBXML))
}

pub(crate) fn write(
    rights: &Rights,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Diagnostic> {
    rights.provenance.0.packaging.iter().for_each(|part| notes.leave(part));
    let mut rights = Cow::Borrowed(rights);
    if options.without_keys && rights.to_mut().remove_keys()? {
        notes.leave("the content key");
    }
    if options.syntax == Some(CAFEOBJ) {
        return cafeobj::write(&rights, notes).map(String::into_bytes);
    }
    let mut homeless = rights.unknowns().filter(|unknown| unknown.standing.0 == Standing::Nowhere);
    if let Some(unknown) = homeless.next().filter(|_| !is_first_version(options)) {
        let message = format!("the restriction `{}` cannot be written back where it stands", unknown.term.0);
        return Err(Diagnostic::new(message, unknown.element.span));
    }
    if options.syntax == Some(ABSTRACT) {
        return notation::write(&rights, notes).map(String::into_bytes);
    }
    let (object, version) = if is_first_version(options) {
        (Cow::Owned(first_version::fit(&rights, options, notes)?), Version::V1_0)
    } else {
        let object = rights.merged(notes)?;
        let version = second_version(&object, notes);
        (object, version)
    };
    let tree = Builder { version, zone: &options.zone }.rights(&object);
    match options.syntax {
        Some(WBXML) => wbxml::encode(&tree),
        _ => to_text(&tree, version).map(String::into_bytes),
    }
}

/// The earliest version 2 that has what the object needs, and is no earlier than the one that it states.
fn second_version(object: &RightsObject, notes: &mut Notes) -> Version {
    let is_irregular = |test: &Test| match test {
        Test::Interval(length) | Test::Accumulated(length) => {
            length.months != 0 || length.nanos % SECOND != 0
        }
        Test::Datetime { start, end, .. } => start.iter().chain(end).any(|at| at.0 % SECOND != 0),
        _ => false,
    };
    if let Some(term) = object.terms().find(|term| is_irregular(&term.test)) {
        notes.warn("devices of REL 2 may not accept months, years or fractions of a second", term.span);
    }
    let needs_2_1 = object.terms().any(|term| matches!(term.test, Test::Tracked { .. }))
        || object.permissions.iter().any(|permission| permission.on_expired_url.is_some());
    object.version.0.max(if needs_2_1 { Version::V2_1 } else { Version::V2_0 })
}
