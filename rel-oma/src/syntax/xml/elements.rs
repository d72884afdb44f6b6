//! Takes parts out of elements, and marks them as used.

use rel_core::xml::{self, Attribute, Element};
use rel_core::{Name, Span};

use crate::vocabulary::{Tag, is_native};

pub(super) fn children(holder: &Element, tag: Tag) -> impl Iterator<Item = &Element> {
    holder.children_named(tag.local()).filter(|child| is_native(&child.name))
}

pub(super) fn in_contexts(holder: &Element, tag: Tag) -> impl Iterator<Item = &Element> {
    children(holder, Tag::Context).flat_map(move |context| children(context, tag))
}

/// The first attribute of this name. One in a foreign namespace is used, but stays for the sweep as well.
pub(super) fn attribute<'e>(element: &'e Element, local: &str) -> Option<&'e Attribute> {
    let first = element.attribute(local)?;
    element.take_attribute(|attribute| std::ptr::eq(attribute, first) && is_native(&attribute.name));
    Some(first)
}

pub(super) fn value<'e>(element: &'e Element, local: &str) -> Option<&'e str> {
    attribute(element, local).map(|attribute| xml::trim(&attribute.value))
}

/// The uid that a reference names.
pub(super) fn uid_in(reference: &Element) -> Option<&str> {
    Some(reference.child("context")?.child("uid")?.text()).filter(|uid| !uid.is_empty())
}

/// The same, marked as used. In a foreign namespace it stays for the sweep as well.
pub(super) fn take_uid_in(reference: &Element) -> Option<Name> {
    let own = |element: &&Element| is_native(&element.name);
    let context = reference.child("context").filter(own).map(Element::mark);
    context.and_then(|context| context.child("uid")).filter(own).map(Element::take_text);
    uid_in(reference).map(Name::from)
}

pub(super) fn text_of(element: &Element) -> Option<Name> {
    Some(element.take_text()).filter(|text| !text.is_empty()).map(Name::from)
}

/// Gives all of a tree one place, since places in text that had to be decoded are not places in the input.
pub(in crate::syntax) fn relocate(element: &mut Element, span: Span) {
    element.span = span;
    element.attributes.iter_mut().for_each(|attribute| attribute.span = span);
    element.children.iter_mut().for_each(|child| relocate(child, span));
}
