//! WBXML (`.drc`), the binary form of REL 1.0.

mod charset;
mod decode;
mod encode;
mod namespaces;
mod tokens;

pub(super) use encode::encode;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Span};

use self::tokens::{PUBLIC_ID, SPELT_OUT, UNKNOWN_ID};
use super::xml::Reader;
use crate::model::RightsObject;
use crate::vocabulary::Tag;

/// `<o-ex:rights xmlns:o-ex="..."`.
const USUAL_START: &[u8] = &[0xC5, 0x05, 0x85];

/// Whether the bytes begin with a version of WBXML and the public identifier of REL 1.0, as a number or spelt
/// out. If they name no known document type, the document itself must be a rights object.
pub(super) fn is_wbxml(bytes: &[u8]) -> bool {
    let has = |part: &[u8]| memchr::memmem::find(bytes, part).is_some();
    let is_rights = |root: Element| root.local() == "rights" && root.child("agreement").is_some();
    match bytes {
        [0..=3, PUBLIC_ID, ..] | [3] => true,
        [1..=3, SPELT_OUT, ..] if has(b"REL 1.0//EN") => true,
        [0..=3, SPELT_OUT | UNKNOWN_ID, ..] => {
            bytes.get(4..7) == Some(USUAL_START) || decode::decode(bytes).is_ok_and(is_rights)
        }
        _ => false,
    }
}

pub(super) fn read(bytes: &[u8], reader: &mut Reader<'_>) -> Result<RightsObject, Diagnostic> {
    let mut root = decode::decode(bytes)?;
    let reaches_down = namespaces::resolve(&mut root, true);
    if Tag::of(&root) != Some(Tag::Rights) {
        let message = format!("the root of this WBXML is `{}`, not `rights`", root.name);
        return Err(Diagnostic::new(message, Span::NONE));
    }
    let mut object = reader.object(&root)?;
    if reaches_down {
        let mut literal = decode::decode(bytes)?;
        namespaces::resolve(&mut literal, false);
        object.literal.0 = reader.literal(&literal);
    }
    Ok(object)
}
