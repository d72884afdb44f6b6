//! The stored form of a certificate. It must be read for ever, so nothing here is shared with types that may change.
//!
//! A key that is not known is refused, since a later version may add one that changes the meaning.

pub(super) mod finding;
pub(super) mod guard;
pub(super) mod history;
pub(super) mod licence;
pub(super) mod proof;
mod text;
