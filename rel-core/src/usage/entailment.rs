//! Whether one guard implies another, by cases. The proof checker trusts this file.

use rustc_hash::FxHashSet;

use super::atom::Atom;
use super::guard::{Guard, Literal};
use super::prover::Prover;
use super::regions::{Dimension, Region};
use crate::steps::{OutOfSteps, Steps};
use crate::time::Window;

/// The largest product of sizes for which shapes are compared part by part.
const PLAIN_SIZE: usize = 4096;

impl Guard {
    /// Whether `other` provably holds wherever this guard does. For many such questions, keep a [`Prover`].
    pub fn implies(&self, other: &Self) -> bool {
        Prover::default().implies(self, other)
    }

    /// False only if the guard provably never holds.
    pub fn is_satisfiable(&self) -> bool {
        !self.implies(&Self::FALSE)
    }

    /// A window outside which the guard never holds.
    pub fn extent(&self) -> Window {
        match self {
            Self::Is(Literal { atom: Atom::Before(instant), positive: true, .. }) => {
                Window { from: None, until: Some(*instant) }
            }
            Self::Is(Literal { atom: Atom::Before(instant), .. }) => {
                Window { from: Some(*instant), until: None }
            }
            Self::Is(_) => Window::ALWAYS,
            Self::All(parts) => parts.iter().map(Self::extent).fold(Window::ALWAYS, Window::intersect),
            Self::Any(parts) => parts.iter().map(Self::extent).reduce(Window::hull).unwrap_or(Window::ALWAYS),
        }
    }

    /// Goes through all regions. Equal remainders are visited once, so nested `or` is never multiplied out.
    pub(crate) fn entails(&self, other: &Self, steps: &mut Steps) -> Result<bool, OutOfSteps> {
        let mut open = vec![(self.clone(), other.clone(), Window::ALWAYS)];
        let (mut seen, repeats) = (FxHashSet::default(), self.repeats() || other.repeats());
        while let Some(case) = open.pop() {
            let (given, wanted, window) = &case;
            if given.plainly_implies(wanted) || seen.contains(&case) {
                continue;
            }
            let Some(dimension) = Dimension::next([given, wanted], *window, steps)? else { return Ok(false) };
            let regions = dimension.cut([given, wanted], steps)?;
            steps.spend(regions.len() * (given.size() + wanted.size()))?;
            open.extend(regions.iter().map(|region| {
                let [given, wanted] = [given, wanted].map(|guard| guard.inside(&dimension, region));
                // Only repeating windows still depend on the time, and other remainders must be seen to be equal.
                let window = match region {
                    _ if !(repeats && (given.repeats() || wanted.repeats())) => Window::ALWAYS,
                    Region::During(half) => window.intersect(*half),
                    _ => *window,
                };
                (given, wanted, window)
            }));
            seen.insert(case);
        }
        Ok(true)
    }

    fn repeats(&self) -> bool {
        let mut repeats = false;
        self.each_literal(&mut |literal| repeats |= matches!(literal.atom, Atom::During(_)));
        repeats
    }

    /// Implication that shows in the shapes alone.
    pub(crate) fn plainly_implies(&self, other: &Self) -> bool {
        let mut allowance = PLAIN_SIZE;
        self == other || self.implies_by_shape(other, &mut allowance)
    }

    fn implies_by_shape(&self, other: &Self, allowance: &mut usize) -> bool {
        let Some(rest) = allowance.checked_sub(1) else { return false };
        *allowance = rest;
        match (self, other) {
            (_, Self::All(wanted)) => wanted.iter().all(|part| self.implies_by_shape(part, allowance)),
            (Self::Any(given), _) => given.iter().all(|part| part.implies_by_shape(other, allowance)),
            (Self::Is(given), Self::Is(wanted)) => match (&given.atom, &wanted.atom) {
                _ if given.positive != wanted.positive => false,
                (Atom::Before(first), Atom::Before(second)) => {
                    if given.positive {
                        first <= second
                    } else {
                        first >= second
                    }
                }
                (first, second) => first == second,
            },
            _ => {
                matches!(self, Self::All(given) if given.iter().any(|part| part.implies_by_shape(other, allowance)))
                    || matches!(other, Self::Any(wanted) if wanted.iter().any(|part| self.implies_by_shape(part, allowance)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::{Relation, Test};
    use super::*;
    use crate::decimal::Decimal;
    use crate::diagnostic::Span;
    use crate::value::Constant;

    fn test(attribute: &str, relation: Relation, value: &str) -> Guard {
        let constant = Decimal::parse(value)
            .map_or_else(|| Constant::Text(value.into()), |number| Constant::Number(number, None));
        Guard::atom(
            Atom::Context(Arc::new(Test { attribute: attribute.into(), relation, constant })),
            Span::NONE,
        )
    }

    #[test]
    fn a_missing_value_is_neither_equal_nor_unequal() {
        let greek = test("spatial", Relation::Equal, "GR");
        assert!(!Guard::TRUE.implies(&Guard::any([greek.clone(), !greek.clone()])));
        assert!(greek.implies(&!test("spatial", Relation::Equal, "FR")));
    }

    #[test]
    fn no_time_of_day_lies_outside_the_regions() {
        let constant = Constant::typed("time", "00:00:00+14:00", &Default::default()).unwrap();
        let earlier = Test { attribute: "hour".into(), relation: Relation::Less, constant };
        assert_eq!(earlier.compare("00:00:00+14:30"), None);
        assert!(!Guard::atom(Atom::Context(Arc::new(earlier)), Span::NONE).is_satisfiable());
    }

    #[test]
    fn numbers_have_gaps() {
        let (below_ten, above_nine) =
            (test("size", Relation::Less, "10"), test("size", Relation::Greater, "9"));
        assert!((!above_nine.clone()).implies(&below_ten));
        assert!(Guard::all([below_ten, above_nine]).is_satisfiable());
    }

    #[test]
    fn a_conjunction_of_many_choices_is_not_multiplied_out() {
        let either = |n: usize| ["a", "b"].map(|side| test(&format!("{side}{n}"), Relation::Equal, "x"));
        let neither_other =
            |n: usize| ["a", "b"].map(|side| !test(&format!("{side}{n}"), Relation::Equal, "y"));
        let narrow = Guard::all((0..60).map(|n| Guard::any(either(n))));
        let wide = Guard::all((0..60).map(|n| Guard::any(neither_other(n))));
        assert!(narrow.implies(&wide));
        assert!(!wide.implies(&narrow));
    }

    #[test]
    fn long_lists_of_values_are_compared_in_any_order() {
        let among = |codes: &mut dyn Iterator<Item = usize>| {
            Guard::any(codes.map(|code| test("spatial", Relation::Equal, &format!("c{code}"))))
        };
        let (all, all_but_one) = (among(&mut (0..4000)), among(&mut (1..4000).rev()));
        assert!(all_but_one.implies(&all));
        assert!((!all.clone()).implies(&!all_but_one.clone()));
        let difference = Guard::all([all, !all_but_one]).example(&crate::history::Use::new(
            "play",
            "a",
            crate::time::Instant(0),
        ));
        assert_eq!(difference.unwrap().value("spatial").unwrap(), "c0");
    }
}
