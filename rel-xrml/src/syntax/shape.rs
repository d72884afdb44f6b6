//! Access to elements that marks what it gives, so that the [`Account`](super::account::Account) finds the rest.

use rel_core::time::Duration;
use rel_core::xml::{Element, trim};
use rel_core::{Diagnostic, Name};

use crate::vocabulary::{Namespace, term};

/// Why an element was not read.
pub(super) enum Fault {
    /// It may be valid, but we do not know what it means.
    Beyond,
    /// It is wrong, and so is the document.
    Invalid(Diagnostic),
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(error)
    }
}

pub(super) type Read<T> = Result<T, Fault>;

pub(super) fn ensure(expected: bool) -> Read<()> {
    if expected { Ok(()) } else { Err(Fault::Beyond) }
}

pub(super) fn required<T>(part: Option<T>) -> Read<T> {
    part.ok_or(Fault::Beyond)
}

pub(super) fn placed(mut error: Diagnostic, element: &Element) -> Diagnostic {
    error.span = element.span;
    error
}

/// The value of an attribute without a prefix, byte for byte.
pub(super) fn exact<'e>(element: &'e Element, local: &str) -> Option<&'e Name> {
    element.take_attribute(|it| it.name.prefix.is_empty() && it.name.local == local).map(|it| &it.value)
}

/// The same without surrounding white space.
pub(super) fn value<'e>(element: &'e Element, local: &str) -> Option<&'e str> {
    exact(element, local).map(|value| trim(value))
}

/// The first child of each of these names.
pub(super) fn fields<'e, const N: usize>(
    element: &'e Element,
    names: [(Namespace, &str); N],
) -> [Option<&'e Element>; N] {
    let children = || element.mark().children.iter();
    names.map(|(namespace, local)| {
        children().find(|it| term(it) == (Some(namespace), local)).map(Element::mark)
    })
}

pub(super) fn field<'e>(element: &'e Element, namespace: Namespace, local: &str) -> Read<&'e Element> {
    let [child] = fields(element, [(namespace, local)]);
    required(child)
}

/// The text at the end of a path, if the element holds that path and nothing else.
pub(super) fn sole_text<'e>(element: &'e Element, path: &[(Namespace, &str)]) -> Option<&'e str> {
    match (path, &element.children[..]) {
        _ if element.attributes.iter().any(|it| it.name.prefix != "xml") => None,
        ([], []) => Some(element.text()),
        ([(namespace, local), rest @ ..], [child]) if term(child) == (Some(*namespace), local) => {
            sole_text(child, rest).filter(|_| element.text().is_empty())
        }
        _ => None,
    }
}

/// Marks a subtree as far as its elements are known, with these attributes and the text of its leaves.
pub(super) fn mark_known(element: &Element, attributes: &[&str], is_known: &dyn Fn(&Element) -> bool) {
    attributes.iter().for_each(|local| _ = exact(element, local));
    if element.mark().children.is_empty() {
        element.take_text();
    }
    element.children.iter().filter(|it| is_known(it)).for_each(|it| mark_known(it, attributes, is_known));
}

pub(super) fn text(element: &Element) -> Read<&str> {
    ensure(element.children.is_empty() || !element.text().is_empty())?;
    Ok(element.take_text())
}

pub(super) fn duration(element: &Element) -> Read<Duration> {
    Ok(text(element)?.parse().map_err(|error| placed(error, element))?)
}

/// A count. One below zero leaves nothing, and one past the largest that we hold is never reached either.
pub(super) fn count(element: &Element) -> Read<u64> {
    let text = text(element)?;
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Diagnostic::new(format!("`{text}` is not a whole number"), element.span).into());
    }
    Ok(if text.starts_with('-') { 0 } else { digits.parse().unwrap_or(u64::MAX) })
}

/// An ISO code of so many letters. The schemas make it a qualified name and name no namespace for it, so we
/// take any that speaks of ISO, of the standard itself or of what is coded.
pub(super) fn code(element: &Element, letters: usize) -> Read<Name> {
    let name = element.resolve(text(element)?);
    let namespace = name.namespace.to_ascii_lowercase();
    let words = ["iso", "mpeg", "xrml", "3166", "4217", &element.local()[..element.local().len() - 1]];
    ensure(
        name.prefix.is_empty() || name.is_undeclared() || words.iter().any(|word| namespace.contains(word)),
    )?;
    ensure(name.local.len() == letters && name.local.bytes().all(|byte| byte.is_ascii_alphabetic()))?;
    Ok(name.local.to_ascii_uppercase().into())
}
