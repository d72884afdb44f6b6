//! The bytes that have a meaning in WBXML, and the code page of REL 1.0.

use crate::vocabulary::{Namespace, Tag};

/// The public identifier of REL 1.0.
pub(super) const PUBLIC_ID: u8 = 0x0E;

/// In its place, these say that the identifier is in the string table, and that there is none.
pub(super) const SPELT_OUT: u8 = 0x00;
pub(super) const UNKNOWN_ID: u8 = 0x01;
pub(super) const UTF_8: u8 = 0x6A;

// The tokens that all WBXML has.
pub(super) const SWITCH_PAGE: u8 = 0x00;
pub(super) const END: u8 = 0x01;
pub(super) const ENTITY: u8 = 0x02;
pub(super) const INLINE_STRING: u8 = 0x03;
pub(super) const LITERAL: u8 = 0x04;
pub(super) const TABLE_STRING: u8 = 0x83;
pub(super) const OPAQUE: u8 = 0xC3;
pub(super) const HAS_CONTENT: u8 = 0x40;
pub(super) const HAS_ATTRIBUTES: u8 = 0x80;

/// The token of the first of [`TAGS`], and of the attribute that declares the first of [`NAMESPACES`].
pub(super) const FIRST_TOKEN: u8 = 0x05;

/// The token of the URI of the first of [`NAMESPACES`].
pub(super) const FIRST_VALUE: u8 = 0x85;

pub(super) const NAMESPACES: [Namespace; 3] = [Namespace::EX, Namespace::DD, Namespace::DS_1_0];

pub(super) const TAGS: [Tag; 19] = [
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
