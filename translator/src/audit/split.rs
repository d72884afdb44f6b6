//! Divides a log into parts that can be audited apart.
//!
//! All that an audit remembers from row to row belongs to a meter or to a duty. Those that one row may touch are
//! joined into a group, and a group's rows go to one part. What a row touches follows from the licences and that row
//! alone, so rows can be surveyed anywhere and in any order.

use std::fmt;
use std::sync::Arc;

use rel_core::Use;
use rel_core::time::Instant;
use rel_core::usage::Names;
use serde::{Deserialize, Serialize};

use super::Auditor;
use super::judge::Judge;
use super::options::AuditOptions;
use super::plan::{Cover, Plan};
use super::share::Share;
use crate::decide::held::Licences;
use crate::history::{LogOptions, Request};
use crate::input::time::Time;
use crate::message::{Error, Message};

/// An audit that is divided among threads or machines.
///
/// First [`survey`](Self::survey) every row. Machines that each survey some rows then [`learn`](Self::learn) each
/// other's [`notes`](Self::notes). Then give each row to the [`auditor`](Self::auditor) of its [`part`](Self::part), in
/// time order and with ties in the order of the log. The audits of all the parts, those without rows too, have
/// together the violations, duties and limits of an audit of the whole. Only the limits on searching and on open duties
/// apply to each part by itself.
///
/// ```
/// use rel_translator::{Decision, Licence, Licences, LogOptions, Request, Time};
///
/// let licences = Licences::from("agreement about {a, b} with count 1 -> play".parse::<Licence>()?);
/// let rows = ["a", "b"].map(|asset| Request::new("play", asset));
/// let mut split = licences.split_audit(Time::now(), LogOptions::default());
/// rows.iter().for_each(|row| split.survey(row));
/// let mut auditors = Vec::from_iter((0..4).map(|part| split.auditor(part, 4)));
/// let mut judge = |line, row| auditors[split.part(row, 4)?.unwrap_or(0)].record(line, row);
/// assert_eq!([judge(1, &rows[0])?, judge(2, &rows[1])?], [Decision::Permit, Decision::Deny]);
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone)]
pub struct SplitAudit {
    pub(super) plan: Arc<Plan>,
    pub(super) options: AuditOptions,
    /// For each meter and then each duty, an earlier one of its group, or itself if it is the first.
    leaders: Vec<usize>,
    latest: Option<Instant>,
}

/// Something that a survey found. It serialises, for another machine with the same licences and the same release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SurveyNote(Note);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Note {
    Joined(usize, usize),
    /// What is left of a span is told as it stands at the last row of all.
    Latest(i128),
}

impl Licences {
    /// Begins an audit in parts, which judges duties as they stand at this time.
    #[doc(hidden)]
    pub fn split_audit(&self, at: Time, log: LogOptions) -> SplitAudit {
        let plan = Arc::new(Plan::of(self));
        let (meters, options) = (plan.ways.meter_count(), AuditOptions::default().at(at).log(log));
        let leaders = (0..meters + plan.duties.specs.len()).collect();
        let mut split = SplitAudit { plan: plan.clone(), options, leaders, latest: None };
        // A consequence follows when time passes, with no row to join it to its duty.
        for (duty, spec) in plan.duties.specs.iter().enumerate() {
            spec.consequences.iter().for_each(|next| split.join(meters + duty, meters + next));
        }
        split
    }
}

impl SplitAudit {
    /// Takes note of a row, in any order.
    pub fn survey(&mut self, request: &Request) {
        self.latest = self.latest.max(Some(request.0.at));
        touched(&self.plan, &request.0).windows(2).for_each(|pair| self.join(pair[0], pair[1]));
    }

    /// What it knows of the log. There is at most one note for each meter and duty, and one more.
    pub fn notes(&self) -> impl Iterator<Item = SurveyNote> {
        let joined = (0..self.leaders.len()).filter(|&it| self.leaders[it] != it);
        let joined = joined.map(|it| Note::Joined(it, self.first(it)));
        joined.chain(self.latest.map(|latest| Note::Latest(latest.0))).map(SurveyNote)
    }

    /// Adds what another survey found.
    pub fn learn(&mut self, SurveyNote(note): SurveyNote) -> Result<(), Error> {
        match note {
            Note::Joined(one, other) if one.max(other) >= self.leaders.len() => {
                return Err(Message::new("the survey was of other licences").into());
            }
            Note::Joined(one, other) => self.join(one, other),
            Note::Latest(latest) => self.latest = self.latest.max(Some(Instant(latest))),
        }
        Ok(())
    }

