//! What becomes of all that the reader did not mark. The sweep of `rel-core` sorts it; this adds what only OMA's
//! dictionaries know, and records the outcome.

use rel_core::accounting::{Fate, Leftover, Place, Stray};
use rel_core::conventions;
use rel_core::xml::{Element, QName};

use super::elements::children;
use super::kept;
use super::reader::Reader;
use crate::dictionary::{self, is_rights_term};
use crate::model::{Extras, Standing, Unknown, title};
use crate::vocabulary::{Tag, is_native};
use crate::{fingerprint, lint};

impl Reader<'_> {
    /// Sorts what is left in an element, and keeps it to be written back there.
    pub(super) fn extras(&mut self, holder: &Element, place: Place) -> Extras {
        let strays = self.strays(holder, place);
        strays.iter().for_each(|stray| self.record(stray, Standing::InPlace));
        Extras(strays)
    }

    /// Records what is left in a part that is never written back as it was.
    pub(in crate::syntax) fn leave(&mut self, strays: Vec<Stray>) {
        for stray in strays {
            self.record(&stray, Standing::Nowhere);
            self.provenance.packaging.extend((stray.fate != Fate::Restriction).then(|| title(&stray)));
        }
    }

    /// Sorts what is left in a part that the model holds as one value.
    pub(super) fn settle(&mut self, part: &Element, place: Place) {
        let strays = self.strays(part, place);
        self.leave(strays);
    }

    /// Whether a part of a constraint is understood. Anything left in it could change its sense, so it is
    /// understood as a whole or not at all.
    pub(super) fn admits(&mut self, part: &Element) -> bool {
        let strays = self.strays(part, Place::OnTheWay);
        let mut telling = strays.iter().filter(|stray| !fingerprint::passes_over(stray)).peekable();
        let admitted = telling.peek().is_none()
            || (telling.all(|stray| stray.fate == Fate::Description) && self.allows_annotation());
        if admitted {
            self.leave(strays);
        }
        admitted
    }

    /// Whether an element that stands on the way to a use only describes.
    pub(super) fn describes(&self, element: &Element) -> bool {
        let strays = self.strays(&Tag::Constraint.with([element.clone()]), Place::OnTheWay);
        strays.iter().all(|stray| stray.fate == Fate::Description)
    }

    /// All that is left in an element, each with its fate, and named so that it is the same wherever it is written.
    pub(in crate::syntax) fn strays(&self, holder: &Element, place: Place) -> Vec<Stray> {
        let mut strays = self.sweep.xml(holder, place, &|element| is_rights_term(&element.name));
        for stray in &mut strays {
            kept::declare_all(&mut stray.element);
            if stray.is_child {
                stray.fate = self.fate_of_element(stray, Tag::of(holder), place);
                continue;
            }
            let tag = Tag::of(&stray.element);
            stray.element.span = stray.span;
            stray.element.name = tag.map_or_else(|| stray.element.name.clone(), Tag::name);
            match stray.element.attributes.first().map(|attribute| &attribute.name) {
                Some(name) if dictionary::is_label(name, tag) => stray.fate = Fate::Description,
                Some(name) if is_rights_term(name) => stray.fate = Fate::Restriction,
                _ => {}
            }
        }
        strays
    }

    fn fate_of_element(&self, stray: &Stray, holder: Option<Tag>, place: Place) -> Fate {
        let (element, tag) = (&stray.element, Tag::of(&stray.element));
        let QName { namespace, local, .. } = &element.name;
        let is_declared = self.sweep.describes(&Leftover::new(namespace, local, place));
        let skipped = if is_declared { Fate::Description } else { self.sweep.unread() };
        let in_context = holder == Some(Tag::Context);
        match tag {
            Some(Tag::Context) => self.fate_of_context(&element.clone(), place),
            // REL 1.0 has a device skip these two. What they hold is about them alone.
            _ if holder == Some(Tag::Permission) && dictionary::is_further_action(element) => skipped,
            _ if matches!(holder, Some(Tag::Agreement | Tag::Permission)) && is_rights_holder(element) => {
                skipped
            }
            _ if element.descendants().any(|inner| is_rights_term(&inner.name)) => stray.fate,
            _ if dictionary::is_note(&element.name, in_context) => Fate::Description,
            _ if in_context && dictionary::is_circumstance(&element.name) && place != Place::OnNamed => {
                skipped
            }
            _ if place == Place::OnTheWay => stray.fate,
            _ if dictionary::is_signature(&element.name) => Fate::Description,
            Some(Tag::Digest | Tag::KeyInfo | Tag::KeyValue | Tag::Version) => stray.fate,
            // A second `uid`, or a name of OMA's in another namespace, is no plain property of an asset.
            _ if local.parse::<Tag>().is_ok() => skipped,
            _ => stray.fate,
        }
    }

    /// ODRL lets anything have a `context`. It fares as the gravest thing in it.
    fn fate_of_context(&self, context: &Element, place: Place) -> Fate {
        for identity in [Tag::Uid, Tag::Version] {
            children(context, identity).next().map(Element::take_text);
        }
        let strays = self.strays(context, place);
        let occurs = |fate: &Fate| strays.iter().any(|stray| stray.fate == *fate);
        [Fate::Restriction, Fate::Unread].into_iter().find(occurs).unwrap_or(Fate::Description)
    }

    fn record(&mut self, stray: &Stray, standing: Standing) {
        let element = &stray.element;
        match stray.fate {
            Fate::Restriction => {
                self.restrictions.push(Unknown::new(element.clone(), stray.term.clone(), standing).into());
            }
            Fate::Unread => {
                let mut unread = stray.unread();
                if Tag::of(element) == Some(Tag::Export) {
                    unread.diagnostic.help = Some("an `export` needs the mode `move` or `copy`".to_owned());
                } else if let Some(help) = lint::likely_cause(element) {
                    unread.diagnostic.help = Some(help);
                }
                self.notes.unread.push(unread);
            }
            Fate::Description if dictionary::is_signature(&element.name) => {
                self.provenance.assumptions.insert(conventions::SIGNATURES);
            }
            Fate::Description => {}
        }
    }
}

/// Whether this is a `party` that grants the rights, and so does not say who may use them.
fn is_rights_holder(party: &Element) -> bool {
    let is = |element: &Element, local| element.local() == local && is_native(&element.name);
    is(party, "party")
        && party.children.iter().any(|child| is(child, "rightsholder"))
        && party.children.iter().all(|child| is(child, "rightsholder") || is(child, "context"))
        && !party.descendants().any(|inner| Tag::of(inner).is_some_and(Tag::restricts))
}
