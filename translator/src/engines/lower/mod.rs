//! From the usage licence to a policy. What an engine cannot say becomes false, and is noted as a loss.

mod literals;
mod warnings;

use rel_core::time::{Clock, Window};
use rel_core::usage::{self, Atom, Bar, Guard, Member, Membership, Names, Prover};
use rel_core::{Diagnostic, Limit, Name, Span, StandardAction};
use rustc_hash::{FxHashMap, FxHashSet};

use self::literals::Literals;
use super::attributes::Attributes;
use super::choice::{self, coverage};
use super::condition::{Condition, Field, Match, Test};
use super::meters::Meters;
use super::options::Engine;
use super::policy::{Allowance, Policy, Rule};

use crate::licence::Licence;

struct Lowering<'a> {
    literals: Literals<'a>,
    meters: Meters,
    /// Each with the condition that a use does not state its memberships, once a rule has needed that.
    bars: Vec<(Bar, Option<Condition>)>,
    prover: Prover,
    allowance: Allowance,
}

pub(super) fn policy(licence: &Licence, engine: Engine) -> Result<Policy, Diagnostic> {
    let usage = licence.usage();
    let bars = gathered(licence.meaning.spoken.as_ref().map_or(Ok(Vec::new()), |sentence| sentence.bars())?);
    let guards = usage.rules.iter().map(|rule| &rule.guard).chain(bars.iter().map(|bar| &bar.unless));
    let bars_test_values = bars.iter().any(|bar| tests_context(&bar.unless));
    let mut lowering = Lowering {
        literals: Literals::new(engine, licence, Attributes::of(usage, guards, engine)),
        meters: Meters::of(usage),
        bars: bars.into_iter().map(|bar| (bar, None)).collect(),
        prover: Prover::default(),
        allowance: Allowance::default(),
    };
    let (mut kept, mut conditions) = (Vec::new(), Vec::new());
    for rule in &usage.rules {
        let condition = lowering.condition(rule)?;
        if condition != Condition::FALSE {
            kept.push(rule);
            conditions.push(condition);
        }
    }
    let Lowering { literals, meters, mut allowance, .. } = lowering;
    let Literals { spellings, attributes, hierarchy, mut losses, .. } = literals;
    if let Some(name) = spellings.ambiguous.get() {
        return Err(Diagnostic::new(format!("the licence gives `{name}` several meanings"), Span::NONE));
    }
    if usage.clock == Clock::Exact && !kept.is_empty() {
        let message = "the licence states a fraction of a second, and an engine takes whole seconds";
        losses.push(Diagnostic::new(message, Span::NONE));
    }
    let choice = choice::choose(&kept, &mut allowance)?;
    losses.extend(choice.losses);
    let mut seen = FxHashSet::default();
    losses.retain(|loss| seen.insert(loss.message.clone()));

    let placed = hierarchy.placed();
    // Cedar has no constants, so each test for being outside a collection repeats the names that facts place.
    let is_outside =
        |test: &&Test| matches!(test, Test::Among(it) if it.how == Match::Within && !it.positive);
    let repeated = if engine == Engine::Cedar { placed.len() } else { 0 };
    let sizes: Vec<_> = conditions
        .iter()
        .map(|it| it.size(engine) + repeated * it.tests().filter(is_outside).count())
        .collect();
    let mut rules = Vec::new();
    for (position, (condition, yields_to)) in conditions.into_iter().zip(choice.yields_to).enumerate() {
        let (rule, cases) = (kept[position], meters.cases(kept[position]));
        let size = sizes[position] + yields_to.iter().map(|&other| sizes[other]).sum::<usize>();
        allowance.spend(size * cases.len(), rule)?;
        let line = licence.document.line(rule.span).map(|line| format!(", line {line}")).unwrap_or_default();
        let (id, source) = (format!("rule_{}", position + 1), format!("{}{line}", rule.label));
        rules.push(Rule { id, source, words: words(rule), condition, yields_to, cases });
    }
    Ok(Policy {
        source: licence.name().into(),
        rules,
        meters: meters.into_listed(),
        obligations: usage.obligations.iter().map(|it| it.duty.key().into()).collect(),
        placed,
        bars_test_values,
        prefixes: spellings.prefixes.to_vec(),
        wholes: hierarchy.wholes(),
        warnings: warnings::about(licence, &attributes),
        attributes,
        losses,
    })
}

