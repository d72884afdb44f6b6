//! What the name of an element or attribute stands for.

use rel_core::xml::{Element, QName};

use crate::graph::Iri;

/// The IRI of a name.
pub(super) fn iri(name: &QName) -> Iri {
    Iri::new(&if name.namespace.is_empty() {
        name.to_string()
    } else {
        joinable(&name.namespace) + &name.local
    })
}

/// Namespaces that end in a letter, as is usual in XML, get a `#`.
pub(super) fn joinable(namespace: &str) -> String {
    [namespace, if namespace.ends_with(char::is_alphanumeric) { "#" } else { "" }].concat()
}

/// Whether an element holds a key or a signature, which is never copied.
pub(super) fn is_secret(element: &Element) -> bool {
    matches!(element.local(), "KeyInfo" | "Signature" | "EncryptedKey")
}
