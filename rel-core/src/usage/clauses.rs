//! A licence as plain conjunctions, for languages that have neither `or` nor prohibitions.

use std::borrow::Cow;

use super::atom::{Atom, Relation};
use super::guard::{Guard, Literal};
use super::licence::{Licence, Names, Rule};
use super::prover::Prover;
use super::regions::{Dimension, Region};
use super::timetable::{LONG, Timetable};
use super::weight::{self, Weight};
use crate::diagnostic::{Diagnostic, Span};
use crate::grouping::grouped;
use crate::limits;
use crate::name::Name;
use crate::notes::Notes;
use crate::options::Allow;
use crate::steps::{OutOfSteps, Steps};
use crate::time::Window;

/// Past this many alternatives of one rule, they are no longer searched for ones that add nothing.
const TIDY_UP_TO: usize = 64;

/// One alternative of a rule. All clauses of a rule draw on that rule's meters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clause<'a> {
    /// The rule that it comes from, with its charges and span.
    pub rule: &'a Rule,
    /// What may be done.
    pub actions: Names,
    /// To what.
    pub assets: Names,
    /// By whom.
    pub parties: Names,
    /// When.
    pub window: Window,
    /// What else must hold. The target can express each: a literal, or a choice among values of one attribute.
    pub conditions: Vec<Guard>,
}

/// What a language can say of one use, beside scope and window.
pub struct Target<'a> {
    /// Its name in messages.
    pub title: &'a str,
    /// Whether it can express a literal, or an [`Any`](Guard::Any) of equalities on one attribute.
    pub can_express: &'a dyn Fn(&Guard) -> bool,
    /// What to do where it cannot.
    pub allow: Option<Allow>,
}

impl Target<'_> {
    /// Refuses `what`, unless an approximation is allowed: then warns, and says to which side to err.
    pub fn cannot_express(&self, what: &str, span: Span, notes: &mut Notes) -> Result<Allow, Diagnostic> {
        let message = format!("{} cannot express {what}", self.title);
        let Some(allow) = self.allow else { return Err(Diagnostic::new(message, span)) };
        let outcome = match allow {
            Allow::Narrower => "what depends on it is left out",
            Allow::Wider => "it is dropped",
        };
        let warning = Diagnostic::new(format!("{message}, so {outcome}"), span);
        if !notes.warnings.iter().rev().take(TIDY_UP_TO).any(|earlier| *earlier == warning) {
            notes.warnings.push(warning);
        }
        Ok(allow)
    }

    fn lacks(&self, literal: &Literal) -> bool {
        !matches!(literal.atom, Atom::Before(_)) && !(self.can_express)(&Guard::Is(literal.clone()))
    }

    /// Being outside a window that repeats, as being inside another.
    fn by_gaps(&self, literal: &Literal) -> Option<Guard> {
        let Literal { atom: Atom::During(periodic), positive: false, span } = literal else { return None };
        let gaps = periodic.gaps()?;
        let inside = Some(Guard::atom(Atom::During(gaps.into()), *span)).filter(self.can_express)?;
        Some(Guard::any([Guard::atom(Atom::Before(gaps.start), *span), inside]))
    }

    /// The guard with all that cannot be expressed approximated.
    fn approximate(&self, guard: &Guard, notes: &mut Notes) -> Result<Guard, Diagnostic> {
        let mut lacking = Vec::new();
        guard.each_literal(&mut |literal| lacking.extend(self.lacks(literal).then_some(literal)));
        // No more warnings than these are ever shown.
        for literal in lacking.into_iter().take(limits::WARNINGS + 1) {
            self.cannot_express(&format!("the condition that {literal}"), literal.span, notes)?;
        }
        Ok(guard.given(|literal| self.lacks(literal).then_some(self.allow == Some(Allow::Wider))))
    }
}

