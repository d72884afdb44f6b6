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
//!
//! # Where the rules come from
//!
//! We lack the text of the specifications. Symbian and Android below are the DRM agents of those systems.
//!
//! | Rule | Source |
//! |---|---|
//! | The grammar of REL 1.0 | a public copy of its DTD |
//! | WBXML tokens | the tables of libwbxml, whose `wbxml2xml` decodes our output in CI |
//! | Names and nesting of 2.x, `tracked`, ROAP, DRM messages | Symbian, Android and OpenIPMP; no schema checks our order |
//! | Permissions as alternatives, two levels of state, the meters | Symbian and Android |
//! | State shared across assets | Android's 2.0 agent and the paper; Symbian copies counters for each asset |
//! | A use at the very end of a window or interval is allowed | ours; the agents differ on windows, and deny on intervals |
//! | Zero limits grant nothing | Android; Symbian rejects the document |
//! | Parents as a union, one level deep, from one issuer | Symbian |
//! | Rights in the `odrb` box of a DCF; forward lock as all four uses | Symbian |
//! | What an unknown element bars | the most cautious reading; Symbian drops less, and Android's 2.0 agent ignores it |
//! | Any one `system` suffices; export needs none and leaves local rights alone | ours; no known agent enforces export |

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
