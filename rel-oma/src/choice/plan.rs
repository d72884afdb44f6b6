//! Chooses who pays for a request, without charging any past use anew.

use std::collections::{BTreeMap, BTreeSet};

use rel_core::charging::Account;
use rel_core::{Reading, Use};
use rustc_hash::FxHashMap;

use super::Algorithm;
use super::holdings::{Holdings, RuleId};
use super::label::{Candidate, Harm, Label};
use super::order::Dominant;

/// Some repetitions of a request, charged to one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payment {
    /// The rule, as it stood before the first of them.
    pub label: Label,
    /// How many.
    pub times: u64,
}

/// How a request is to be paid for, as far as the meters have room.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Who pays, in order.
    pub payments: Vec<Payment>,
    /// The rules that the OMA order puts before the first payer, and that were set aside for their harm.
    pub set_aside: Vec<Label>,
    /// What the meters drawn on show afterwards.
    pub readings: BTreeMap<Account, Reading>,
    /// Whether a rule that was considered takes room from another right. If not, the plan stands whatever other
    /// licences grant that right.
    pub bears_on_others: bool,
}

impl Plan {
    /// How many repetitions it pays for.
    pub fn served(&self) -> u64 {
        self.payments.iter().map(|payment| payment.times).sum()
    }

    /// All meters afterwards, given what they showed before.
    pub(super) fn over(&self, before: impl Fn(Account) -> Reading) -> impl Fn(Account) -> Reading {
        move |account| self.readings.get(&account).copied().unwrap_or_else(|| before(account))
    }
}

/// A rule's place in the OMA order.
type Rank = (Dominant, RuleId);

/// The candidates by harm, then rank. A rule is labelled only when it comes first, so the harm that it is
/// filed under may be too low, but is never too high.
#[derive(Default)]
struct Queue {
    waiting: BTreeSet<(Harm, Rank)>,
    /// For each licence, the rules filed as harmful.
    postponed: FxHashMap<usize, Vec<(Harm, Rank)>>,
}

impl Queue {
    fn postpone(&mut self, licence: usize, harm: Harm, rank: Rank) {
        self.waiting.insert((harm, rank));
        self.postponed.entry(licence).or_default().push((harm, rank));
    }

    /// Harm that is done cannot be done again, so rules that share meters with a harmful one may improve.
    fn reconsider(&mut self, licence: usize) {
        for (harm, rank) in self.postponed.remove(&licence).unwrap_or_default() {
            if self.waiting.remove(&(harm, rank)) {
                self.waiting.insert((Harm::None, rank));
            }
        }
    }
}

impl Holdings {
    /// What the algorithm chooses when the meters show these readings. Repetitions are planned in bulk, with
    /// the same result as one by one. [`Algorithm::Lossless`] plans like [`Algorithm::Labels`]; what that
    /// leaves unserved is for a [`Ledger`](rel_core::charging::Ledger).
    pub fn plan(&self, algorithm: Algorithm, used: &Use, reading: impl Fn(Account) -> Reading) -> Plan {
        let open = self.covering(used).filter(|&rule| self.way(rule).room(&reading, used.at, used.lasts) > 0);
        let waiting = open.map(|rule| (Harm::None, (self.dominant(rule, used), rule))).collect();
        let mut queue = Queue { waiting, ..Queue::default() };
        let (mut plan, mut unpaid, mut passed) = (Plan::default(), used.times, Vec::new());
        let mut bears_on_others = false;
        while unpaid > 0
            && let Some((filed, rank @ (dominant, rule))) = queue.waiting.pop_first()
        {
            let candidate = Candidate { holdings: self, rule, used, reading: plan.over(&reading) };
            let (most, licence) = (candidate.room().min(unpaid), self.way(rule).licence());
            if most == 0 {
                continue;
            }
            let label = candidate.label(dominant);
            bears_on_others |= label.shared && (label.harm != Harm::None || candidate.starts_span());
            let times = match label.harm {
                _ if algorithm == Algorithm::Oma => most,
                harm if harm > filed => {
                    queue.postpone(licence, harm, rank);
                    passed.extend(plan.payments.is_empty().then_some(label));
                    continue;
                }
                Harm::None => candidate.harmless_uses(most),
                Harm::Exhausts | Harm::Loses => {
                    queue.reconsider(licence);
                    1
                }
            };
            drop(candidate);
            self.pay(&mut plan, Payment { label, times }, used, &reading);
            queue.waiting.insert((Harm::None, rank));
            unpaid -= times;
        }
        if let Some(Payment { label: first, .. }) = plan.payments.first() {
            passed.retain(|label| (label.dominant, label.rule) < (first.dominant, first.rule));
            plan.set_aside = passed;
        }
        Plan { bears_on_others, ..plan }
    }

    fn pay(&self, plan: &mut Plan, payment: Payment, used: &Use, before: impl Fn(Account) -> Reading) {
        let way = self.way(payment.label.rule);
        for account in way.accounts() {
            let reading = plan.readings.entry(account).or_insert_with(|| before(account));
            *reading = way.advance(account, *reading, used.at, used.lasts, payment.times);
        }
        plan.payments.push(payment);
    }
}