/// Splits every rule into clauses that the target can express, or points at the first condition that it cannot.
pub fn clauses<'a>(
    licence: &'a Licence,
    target: &Target,
    notes: &mut Notes,
) -> Result<Vec<Clause<'a>>, Diagnostic> {
    let (mut clauses, mut weight, mut prover) = (Vec::new(), Weight::default(), Prover::default());
    let mut steps = Steps(limits::SPLITTING_STEPS as u64);
    for rule in licence.rules.iter().filter(|rule| !rule.charges.iter().any(|charge| charge.limit.is_empty()))
    {
        let past_limit = |limit, what| Diagnostic::past_limit(limit, what, rule.span);
        let too_long = |_| past_limit(limits::SPLITTING_STEPS, "steps to spell out the alternatives");
        prover.turn_to(&rule.guard);
        for (scope, guard) in scopes(rule, target, &mut steps).map_err(too_long)? {
            for (window, conditions) in alternatives(&guard, rule, target, &mut prover, notes)? {
                let names: usize = scope.iter().map(|names| names.listed().len()).sum();
                let literals: usize = conditions.iter().map(Guard::size).sum();
                steps.spend(names + 4 * literals).map_err(too_long)?;
                weight.add(weight::bytes(scope.each_ref(), &conditions), rule.span)?;
                let [actions, assets, parties] = scope.clone();
                clauses.push(Clause { rule, actions, assets, parties, window, conditions });
            }
            if clauses.len() > limits::RULES {
                return Err(past_limit(limits::RULES, "rules once alternatives are spelt out"));
            }
        }
    }
    Ok(clauses)
}

/// The rule in parts, each with its actions, assets and parties, and a guard that no longer asks about them.
fn scopes(rule: &Rule, target: &Target, steps: &mut Steps) -> Result<Vec<([Names; 3], Guard)>, OutOfSteps> {
    steps.spend(rule.guard.unrolling_cost(|literal| target.lacks(literal)))?;
    let guard = rule.guard.substitute(&mut |literal| match target.lacks(literal) {
        true => target.by_gaps(literal).unwrap_or_else(|| literal.unrolled()),
        false => Guard::Is(literal.clone()),
    });
    let mut parts = Vec::new();
    for (actions, guard) in split_scope(&Dimension::Action, &rule.actions, guard, steps)? {
        for (assets, guard) in split_scope(&Dimension::Asset, &rule.assets, guard, steps)? {
            for (parties, guard) in split_scope(&Dimension::Party, &rule.parties, guard, steps)? {
                steps.spend(actions.listed().len() + assets.listed().len() + parties.listed().len())?;
                parts.push(([actions.clone(), assets.clone(), parties], guard));
            }
        }
    }
    Ok(parts)
}

/// Groups the names of a scope by what the guard asks of them.
fn split_scope(
    dimension: &Dimension,
    names: &Names,
    guard: Guard,
    steps: &mut Steps,
) -> Result<Vec<(Names, Guard)>, OutOfSteps> {
    let mut mentioned: Vec<(Name, bool)> = Vec::new();
    guard.each_literal(&mut |literal| match (dimension, &literal.atom) {
        (Dimension::Action, Atom::Action(name))
        | (Dimension::Asset, Atom::Asset(name))
        | (Dimension::Party, Atom::Party(name)) => {
            mentioned.push((name.clone(), literal.positive));
        }
        _ => {}
    });
    if mentioned.is_empty() {
        return Ok(vec![(names.clone(), guard)]);
    }
    let singled_out: Names =
        mentioned.into_iter().filter(|(_, positive)| *positive).map(|(name, _)| name).collect();
    let listed = if *names == Names::Any { singled_out.listed() } else { names.listed() };
    steps.spend(listed.len().saturating_mul(guard.size()))?;
    let remainders =
        listed.iter().map(|name| (guard.inside(dimension, &Region::Like(Some(name.clone()))), name.clone()));
    let mut scopes: Vec<_> =
        grouped(remainders).into_iter().map(|(guard, names)| (Names::Only(names), guard)).collect();
    if *names == Names::Any {
        let is_singled_out = |literal: &Literal| {
            literal.positive
                && dimension.decides(&Region::Like(None), literal).is_some()
                && !matches!(literal.atom, Atom::PartyIn(_))
        };
        scopes.push((Names::Any, guard.given(|literal| is_singled_out(literal).then_some(false))));
    }
    Ok(scopes)
}

type Alternative = (Window, Vec<Guard>);

fn alternatives(
    guard: &Guard,
    rule: &Rule,
    target: &Target,
    prover: &mut Prover,
    notes: &mut Notes,
) -> Result<Vec<Alternative>, Diagnostic> {
    // What cannot be expressed may turn out not to matter, so it is approximated only after tidying. That leaves a
    // long list of conditions as it is.
    let mut lacking =
        guard.conjuncts().iter().filter(|part| matches!(part, Guard::Is(it) if target.lacks(it)));
    let exact = lacking.nth(TIDY_UP_TO).is_none().then(|| multiply_out(guard, target)).flatten();
    let mut guard = Cow::Borrowed(guard);
    if let Some(exact) = exact.map(|alternatives| tidy(alternatives, target, prover)) {
        if exact.iter().flat_map(|(_, conditions)| conditions).all(target.can_express) {
            return Ok(exact);
        }
        guard = Cow::Owned(Guard::any(exact.into_iter().map(as_guard)));
    }
    let too_many =
        || Diagnostic::past_limit(limits::CLAUSES, &format!("alternatives in {}", rule.label), rule.span);
    Ok(tidy(multiply_out(&target.approximate(&guard, notes)?, target).ok_or_else(too_many)?, target, prover))
}

