//! Guards as plain data. They are flat lists, since readers of JSON limit its nesting.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::text::{Length, Spelt, Text};
use crate::decimal::Decimal;
use crate::diagnostic::Span;
use crate::duty::Duty;
use crate::limits;
use crate::name::Name;
use crate::scale::Scale;
use crate::time::{Clock, Duration, Instant, Periodic, Zone};
use crate::usage::{Atom, Guard, Relation, Test};
use crate::value::Constant;

/// A connective stands before its parts, and says how many they are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Token {
    All(usize),
    Any(usize),
    Is(AtomData),
    Not(AtomData),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum AtomData {
    Action(Name),
    Asset(Name),
    Party(Name),
    AssetIn(Name),
    PartyIn(Name),
    Before(Text<Instant>),
    During(Box<PeriodicData>),
    Context(Box<TestData>),
    /// A duty is all the names by which a use may list it.
    Fulfilled(Vec<Name>),
    Violated(Vec<Name>),
    Opaque(Name),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PeriodicData {
    start: Text<Instant>,
    period: Text<Duration>,
    phase: Text<Duration>,
    length: Text<Duration>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Text<u64>>,
    clock: ClockData,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum ClockData {
    Seconds,
    Exact,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TestData {
    attribute: Name,
    relation: RelationData,
    #[serde(rename = "type")]
    kind: Kind,
    value: Name,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum RelationData {
    Equal,
    Less,
    Greater,
    Has,
    Within,
    IsA,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Text,
    Number,
    Instant,
    Length,
    Boolean,
    TimeOfDay,
    Months,
}

/// None for a guard that always holds.
pub(super) fn tokens(guard: &Guard) -> Vec<Token> {
    let (mut tokens, mut open) = (Vec::new(), Vec::from_iter(Some(guard).filter(|it| **it != Guard::TRUE)));
    while let Some(guard) = open.pop() {
        let (token, parts) = match guard {
            Guard::Is(literal) if literal.positive => (Token::Is(AtomData::of(&literal.atom)), &[][..]),
            Guard::Is(literal) => (Token::Not(AtomData::of(&literal.atom)), &[][..]),
            Guard::All(parts) => (Token::All(parts.len()), &parts[..]),
            Guard::Any(parts) => (Token::Any(parts.len()), &parts[..]),
        };
        tokens.push(token);
        open.extend(parts.iter().rev());
    }
    tokens
}

pub(super) fn guard(tokens: &[Token]) -> Result<Guard, String> {
    // The guards that follow the token at hand, the nearest last, each with its depth.
    let mut following: Vec<(Guard, usize)> = Vec::new();
    for token in tokens.iter().rev() {
        let mut joined = |count: usize, join: fn(Vec<Guard>) -> Guard| {
            let start = following.len().checked_sub(count).ok_or("a connective of a guard lacks parts")?;
            let depth = 1 + following[start..].iter().map(|part| part.1).max().unwrap_or(0);
            if depth > limits::GUARD_NESTING {
                return Err(format!(
                    "a guard has more than {} levels, which is the limit",
                    limits::GUARD_NESTING
                ));
            }
            Ok((join(following.drain(start..).rev().map(|part| part.0).collect()), depth))
        };
        let next = match token {
            Token::All(count) => joined(*count, Guard::all)?,
            Token::Any(count) => joined(*count, Guard::any)?,
            Token::Is(atom) => (atom.guard()?, 0),
            Token::Not(atom) => (!atom.guard()?, 0),
        };
        following.push(next);
    }
    let guard = following.pop().map_or(Guard::TRUE, |whole| whole.0);
    if following.is_empty() {
        Ok(guard)
    } else {
        Err("a guard has parts that belong to no connective".into())
    }
}

impl AtomData {
    pub(super) fn of(atom: &Atom) -> Self {
        match atom {
            Atom::Action(name) => Self::Action(name.clone()),
            Atom::Asset(name) => Self::Asset(name.clone()),
            Atom::Party(name) => Self::Party(name.clone()),
            Atom::AssetIn(name) => Self::AssetIn(name.clone()),
            Atom::PartyIn(name) => Self::PartyIn(name.clone()),
            Atom::Before(instant) => Self::Before(Text(*instant)),
            Atom::During(periodic) => Self::During(Box::new(PeriodicData {
                start: Text(periodic.start),
                period: Text(periodic.period),
                phase: Text(periodic.phase),
                length: Text(periodic.length),
                count: periodic.count.map(Text),
                clock: periodic.clock.into(),
            })),
            Atom::Context(test) => Self::Context(Box::new(TestData::of(test))),
            Atom::Fulfilled(duty) => Self::Fulfilled(duty.names().collect()),
            Atom::Violated(duty) => Self::Violated(duty.names().collect()),
            Atom::Opaque(name) => Self::Opaque(name.clone()),
        }
    }

    /// The guard that is true, false and unknown where the atom is.
    fn guard(&self) -> Result<Guard, String> {
        let any = |names: &[Name], atom: fn(Arc<Duty>) -> Atom| {
            Guard::any(names.iter().map(|name| Guard::atom(atom(Duty::to(name.clone()).into()), Span::NONE)))
        };
        Ok(match self {
            Self::Fulfilled(names) => Guard::all([any(names, Atom::Fulfilled), !any(names, Atom::Violated)]),
            Self::Violated(names) => any(names, Atom::Violated),
            _ => Guard::atom(self.atom()?, Span::NONE),
        })
    }

    /// The atom, which if it is about a duty must give it one name.
    pub(super) fn atom(&self) -> Result<Atom, String> {
        let duty = |names: &[Name]| match names {
            [name] => Ok(Arc::new(Duty::to(name.clone()))),
            _ => Err("a case is about a duty that has not exactly one name"),
        };
        Ok(match self {
            Self::Action(name) => Atom::Action(name.clone()),
            Self::Asset(name) => Atom::Asset(name.clone()),
            Self::Party(name) => Atom::Party(name.clone()),
            Self::AssetIn(name) => Atom::AssetIn(name.clone()),
            Self::PartyIn(name) => Atom::PartyIn(name.clone()),
            Self::Before(instant) => Atom::Before(instant.0),
            Self::During(periodic) => Atom::During(Arc::new(periodic.periodic()?)),
            Self::Context(test) => Atom::Context(Arc::new(test.test()?)),
            Self::Fulfilled(names) => Atom::Fulfilled(duty(names)?),
            Self::Violated(names) => Atom::Violated(duty(names)?),
            Self::Opaque(name) => Atom::Opaque(name.clone()),
        })
    }
}

impl PeriodicData {
    fn periodic(&self) -> Result<Periodic, String> {
        let [period, phase, length] = [self.period.0, self.phase.0, self.length.0];
        if let Some(mixed) = [period, phase, length].into_iter().find(|duration| !duration.is_writable()) {
            return Err(format!("a repeating window cannot have the duration `{mixed}`"));
        }
        let count = self.count.map(|count| count.0);
        Ok(Periodic { start: self.start.0, period, phase, length, count, clock: self.clock.into() })
    }
}

impl TestData {
    fn of(test: &Test) -> Self {
        let relation = match test.relation {
            Relation::Equal => RelationData::Equal,
            Relation::Less => RelationData::Less,
            Relation::Greater => RelationData::Greater,
            Relation::Has => RelationData::Has,
            Relation::Within => RelationData::Within,
            Relation::IsA => RelationData::IsA,
        };
        let (mut value, mut unit) = (test.constant.to_string(), None);
        let kind = match (&test.constant, test.constant.scale()) {
            // A collection is named by its spelling.
            _ if matches!(relation, RelationData::Within | RelationData::IsA) => Kind::Text,
            (_, Some(Scale::Truth)) => Kind::Boolean,
            (_, Some(Scale::TimeOfDay)) => Kind::TimeOfDay,
            (_, Some(Scale::Months)) => Kind::Months,
            (Constant::Text(_), _) => Kind::Text,
            (Constant::Time(_), _) => Kind::Instant,
            (Constant::Length(_), _) => Kind::Length,
            (Constant::Number(number, its_unit), None) => {
                (value, unit) = (number.to_string(), its_unit.clone());
                Kind::Number
            }
        };
        Self { attribute: test.attribute.clone(), relation, kind, value: value.into(), unit }
    }

    fn test(&self) -> Result<Test, String> {
        let relation = match self.relation {
            RelationData::Equal => Relation::Equal,
            RelationData::Less => Relation::Less,
            RelationData::Greater => Relation::Greater,
            RelationData::Has => Relation::Has,
            RelationData::Within => Relation::Within,
            RelationData::IsA => Relation::IsA,
        };
        let on = |scale: Scale| scale.position(&self.value, &Zone::default()).map(|it| scale.constant(it));
        let constant = match self.kind {
            Kind::Text => Some(Constant::Text(self.value.clone())),
            Kind::Number => Decimal::parse(&self.value).map(|it| Constant::Number(it, self.unit.clone())),
            Kind::Instant => Instant::read(&self.value).map(Constant::Time),
            Kind::Length => Length::read(&self.value).map(|length| Constant::Length(length.0)),
            Kind::Boolean => on(Scale::Truth),
            Kind::TimeOfDay => on(Scale::TimeOfDay),
            Kind::Months => on(Scale::Months),
        };
        let test = constant.map(|constant| Test { attribute: self.attribute.clone(), relation, constant });
        test.filter(|test| Self::of(test) == *self)
            .ok_or_else(|| format!("`{}` is not how a constant of its type is written", self.value))
    }
}

impl From<Clock> for ClockData {
    fn from(clock: Clock) -> Self {
        if clock == Clock::Seconds { Self::Seconds } else { Self::Exact }
    }
}

impl From<ClockData> for Clock {
    fn from(clock: ClockData) -> Self {
        if clock == ClockData::Seconds { Self::Seconds } else { Self::Exact }
    }
}
