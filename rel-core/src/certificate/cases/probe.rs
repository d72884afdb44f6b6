//! The questions on which a proof splits into cases, and which answers can stand together.

use std::collections::BTreeSet;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use crate::decimal::Decimal;
use crate::name::Name;
use crate::scale::Scale;
use crate::time::SECOND;
use crate::usage::repeats::lies_within;
use crate::usage::{Atom, Relation};
use crate::value::Constant;

/// True, false or unknown.
pub(super) type Truth = Option<bool>;

/// In the order in which the cases of a split come.
pub(super) const TRUTHS: [Truth; 3] = [Some(true), Some(false), None];

/// Something of which a use gives one name, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::certificate) enum Field {
    Action,
    Asset,
    Party,
    /// The value of an attribute, if it has exactly one.
    Context(Name),
}

/// A question about one use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::certificate) enum Probe {
    /// Whether the field is one of these names. Unknown if the use gives none.
    Among(Field, Arc<BTreeSet<Name>>),
    Atom(Atom),
}

/// A whole number that a use may have: when it starts, or its value of an attribute as read in one type.
#[derive(PartialEq)]
pub(super) enum Quantity<'a> {
    Start,
    Reading {
        attribute: &'a Name,
        kind: Discriminant<Constant>,
        unit: Option<&'a Name>,
        scale: Option<Scale>,
    },
}

/// An atom that says on which side of a point a quantity lies.
pub(super) struct Threshold<'a> {
    pub quantity: Quantity<'a>,
    /// The least number that is not below the point.
    pub point: i128,
    /// The truth of the atom below the point.
    below: bool,
}

impl Probe {
    pub(super) fn threshold(&self) -> Option<Threshold<'_>> {
        let test = match self {
            Self::Atom(Atom::Before(instant)) => {
                return Some(Threshold { quantity: Quantity::Start, point: instant.0, below: true });
            }
            Self::Atom(Atom::Context(test))
                if matches!(test.relation, Relation::Less | Relation::Greater) =>
            {
                test
            }
            _ => return None,
        };
        let scale = test.constant.scale();
        let grain = match scale {
            Some(Scale::Truth) => Decimal::ONE,
            Some(Scale::TimeOfDay) => Decimal::ONE / SECOND,
            Some(Scale::Months) => Decimal::ONE / 2,
            None => 1,
        };
        let (position, unit) = match &test.constant {
            Constant::Text(_) => return None,
            Constant::Number(number, unit) => (number.0 / grain, unit.as_ref()),
            Constant::Time(instant) => (instant.0, None),
            Constant::Length(length) => (*length, None),
        };
        let (below, kind) = (test.relation == Relation::Less, discriminant(&test.constant));
        let quantity = Quantity::Reading { attribute: &test.attribute, kind, unit, scale };
        Some(Threshold { quantity, point: position + i128::from(!below), below })
    }

    /// False only if no use gives this answer.
    pub(super) fn can_be(&self, truth: Truth) -> bool {
        match (self, truth) {
            (Self::Among(Field::Action | Field::Asset, _), None) => false,
            (Self::Among(_, names), Some(true)) => !names.is_empty(),
            (
                Self::Atom(Atom::Before(_) | Atom::During(_) | Atom::Fulfilled(_) | Atom::Violated(_)),
                None,
            ) => false,
            (_, Some(truth))
                if let Some(threshold) = self.threshold()
                    && let Quantity::Reading { scale: Some(Scale::Truth), .. } = threshold.quantity =>
            {
                if truth == threshold.below {
                    threshold.point > 0
                } else {
                    threshold.point <= 1
                }
            }
            _ => true,
        }
    }

    /// False only if no use gives both answers.
    pub(super) fn goes_with(&self, truth: Truth, other: &Self, its_truth: Truth) -> bool {
        other.can_be(its_truth)
            && self.leaves(truth, other, its_truth)
            && other.leaves(its_truth, self, truth)
    }

    /// Half of [`goes_with`](Self::goes_with).
    fn leaves(&self, truth: Truth, other: &Self, its_truth: Truth) -> bool {
        match (self, other) {
            (Self::Among(field, names), Self::Among(its_field, others)) if field == its_field => {
                match (truth, its_truth) {
                    (None, Some(_)) => false,
                    (Some(true), Some(true)) => !names.is_disjoint(others),
                    (Some(true), Some(false)) => !names.is_subset(others),
                    _ => true,
                }
            }
            (Self::Among(Field::Context(attribute), names), Self::Atom(Atom::Context(test)))
                if *attribute == test.attribute && other.threshold().is_some() =>
            {
                match truth {
                    None => its_truth.is_none(),
                    Some(true) => names.iter().any(|name| test.compare(name) == its_truth),
                    Some(false) => true,
                }
            }
            (Self::Among(..), _) | (_, Self::Among(..)) => true,
            _ if self == other => truth == its_truth,
            (Self::Atom(Atom::During(windows)), Self::Atom(Atom::During(others))) => {
                !(truth == Some(true) && its_truth == Some(false) && lies_within(windows, others))
            }
            _ => match (self.threshold(), other.threshold(), truth, its_truth) {
                (Some(one), Some(two), truth, Some(its_truth)) if one.quantity == two.quantity => truth
                    .is_some_and(|truth| {
                        truth != one.below || its_truth == two.below || two.point < one.point
                    }),
                _ => true,
            },
        }
    }
}