impl Lowering<'_> {
    /// When the rule could pay for a use.
    fn condition(&mut self, rule: &usage::Rule) -> Result<Condition, Diagnostic> {
        let covers = coverage(rule);
        self.prover.turn_to(&covers);
        if rule.is_plainly_empty() || self.prover.is_satisfiable(&covers) == Some(false) {
            return Ok(Condition::FALSE);
        }
        let is_sometimes_empty = |limit| matches!(limit, Limit::Span(span) if span.extremes().0 < 0);
        if let Some(charge) = rule.charges.iter().find(|charge| is_sometimes_empty(charge.limit)) {
            let message = format!("an engine cannot tell whether {} leaves any time", charge.limit);
            return Ok(self.literals.lose(message, rule.span));
        }
        let actions = self.actions(rule);
        let (scope, extent) = ([&actions, &rule.assets, &rule.parties], rule.guard.extent());
        let mut parts = Vec::new();
        for (field, names) in [Field::Action, Field::Asset, Field::Party].into_iter().zip(scope) {
            parts.push(match names {
                Names::Only(names) => self.literals.names(field, Match::Is, true, names, rule.span),
                Names::Any if field == Field::Party => Condition::TRUE,
                Names::Any => Condition::Is(Test::Known(field)),
            });
        }
        parts.push(self.literals.guard(&within(scope, &rule.guard), extent));
        parts.push(self.unbarred(rule, scope, &covers, extent)?);
        parts.push(self.meters.room(rule));
        let condition = Condition::all(parts);
        self.allowance.spend(std::mem::take(&mut self.literals.made), rule)?;
        let unhidden = self.literals.unhidden(&condition);
        Ok(Condition::all([condition, unhidden]))
    }

    /// The rule's actions. An action has more spellings than can be listed, so "any but this one" is cut to a list.
    fn actions(&mut self, rule: &usage::Rule) -> Names {
        let mut excludes = false;
        rule.guard.each_literal(&mut |it| excludes |= !it.positive && matches!(it.atom, Atom::Action(_)));
        if rule.actions != Names::Any || !excludes {
            return rule.actions.clone();
        }
        let message =
            format!("{} grants every action but some, and an engine gets only the standard ones", rule.label);
        self.literals.lose(message, rule.span);
        StandardAction::names().map(Name::from).collect()
    }

    /// That the use states no membership for which the licence would deny it.
    fn unbarred(
        &mut self,
        rule: &usage::Rule,
        scope: [&Names; 3],
        covers: &Guard,
        extent: Window,
    ) -> Result<Condition, Diagnostic> {
        let mut parts = Vec::new();
        for (bar, unstated) in &mut self.bars {
            self.allowance.spend(1 + bar.unless.size(), rule)?;
            let unless = within(scope, &bar.unless);
            self.prover.turn_to(&unless);
            if unless.constant() == Some(true) || self.prover.implies(covers, &unless) {
                continue;
            }
            // Only a use that contradicts the licence depends on this, so what cannot be said of it is no loss.
            let losses = self.literals.losses.len();
            let unless = self.literals.guard(&unless, extent);
            self.literals.losses.truncate(losses);
            let unstated = unstated.get_or_insert_with(|| {
                Condition::any(bar.memberships.iter().map(|it| self.literals.unstated(it)))
            });
            let part = Condition::any([unstated.clone(), unless]);
            self.allowance.spend(part.size(self.literals.engine), rule)?;
            parts.push(part);
        }
        Ok(Condition::all(parts))
    }
}

/// What is left of a guard among the uses of a scope.
fn within(scope: [&Names; 3], guard: &Guard) -> Guard {
    let [actions, assets, parties] = scope;
    guard.given(|literal| {
        let (names, name) = match &literal.atom {
            Atom::Action(_) if *actions == Names::Any && !literal.positive => return Some(false),
            Atom::Action(name) => (actions, name),
            Atom::Asset(name) => (assets, name),
            Atom::Party(name) => (parties, name),
            _ => return None,
        };
        let is_named = names.contains(name);
        (!is_named || names.listed().len() == 1).then_some(is_named == literal.positive)
    })
}

fn tests_context(guard: &Guard) -> bool {
    let mut found = false;
    guard.each_literal(&mut |literal| found |= matches!(literal.atom, Atom::Context(_)));
    found
}

/// Joins the bars that differ only in their collections.
fn gathered(bars: Vec<Bar>) -> Vec<Bar> {
    let (mut gathered, mut positions) =
        (Vec::<Bar>::new(), FxHashMap::<(Member, _, Guard), usize>::default());
    for bar in bars {
        let [Membership { member, collections, listed }] = &bar.memberships[..] else {
            gathered.push(bar);
            continue;
        };
        let position =
            *positions.entry((member.clone(), listed.clone(), bar.unless.clone())).or_insert(gathered.len());
        match gathered.get_mut(position) {
            Some(earlier) => earlier.memberships[0].collections.extend(collections.iter().cloned()),
            None => gathered.push(bar),
        }
    }
    gathered
}

fn words(rule: &usage::Rule) -> Vec<String> {
    let side = |names: &Names, noun: &str| match names.listed() {
        [] => format!("any {noun}"),
        [first, rest @ ..] if rest.len() > 3 => format!("`{first}` or {} more", rest.len()),
        _ => names.to_string(),
    };
    let party = if rule.parties == Names::Any {
        String::new()
    } else {
        format!(", by {}", side(&rule.parties, "party"))
    };
    let scope = format!("{} on {}{party}", side(&rule.actions, "action"), side(&rule.assets, "asset"));
    let guard = rule.guard.conjuncts().iter().take(WORDED_CONDITIONS).map(|part| format!("if {part}"));
    let more = rule.guard.conjuncts().len().checked_sub(WORDED_CONDITIONS).filter(|&more| more > 0);
    let limits = rule.charges.iter().map(|charge| format!("for {}", charge.limit));
    [scope]
        .into_iter()
        .chain(guard)
        .chain(more.map(|more| format!("and {more} more")))
        .chain(limits)
        .collect()
}

/// The conditions of a rule that its comment gives in words.
const WORDED_CONDITIONS: usize = 6;
