//! JSON-LD, and the plain JSON of ODRL 2.1.
//!
//! The reader is our own, because a JSON-LD processor gives no places and drops the keys that it does not
//! know, which would turn a misspelt `constraint` into an unconditional permission.
//! Tests hold it to `oxjsonld` and to the W3C's suite.
//!
//! It gives the standard's graph or an error, but for these deliberate differences:
//!
//! - Nothing is dropped. An undefined key, a keyword out of its place and both values of a repeated key are kept. A name
//!   that is no IRI stays as it is, and so does a malformed language tag. Some empty values count: see [`empties`].
//! - A bare word of ODRL that the context lacks, or that `@vocab` would claim, is ODRL's. So are the prefixes of the W3C
//!   context.
//! - A string is an IRI wherever ODRL needs one. Where ODRL needs a term, `{"@id": ...}` may hold one.
//! - `{"@id": "print", "refinement": ...}` refines that rule's action alone.
//! - Numbers and JSON literals keep their spelling. A number with a point or an exponent is an `xsd:double`.
//! - Named graphs are merged.
//! - A context is checked only as far as it is needed. It may be wrapped in a second `@context`, and its `@vocab` may use
//!   one of its own prefixes. The built-in contexts protect no term, and `@type` cannot be protected.
//! - `@direction` is ignored, and every document is read as JSON-LD 1.1.
//!
//! Three features are refused by name: a value that belongs to no property, a `@graph` as the value of one of ODRL's
//! properties, and the label of a blank node under `@nest`.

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
