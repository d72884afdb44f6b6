//! WBXML (`.drc`), the binary form of REL 1.0.

mod decode;
mod encode;

pub(super) use encode::encode;
use rel_core::{Diagnostic, Span};

use super::Reader;
use crate::model::RightsObject;
use crate::vocabulary::{Namespace, Tag};

/// The public identifier of REL 1.0.
const PUBLIC_ID: u8 = 0x0E;
const UTF_8: u8 = 0x6A;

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

/// Whether the bytes begin with a version of WBXML and the public identifier of REL 1.0, as a number or
/// spelt out.
pub(super) fn is_wbxml(bytes: &[u8]) -> bool {
    let spelt_out = || memchr::memmem::find(bytes, b"REL 1.0//EN").is_some();
    matches!(bytes, [1..=3, PUBLIC_ID, ..] | [3]) || (matches!(bytes, [1..=3, 0, ..]) && spelt_out())
}

pub(super) fn read(bytes: &[u8], reader: &mut Reader<'_>) -> Result<RightsObject, Diagnostic> {
    let root = decode::decode(bytes)?;
    if Tag::of(&root) != Some(Tag::Rights) {
        let message = format!("the root of this WBXML is `{}`, not `rights`", root.name);
        return Err(Diagnostic::new(message, Span::NONE));
    }
    reader.object(&root)
}
