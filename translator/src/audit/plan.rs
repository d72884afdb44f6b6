//! All that an audit knows before its first row, and which rules cover a use. Threads share it.

use std::sync::{Arc, Mutex, PoisonError};

use rel_core::time::Instant;
use rel_core::{Limit, Use};
use rustc_hash::FxHashSet;

use super::duties::{Duties, PAID};
use super::rules::Rules;
use super::ways::Ways;
use crate::decide::escapes::ExcludedValues;
use crate::decide::held::Licences;
use crate::decide::screen::Screen;
use crate::decide::several::forbidden_alone;
use crate::history::Tested;

pub(super) struct Plan {
    pub screen: Screen,
    pub rules: Rules,
    pub ways: Ways,
    pub duties: Duties,
    pub excluded: ExcludedValues,
    /// Each set of rules among which some use had a choice, once, so that equal sets have one address.
    choices: Mutex<FxHashSet<Arc<[u32]>>>,
}

/// What the rules say of a use, whatever their meters show.
#[derive(Clone)]
pub(super) enum Cover {
    /// A rule without meters covers it.
    Free,
    /// One rule does, which has a count and no other meter.
    Counted {
        rule: u32,
        meter: u32,
        limit: u64,
    },
    /// The same for a plain budget, in nanoseconds.
    Budgeted {
        rule: u32,
        meter: u32,
        limit: u64,
    },
    One(u32),
    Several(Arc<[u32]>),
    /// None does, for this reason.
    Refused(Arc<str>),
    /// It may do, need or incur a duty, or earn a warning, so it is judged in its turn.
    Examined,
}

/// How far a [`Cover`] holds for other uses of the same action and asset.
pub(super) struct Reach {
    /// The first instant at which it may not.
    pub until: Option<Instant>,
    /// Whether it holds only for the same party and context.
    pub needs_details: bool,
}

impl Plan {
    pub(super) fn of(licences: &Licences) -> Self {
        let rules = Rules::of(licences);
        Self {
            screen: Screen::of(licences.iter()),
            ways: Ways::of(&rules),
            duties: Duties::of(&rules),
            excluded: ExcludedValues::of(&Vec::from_iter(licences.iter())),
            choices: Mutex::default(),
            rules,
        }
    }

    /// The attributes that a log may give.
    pub(super) fn tested(&self) -> Tested {
        let paid = self.duties.has_amounts().then(|| PAID.into());
        Tested::of(self.rules.attributes.iter().chain(&paid))
    }

    pub(super) fn cover(&self, used: &Use) -> (Cover, Reach) {
        let seen = &*self.screen.pass(used);
        let concerns = self.rules.concerns(&seen.asset);
        if seen.is_barred || self.duties.bears_on(seen) || concerns.clone().any(|it| it.has_duties) {
            return (Cover::Examined, Reach { until: None, needs_details: false });
        }
        let reach = Reach {
            until: concerns.clone().filter_map(|it| it.next_change(seen.at)).min(),
            needs_details: concerns.clone().any(|it| it.asks_details),
        };
        let (covering, forbidding) =
            (self.rules.permissions.covering(seen), self.rules.prohibitions.covering(seen));
        let is_passed_over =
            !covering.is_empty() && !forbidding.is_empty() && self.rules.licences.members.len() > 1;
        let has_remedy = forbidding.iter().any(|&it| !self.rules.forbidders[it].1.is_empty());
        let cover = match covering[..] {
            _ if is_passed_over || has_remedy => Cover::Examined,
            [] => Cover::Refused(self.rules.obstacles(seen, |_| None)),
            _ if reach.needs_details && (self.excluded.resembled(seen).is_some() || self.shelters(seen)) => {
                Cover::Examined
            }
            _ if self.is_free(&covering) => Cover::Free,
            [rule] if let Some((meter, limit)) = self.ways.count(rule) => {
                Cover::Counted { rule: rule as u32, meter, limit }
            }
            [rule] if let Some((meter, limit)) = self.ways.budget(rule) => {
                Cover::Budgeted { rule: rule as u32, meter, limit }
            }
            [rule] => Cover::One(rule as u32),
            _ => Cover::Several(self.choice(covering.iter().map(|&rule| rule as u32).collect())),
        };
        (cover, reach)
    }

    /// Whether a use escapes a prohibition that would cover it with one of its values alone.
    pub(super) fn shelters(&self, used: &Use) -> bool {
        let forbids = |used: &Use| self.rules.prohibitions.covering(used).pop();
        forbidden_alone(used, forbids).is_some() && forbids(used).is_none()
    }

    fn choice(&self, rules: Arc<[u32]>) -> Arc<[u32]> {
        let mut choices = self.choices.lock().unwrap_or_else(PoisonError::into_inner);
        let known = choices.get(&rules).cloned();
        known.unwrap_or_else(|| {
            choices.insert(rules.clone());
            rules
        })
    }

    /// Starting a span of months can gain time, so a use that could is left to the ledger.
    fn is_free(&self, rules: &[usize]) -> bool {
        let mut charges = rules.iter().flat_map(|&rule| self.ways.charges(rule));
        rules.iter().any(|&rule| self.ways.charges(rule).is_empty())
            && !charges.any(|charge| matches!(charge.limit, Limit::Span(span) if span.months != 0))
    }
}
