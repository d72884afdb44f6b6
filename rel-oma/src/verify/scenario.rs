//! The requests and moments worth trying on some licences.

use std::collections::BTreeSet;

use rel_core::time::{DAY, Duration, Instant, Nanos, SECOND};
use rel_core::usage::{Atom, Licence, Rule};
use rel_core::{Limit, Use, limits};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::oracle::Oracle;
use super::report::Covered;
use super::timeline::Timeline;
use crate::choice::{Algorithm, Chooser, Holdings};

/// When runs begin if the licences name no time: 2026-01-01.
const SOME_DAY: Instant = Instant(20_454 * DAY);
/// Runs begin no longer than this before the first time that the licences name.
const LONGEST_LEAD: Nanos = 100 * 366 * DAY;

/// One wallet, and the parts from which runs on it are made.
#[derive(Debug)]
pub(super) struct Scenario {
    /// The code under test, before any request.
    pub chooser: Chooser,
    pub oracle: Oracle,
    pub parts: Covered,
    /// Whether `parts` stands for all the rights of the wallet, and all the choices that they meet.
    pub is_whole: bool,
    /// Whether past uses stay charged as they were.
    pub commits: bool,
    /// Whether what is left can depend on when past uses took place.
    pub has_spans: bool,
    /// Whether it can depend on the order of uses at one instant.
    pub order_matters: bool,
}

impl Scenario {
    pub(super) fn of(licences: &[&Licence], algorithm: Algorithm) -> Self {
        let holdings = Holdings::new(licences.iter().copied());
        let rules: Vec<&Rule> = licences.iter().flat_map(|licence| &licence.rules).collect();
        let limits: BTreeSet<Limit> = rules.iter().flat_map(|rule| &rule.charges).map(|c| c.limit).collect();
        let (mut truncated, mut lacking, budget) = (false, false, Budget::of(limits::VERIFY_STEPS));
        let usual = at_most(limits::VERIFY_MOMENTS, moments(&rules, &limits), &mut truncated);
        let lengths = at_most(limits::VERIFY_LENGTHS, lengths(&limits), &mut truncated);
        let (rights, timelines): (Vec<_>, Vec<_>) =
            at_most(limits::VERIFY_RIGHTS, rights(&holdings, &usual, &budget), &mut lacking)
                .into_iter()
                .unzip();
        let moments = clock(&usual, &timelines, &mut lacking, &mut truncated);
        let of_note: Vec<_> = moments.iter().copied().chain(past_spans(&moments, &limits)).collect();
        let openings = rights.iter().map(|asked| {
            let timeline = Timeline::of(&holdings, asked, &of_note, &budget);
            let openings = timeline.iter().flat_map(|timeline| timeline.openings(&moments));
            at_most(limits::VERIFY_OPENINGS, openings, &mut lacking)
        });
        let openings = openings.collect();
        lacking |= budget.spend(0).is_none();
        truncated |= lacking || timelines.iter().any(|timeline| timeline.is_partial);
        Self {
            oracle: Oracle::new(licences),
            is_whole: !lacking,
            commits: algorithm != Algorithm::Lossless,
            has_spans: limits.iter().any(|limit| matches!(limit, Limit::Span(_))),
            order_matters: lengths.len() > 1 || licences.iter().any(|licence| has_two_limits(licence)),
            parts: Covered { requests: 0, rights, moments, openings, lengths, truncated, states: 0 },
            chooser: Chooser::new(holdings, algorithm),
        }
    }

    /// The least use of a right, given by its position, at some instant.
    pub(super) fn asking(&self, right: usize, at: Instant) -> Use {
        let mut used = self.parts.rights[right].clone();
        used.at = at;
        used
    }
}

fn at_most<T>(limit: usize, all: impl IntoIterator<Item = T>, truncated: &mut bool) -> Vec<T> {
    let mut all = all.into_iter();
    let kept = all.by_ref().take(limit).collect();
    *truncated |= all.next().is_some();
    kept
}

/// A moment in each stretch that the guards tell apart, and one past each span that starts in them.
fn moments(rules: &[&Rule], limits: &BTreeSet<Limit>) -> BTreeSet<Instant> {
    let mut moments = BTreeSet::new();
    for rule in rules {
        rule.guard.each_literal(&mut |literal| match &literal.atom {
            Atom::Before(instant) => _ = moments.insert(*instant),
            Atom::During(periodic) => {
                let first = periodic.windows_from(periodic.start).take(1);
                moments.extend(first.flat_map(|window| window.from.into_iter().chain(window.until)));
            }
            _ => {}
        });
    }
    // Early enough that a span which starts then is over before the first window opens.
    let lengths = spans(limits).map(|span| span.extremes().1).filter(|&length| length <= LONGEST_LEAD);
    let lead = DAY + lengths.fold(0, Nanos::max);
    moments.insert(moments.first().map_or(SOME_DAY, |&first| first - lead));
    let starts: Vec<_> = moments.iter().copied().take(limits::VERIFY_MOMENTS).collect();
    moments.extend(past_spans(&starts, limits));
    moments
}

