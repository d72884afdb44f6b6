//! What a rule asks of a use, scope and guard together, as a formula over [probes](Probe).

use std::sync::Arc;

use super::probe::{Field, Probe, TRUTHS, Truth};
use crate::name::Name;
use crate::usage::{Atom, Guard, Literal, Names, Relation, Rule, Test};
use crate::value::Constant;

/// Parts are shared, since many rules may be routed to one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Formula {
    /// The probe has this answer.
    Is(Probe, Truth),
    All(Arc<[Formula]>),
    Any(Arc<[Formula]>),
}

impl Formula {
    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    /// Parts stay whole, so that a long guard that two rules share is still seen to be the same.
    fn join(conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined = Vec::new();
        for part in parts {
            match part.constant() {
                Some(value) if value == conjunction => {}
                Some(_) => return part,
                None => joined.push(part),
            }
        }
        match <[Self; 1]>::try_from(joined) {
            Ok([only]) => only,
            Err(joined) if conjunction => Self::All(joined.into()),
            Err(joined) => Self::Any(joined.into()),
        }
    }

    pub(super) fn constant(&self) -> Option<bool> {
        match self {
            Self::All(parts) if parts.is_empty() => Some(true),
            Self::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// Holds exactly where the rule covers the use.
    pub(super) fn of_rule(rule: &Rule) -> Self {
        let scope =
            [(Field::Action, &rule.actions), (Field::Asset, &rule.assets), (Field::Party, &rule.parties)];
        let listed = scope.into_iter().filter(|(_, names)| **names != Names::Any);
        let scope = listed.map(|(field, names)| Self::among(field, names.listed(), Some(true)));
        Self::all(scope.chain([Self::of_guard(&rule.guard)]))
    }

    fn of_guard(guard: &Guard) -> Self {
        match guard {
            Guard::Is(literal) => Self::of_literal(literal),
            Guard::All(parts) => Self::all(parts.iter().map(Self::of_guard)),
            Guard::Any(parts) => Self::any(parts.iter().map(Self::of_guard)),
        }
    }

    fn among(field: Field, names: &[Name], truth: Truth) -> Self {
        Self::Is(Probe::Among(field, Arc::new(names.iter().cloned().collect())), truth)
    }

    /// Spells out how the atom depends on others, so that few pairs of probes have to be related.
    fn of_literal(literal: &Literal) -> Self {
        let (positive, truth) = (literal.positive, Some(literal.positive));
        let is = |atom: Atom, truth: bool| Self::Is(Probe::Atom(atom), Some(truth));
        let named = |field: Field, name: &Name, truth: bool| {
            Self::among(field, std::slice::from_ref(name), Some(truth))
        };
        let member = |field: Field, collection: &Name, atom: Atom| {
            let listed = Self::all([named(field.clone(), collection, false), is(atom, positive)]);
            if positive { Self::any([named(field, collection, true), listed]) } else { listed }
        };
        let test = match &literal.atom {
            Atom::Context(test) => test,
            Atom::Action(name) => return named(Field::Action, name, positive),
            Atom::Asset(name) => return named(Field::Asset, name, positive),
            Atom::Party(name) => return named(Field::Party, name, positive),
            atom @ Atom::AssetIn(collection) => return member(Field::Asset, collection, atom.clone()),
            atom @ Atom::PartyIn(collection) => return member(Field::Party, collection, atom.clone()),
            Atom::During(periodic) if periodic.count.is_some_and(|count| count <= SPELT_OUT_WINDOWS) => {
                let windows = Guard::any(periodic.windows().map(|it| Guard::within(it, literal.span)));
                return Self::of_guard(&if positive { windows } else { !windows });
            }
            atom => return is(atom.clone(), positive),
        };
        let field = Field::Context(test.attribute.clone());
        let with = |relation, constant| {
            Atom::Context(Arc::new(Test { attribute: test.attribute.clone(), relation, constant }))
        };
        let related = |relation, truth| is(with(relation, test.constant.clone()), truth);
        let equal = || match &test.constant {
            Constant::Text(text) => named(field.clone(), text, positive),
            // Not to be equal is to be less or greater.
            _ => Self::join(
                positive,
                [related(Relation::Less, !positive), related(Relation::Greater, !positive)],
            ),
        };
        match test.relation {
            Relation::Equal => equal(),
            Relation::Less | Relation::Greater if matches!(test.constant, Constant::Text(_)) => Self::any([]),
            Relation::Less | Relation::Greater => Self::Is(Probe::Atom(literal.atom.clone()), truth),
            Relation::Has => Self::any([
                equal(),
                Self::all([Self::among(field.clone(), &[], None), related(Relation::Has, positive)]),
            ]),
            Relation::Within | Relation::IsA => {
                let collection = Name::from(test.constant.to_string());
                member(field.clone(), &collection, with(Relation::Within, Constant::Text(collection.clone())))
            }
        }
    }

    pub(super) fn each_probe<'a>(&'a self, visit: &mut impl FnMut(&'a Probe)) {
        match self {
            Self::Is(probe, _) => visit(probe),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.each_probe(visit)),
        }
    }

    pub(super) fn size(&self) -> usize {
        let mut size = 0;
        self.each_probe(&mut |_| size += 1);
        size
    }

    /// What is left of it among the uses that give the probe this answer.
    pub(super) fn given(&self, probe: &Probe, truth: Truth) -> Self {
        match self {
            Self::All(parts) => Self::all(parts.iter().map(|part| part.given(probe, truth))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.given(probe, truth))),
            Self::Is(other, wanted) if !probe.goes_with(truth, other, *wanted) => Self::any([]),
            Self::Is(other, wanted) if forces(probe, truth, other, *wanted) => Self::all([]),
            Self::Is(Probe::Among(field, names), wanted)
                if let (Probe::Among(its_field, excluded), Some(false)) = (probe, truth)
                    && field == its_field
                    && !names.is_disjoint(excluded) =>
            {
                let rest = names.difference(excluded).cloned().collect();
                Self::Is(Probe::Among(field.clone(), Arc::new(rest)), *wanted)
            }
            Self::Is(..) => self.clone(),
        }
    }

    /// Implication that shows in the shapes alone. False too if it takes more steps than are allowed.
    pub(super) fn plainly_implies(&self, wanted: &Self, allowance: &mut usize) -> bool {
        let Some(rest) = allowance.checked_sub(1) else { return false };
        *allowance = rest;
        match (self, wanted) {
            (Self::Is(probe, truth), Self::Is(other, its_truth)) => forces(probe, *truth, other, *its_truth),
            _ if self == wanted => true,
            (Self::All(given), Self::All(_) | Self::Any(_)) if given.last() == Some(wanted) => true,
            (_, Self::All(parts)) => parts.iter().all(|part| self.plainly_implies(part, allowance)),
            (Self::Any(given), _) => given.iter().all(|part| part.plainly_implies(wanted, allowance)),
            _ => {
                matches!(self, Self::All(given) if given.iter().any(|part| part.plainly_implies(wanted, allowance)))
                    || matches!(wanted, Self::Any(parts) if parts.iter().any(|part| self.plainly_implies(part, allowance)))
            }
        }
    }
}

/// A repeating window with no more repeats than this is read as plain windows. Stored cases depend on the number.
const SPELT_OUT_WINDOWS: u64 = 1_000;

/// Whether the first answer leaves the other probe none but the one wanted.
fn forces(probe: &Probe, truth: Truth, other: &Probe, wanted: Truth) -> bool {
    TRUTHS.into_iter().all(|answer| answer == wanted || !probe.goes_with(truth, other, answer))
}
