//! WBXML (`.drc`), the binary form of REL 1.0.

mod charset;
mod decode;
mod encode;
mod namespaces;

pub(super) use encode::encode;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Span};

use super::xml::Reader;
use crate::model::RightsObject;
use crate::vocabulary::{Namespace, Tag};

/// The public identifier of REL 1.0.
const PUBLIC_ID: u8 = 0x0E;
/// In its place, these say that the identifier is in the string table, and that there is none.
const SPELT_OUT: u8 = 0x00;
const UNKNOWN_ID: u8 = 0x01;
const UTF_8: u8 = 0x6A;
/// `<o-ex:rights xmlns:o-ex="..."`.
const USUAL_START: &[u8] = &[0xC5, 0x05, 0x85];

// The tokens that all WBXML has.
const SWITCH_PAGE: u8 = 0x00;
const END: u8 = 0x01;
const ENTITY: u8 = 0x02;
const INLINE_STRING: u8 = 0x03;
const LITERAL: u8 = 0x04;
const TABLE_STRING: u8 = 0x83;
const OPAQUE: u8 = 0xC3;
const HAS_CONTENT: u8 = 0x40;
const HAS_ATTRIBUTES: u8 = 0x80;

/// The token of the first of [`TAGS`], and of the attribute that declares the first of [`NAMESPACES`].
const FIRST_TOKEN: u8 = 0x05;
/// The token of the URI of the first of [`NAMESPACES`].
const FIRST_VALUE: u8 = 0x85;

const NAMESPACES: [Namespace; 3] = [Namespace::EX, Namespace::DD, Namespace::DS_1_0];
const TAGS: [Tag; 19] = [
    Tag::Rights,
    Tag::Context,
    Tag::Version,
    Tag::Uid,
    Tag::Agreement,
    Tag::Asset,
    Tag::KeyInfo,
    Tag::KeyValue,
    Tag::Permission,
    Tag::Play,
    Tag::Display,
    Tag::Execute,
    Tag::Print,
    Tag::Constraint,
    Tag::Count,
    Tag::Datetime,
    Tag::Start,
    Tag::End,
    Tag::Interval,
];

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
