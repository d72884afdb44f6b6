//! The names of the settings of XrML.

pub(crate) const TRUST: &str = "trust";

pub(crate) const STATE: &str = "state";
