//! The uses that a rule and a prohibition both concern.

use rel_core::facts::Axioms;
use rel_core::usage::{self, Atom, Guard, Literal, Names, Relation, Rule};
use rel_core::{Constant, Name, Span};
use rustc_hash::FxHashSet;

use crate::licence::Licence;

pub(super) fn sides(rule: &Rule) -> [&Names; 3] {
    [&rule.actions, &rule.assets, &rule.parties]
}

/// The attributes to which a rule demands that a use gives one text, each with that text.
pub(super) fn demanded_values(rule: &Rule) -> impl Iterator<Item = (&Name, &Name)> {
    rule.guard.conjuncts().iter().filter_map(|part| match part {
        Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. }) => match &test.constant {
            Constant::Text(text) if test.relation == Relation::Equal => Some((&test.attribute, text)),
            _ => None,
        },
        _ => None,
    })
}

/// Holds of the uses that a rule covers.
pub(super) fn extent(rule: &Rule) -> Guard {
    let atoms: [fn(Name) -> Atom; 3] = [Atom::Action, Atom::Asset, Atom::Party];
    let side = |(names, atom): (&Names, fn(Name) -> Atom)| match names {
        Names::Any => Guard::TRUE,
        Names::Only(names) => {
            Guard::any(names.iter().map(|name| Guard::atom(atom(name.clone()), Span::NONE)))
        }
    };
    Guard::all([rule.guard.clone()].into_iter().chain(sides(rule).into_iter().zip(atoms).map(side)))
}

/// The rule that covers what both do, unless they have no name in common on some side.
pub(super) fn overlap(one: &Rule, other: &Rule, licences: [&Licence; 2]) -> Option<Rule> {
    let side = |one: &Names, other: &Names| match (one, other) {
        (Names::Any, names) | (names, Names::Any) => Some(names.clone()),
        (Names::Only(one), Names::Only(other)) => {
            let other: FxHashSet<_> = other.iter().collect();
            let both: Vec<_> = one.iter().filter(|name| other.contains(name)).cloned().collect();
            (!both.is_empty()).then_some(Names::Only(both))
        }
    };
    let mut both = Rule {
        actions: side(&one.actions, &other.actions)?,
        assets: side(&one.assets, &other.assets)?,
        parties: side(&one.parties, &other.parties)?,
        guard: Guard::all([one.guard.clone(), other.guard.clone(), as_known(one, other, licences)]),
        ..Rule::default()
    };
    both.guard = extent(&both);
    Some(both)
}

/// Holds of the uses that agree with what the licences and their facts say is in a collection.
fn as_known(rule: &Rule, ban: &Rule, licences: [&Licence; 2]) -> Guard {
    let given = Licence::facts_of(licences);
    let sentences = licences.iter().filter_map(|licence| licence.meaning.spoken.as_ref());
    let facts = sentences.fold(given.clone(), |all, sentence| all.and(&sentence.facts()));
    let Some(axioms) = Axioms::about(&facts, [rule, ban]) else { return without_guesses(rule, ban) };
    let applied = axioms
        .applied(&usage::Licence { rules: vec![rule.clone(), ban.clone()], ..Default::default() })
        .rules;
    let known = [without_guesses(&applied[0], &applied[1]), axioms.without_additions(&given, [rule, ban])];
    Guard::all(applied.into_iter().map(|rule| rule.guard).chain(known))
}

/// Any asset might be in a collection whose members nobody lists. This holds where a rule on such a collection meets a
/// prohibition without that guess.
fn without_guesses(rule: &Rule, ban: &Rule) -> Guard {
    let collection = |literal: &Literal| match &literal.atom {
        Atom::AssetIn(name) if literal.positive => Some(name.clone()),
        _ => None,
    };
    let mut own = FxHashSet::default();
    rule.guard.each_literal(&mut |literal| own.extend(collection(literal)));
    match ban.assets {
        _ if own.is_empty() => Guard::TRUE,
        Names::Any => {
            ban.guard.given(|literal| collection(literal).filter(|it| !own.contains(it)).map(|_| false))
        }
        Names::Only(_) => rule.guard.substitute(&mut |literal| match collection(literal) {
            Some(name) => Guard::atom(Atom::Asset(name), Span::NONE),
            None => Guard::Is(literal.clone()),
        }),
    }
}
