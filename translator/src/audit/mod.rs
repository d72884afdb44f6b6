//! Audits: every use in a log that licences do not allow, the state of every duty, and what is left.

mod book;
#[cfg(feature = "server")]
mod bounded;
mod debtors;
mod doubts;
mod duties;
mod findings;
mod judge;
mod left;
mod memo;
mod meters;
mod options;
mod page;
mod plan;
#[cfg(feature = "cli")]
mod rows;
mod rules;
mod share;
mod sheet;
mod split;
mod stack;
mod stream;
mod tally;
mod timeline;
mod ways;

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use rel_core::Use;

pub use self::findings::{
    Alike, Audit, DutyKind, DutyRecord, DutyState, Event, LimitRecord, Totals, Violation,
};
use self::judge::Judge;
pub use self::options::AuditOptions;
use self::plan::Plan;
pub use self::split::{SplitAudit, SurveyNote};
use self::stream::{Desk, Listener};
use self::ways::Draw;
use crate::decide::answer::Decision;
use crate::decide::held::Licences;
use crate::history::log::{Log, unreadable};
use crate::history::{History, Keys, Request};
use crate::message::{Error, Message};

impl Licences {
    /// Audits a log in CSV, TSV, JSON Lines, JSON or YAML, compressed with gzip or not. `name` stands for it in
    /// messages.
    ///
    /// A log in time order is read once, on several threads, and is not held in memory. Any other is read again
    /// from where it began, and sorted in memory. Rows that cannot be read are listed in the result, and are no error.
    ///
    /// ```
    /// use std::io::Cursor;
    /// use rel_translator::{AuditOptions, Licence, Licences};
    ///
    /// let licences = Licences::from("agreement about {a} with count 1 -> play".parse::<Licence>()?);
    /// let log = "action,asset,at\nplay,a,2026-01-05 10:00\nplay,a,2026-01-06 10:00\n";
    /// let audit = licences.audit("plays.csv", Cursor::new(log), &AuditOptions::default())?;
    /// assert_eq!((audit.uses, audit.violations[0].line), (2, 3));
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn audit(
        &self,
        name: &str,
        log: impl Read + Seek + Send,
        options: &AuditOptions,
    ) -> Result<Audit, Error> {
        audit(&Plan::of(self), name, log, options, None)
    }

    /// The same, and gives `listener` every item of every list as it is found, however few the result lists.
    pub fn audit_with(
        &self,
        name: &str,
        log: impl Read + Seek + Send,
        options: &AuditOptions,
        mut listener: impl FnMut(Event) + Send,
    ) -> Result<Audit, Error> {
        audit(&Plan::of(self), name, log, options, Some(&mut listener))
    }

    /// Audits uses that are in memory. A `line` is then the number of a use in the history, from 1.
    pub fn audit_history(&self, history: &History, options: &AuditOptions) -> Audit {
        let mut auditor = self.auditor(options);
        for (position, used) in history.as_slice().iter().enumerate() {
            auditor.judge(history.number(position) as u64, used);
        }
        auditor.finish()
    }

    /// Begins an audit of rows that the caller gives one by one.
    pub fn auditor(&self, options: &AuditOptions) -> Auditor {
        let plan = Arc::new(Plan::of(self));
        Auditor { judge: Judge::new(&plan, options, false), plan }
    }
}

fn audit(
    plan: &Plan,
    name: &str,
    mut bytes: impl Read + Seek + Send,
    options: &AuditOptions,
    mut listener: Option<Listener>,
) -> Result<Audit, Error> {
    let tested = plan.tested();
    let keys = Keys { options: &options.log, tested: Some(&tested) };
    let is_streamed = listener.is_some();
    let judge = || Judge::new(plan, options, is_streamed);
    let start = bytes.stream_position();
    let (log, chunks) = Log::open(name, &mut bytes, keys)?;
    let desk = Desk::new(judge(), &log, listener.as_mut().map(|listener| &mut **listener as Listener));
    if let Some(audit) = stream::in_order(plan, &log, chunks, desk)? {
        return Ok(audit);
    }
    listener.iter_mut().for_each(|listener| listener(Event::Restart));
    start.and_then(|start| bytes.seek(SeekFrom::Start(start))).map_err(|error| unreadable(name, &error))?;
    let (log, chunks) = Log::open(name, &mut bytes, keys)?;
    stream::sorted(plan, &log, chunks, Desk::new(judge(), &log, listener))
}

/// An audit under way, which takes rows in time order.
///
/// ```
/// use rel_translator::{AuditOptions, Decision, Licence, Licences, Request};
///
/// let licences = Licences::from("agreement about {a} with count 1 -> play".parse::<Licence>()?);
/// let mut auditor = licences.auditor(&AuditOptions::default());
/// let play = Request::new("play", "a").at("2026-01-05".parse()?);
/// assert_eq!(auditor.record(1, &play)?, Decision::Permit);
/// assert_eq!(auditor.record(2, &play)?, Decision::Deny);
/// assert_eq!(auditor.take_violations()[0].line, 2);
/// assert_eq!(auditor.finish().totals.violations, 1);
/// # Ok::<(), rel_translator::Error>(())
/// ```
pub struct Auditor {
    plan: Arc<Plan>,
    judge: Judge,
}

impl Auditor {
    /// Judges the next row, which findings will call by this line. Fails if it is earlier than the one before.
    pub fn record(&mut self, line: u64, request: &Request) -> Result<Decision, Error> {
        if let Some(latest) = self.judge.latest.filter(|&latest| latest > request.0.at) {
            let message = format!("row {line} is at {}, and follows one at {latest}", request.0.at);
            return Err(Message::new(message).with_help("sort the rows by time").into());
        }
        Ok(self.judge(line, &request.0))
    }

    /// Takes the violations so far, so that they do not pile up. The totals still count them.
    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.judge.tally.audit.violations)
    }

    /// Ends the audit.
    pub fn finish(self) -> Audit {
        self.judge.finish(&self.plan).0
    }

    fn judge(&mut self, line: u64, used: &Use) -> Decision {
        let draw = Draw { at: used.at, lasts: used.lasts, times: used.times };
        self.judge.row(&self.plan, line, draw, &self.plan.cover(used).0, || Cow::Borrowed(used))
    }
}

impl fmt::Debug for Auditor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Auditor").field("totals", &self.judge.tally.audit.totals).finish_non_exhaustive()
    }
}
