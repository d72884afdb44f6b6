//! Likely slips of the pen. They are found while reading, since the model keeps no spelling.

use std::sync::LazyLock;

use rel_core::xml::{Element, QName};
use rel_core::{Diagnostic, Finding, name};
use strum::IntoEnumIterator;

use crate::vocabulary::{Namespace, Role};

pub(crate) fn slips(root: &Element) -> Vec<Finding> {
    let finding = |code, diagnostic| Finding { code, diagnostic, witness: None };
    let slips_in = |element| {
        let unknown = unknown_term(element).map(|diagnostic| finding("unknown-term", diagnostic));
        unknown.or_else(|| {
            months_for_minutes(element).map(|diagnostic| finding("months-for-minutes", diagnostic))
        })
    };
    root.descendants().filter_map(slips_in).collect()
}

/// Whether the element claims to be a term of the standard, and is none.
fn is_stray(element: &Element) -> bool {
    let claims = Namespace::of(element).map_or(element.name.is_undeclared(), |it| it != Namespace::Dsig);
    claims && Role::of(element).is_none()
}

fn unknown_term(element: &Element) -> Option<Diagnostic> {
    is_stray(element).then(|| {
        let mut diagnostic =
            Diagnostic::new(format!("`{}` is not an element of MPEG-21 REL", element.name), element.span);
        diagnostic.help = correction(element);
        diagnostic
    })
}

/// What the author of a stray element probably meant.
pub(crate) fn correction(element: &Element) -> Option<String> {
    if !is_stray(element) {
        return None;
    }
    Some(format!("`{}` is not a known element; did you mean `{}`?", element.name, nearest(element)?))
}

/// The role of an element, or of the one that it most likely misspells.
pub(crate) fn intended_role(element: &Element) -> Option<Role> {
    Role::of(element).or_else(|| Role::of(&Element::new(nearest(element)?, element.span)))
}

fn nearest(element: &Element) -> Option<QName> {
    static KNOWN: LazyLock<Vec<&str>> =
        LazyLock::new(|| Namespace::iter().flat_map(Namespace::elements).collect());
    let meant = name::nearest(element.local(), KNOWN.iter().copied())?;
    let mut namespaces = Namespace::of(element).into_iter().chain(Namespace::iter());
    Some(namespaces.find(|namespace| namespace.elements().any(|known| known == meant))?.name(meant))
}

/// Nobody meters use in months, and a period of 30 or 90 months is rarer than one of as many minutes.
fn months_for_minutes(element: &Element) -> Option<Diagnostic> {
    let metered = element.local() == "validityTimeMetered";
    element
        .children
        .iter()
        .filter(|child| matches!(child.local(), "duration" | "quantum" | "timer"))
        .find_map(|child| {
            let text = child.text();
            let months: u64 = text.strip_prefix('P')?.strip_suffix('M')?.parse().ok()?;
            (months > 0 && (metered || (months > 12 && months.is_multiple_of(5)))).then(|| {
                Diagnostic::new(format!("`{text}` is {months} months"), child.span)
                    .with_help(format!("for {months} minutes, write `PT{months}M`"))
            })
        })
}
