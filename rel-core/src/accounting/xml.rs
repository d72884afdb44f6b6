//! The sweep over XML. A reader marks elements, attributes and text by [`Element::mark`] and its kin.

use super::{Fate, Leftover, Place, Sweep};
use crate::diagnostic::Span;
use crate::name::{Fingerprint, Name};
use crate::notes::Unread;
use crate::xml::{Attribute, Element, QName};

/// A child, an attribute or the text of a marked element that no reader used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stray {
    /// The child. For an attribute or text, an element named as its holder, which holds only that.
    pub element: Element,
    /// Whether it is a child.
    pub is_child: bool,
    /// What messages call it.
    pub term: Name,
    /// Where it stands.
    pub span: Span,
    /// What becomes of it.
    pub fate: Fate,
}

impl Stray {
    /// It, as a statement that is not read.
    pub fn unread(&self) -> Unread {
        let content = Fingerprint::of(|fields| _ = fields.add(self.element.canonical()));
        Unread::new(self.term.clone(), content, self.span)
    }
}

impl Sweep {
    /// Sorts and marks all that is left in an element, at any depth.
    ///
    /// A reader sweeps each part that a restriction could bind, such as a grant, once it has read it, and last the
    /// root, so that nothing is missed. `is_rights_term` tells the elements of rights languages.
    pub fn xml(
        &self,
        element: &Element,
        place: Place,
        is_rights_term: &dyn Fn(&Element) -> bool,
    ) -> Vec<Stray> {
        let mut strays = Vec::new();
        self.gather(element.mark(), place, is_rights_term, &mut strays);
        strays
    }

    fn gather(
        &self,
        holder: &Element,
        place: Place,
        is_rights_term: &dyn Fn(&Element) -> bool,
        strays: &mut Vec<Stray>,
    ) {
        if holder.is_wholly_marked() {
            return;
        }
        let bare = || Element::new(holder.name.clone(), holder.span);
        for attribute in holder.unmarked_attributes().filter(|attribute| !only_guides_tools(attribute)) {
            let Attribute { name, span, .. } = attribute;
            let fate =
                self.sort(&Leftover { is_text: true, ..Leftover::new(&name.namespace, &name.local, place) });
            let mut element = bare();
            element.attributes = vec![attribute.clone()];
            strays.push(Stray { element, is_child: false, term: name.to_string().into(), span: *span, fate });
        }
        if let Some(text) = holder.unmarked_text() {
            // Text has no term by which it could be known for description.
            let fate =
                self.sort(&Leftover::new("", "", if place == Place::OnNamed { Place::Aside } else { place }));
            let term = smol_str::format_smolstr!("text in {}", holder.name);
            strays.push(Stray {
                element: bare().with_text(text),
                is_child: false,
                term,
                span: holder.span,
                fate,
            });
        }
        for child in &holder.children {
            if child.is_marked() {
                self.gather(child, place, is_rights_term, strays);
                continue;
            }
            let QName { namespace, prefix, local } = &child.name;
            let mut leftover =
                Leftover { is_text: child.children.is_empty(), ..Leftover::new("", local, place) };
            // A note without a prefix is bare, though it falls into the default namespace.
            if !(prefix.is_empty() && super::description::is_note("", local, leftover.is_text)) {
                leftover.namespace = if child.name.is_undeclared() { prefix } else { namespace };
                leftover.holds_rights = child.descendants().any(is_rights_term);
            }
            let (term, fate) = (child.name.to_string().into(), self.sort(&leftover));
            strays.push(Stray {
                element: child.take_all().clone(),
                is_child: true,
                term,
                span: child.span,
                fate,
            });
        }
        holder.take_all();
    }
}

/// Whether an attribute tells XML tools how to validate or lay out, and says nothing of its element.
fn only_guides_tools(Attribute { name, .. }: &Attribute) -> bool {
    match name.prefix.as_str() {
        "" => false,
        "xml" => matches!(name.local.as_str(), "lang" | "space" | "id"),
        _ => matches!(name.local.as_str(), "schemaLocation" | "noNamespaceSchemaLocation"),
    }
}
