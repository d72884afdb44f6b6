//! The one type in which an engine takes each context attribute.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rel_core::time::SECOND;
use rel_core::usage::{self, Atom, Guard, Relation, Test};
use rel_core::{Constant, Decimal, Name, Subject};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::condition::Value;
use super::options::Engine;
use crate::decide::several::{self, Tests};

/// How a value is passed to an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ValueType {
    /// A string.
    #[strum(to_string = "a string")]
    Text,
    /// True or false.
    #[strum(to_string = "true or false")]
    Boolean,
    /// In Rego, a number in the licence's unit.
    #[strum(to_string = "a number")]
    Number,
    /// In Cedar, a number that the licence compares with whole numbers alone.
    #[strum(to_string = "a whole number")]
    Integer,
    /// In Cedar, any other number.
    #[strum(to_string = "a decimal")]
    Decimal,
    /// Whole seconds from 1970.
    #[strum(to_string = "whole seconds from 1970")]
    Instant,
    /// A length in whole seconds.
    #[strum(to_string = "whole seconds")]
    Seconds,
    /// Whole seconds from midnight in UTC.
    #[strum(to_string = "whole seconds from midnight in UTC")]
    TimeOfDay,
    /// A length in whole months.
    #[strum(to_string = "whole months")]
    Months,
}

/// A key that a policy reads under `context`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EngineAttribute {
    /// The key.
    pub name: String,
    /// The type of its values.
    #[serde(rename = "type")]
    pub value_type: ValueType,
    /// Whether the licence looks among several values. Cedar then takes a set, also for one.
    pub list: bool,
    /// The units in which the licence states its numbers. A use passes the bare number.
    pub units: Vec<String>,
}

