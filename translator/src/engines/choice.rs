//! Which rule pays when several could.
//!
//! A licence allows a history if some way of charging works, and an engine must commit to one. Rules are tried in a fixed
//! order. That loses nothing if, of each two that can cover one use, the first is never the worse choice.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rel_core::usage::{Atom, Guard, Names, Overlaps, Prover, Rule};
use rel_core::{Diagnostic, Limit, Meter, Name};

use super::policy::Allowance;

/// A condition costs about this much more in a proof than in print.
const TERMS_PER_PROVED_CONDITION: usize = 4;

pub(super) struct Choice {
    /// For each rule, those that pay in its place when they can.
    pub yields_to: Vec<Vec<usize>>,
    /// The choices that could lose a later use.
    pub losses: Vec<Diagnostic>,
}

/// Holds of the uses that the rule covers, whatever its meters show.
pub(super) fn coverage(rule: &Rule) -> Guard {
    let atoms: [fn(Name) -> Atom; 3] = [Atom::Action, Atom::Asset, Atom::Party];
    let listed = rule.scope().into_iter().zip(atoms).filter(|(names, _)| **names != Names::Any);
    let scope = listed.map(|(names, atom)| {
        Guard::any(names.listed().iter().map(|it| Guard::atom(atom(it.clone()), rule.span)))
    });
    Guard::all(scope.chain([rule.guard.clone()]))
}

struct Rivals<'a> {
    rules: &'a [&'a Rule],
    meters: Vec<Vec<Meter>>,
    covers: Vec<Guard>,
    /// For each meter, the limits on it, and how many charges there are.
    draws: BTreeMap<Meter, (BTreeSet<Limit>, usize)>,
    prover: Prover,
}

pub(super) fn choose(rules: &[&Rule], allowance: &mut Allowance) -> Result<Choice, Diagnostic> {
    let mut rivals = Rivals::of(rules);
    let met = rivals.meetings(allowance)?;
    let rank: Vec<_> = (0..rules.len())
        .map(|rule| {
            let wider = met[rule].iter().filter(|&&other| rivals.may_be_spent_first(rule, other)).count();
            (rivals.meters[rule].len(), Reverse(wider), rule)
        })
        .collect();
    let mut choice = Choice { yields_to: Vec::new(), losses: Vec::new() };
    for (rule, others) in met.iter().enumerate() {
        let earlier: Vec<_> = others.iter().copied().filter(|&other| rank[other] < rank[rule]).collect();
        let free: Vec<_> = others.iter().copied().filter(|&other| rivals.meters[other].is_empty()).collect();
        if let Some(&first) = earlier.iter().find(|&&first| !rivals.loses_nothing(first, rule, &free)) {
            choice.losses.push(loss(rules[first], rules[rule]));
        }
        choice.yields_to.push(earlier);
    }
    Ok(choice)
}

fn loss(first: &Rule, second: &Rule) -> Diagnostic {
    let who = match first.label == second.label {
        true => format!("{} has several ways to pay for one use", first.label),
        false => format!("{} and {} can both pay for one use", first.label, second.label),
    };
    let why = match first.charges.is_empty() {
        true => "a span of months can end sooner for starting later, so taking the free one",
        false => "an engine must commit to one, which",
    };
    Diagnostic::new(format!("{who}; {why} could lose a later use"), second.span)
}

impl<'a> Rivals<'a> {
    fn of(rules: &'a [&'a Rule]) -> Self {
        let mut draws = BTreeMap::<_, (BTreeSet<_>, _)>::new();
        for charge in rules.iter().flat_map(|rule| &rule.charges) {
            let (limits, charges) = draws.entry(charge.meter()).or_default();
            limits.insert(charge.limit);
            *charges += 1;
        }
        let meters = rules.iter().map(|rule| rule.meters()).collect();
        Self {
            rules,
            meters,
            covers: rules.iter().map(|rule| coverage(rule)).collect(),
            draws,
            prover: Prover::default(),
        }
    }

    /// For each rule, those with other meters that may cover one of its uses.
    fn meetings(&mut self, allowance: &mut Allowance) -> Result<Vec<Vec<usize>>, Diagnostic> {
        let overlaps = Overlaps::from_iter(self.rules.iter().copied());
        let mut met = vec![Vec::new(); self.rules.len()];
        for (position, rule) in self.rules.iter().enumerate().filter(|(_, rule)| !rule.charges.is_empty()) {
            for (other, _) in overlaps.meeting(rule) {
                allowance.spend(1, rule)?;
                let is_new = other < position || self.meters[other].is_empty();
                if is_new && self.meters[other] != self.meters[position] {
                    let both = Guard::all([position, other].map(|it| self.covers[it].clone()));
                    allowance.spend(both.size() * TERMS_PER_PROVED_CONDITION, rule)?;
                    self.prover.turn_to(&both);
                    if self.prover.is_satisfiable(&both) != Some(false) {
                        met[position].push(other);
                        met[other].push(position);
                    }
                }
            }
        }
        Ok(met)
    }

    fn loses_nothing(&mut self, first: usize, second: usize, free: &[usize]) -> bool {
        self.spares_meters(first, second) || self.may_be_spent_first(first, second) || {
            let both = Guard::all([first, second].map(|it| self.covers[it].clone()));
            let is_free = Guard::any(free.iter().map(|&it| self.covers[it].clone()));
            !self.meters[first].is_empty() && !free.is_empty() && self.prover.implies(&both, &is_free)
        }
    }

    /// The first draws on only some of the second's meters, and sparing the others can only help.
    fn spares_meters(&self, first: usize, second: usize) -> bool {
        let (fewer, more) = (&self.meters[first], &self.meters[second]);
        let has_months = |limit: &Limit| matches!(limit, Limit::Span(span) if span.months != 0);
        let is_monotone = |meter: &Meter| !self.draws[meter].0.iter().any(has_months);
        fewer.iter().all(|it| more.contains(it))
            && more.iter().all(|it| fewer.contains(it) || is_monotone(it))
    }

    /// Each has one count, and the second could pay for any later use that the first's count was saved for.
    fn may_be_spent_first(&mut self, first: usize, second: usize) -> bool {
        let count = |rule: usize| match self.rules[rule].charges[..] {
            [charge] if matches!(charge.limit, Limit::Count(_)) => self.draws.get(&charge.meter()),
            _ => None,
        };
        count(first).is_some_and(|(_, charges)| *charges == 1)
            && count(second).is_some_and(|(limits, _)| limits.len() == 1)
            && self.prover.implies(&self.covers[first], &self.covers[second])
    }
}
