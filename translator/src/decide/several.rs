//! A use that gives an attribute several values. It must be allowed with each of them in turn, so it is judged by
//! the one that fares worst. Tests for one of the values, such as `hasPart`, see them all.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rel_core::charging::Way;
use rel_core::usage::{Atom, Lookup, Relation, Rule};
use rel_core::{Name, Subject, Use, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::decide::rule::HeldRule;
use crate::licence::Licence;

/// How rules test an attribute.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tests {
    /// Whether some test is of one value.
    pub compares: bool,
    /// Whether some test holds if a certain value is among the use's, and whether some holds if it is not.
    pub seeks: bool,
    pub shuns: bool,
}

impl Tests {
    /// Whether several values are judged one at a time. A value that is shunned beside another would slip through.
    pub(crate) fn takes_turns(&self) -> bool {
        self.compares && !self.shuns
    }
}

/// How some rules test each attribute, by its plain name.
pub(crate) fn tests<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> FxHashMap<Name, Tests> {
    let mut all = FxHashMap::<Name, Tests>::default();
    for rule in rules {
        rule.guard.each_literal(&mut |literal| {
            let Atom::Context(test) = &literal.atom else { return };
            let tests = all.entry(Subject::plain(&test.attribute).into()).or_default();
            match (test.relation, literal.positive) {
                (Relation::Has, true) => tests.seeks = true,
                (Relation::Has, false) => tests.shuns = true,
                _ => tests.compares = true,
            }
        });
    }
    all
}

/// One of several values of an attribute, and what `forbids` finds against the use with that value alone.
pub(crate) fn forbidden_alone<T>(used: &Use, forbids: impl Fn(&Use) -> Option<T>) -> Option<(&Name, T)> {
    let several = used.context.iter().filter(|(_, values)| values.len() > 1);
    several.take(limits::VALUE_CHOICES).find_map(|(attribute, values)| {
        let mut single = used.clone();
        // A text with commas has its parts beside it.
        values.iter().filter(|value| !value.contains(',')).find_map(|value| {
            single.context.insert(attribute.clone(), vec![value.clone()]);
            Some((value, forbids(&single)?))
        })
    })
}

#[derive(Clone, Debug, Default)]
pub(super) struct Several {
    tests: OnceLock<FxHashMap<Name, Tests>>,
    rules: OnceLock<(Lookup<HeldRule>, Vec<Way>)>,
}

impl Several {
    fn tests(&self, licences: &[Licence], attribute: &str) -> Option<&Tests> {
        self.tests
            .get_or_init(|| tests(licences.iter().flat_map(|it| &it.usage().rules)))
            .get(Subject::plain(attribute))
    }

    /// The use with each text that lists values between commas taken apart, where rules look among the values.
    /// The whole stays beside its parts, since it may be a name.
    pub(super) fn split(&self, licences: &[Licence], used: &Use) -> Option<Use> {
        let mut split = None;
        for (attribute, values) in
            used.context.iter().filter(|(_, values)| values.iter().any(|it| it.contains(',')))
        {
            if self.tests(licences, attribute).is_some_and(|tests| !tests.compares) {
                let parts = values.iter().filter(|it| it.contains(',')).flat_map(|value| value.split(','));
                let parts = parts.map(str::trim).filter(|part| !part.is_empty()).map(Name::from);
                split
                    .get_or_insert_with(|| used.clone())
                    .context
                    .entry(attribute.clone())
                    .or_default()
                    .extend(parts);
            }
        }
        split
    }

    /// The use with one value for each attribute, such that whatever can pay for it could with any others.
    pub(super) fn worst(&self, licences: &[Licence], used: &Use) -> Option<Use> {
        let mut choices: Vec<Vec<(&Name, &Name)>> = Vec::new();
        for (attribute, values) in used.context.iter().filter(|(_, values)| values.len() > 1) {
            if used.values(attribute).is_some()
                && self.tests(licences, attribute).is_some_and(Tests::takes_turns)
            {
                choices
                    .push(BTreeSet::from_iter(values).into_iter().map(|value| (attribute, value)).collect());
            }
        }
        let count = choices.iter().try_fold(1usize, |count, values| count.checked_mul(values.len()));
        let count = count.filter(|&count| !choices.is_empty() && count <= limits::VALUE_CHOICES)?;
        let chosen = |mut number: usize| {
            let mut single = used.clone();
            for values in &choices {
                let (attribute, value) = values[number % values.len()];
                single.context.insert(attribute.clone(), vec![value.clone()]);
                number /= values.len();
            }
            single
        };
        let each: Vec<_> = (0..count).map(|number| self.ways(licences, &chosen(number))).collect();
        let is_no_better = |one: &Ways, other: &Ways| {
            other.as_ref().is_none_or(|other| one.as_ref().is_some_and(|one| one.is_subset(other)))
        };
        let worst =
            (0..count).min_by_key(|&number| each[number].as_ref().map_or(usize::MAX, FxHashSet::len))?;
        let serves = each.iter().all(|other| is_no_better(&each[worst], other))
            && is_no_better(&self.ways(licences, used), &each[worst]);
        serves.then(|| chosen(worst))
    }

    fn ways(&self, licences: &[Licence], used: &Use) -> Ways<'_> {
        let (lookup, ways) = self.rules.get_or_init(|| {
            let held = HeldRule::all(licences);
            let way = |held: HeldRule| {
                Way::new(
                    held.licence,
                    licences[held.licence].usage().clock,
                    held.rule().charges.iter().copied(),
                )
            };
            (held.clone().collect(), held.map(way).collect())
        });
        let covering = lookup.covering(used).into_iter().map(|rule| &ways[rule]);
        covering.map(|way| Some(way).filter(|way| !way.charges().is_empty())).collect()
    }
}

/// The ways in which a use can be paid for, or `None` if one is free.
type Ways<'a> = Option<FxHashSet<&'a Way>>;
