//! The laws of institutions and morphisms, as seeded property tests.
//!
//! `laws` states each law once; `instances` applies them to every institution and morphism. `REL_CASES=20` runs
//! twenty times as many cases, and `REL_SEED=7` other ones.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod accounting;
mod audit;
mod brute_force;
mod certificates;
mod charging;
mod comparison;
mod coq;
mod dsp;
mod edits;
mod engines;
mod generate;
mod indexing;
mod instances;
mod intersection;
mod laws;
mod periodic;
mod residual;
mod review;
mod run;
mod split_audit;
