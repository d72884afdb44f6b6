//! The namespaces of literal names. WBXML itself has none: a declaration is an attribute like any other.

use std::collections::HashMap;

use rel_core::Name;
use rel_core::xml::{Attribute, Element, QName};

use crate::vocabulary::is_native;

/// Applies the declarations in a tree and removes them. Says whether one bore on a name other than its element's.
///
/// Fingerprints are taken without `reach_down`, so that a declaration bears on its own element's prefix alone.
pub(super) fn resolve(root: &mut Element, reach_down: bool) -> bool {
    resolve_within(root, &mut Vec::new(), reach_down)
}

fn resolve_within(element: &mut Element, scopes: &mut Vec<HashMap<Name, Name>>, reach_down: bool) -> bool {
    let declarations = element.attributes.extract_if(.., |attribute| declared_prefix(attribute).is_some());
    let scope: HashMap<Name, Name> =
        declarations.filter_map(|it| Some((declared_prefix(&it)?.into(), it.value))).collect();
    if let Some(namespace) = scope.get(&element.name.prefix).filter(|_| !element.name.prefix.is_empty()) {
        element.name.namespace = namespace.clone();
    }
    scopes.push(scope);
    let attributes = element.attributes.iter_mut().map(|it| &mut it.name).filter(|it| !it.prefix.is_empty());
    let mut reached = false;
    // A token has its namespace already, and a name in none is read as OMA's.
    for name in attributes.chain([&mut element.name]).filter(|name| reach_down && name.namespace.is_empty()) {
        let namespace = scopes.iter().rev().find_map(|scope| scope.get(&name.prefix));
        let resolved = QName { namespace: namespace.cloned().unwrap_or_default(), ..name.clone() };
        if !is_native(&resolved) {
            (*name, reached) = (resolved, true);
        }
    }
    for child in &mut element.children {
        reached |= resolve_within(child, scopes, reach_down);
    }
    scopes.pop();
    reached
}

fn declared_prefix(Attribute { name, .. }: &Attribute) -> Option<&str> {
    match (name.prefix.as_str(), name.local.as_str()) {
        ("xmlns", prefix) => Some(prefix),
        ("", "xmlns") => Some(""),
        _ => None,
    }
}