fn as_guard((window, conditions): Alternative) -> Guard {
    Guard::all(std::iter::once(Guard::within(window, Span::NONE)).chain(conditions))
}

/// The disjunctive normal form, or `None` if it is too large.
fn multiply_out(guard: &Guard, target: &Target) -> Option<Vec<Alternative>> {
    match guard {
        Guard::Is(Literal { atom: Atom::Before(_), .. }) => Some(vec![(guard.extent(), Vec::new())]),
        Guard::Is(_) => Some(vec![(Window::ALWAYS, vec![guard.clone()])]),
        Guard::Any(parts) if is_choice_of_values(parts) && (target.can_express)(guard) => {
            Some(vec![(Window::ALWAYS, vec![guard.clone()])])
        }
        Guard::Any(parts) => parts.iter().try_fold(Vec::new(), |mut sum, part| {
            sum.extend(multiply_out(part, target)?);
            (sum.len() <= limits::CLAUSES).then_some(sum)
        }),
        // Prohibited windows would each be held against all the gaps so far.
        Guard::All(parts) if guard.size() > LONG => {
            let Timetable { open, other } = Timetable::of(guard);
            (open.len() <= limits::CLAUSES).then_some(())?;
            product(open, other.into_iter().map(|position| &parts[position]), target)
        }
        Guard::All(parts) => product(vec![Window::ALWAYS], parts.iter(), target),
    }
}

/// The alternatives in which it is one of the windows and all the parts hold.
fn product<'a>(
    windows: Vec<Window>,
    mut parts: impl Iterator<Item = &'a Guard>,
    target: &Target,
) -> Option<Vec<Alternative>> {
    let mut added = 0;
    let first = windows.into_iter().map(|window| (window, Vec::new())).collect();
    parts.try_fold(first, |mut product: Vec<Alternative>, part| {
        let factor = multiply_out(part, target)?;
        if let [(window, conditions)] = factor.as_slice() {
            added += product.len() * part.size();
            (added <= limits::EXPANSION).then_some(())?;
            product.iter_mut().for_each(|alternative| {
                alternative.0 = alternative.0.intersect(*window);
                alternative.1.extend_from_slice(conditions);
            });
            product.retain(|(window, _)| !window.is_empty());
            return Some(product);
        }
        let pairs = product.iter().flat_map(|first| factor.iter().map(move |second| (first, second)));
        let possible = pairs.filter(|(first, second)| !first.0.intersect(second.0).is_empty());
        let joined =
            possible.map(|(first, second)| (first.0.intersect(second.0), [&first.1[..], &second.1].concat()));
        let mut size = 0;
        let within_limits = |(count, alternative): (usize, Alternative)| {
            size += alternative.1.iter().map(Guard::size).sum::<usize>();
            (count < limits::CLAUSES && size <= limits::EXPANSION).then_some(alternative)
        };
        joined.enumerate().map(within_limits).collect()
    })
}

fn is_choice_of_values(parts: &[Guard]) -> bool {
    let attribute = |part: &Guard| match part {
        Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. })
            if test.relation == Relation::Equal =>
        {
            Some(test.attribute.clone())
        }
        _ => None,
    };
    parts
        .first()
        .and_then(attribute)
        .is_some_and(|first| parts.iter().all(|part| attribute(part).as_ref() == Some(&first)))
}

/// Drops what is impossible or adds nothing, and joins windows that touch.
fn tidy(alternatives: Vec<Alternative>, target: &Target, prover: &mut Prover) -> Vec<Alternative> {
    if matches!(alternatives.as_slice(), [(_, conditions)] if conditions.len() < 2) {
        return alternatives;
    }
    let possible = grouped(alternatives.into_iter().map(|(window, conditions)| (conditions, window)))
        .into_iter()
        .filter_map(|(conditions, windows)| Some((simplify(conditions, target, prover)?, windows)));
    let mut tidied = Vec::new();
    for (conditions, windows) in grouped(possible) {
        let windows = Window::union(windows.concat());
        tidied.extend(windows.into_iter().map(|window| (window, conditions.clone())));
    }
    // From the back, so that of two equal alternatives the first stays.
    for index in (0..if tidied.len() <= TIDY_UP_TO { tidied.len() } else { 0 }).rev() {
        let others = tidied.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, other)| other);
        let is_plain = |(_, conditions): &Alternative| conditions.iter().all(target.can_express);
        let rest = Guard::any(
            others.filter(|other| is_plain(other) || !is_plain(&tidied[index])).cloned().map(as_guard),
        );
        if prover.implies(&as_guard(tidied[index].clone()), &rest) {
            tidied.remove(index);
        }
    }
    tidied
}

