//! Proofs that can be kept, read and checked again.

pub(crate) mod certificate;
pub(crate) mod explanation;
mod origin;
