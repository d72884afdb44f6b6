//! Dead and redundant rules, which the usage institution shows for every language alike.

use std::ops::Range;

use rel_core::compare::{self, Inclusion};
use rel_core::time::Instant;
use rel_core::usage::{Guard, Licence, Names, Rule};
use rel_core::{Diagnostic, Finding, History, Name, Use, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiled::Index;

/// When a witness takes place, if its rule does not care: the start of 2026.
const SOME_TIME: Instant = Instant(1_767_225_600 * rel_core::time::SECOND);

/// A rule of the source may become several in usage. They keep its label and its place.
type Origin<'a> = (&'a Name, Option<Range<usize>>);

fn origin(rule: &Rule) -> Origin<'_> {
    (&rule.label, rule.span.range())
}

pub(super) fn lint(licence: &Licence) -> Vec<Finding> {
    let mut parts: FxHashMap<Origin, Vec<&Rule>> = FxHashMap::default();
    licence.rules.iter().for_each(|rule| parts.entry(origin(rule)).or_default().push(rule));
    let mut search = Search::new(licence);
    // From the last, so that of two equal rules the later is blamed.
    let sources = licence.rules.iter().rev().filter_map(|rule| parts.remove(&origin(rule)));
    sources.filter_map(|parts| search.judge(&parts)).collect()
}

/// Why a rule pays for no use at all.
fn cause_of_death(rule: &Rule) -> Option<String> {
    if let Some(charge) = rule.charges.iter().find(|charge| charge.limit.is_empty()) {
        Some(format!("it is limited to {}", charge.limit))
    } else if [&rule.actions, &rule.assets, &rule.parties].contains(&&Names::Only(Vec::new())) {
        Some("it covers no use".into())
    } else {
        (!rule.guard.is_satisfiable()).then(|| "no use can meet all that it asks".into())
    }
}

struct Search<'a> {
    licence: &'a Licence,
    index: Index,
    /// The first rule with each scope and guard, so that a copy is found however many rules overlap it.
    originals: FxHashMap<([&'a Names; 3], &'a Guard), &'a Rule>,
    /// The rules found redundant, which cannot in turn stand in for another.
    blamed: FxHashSet<Origin<'a>>,
    /// The last rule that had no rival. Among many that overlap, it is a likely rival for the next.
    survivor: Option<&'a Rule>,
}

fn terms(rule: &Rule) -> ([&Names; 3], &Guard) {
    ([&rule.actions, &rule.assets, &rule.parties], &rule.guard)
}

impl<'a> Search<'a> {
    fn new(licence: &'a Licence) -> Self {
        let mut index = Index::default();
        licence.rules.iter().for_each(|rule| index.push(rule.clone()));
        let originals = licence.rules.iter().rev().map(|rule| (terms(rule), rule)).collect();
        Self { licence, index, originals, blamed: FxHashSet::default(), survivor: None }
    }

    /// A finding, if all the parts of a source rule are dead, or all that live are redundant.
    fn judge(&mut self, parts: &[&'a Rule]) -> Option<Finding> {
        let first = parts.first()?;
        let finding = |code, claim: String, witness| Finding {
            code,
            diagnostic: Diagnostic::new(format!("{} {claim}", first.label), first.span),
            witness,
        };
        let living = parts.iter().filter(|part| cause_of_death(part).is_none());
        let Some(rivals) = living.map(|part| self.rival(part)).collect::<Option<Vec<_>>>() else {
            self.survivor = Some(first);
            return None;
        };
        let Some((rival, example)) = rivals.into_iter().next() else {
            return Some(finding(
                "never-applies",
                format!("can never apply: {}", cause_of_death(first)?),
                None,
            ));
        };
        self.blamed.insert(origin(first));
        let claim = format!("is redundant: the licence allows the same without it, by {}", rival.label);
        Some(finding("redundant-rule", claim, Some(History::from_iter([example]))))
    }

    /// A rule that provably makes this one redundant, and a use that both cover.
    fn rival(&self, rule: &'a Rule) -> Option<(&'a Rule, Use)> {
        let example = example(rule)?;
        let overlapping =
            self.index.covering(&example, limits::LINT_RIVALS).map(|it| &self.licence.rules[it]);
        let survivor = self.survivor.filter(|survivor| survivor.covers(&example));
        let rival =
            (self.originals.get(&terms(rule)).copied().into_iter().chain(survivor).chain(overlapping))
                .filter(|rival| origin(rival) != origin(rule) && !self.blamed.contains(&origin(rival)))
                // A rival with meters of its own might need them for other uses.
                .filter(|rival| rival.charges.is_empty() || rival.charges == rule.charges)
                .take(limits::LINT_PROOFS)
                .find(|rival| rule.guard.implies(&rival.guard) && self.adds_nothing(rule, rival))?;
        Some((rival, example))
    }

    fn adds_nothing(&self, rule: &Rule, rival: &Rule) -> bool {
        let of = |rule: &Rule| Licence {
            rules: vec![rule.clone()],
            clock: self.licence.clock,
            ..Licence::default()
        };
        matches!(compare::includes(&of(rule), &of(rival)), Inclusion::Proved)
    }
}

/// A use that the rule covers.
fn example(rule: &Rule) -> Option<Use> {
    let first = |names: &Names| names.listed().first().cloned();
    let mut like = Use::new(
        first(&rule.actions).unwrap_or("use".into()),
        first(&rule.assets).unwrap_or("urn:example:asset".into()),
        SOME_TIME,
    );
    like.party = first(&rule.parties);
    rule.guard.example(&like).filter(|used| rule.covers(used))
}
