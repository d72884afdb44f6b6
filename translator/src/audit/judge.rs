//! Judges rows one after another, in time order.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rel_core::time::Instant;
use rel_core::{Limit, Use};

use super::book::{Book, Entry};
use super::doubts::Doubts;
use super::duties::Spec;
use super::findings::{Audit, DutyKind, Event};
use super::left;
use super::meters::{Charged, Meters};
use super::options::AuditOptions;
use super::plan::{Cover, Plan};
use super::share::Share;
use super::tally::{Refusal, Tally};
use super::ways::Draw;
use crate::decide::answer::Decision;
use crate::decide::owed::incurs;
use crate::input::time::Time;

const DUTY_ROW: &str = "a row whose action is that of a duty does the duty for its party and asset, \
    and meets every term of it that the row says nothing of";

pub(super) struct Judge {
    pub tally: Tally,
    meters: Meters,
    book: Book,
    share: Share,
    pub latest: Option<Instant>,
    /// Allowed uses that may earn a warning: one that has no length, one for each prohibition passed over, one
    /// with a value that is nearly an excluded one, and one with a value that passes only beside others.
    without_length: Option<Use>,
    passing_over: BTreeMap<usize, Use>,
    nearly_excluded: Option<Use>,
    sheltered: Option<Use>,
    doubts: Doubts,
}

impl Judge {
    pub(super) fn new(plan: &Plan, options: &AuditOptions, is_streamed: bool) -> Self {
        Self::of_share(plan, options, is_streamed, Share::default())
    }

    pub(super) fn of_share(plan: &Plan, options: &AuditOptions, is_streamed: bool, share: Share) -> Self {
        let at = options.at.unwrap_or_else(Time::now);
        Self {
            tally: Tally::new(options.listed, is_streamed, at),
            meters: Meters::new(&plan.ways, options.has_timelines),
            book: Book::new(plan, at.0, &share),
            share,
            latest: None,
            without_length: None,
            passing_over: BTreeMap::new(),
            nearly_excluded: None,
            sheltered: None,
            doubts: Doubts::default(),
        }
    }

