//! What every rights language shares: the [`Institution`] and [`Morphism`] traits, the [`usage`]
//! institution through which every translation goes, and comparison with proofs and witnesses.
//!
//! This crate serves authors of language crates. To translate or evaluate licences, use `rel-translator`.
//! Items that are hidden from this reference serve that crate alone, and may change.

pub mod accounting;
mod action;
#[doc(hidden)]
pub mod certificate;
pub mod charging;
pub mod compare;
pub mod conventions;
mod decimal;
mod diagnostic;
mod duty;
pub mod facts;
mod grouping;
mod history;
pub mod index;
mod institution;
mod language;
pub mod limits;
mod media;
mod meter;
mod morphism;
pub mod name;
mod notes;
mod options;
#[doc(hidden)]
pub mod product;
mod scale;
mod signature;
mod source;
mod steps;
pub mod time;
pub mod usage;
mod value;
pub mod xml;

pub use action::StandardAction;
pub use decimal::Decimal;
pub use diagnostic::{Diagnostic, Span};
#[doc(hidden)]
pub use grouping::connected;
pub use grouping::grouped;
pub use history::{History, Subject, Use};
pub use institution::{Action, Coverage, Institution, Model, Parts};
pub use language::{
    Confidence, Finding, Inquiry, InquiryFile, Kinship, Language, Parsed, Several, Syntax, Unseen,
};
pub use media::{Kind, MediaType};
pub use meter::{Charge, Gauge, Limit, Meter, Reading};
pub use morphism::{Along, Composed, Identity, Morphism};
pub use name::Name;
pub use notes::Notes;
pub use options::{Allow, ReadOptions, Setting, SettingValue, WriteOptions};
pub use signature::{Renaming, Signature};
pub use source::Source;
pub use value::Constant;
