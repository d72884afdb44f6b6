//! W3C ODRL 2.2 as an institution: its information model, syntaxes and satisfaction, and its morphisms to
//! and from [usage](rel_core::usage).
//!
//! ```
//! use rel_core::charging::Outcome;
//! use rel_core::time::Instant;
//! use rel_core::{History, Institution, Language, Notes, ReadOptions, Source, Use};
//! use rel_odrl::Odrl;
//!
//! let text = r#"{
//!   "@context": "http://www.w3.org/ns/odrl.jsonld",
//!   "uid": "urn:example:policy",
//!   "permission": {"action": "play", "target": "urn:example:film"}
//! }"#;
//! let source = Source::new(text.into())?;
//! let policy = Odrl::read(&source, &ReadOptions::default(), &mut Notes::default())?.sentence;
//!
//! // In ODRL, `play` includes `display`.
//! let history = History::from_iter([Use::new("display", "urn:example:film", Instant(0))]);
//! assert_eq!(Odrl::satisfies(&history, &[&policy]), Outcome::Allowed);
//! # Ok::<(), rel_core::Diagnostic>(())
//! ```

mod document;
mod facts;
mod from_usage;
mod graph;
mod inquiry;
mod institution;
mod interpret;
mod into_usage;
mod language;
mod lint;
mod model;
mod satisfaction;
mod settings;
mod syntax;
mod vocabulary;

pub use document::Document;
pub use institution::Odrl;
