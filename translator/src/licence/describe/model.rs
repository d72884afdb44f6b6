//! The description of a licence, as data.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::input::time::Time;
use crate::language::Language;
use crate::message::Message;

/// What a licence is and what it grants.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Description {
    /// Its language.
    pub language: Language,
    /// The syntax and version that were found.
    pub syntax: &'static str,
    /// The identifier that it gives itself.
    pub id: Option<String>,
    /// The value of the `policy` setting that picks it, if its input holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
    /// Its title.
    pub title: Option<String>,
    /// Who grants it.
    pub issuer: Option<String>,
    /// The media types of its assets, where they are known.
    pub media_types: BTreeMap<String, String>,
    /// Why it is void, if it is.
    pub void: Option<Message>,
    /// The time for which it is described, if one was given.
    pub at: Option<Time>,
    /// The permission set. A use is charged to one of these.
    pub rights: Vec<Right>,
    /// The state that uses draw on.
    pub meters: Vec<Meter>,
    /// What must be done regardless of any use.
    pub obligations: Vec<String>,
    /// The conventions that this reading leans on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licence, and the past uses that do not count.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
}

/// One way in which a licence pays for uses, with prohibitions and duties folded in.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Right {
    /// What the licence calls the rule from which it comes.
    pub rule: String,
    /// The line of that rule.
    pub line: Option<usize>,
    /// What may be done. With no list, anything.
    pub actions: Option<Vec<String>>,
    /// To what. With no list, to anything.
    pub assets: Option<Vec<String>>,
    /// By whom. With no list, by anyone.
    pub parties: Option<Vec<String>>,
    /// The first instant at which a use may start.
    pub from: Option<Time>,
    /// The last instant at which a use may start.
    pub until: Option<Time>,
    /// What else must hold, in words.
    pub conditions: Vec<String>,
    /// The limits on its meters. A use draws on all of them.
    pub allowances: Vec<Allowance>,
    /// How it stands, if a time was given.
    pub standing: Option<Standing>,
}

/// How far a right may draw on a meter.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Allowance {
    /// The meter's position in the description's `meters`, from 0.
    pub meter: usize,
    /// The limit, in words.
    pub limit: String,
    /// What is left under one way of charging the history, in words, if a time was given.
    pub left: Option<String>,
}

/// A piece of state. All the actions and assets of all its rights share it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Meter {
    /// What it measures.
    pub kind: MeterKind,
    /// The positions in the description's `rights` of those that draw on it, from 0.
    pub rights: Vec<usize>,
}

/// What a meter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MeterKind {
    /// Uses.
    Count,
    /// Uses that last long enough.
    TimedCount,
    /// Time since the first use.
    Span,
    /// Time spent in use.
    Budget,
}

/// How a right stands at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It pays for a use that meets its other conditions.
    #[strum(to_string = "available")]
    Available,
    /// It does not apply at that time, though its end has not come.
    #[strum(to_string = "not in force")]
    NotNow,
    /// Its window has closed.
    #[strum(to_string = "ended")]
    Ended,
    /// One of its meters has no room.
    #[strum(to_string = "used up")]
    UsedUp,
}
