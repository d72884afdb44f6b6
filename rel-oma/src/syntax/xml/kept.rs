//! Copies of the parts that the model keeps as XML, freed from the document that they stood in.

use rel_core::xml::{Element, QName};

use crate::model::Key;
use crate::vocabulary::{Namespace, is_native};

/// A copy whose names mean the same wherever it is written.
pub(super) fn element(original: &Element) -> Element {
    let mut copy = original.clone();
    declare_all(&mut copy);
    copy
}

pub(super) fn declare_all(element: &mut Element) {
    rename(element, &declare);
}

/// A copy of a `KeyInfo` that is the same whichever version or syntax it came from.
pub(super) fn key(key_info: &Element) -> Key {
    let mut copy = key_info.clone();
    rename(&mut copy, &|name| {
        declare(name);
        if name.is(Namespace::DS_1_0.uri, &name.local) || (is_native(name) && name.local.starts_with("Key")) {
            *name = Namespace::DS.name(&name.local);
        }
    });
    Key(copy)
}

/// Gives a usual prefix that was never declared its usual namespace.
fn declare(name: &mut QName) {
    if name.is_undeclared()
        && let Some(usual) = Namespace::USUAL.iter().find(|usual| usual.prefix == name.prefix)
    {
        name.namespace = usual.uri.into();
    }
}

pub(super) fn rename(element: &mut Element, change: &impl Fn(&mut QName)) {
    change(&mut element.name);
    element.attributes.iter_mut().for_each(|attribute| change(&mut attribute.name));
    element.children.iter_mut().for_each(|child| rename(child, change));
}