    /// `used` is called only if more than the cover is needed.
    #[inline]
    pub(super) fn row<'u>(
        &mut self,
        plan: &Plan,
        line: u64,
        draw: Draw,
        cover: &Cover,
        used: impl Fn() -> Cow<'u, Use>,
    ) -> Decision {
        let audit = &mut self.tally.audit;
        (audit.uses, self.latest) = (audit.uses.saturating_add(draw.times), Some(draw.at));
        audit.totals.rows += 1;
        let refusal = match cover {
            Cover::Free => None,
            &Cover::Counted { meter, limit, .. } if self.meters.try_adding(meter, limit, draw.times) => None,
            &Cover::Budgeted { meter, limit, .. }
                if draw.whole_time().is_some_and(|time| self.meters.try_adding(meter, limit, time)) =>
            {
                None
            }
            &Cover::Counted { rule, .. } | &Cover::Budgeted { rule, .. } | &Cover::One(rule) => {
                self.charge(plan, &[rule], draw, &used).1
            }
            Cover::Several(rules) => {
                let charged = self.meters.choose(&plan.ways, rules, draw);
                self.review(plan, rules, draw, &charged, &used)
            }
            Cover::Refused(reason) => Some(denial(reason.clone(), draw.times)),
            Cover::Examined => self.examine(plan, line, &used()),
        };
        let Some(refusal) = refusal else { return Decision::Permit };
        self.tally.violation(line, &refusal, || used().into_owned());
        refusal.decision
    }

    /// Gives the rule that paid for the last use, and why some were refused.
    fn charge<'u>(
        &mut self,
        plan: &Plan,
        rules: &[u32],
        draw: Draw,
        used: &impl Fn() -> Cow<'u, Use>,
    ) -> (Option<u32>, Option<Refusal>) {
        let charged = self.meters.charge(&plan.ways, rules, draw);
        (charged.rule, self.review(plan, rules, draw, &charged, used))
    }

    fn review<'u>(
        &mut self,
        plan: &Plan,
        rules: &[u32],
        draw: Draw,
        charged: &Charged,
        used: &impl Fn() -> Cow<'u, Use>,
    ) -> Option<Refusal> {
        if let (Some(rule), 0, None) = (charged.rule, draw.lasts, &self.without_length) {
            let mut limits = plan.ways.charges(rule as usize).iter().map(|charge| charge.limit);
            if limits.any(|limit| matches!(limit, Limit::TimedCount { .. } | Limit::Budget { .. })) {
                self.without_length = Some(plan.screen.pass(&used()).into_owned());
            }
        }
        let is_short = charged.admitted < draw.times;
        is_short.then(|| self.meters.refusal(&plan.rules, &plan.ways, rules, draw, charged))
    }

    /// Judges a row that may do, need or incur duties.
    fn examine(&mut self, plan: &Plan, line: u64, written: &Use) -> Option<Refusal> {
        let (used, objection) = plan.screen.examine(written);
        let (used, entry) = (&*used, Entry { line, used: &used });
        self.book.advance(plan, used.at, &mut self.tally);
        let forbidding = plan.rules.prohibitions.covering(used);
        let reached = plan.duties.reached(&plan.rules, used);
        let has_done = self.book.perform_among(plan, &reached, entry, &mut self.tally);
        if has_done || forbidding.is_empty() && plan.duties.is_chore(&plan.rules, used, &reached) {
            self.tally.audit.totals.duty_rows += 1;
            self.doubts.note(plan, &reached, entry, has_done);
            return None;
        } else if let Some(objection) = objection {
            return Some(denial(objection.diagnostic.message.into(), used.times));
        }
        let near = plan.rules.permissions.index().find(used);
        let mut offers: Vec<_> = near.iter().filter_map(|&rule| self.offer(plan, rule, used)).collect();
        if offers.is_empty() {
            self.note_lacks(plan, &near, entry);
            for remedy in forbidding.iter().filter_map(|it| plan.duties.of_prohibition.get(it)).flatten() {
                self.book.incur(plan, *remedy, entry, used.times);
            }
            let seen_by = |rule| Some(self.with_duties_done(plan, rule, used).into_owned());
            return Some(denial(plan.rules.obstacles(used, seen_by), used.times));
        }
        forbidding.iter().for_each(|&it| _ = self.passing_over.entry(it).or_insert_with(|| used.clone()));
        if self.nearly_excluded.is_none() && plan.excluded.resembled(used).is_some() {
            self.nearly_excluded = Some(used.clone());
        }
        if self.sheltered.is_none() && plan.shelters(used) {
            self.sheltered = Some(used.clone());
        }
        offers.sort_by_key(|offer| offer.duties.len());
        self.accept(plan, &offers, entry)
    }

    /// The use with those preconditions of a rule that earlier rows have done.
    fn with_duties_done<'u>(&self, plan: &Plan, rule: usize, used: &'u Use) -> Cow<'u, Use> {
        let mut seen = Cow::Borrowed(used);
        let strict = Vec::from_iter(duties_of(plan, rule).filter(|(_, spec)| spec.is_strict));
        for targets in strict.chunk_by(|(_, a), (_, b)| a.duty == b.duty) {
            if targets.iter().all(|&(number, _)| self.book.credit(plan, number, used) > 0) {
                seen.to_mut().fulfilled.insert(targets[0].1.key.clone());
            }
        }
        seen
    }

    fn offer(&self, plan: &Plan, rule: usize, used: &Use) -> Option<Offer> {
        let seen = self.with_duties_done(plan, rule, used);
        plan.rules.permissions.covers(rule, &seen).then_some(())?;
        let binding = duties_of(plan, rule).filter(|(_, spec)| binds(plan, rule, spec, &seen));
        let duties: Vec<_> = binding.map(|(number, _)| number).collect();
        let needs_credit = |&&number: &&usize| {
            let spec = &plan.duties.specs[number];
            spec.is_strict && !spec.duty.is_fulfilled(used)
        };
        let most =
            duties.iter().filter(needs_credit).map(|&number| self.book.credit(plan, number, used)).min();
        Some(Offer { rule: rule as u32, duties, most: most.unwrap_or(u64::MAX) })
    }

    /// Charges a row to one of the rules that cover it, and enters the duties of that rule.
    fn accept(&mut self, plan: &Plan, offers: &[Offer], entry: Entry) -> Option<Refusal> {
        let used = entry.used;
        let times = offers.iter().map(|offer| offer.most).max().unwrap_or(0).min(used.times);
        let rules: Vec<_> =
            offers.iter().filter(|offer| offer.most >= times).map(|offer| offer.rule).collect();
        let draw = Draw { at: used.at, lasts: used.lasts, times };
        let (payer, refusal) = self.charge(plan, &rules, draw, &|| Cow::Borrowed(used));
        let admitted = times - refusal.as_ref().map_or(0, |refusal| refusal.refused);
        if let Some(offer) = offers.iter().find(|offer| Some(offer.rule) == payer) {
            self.book.note_use(plan, plan.rules.owners[offer.rule as usize], entry);
            for &number in &offer.duties {
                if plan.duties.specs[number].duty.is_fulfilled(used) {
                    self.book.note_fulfilled(plan, number, entry, &mut self.tally);
                } else if let unpaid @ 1.. = self.book.spend(plan, number, used, admitted) {
                    self.book.incur(plan, number, entry, unpaid);
                }
            }
        }
        let refused = used.times - admitted;
        let unpaid = || denial(format!("a duty of each use is done for {times} of these").into(), refused);
        refusal.map(|refusal| Refusal { refused, ..refusal }).or_else(|| (refused > 0).then(unpaid))
    }

    /// Enters as owed the preconditions of the first rule that only they kept from a use.
    fn note_lacks(&mut self, plan: &Plan, near: &[usize], entry: Entry) {
        for &rule in near.iter().filter(|rule| plan.duties.of_permission.contains_key(rule)) {
            let strict = || duties_of(plan, rule).filter(|(_, spec)| spec.is_strict);
            let mut ideal = entry.used.clone();
            ideal.fulfilled.extend(strict().map(|(_, spec)| spec.key.clone()));
            if plan.rules.permissions.covers(rule, &ideal) {
                for (number, spec) in strict().filter(|(_, spec)| binds(plan, rule, spec, &ideal)) {
                    if !spec.duty.is_fulfilled(entry.used) && self.book.credit(plan, number, entry.used) == 0
                    {
                        self.book.incur(plan, number, entry, 1);
                    }
                }
                return;
            }
        }
    }

    /// The audit, and the events that were not yet taken.
    pub(super) fn finish(mut self, plan: &Plan) -> (Audit, Vec<Event>) {
        self.book.close(plan, &mut self.tally);
        let end = self
            .latest
            .max(self.share.latest)
            .map_or(self.tally.audit.at.0, |latest| latest.max(self.tally.audit.at.0));
        left::report(&self.meters, &plan.rules, &plan.ways, &self.share, end, &mut self.tally);
        let events = self.tally.events.take().unwrap_or_default();
        let (mut audit, licences) = (self.tally.finish(), &plan.rules.licences);
        let answer = licences.answer(Decision::Permit, String::new());
        (audit.assumptions, audit.warnings, audit.unread) =
            (answer.assumptions, answer.warnings, answer.unread);
        audit.assumptions.extend((audit.totals.duty_rows > 0).then_some(DUTY_ROW));
        audit.warnings.extend(plan.rules.warnings.iter().cloned());
        let doubtful = self.passing_over.values().chain(&self.without_length).chain(&self.nearly_excluded);
        let doubtful = doubtful.chain(&self.sheltered);
        audit.warnings.extend(licences.cautions(doubtful).into_iter().chain(self.doubts.warnings()));
        (audit, events)
    }
}

/// A rule that covers a use.
struct Offer {
    rule: u32,
    /// Those of its duties that bind the use.
    duties: Vec<usize>,
    /// For how many such uses its preconditions are done.
    most: u64,
}

fn duties_of(plan: &Plan, rule: usize) -> impl Iterator<Item = (usize, &Spec)> {
    plan.duties.of_permission.get(&rule).into_iter().flatten().map(|&it| (it, &plan.duties.specs[it]))
}

/// Whether a duty of a rule binds a use that the rule covers.
fn binds(plan: &Plan, rule: usize, spec: &Spec, used: &Use) -> bool {
    let rule = plan.rules.permissions.rule(rule);
    if spec.kind == DutyKind::AfterUse || !spec.is_strict {
        return incurs(rule, &spec.duty, used);
    }
    let mut undone = used.clone();
    spec.duty.names().for_each(|name| _ = undone.fulfilled.remove(&name));
    !rule.guard.holds(&undone)
}

fn denial(reason: std::sync::Arc<str>, refused: u64) -> Refusal {
    Refusal { reason, refused, decision: Decision::Deny }
}
