//! The abstract syntax of Triantafyllou, Ksystra, Stefaneas and Frangos, extended to the whole model.
//!
//! ```text
//! agreement about {song-a, song-b}
//!   with count 1 and until 2026-01-31 -> or[True -> play]
//! ```
//!
//! [`grammar`] parses the text, and [`lower`] turns that into the tree of the same licence in XML, so one
//! reader checks both. `docs/reference/oma.md` has the grammar.

mod grammar;
mod guard;
mod lower;
mod print;
mod tokens;
mod tree;

pub(super) use print::write;
use rel_core::{Diagnostic, Notes};

use self::tree::Agreement;
use super::xml::Reader;
use crate::model::{Incidental, RightsObject};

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
