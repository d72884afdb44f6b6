//! JSON-LD, and the plain JSON of ODRL 2.1.
//!
//! The reader is our own, because a JSON-LD processor gives no places and drops the keys that it does not
//! know, which would turn a misspelt `constraint` into an unconditional permission.
//! Tests hold it to `oxjsonld` and to the W3C's suite.

mod context;
mod definition;
mod dsp;
mod empties;
mod known;
mod loader;
mod maps;
mod message;
mod object;
mod plain;
mod printer;
mod read;
mod resolver;
mod terms;
mod values;
mod write;

pub(super) use dsp::write as write_dsp;
pub(super) use message::{Message, has_its_context as has_protocol_context, reprinted};
pub(super) use plain::read as read_plain;
pub(super) use read::{is_odrl_2_1, read};
pub(super) use write::write;
