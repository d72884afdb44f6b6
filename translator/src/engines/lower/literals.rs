//! The literals of a guard as tests of an engine's input.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::time::Window;
use rel_core::usage::{self, Atom, Duty, Guard, Literal, Member, Membership, Relation};
use rel_core::{Diagnostic, Name, Span, Subject, limits};

use crate::engines::attributes::{Attributes, ValueType};
use crate::engines::condition::{Condition, Field, Match, Order, Test, Value, keep_first};
use crate::engines::hierarchy::Hierarchy;
use crate::engines::options::Engine;
use crate::engines::spellings::{Role, Spellings};
use crate::engines::time;
use crate::licence::Licence;

pub(super) struct Literals<'a> {
    pub engine: Engine,
    pub spellings: Spellings<'a>,
    pub attributes: Attributes,
    pub hierarchy: Hierarchy,
    pub losses: Vec<Diagnostic>,
    /// The size of all the tests made. One literal may give very many.
    pub made: usize,
}

impl<'a> Literals<'a> {
    pub(super) fn new(engine: Engine, licence: &'a Licence, attributes: Attributes) -> Self {
        let (spellings, hierarchy) = (Spellings::of(licence), Hierarchy::of(licence));
        Self { engine, spellings, attributes, hierarchy, losses: Vec::new(), made: 0 }
    }

    /// Stands for what the engine cannot say.
    pub(super) fn lose(&mut self, message: String, span: Span) -> Condition {
        self.losses.push(Diagnostic::new(message, span));
        Condition::FALSE
    }

    /// Holds only where the guard does. Only uses within `extent` matter.
    pub(super) fn guard(&mut self, guard: &Guard, extent: Window) -> Condition {
        match guard {
            // The licence is refused for its size, so the rest is spared.
            Guard::Is(_) if self.made > limits::ENGINE_TERMS => Condition::FALSE,
            Guard::Is(literal) => {
                let condition = self.literal(literal, extent);
                self.made += condition.size(self.engine);
                condition
            }
            Guard::All(parts) => Condition::all(parts.iter().map(|part| self.guard(part, extent))),
            Guard::Any(parts) => Condition::any(parts.iter().map(|part| self.guard(part, extent))),
        }
    }

    fn literal(&mut self, literal: &Literal, extent: Window) -> Condition {
        let &Literal { positive, span, .. } = literal;
        let mut named = |field, how, name| self.names(field, how, positive, std::slice::from_ref(name), span);
        match &literal.atom {
            // A rule that excludes an action also lists its actions, each in one spelling.
            Atom::Action(name) if !positive => {
                Condition::among(Field::Action, Match::Is, false, vec![Value::Text(name.clone())])
            }
            Atom::Action(name) => named(Field::Action, Match::Is, name),
            Atom::Asset(name) => named(Field::Asset, Match::Is, name),
            Atom::Party(name) => named(Field::Party, Match::Is, name),
            Atom::AssetIn(name) => named(Field::Asset, Match::Within, name),
            Atom::PartyIn(name) => named(Field::Party, Match::Within, name),
            Atom::Before(instant) => time::before(*instant, positive),
            Atom::During(periodic) => {
                let (condition, is_whole) = time::during(periodic, positive, extent, self.engine);
                if !is_whole {
                    let engine = self.engine.title();
                    self.lose(
                        format!("{engine} must list the windows open {periodic}, and they are too many"),
                        span,
                    );
                }
                condition
            }
            Atom::Context(test) => {
                let lowered =
                    self.attributes.value(test).and_then(|value| self.context(test, value, positive, span));
                lowered.unwrap_or_else(|message| self.lose(message, span))
            }
            Atom::Fulfilled(duty) => {
                let done = self.duty(Field::Fulfilled, positive, duty, span);
                let parts = [done, self.duty(Field::Violated, !positive, duty, span)];
                if positive { Condition::all(parts) } else { Condition::any(parts) }
            }
            Atom::Violated(duty) => self.duty(Field::Violated, positive, duty, span),
            Atom::Opaque(name) => match self.attributes.read(name, ValueType::Boolean) {
                shape if shape.value_type == ValueType::Boolean && !shape.is_list => Condition::among(
                    Field::Attribute(name.clone()),
                    Match::Is,
                    true,
                    vec![Value::Truth(positive)],
                ),
                _ => self.lose(format!("`{name}` is both an attribute and a restriction"), span),
            },
        }
    }

    fn duty(&mut self, field: Field, positive: bool, duty: &Duty, span: Span) -> Condition {
        self.names(field, Match::Has, positive, &Vec::from_iter(duty.names()), span)
    }

