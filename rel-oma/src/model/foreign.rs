//! What a licence holds beyond the agreement model. It is kept so that it can be written back.

use std::fmt;

use rel_core::Name;
use rel_core::accounting::Stray;
use rel_core::usage::Atom;
use rel_core::xml::Element;

use super::incidental::Incidental;

/// The local names of the elements that hold keys.
pub(crate) const SECRETS: &[&str] = &["KeyValue", "CipherValue"];

pub(super) fn holds_secret(element: &Element) -> bool {
    element.descendants().any(|inner| SECRETS.contains(&inner.local()))
}

/// A restriction that is not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unknown {
    /// The context attribute by which a use can vouch for it.
    pub name: Name,
    /// For an attribute or text, an element named as its holder, which holds only that.
    pub element: Element,
    /// What messages call it.
    pub term: Incidental<Name>,
    pub standing: Incidental<Standing>,
}

/// Where a restriction is written back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Among the terms of a constraint.
    Term,
    /// Where it was found, with the extras or the key that hold it.
    InPlace,
    /// It was found in a container, or inside a value. The licence cannot be rewritten.
    Nowhere,
}

impl Unknown {
    pub(crate) fn new(element: Element, term: Name, standing: Standing) -> Self {
        Self {
            name: Self::name_of(&element),
            element,
            term: Incidental(term),
            standing: Incidental(standing),
        }
    }

    pub(crate) fn name_of(element: &Element) -> Name {
        Atom::opaque_name(element.local(), &element.canonical())
    }

    /// One small restriction that stands for all those of a container, which may hold many rights objects.
    pub(crate) fn all_of(restrictions: &[Self]) -> Option<Self> {
        let Self { element, term, .. } = restrictions.first()?;
        let names: String = restrictions.iter().map(|restriction| restriction.name.as_str()).collect();
        let name = Atom::opaque_name(element.local(), &names);
        let element = Element::new(element.name.clone(), element.span);
        Some(Self { name, element, term: term.clone(), standing: Incidental(Standing::Nowhere) })
    }
}

/// The attributes, text and children of an element that the model has no other place for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras(pub Vec<Stray>);

impl Extras {
    pub(crate) fn elements(&self) -> impl Iterator<Item = &Element> {
        self.0.iter().filter(|stray| stray.is_child).map(|stray| &stray.element)
    }
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(|stray| &stray.element).eq(other.0.iter().map(|stray| &stray.element))
    }
}

/// What a list of things left behind calls it.
pub(crate) fn title(stray: &Stray) -> String {
    match stray.element.attributes.first() {
        _ if stray.is_child => format!("the element `{}`", stray.element.local()),
        Some(attribute) => format!("the attribute `{}`", attribute.name.local),
        None => format!("the text in `{}`", stray.element.local()),
    }
}

/// A `KeyInfo` element.
#[derive(Clone, PartialEq)]
pub(crate) struct Key(pub Element);

impl Key {
    /// The key in base64, if it is in the clear as REL 1.0 has it.
    pub(crate) fn plain(&self) -> Option<&str> {
        match self.0.children.as_slice() {
            [value] if value.local() == "KeyValue" && value.children.is_empty() => Some(value.text()),
            _ => None,
        }
    }

    /// The text that tells it from other keys.
    pub(crate) fn material(&self) -> String {
        self.0.descendants().flat_map(|element| element.text().split_whitespace()).collect()
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}
