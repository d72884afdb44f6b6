//! Who owes which duty by when, and who has done which. Rows come in time order.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::time::Instant;
use rel_core::{Name, Use};
use rustc_hash::FxHashMap;

use super::duties::{Buys, Spec};
use super::findings::{DutyKind, DutyRecord, DutyState};
use super::plan::Plan;
use super::share::Share;
use super::tally::Tally;
use crate::history::Request;
use crate::input::time::Time;

/// Once this many duties are open, a use that incurs one more joins the last that its party owes for its asset.
const OPEN: usize = 10_000;

/// A duty, the party that it binds, and the asset that it is for. With none, it is for any.
type Owing = (usize, Option<Name>, Option<Name>);

/// A row of the log.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub line: u64,
    pub used: &'a Use,
}

struct Debt {
    owing: Owing,
    cause: Option<(u64, Use)>,
    times: u64,
    earliest: Option<Instant>,
    deadline: Option<Instant>,
}

/// What doing a duty ahead has bought.
#[derive(Default)]
struct Credit {
    uses: u64,
    until: Option<Instant>,
}

pub(super) struct Book {
    /// The time of the audit. Later rows can still meet preconditions, and change the state of no duty.
    at: Instant,
    is_closed: bool,
    debts: BTreeMap<u64, Debt>,
    opened: u64,
    /// The numbers of the debts, by what is owed.
    owed: BTreeSet<(Owing, u64)>,
    /// The deadlines that have not passed, of debts with consequences.
    deadlines: BTreeSet<(Instant, u64)>,
    credits: FxHashMap<Owing, Credit>,
    awaiting_use: Vec<usize>,
}

fn owing(number: usize, spec: &Spec, used: &Use) -> Owing {
    let party = used.party.clone().filter(|_| spec.is_personal() && spec.kind != DutyKind::Obligation);
    (number, party, spec.is_for_one_asset().then(|| used.asset.clone()))
}

/// What a row does a duty for. With a blank asset, that is every one.
fn doing(plan: &Plan, number: usize, used: &Use) -> Owing {
    let (number, party, asset) = owing(number, &plan.duties.specs[number], used);
    (number, party, asset.filter(|asset| !asset.trim().is_empty()))
}

impl Book {
    pub(super) fn new(plan: &Plan, at: Instant, share: &Share) -> Self {
        let mut book = Self {
            at,
            is_closed: false,
            debts: BTreeMap::new(),
            opened: 0,
            owed: BTreeSet::new(),
            deadlines: BTreeSet::new(),
            credits: FxHashMap::default(),
            awaiting_use: plan.duties.awaiting_use.clone(),
        };
        let standing = plan.duties.standing.iter().filter(|&&it| share.has_duty(it));
        standing.for_each(|&it| book.open(plan, (it, None, None), None, None, 1));
        book
    }

    /// Lets time pass, so that the consequences of missed deadlines follow.
    pub(super) fn advance(&mut self, plan: &Plan, to: Instant, tally: &mut Tally) {
        while let Some(&(deadline, number)) = self.deadlines.first().filter(|(it, _)| *it < to.min(self.at)) {
            self.deadlines.pop_first();
            let Some(Debt { owing: (spec, party, _), cause, times, .. }) = self.debts.get(&number) else {
                continue;
            };
            let (spec, party, cause, times) = (*spec, party.clone(), cause.clone(), *times);
            for &next in &plan.duties.specs[spec].consequences {
                let cause = cause.as_ref().map(|(line, used)| Entry { line: *line, used });
                let of_cause = cause.map(|cause| owing(next, &plan.duties.specs[next], cause.used));
                self.open(
                    plan,
                    of_cause.unwrap_or((next, party.clone(), None)),
                    cause,
                    Some(deadline),
                    times,
                );
            }
        }
        if to > self.at && !std::mem::replace(&mut self.is_closed, true) {
            self.owed.clear();
            self.deadlines.clear();
            for debt in std::mem::take(&mut self.debts).values() {
                let is_overdue = debt.deadline.is_some_and(|deadline| deadline < self.at);
                tell(plan, debt, if is_overdue { DutyState::Overdue } else { DutyState::Owed }, None, tally);
            }
        }
    }

    /// Tells the state of every duty that is still open at the time of the audit.
    pub(super) fn close(&mut self, plan: &Plan, tally: &mut Tally) {
        self.advance(plan, self.at + 1, tally);
    }

