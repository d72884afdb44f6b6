//! Counts findings, groups those alike, and keeps or passes on as many as are wanted.

use std::cmp::Reverse;
use std::sync::Arc;

use rel_core::Use;
use rustc_hash::FxHashMap;

use super::findings::{Alike, Audit, DutyRecord, DutyState, Event, LimitRecord, Totals, Violation};
use crate::decide::answer::Decision;
use crate::history::Request;
use crate::input::time::Time;
use crate::message::Message;

/// The most groups of one kind. Further findings are in the totals and the lists alone.
const GROUPS: usize = 10_000;

pub(super) struct Tally {
    pub audit: Audit,
    listed: usize,
    /// What has not been passed on yet, if anyone takes it.
    pub events: Option<Vec<Event>>,
    reasons: FxHashMap<Arc<str>, usize>,
    duties: FxHashMap<(usize, DutyState), usize>,
}

impl Tally {
    pub(super) fn new(listed: usize, is_streamed: bool, at: Time) -> Self {
        let audit = Audit {
            uses: 0,
            at,
            totals: Totals::default(),
            groups: Vec::new(),
            duty_groups: Vec::new(),
            ignored: Vec::new(),
            assumptions: Vec::new(),
            warnings: Vec::new(),
            unread: Vec::new(),
            violations: Vec::new(),
            duties: Vec::new(),
            left: Vec::new(),
            bad_rows: Vec::new(),
        };
        let events = is_streamed.then(Vec::new);
        Self { audit, listed, events, reasons: FxHashMap::default(), duties: FxHashMap::default() }
    }

    /// `used` is called only if the violation is more than counted.
    pub(super) fn violation(&mut self, line: u64, refusal: &Refusal, used: impl Fn() -> Use) {
        let Refusal { reason, refused, decision } = refusal;
        let make = || Violation {
            line,
            request: Request(used()),
            reason: reason.clone(),
            refused: *refused,
            decision: *decision,
        };
        let Audit { totals, groups, violations, .. } = &mut self.audit;
        totals.violations += 1;
        totals.undecided += u64::from(*decision == Decision::Unknown);
        if let Some(&group) = self.reasons.get(reason) {
            groups[group].count += 1;
        } else if groups.len() < GROUPS {
            self.reasons.insert(reason.clone(), groups.len());
            groups.push(Alike { count: 1, first: make() });
        }
        add(violations, self.listed, &mut self.events, Event::Violation, make);
    }

    /// `number` tells the duties of the licences apart.
    pub(super) fn duty(
        &mut self,
        number: usize,
        state: DutyState,
        times: u64,
        make: impl Fn() -> DutyRecord,
    ) {
        let Audit { totals, duty_groups, duties, .. } = &mut self.audit;
        *match state {
            DutyState::Done => &mut totals.done,
            DutyState::Owed => &mut totals.owed,
            DutyState::Overdue => &mut totals.overdue,
        } += times;
        if let Some(&group) = self.duties.get(&(number, state)) {
            duty_groups[group].count += times;
        } else if duty_groups.len() < GROUPS {
            self.duties.insert((number, state), duty_groups.len());
            duty_groups.push(Alike { count: times, first: make() });
        }
        add(duties, self.listed, &mut self.events, Event::Duty, make);
    }

    pub(super) fn limit(&mut self, make: impl Fn() -> LimitRecord) {
        self.audit.totals.limits += 1;
        add(&mut self.audit.left, self.listed, &mut self.events, Event::Limit, make);
    }

    pub(super) fn bad_row(&mut self, make: impl Fn() -> Message) {
        self.audit.totals.bad_rows += 1;
        add(&mut self.audit.bad_rows, self.listed, &mut self.events, Event::BadRow, make);
    }

    pub(super) fn finish(mut self) -> Audit {
        self.audit.groups.sort_by_key(|group| Reverse(group.count));
        self.audit
            .duty_groups
            .sort_by_key(|group| (group.first.state, Reverse(group.count), group.first.line));
        self.audit
    }
}

/// Why some uses of a row are not allowed.
pub(super) struct Refusal {
    pub reason: Arc<str>,
    pub refused: u64,
    pub decision: Decision,
}

fn add<T>(
    list: &mut Vec<T>,
    most: usize,
    events: &mut Option<Vec<Event>>,
    event: fn(T) -> Event,
    make: impl Fn() -> T,
) {
    if list.len() < most {
        list.push(make());
    }
    if let Some(events) = events {
        events.push(event(make()));
    }
}
