//! Turtle, and with it N-Triples, TriG and N-Quads.

mod read;
mod scan;
mod write;

pub(super) use read::read;
pub(super) use write::write;