fn spans(limits: &BTreeSet<Limit>) -> impl Iterator<Item = Duration> {
    limits.iter().filter_map(|limit| if let Limit::Span(span) = limit { Some(*span) } else { None })
}

/// A second past each span that starts at one of these instants.
fn past_spans(starts: &[Instant], limits: &BTreeSet<Limit>) -> impl Iterator<Item = Instant> {
    spans(limits).flat_map(|span| starts.iter().map(move |&start| start + span + SECOND))
}

/// The moments of a run: one for each choice among rules that a right meets, then one for each rule that covers
/// a right alone, then the usual ones.
fn clock(
    usual: &[Instant],
    timelines: &[Timeline],
    lacking: &mut bool,
    truncated: &mut bool,
) -> Vec<Instant> {
    let mut moments = BTreeSet::new();
    let mut add = |moments: &mut BTreeSet<Instant>, at, is_needed| {
        if moments.len() < limits::VERIFY_MOMENTS || moments.contains(&at) {
            moments.insert(at);
        } else {
            (*truncated, *lacking) = (true, *lacking || is_needed);
        }
    };
    for is_choice in [true, false] {
        for Timeline { points, .. } in timelines {
            let met = points.iter().filter(|point| moments.contains(&point.at));
            let mut met: BTreeSet<_> = met.map(|point| &point.rules).collect();
            let mut points: Vec<_> =
                points.iter().filter(|point| is_choice == (point.rules.len() > 1)).collect();
            points.sort_by_key(|point| !usual.contains(&point.at));
            for point in points.into_iter().filter(|point| met.insert(&point.rules)) {
                add(&mut moments, point.at, is_choice);
            }
        }
    }
    usual.iter().for_each(|&at| add(&mut moments, at, false));
    Vec::from_iter(moments)
}

/// No time, and what just fills each timer and each budget.
fn lengths(limits: &BTreeSet<Limit>) -> BTreeSet<Nanos> {
    let filling = limits.iter().map(|limit| match limit {
        Limit::TimedCount { timer, .. } => *timer,
        Limit::Budget { time, .. } => time.as_budget().max(0),
        Limit::Count(_) | Limit::Span(_) => 0,
    });
    filling.chain([0]).collect()
}

/// Each right of each rule, in circumstances that suit the rule. Rights that the same rules cover at all
/// times are interchangeable, and two of them show all that more would. Those where there is a choice come
/// first, in case not all can be tried.
fn rights<'a>(
    holdings: &'a Holdings,
    moments: &'a [Instant],
    budget: &'a Budget,
) -> impl Iterator<Item = (Use, Timeline)> {
    let mut kinds: FxHashMap<Timeline, usize> = FxHashMap::default();
    let mut seen = BTreeSet::new();
    let mut ids: Vec<_> = holdings.ids().collect();
    ids.sort_by_cached_key(|&id| !holdings.is_contested(id));
    let asked = ids.into_iter().flat_map(move |id| {
        holdings
            .rights(id)
            .map(move |right| circumstances(holdings.rule(id), Use::new(right.action, right.asset, SOME_DAY)))
    });
    let distinct = asked.filter(move |used| seen.insert(format!("{used:?}")));
    let timed = distinct
        .map_while(|used| Timeline::of(holdings, &used, moments, budget).map(|timeline| (used, timeline)));
    timed.filter(move |(_, timeline)| {
        let alike = kinds.entry(timeline.clone()).or_default();
        *alike += 1;
        !timeline.points.is_empty() && *alike <= 2
    })
}

/// The use with a party and a context in which the rule applies at some time, if they can be found.
fn circumstances(rule: &Rule, mut used: Use) -> Use {
    used.party = rule.parties.listed().first().cloned();
    let guard = rule.guard.given(|literal| match literal.atom {
        Atom::Action(_) | Atom::Asset(_) => Some(literal.holds(&used)),
        Atom::Party(_) if used.party.is_some() => Some(literal.holds(&used)),
        _ => None,
    });
    let mut example = guard.example(&used).unwrap_or(used);
    example.at = SOME_DAY;
    example
}

fn has_two_limits(licence: &Licence) -> bool {
    let mut limits = FxHashMap::default();
    let mut charges = licence.rules.iter().flat_map(|rule| &rule.charges);
    charges.any(|charge| *limits.entry(charge.meter()).or_insert(charge.limit) != charge.limit)
}
