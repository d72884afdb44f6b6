//! Strict access to elements. One that holds anything unexpected is not understood, since the surplus may be
//! a restriction.

use rel_core::Diagnostic;
use rel_core::time::Duration;
use rel_core::xml::Element;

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

/// `None` for what is beyond us.
pub(super) fn understood<T>(read: Read<T>) -> Result<Option<T>, Diagnostic> {
    match read {
        Ok(value) => Ok(Some(value)),
        Err(Fault::Beyond) => Ok(None),
        Err(Fault::Invalid(error)) => Err(error),
    }
}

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

/// Checks that the element has no attributes but these, and those that only guide XML tools.
pub(super) fn attributes(element: &Element, allowed: &[&str]) -> Read<()> {
    ensure(element.attributes.iter().all(|attribute| match &attribute.name {
        name if name.prefix.is_empty() => allowed.contains(&name.local.as_str()),
        name => name.prefix == "xml" || name.local == "schemaLocation",
    }))
}

/// The children of an element that has neither text nor attributes.
pub(super) fn children(element: &Element) -> Read<&[Element]> {
    attributes(element, &[])?;
    ensure(element.text().is_empty())?;
    Ok(&element.children)
}

/// The children with these names, each at most once, of an element that has nothing else.
pub(super) fn fields<'e, const N: usize>(
    element: &'e Element,
    names: [(Namespace, &str); N],
) -> Read<[Option<&'e Element>; N]> {
    let mut found = [None; N];
    for child in children(element)? {
        let position = names.iter().position(|&(namespace, local)| term(child) == (Some(namespace), local));
        ensure(found[required(position)?].replace(child).is_none())?;
    }
    Ok(found)
}

/// The one child of an element, which must have this name.
pub(super) fn only<'e>(element: &'e Element, namespace: Namespace, local: &str) -> Read<&'e Element> {
    let [child] = fields(element, [(namespace, local)])?;
    required(child)
}

/// Checks that the element has no content, and no attributes but these.
pub(super) fn empty(element: &Element, allowed: &[&str]) -> Read<()> {
    ensure(element.children.is_empty() && element.text().is_empty())?;
    attributes(element, allowed)
}

pub(super) fn text(element: &Element) -> Read<&str> {
    attributes(element, &[])?;
    ensure(element.children.is_empty())?;
    Ok(element.text())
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
