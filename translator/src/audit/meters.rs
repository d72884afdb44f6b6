//! Charges uses to meters. A meter is a number in a list until a use has a choice, and then a [`Ledger`] has it.

use std::sync::Arc;

use rel_core::charging::{Account, Demand, Ledger, Way};
use rel_core::time::{Instant, Nanos};
use rel_core::usage::Names;
use rel_core::{Charge, Limit, Reading};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::findings::LimitRecord;
use super::rules::Rules;
use super::share::Share;
use super::tally::{Refusal, Tally};
use super::timeline::Timeline;
use crate::decide::answer::Decision;
use crate::input::time::Time;
use crate::licence::describe::left;

/// How many of the rules without room a reason names.
const NAMED: usize = 3;

/// The meters of the licences, numbered, and the way in which each rule draws on them.
pub(super) struct Ways {
    accounts: Vec<Account>,
    /// For each rule, its way and the number of each of that way's accounts.
    ways: Vec<(Way, SmallVec<[u32; 4]>)>,
}

impl Ways {
    pub(super) fn of(rules: &Rules) -> Self {
        let (mut numbers, mut accounts) = (FxHashMap::default(), Vec::new());
        let way = |(rule, &owner): (usize, &usize)| {
            let clock = rules.licences.members[owner].usage().clock;
            let way = Way::new(owner, clock, rules.permissions.rule(rule).charges.iter().copied());
            let number = |account| {
                *numbers.entry(account).or_insert_with(|| {
                    accounts.push(account);
                    accounts.len() as u32 - 1
                })
            };
            let meters = way.accounts().map(number).collect();
            (way, meters)
        };
        let ways = rules.owners.iter().enumerate().map(way).collect();
        Self { accounts, ways }
    }

    pub(super) fn charges(&self, rule: usize) -> &[Charge] {
        self.ways[rule].0.charges()
    }

    pub(super) fn meter_count(&self) -> usize {
        self.accounts.len()
    }

    pub(super) fn meters(&self, rule: usize) -> &[u32] {
        &self.ways[rule].1
    }

    /// The meter and the limit of a rule that has one count and nothing else.
    pub(super) fn count(&self, rule: usize) -> Option<(u32, u64)> {
        match (self.charges(rule), &self.ways[rule].1[..]) {
            (&[Charge { limit: Limit::Count(count), .. }], &[meter]) => Some((meter, count)),
            _ => None,
        }
    }
}

/// Some uses alike.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub at: Instant,
    pub lasts: Nanos,
    pub times: u64,
}

pub(super) struct Charged {
    pub admitted: u64,
    /// The rule that paid for the last of them.
    pub rule: Option<u32>,
    is_certain: bool,
}

/// In place of a reading: the meter has not moved, or the ledger has it.
const UNMOVED: i128 = i128::MIN;
const IN_LEDGER: i128 = i128::MAX;

pub(super) struct Meters {
    /// Half the size of a [`Reading`], since a log visits them in no order.
    shown: Vec<i128>,
    ledger: Ledger,
    /// For each meter, if they are wanted.
    timelines: Vec<Timeline>,
    /// The reason for a refusal by one rule under one of its limits.
    reasons: FxHashMap<(u32, usize), Arc<str>>,
}

impl Meters {
    pub(super) fn new(ways: &Ways, has_timelines: bool) -> Self {
        let timelines = vec![Timeline::default(); if has_timelines { ways.accounts.len() } else { 0 }];
        let shown = vec![UNMOVED; ways.accounts.len()];
        Self { shown, ledger: Ledger::default(), timelines, reasons: FxHashMap::default() }
    }

    fn reading(&self, ways: &Ways, meter: u32) -> Reading {
        match self.shown[meter as usize] {
            UNMOVED => Reading(None),
            IN_LEDGER => self.ledger.reading(ways.accounts[meter as usize]),
            shown => Reading(Some(shown)),
        }
    }

    /// Charges uses to a plain count if they all fit at once, as most do.
    #[inline]
    pub(super) fn try_count(&mut self, meter: u32, limit: u64, times: u64) -> bool {
        let shown = &mut self.shown[meter as usize];
        let after = (*shown).max(0).saturating_add(times.into());
        let fits = after <= limit.into() && self.timelines.is_empty();
        *shown = if fits { after } else { *shown };
        fits
    }

    /// Charges as many of the uses as any way of charging allows, to these rules that cover them.
    pub(super) fn charge(&mut self, ways: &Ways, rules: &[u32], draw: Draw) -> Charged {
        let Draw { at, lasts, times } = draw;
        let meters = || rules.iter().flat_map(|&rule| ways.ways[rule as usize].1.iter().copied());
        let charged = match *rules {
            [rule] if meters().all(|meter| self.shown[meter as usize] != IN_LEDGER) => {
                let (way, numbers) = &ways.ways[rule as usize];
                let admitted = way.room(|account| self.shown_by(ways, rule, account), at, lasts).min(times);
                for (account, &meter) in way.accounts().zip(numbers) {
                    let after = way.advance(account, self.reading(ways, meter), at, lasts, admitted);
                    self.shown[meter as usize] = after.0.map_or(UNMOVED, |it| it.min(IN_LEDGER - 1));
                }
                Charged { admitted, rule: (admitted > 0).then_some(rule), is_certain: true }
            }
            _ => {
                for meter in meters() {
                    if self.shown[meter as usize] != IN_LEDGER {
                        self.ledger.adopt(ways.accounts[meter as usize], self.reading(ways, meter));
                        self.shown[meter as usize] = IN_LEDGER;
                    }
                }
                let offered = rules.iter().map(|&rule| ways.ways[rule as usize].0.clone()).collect();
                let admission = self.ledger.offer(Demand { at, lasts, times, ways: offered });
                let rule = admission.way.map(|way| rules[way]);
                Charged { admitted: admission.admitted, rule, is_certain: admission.certain }
            }
        };
        if !self.timelines.is_empty() && charged.admitted > 0 {
            for meter in meters() {
                let reading = self.reading(ways, meter);
                self.timelines[meter as usize].add(at, reading);
            }
        }
        charged
    }

