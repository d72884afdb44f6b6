//! The requests and moments worth trying on some licences.

use std::collections::BTreeSet;

use rel_core::time::{DAY, Instant, Nanos, SECOND};
use rel_core::usage::{Atom, Licence, Rule};
use rel_core::{Limit, Use, limits};
use rustc_hash::FxHashMap;

use super::Covered;
use super::oracle::Oracle;
use crate::choice::{Algorithm, Chooser, Holdings, RuleId};

/// When runs begin if the licences name no time: 2026-01-01.
const SOME_DAY: Instant = Instant(20_454 * DAY);

/// One wallet, and the parts from which runs on it are made.
#[derive(Debug)]
pub(super) struct Scenario {
    /// The code under test, before any request.
    pub chooser: Chooser,
    pub oracle: Oracle,
    pub parts: Covered,
    /// Whether `parts` stands for all the rights of the wallet.
    pub has_every_right: bool,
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
        let mut truncated = false;
        let mut lacks_rights = false;
        let moments = at_most(limits::VERIFY_MOMENTS, moments(&rules, &limits), &mut truncated);
        let lengths = at_most(limits::VERIFY_LENGTHS, lengths(&limits), &mut truncated);
        let rights = at_most(limits::VERIFY_RIGHTS, rights(&holdings, &moments), &mut lacks_rights);
        truncated |= lacks_rights;
        Self {
            oracle: Oracle::new(licences),
            has_every_right: !lacks_rights,
            commits: algorithm != Algorithm::Lossless,
            has_spans: limits.iter().any(|limit| matches!(limit, Limit::Span(_))),
            order_matters: lengths.len() > 1 || licences.iter().any(|licence| has_two_limits(licence)),
            parts: Covered { requests: 0, rights, moments, lengths, truncated, states: 0 },
            chooser: Chooser::new(holdings, algorithm),
        }
    }

    /// A request, by the positions of its parts.
    pub(super) fn request(&self, right: usize, moment: usize, length: usize) -> Use {
        let mut used = self.parts.rights[right].clone();
        (used.at, used.lasts) = (self.parts.moments[moment], self.parts.lengths[length]);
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
    moments.insert(moments.first().map_or(SOME_DAY, |&first| first - DAY));
    let spans =
        limits.iter().filter_map(|limit| if let Limit::Span(span) = limit { Some(*span) } else { None });
    let starts: Vec<_> = moments.iter().copied().take(limits::VERIFY_MOMENTS).collect();
    moments.extend(spans.flat_map(|span| starts.iter().map(move |&start| start + span + SECOND)));
    moments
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

/// Each right of each rule, in circumstances that suit the rule. Rights that the same rules cover at every
/// moment are interchangeable, and two of them show all that more would. Those where there is a choice come
/// first, in case not all can be tried.
fn rights<'a>(holdings: &'a Holdings, moments: &'a [Instant]) -> impl Iterator<Item = Use> {
    let mut kinds: FxHashMap<Vec<Vec<RuleId>>, Vec<Use>> = FxHashMap::default();
    let mut seen = BTreeSet::new();
    let mut ids: Vec<_> = holdings.ids().collect();
    ids.sort_by_cached_key(|&id| !holdings.is_contested(id));
    let asked = ids.into_iter().flat_map(move |id| {
        holdings
            .rights(id)
            .map(move |right| circumstances(holdings.rule(id), Use::new(right.action, right.asset, SOME_DAY)))
    });
    asked.filter(move |used| {
        if !seen.insert(format!("{used:?}")) {
            return false;
        }
        let covering = |&at| {
            let mut then = used.clone();
            then.at = at;
            holdings.covering(&then).collect::<Vec<_>>()
        };
        let kind: Vec<_> = moments.iter().map(covering).collect();
        let is_granted = kind.iter().any(|rules| !rules.is_empty());
        let alike = kinds.entry(kind).or_default();
        let is_new = is_granted && alike.len() < 2;
        alike.extend(is_new.then(|| used.clone()));
        is_new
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