/// The conditions without those that the others imply, or `None` if they contradict each other.
fn simplify(mut conditions: Vec<Guard>, target: &Target, prover: &mut Prover) -> Option<Vec<Guard>> {
    let size: usize = conditions.iter().map(Guard::size).sum();
    if !(2..=TIDY_UP_TO).contains(&conditions.len()) || !prover.affords(conditions.len() * size) {
        return Some(conditions);
    }
    for index in 0..conditions.len() {
        if let Guard::Any(values) = &conditions[index] {
            let rest = Guard::all(
                conditions
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != index)
                    .map(|(_, other)| other.clone()),
            );
            let possible = values.iter().filter(|&value| {
                !prover.affords(rest.size())
                    || prover.is_satisfiable(&Guard::all([value.clone(), rest.clone()])) != Some(false)
            });
            conditions[index] = Guard::any(possible.cloned());
        }
    }
    if prover.is_satisfiable(&Guard::all(conditions.clone())) == Some(false) {
        return None;
    }
    // What cannot be expressed gets the first chance to go.
    for expressible in [false, true] {
        for index in (0..conditions.len()).rev() {
            let condition = conditions.remove(index);
            if (target.can_express)(&condition) != expressible
                || !prover.implies(&Guard::all(conditions.clone()), &condition)
            {
                conditions.insert(index, condition);
            }
        }
    }
    Some(conditions)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::Test;
    use super::*;
    use crate::time::Instant;
    use crate::value::Constant;

    fn place(code: &str) -> Guard {
        let test = Test {
            attribute: "spatial".into(),
            relation: Relation::Equal,
            constant: Constant::Text(code.into()),
        };
        Guard::atom(Atom::Context(Arc::new(test)), Span::NONE)
    }

    fn between(from: i128, until: i128) -> Guard {
        Guard::within(Window { from: Some(Instant(from)), until: Some(Instant(until)) }, Span::NONE)
    }

    /// For a target that has lists of places, and no way to rule one out.
    fn split(guard: Guard, allow: Option<Allow>) -> Result<Vec<(Names, Guard)>, Diagnostic> {
        let actions = ["play", "display"].map(Name::from).into_iter().collect();
        let licence =
            Licence { rules: vec![Rule { actions, guard, ..Rule::default() }], ..Licence::default() };
        let can_express = |guard: &Guard| !matches!(guard, Guard::Is(Literal { positive: false, .. }));
        let clauses = clauses(
            &licence,
            &Target { title: "it", can_express: &can_express, allow },
            &mut Notes::default(),
        )?;
        Ok(clauses
            .into_iter()
            .map(|clause| (clause.actions, as_guard((clause.window, clause.conditions))))
            .collect())
    }

    #[test]
    fn a_prohibition_leaves_its_remainder() {
        let display = Guard::atom(Atom::Action("display".into()), Span::NONE);
        let guard = Guard::all([between(0, 9), !Guard::all([display, between(3, 5)])]);
        let expected = [("play", between(0, 9)), ("display", between(0, 3)), ("display", between(5, 9))];
        assert_eq!(split(guard, None).unwrap(), expected.map(|(action, guard)| (Names::one(action), guard)));

        let guard = Guard::all([Guard::any(["GR", "FR", "IT"].map(place)), !place("FR")]);
        assert_eq!(split(guard, None).unwrap()[0].1, Guard::any(["GR", "IT"].map(place)));
    }

    #[test]
    fn what_cannot_be_expressed_is_refused_or_approximated() {
        let guard = Guard::any([between(0, 3), Guard::all([between(3, 9), !place("FR")])]);
        assert!(split(guard.clone(), None).unwrap_err().message.contains("`spatial neq FR`"));
        assert_eq!(split(guard.clone(), Some(Allow::Narrower)).unwrap()[0].1, between(0, 3));
        assert_eq!(split(guard, Some(Allow::Wider)).unwrap()[0].1, between(0, 9));
    }
}
