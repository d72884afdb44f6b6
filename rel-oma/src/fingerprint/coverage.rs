//! Which of the things that OMA REL has no place for are part of a fingerprint.
//!
//! Wallets store fingerprints, so these rules never change. They have no say in what a licence means.

use rel_core::accounting::Stray;
use rel_core::xml::Element;

use crate::lint;
use crate::vocabulary::Tag;

/// Whether this is an attribute in spite of which a term has the fingerprint of its value.
pub(crate) fn passes_over(stray: &Stray) -> bool {
    let Some(attribute) = stray.element.attributes.first().filter(|_| !stray.is_child) else { return false };
    attribute.name.namespace.starts_with("http://www.w3.org/")
        || matches!(
            (Tag::of(&stray.element), attribute.name.local.as_str()),
            (_, "id")
                | (Some(Tag::TimedCount), "timer")
                | (Some(Tag::Tracked), "timed" | "contentAccessGranted")
        )
}

pub(super) fn outside_permissions(element: &Element) -> bool {
    match Tag::of(element).or_else(|| lint::intended(element)) {
        Some(Tag::Permission) => false,
        tag => tag.is_some_and(Tag::restricts) || takes_back(element) || wraps_group(element),
    }
}

pub(super) fn in_context(element: &Element) -> bool {
    element.descendants().any(is_group) && outside_permissions(element)
}

pub(super) fn in_permission(element: &Element) -> bool {
    let restricts = |inner: &Element| Tag::of(inner).is_some_and(Tag::restricts);
    match Tag::of(element).or_else(|| lint::intended(element)) {
        Some(Tag::Context) => element.descendants().any(restricts),
        Some(tag) => tag.restricts() || matches!(tag, Tag::Asset | Tag::Permission),
        None => {
            takes_back(element)
                || element.attribute("idref").is_some()
                || element.children.iter().any(|child| restricts(child) && !is_group(child))
        }
    }
}

fn is_group(element: &Element) -> bool {
    matches!(Tag::of(element), Some(Tag::Constraint | Tag::Requirement | Tag::Condition))
}

fn wraps_group(element: &Element) -> bool {
    element.children.iter().any(|child| is_group(child) || (Tag::of(child).is_none() && wraps_group(child)))
}

fn takes_back(element: &Element) -> bool {
    let words = ["prohibition", "revoke", "container", "sequence", "include"];
    words.iter().any(|word| word.eq_ignore_ascii_case(element.local()))
}
