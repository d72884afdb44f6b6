//! Cuts the uses into finitely many regions, in each of which some literals are constant.
//!
//! Every proof rests on one fact about this file: each possible use falls in one of the regions of a cut.
//! A cut may have regions that no use falls in; that can cost a proof, and never makes a false one.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::atom::{Atom, Relation, Test};
use super::guard::{Guard, Literal};
use super::repeats;
use super::representatives::{representatives, units};
use crate::name::Name;
use crate::scale::Scale;
use crate::steps::{OutOfSteps, Steps};
use crate::time::{Instant, Window};
use crate::value::Constant;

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
    /// Which repeating windows are open, as they are at each of these instants.
    Repeats(Vec<Instant>),
    /// The truth of an atom, taken to be independent of nearly all others.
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
    /// An instant that stands for all at which the same repeating windows are open.
    At(Instant),
    Truth(Option<bool>),
}

/// What a test asks of an attribute. Tests that ask different things are related through its value.
#[derive(PartialEq)]
enum Asks {
    Order,
    AnyValue,
    Membership,
}

impl Asks {
    fn of(test: &Test) -> Self {
        match test.relation {
            Relation::Equal | Relation::Less | Relation::Greater => Self::Order,
            Relation::Has => Self::AnyValue,
            Relation::Within | Relation::IsA => Self::Membership,
        }
    }
}

/// A collection is named by its spelling, whatever its type.
fn scale_of(test: &Test) -> Option<Scale> {
    test.constant.scale().filter(|_| Asks::of(test) != Asks::Membership)
}

impl Dimension {
    fn of(atom: &Atom) -> Self {
        match atom {
            Atom::Action(_) => Self::Action,
            Atom::Asset(_) => Self::Asset,
            Atom::Party(_) => Self::Party,
            Atom::Before(_) => Self::Time,
            Atom::Context(test) if Asks::of(test) == Asks::Order => {
                Self::Value(test.attribute.clone(), scale_of(test))
            }
            _ => Self::Fact(atom.clone()),
        }
    }

    fn is_read_by(&self, test: &Test) -> bool {
        matches!(self, Self::Value(attribute, scale) if *attribute == test.attribute && *scale == scale_of(test))
    }

    /// Time if the guards mention it, else the dimension of their first literal, or one that relates it to others.
    /// The uses in question start within `window`.
    pub(crate) fn next<'a>(
        guards: impl IntoIterator<Item = &'a Guard> + Clone,
        window: Window,
        steps: &mut Steps,
    ) -> Result<Option<Self>, OutOfSteps> {
        let each_atom = |visit: &mut dyn FnMut(&'a Atom)| {
            guards
                .clone()
                .into_iter()
                .for_each(|guard| guard.each_literal(&mut |literal| visit(&literal.atom)))
        };
        let (mut first, mut timed) = (None, false);
        each_atom(&mut |atom| {
            first.get_or_insert(atom);
            timed |= matches!(atom, Atom::Before(_));
        });
        let wider = match first {
            _ if timed => Some(Self::Time),
            Some(Atom::During(_)) => {
                let mut all = FxHashSet::default();
                each_atom(&mut |atom| {
                    all.extend(if let Atom::During(it) = atom { Some(**it) } else { None })
                });
                repeats::representatives(&Vec::from_iter(all), window, steps)?.map(Self::Repeats)
            }
            Some(Atom::Context(test)) if Asks::of(test) != Asks::Order => {
                let (value, mut is_mixed) = (Self::Value(test.attribute.clone(), scale_of(test)), false);
                each_atom(
                    &mut |atom| is_mixed |= matches!(atom, Atom::Context(other) if Asks::of(other) != Asks::of(test) && value.is_read_by(other)),
                );
                is_mixed.then_some(value)
            }
            _ => None,
        };
        Ok(wider.or_else(|| first.map(Self::of)))
    }

    /// Regions that cover the dimension. Time is only halved, so hundreds of windows take few steps.
    pub(crate) fn cut<'a>(
        &self,
        guards: impl IntoIterator<Item = &'a Guard>,
        steps: &mut Steps,
    ) -> Result<Vec<Region>, OutOfSteps> {
        let (mut instants, mut constants, mut has_collections) = (Vec::new(), BTreeSet::new(), false);
        for guard in guards {
            guard.each_literal(&mut |literal| match &literal.atom {
                Atom::Context(test) if self.is_read_by(test) && Asks::of(test) == Asks::Membership => {
                    has_collections = true;
                    constants.insert(Constant::Text(test.constant.to_string().into()));
                }
                Atom::Context(test) if self.is_read_by(test) => _ = constants.insert(test.constant.clone()),
                atom if Self::of(atom) != *self => {}
                Atom::Before(instant) => instants.push(*instant),
                Atom::Action(name) | Atom::Asset(name) | Atom::Party(name) => {
                    _ = constants.insert(Constant::Text(name.clone()))
                }
                _ => {}
            });
        }
        // Each number is tried in each unit.
        steps.spend(10 * constants.len() * units(&constants).len())?;
        let alike = || representatives(&constants).into_iter().map(|value| Region::Like(Some(value)));
        Ok(match self {
            Self::Time => halves(instants),
            Self::Repeats(instants) => instants.iter().copied().map(Region::At).collect(),
            Self::Value(_, Some(scale)) => {
                scale.representatives(&constants).map(Some).chain([None]).map(Region::Like).collect()
            }
            Self::Value(..) if !has_collections && let Some(pivot) = middle_text(&constants) => {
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
            (Self::Repeats(_), Region::At(at), Atom::During(periodic)) => Some(periodic.contains(*at)),
            (Self::Value(..), Region::Like(given), Atom::Context(test)) if self.is_read_by(test) => {
                match (Asks::of(test), given) {
                    // It may have several values.
                    (Asks::AnyValue, None) => return None,
                    (_, None) => None,
                    (Asks::Order, Some(given)) => test.compare(given),
                    (Asks::AnyValue, Some(given)) => test.constant.order(given).map(Ordering::is_eq),
                    (Asks::Membership, Some(given)) => {
                        Some((*given == test.constant.to_string()).then_some(true)?)
                    }
                }
            }
            (Self::Value(attribute, _), Region::Half { pivot, below }, Atom::Context(test)) => {
                match &test.constant {
                    Constant::Text(text)
                        if test.attribute == *attribute
                            && matches!(test.relation, Relation::Equal | Relation::Has)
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
            (Self::Fact(Atom::Context(fact)), Region::Truth(truth), Atom::Context(test))
                if [fact, test].iter().all(|test| Asks::of(test) == Asks::Membership)
                    && (&fact.attribute, &fact.constant) == (&test.attribute, &test.constant) =>
            {
                *truth
            }
            (Self::Fact(Atom::During(fact)), &Region::Truth(Some(is_open)), Atom::During(other)) => {
                let (part, whole) = if is_open { (fact, other) } else { (other, fact) };
                Some(repeats::lies_within(part, whole).then_some(is_open)?)
            }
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

impl Guard {
    /// What is left of the guard inside a region.
    pub(crate) fn inside(&self, dimension: &Dimension, region: &Region) -> Self {
        self.given(|literal| dimension.decides(region, literal))
    }
}
