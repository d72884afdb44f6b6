//! Many licences in files: their tree, their relatives, and the record of their migration.

pub mod certificate;
pub mod counterparts;
pub mod file;
pub mod kin;
pub mod manifest;
pub mod merges;
pub(crate) mod prohibitions;
pub mod survey;
pub mod tree;

use rel_core::limits;

use crate::message::{Error, Message};

/// Threads with room for the deepest input.
pub fn pool() -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(limits::STACK_BYTES).build();
    pool.map_err(|error| Message::new(format!("cannot start threads: {error}")).into())
}