    /// The part, of so many, that must judge a row. With `None`, any one may. Fails if the row was not surveyed, and
    /// would have joined two groups.
    pub fn part(&self, request: &Request, parts: usize) -> Result<Option<usize>, Error> {
        let mut groups = touched(&self.plan, &request.0).into_iter().map(|it| self.first(it));
        let group = groups.next();
        if groups.any(|other| Some(other) != group) {
            let message = Message::new(format!("a row was not there when the log was surveyed: {request}"));
            return Err(message
                .with_help("the log must give the same rows each time that it is read")
                .into());
        }
        Ok(group.map(|group| part_of(group, parts)))
    }

    /// Begins the audit of one of so many parts, counted from 0.
    pub fn auditor(&self, part: usize, parts: usize) -> Auditor {
        let is_other = |member| part_of(self.first(member), parts) != part;
        let mut other_meters = Vec::from_iter((0..self.leaders.len()).map(is_other));
        let other_duties = other_meters.split_off(self.plan.ways.meter_count());
        let share = Share { other_meters, other_duties, latest: self.latest };
        Auditor { judge: Judge::of_share(&self.plan, &self.options, false, share), plan: self.plan.clone() }
    }

    /// The first of its group, which does not depend on the order in which the group was joined.
    fn first(&self, mut member: usize) -> usize {
        while self.leaders[member] != member {
            member = self.leaders[member];
        }
        member
    }

    fn join(&mut self, one: usize, other: usize) {
        let first = self.first(one).min(self.first(other));
        // All on the two ways there are led by it from now on, which keeps the ways short.
        for mut member in [one, other] {
            while self.leaders[member] != first {
                member = std::mem::replace(&mut self.leaders[member], first);
            }
        }
    }
}

/// Neighbours are spread evenly, also where every group has the same number of meters.
fn part_of(group: usize, parts: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    ((u128::from((group as u64).wrapping_mul(GOLDEN_RATIO)) * parts as u128) >> 64) as usize
}

/// The meters and duties that judging a row may read or change, whatever came before it.
fn touched(plan: &Plan, used: &Use) -> Vec<usize> {
    let meters = |rule: usize| plan.ways.meters(rule).iter().map(|&meter| meter as usize);
    match plan.cover(used).0 {
        Cover::Free | Cover::Refused(_) => Vec::new(),
        Cover::Counted { rule, .. } | Cover::Budgeted { rule, .. } | Cover::One(rule) => {
            meters(rule as usize).collect()
        }
        Cover::Several(rules) => rules.iter().flat_map(|&rule| meters(rule as usize)).collect(),
        Cover::Examined => {
            let used = &*plan.screen.pass(used);
            let (rules, duties) = examined(plan, used);
            let duties = duties.into_iter().map(|duty| plan.ways.meter_count() + duty);
            rules.into_iter().flat_map(meters).chain(duties).collect()
        }
    }
}

/// The rules that may pay for a row that is examined, and the duties that it may do, need or incur.
fn examined(plan: &Plan, used: &Use) -> (Vec<usize>, Vec<usize>) {
    let Plan { rules, duties, .. } = plan;
    // Whether a rule with duties covers the use depends on earlier rows, and so does the reason why it does not.
    let depends = |rule: &usize| {
        let written = rules.permissions.rule(*rule);
        let admits = || {
            written.parties == Names::Any
                || used.party.as_ref().is_some_and(|it| written.parties.contains(it))
        };
        duties.of_permission.contains_key(rule) && admits() && written.actions.contains(&used.action)
    };
    let mut payers = rules.permissions.index().find(used);
    payers.retain(|rule| depends(rule) || rules.permissions.covers(*rule, used));
    let asked = payers.iter().copied().chain(rules.about(&used.asset).filter(depends));
    let needed = asked.filter_map(|rule| duties.of_permission.get(&rule));
    let forbidding = rules.prohibitions.covering(used);
    let remedies = forbidding.iter().filter_map(|it| duties.of_prohibition.get(it));
    let started = duties.awaiting_use.iter().filter(|&&duty| {
        let spec = &duties.specs[duty];
        spec.is_about(used) && payers.iter().any(|&rule| rules.owners[rule] == spec.licence)
    });
    let done = duties.reached(rules, used);
    let touched = needed.chain(remedies).flatten().chain(started).copied().chain(done).collect();
    (payers, touched)
}

impl fmt::Debug for SplitAudit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SplitAudit").field("latest", &self.latest).finish_non_exhaustive()
    }
}
