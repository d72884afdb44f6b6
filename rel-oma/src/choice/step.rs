//! What comes of one request, and the rights that it takes away.

use std::collections::BTreeSet;

use rel_core::Use;

use super::holdings::{Right, RuleId};
use super::label::Label;
use super::plan::{Payment, Plan};

/// The answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    /// All its repetitions are served.
    Permit,
    /// Some or all are not.
    Deny,
    /// The search for another way of charging the past reached its limit.
    Unknown,
}

/// What came of one request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The answer.
    pub decision: Decision,
    /// How many repetitions were served. They are charged even if the rest are denied.
    pub served: u64,
    /// The rule that pays, or one of them if several do. `None` unless the request is permitted.
    pub rule: Option<RuleId>,
    /// Whether past uses were charged anew. If so, `payments` tells only what was tried first.
    pub recharged: bool,
    /// See [`Plan::payments`].
    pub payments: Vec<Payment>,
    /// See [`Plan::set_aside`].
    pub set_aside: Vec<Label>,
    /// The other rights that would have been served just before and would not be just after, for the same party
    /// and context: now, or when a later window of theirs opens.
    pub lost: Vec<Right>,
    /// The other rights of which the search could not tell that.
    pub perhaps_lost: Vec<Right>,
}

impl Step {
    /// What comes of following a plan, apart from its losses.
    pub(super) fn of(plan: Plan, used: &Use) -> Self {
        let is_served = plan.served() == used.times;
        Self {
            decision: if is_served { Decision::Permit } else { Decision::Deny },
            served: plan.served(),
            rule: plan.payments.first().filter(|_| is_served).map(|payment| payment.label.rule),
            recharged: false,
            payments: plan.payments,
            set_aside: plan.set_aside,
            lost: Vec::new(),
            perhaps_lost: Vec::new(),
        }
    }
}

/// The rights that a use has taken away.
#[derive(Default)]
pub(super) struct Losses {
    lost: BTreeSet<Right>,
    perhaps: BTreeSet<Right>,
}

impl Losses {
    /// Asks whether a right is lost, unless that is known.
    pub(super) fn judge(&mut self, right: Right, is_lost: impl FnOnce(&Right) -> Option<bool>) {
        if !self.lost.contains(&right) {
            match is_lost(&right) {
                Some(true) => _ = self.lost.insert(right),
                Some(false) => {}
                None => _ = self.perhaps.insert(right),
            }
        }
    }

    pub(super) fn of(self, step: Step) -> Step {
        let perhaps_lost = self.perhaps.difference(&self.lost).cloned().collect();
        Step { lost: self.lost.into_iter().collect(), perhaps_lost, ..step }
    }
}
