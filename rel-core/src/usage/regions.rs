//! Cuts the uses into finitely many regions, in each of which some literals are constant.
//!
//! Every proof rests on one fact about this file: each possible use falls in one of the regions of a cut.
//! A cut may have regions that no use falls in; that can cost a proof, and never makes a false one.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Atom, Duty, Guard, Literal, Relation};
use crate::scale::Scale;
use crate::steps::{OutOfSteps, Steps};
use crate::time::{Instant, SECOND, Window};
use crate::{Constant, Decimal, Name, limits};

/// With more texts than this, a cut halves them, so that a long list of values costs no square.
const FEW_TEXTS: usize = 32;

/// Something that a use has exactly one of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Dimension {
    Action,
    Asset,
    Party,
    Time,
    /// The single value of a context attribute: as it lies on a scale, or else as text, number, time and length.
    Value(Name, Option<Scale>),
    /// The truth of an atom, taken to be independent of all others.
    Fact(Atom),
}

/// A region of one dimension.
#[derive(Clone, Debug)]
pub(crate) enum Region {
    /// This name or value, standing for all that the literals cannot tell from it. `None` is absence.
    Like(Option<Name>),
    /// Any single value that sorts before this text, or any that does not.
    Half {
        pivot: Name,
        below: bool,
    },
    During(Window),
    Truth(Option<bool>),
}

impl Dimension {
    fn of(atom: &Atom) -> Self {
        match atom {
            Atom::Action(_) => Self::Action,
            Atom::Asset(_) => Self::Asset,
            Atom::Party(_) => Self::Party,
            Atom::Before(_) => Self::Time,
            Atom::Context(test)
                if matches!(test.relation, Relation::Equal | Relation::Less | Relation::Greater) =>
            {
                Self::Value(test.attribute.clone(), test.constant.scale())
            }
            _ => Self::Fact(atom.clone()),
        }
    }

