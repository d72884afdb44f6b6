//! What an audit is asked for.

use crate::history::LogOptions;
use crate::input::time::Time;

/// The time of an audit, how its log is read, and how much it lists.
#[derive(Clone, Debug)]
pub struct AuditOptions {
    pub(super) log: LogOptions,
    pub(super) at: Option<Time>,
    pub(super) listed: usize,
    pub(super) has_timelines: bool,
}

impl Default for AuditOptions {
    fn default() -> Self {
        Self { log: LogOptions::default(), at: None, listed: usize::MAX, has_timelines: false }
    }
}

impl AuditOptions {
    /// Says how the log is read.
    pub fn log(self, log: LogOptions) -> Self {
        Self { log, ..self }
    }

    /// The time at which duties are judged. It is the present by default.
    pub fn at(self, at: Time) -> Self {
        Self { at: Some(at), ..self }
    }

    /// The most items in each list of the [`Audit`](crate::Audit), so that its size does not depend on the log.
    /// By default it lists all.
    pub fn listed(self, listed: usize) -> Self {
        Self { listed, ..self }
    }

    /// Keeps some readings of each meter over time.
    pub fn timelines(self, has_timelines: bool) -> Self {
        Self { has_timelines, ..self }
    }
}