    fn open(&mut self, plan: &Plan, owing: Owing, cause: Option<Entry>, since: Option<Instant>, times: u64) {
        let spec = &plan.duties.specs[owing.0];
        let last = self.owed.range((owing.clone(), 0)..=(owing.clone(), u64::MAX)).next_back();
        let is_once = spec.kind == DutyKind::Precondition && (spec.is_strict || spec.buys != Buys::OneUse);
        if self.is_closed || is_once && last.is_some() {
            return;
        }
        let is_full = self.debts.len() >= OPEN;
        if let Some(debt) = last.filter(|_| is_full).and_then(|(_, number)| self.debts.get_mut(number)) {
            debt.times = debt.times.saturating_add(times);
            return;
        }
        let (earliest, deadline) = (spec.schedule.earliest(since), spec.schedule.deadline(since));
        let cause = cause.map(|Entry { line, used }| (line, used.clone()));
        self.opened += 1;
        self.owed.insert((owing.clone(), self.opened));
        self.deadlines.extend(deadline.filter(|_| !spec.consequences.is_empty()).map(|it| (it, self.opened)));
        self.debts.insert(self.opened, Debt { owing, cause, times, earliest, deadline });
    }

    /// Notes that some uses incur a duty.
    pub(super) fn incur(&mut self, plan: &Plan, number: usize, entry: Entry, times: u64) {
        let spec = &plan.duties.specs[number];
        let times = if spec.is_owed_singly() { times } else { 1 };
        self.open(plan, owing(number, spec, entry.used), Some(entry), Some(entry.used.at), times);
    }

    /// Starts the obligations of a licence that fall due after this use.
    pub(super) fn note_use(&mut self, plan: &Plan, licence: usize, entry: Entry) {
        let starts = |number: &mut usize| {
            let spec = &plan.duties.specs[*number];
            spec.licence == licence && spec.is_about(entry.used)
        };
        for number in Vec::from_iter(self.awaiting_use.extract_if(.., starts)) {
            self.incur(plan, number, entry, 1);
        }
    }

    /// Where there is credit for a use: under its own asset, or under any.
    fn credited(&self, plan: &Plan, number: usize, used: &Use) -> Option<(Owing, u64)> {
        let own = owing(number, &plan.duties.specs[number], used);
        [(own.0, own.1.clone(), None), own].into_iter().find_map(|owing| {
            let Credit { uses, until } = self.credits.get(&owing)?;
            (*uses > 0 && until.is_none_or(|until| used.at <= until)).then_some((owing, *uses))
        })
    }

    /// For how many such uses the duty was done ahead.
    pub(super) fn credit(&self, plan: &Plan, number: usize, used: &Use) -> u64 {
        self.credited(plan, number, used).map_or(0, |(_, uses)| uses)
    }

    /// Spends credit on some uses, and says for how many there was none.
    pub(super) fn spend(&mut self, plan: &Plan, number: usize, used: &Use, times: u64) -> u64 {
        let Some((owing, uses)) = self.credited(plan, number, used) else { return times };
        if plan.duties.specs[number].buys == Buys::OneUse {
            self.credits.entry(owing).or_default().uses -= uses.min(times);
        }
        times.saturating_sub(uses)
    }

    /// Lets a row do those of some duties that it fits, and says whether that changed anything. It makes one payment
    /// at most: the one that has been owed longest, or else the first that is not yet made.
    pub(super) fn perform_among(
        &mut self,
        plan: &Plan,
        reached: &[usize],
        entry: Entry,
        tally: &mut Tally,
    ) -> bool {
        let met = reached.iter().copied().filter(|&number| plan.duties.specs[number].is_met_by(entry.used));
        let (mut payments, others): (Vec<_>, Vec<_>) =
            met.partition(|&it| plan.duties.specs[it].is_payment());
        payments.sort_by_cached_key(|&number| {
            self.due(&doing(plan, number, entry.used), entry.used.at, 1).first().copied().unwrap_or(u64::MAX)
        });
        let has_paid = payments.into_iter().any(|number| self.perform(plan, number, entry, tally));
        others
            .into_iter()
            .fold(has_paid, |has_done, number| self.perform(plan, number, entry, tally) | has_done)
    }

    fn perform(&mut self, plan: &Plan, number: usize, entry: Entry, tally: &mut Tally) -> bool {
        let (spec, used, doing) = (&plan.duties.specs[number], entry.used, doing(plan, number, entry.used));
        let mut left = used.times;
        let due = self.due(&doing, used.at, if spec.is_owed_singly() { left } else { u64::MAX });
        for &key in &due {
            let Some(debt) = self.debts.get_mut(&key).filter(|_| left > 0) else { break };
            let all = debt.times;
            if spec.is_owed_singly() {
                debt.times = all.min(left);
                // A use that lacked a payment was refused, so the payment is still good for one.
                left -= if spec.is_strict { 0 } else { debt.times };
            }
            tell(plan, debt, state_when_done(spec, debt.deadline, used.at), Some(entry), tally);
            debt.times = all - debt.times;
            if debt.times == 0
                && let Some(debt) = self.debts.remove(&key)
            {
                debt.deadline.map(|deadline| self.deadlines.remove(&(deadline, key)));
                self.owed.remove(&(debt.owing, key));
            }
        }
        let is_new = spec.can_be_done_ahead() && self.buy(spec, &doing, used.at, left);
        if is_new && due.is_empty() && !self.is_closed {
            self.record_ahead(plan, doing, entry, tally);
        }
        is_new || !due.is_empty()
    }

