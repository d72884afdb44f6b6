//! Many licences in files: their tree, their relatives, and the record of their migration.

pub mod batch;
pub mod certificate;
pub mod counterparts;
pub mod file;
pub mod kin;
pub mod manifest;
pub mod merges;
pub(crate) mod prohibitions;
pub mod survey;
pub mod texts;
pub mod tree;

use rel_core::limits;

use crate::message::{Error, Message};

/// Threads with room for the deepest input.
pub fn pool() -> Result<rayon::ThreadPool, Error> {
    pool_of(0)
}

/// So many of them, or for 0 one for each core.
pub fn pool_of(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(limits::STACK_BYTES).build();
    pool.map_err(|error| Message::new(format!("cannot start threads: {error}")).into())
}
