//! The duties that fall due after a use.

use std::fmt;
use std::sync::Arc;

use rel_core::Use;
use rel_core::charging::Reason;
use rel_core::time::{Duration, Instant, Stamp, Zone};
use rel_core::usage::{Atom, Duty, Rule};
use serde::Serialize;

use crate::input::time::Time;
use crate::licence::Licence;
use crate::message::Message;

/// A duty that a permitted use incurs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Owed {
    /// What is to be done.
    pub action: String,
    /// The duty with all its terms.
    pub duty: String,
    /// The last instant at which it is in time, if there is one.
    pub deadline: Option<Time>,
}

impl fmt::Display for Owed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the duty `{}` is owed", self.duty)?;
        self.deadline.map_or(Ok(()), |deadline| write!(f, ", due {deadline}"))
    }
}

/// When a duty is to be done.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    due: Option<Instant>,
    delays: Vec<Duration>,
    limits: Vec<Duration>,
}

impl Schedule {
    pub(crate) fn of(duty: &Duty) -> Self {
        let lengths = |term| duty.values(term).filter_map(|length| length.parse().ok()).collect();
        let dates = duty.values(Duty::DUE).filter_map(|due| Stamp::parse(due, &Zone::default()).ok());
        Self {
            due: dates.map(|it| it.start).min(),
            delays: lengths(Duty::DELAY),
            limits: lengths(Duty::WITHIN),
        }
    }

    /// Whether it can be done too late. One that only has a delay cannot.
    pub(crate) fn has_end(&self) -> bool {
        self.due.is_some() || !self.limits.is_empty()
    }

    /// The end of its delay, if it has one and is incurred then.
    pub(crate) fn earliest(&self, incurred: Option<Instant>) -> Option<Instant> {
        self.delays.iter().filter_map(|&delay| Some(incurred? + delay)).max()
    }

    /// With no other deadline, a duty is due when its delay ends.
    pub(crate) fn deadline(&self, incurred: Option<Instant>) -> Option<Instant> {
        let limits = self.limits.iter().filter_map(|&limit| Some(incurred? + limit));
        limits.chain(self.due).min().or_else(|| self.earliest(incurred))
    }
}

/// The duties after use that a rule has, each once.
pub(crate) fn later_duties(rule: &Rule) -> Vec<Arc<Duty>> {
    let mut duties = Vec::new();
    rule.guard.each_literal(&mut |literal| match &literal.atom {
        Atom::Violated(duty) if !literal.positive && duty.is_after_use() && !duties.contains(duty) => {
            duties.push(duty.clone());
        }
        _ => {}
    });
    duties
}

/// Whether a use that the rule covers incurs one of its duties: it would not be covered if that were broken.
pub(crate) fn incurs(rule: &Rule, duty: &Duty, used: &Use) -> bool {
    let mut broken = used.clone();
    broken.violated.insert(duty.key());
    !rule.guard.holds(&broken)
}

/// What is owed once the rule that `payer` names has paid for a use. Nothing is, if another rule gives the use freely.
pub(super) fn after(licences: &[Licence], payer: &Reason, used: &Use) -> Vec<Owed> {
    let duties = |rule: &Rule| {
        let mut duties = later_duties(rule);
        duties.retain(|duty| incurs(rule, duty, used) && !duty.is_fulfilled(used));
        duties
    };
    let rules = licences.iter().enumerate().flat_map(|(position, licence)| {
        licence.usage().rules.iter().filter(|rule| rule.covers(used)).map(move |rule| (position, rule))
    });
    let may_pay = |(position, rule): &(usize, &Rule)| {
        rule.charges.is_empty() || payer.licence == Some(*position) && rule.label == payer.diagnostic.message
    };
    let fewest = rules.filter(may_pay).map(|(_, rule)| duties(rule)).min_by_key(Vec::len);
    let owed = |duty: Arc<Duty>| Owed {
        action: duty.action.to_string(),
        duty: duty.key().into(),
        deadline: Schedule::of(&duty).deadline(Some(used.at)).map(Time),
    };
    fewest.into_iter().flatten().map(owed).collect()
}

/// A warning that `check` does not follow duties after use, if a licence has one.
pub(super) fn not_judged(licences: &[Licence]) -> Option<Message> {
    let mut rules = licences.iter().flat_map(|licence| &licence.usage().rules);
    let duty = rules.find_map(|rule| later_duties(rule).pop())?;
    let message = format!("the duty `{}` falls due after a use, and was not judged", duty.key());
    Some(Message::new(message).with_help("`rel audit` says whether it was done in time"))
}
