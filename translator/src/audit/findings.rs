//! What an audit finds, as data.

use std::sync::Arc;

use serde::Serialize;

use crate::decide::answer::Decision;
use crate::history::Request;
use crate::input::time::Time;
use crate::message::Message;

/// What a log shows against some licences. It serialises as the JSON that `rel audit` prints.
///
/// Its lists are as long as [`AuditOptions::listed`](crate::AuditOptions::listed) allows, and its totals are whole.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Audit {
    /// How many uses the log holds, with those that do a duty.
    pub uses: u64,
    /// The time at which the duties are judged.
    pub at: Time,
    /// How many there are of each finding.
    pub totals: Totals,
    /// The violations that have one reason, the most frequent first.
    pub groups: Vec<Alike<Violation>>,
    /// The duties that differ only in who incurred them and when, those overdue first.
    pub duty_groups: Vec<Alike<DutyRecord>>,
    /// The columns and keys that stand for no field and that no licence tests.
    pub ignored: Vec<String>,
    /// The conventions that the findings lean on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licences and the log.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
    /// The rows that were not allowed, in time order.
    pub violations: Vec<Violation>,
    /// The duties and obligations: those that a row did, in the order of those rows, and then the others.
    pub duties: Vec<DutyRecord>,
    /// What is left under each limit, the most used first.
    pub left: Vec<LimitRecord>,
    /// The rows that cannot be read, and so were not judged.
    pub bad_rows: Vec<Message>,
}

impl Audit {
    /// Whether every row was read and allowed, and nothing is overdue.
    pub fn is_clean(&self) -> bool {
        let Totals { violations, overdue, bad_rows, .. } = self.totals;
        [violations, overdue, bad_rows] == [0; 3]
    }
}

/// The counts of an [`Audit`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Totals {
    /// The rows that were judged.
    pub rows: u64,
    /// Those that did a duty.
    pub duty_rows: u64,
    /// Those that were not allowed.
    pub violations: u64,
    /// Those among the violations for which the search for a way of charging reached its limit.
    pub undecided: u64,
    /// The duties that are done.
    pub done: u64,
    /// Those that are owed.
    pub owed: u64,
    /// Those that are overdue.
    pub overdue: u64,
    /// The limits in the licences.
    pub limits: u64,
    /// The rows that cannot be read.
    pub bad_rows: u64,
}

/// Some findings that are alike.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema), schemars(rename = "Alike{T}"))]
#[non_exhaustive]
pub struct Alike<T> {
    /// How many there are.
    pub count: u64,
    /// The first.
    pub first: T,
}

/// A row that was not allowed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Violation {
    /// Its line in the log, from 1.
    pub line: u64,
    /// The use.
    #[serde(rename = "use")]
    pub request: Request,
    /// What stands in the way.
    pub reason: Arc<str>,
    /// How many of its `times` were not allowed.
    pub refused: u64,
    /// `deny`, or `unknown` if the search for a way of charging reached its limit.
    pub decision: Decision,
}

/// How a duty stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum DutyState {
    /// Its deadline has passed, and it was not done by then.
    Overdue,
    /// It is not done, and there is still time.
    Owed,
    /// It was done in time, or late at the price of a consequence.
    Done,
}

/// The part that a duty plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum DutyKind {
    /// A permission asks for it first.
    Precondition,
    /// A use incurs it.
    #[strum(to_string = "duty after use")]
    AfterUse,
    /// It stands by itself.
    Obligation,
    /// The breach of a prohibition incurs it.
    Remedy,
    /// It follows when another is not done in time.
    Consequence,
}

/// One duty that someone had.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct DutyRecord {
    /// How it stands at the time of the audit.
    pub state: DutyState,
    /// What is to be done.
    pub action: String,
    /// The duty with all its terms.
    pub duty: String,
    /// What it is to be done to, if that is one asset or collection.
    pub asset: Option<String>,
    /// The part that it plays.
    pub kind: DutyKind,
    /// The licence that has it.
    pub licence: String,
    /// The last instant at which it is in time.
    pub deadline: Option<Time>,
    /// The line of the use that incurred it.
    pub line: Option<u64>,
    /// That use.
    #[serde(rename = "use")]
    pub request: Option<Request>,
    /// How many uses it stands for.
    pub times: u64,
    /// The line of the row that did it, in time or not.
    pub done_line: Option<u64>,
    /// When that was.
    pub done_at: Option<Time>,
}

/// How much of a limit was used.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LimitRecord {
    /// The licence that sets it.
    pub licence: String,
    /// The first rule that has it.
    pub rule: String,
    /// What that rule grants, in words.
    pub right: String,
    /// The limit, in words.
    pub limit: String,
    /// What is left under one way of charging the log, in words.
    pub left: String,
    /// The share that is used, from 0 to 1.
    pub used: f64,
    /// That share at some instants, if [`AuditOptions::timelines`](crate::AuditOptions::timelines) asks for it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(
        feature = "server",
        schemars(default, description = "With a report in HTML, that share at some instants.")
    )]
    pub timeline: Vec<(Time, f64)>,
}

/// An item of one of the lists of an [`Audit`], for a caller that takes them as they come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A row was not allowed.
    Violation(Violation),
    /// The state of a duty is final.
    Duty(DutyRecord),
    /// What is left under a limit at the end.
    Limit(LimitRecord),
    /// A row cannot be read.
    BadRow(Message),
    /// The log is not in time order, and is read again. All events so far are void.
    Restart,
}
