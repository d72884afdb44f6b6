//! The stored answer for one direction.

use serde::{Deserialize, Serialize};

use super::history::HistoryData;
use super::proof::ProofData;
use crate::name::Name;

/// Whether the outer licence allows all that the inner one does.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Finding {
    Proof(ProofData),
    /// Only the inner one allows this.
    Witness(HistoryData),
    /// Only the outer one has this obligation.
    Lacks(Name),
    Unknown(String),
}