impl fmt::Display for EngineAttribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`: {}{}", self.name, if self.list { "a list, each " } else { "" }, self.value_type)?;
        if self.units.is_empty() { Ok(()) } else { write!(f, ", in `{}`", self.units.join("` or `")) }
    }
}

#[derive(Clone)]
pub(super) struct Shape {
    pub value_type: ValueType,
    pub is_list: bool,
    units: BTreeSet<Name>,
}

pub(super) struct Attributes {
    engine: Engine,
    /// By plain name, which serves where that of a subject is absent.
    shapes: BTreeMap<Name, Shape>,
    /// The keys that are read.
    keys: BTreeSet<Name>,
    /// How the rules test each, by plain name.
    tests: FxHashMap<Name, Tests>,
    /// Whether `rel` allows several values whenever one rule covers each of them.
    takes_turns: bool,
}

impl Attributes {
    /// Each attribute gets the type of its first test.
    pub(super) fn of<'a>(
        licence: &usage::Licence,
        guards: impl Iterator<Item = &'a Guard>,
        engine: Engine,
    ) -> Self {
        let tests = several::tests(&licence.rules);
        // `rel` needs a value that fares worst. There is one if the values can differ in one way of paying at most.
        let is_tested = |rule: &&usage::Rule| !rule.charges.is_empty() && !several::tests([*rule]).is_empty();
        let ways: BTreeSet<_> = licence.rules.iter().filter(is_tested).map(|rule| &rule.charges).collect();
        let takes_turns = ways.len() <= 1 && !tests.values().any(|it| it.takes_turns() && it.seeks);
        let mut attributes =
            Self { engine, shapes: BTreeMap::new(), keys: BTreeSet::new(), tests, takes_turns };
        for guard in guards {
            guard.each_literal(&mut |literal| match &literal.atom {
                Atom::Context(test) => attributes.note(test),
                Atom::Opaque(name) => _ = attributes.shape_or(name, ValueType::Boolean),
                _ => {}
            });
        }
        attributes
    }

    fn note(&mut self, test: &Test) {
        let wanted = self.type_of(test);
        let shape = self.shape_or(&test.attribute, wanted);
        shape.is_list |= test.relation == Relation::Has;
        if (shape.value_type, wanted) == (ValueType::Integer, ValueType::Decimal) {
            shape.value_type = wanted;
        }
        if let (Constant::Number(_, unit), None) = (&test.constant, test.constant.datatype()) {
            shape.units.extend(unit.clone());
        }
    }

    fn shape_or(&mut self, attribute: &str, value_type: ValueType) -> &mut Shape {
        let new = || Shape { value_type, is_list: false, units: BTreeSet::new() };
        self.shapes.entry(Subject::plain(attribute).into()).or_insert_with(new)
    }

    fn type_of(&self, test: &Test) -> ValueType {
        match (&test.constant, test.constant.datatype()) {
            _ if matches!(test.relation, Relation::Within | Relation::IsA) => ValueType::Text,
            (Constant::Text(_), _) => ValueType::Text,
            (Constant::Time(_), _) => ValueType::Instant,
            (Constant::Length(_), _) => ValueType::Seconds,
            (_, Some("boolean")) => ValueType::Boolean,
            (_, Some("time")) => ValueType::TimeOfDay,
            (_, Some(_)) => ValueType::Months,
            _ if self.engine == Engine::Rego => ValueType::Number,
            (Constant::Number(number, _), _) if number.is_whole() => ValueType::Integer,
            _ => ValueType::Decimal,
        }
    }

    /// Notes that a key is read, and gives its shape.
    pub(super) fn read(&mut self, attribute: &Name, otherwise: ValueType) -> Shape {
        self.keys.extend([attribute.clone(), Subject::plain(attribute).into()]);
        self.shape_or(attribute, otherwise).clone()
    }

    /// The type of an attribute, and whether it is a list.
    pub(super) fn form(&self, attribute: &str) -> (ValueType, bool) {
        self.shapes
            .get(Subject::plain(attribute))
            .map_or((ValueType::Text, false), |it| (it.value_type, it.is_list))
    }

    /// Whether a text with commas also stands for its parts.
    pub(super) fn is_split(&self, attribute: &str) -> bool {
        self.tests.get(Subject::plain(attribute)).is_some_and(|tests| !tests.compares)
    }

    /// Whether a test of one text is put to each of several.
    pub(super) fn is_taken_in_turn(&self, attribute: &str) -> bool {
        self.takes_turns
            && self.form(attribute).0 == ValueType::Text
            && self.tests.get(Subject::plain(attribute)).is_some_and(Tests::takes_turns)
    }

    /// What a caller of Cedar must see to.
    pub(super) fn cautions(&self) -> impl Iterator<Item = String> {
        self.keys.iter().filter(|_| self.engine == Engine::Cedar).filter_map(|key| match self.form(key).0 {
ValueType::Integer => Some(format!("Cedar takes `{key}` as a whole number, so a value with a fraction denies")),
ValueType::Text if self.is_split(key) && self.tests.get(Subject::plain(key))?.shuns => Some(format!(
"Cedar cannot split the values of `{key}` at commas; unless its caller does, an excluded one may pass")),
_ => None,
})
    }

    /// The constant of a test as a value of its attribute's type, or why it is none.
    pub(super) fn value(&mut self, test: &Test) -> Result<Value, String> {
        let (wanted, name, constant) = (self.type_of(test), &test.attribute, &test.constant);
        let given = self.read(name, wanted).value_type;
        if wanted != given && (wanted, given) != (ValueType::Integer, ValueType::Decimal) {
            return Err(format!(
                "`{name}` is passed as {given}, and cannot also be compared with `{constant}`"
            ));
        }
        let number = match constant {
            _ if given == ValueType::Text => return Ok(Value::Text(constant.to_string().into())),
            Constant::Number(number, _) if given == ValueType::Boolean => {
                return Ok(Value::Truth(number.floor() != 0));
            }
            Constant::Number(number, _) => Some(*number),
            Constant::Time(time) => whole_seconds(time.0),
            Constant::Length(length) => whole_seconds(*length),
            Constant::Text(_) => None,
        };
        let unfit = || format!("{} cannot compare `{name}` with `{constant}` exactly", self.engine.title());
        number.filter(|number| fits(*number, given)).map(Value::Number).ok_or_else(unfit)
    }

    pub(super) fn listed(&self) -> Vec<EngineAttribute> {
        let describe = |key: &Name| {
            let shape = self.shapes.get(Subject::plain(key))?;
            let units = shape.units.iter().map(Name::to_string).collect();
            Some(EngineAttribute {
                name: key.to_string(),
                value_type: shape.value_type,
                list: shape.is_list,
                units,
            })
        };
        self.keys.iter().filter_map(describe).collect()
    }
}

fn whole_seconds(nanos: i128) -> Option<Decimal> {
    Decimal::parse(&(nanos / SECOND).to_string()).filter(|_| nanos % SECOND == 0)
}

/// JSON keeps 15 digits everywhere, and a decimal of Cedar has four places in 64 bits.
fn fits(number: Decimal, value_type: ValueType) -> bool {
    let text = number.to_string();
    let (whole, places) =
        text.trim_start_matches('-').split_once('.').unwrap_or((text.trim_start_matches('-'), ""));
    match value_type {
        ValueType::Number => whole.len() + places.len() <= 15,
        ValueType::Decimal => whole.len() <= 14 && places.len() <= 4,
        _ => whole.len() <= 15 && places.is_empty(),
    }
}