    fn context(
        &mut self,
        test: &usage::Test,
        value: Value,
        positive: bool,
        span: Span,
    ) -> Result<Condition, String> {
        let (name, field) = (&test.attribute, Field::Attribute(test.attribute.clone()));
        let is_text = matches!(value, Value::Text(_));
        // Cedar can ask a set only which values it holds, and not of what type they are.
        if self.engine == Engine::Cedar && self.attributes.form(name).1 {
            if !is_text {
                return Err(format!("Cedar cannot check that all the values of `{name}` are of one type"));
            } else if test.relation != Relation::Has && (test.relation, positive) != (Relation::Equal, true) {
                return Err(format!("Cedar takes `{name}` as a set, and cannot also test it as one value"));
            }
        }
        let how = match test.relation {
            Relation::Has => Match::Has,
            Relation::Within | Relation::IsA => Match::Within,
            Relation::Equal | Relation::Less | Relation::Greater => Match::Is,
        };
        let order = match (test.relation, positive) {
            (Relation::Less, true) => Some(Order::Less),
            (Relation::Less, false) => Some(Order::AtLeast),
            (Relation::Greater, true) => Some(Order::Greater),
            (Relation::Greater, false) => Some(Order::AtMost),
            _ => None,
        };
        Ok(match (value, order) {
            (Value::Text(_), Some(_)) => Condition::FALSE,
            (Value::Text(text), None) => self.names(field, how, positive, &[text], span),
            (Value::Number(bound), Some(order)) => Condition::Is(Test::Order(name.clone(), order, bound)),
            (Value::Truth(bound), _) if how == Match::Is => {
                let passes = |value: &bool| match test.relation {
                    Relation::Less => value.lt(&bound),
                    Relation::Greater => value.gt(&bound),
                    _ => *value == bound,
                };
                let values = [false, true].into_iter().filter(|value| passes(value) == positive);
                Condition::among(field, how, true, values.map(Value::Truth).collect())
            }
            (value, _) => Condition::among(field, how, positive, vec![value]),
        })
    }

    /// The field matches one of the names, or none of them in any spelling.
    pub(super) fn names(
        &mut self,
        field: Field,
        how: Match,
        positive: bool,
        names: &[Name],
        span: Span,
    ) -> Condition {
        let role = match &field {
            Field::Asset | Field::Party => Role::Thing,
            Field::Attribute(attribute) => Role::Value(attribute),
            Field::Action | Field::Fulfilled | Field::Violated => Role::Action,
        };
        let names = match (how, positive) {
            (Match::Within, true) => self.hierarchy.surely_in(names),
            (Match::Within, false) => self.hierarchy.perhaps_in(names),
            _ => names.to_vec(),
        };
        let mut values = Vec::new();
        for name in &names {
            // Cedar would not find such a name in a set that has it as a number, and would raise no error.
            let may_hide = || self.engine == Engine::Cedar && how != Match::Is && is_json_scalar(name);
            match positive {
                true => values.extend(self.spellings.means(name, name, role).then(|| name.clone())),
                false => match self.spellings.all(name, role).filter(|_| !may_hide()) {
                    Some(spellings) => values.extend(spellings),
                    None => {
                        let message =
                            format!("{} cannot exclude every spelling of `{name}`", self.engine.title());
                        return self.lose(message, span);
                    }
                },
            }
        }
        keep_first(&mut values);
        Condition::among(field, how, positive, values.into_iter().map(Value::Text).collect())
    }

    /// No value of what a condition reads is hidden from it under another spelling of the key.
    pub(super) fn unhidden(&self, condition: &Condition) -> Condition {
        let mut attributes = Vec::from_iter(condition.tests().filter_map(Test::attribute));
        keep_first(&mut attributes);
        let keys = attributes.into_iter().flat_map(|attribute| self.spellings.other_keys(attribute));
        let mut keys = Vec::from_iter(keys.map(Value::Text));
        keep_first(&mut keys);
        if keys.is_empty() { Condition::TRUE } else { Condition::Is(Test::Lacks(keys)) }
    }

    /// The use does not state this membership.
    pub(super) fn unstated(&mut self, membership: &Membership) -> Condition {
        let spelt = |names: Vec<Name>| -> Arc<[_]> {
            names
                .iter()
                .filter_map(|name| self.spellings.all(name, Role::Thing))
                .flatten()
                .map(Value::Text)
                .collect()
        };
        let collections = spelt(self.hierarchy.leading_to(&membership.collections));
        let (mut placed, known) =
            (self.hierarchy.members(&membership.collections), BTreeSet::from_iter(&membership.listed));
        placed.retain(|name| !known.contains(name));
        let placed = spelt(placed);
        let (fields, is_text) = match &membership.member {
            Member::Asset => (vec![Field::Asset], true),
            Member::Party => (vec![Field::Party], true),
            Member::Value(attribute) => (
                [attribute, Subject::plain(attribute)].map(|key| Field::Attribute(key.into())).into(),
                self.attributes.read(attribute, ValueType::Text).value_type == ValueType::Text,
            ),
        };
        let listed: Arc<[_]> =
            membership.listed.iter().filter(|_| is_text).cloned().map(Value::Text).collect();
        Condition::all(fields.into_iter().flat_map(|field| {
            let by_facts = (is_text && !placed.is_empty()).then(|| Test::Not(field.clone(), placed.clone()));
            let by_use = Test::Unstated { field, collections: collections.clone(), listed: listed.clone() };
            by_facts.into_iter().chain([by_use]).map(Condition::Is)
        }))
    }
}

fn is_json_scalar(text: &str) -> bool {
    text.parse::<i64>().is_ok() || text.parse::<bool>().is_ok()
}