    fn shown_by(&self, ways: &Ways, rule: u32, account: Account) -> Reading {
        let (way, numbers) = &ways.ways[rule as usize];
        let meter = if let [only] = numbers[..] {
            Some(only)
        } else {
            way.accounts().zip(numbers).find(|(own, _)| *own == account).map(|(_, &meter)| meter)
        };
        meter.map(|meter| self.reading(ways, meter)).unwrap_or_default()
    }

    /// Why the rules that cover some uses could not pay for them all.
    pub(super) fn refusal(
        &mut self,
        all: &Rules,
        ways: &Ways,
        rules: &[u32],
        draw: Draw,
        charged: &Charged,
    ) -> Refusal {
        let refused = draw.times - charged.admitted;
        if !charged.is_certain {
            let reason = "the search for a way of charging the log reached its limit".into();
            return Refusal { reason, refused, decision: Decision::Unknown };
        }
        let mut spent = |&rule: &u32| {
            let (owner, charges) = (all.owners[rule as usize], ways.charges(rule as usize));
            let clock = all.licences.members[owner].usage().clock;
            let room = |&position: &usize| {
                let reading = self.shown_by(ways, rule, (owner, charges[position].meter()));
                charges[position].limit.room(reading, clock.instant(draw.at), clock.length(draw.lasts))
            };
            let tightest = if charges.len() == 1 { 0 } else { (0..charges.len()).min_by_key(room)? };
            let reason = self.reasons.entry((rule, tightest)).or_insert_with(|| {
                let (label, limit) = (&all.permissions.rule(rule as usize).label, charges[tightest].limit);
                all.within(
                    owner,
                    format_args!("{label} is limited to {limit}, which leaves no room for this use"),
                )
                .into()
            });
            Some(reason.clone())
        };
        let reason = match rules {
            [rule] => spent(rule).unwrap_or_default(),
            _ => Vec::from_iter(rules.iter().filter_map(spent).take(NAMED)).join("; ").into(),
        };
        Refusal { reason, refused, decision: Decision::Deny }
    }

    /// Tells what is left under each limit at this time.
    pub(super) fn report(&self, all: &Rules, ways: &Ways, own: &Share, at: Instant, tally: &mut Tally) {
        let (mut limits, mut seen) = (Vec::new(), FxHashSet::default());
        let mut sharers = vec![0_u32; self.shown.len()];
        ways.ways.iter().flat_map(|(_, meters)| meters).for_each(|&meter| sharers[meter as usize] += 1);
        for (rule, (way, meters)) in ways.ways.iter().enumerate() {
            for (charges, &meter) in way.charges().chunk_by(|a, b| a.meter() == b.meter()).zip(meters) {
                for Charge { limit, .. } in charges {
                    if own.has_meter(meter) && (sharers[meter as usize] == 1 || seen.insert((meter, limit))) {
                        limits.push((share(*limit, self.reading(ways, meter), at), rule, meter, limit));
                    }
                }
            }
        }
        limits.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (used, number, meter, &limit) in limits {
            tally.limit(|| {
                let (rule, timeline) = (all.permissions.rule(number), self.timelines.get(meter as usize));
                let points = timeline.into_iter().flat_map(Timeline::points);
                LimitRecord {
                    licence: all.licences.members[all.owners[number]].name().into(),
                    rule: rule.label.to_string(),
                    right: format!(
                        "{} on {}",
                        some(&rule.actions, "any action"),
                        some(&rule.assets, "any asset")
                    ),
                    limit: limit.to_string(),
                    left: left(limit, self.reading(ways, meter)),
                    used,
                    timeline: points.map(|(at, reading)| (Time(at), share(limit, reading, at))).collect(),
                }
            });
        }
    }
}

/// How much of a limit is used at this time.
fn share(limit: Limit, Reading(shown): Reading, at: Instant) -> f64 {
    let Some(shown) = shown else { return if limit.is_empty() { 1.0 } else { 0.0 } };
    let (used, whole) = match limit {
        Limit::Count(count) | Limit::TimedCount { count, .. } => (shown, count.into()),
        Limit::Budget { time, .. } => (shown, time.as_budget()),
        Limit::Span(span) => (at.0 - shown, (Instant(shown) + span).0 - shown),
    };
    if used >= whole { 1.0 } else { used.max(0) as f64 / whole as f64 }
}

fn some(names: &Names, any: &str) -> String {
    match names.listed() {
        [] => any.into(),
        [first, rest @ ..] if rest.len() > 2 => format!("`{first}` and {} more", rest.len()),
        _ => names.to_string(),
    }
}
