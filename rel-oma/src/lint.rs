//! Likely mistakes in the way a licence is spelt. The reader collects them, since only it sees the text.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Finding, name};
use strum::VariantNames;

use crate::vocabulary::{Tag, is_native};

pub(crate) fn finding(code: &'static str, diagnostic: Diagnostic) -> Finding {
    Finding { code, diagnostic, witness: None }
}

/// The element of the language that this one most likely misspells.
pub(crate) fn intended(element: &Element) -> Option<Tag> {
    // Outside a `datetime`, `lend` and `send` are actions of other profiles.
    nearest(element).filter(|&tag| tag != Tag::End)
}

fn nearest(element: &Element) -> Option<Tag> {
    let word =
        Tag::of(element).is_none().then(|| name::nearest(element.local(), Tag::VARIANTS.iter().copied()));
    word??.parse().ok()
}

/// A message about an element that is not understood, with the likely cause if one can be seen.
pub(crate) fn unknown_element(element: &Element, message: String) -> Diagnostic {
    let diagnostic = Diagnostic::new(message, element.span);
    likely_cause(element).into_iter().fold(diagnostic, Diagnostic::with_help)
}

/// The misspelling or wrong namespace that keeps an element from being understood.
pub(crate) fn likely_cause(element: &Element) -> Option<String> {
    let within = || element.children.iter().find_map(|inner| Some((inner, nearest(inner)?)));
    let (inner, tag) = intended(element).map(|tag| (element, tag)).or_else(within)?;
    Some(if inner.local() == tag.local() && !is_native(&inner.name) {
        let (found, meant) = (&inner.name.namespace, tag.name().namespace);
        format!("`{}` is in the namespace `{found}`; did you mean `{meant}`?", inner.name)
    } else {
        format!("did you mean `{}` for `{}`?", tag.local(), inner.local())
    })
}

/// Finds a duration such as `P60M`, which is months, where the number is a usual one for minutes.
pub(crate) fn months_for_minutes(duration: &Element) -> Option<Finding> {
    let text = duration.text();
    let months: u64 = text.strip_prefix('P')?.strip_suffix('M')?.parse().ok()?;
    (months.is_multiple_of(5) && months > 0).then(|| {
        let diagnostic = Diagnostic::new(format!("`{text}` is {months} months, not minutes"), duration.span);
        finding("months-for-minutes", diagnostic.with_help(format!("{months} minutes are `PT{months}M`")))
    })
}
