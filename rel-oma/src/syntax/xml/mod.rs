//! The element tree of a rights object, to and from the model. XML, WBXML and the abstract syntax all read
//! through it, so they agree on every rule and warning.

mod accounting;
mod build;
mod constraints;
mod elements;
mod kept;
mod permissions;
mod reader;

pub(super) use build::{Builder, to_text};
pub(super) use elements::relocate;
pub(crate) use reader::Reader;
