//! One way in which two licences differ.

use serde::Serialize;

use crate::history::History;

/// Which way a difference goes, from the first licence to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// Only the second allows the witness.
    Gained,
    /// Only the first allows the witness.
    Lost,
    /// No history shows it.
    Other,
}

/// One way in which the second of two licences differs from the first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Difference {
    /// Which way it goes.
    pub change: Change,
    /// What it is, as in "print `a`: 3 uses, now 500".
    pub message: String,
    /// A history that shows it, unless none does. Both licences have judged it, each in its own language.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<History>,
}

impl Difference {
    pub(crate) fn other(message: String) -> Self {
        Self { change: Change::Other, message, witness: None }
    }
}
