//! Tests that run the built `rel`. One binary keeps linking quick.

#![expect(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod kit;

mod accounting;
mod archive;
mod audit;
mod audit_duties;
mod audit_logs;
mod bad_input;
mod batch;
mod catalogues;
mod cautions;
mod certificates;
mod choice;
mod compile;
mod decisions;
mod dsp;
mod duties_after_use;
mod facts;
mod failing_closed;
mod intersect;
mod limits;
mod lint;
mod manifests;
mod manual;
mod matrix;
mod media_types;
mod mistranslations;
mod odrl;
mod odrl_corpus;
mod odrl_syntax;
mod oma;
mod profiles;
mod review;
#[cfg(feature = "server")]
mod serve;
mod snapshots;
mod translate;
mod validation;
#[cfg(feature = "wallet")]
mod wallet;
#[cfg(feature = "wallet")]
mod wallet_choice;
#[cfg(feature = "wallet")]
mod wallet_corrected;
#[cfg(feature = "wallet")]
mod wallet_export;
#[cfg(all(feature = "wallet", unix))]
mod wallet_safety;
mod what_equivalent_covers;
mod xrml;
