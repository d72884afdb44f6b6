//! Searches for a history that only the inner licence allows.
//!
//! Each try spends the inner licence in some style (few classes or many, in bulk or one by one, at once or
//! across spans) and offers every use to the outer one. The choices come from a fixed seed, so the result is
//! the same on every run. Failing to find a witness proves nothing.

use rustc_hash::FxHashMap;

use super::classes::{Class, Classes, Place};
use super::proof::sorted;
use super::table::Pair;
use crate::charging::{Account, Demand, Ledger, Way};
use crate::time::{Clock, DAY, Duration, Instant, Nanos, SECOND};
use crate::usage::example::SOME_DAY;
use crate::usage::{Licence, Rule};
use crate::{Charge, History, Limit, Reading, Use, limits};

/// The allowance of the outer licence's ledger in one try.
const STEPS_PER_TRY: u64 = 3_000;

/// One use that no outer rule covers.
pub(super) fn uncovered(classes: &Classes, pair: Pair) -> Option<History> {
    let places = classes.all.iter().filter(|class| class.options.is_empty()).flat_map(|class| &class.places);
    places
        .take(200)
        .map(|place| History::from_iter([place.used.clone()]))
        .find(|history| pair.is_witness(history))
}

/// Takes turns among the parts that have no proof.
pub(super) fn search(parts: &[Classes], pair: Pair) -> Option<History> {
    let grounds: Vec<Ground> = parts.iter().filter_map(|classes| Ground::new(classes, pair)).collect();
    let (mut dice, mut steps) = (Dice(0), limits::WITNESS_STEPS);
    for ground in grounds.iter().cycle() {
        let mut attempt = Attempt::new(ground, &mut dice);
        for _ in 0..attempt.length {
            steps = steps.checked_sub(1)?;
            if attempt.step(&mut dice) {
                if pair.is_witness(&attempt.uses.iter().cloned().collect()) {
                    return Some(pair.shrink(attempt.uses));
                }
                // A replay that gave up was dear.
                steps = steps.checked_sub(limits::WITNESS_STEPS / 10)?;
                break;
            }
        }
    }
    None
}

/// SplitMix64.
struct Dice(u64);

impl Dice {
    fn below(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % sides.max(1) as u64) as usize
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> Option<T> {
        among.get(self.below(among.len())).copied()
    }

    /// True in `tenths` of ten throws.
    fn chance(&mut self, tenths: usize) -> bool {
        self.below(10) < tenths
    }
}

/// What all tries on one part share.
struct Ground<'a> {
    pair: Pair<'a>,
    classes: Vec<&'a Class<'a>>,
    tick: Nanos,
    /// Lengths of use on either side of every timer and budget.
    lengths: Vec<Nanos>,
    spans: Vec<Duration>,
    /// More uses than the outer counts can pay for.
    plenty: u64,
    outer_meters: usize,
    /// Early enough for every span to run out before the first window closes.
    dawn: Instant,
}

