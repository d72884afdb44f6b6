//! The names that OMA REL does not use, but that ODRL 1.1, of which it is a profile, and other standards define.

use rel_core::name;
use rel_core::xml::{Element, QName};

use crate::vocabulary::{Tag, is_native};

/// The other actions of the ODRL 1.1 data dictionary and of OMA's enablers. `export` is here for when it has no mode.
const FURTHER_ACTIONS: &str = "access adhoc-share aggregate annotate backup delete duplicate excerpt export give \
    install lease lend modify move restore save sell uninstall verify";
/// What ODRL and XInclude have to say who may use a right, or to take it back. These count in any namespace.
const WITHHOLDING: &str = "container include party prohibition revoke sequence";
/// Parts of the namespaces of rights languages.
const LANGUAGES: [&str; 5] = ["odrl.net/", "/ns/odrl/", "/oma-dd", ":mpeg21:2003:01-REL", "xrml.org/"];

fn is_among(name: &QName, words: &str) -> bool {
    is_native(name) && words.split(' ').any(|word| word == name.local)
}

/// Whether a name is a term of a rights language, other than one that identifies, describes or holds a key.
pub(crate) fn is_rights_term(name: &QName) -> bool {
    let misspells_group = || name::nearest(&name.local, ["constraint", "requirement", "condition"]).is_some();
    match name.local.parse::<Tag>() {
        Ok(Tag::Context | Tag::Version | Tag::Uid | Tag::Digest | Tag::KeyInfo | Tag::KeyValue) => false,
        Ok(tag) if is_native(name) || tag.restricts() => true,
        _ if is_note(name, true) || is_circumstance(name) || is_signature(name) => false,
        _ => {
            LANGUAGES.iter().any(|part| name.namespace.contains(part))
                || WITHHOLDING.split(' ').any(|word| word.eq_ignore_ascii_case(&name.local))
                || misspells_group()
        }
    }
}

/// Whether a child of a permission is plainly one more action, which takes nothing from the others.
pub(crate) fn is_further_action(element: &Element) -> bool {
    is_among(&element.name, FURTHER_ACTIONS)
}

/// Whether it is one of ODRL's titles and notes or, in a `context`, says where to find more.
pub(crate) fn is_note(name: &QName, in_context: bool) -> bool {
    is_among(name, "name remark") || (in_context && is_among(name, "reference dLocation pLocation"))
}

/// Whether it is one of the other things that ODRL puts in a `context`.
pub(crate) fn is_circumstance(name: &QName) -> bool {
    is_among(name, "date fixed event role service transaction")
}

pub(crate) fn is_signature(name: &QName) -> bool {
    is_among(name, "signature Signature certificateChain")
}

/// Whether an attribute is ODRL's `id`, or tells the target of an `export` whether the rights travel along.
pub(crate) fn is_label(attribute: &QName, holder: Option<Tag>) -> bool {
    is_among(attribute, "id") || (holder == Some(Tag::Export) && is_among(attribute, "transcribe"))
}
