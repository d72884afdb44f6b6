//! Exit statuses.

use crate::{Decision, Refusal, Verdict};

/// How a command ended. Of several, the greatest is the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    #[default]
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

impl From<Decision> for Status {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Permit => Self::Yes,
            Decision::Deny => Self::No,
            Decision::Unknown => Self::Unknown,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Equivalent => Self::Yes,
            Verdict::Unknown => Self::Unknown,
            _ => Self::No,
        }
    }
}

/// A licence that is too large to translate is bad input, and no definite no.
impl From<&Refusal> for Status {
    fn from(refusal: &Refusal) -> Self {
        if refusal.cause.is_past_limit { Self::BadInput } else { refusal.report.comparison.verdict.into() }
    }
}