    /// Time if the guards mention it, else the dimension of their first literal.
    pub(crate) fn next<'a>(guards: impl IntoIterator<Item = &'a Guard>) -> Option<Self> {
        let (mut first, mut timed) = (None, false);
        for guard in guards {
            guard.each_literal(&mut |literal| {
                first.get_or_insert(&literal.atom);
                timed |= matches!(literal.atom, Atom::Before(_));
            });
        }
        if timed { Some(Self::Time) } else { first.map(Self::of) }
    }

    /// Regions that cover the dimension. Time is only halved, so hundreds of windows take few steps.
    pub(crate) fn cut<'a>(
        &self,
        guards: impl IntoIterator<Item = &'a Guard>,
        steps: &mut Steps,
    ) -> Result<Vec<Region>, OutOfSteps> {
        let (mut instants, mut constants) = (Vec::new(), BTreeSet::new());
        for guard in guards {
            guard.each_literal(&mut |literal| match &literal.atom {
                atom if Self::of(atom) != *self => {}
                Atom::Before(instant) => instants.push(*instant),
                Atom::Action(name) | Atom::Asset(name) | Atom::Party(name) => {
                    _ = constants.insert(Constant::Text(name.clone()))
                }
                Atom::Context(test) => _ = constants.insert(test.constant.clone()),
                _ => {}
            });
        }
        // Each number is tried in each unit.
        steps.spend(10 * constants.len() * units(&constants).len())?;
        let alike = || representatives(&constants).into_iter().map(|value| Region::Like(Some(value)));
        Ok(match self {
            Self::Time => halves(instants),
            Self::Value(_, Some(scale)) => {
                scale.representatives(&constants).map(Some).chain([None]).map(Region::Like).collect()
            }
            Self::Value(..) if let Some(pivot) = middle_text(&constants) => {
                let half = |below| Region::Half { pivot: pivot.clone(), below };
                vec![half(true), half(false), Region::Like(None)]
            }
            Self::Action | Self::Asset => alike().collect(),
            Self::Party | Self::Value(..) => alike().chain([Region::Like(None)]).collect(),
            Self::Fact(Atom::During(_) | Atom::Fulfilled(_) | Atom::Violated(_)) => {
                [false, true].map(Some).map(Region::Truth).into()
            }
            Self::Fact(_) => [None, Some(false), Some(true)].map(Region::Truth).into(),
        })
    }

    /// Whether the literal holds throughout the region or nowhere in it; `None` if the region does not say.
    pub(crate) fn decides(&self, region: &Region, literal: &Literal) -> Option<bool> {
        let truth = match (self, region, &literal.atom) {
            (Self::Action, Region::Like(given), Atom::Action(name))
            | (Self::Asset, Region::Like(given), Atom::Asset(name))
            | (Self::Party, Region::Like(given), Atom::Party(name)) => {
                given.as_ref().map(|given| given == name)
            }
            (Self::Party, Region::Like(None), Atom::PartyIn(_)) => None,
            (Self::Asset, Region::Like(Some(given)), Atom::AssetIn(name))
            | (Self::Party, Region::Like(Some(given)), Atom::PartyIn(name))
                if given == name =>
            {
                Some(true)
            }
            (Self::Time, Region::During(window), Atom::Before(instant)) if window.from >= Some(*instant) => {
                Some(false)
            }
            (Self::Time, Region::During(window), Atom::Before(instant))
                if window.until.is_some_and(|until| until <= *instant) =>
            {
                Some(true)
            }
            (Self::Value(..), Region::Like(given), atom @ Atom::Context(test)) if Self::of(atom) == *self => {
                given.as_ref().and_then(|given| test.compare(given))
            }
            (Self::Value(attribute, _), Region::Half { pivot, below }, Atom::Context(test)) => {
                match &test.constant {
                    Constant::Text(text)
                        if test.attribute == *attribute
                            && test.relation == Relation::Equal
                            && (text < pivot) != *below =>
                    {
                        Some(false)
                    }
                    Constant::Text(_)
                        if test.attribute == *attribute
                            && matches!(test.relation, Relation::Less | Relation::Greater) =>
                    {
                        None
                    }
                    _ => return None,
                }
            }
            (Self::Fact(fact), Region::Truth(truth), atom) if fact == atom => *truth,
            _ => return None,
        };
        Some(truth == Some(literal.positive))
    }
}

fn halves(mut instants: Vec<Instant>) -> Vec<Region> {
    instants.sort_unstable();
    let middle = instants.get(instants.len() / 2).copied();
    vec![
        Region::During(Window { from: None, until: middle }),
        Region::During(Window { from: middle, until: None }),
    ]
}

fn middle_text(constants: &BTreeSet<Constant>) -> Option<&Name> {
    // Texts sort first.
    match (constants.iter().nth(constants.len() / 2)?, constants.last()?) {
        (Constant::Text(middle), Constant::Text(_)) if constants.len() > FEW_TEXTS => Some(middle),
        _ => None,
    }
}

/// A name that is not taken.
pub(crate) fn other_name(taken: impl Fn(&str) -> bool) -> Name {
    let mut name = String::from("urn:example:other");
    while taken(&name) {
        name.push_str("-one");
    }
    name.into()
}

