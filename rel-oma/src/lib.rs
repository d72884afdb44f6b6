//! The OMA DRM rights expression language (REL 1.0, 2.0 and 2.1) as an institution.
//!
//! [`Oma`] implements [`Institution`](rel_core::Institution) and [`Language`](rel_core::Language). It reads
//! XML, WBXML, DRM messages, ROAP responses, DCF files and an abstract syntax, and finds out by itself which it is given.
//!
//! ```
//! use rel_core::{Language, Notes, ReadOptions, Source, WriteOptions};
//! use rel_oma::Oma;
//!
//! let source = Source::new("agreement about {cid:song} with count 3 -> play".into())?;
//! let mut notes = Notes::default();
//! let rights = Oma::read(&source, &ReadOptions::default(), &mut notes)?.sentence;
//! let xml = Oma::write(&rights, &WriteOptions::default(), &mut notes)?;
//! assert!(String::from_utf8_lossy(&xml).contains("<o-dd:count>3</o-dd:count>"));
//! # Ok::<(), rel_core::Diagnostic>(())
//! ```

pub mod choice;
mod dictionary;
mod fingerprint;
mod from_usage;
mod grouping;
mod inheritance;
mod institution;
mod into_usage;
mod language;
mod lint;
mod model;
mod satisfaction;
mod syntax;
pub mod verify;
mod vocabulary;

pub use institution::Oma;
pub use model::Rights;
pub use vocabulary::Action;
