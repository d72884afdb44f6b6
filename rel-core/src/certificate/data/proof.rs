//! Proofs as plain data. They name rules by position, from 0.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::guard::AtomData;
use super::licence::ChargeData;
use super::text::{Length, Text};
use crate::certificate::cases::Step;
use crate::certificate::cases::probe::{Field, Probe};
use crate::compare::Direction;
use crate::compare::bound::Bound;
use crate::compare::proof::{Argument, Proof, Room, Tallied, Tally, sorted};
use crate::meter::{Gauge, Meter};
use crate::name::Name;
use crate::time::{Instant, Window};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::certificate) struct ProofData {
    routes: Vec<(usize, usize)>,
    bounds: Vec<BoundedMeter>,
    tallies: Vec<TallyData>,
    /// For each inner rule. Left out if they could not be written down within the limits.
    #[serde(skip_serializing_if = "Option::is_none")]
    cases: Option<Vec<Vec<StepData>>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct BoundedMeter {
    meter: MeterData,
    by: BoundData,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct MeterData {
    owner: u32,
    gauge: GaugeData,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum GaugeData {
    Uses(Text<Length>),
    FirstUse,
    TimeSpent(Text<Length>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum BoundData {
    Meter(MeterData),
    InStep(MeterData),
    Sum(Vec<ChargeData>),
    Window { from: Option<Text<Instant>>, until: Option<Text<Instant>> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TallyData {
    classes: Vec<ClassData>,
    argument: ArgumentData,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ClassData {
    rule: usize,
    options: Vec<usize>,
}

/// Where the gauge of a meter is plain, its owner stands for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ArgumentData {
    Hall(Vec<UnionData>),
    Invariant(Vec<StatesData>),
    Relay(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct UnionData {
    rules: Vec<usize>,
    loads: Vec<Text<u64>>,
    cut: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StatesData {
    inner: Readings,
    outer: Vec<Readings>,
}

/// The owner of each count that has moved, and what it shows.
type Readings = Vec<(u32, Text<u64>)>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StepData {
    Shape,
    Atom(AtomData),
    Among { field: FieldData, names: Vec<Name> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum FieldData {
    Action,
    Asset,
    Party,
    Context(Name),
}

impl ProofData {
    pub(in crate::certificate) fn of(proof: &Proof, cases: Option<Vec<Vec<Step>>>) -> Self {
        let bounded =
            |(&meter, bound): (&Meter, &Bound)| BoundedMeter { meter: meter.into(), by: bound.into() };
        Self {
            routes: sorted(proof.routes.iter().copied()),
            bounds: BTreeMap::from_iter(&proof.bounds).into_iter().map(bounded).collect(),
            tallies: proof.tallies.iter().map(TallyData::from).collect(),
            cases: cases
                .map(|cases| cases.iter().map(|steps| steps.iter().map(StepData::from).collect()).collect()),
        }
    }

    /// The proof, if the licences have all the rules that it names.
    pub(in crate::certificate) fn proof(&self, direction: Direction) -> Result<Proof, String> {
        let classes = || self.tallies.iter().flat_map(|tally| &tally.classes);
        let unions = self.tallies.iter().flat_map(|tally| match &tally.argument {
            ArgumentData::Hall(unions) => &unions[..],
            _ => &[],
        });
        let mut inner = self.routes.iter().map(|route| route.0).chain(classes().map(|class| class.rule));
        let mut outer = (self.routes.iter().map(|route| &route.1))
            .chain(classes().flat_map(|class| &class.options))
            .chain(unions.flat_map(|union| &union.rules));
        if inner.any(|rule| rule >= direction.inner.rules.len())
            || outer.any(|&rule| rule >= direction.outer.rules.len())
        {
            return Err("the proof names a rule that the licence does not have".into());
        } else if self.cases.as_ref().is_some_and(|cases| cases.len() != direction.inner.rules.len()) {
            return Err("the proof has cases for another number of rules than the licence has".into());
        }
        let proof = Proof {
            routes: self.routes.clone(),
            bounds: self.bounds.iter().map(|it| (it.meter.into(), (&it.by).into())).collect(),
            tallies: self.tallies.iter().map(Tally::from).collect(),
        };
        if proof.bounds.len() == self.bounds.len() { Ok(proof) } else { Err("a meter has two bounds".into()) }
    }

    pub(in crate::certificate) fn cases(&self) -> Result<Option<Vec<Vec<Step>>>, String> {
        let steps = |steps: &Vec<StepData>| steps.iter().map(StepData::step).collect();
        self.cases.as_ref().map(|cases| cases.iter().map(steps).collect()).transpose()
    }
}

impl From<Meter> for MeterData {
    fn from(Meter { owner, gauge }: Meter) -> Self {
        let gauge = match gauge {
            Gauge::Uses(timer) => GaugeData::Uses(Text(Length(timer))),
            Gauge::FirstUse => GaugeData::FirstUse,
            Gauge::TimeSpent(quantum) => GaugeData::TimeSpent(Text(Length(quantum))),
        };
        Self { owner, gauge }
    }
}

impl From<MeterData> for Meter {
    fn from(MeterData { owner, gauge }: MeterData) -> Self {
        let gauge = match gauge {
            GaugeData::Uses(Text(Length(timer))) => Gauge::Uses(timer),
            GaugeData::FirstUse => Gauge::FirstUse,
            GaugeData::TimeSpent(Text(Length(quantum))) => Gauge::TimeSpent(quantum),
        };
        Self { owner, gauge }
    }
}

impl From<&Bound> for BoundData {
    fn from(bound: &Bound) -> Self {
        match bound {
            Bound::Meter(meter) => Self::Meter((*meter).into()),
            Bound::InStep(meter) => Self::InStep((*meter).into()),
            Bound::Sum(parts) => Self::Sum(parts.iter().map(|&part| part.into()).collect()),
            Bound::Window(window) => {
                Self::Window { from: window.from.map(Text), until: window.until.map(Text) }
            }
        }
    }
}

impl From<&BoundData> for Bound {
    fn from(bound: &BoundData) -> Self {
        match bound {
            BoundData::Meter(meter) => Self::Meter((*meter).into()),
            BoundData::InStep(meter) => Self::InStep((*meter).into()),
            BoundData::Sum(parts) => Self::Sum(parts.iter().map(|&part| part.into()).collect()),
            BoundData::Window { from, until } => {
                Self::Window(Window { from: from.map(|it| it.0), until: until.map(|it| it.0) })
            }
        }
    }
}

impl From<&Tally> for TallyData {
    fn from(tally: &Tally) -> Self {
        let readings = |it: &Tallied| it.0.iter().map(|(meter, &shown)| (meter.owner, Text(shown))).collect();
        let argument = match &tally.argument {
            Argument::Hall(unions) => {
                ArgumentData::Hall(sorted(unions.iter().map(|(rules, room)| UnionData {
                    rules: rules.clone(),
                    loads: room.loads.iter().copied().map(Text).collect(),
                    cut: sorted(room.cut.iter().map(|meter| meter.owner)),
                })))
            }
            Argument::Invariant(states) => {
                ArgumentData::Invariant(sorted(states.iter().map(|(inner, outer)| StatesData {
                    inner: readings(inner),
                    outer: outer.iter().map(readings).collect(),
                })))
            }
            Argument::Relay(span) => ArgumentData::Relay(span.owner),
        };
        let class =
            |(rule, options): &(usize, Vec<usize>)| ClassData { rule: *rule, options: options.clone() };
        Self { classes: tally.classes.iter().map(class).collect(), argument }
    }
}

impl From<&TallyData> for Tally {
    fn from(tally: &TallyData) -> Self {
        let count = |owner: u32| Meter { owner, gauge: Gauge::Uses(0) };
        let tallied =
            |it: &Readings| Tallied(it.iter().map(|&(owner, shown)| (count(owner), shown.0)).collect());
        let room = |union: &UnionData| Room {
            cut: union.cut.iter().copied().map(count).collect(),
            loads: union.loads.iter().map(|load| load.0).collect(),
        };
        let argument = match &tally.argument {
            ArgumentData::Hall(unions) => {
                Argument::Hall(unions.iter().map(|union| (union.rules.clone(), room(union))).collect())
            }
            ArgumentData::Invariant(states) => Argument::Invariant(
                states
                    .iter()
                    .map(|it| (tallied(&it.inner), it.outer.iter().map(tallied).collect()))
                    .collect(),
            ),
            &ArgumentData::Relay(owner) => Argument::Relay(Meter { owner, gauge: Gauge::FirstUse }),
        };
        Self {
            classes: tally.classes.iter().map(|class| (class.rule, class.options.clone())).collect(),
            argument,
        }
    }
}

impl From<&Step> for StepData {
    fn from(step: &Step) -> Self {
        match step {
            Step::Shape => Self::Shape,
            Step::Split(Probe::Atom(atom)) => Self::Atom(AtomData::of(atom)),
            Step::Split(Probe::Among(field, names)) => {
                let field = match field {
                    Field::Action => FieldData::Action,
                    Field::Asset => FieldData::Asset,
                    Field::Party => FieldData::Party,
                    Field::Context(attribute) => FieldData::Context(attribute.clone()),
                };
                Self::Among { field, names: names.iter().cloned().collect() }
            }
        }
    }
}

impl StepData {
    fn step(&self) -> Result<Step, String> {
        Ok(match self {
            Self::Shape => Step::Shape,
            Self::Atom(atom) => Step::Split(Probe::Atom(atom.atom()?)),
            Self::Among { field, names } => {
                let field = match field {
                    FieldData::Action => Field::Action,
                    FieldData::Asset => Field::Asset,
                    FieldData::Party => Field::Party,
                    FieldData::Context(attribute) => Field::Context(attribute.clone()),
                };
                Step::Split(Probe::Among(field, Arc::new(names.iter().cloned().collect())))
            }
        })
    }
}
