//! Two guards as one: whether it can hold, its plainest form, and if it cannot, why.

use rustc_hash::FxHashSet;

use crate::diagnostic::Span;
use crate::name::Name;
use crate::usage::{Atom, Guard, Literal, Names, Prover, Rule};

/// The most literals in a guard whose parts are held against each other.
const TIDY_UP_TO: usize = 128;

const SIDES: [fn(Name) -> Atom; 3] = [Atom::Action, Atom::Asset, Atom::Party];

/// The side of a scope that an atom asks about, the name that it asks for, and whether a member would do.
fn asked(atom: &Atom) -> Option<(usize, &Name, bool)> {
    match atom {
        Atom::Action(name) => Some((0, name, false)),
        Atom::Asset(name) => Some((1, name, false)),
        Atom::AssetIn(name) => Some((1, name, true)),
        Atom::Party(name) => Some((2, name, false)),
        Atom::PartyIn(name) => Some((2, name, true)),
        _ => None,
    }
}

/// Holds where both do, for uses within the scope.
pub(super) fn both(guards: [&Guard; 2], scope: [&Names; 3]) -> Guard {
    let sets = scope.map(|names| FxHashSet::from_iter(names.listed()));
    let decide = |literal: &Literal| {
        let (side, name, is_collection) = asked(&literal.atom)?;
        let truth = match scope[side] {
            Names::Any => return None,
            Names::Only(names) if names.len() == 1 && names[0] == *name => true,
            Names::Only(_) if is_collection || sets[side].contains(name) => return None,
            Names::Only(_) => false,
        };
        Some(truth == literal.positive)
    };
    let joined = Guard::all(guards.map(|guard| guard.given(decide)));
    let (extent, mut seen) = (joined.extent(), FxHashSet::default());
    let is_loose = |part: &Guard| match part {
        Guard::Is(Literal { atom: Atom::Before(end), positive: true, .. }) => extent.until != Some(*end),
        Guard::Is(Literal { atom: Atom::Before(start), .. }) => extent.from != Some(*start),
        _ => false,
    };
    Guard::all(joined.conjuncts().iter().filter(|&part| !is_loose(part) && seen.insert(part)).cloned())
}

/// What the scope says on each side that the guard asks about.
fn background(scope: [&Names; 3], guard: &Guard) -> Guard {
    let mut is_asked = [false; 3];
    guard.each_literal(&mut |literal| asked(&literal.atom).into_iter().for_each(|it| is_asked[it.0] = true));
    let listed = (0..3).filter(|&side| is_asked[side] && *scope[side] != Names::Any);
    Guard::all(listed.map(|side| {
        Guard::any(scope[side].listed().iter().map(|name| Guard::atom(SIDES[side](name.clone()), Span::NONE)))
    }))
}

/// False only if the rule provably pays for no use.
pub(super) fn may_apply(rule: &Rule, prover: &mut Prover) -> bool {
    let guard = Guard::all([background(rule.scope(), &rule.guard), rule.guard.clone()]);
    prover.turn_to(&guard);
    !rule.is_plainly_empty() && prover.is_satisfiable(&guard) != Some(false)
}

/// The same guard, without the options that the rest rules out and the parts that the rest implies. Duties all stay.
pub(super) fn tidied(guard: Guard, prover: &mut Prover) -> Guard {
    if !(2..=TIDY_UP_TO).contains(&guard.size()) {
        return guard;
    }
    let mut parts = guard.conjuncts().to_vec();
    for index in 0..parts.len() {
        if let Guard::Any(options) = parts[index].clone() {
            parts[index] = Guard::TRUE;
            let rest = Guard::all(parts.iter().cloned());
            prover.turn_to(&rest);
            let mut is_possible = |option: &Guard| {
                prover.is_satisfiable(&Guard::all([option.clone(), rest.clone()])) != Some(false)
            };
            parts[index] = Guard::any(options.into_iter().filter(|option| is_possible(option)));
        }
    }
    let mut parts = Guard::all(parts).conjuncts().to_vec();
    for index in (0..parts.len()).rev() {
        let (part, mut is_duty) = (parts.remove(index), false);
        part.each_literal(&mut |it| is_duty |= matches!(it.atom, Atom::Fulfilled(_) | Atom::Violated(_)));
        prover.turn_to(&part);
        if !parts.contains(&part) && (is_duty || !prover.implies(&Guard::all(parts.iter().cloned()), &part)) {
            parts.insert(index, part);
        }
    }
    Guard::all(parts)
}

/// Conditions of each of two guards that no use within the scope can meet together, and of which none can be spared.
/// `None` if there are none, or the guards are too long to tell.
pub fn exclusion<'a>(
    guards: [&'a Guard; 2],
    scope: [&Names; 3],
    prover: &mut Prover,
) -> Option<[Vec<&'a Guard>; 2]> {
    let background = background(scope, &Guard::all(guards.map(Guard::clone)));
    let mut excludes = |parts: &[Vec<&Guard>; 2]| {
        let all = Guard::all(parts.iter().flatten().copied().chain([&background]).cloned());
        prover.is_satisfiable(&all) == Some(false)
    };
    let mut parts = guards.map(|guard| Vec::from_iter(guard.conjuncts()));
    excludes(&parts).then_some(())?;
    for side in 0..2 {
        // Whole runs go first, so that a few clauses among thousands are found in few questions.
        let mut run = parts[side].len().next_power_of_two();
        while run > 0 {
            let mut start = 0;
            while start < parts[side].len() {
                let mut fewer = parts.clone();
                fewer[side].drain(start..parts[side].len().min(start + run));
                if excludes(&fewer) { parts = fewer } else { start += run }
            }
            run /= 2;
            (parts[side].len() <= TIDY_UP_TO * run.max(1)).then_some(())?;
        }
    }
    Some(parts)
}
