//! How a reader says what it has used. [`Sweep::xml`](crate::accounting::Sweep::xml) finds the rest.

use super::marks::{ELEMENT, TEXT, WHOLE, bit_of};
use super::tree::{Attribute, Element, trim};

impl Element {
    /// Marks that this element is understood where it stands. What it holds is not marked by that.
    pub fn mark(&self) -> &Self {
        self.marks.set(ELEMENT);
        self
    }

    /// Marks it with all that it holds: it is kept whole, or known to be description.
    pub fn take_all(&self) -> &Self {
        self.marks.set(ELEMENT | WHOLE);
        self
    }

    /// Marks it and its [`text`](Self::text), and gives that.
    pub fn take_text(&self) -> &str {
        self.marks.set(ELEMENT | TEXT);
        self.text()
    }

    /// Marks it and the first attribute that is `wanted`, and gives that.
    pub fn take_attribute(&self, wanted: impl Fn(&Attribute) -> bool) -> Option<&Attribute> {
        let position = self.attributes.iter().position(wanted);
        self.marks.set(ELEMENT | position.map_or(0, bit_of));
        Some(&self.attributes[position?])
    }

    /// Marks it and the attribute of this name, and gives its value without surrounding white space. The attribute
    /// must have no prefix, or be in the element's own namespace.
    pub fn take_value(&self, local: &str) -> Option<&str> {
        let is_own = |Attribute { name, .. }: &Attribute| {
            name.local == local
                && (name.prefix.is_empty()
                    || name.prefix == self.name.prefix
                    || !name.namespace.is_empty() && name.namespace == self.name.namespace)
        };
        self.take_attribute(is_own).map(|attribute| trim(&attribute.value))
    }

    /// Whether it was marked in any way.
    pub fn is_marked(&self) -> bool {
        self.marks.has(ELEMENT)
    }

    pub(crate) fn is_wholly_marked(&self) -> bool {
        self.marks.has(WHOLE)
    }

    pub(crate) fn unmarked_text(&self) -> Option<&str> {
        Some(self.text()).filter(|text| !text.is_empty() && !self.marks.has(TEXT))
    }

    pub(crate) fn unmarked_attributes(&self) -> impl Iterator<Item = &Attribute> {
        let attributes = self.attributes.iter().enumerate();
        attributes.filter(|&(position, _)| !self.marks.has(bit_of(position))).map(|(_, attribute)| attribute)
    }
}
