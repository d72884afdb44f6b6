//! The abstract syntax of Triantafyllou, Ksystra, Stefaneas and Frangos, extended to the whole model.
//!
//! ```text
//! agreement about {song-a, song-b}
//!   with count 1 and until 2026-01-31 -> or[True -> play]
//! ```
//!
//! [`grammar`] parses the text, and [`lower`] turns that into the tree of the same licence in XML, so one
//! reader checks both. `docs/reference/oma.md` teaches the notation, which is that of the paper's section 2.2.
//!
//! ```text
//! file       = agreement+
//! agreement  = [NAME ":="] "agreement" (("uid" | "id" | "version" | "issuer") NAME)* XML*
//!              "about" list(asset) XML* permission* ["where" (NAME ":=" entry)+]
//! asset      = NAME ["id" NAME] ["inherits" NAME] XML*
//! permission = "with" ([guard arrow] "or" "[" item (";" item)* "]" | item) ["on-expired" NAME]
//! item       = entry | NAME | XML
//! entry      = [guard arrow] action | guard arrow list(NAME) action
//! action     = "play" | "display" | "execute" | "print" | "export-move" | "export-copy"
//! arrow      = "->" | "-" list(NAME) "->"
//! guard      = term ("and" term)*
//! term       = "True" | "count" N | "timed-count" N "timer" SECONDS
//!            | "from" TIME ["until" TIME] | "until" TIME | "interval" DURATION | "accumulated" DURATION
//!            | "individual" list(NAME) | "system" list(NAME ["version" NAME])
//!            | "tracked" ["timed" SECONDS] ["content-access-granted"] | XML
//! list(x)    = x | "{" x ("," x)* "}"
//! ```
//!
//! - Keywords may be in any case, but an action that stands alone is in lower case.
//! - `-->`, `==>` and `→` are arrows too, and `#` starts a comment.
//! - A name in double quotes has the escapes `\"`, `\\`, `\n` and `\u{...}`.
//! - `XML` is one element as it is written: a key, a digest, or something that is not understood. Among the entries
//!   of an `or`, it restricts them all.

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
