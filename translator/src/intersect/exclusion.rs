//! Why two licences have no use in common.

use rel_core::compare::{self, Inclusion};
use rel_core::usage::{self, Guard, Names, Overlaps, Prover, Rule};
use rel_core::{Diagnostic, Span, product};
use serde::Serialize;

use crate::compare::unseen::Aside;
use crate::licence::{Licence, words};
use crate::message::Message;

/// The most reasons that are given, and the most rules of a licence that are looked at for each kind of reason.
const LISTED: usize = 10;
const SIDES: [&str; 2] = ["first", "second"];

/// Clauses of two licences that exclude each other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Exclusion {
    /// What stands against what.
    pub message: String,
    /// Each clause, with its place.
    pub clauses: Vec<Message>,
}

/// Words about a place in the licence on one side.
type Clause = (usize, String, Span);

struct Inquest<'a> {
    licences: [&'a Licence; 2],
    prover: Prover,
}

/// The reasons, from the rules that come nearest to each other.
pub(super) fn all(licences: [&Licence; 2]) -> Vec<Exclusion> {
    let mut inquest = Inquest { licences, prover: Prover::default() };
    let mut found = Vec::from_iter((0..2).filter_map(|side| inquest.void(side)));
    if found.is_empty() {
        found.extend((0..2).flat_map(|side| inquest.prohibited(side)));
    }
    // Rules meet in action, asset and party; failing that in fewer, down to none.
    for alike in [[true; 3], [true, true, false], [false, true, false], [true, false, false], [false; 3]] {
        if found.is_empty() {
            found = inquest.between_rules(alike);
        }
    }
    if found.is_empty() {
        let empty = (0..2).filter(|&side| licences[side].usage().rules.is_empty());
        found.extend(empty.map(|side| inquest.exclusion(format!("the {} grants nothing", SIDES[side]), [])));
    }
    found.dedup();
    found.truncate(LISTED);
    found
}

impl Inquest<'_> {
    fn exclusion(&self, message: String, clauses: impl IntoIterator<Item = Clause>) -> Exclusion {
        let locate =
            |(side, words, span): Clause| self.licences[side].document.locate(Diagnostic::new(words, span));
        Exclusion { message, clauses: clauses.into_iter().map(locate).collect() }
    }

    fn void(&self, side: usize) -> Option<Exclusion> {
        let cause = self.licences[side].usage().void.as_ref()?;
        let message = format!("the {} is void, so it grants nothing", SIDES[side]);
        Some(self.exclusion(message, [(side, cause.message.clone(), cause.span)]))
    }

    /// The rules of the other side that this side prohibits whole.
    fn prohibited(&self, side: usize) -> Vec<Exclusion> {
        let (aside, other) = (Aside::of(self.licences[side]), 1 - side);
        let prohibitions: Overlaps = aside.prohibited().iter().collect();
        let licence = |rules| usage::Licence { rules, ..usage::Licence::default() };
        let rules = self.licences[other].usage().rules.iter().filter(|rule| !rule.is_plainly_empty());
        let near = rules.filter_map(|rule| {
            let near =
                prohibitions.meeting(rule).take(LISTED).map(|(position, _)| prohibitions.rule(position));
            Some((rule, Vec::from_iter(near))).filter(|(_, near)| !near.is_empty())
        });
        let reason = |(rule, near): (&Rule, Vec<&Rule>)| {
            let forbids = |it: &&Rule| {
                let [rule, prohibition] = [rule, it].map(|it| licence(vec![it.clone()]));
                matches!(compare::includes(&rule, &prohibition), Inclusion::Proved)
            };
            let prohibition = near.into_iter().find(forbids)?;
            let message = format!(
                "{}: the {} allows it, and the {} prohibits it",
                words::subject(rule),
                SIDES[other],
                SIDES[side]
            );
            let clause = |side, rule: &Rule| (side, rule.label.to_string(), rule.span);
            Some(self.exclusion(message, [clause(other, rule), clause(side, prohibition)]))
        };
        near.take(LISTED).filter_map(reason).collect()
    }

    /// The reasons for pairs of rules that meet on these sides of their scopes.
    fn between_rules(&mut self, alike: [bool; 3]) -> Vec<Exclusion> {
        let [first, second] = self.licences.map(|licence| &licence.usage().rules);
        // Rules that meet at no time are wanted too.
        let timeless =
            Vec::from_iter(second.iter().map(|it| Rule::default().within(it.scope().map(Names::clone))));
        let (overlaps, mut found) = (Overlaps::from_iter(&timeless), Vec::new());
        for one in first {
            let [actions, assets, parties] =
                [0, 1, 2].map(|side| if alike[side] { one.scope()[side].clone() } else { Names::Any });
            let sought = Rule { actions, assets, parties, ..Rule::default() };
            for (position, common) in overlaps.meeting(&sought).take(LISTED - found.len()) {
                found.push(self.between([one, &second[position]], alike, &common));
            }
            if found.len() >= LISTED {
                break;
            }
        }
        found
    }

    fn between(&mut self, rules: [&Rule; 2], alike: [bool; 3], common: &[Names; 3]) -> Exclusion {
        let right = words::right(&common[0], &common[1]);
        let at_rules = |words: [String; 2]| (0..2).zip(words).map(|(side, it)| (side, it, rules[side].span));
        let only = |[one, other]: &[String; 2]| {
            format!("the first allows it only {one}, and the second only {other}")
        };
        if !(alike[0] && alike[1]) {
            let [one, other] = rules.map(words::subject);
            let message = format!("the first is about {one}, and the second about {other}");
            return self.exclusion(message, at_rules([one, other]));
        }
        if let Some(side) = (0..2).find(|&side| rules[side].is_plainly_empty()) {
            let never = format!("{} never applies", rules[side].label);
            let message = format!("{right}: in the {}, {never}", SIDES[side]);
            return self.exclusion(message, [(side, never, rules[side].span)]);
        }
        if !alike[2] {
            let parties = rules.map(|rule| words::by(&rule.parties));
            return self.exclusion(format!("{right}: {}", only(&parties)), at_rules(parties));
        }
        let Some(parts) =
            product::exclusion(rules.map(|rule| &rule.guard), common.each_ref(), &mut self.prover)
        else {
            let message = format!("{right}: no use meets the conditions of both");
            return self.exclusion(message, at_rules(rules.map(|rule| rule.label.to_string())));
        };
        let in_words =
            |side: usize, parts: &[&Guard]| words::conditions(parts, self.licences[side].usage().clock);
        let demands = [0, 1].map(|side| in_words(side, &parts[side]));
        let mut clauses = Vec::new();
        for side in 0..2 {
            for part in &parts[side] {
                let mut span = Span::NONE;
                part.each_literal(&mut |literal| span = span.or(literal.span));
                clauses.push((side, in_words(side, &[part]), span.or(rules[side].span)));
            }
            let whole = (side, words::subject(rules[side]), rules[side].span);
            clauses.extend(parts[side].is_empty().then_some(whole));
        }
        let message = match parts.iter().position(Vec::is_empty) {
            None => only(&demands),
            Some(free) => format!(
                "the {} allows it only {}, which no use of the {} meets",
                SIDES[1 - free],
                demands[1 - free],
                SIDES[free]
            ),
        };
        self.exclusion(format!("{right}: {message}"), clauses)
    }
}