impl<'a> Ground<'a> {
    fn new(classes: &'a Classes<'a>, pair: Pair<'a>) -> Option<Self> {
        let classes: Vec<&Class> = classes.all.iter().filter(|class| !class.places.is_empty()).collect();
        let inner = sorted(classes.iter().flat_map(|class| &pair.inner.rules[class.rule].charges));
        let outer = sorted(
            classes.iter().flat_map(|class| &class.options).flat_map(|&rule| &pair.outer.rules[rule].charges),
        );
        let tick = pair.inner.clock.max(pair.outer.clock).tick();
        let (mut lengths, mut spans) = (vec![0], Vec::new());
        for charge in inner.iter().chain(&outer) {
            match charge.limit {
                Limit::Count(_) => {}
                Limit::TimedCount { timer, .. } => lengths.extend([timer, timer - tick]),
                Limit::Span(span) => spans.push(span),
                Limit::Budget { time, quantum } => {
                    lengths.extend([time.as_budget(), time.as_budget() + tick, tick, quantum])
                }
            }
        }
        lengths.retain(|length| *length >= 0);
        let most_uses = |charge: &&Charge| match charge.limit {
            Limit::Count(count) | Limit::TimedCount { count, .. } => count,
            Limit::Budget { time, .. } => u64::try_from(time.as_budget() / tick).unwrap_or(u64::MAX),
            Limit::Span(_) => 0,
        };
        let plenty = outer.iter().map(most_uses).fold(1, u64::saturating_add);
        let first_end =
            classes.iter().flat_map(|class| &class.places).filter_map(|place| place.window.until).min();
        let run_up = spans.iter().map(|span| span.extremes().1.max(0) + DAY).sum::<Nanos>() + DAY;
        let dawn = first_end.map_or(SOME_DAY, |end| SOME_DAY.min(Clock::Seconds.instant(end - run_up)));
        let (lengths, spans) = (sorted(lengths), sorted(spans));
        (!classes.is_empty()).then_some(Self {
            pair,
            classes,
            tick,
            lengths,
            spans,
            plenty,
            outer_meters: outer.len(),
            dawn,
        })
    }
}

fn way(licence: &Licence, rule: &Rule) -> Way {
    Way::new(0, licence.clock, rule.charges.iter().copied())
}

/// One history in the making.
struct Attempt<'a> {
    ground: &'a Ground<'a>,
    length: usize,
    classes: Vec<&'a Class<'a>>,
    /// How often, in tenths, a step takes all that it can, moves time on, and picks a new length of use.
    bulk: usize,
    restless: usize,
    varied: usize,
    lasts: Nanos,
    now: Instant,
    uses: Vec<Use>,
    inner: FxHashMap<Account, Reading>,
    outer: Ledger,
}

impl<'a> Attempt<'a> {
    fn new(ground: &'a Ground<'a>, dice: &mut Dice) -> Self {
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
        let in_months = ground.spans.iter().any(|span| span.months != 0) && dice.chance(3);
        Self {
            ground,
            length: 2 + dice.below(2 * (classes.len() + ground.outer_meters).min(60) + 2),
            classes,
            bulk,
            restless,
            varied,
            lasts: dice.pick(&ground.lengths).unwrap_or(0),
            now: ground.dawn - if in_months { dice.below(4 * 365) as Nanos * DAY } else { 0 },
            uses: Vec::new(),
            inner: FxHashMap::default(),
            outer: Ledger::default().with_steps(STEPS_PER_TRY),
        }
    }

    /// Adds a use that the inner licence allows, if one comes to hand. True if the outer licence refuses it.
    fn step(&mut self, dice: &mut Dice) -> bool {
        let Pair { inner, outer, .. } = self.ground.pair;
        let Some((class, place)) = self.place(dice) else { return false };
        let (rule, at) = (&inner.rules[class.rule], self.instant(place, dice));
        let paying = way(inner, rule);
        let lasts = self.length_of_use(rule, dice);
        let room = paying.room(|account| self.reading(account), at, lasts).min(self.ground.plenty);
        let times =
            if dice.chance(self.bulk) { room - u64::from(room > 1 && dice.chance(2)) } else { room.min(1) };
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
            2 | 3 if span.months != 0 => near_a_short_month(earliest, span),
            2..=4 => start + span,
            _ => start + span + self.ground.tick,
        };
        wanted.clamp(earliest, latest.unwrap_or(wanted.max(earliest)))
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

/// The last second of a day from which the span ends later than from the next second, or else that next second.
fn near_a_short_month(earliest: Instant, span: Duration) -> Instant {
    let mut last_seconds =
        (0..4 * 366).map(|day| Instant((earliest.0.div_euclid(DAY) + day + 1) * DAY - SECOND));
    match last_seconds.find(|&last| last + span > last + SECOND + span) {
        Some(last) if last == earliest => last + SECOND,
        found => found.unwrap_or(earliest),
    }
}
