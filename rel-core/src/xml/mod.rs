//! The one XML layer: a tree that remembers where it came from, its reader, and a writer.
//!
//! The reader is strict about well-formedness and lenient about namespaces, since real producers leave
//! prefixes undeclared. It accepts a DOCTYPE, never loads one, and expands no entity that one declares.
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
mod faults;
mod marks;
mod reader;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

pub use reader::{parse, parse_all, parse_at, parse_leading, sniff};
pub use tree::{Attribute, Element, QName, is_name, trim};
pub use writer::Writer;
