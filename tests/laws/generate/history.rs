//! Histories that aim at a licence: most uses start from one of its rules, and some then miss it narrowly.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rel_core::time::{Clock, Instant, Nanos, SECOND, Stamp, Zone};
use rel_core::usage::{Atom, Guard, Licence};
use rel_core::{Action, History, Limit, Name, Use};

use super::{ASSETS, INSTANTS, PARTIES, PLACES};

const ACTIONS: &[&str] = &["play", "display", "print", "use", "export-copy", "urn:example:other"];

/// The choices that make a history, once the licence is known.
#[derive(Clone, Debug)]
pub(crate) struct Plan(Vec<Step>);

#[derive(Clone, Debug)]
struct Step {
    /// `None` repeats the rule of the step before, to run meters down.
    rule: Option<Index>,
    picks: [Index; 6],
    times: u64,
    miss: Option<Miss>,
}

#[derive(Clone, Copy, Debug)]
enum Miss {
    Action,
    Asset,
    Party,
    Time,
    Fraction,
    Forget,
    Breach,
    Literal,
}

impl Plan {
    pub(crate) fn any() -> impl Strategy<Value = Self> {
        let miss = select(
            &[
                Miss::Action,
                Miss::Asset,
                Miss::Party,
                Miss::Time,
                Miss::Time,
                Miss::Fraction,
                Miss::Forget,
                Miss::Breach,
                Miss::Literal,
            ][..],
        );
        let step = (
            prop::option::of(any::<Index>()),
            any::<[Index; 6]>(),
            select(&[1, 1, 1, 2][..]),
            prop::option::weighted(0.25, miss),
        );
        prop::collection::vec(
            step.prop_map(|(rule, picks, times, miss)| Step { rule, picks, times, miss }),
            1..5,
        )
        .prop_map(Self)
    }

    pub(crate) fn history<A: Action>(&self, guide: &Licence) -> History<A> {
        let (mut uses, mut rule) = (Vec::<Use>::new(), 0);
        for step in &self.0 {
            rule = step.rule.map_or(rule, |index| index.index(guide.rules.len().max(1)));
            uses.push(step.make(guide, rule, uses.first().map(|used| used.at)));
        }
        uses.iter().map(|used| used.with_action(A::named(&used.action))).collect()
    }
}

impl Step {
    fn make(&self, guide: &Licence, rule: usize, first: Option<Instant>) -> Use {
        let rule = guide.rules.get(rule).cloned().unwrap_or_default();
        let [action, asset, party, instant, length, miss] = &self.picks;
        let among = |index: &Index, listed: &[Name], usual: &[&str]| {
            if listed.is_empty() { Name::from(*index.get(usual)) } else { index.get(listed).clone() }
        };
        let mut like = Use::new(
            among(action, rule.actions.listed(), ACTIONS),
            among(asset, rule.assets.listed(), ASSETS),
            Instant(0),
        );
        like.party = Some(among(party, rule.parties.listed(), PARTIES));
        let mut used = rule.guard.example(&like).unwrap_or(like);

        let (instants, lengths) = boundaries(guide, first.unwrap_or(used.at));
        let inside: Vec<Instant> =
            instants.iter().copied().filter(|&at| rule.guard.holds(&moved(&used, at))).collect();
        used.at = if inside.is_empty() { used.at } else { *instant.get(&inside) };
        (used.lasts, used.times) = (*length.get(&lengths), self.times);
        match self.miss {
            None => {}
            Some(Miss::Action) => used.action = among(miss, &[], ACTIONS),
            Some(Miss::Asset) => used.asset = among(miss, &[], ASSETS),
            Some(Miss::Party) => {
                used.party = miss.get(&[None, Some(PARTIES[0]), Some(PARTIES[1])]).map(Name::from)
            }
            Some(Miss::Time) => used.at = *miss.get(&instants),
            Some(Miss::Fraction) => {
                (used.at, used.lasts) = (*miss.get(&instants) + SECOND / 2, used.lasts + SECOND / 2)
            }
            Some(Miss::Breach) => {
                used.violated = [Name::from(*miss.get(&["acceptTracking", "attribute", "compensate"]))].into()
            }
            Some(Miss::Forget) => {
                used.context = [("spatial".into(), vec![among(miss, &[], PLACES)])].into();
                used.fulfilled.clear();
                used.part_of.clear();
            }
            Some(Miss::Literal) => {
                let mut literals = vec![Guard::TRUE];
                rule.guard.each_literal(&mut |literal| literals.push(!Guard::Is(literal.clone())));
                used = miss.get(&literals).example(&used).unwrap_or(used);
            }
        }
        used
    }
}

fn moved(used: &Use, at: Instant) -> Use {
    let mut used = used.clone();
    used.at = at;
    used
}

/// The instants and lengths on either side of what the licence states.
fn boundaries(guide: &Licence, first: Instant) -> (Vec<Instant>, Vec<Nanos>) {
    let mut instants: Vec<_> =
        INSTANTS.iter().map(|text| Stamp::parse(text, &Zone::default()).unwrap().start).collect();
    let (mut lengths, tick) = (vec![0, 0, SECOND], guide.clock.tick());
    instants.push(first);
    for rule in &guide.rules {
        rule.guard.each_literal(&mut |literal| match &literal.atom {
            Atom::Before(at) => instants.extend([*at, *at - tick]),
            Atom::During(periodic) => instants.extend(
                periodic
                    .windows()
                    .take(3)
                    .flat_map(|window| [window.from, window.until, window.last(Clock::Seconds)])
                    .flatten(),
            ),
            _ => {}
        });
        for charge in &rule.charges {
            match charge.limit {
                Limit::Count(_) => {}
                Limit::TimedCount { timer, .. } => lengths.extend([timer, timer - tick]),
                Limit::Span(span) => instants.extend([first + span, first + span + tick]),
                Limit::Budget { time, .. } => {
                    lengths.extend([time.as_budget() / 2, time.as_budget(), time.as_budget() + tick])
                }
            }
        }
    }
    lengths.retain(|length| *length >= 0);
    (instants, lengths)
}
