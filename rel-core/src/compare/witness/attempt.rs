//! One try at a witness.

use rustc_hash::FxHashMap;

use super::dice::Dice;
use super::ground::Ground;
use crate::charging::{Account, Demand, Ledger, Way};
use crate::compare::classes::{Class, Place};
use crate::compare::table::Pair;
use crate::history::Use;
use crate::meter::{Limit, Reading};
use crate::time::{DAY, Duration, Instant, Nanos, SECOND};
use crate::usage::{Licence, Rule};

/// The allowance of the outer licence's ledger in one try.
const STEPS_PER_TRY: u64 = 3_000;

fn way(licence: &Licence, rule: &Rule) -> Way {
    Way::new(0, licence.clock, rule.charges.iter().copied())
}

/// One history in the making.
pub(super) struct Attempt<'a> {
    ground: &'a Ground<'a>,
    pub length: usize,
    classes: Vec<&'a Class<'a>>,
    /// How often, in tenths, a step takes all that it can, moves time on, and picks a new length of use.
    bulk: usize,
    restless: usize,
    varied: usize,
    /// A span of months to start twice, on either side of a midnight at which the later start ends first.
    straddled: Option<Duration>,
    /// How long the first use waits after its window opens, so that spans start in months of every length.
    delay: Nanos,
    lasts: Nanos,
    now: Instant,
    pub uses: Vec<Use>,
    inner: FxHashMap<Account, Reading>,
    outer: Ledger,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(ground: &'a Ground<'a>, dice: &mut Dice) -> Self {
        let mut classes: Vec<&Class> = dice.pick(&ground.classes).into_iter().collect();
        // Classes matter together when they compete for an outer meter.
        for _ in 0..dice.pick(&[0, 1, 1, 2, 3, 6, 12, ground.classes.len().min(30) * 2]).unwrap_or(0) {
            let (member, draws) = (dice.pick(&classes), if dice.chance(1) { 1 } else { 8 });
            let competes = |other: &&Class| {
                draws == 1 || member.is_some_and(|class| shares_meter(class, other, ground.pair.outer))
            };
            classes.extend((0..draws).filter_map(|_| dice.pick(&ground.classes)).find(competes));
        }
        let mut tenths = || dice.pick(&[0, 3, 6, 10]).unwrap_or(0);
        let (bulk, restless, varied) =
            (3 + tenths(), if ground.spans.is_empty() { 0 } else { tenths() }, tenths());
        let in_months = ground.spans.iter().any(|span| span.months != 0) && dice.chance(5);
        let straddled =
            dice.pick(&ground.spans).filter(|span| in_months && span.months != 0 && dice.chance(7));
        Self {
            ground,
            length: 2 + dice.below(2 * (classes.len() + ground.outer_meters).min(60) + 2),
            classes,
            bulk,
            restless,
            varied,
            straddled,
            delay: if in_months && dice.chance(5) { dice.below(365) as Nanos * DAY } else { 0 },
            lasts: dice.pick(&ground.lengths).unwrap_or(0),
            now: ground.dawn - if in_months { dice.below(4 * 365) as Nanos * DAY } else { 0 },
            uses: Vec::new(),
            inner: FxHashMap::default(),
            outer: Ledger::default().with_steps(STEPS_PER_TRY),
        }
    }

    /// Adds a use that the inner licence allows, if one comes to hand. True if the outer licence refuses it.
    pub(super) fn step(&mut self, dice: &mut Dice) -> bool {
        let Pair { inner, outer, .. } = self.ground.pair;
        let Some((class, place)) = self.place(dice) else { return false };
        let (rule, at) = (&inner.rules[class.rule], self.instant(place, dice));
        let paying = way(inner, rule);
        let lasts = self.length_of_use(rule, dice);
        let room = paying.room(|account| self.reading(account), at, lasts).min(self.ground.plenty);
        let is_opening = self.straddled.is_some() && self.uses.len() < 2;
        let times = if !is_opening && dice.chance(self.bulk) {
            room - u64::from(room > 1 && dice.chance(2))
        } else {
            room.min(1)
        };
        let mut used = Use { at, lasts, times, ..place.used.clone() };
        if times == 0 || !rule.covers(&used) {
            return false;
        }

        let covering =
            place.outer.iter().map(|entry| &outer.rules[entry.rule]).filter(|rule| rule.applies(&used));
        let admission = self.outer.offer(Demand {
            at,
            lasts,
            times,
            ways: covering.map(|rule| way(outer, rule)).collect(),
        });
        let refused = admission.admitted < times && admission.certain;
        used.times = admission.admitted + u64::from(refused);
        for account in paying.accounts() {
            self.inner.insert(account, paying.advance(account, self.reading(account), at, lasts, used.times));
        }
        self.now = at;
        self.uses.extend((used.times > 0).then_some(used));
        refused
    }

    fn reading(&self, account: Account) -> Reading {
        self.inner.get(&account).copied().unwrap_or_default()
    }

    /// Mostly the earliest of a few places, since going to a later one closes the others.
    fn place(&self, dice: &mut Dice) -> Option<(&'a Class<'a>, &'a Place<'a>)> {
        let draws = if dice.chance(3) { 1 } else { 3 };
        let drawn = (0..draws).filter_map(|_| {
            let class = dice.pick(&self.classes)?;
            let mut open =
                class.places.iter().filter(|place| place.window.until.is_none_or(|until| until > self.now));
            let skipped = dice.below(open.clone().count());
            Some((class, open.nth(skipped)?))
        });
        drawn.min_by_key(|(_, place)| place.window.from.max(Some(self.now)))
    }

    /// As early as the place allows, or on either side of the end of a span that an earlier use may have started.
    fn instant(&self, place: &Place, dice: &mut Dice) -> Instant {
        let earliest = place.window.from.map_or(self.now, |from| from.max(self.now));
        let latest = place.window.until.map(|until| earliest.max(until - self.ground.tick));
        let clamp = |wanted: Instant| wanted.clamp(earliest, latest.unwrap_or(wanted.max(earliest)));
        if let Some(span) = self.straddled {
            return clamp(match self.uses.as_slice() {
                [] => last_second_before_a_fold(earliest, span),
                [first] => first.at + SECOND,
                [first, ..] => first.at + span,
            });
        }
        if self.delay > 0 && self.uses.is_empty() {
            return clamp(earliest + self.delay);
        }
        // The place's own instant is known to fit the repeating windows.
        if place.used.at > earliest && dice.chance(2) {
            return place.used.at;
        }
        if !dice.chance(self.restless) {
            return earliest;
        }
        let start = if dice.chance(6) {
            self.now
        } else {
            self.uses.get(dice.below(self.uses.len())).map_or(self.now, |used| used.at)
        };
        let span = dice.pick(&self.ground.spans).unwrap_or_default();
        let wanted = match dice.below(10) {
            0 => latest.unwrap_or(earliest),
            1 => latest.map_or(earliest, |latest| latest - span.extremes().1 - self.ground.tick),
            2..=4 => start + span,
            _ => start + span + self.ground.tick,
        };
        clamp(wanted)
    }

    fn length_of_use(&mut self, rule: &Rule, dice: &mut Dice) -> Nanos {
        if dice.chance(self.varied) {
            self.lasts = dice.pick(&self.ground.lengths).unwrap_or(0);
        }
        let left = rule.charges.iter().filter_map(|charge| match charge.limit {
            Limit::Budget { time, .. } => {
                Some(time.as_budget() - self.reading((0, charge.meter())).0.unwrap_or(0))
            }
            _ => None,
        });
        match left.min() {
            Some(left) if left < self.lasts || dice.chance(2) => {
                (left - if dice.chance(3) { self.ground.tick } else { 0 }).max(0)
            }
            _ => self.lasts,
        }
    }
}

fn shares_meter(first: &Class, second: &Class, outer: &Licence) -> bool {
    let charges = |class: &Class| {
        class.options.clone().into_iter().take(16).flat_map(|rule| &outer.rules[rule].charges)
    };
    charges(first).any(|charge| charges(second).any(|other| other.meter() == charge.meter()))
}

/// The last second of a day from which the span ends later than from the next second.
fn last_second_before_a_fold(earliest: Instant, span: Duration) -> Instant {
    let mut last_seconds = (1..4 * 366).map(|day| Instant((earliest.0.div_euclid(DAY) + day) * DAY - SECOND));
    last_seconds.find(|&last| last + span > last + SECOND + span).unwrap_or(earliest)
}
