//! From bytes to named text with places, and what a reader must know besides.

pub(crate) mod data;
pub(crate) mod document;
mod facts;
pub(crate) mod options;
mod secrets;
pub(crate) mod time;
