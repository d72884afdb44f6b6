//! What licences say of a request or a history.

use rel_core::charging::Outcome;
use serde::{Deserialize, Serialize};

use crate::decide::owed::Owed;
use crate::history::Request;
use crate::message::Message;

/// Whether a use may go ahead. Only [`Permit`](Self::Permit) says that it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Decision {
    /// Some way of charging works.
    Permit,
    /// None does.
    Deny,
    /// The search for one reached its limit.
    Unknown,
}

impl Decision {
    pub(crate) fn of(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Allowed => Self::Permit,
            Outcome::Refused(_) => Self::Deny,
            Outcome::Unknown(_) => Self::Unknown,
        }
    }
}

/// A decision, with its reasons.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Answer {
    /// The decision.
    pub decision: Decision,
    /// Why, in one line.
    pub reason: String,
    /// The rule that pays, or what stands in the way, each with its place.
    pub causes: Vec<Message>,
    /// In a history that is not allowed, the first use that cannot be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_refused: Option<Culprit>,
    /// The duties that fall due after the use, if it is permitted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub owed: Vec<Owed>,
    /// The obligations and remedies of the licences, which the decision does not judge.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub obligations: Vec<String>,
    /// The files of facts that were given, and the chains that lead from the use to what the licences name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub facts: Vec<String>,
    /// The conventions that the decision leans on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licences, and the past uses that do not count.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
}

/// The use at which a history stops being allowed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Culprit {
    /// Its number in the history as it was written, from 1.
    pub number: usize,
    /// The use.
    #[serde(rename = "use")]
    pub request: Request,
    /// Where it stands.
    #[serde(flatten)]
    pub place: Message,
}
