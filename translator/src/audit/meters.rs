//! Charges uses to meters. A meter is a number in a list until a use has a choice, and then a [`Stack`] or the
//! [`Ledger`] has it.

use std::sync::Arc;

use rel_core::Reading;
use rel_core::charging::{Account, Ledger};
use rel_core::time::Instant;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::stack::Stack;
use super::tally::Refusal;
use super::timeline::Timeline;
use super::ways::{Draw, Ways};
use crate::decide::answer::Decision;

/// How many of the rules without room a reason names.
const NAMED: usize = 3;

pub(super) struct Charged {
    pub admitted: u64,
    /// The rule that paid for the last of them.
    pub rule: Option<u32>,
    is_certain: bool,
}

/// In place of a reading: the meter has not moved, is in a stack, or the ledger has it.
const UNMOVED: i128 = i128::MIN;
const STACKED: i128 = i128::MAX - 1;
const IN_LEDGER: i128 = i128::MAX;

pub(super) struct Meters {
    /// Half the size of a [`Reading`], since a log visits them in no order.
    shown: Vec<i128>,
    ledger: Ledger,
    stacks: Vec<Stack>,
    /// For a meter in a stack, the number of that and its position there.
    stacked: FxHashMap<u32, (usize, usize)>,
    /// For each meter, if they are wanted.
    timelines: Vec<Timeline>,
    /// The reason for a refusal by one rule under one of its limits.
    reasons: FxHashMap<(u32, usize), Arc<str>>,
}

impl Meters {
    pub(super) fn new(ways: &Ways, has_timelines: bool) -> Self {
        let timelines = vec![Timeline::default(); if has_timelines { ways.accounts.len() } else { 0 }];
        let shown = vec![UNMOVED; ways.accounts.len()];
        Self {
            shown,
            ledger: Ledger::default(),
            stacks: Vec::new(),
            stacked: FxHashMap::default(),
            timelines,
            reasons: FxHashMap::default(),
        }
    }

    pub(super) fn reading(&self, ways: &Ways, meter: u32) -> Reading {
        match self.shown[meter as usize] {
            UNMOVED => Reading(None),
            STACKED => self
                .stacked
                .get(&meter)
                .map(|&(stack, at)| self.stacks[stack].reading(at))
                .unwrap_or_default(),
            IN_LEDGER => self.ledger.reading(ways.accounts[meter as usize]),
            shown => Reading(Some(shown)),
        }
    }

    /// Adds a cost, which is not zero, to a plain count or budget if it all fits at once, as most do.
    #[inline]
    pub(super) fn try_adding(&mut self, meter: u32, limit: u64, cost: u64) -> bool {
        let shown = &mut self.shown[meter as usize];
        let after = (*shown).max(0).saturating_add(cost.into());
        let fits = after <= limit.into() && self.timelines.is_empty();
        *shown = if fits { after } else { *shown };
        fits
    }

    /// Charges as many of the uses as any way of charging allows, to these rules that cover them.
    pub(super) fn charge(&mut self, ways: &Ways, rules: &[u32], draw: Draw) -> Charged {
        let Draw { at, lasts, times } = draw;
        let meters = || rules.iter().flat_map(|&rule| ways.ways[rule as usize].1.iter().copied());
        let charged = match *rules {
            [rule] if meters().all(|meter| self.shown[meter as usize] < STACKED) => {
                let (way, numbers) = &ways.ways[rule as usize];
                let admitted = way.room(|account| self.shown_by(ways, rule, account), at, lasts).min(times);
                for (account, &meter) in way.accounts().zip(numbers) {
                    let after = way.advance(account, self.reading(ways, meter), at, lasts, admitted);
                    self.shown[meter as usize] = after.0.map_or(UNMOVED, |it| it.min(STACKED - 1));
                }
                Charged { admitted, rule: (admitted > 0).then_some(rule), is_certain: true }
            }
            _ => {
                meters().for_each(|meter| self.hand_over(ways, meter, at));
                let admission = self.ledger.offer(ways.demand(rules, draw));
                let rule = admission.way.map(|way| rules[way]);
                Charged { admitted: admission.admitted, rule, is_certain: admission.certain }
            }
        };
        if charged.admitted > 0 {
            self.note(ways, meters(), at);
        }
        charged
    }

    /// The same for rules among which many uses choose. `rules` has one address for all those uses.
    pub(super) fn choose(&mut self, ways: &Ways, rules: &Arc<[u32]>, draw: Draw) -> Charged {
        let first = rules.first().and_then(|&rule| ways.count(rule as usize)).map(|(meter, _)| meter);
        let known = first.and_then(|meter| self.stacked.get(&meter)).map(|&(stack, _)| stack);
        let known = known.filter(|&stack| Arc::ptr_eq(&self.stacks[stack].rules, rules));
        let Some(stack) = known.or_else(|| self.stack(ways, rules)) else {
            return self.charge(ways, rules, draw);
        };
        let (admitted, rule) = self.stacks[stack].charge(draw.times);
        self.note(ways, rule.and_then(|rule| ways.count(rule as usize)).map(|(meter, _)| meter), draw.at);
        Charged { admitted, rule, is_certain: true }
    }

    /// Stacks some rules, if each has one count of its own that nothing has drawn on.
    fn stack(&mut self, ways: &Ways, rules: &Arc<[u32]>) -> Option<usize> {
        let mut seen = FxHashSet::default();
        let is_fresh = |&(meter, _): &(u32, u64)| self.shown[meter as usize] == UNMOVED;
        let count = |&rule: &u32| ways.count(rule as usize).filter(is_fresh).filter(|it| seen.insert(it.0));
        let counts: Vec<_> = rules.iter().map(count).collect::<Option<_>>()?;
        self.stacks.push(Stack::new(rules.clone(), counts.iter().map(|(_, limit)| *limit))?);
        for (position, (meter, _)) in counts.into_iter().enumerate() {
            self.shown[meter as usize] = STACKED;
            self.stacked.insert(meter, (self.stacks.len() - 1, position));
        }
        Some(self.stacks.len() - 1)
    }

    /// Gives a meter to the ledger. The uses of its stack go with it, so that they can be charged anew.
    fn hand_over(&mut self, ways: &Ways, meter: u32, at: Instant) {
        if let Some(&(stack, _)) = self.stacked.get(&meter) {
            let Stack { rules, used, .. } = &self.stacks[stack];
            for (meter, _) in rules.iter().filter_map(|&rule| ways.count(rule as usize)) {
                self.shown[meter as usize] = IN_LEDGER;
                self.stacked.remove(&meter);
            }
            self.ledger.offer(ways.demand(rules, Draw { at, lasts: 0, times: *used }));
        } else if self.shown[meter as usize] != IN_LEDGER {
            self.ledger.adopt(ways.accounts[meter as usize], self.reading(ways, meter));
            self.shown[meter as usize] = IN_LEDGER;
        }
    }

    fn note(&mut self, ways: &Ways, meters: impl IntoIterator<Item = u32>, at: Instant) {
        for meter in meters.into_iter().take(self.timelines.len()) {
            let reading = self.reading(ways, meter);
            self.timelines[meter as usize].add(at, reading);
        }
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

    pub(super) fn timeline(&self, meter: u32) -> Option<&Timeline> {
        self.timelines.get(meter as usize)
    }
}
