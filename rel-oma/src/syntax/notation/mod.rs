//! The abstract syntax of Triantafyllou, Ksystra, Stefaneas and Frangos, extended to the whole model.
//!
//! ```text
//! agreement about {song-a, song-b}
//!   with count 1 and until 2026-01-31 -> or[True -> play]
//! ```
//!
//! [`grammar`] parses the text, and [`lower`] turns that into the tree of the same licence in XML, so one
//! reader checks both. `docs/oma.md` has the grammar.

mod grammar;
mod guard;
mod lower;
mod print;
mod tokens;

pub(super) use print::write;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, Span};

use super::xml::Reader;
use crate::model::{Incidental, RightsObject};
use crate::vocabulary::Action;

/// A name or value, with its place.
#[derive(Clone, Debug)]
struct Word {
    text: Name,
    span: Span,
}

#[derive(Debug)]
struct Agreement {
    /// The `rights` element, without its `agreement`.
    rights: Element,
    issuer: Option<Name>,
    assets: Vec<Element>,
    /// XML that stands in the agreement itself.
    foreign: Vec<Element>,
    permissions: Vec<Permission>,
    definitions: Vec<(Word, Entry)>,
    span: Span,
}

/// `with guard -> or[entries]`.
#[derive(Debug)]
struct Permission {
    head: Head,
    items: Vec<Item>,
    on_expired: Option<Word>,
    span: Span,
}

/// `guard -{assets}->`.
#[derive(Debug, Default)]
struct Head {
    /// `constraint` and `requirement` elements.
    guard: Vec<Element>,
    assets: Option<Vec<Word>>,
}

#[derive(Debug)]
enum Item {
    Entry(Entry),
    /// The name of an entry that `where` defines.
    Reference(Word),
    Foreign(Element),
}

/// `guard -{assets}-> action`.
#[derive(Debug)]
struct Entry {
    head: Head,
    action: Action,
    span: Span,
}

pub(super) fn is_notation(text: &str) -> bool {
    grammar::begins_agreement(text)
}

pub(super) fn parses(text: &str) -> bool {
    grammar::parse(text).is_ok()
}

pub(super) fn read(text: &str, reader: &mut Reader<'_>) -> Result<Vec<RightsObject>, Diagnostic> {
    let mut lowering = lower::Lowering::default();
    let mut object = |agreement: Agreement| {
        let issuer = Incidental(agreement.issuer.clone());
        let rights = lowering.rights(agreement, reader.notes)?;
        Ok(RightsObject { issuer, ..reader.object(&rights)? })
    };
    let mut objects = grammar::parse(text)?.into_iter().map(&mut object).collect::<Result<Vec<_>, _>>()?;
    if lowering.has_copied {
        let mut lowering = lower::Lowering::default();
        lowering.is_literal = true;
        for (agreement, object) in grammar::parse(text)?.into_iter().zip(&mut objects) {
            object.literal.0 = reader.literal(&lowering.rights(agreement, &mut Notes::default())?);
        }
    }
    Ok(objects)
}
