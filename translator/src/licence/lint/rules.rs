//! Dead and redundant rules, which the usage institution shows for every language alike.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::ops::Range;

use rel_core::compare::{self, Inclusion};
use rel_core::usage::{Guard, Licence, Lookup, Names, Prover, Rule};
use rel_core::{Diagnostic, Finding, History, Limit, Name, Use, limits};
use rustc_hash::{FxHashMap, FxHashSet};

/// A rule of the source may become several in usage. They keep its label and its place.
type Origin<'a> = (&'a Name, Option<Range<usize>>);

fn origin(rule: &Rule) -> Origin<'_> {
    (&rule.label, rule.span.range())
}

pub(super) fn lint(licence: &Licence) -> Vec<Finding> {
    let mut parts: FxHashMap<Origin, Vec<&Rule>> = FxHashMap::default();
    licence.rules.iter().for_each(|rule| parts.entry(origin(rule)).or_default().push(rule));
    let (mut search, mut prover) = (Search::new(licence), Prover::default());
    // From the last, so that of two equal rules the later is blamed.
    let mut open: Vec<_> =
        licence.rules.iter().rev().filter_map(|rule| parts.remove(&origin(rule))).collect();
    let mut findings: Vec<_> =
        open.iter().filter_map(|parts| parts.iter().find_map(|part| idle_timer(part))).collect();
    // One rival makes the plainer finding, so teams get only the rules that are left.
    for rivals in [Search::rival as Rivals<'_>, Search::team] {
        open.retain(|parts| {
            search.judge(parts, rivals, &mut prover).map(|finding| findings.push(finding)).is_none()
        });
    }
    findings
}

/// A timed count over an action that takes no time, which it therefore never stops.
fn idle_timer(rule: &Rule) -> Option<Finding> {
    const INSTANT: [&str; 3] = ["print", "export-move", "export-copy"];
    let action = rule.actions.listed().iter().find(|action| INSTANT.contains(&action.as_str()))?;
    let mut limits = rule.charges.iter().map(|charge| charge.limit).filter(|_| !rule.actions.contains("use"));
    let limit = limits.find(|limit| matches!(limit, Limit::TimedCount { timer: 1.., .. }))?;
    let message =
        format!("{} is limited to {limit}, which never stops `{action}`: that takes no time", rule.label);
    let diagnostic = Diagnostic::new(message, rule.span).with_help("a plain count limits it");
    Some(Finding { code: "never-limits", diagnostic, witness: None })
}

/// Why a rule pays for no use at all.
fn cause_of_death(rule: &Rule, prover: &mut Prover) -> Option<String> {
    if let Some(charge) = rule.charges.iter().find(|charge| charge.limit.is_empty()) {
        Some(format!("it is limited to {}", charge.limit))
    } else if [&rule.actions, &rule.assets, &rule.parties].contains(&&Names::Only(Vec::new())) {
        Some("it covers no use".into())
    } else {
        (prover.is_satisfiable(&rule.guard) == Some(false))
            .then(|| "what it asks is impossible, or prohibited".into())
    }
}

/// A way to find the rules that make one redundant.
type Rivals<'a> = fn(&Search<'a>, &'a Rule, &mut Prover) -> Option<Vec<&'a Rule>>;

