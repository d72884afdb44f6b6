//! The one XML layer: a tree that remembers where it came from, its reader, and a writer.
//!
//! The reader is strict about well-formedness and lenient about namespaces, since real producers leave
//! prefixes undeclared. It supplies the defaults of attributes that a DOCTYPE declares, and loads no other file.
//! What it cannot follow is an error: an include, a parameter entity and, but for [`parse_linked`], an entity or
//! `xml:base`.
//!
//! ```
//! use rel_core::xml;
//!
//! let root = xml::parse("<a xmlns='urn:example:x'><b n='1'> text </b></a>")?;
//! assert!(root.name.is("urn:example:x", "a"));
//! assert_eq!(root.child("b").map(xml::Element::text), Some("text"));
//!
//! let mut writer = xml::Writer::new();
//! writer.start("a").leaf("b", "x < y").end();
//! assert!(writer.finish()?.ends_with("<a>\n  <b>x &lt; y</b>\n</a>\n"));
//! # Ok::<(), rel_core::Diagnostic>(())
//! ```

mod canonical;
mod doctype;
mod faults;
mod marking;
mod marks;
mod names;
mod plain;
mod reader;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

pub use reader::{parse, parse_all, parse_at, parse_leading, parse_linked, sniff};
pub use tree::{Attribute, Element, QName, is_name, trim};
pub use writer::Writer;
