//! Translates rights licences between OMA DRM REL, ODRL and MPEG-21 REL, and proves that the meaning is kept.
//!
//! - [`Licence`] reads one licence, and translates, compares, describes and lints it.
//! - [`Certificate`] keeps the proof of a translation or a comparison, to be checked again.
//! - [`Licences`] holds several together, and judges a [`Request`] or a [`History`].
//! - [`Compiled`] answers the same requests quickly and from many threads.
//! - `Wallet`, with the feature `wallet`, keeps licences and their use in a file.
//!
//! Nothing else here opens a file or a connection, and every result serialises as the JSON that `rel` prints.
//!
//! ```
//! use rel_translator::{Licence, TranslateOptions, Verdict};
//!
//! let licence: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
//! let policy = licence.translate(&TranslateOptions::to("odrl".parse()?))?.licence;
//! assert_eq!(licence.compare(&policy).verdict, Verdict::Equivalent);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapter;
mod answer;
mod cautions;
mod choose;
mod compare;
mod compiled;
mod data;
mod describe;
mod document;
mod history;
mod inquiry;
mod language;
mod licence;
mod licences;
mod lint;
mod message;
mod options;
mod proof;
mod relatives;
mod rename;
mod residual;
mod screen;
mod time;
mod translate;
mod unseen;
mod verify;
#[cfg(feature = "wallet")]
mod wallet;

pub use answer::{Answer, Culprit, Decision};
pub use choose::{Algorithm, Candidate, Choices, LostRight, Payment, Step};
pub use compare::{Comparison, Verdict};
pub use compiled::Compiled;
pub use describe::{Allowance, Description, Meter, MeterKind, Right, Standing};
pub use history::{History, Request};
pub use inquiry::Inquiry;
pub use language::{Language, Setting};
pub use licence::{Licence, Side};
pub use licences::Licences;
pub use lint::Finding;
pub use message::{Error, Excerpt, Message};
pub use options::ReadOptions;
pub use proof::certificate::Certificate;
pub use proof::explanation::{Explanation, Image, Signature};
pub use relatives::{Archive, Ties};
pub use rename::Renames;
pub use residual::Residual;
pub use time::{Length, Time, Zone};
pub use translate::{Allow, Refusal, Report, TranslateOptions, Translation};
#[cfg(feature = "wallet")]
pub use wallet::{Added, Export, Holding, Left, Receipt, Remainder, UseOptions, Wallet};

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
pub use verify::{Bounds, Checked, Verification};