/// Values such that the constants tell no value from all of them: each text, another text, and for each ordered
/// type and unit the constants with a point in each gap, spelt unlike any text.
fn representatives(constants: &BTreeSet<Constant>) -> Vec<Name> {
    let is_text = |text: &str| constants.contains(&Constant::Text(text.into()));
    let mut values = vec![other_name(is_text)];
    let (mut numbers, mut times, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for constant in constants {
        match constant {
            Constant::Text(text) => values.push(text.clone()),
            Constant::Number(number, _) => numbers.push(number.0),
            Constant::Time(time) => times.push(time.0),
            Constant::Length(length) => lengths.push(*length),
        }
    }
    let numbers = around(&numbers, Decimal::ONE);
    let ordered = (std::iter::once(None).chain(units(constants).into_iter().map(Some)).flat_map(|unit| {
        numbers.iter().map(move |&number| Constant::Number(Decimal(number), unit.cloned()))
    }))
    .chain(around(&times, SECOND).into_iter().map(|time| Constant::Time(Instant(time))))
    .chain(around(&lengths, SECOND).into_iter().map(Constant::Length));
    values.extend(ordered.map(|constant| {
        let mut spelling = constant.to_string();
        while is_text(&spelling) {
            match constant {
                Constant::Number(..) => spelling.insert(usize::from(spelling.starts_with('-')), '0'),
                _ => spelling.push(' '),
            }
        }
        Name::from(spelling)
    }));
    values
}

fn units(constants: &BTreeSet<Constant>) -> BTreeSet<&Name> {
    let units = constants.iter().map(|constant| match constant {
        Constant::Number(_, unit) => unit.as_ref(),
        _ => None,
    });
    units.flatten().collect()
}

/// The points and their neighbours, which fall in every gap. Rounder ones come first, for witnesses.
fn around(points: &[i128], unit: i128) -> Vec<i128> {
    let offsets = [0, unit, -unit, unit / 2, 1, -1];
    offsets.iter().flat_map(|offset| points.iter().map(move |point| point + offset)).collect()
}

impl Guard {
    /// What is left of the guard inside a region.
    pub(crate) fn inside(&self, dimension: &Dimension, region: &Region) -> Self {
        self.given(|literal| dimension.decides(region, literal))
    }

    /// Whether [`refined`](Self::refined) would change it.
    pub(crate) fn is_coarse(atom: &Atom) -> bool {
        match atom {
            Atom::Fulfilled(_) => true,
            Atom::Violated(duty) => duty.iri.is_some() || !duty.terms.is_empty(),
            Atom::During(periodic) => periodic.count.is_some_and(|count| count <= limits::UNROLLED_WINDOWS),
            _ => false,
        }
    }

    /// The same guard in atoms that depend less on each other: a duty by each of its names, and a repeating
    /// window by each of its windows.
    pub(crate) fn refined(&self, steps: &mut Steps) -> Result<Self, OutOfSteps> {
        steps.spend(self.unrolling_cost(|_| true))?;
        Ok(self.substitute(&mut |literal| {
            let by_name = |duty: &Duty, atom: fn(Arc<Duty>) -> Atom| {
                Self::any(duty.names().map(|name| Self::atom(atom(Arc::new(Duty::to(name))), literal.span)))
            };
            let refined = match &literal.atom {
                Atom::Fulfilled(duty) => {
                    Self::all([by_name(duty, Atom::Fulfilled), !by_name(duty, Atom::Violated)])
                }
                Atom::Violated(duty) => by_name(duty, Atom::Violated),
                _ => return literal.unrolled(),
            };
            if literal.positive { refined } else { !refined }
        }))
    }

    /// The steps that it takes to have these of its literals [unrolled](Literal::unrolled).
    pub(super) fn unrolling_cost(&self, is_chosen: impl Fn(&Literal) -> bool) -> usize {
        let mut windows = 0;
        self.each_literal(&mut |literal| match &literal.atom {
            atom @ Atom::During(periodic) if Self::is_coarse(atom) && is_chosen(literal) => {
                windows += periodic.count.unwrap_or(0) as usize;
            }
            _ => {}
        });
        4 * windows
    }
}

impl Literal {
    /// A repeating window with few repeats as plain windows; any other literal as it is.
    pub fn unrolled(&self) -> Guard {
        match &self.atom {
            Atom::During(periodic) if Guard::is_coarse(&self.atom) => {
                let windows = Guard::any(periodic.windows().map(|window| Guard::within(window, self.span)));
                if self.positive { windows } else { !windows }
            }
            _ => Guard::Is(self.clone()),
        }
    }
}