struct Search<'a> {
    licence: &'a Licence,
    lookup: Lookup<&'a Rule>,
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
        let lookup = licence.rules.iter().collect();
        let originals = licence.rules.iter().rev().map(|rule| (terms(rule), rule)).collect();
        Self { licence, lookup, originals, blamed: FxHashSet::default(), survivor: None }
    }

    /// A finding, if all the parts of a source rule are dead, or all that live are redundant.
    fn judge(&mut self, parts: &[&'a Rule], rivals: Rivals<'a>, prover: &mut Prover) -> Option<Finding> {
        let first = parts.first()?;
        let finding = |code, claim: String, witness| Finding {
            code,
            diagnostic: Diagnostic::new(format!("{} {claim}", first.label), first.span),
            witness,
        };
        parts.iter().for_each(|part| prover.turn_to(&part.guard));
        let living: Vec<_> = parts.iter().filter(|part| cause_of_death(part, prover).is_none()).collect();
        let Some(alive) = living.first() else {
            return Some(finding(
                "never-applies",
                format!("can never apply: {}", cause_of_death(first, prover)?),
                None,
            ));
        };
        let Some(rivals) = living.iter().map(|part| rivals(self, part, prover)).collect::<Option<Vec<_>>>()
        else {
            self.survivor = Some(first);
            return None;
        };
        self.blamed.insert(origin(first));
        let labels: BTreeSet<_> = rivals.iter().flatten().map(|rival| rival.label.as_str()).collect();
        let labels = Vec::from_iter(labels).join(" and ");
        let claim = format!("is redundant: the licence allows the same without it, by {labels}");
        Some(finding(
            "redundant-rule",
            claim,
            alive.example_by(prover).map(|used| History::from_iter([used])),
        ))
    }

    fn may_stand_in(&self, rule: &Rule, rival: &Rule) -> bool {
        origin(rival) != origin(rule)
            && !self.blamed.contains(&origin(rival))
            // A rival with meters of its own might need them for other uses.
            && (rival.charges.is_empty() || rival.charges == rule.charges)
    }

    fn covering(&self, used: &Use) -> impl Iterator<Item = &'a Rule> {
        let mut near = Vec::new();
        let _ = self.lookup.index().visit(used, |position| {
            near.push(position);
            if near.len() < limits::LINT_RIVALS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        near.sort_unstable();
        near.into_iter().filter(|&it| self.lookup.covers(it, used)).map(|it| &self.licence.rules[it])
    }

    /// One rule that provably makes this one redundant.
    fn rival(&self, rule: &'a Rule, prover: &mut Prover) -> Option<Vec<&'a Rule>> {
        let example = rule.example_by(prover)?;
        let survivor = self.survivor.filter(|survivor| survivor.covers(&example));
        (self.originals.get(&terms(rule)).copied().into_iter().chain(survivor).chain(self.covering(&example)))
            .filter(|rival| self.may_stand_in(rule, rival))
            .take(limits::LINT_PROOFS)
            .find(|rival| {
                prover.implies(&rule.guard, &rival.guard)
                    && matches!(self.inclusion(rule, &[rival], prover), Some(Inclusion::Proved))
            })
            .map(|rival| vec![rival])
    }

    /// Rules that do so together. Each joins for a use that those before it leave out.
    fn team(&self, rule: &'a Rule, prover: &mut Prover) -> Option<Vec<&'a Rule>> {
        let (mut team, mut left_out) = (Vec::new(), rule.example_by(prover)?);
        while team.len() < limits::LINT_TEAM {
            team.push(self.covering(&left_out).find(|rival| self.may_stand_in(rule, rival))?);
            match self.inclusion(rule, &team, prover)? {
                Inclusion::Proved => return Some(team),
                Inclusion::Refuted(history) => left_out = history.uses().last()?.clone(),
                Inclusion::Lacks(_) | Inclusion::Unknown(_) => break,
            }
        }
        None
    }

    /// Whether the rivals allow all that the rule does, if there are steps left to ask.
    fn inclusion(&self, rule: &Rule, rivals: &[&Rule], prover: &mut Prover) -> Option<Inclusion> {
        let cost = rivals.iter().copied().chain([rule]).map(usual_cost).fold(0, usize::saturating_add);
        prover.affords(cost).then_some(())?;
        let of = |rules: &[&Rule]| Licence {
            rules: rules.iter().copied().cloned().collect(),
            clock: self.licence.clock,
            ..Licence::default()
        };
        let inclusion = compare::includes(&of(&[rule]), &of(rivals));
        if matches!(inclusion, Inclusion::Unknown(_)) {
            prover.exhaust();
        }
        Some(inclusion)
    }
}

/// The steps that a comparison takes for this rule, unless it is a hard one.
fn usual_cost(rule: &Rule) -> usize {
    let [assets, parties] = [&rule.assets, &rule.parties].map(|names| names.listed().len().max(1));
    assets.saturating_mul(parties).saturating_add(rule.guard.size().saturating_pow(2))
}
