//! Translates rights licences between OMA DRM REL, ODRL and MPEG-21 REL, and proves that the meaning is kept.
//!
//! - [`Licence`] reads one licence, and translates, compares, intersects, describes and lints it.
//! - [`Catalogue`] reads an input that holds several.
//! - [`Certificate`] keeps the proof of a translation or a comparison, to be checked again.
//! - [`Licences`] holds several together, and judges a [`Request`] or a [`History`].
//! - [`Licences::audit`] and [`Auditor`] find every violation in a log, and follow duties over time.
//! - [`Compiled`] answers the same requests quickly and from many threads.
//! - [`Compilation`] is a licence as a policy in Rego or Cedar.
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

// What is hidden serves the command, the server and the Python package. It is no part of its interface, and may change.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod archive;
mod audit;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod decide;
mod engines;
mod history;
mod html;
mod input;
mod intersect;
mod language;
mod licence;
mod message;
#[cfg(any(feature = "cli", feature = "server"))]
#[doc(hidden)]
pub mod operations;
mod proof;
#[cfg(feature = "server")]
#[doc(hidden)]
pub mod server;
mod translate;
#[cfg(feature = "wallet")]
mod wallet;

pub use audit::{
    Alike, Audit, AuditOptions, Auditor, DutyKind, DutyRecord, DutyState, Event, LimitRecord, Totals,
    Violation,
};
pub use compare::{Change, Comparison, Difference, Verdict};
pub use decide::answer::{Answer, Culprit, Decision};
pub use decide::choose::{Algorithm, Candidate, Choices, LostRight, Payment, Step};
pub use decide::compiled::Compiled;
pub use decide::held::Licences;
pub use decide::inquiry::Inquiry;
pub use decide::owed::Owed;
pub use decide::residual::Residual;
pub use decide::verify::{Bounds, Checked, Verification};
pub use engines::{
    Compilation, CompileOptions, CompileRefusal, CompileVerdict, Engine, EngineAttribute, EngineMeter,
    EngineRule, Measure, ValueType,
};
pub use history::{History, LogOptions, Request};
pub use input::options::ReadOptions;
pub use input::time::{Length, Time, Zone};
pub use intersect::{Exclusion, Intersection, Overlap};
pub use language::{Language, Setting};
pub use licence::catalogue::Catalogue;
pub use licence::describe::{Allowance, Description, Meter, MeterKind, Right, Standing};
pub use licence::lint::Finding;

pub use licence::Licence;
pub use licence::renames::Renames;
pub use message::{Error, Excerpt, Message};
pub use proof::certificate::Certificate;
pub use proof::explanation::{Explanation, Image, Signature};
pub use translate::{Allow, Refusal, Report, TranslateOptions, Translation};
#[cfg(feature = "wallet")]
pub use wallet::{Added, Export, Holding, Left, Receipt, Remainder, UseOptions, Wallet};

#[doc(hidden)]
pub use {
    audit::{SplitAudit, SurveyNote},
    licence::Side,
    licence::relatives::{Archive, Ties},
};

#[cfg(doctest)]
#[doc = include_str!("../../docs/reference/library.md")]
struct Manual;