    /// The first debts, in order, that doing this would settle.
    fn due(&self, (number, party, asset): &Owing, at: Instant, most: u64) -> Vec<u64> {
        let parties = [party.clone()].into_iter().chain(party.is_some().then_some(None));
        let assets = || [asset.clone()].into_iter().chain(asset.is_some().then_some(None));
        let mut due = Vec::new();
        for (party, first) in parties.flat_map(|party| assets().map(move |it| (party.clone(), it))) {
            let alike = self.owed.range(((*number, party.clone(), first.clone()), 0)..);
            let alike = alike
                .take_while(|(it, _)| it.0 == *number && it.1 == party && (asset.is_none() || it.2 == first));
            let is_ripe = |key: &u64| self.debts.get(key).is_some_and(|debt| debt.earliest <= Some(at));
            let most = usize::try_from(most).ok().filter(|_| asset.is_some()).unwrap_or(usize::MAX);
            due.extend(alike.map(|(_, key)| *key).filter(is_ripe).take(most));
        }
        due.sort_unstable();
        due
    }

    fn buy(&mut self, spec: &Spec, doing: &Owing, at: Instant, times: u64) -> bool {
        let credit = self.credits.entry(doing.clone()).or_default();
        let before = (credit.uses, credit.until);
        match spec.buys {
            Buys::Always => credit.uses = u64::MAX,
            Buys::OneUse => credit.uses = credit.uses.saturating_add(times),
            Buys::Time(length) => {
                let from = credit.until.map_or(at, |until| until.max(at));
                (credit.uses, credit.until) = (u64::MAX, Some(from + length));
            }
        }
        before != (credit.uses, credit.until)
    }

    /// Tells of a duty that was done before any use asked for it.
    fn record_ahead(&mut self, plan: &Plan, owing: Owing, entry: Entry, tally: &mut Tally) {
        let spec = &plan.duties.specs[owing.0];
        let debt =
            Debt { owing, cause: None, times: 1, earliest: None, deadline: spec.schedule.deadline(None) };
        tell(plan, &debt, state_when_done(spec, debt.deadline, entry.used.at), Some(entry), tally);
        if debt.deadline.is_some_and(|deadline| deadline < entry.used.at) {
            for &next in &spec.consequences {
                let owing = self::owing(next, &plan.duties.specs[next], entry.used);
                self.open(plan, owing, Some(entry), debt.deadline, 1);
            }
        }
    }

    /// Tells of a duty that a use itself lists as fulfilled.
    pub(super) fn note_fulfilled(&self, plan: &Plan, number: usize, entry: Entry, tally: &mut Tally) {
        let cause = Some((entry.line, entry.used.clone()));
        let deadline = plan.duties.specs[number].schedule.deadline(Some(entry.used.at));
        let debt = Debt { owing: (number, None, None), cause, times: 1, earliest: None, deadline };
        if !self.is_closed {
            tell(plan, &debt, DutyState::Done, Some(entry), tally);
        }
    }
}

/// A duty with a consequence may be done late, at that price. Any other has then been missed.
fn state_when_done(spec: &Spec, deadline: Option<Instant>, at: Instant) -> DutyState {
    let is_late = spec.schedule.has_end() && deadline.is_some_and(|deadline| deadline < at);
    if is_late && spec.consequences.is_empty() { DutyState::Overdue } else { DutyState::Done }
}

fn tell(plan: &Plan, debt: &Debt, state: DutyState, doing: Option<Entry>, tally: &mut Tally) {
    let spec = &plan.duties.specs[debt.owing.0];
    tally.duty(debt.owing.0, state, debt.times, || DutyRecord {
        state,
        action: spec.duty.action.to_string(),
        duty: spec.key.to_string(),
        asset: spec.target.as_ref().or(debt.owing.2.as_ref()).map(Name::to_string),
        kind: spec.kind,
        licence: plan.rules.licences.members[spec.licence].name().into(),
        deadline: debt.deadline.map(Time),
        line: debt.cause.as_ref().map(|(line, _)| *line),
        request: debt.cause.as_ref().map(|(_, used)| Request(used.clone())),
        times: debt.times,
        done_line: doing.map(|entry| entry.line),
        done_at: doing.map(|entry| Time(entry.used.at)),
    });
}
