//! An audit in one word.

use serde::Serialize;

use crate::audit::{Audit, Totals};

/// The most rows in each table of a report in HTML.
pub const IN_A_PAGE: usize = 5_000;

/// What an audit comes to.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum AuditVerdict {
    /// Every row was read and allowed, and no duty is overdue.
    Clean,
    /// There is a violation, or an overdue duty.
    Flagged,
    /// Some row cannot be read, and so was not judged.
    Incomplete,
    /// The only violations are rows that could not be decided within the limits.
    Unknown,
}

impl From<&Audit> for AuditVerdict {
    fn from(audit: &Audit) -> Self {
        match audit.totals {
            Totals { bad_rows: 1.., .. } => Self::Incomplete,
            _ if audit.is_clean() => Self::Clean,
            Totals { violations, undecided, overdue: 0, .. } if violations == undecided => Self::Unknown,
            _ => Self::Flagged,
        }
    }
}
