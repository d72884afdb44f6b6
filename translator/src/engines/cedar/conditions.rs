//! Conditions in Cedar. What is absent makes a test false, and what is mistyped makes it false or raises an error.

use rel_core::Subject;

use super::expression::{Expression, chain, code, not};
use super::literals::{bare, entities, entity, field_name, set, string, strings, with_blanks};
use crate::engines::attributes::ValueType;
use crate::engines::condition::{Among, Condition, Field, Match, Order, Term, Test, Value};
use crate::engines::policy::Policy;
use crate::engines::text::{self, is_word};

pub(super) struct Printer<'a>(pub &'a Policy);

impl Printer<'_> {
    pub(super) fn condition(&self, condition: &Condition) -> Expression {
        match condition {
            Condition::Is(test) => self.test(test),
            Condition::All(parts) => chain("&&", parts.iter().map(|part| self.condition(part)).collect()),
            Condition::Any(parts) => {
                // An error ends an `||`, so what a mistyped value cannot upset comes first.
                let mut parts = Vec::from_iter(parts);
                parts.sort_by_key(|part| part.tests().any(may_raise));
                chain("||", parts.into_iter().map(|part| self.condition(part)).collect())
            }
        }
    }

    fn test(&self, test: &Test) -> Expression {
        match test {
            Test::Known(field) => is_entity(field, &with_blanks(&[]), false),
            Test::Among(among) => match &among.field {
                Field::Attribute(attribute) => self.about(attribute, |key| self.attribute(key, among)),
                Field::Fulfilled | Field::Violated => {
                    holds_any(&[among.field.key()], &among.values, among.positive)
                }
                _ => self.of_entity(among),
            },
            Test::Order(attribute, order, bound) => self.about(attribute, |key| {
                let value = self.literal(key, &Value::Number(*bound));
                present(&["context", key], |it| code(self.ordered(key, it, *order, &value)))
            }),
            Test::Sums(left, order, right) => {
                let (text, note) = text::comparison(left, *order, right, "context.");
                let is_timed = left.contains(&Term::Lasts).then(|| code("context has lasts".into()));
                // Values of different types are unequal, and raise no error. A product does.
                let text = if *order == Order::Unequal { text.replacen(" !=", " * 1 !=", 1) } else { text };
                chain("&&", is_timed.into_iter().chain([Expression::Code(text, note)]).collect())
            }
            Test::Not(Field::Attribute(key), names) => not(present(&["context", key], |it| {
                code(match self.0.attributes.form(key).1 {
                    true => format!("{it}.containsAny({})", strings(names)),
                    // A value that is no string raises an error.
                    false => format!("{it} like \"*\" && {}.contains({it})", strings(names)),
                })
            })),
            Test::Lacks(keys) => not(present(&["context"], |it| {
                chain("||", keys.iter().map(|key| code(format!("{it} has {}", bare(key)))).collect())
            })),
            Test::Not(field, names) => is_entity(field, names, false),
            Test::Unstated { field, collections, listed } => {
                let unstated = holds_any(&collections_of(field), collections, false);
                let is_listed = (!listed.is_empty()).then(|| {
                    let method =
                        if self.0.attributes.form(field.key()).1 { "containsAll" } else { "contains" };
                    present(&["context", field.key()], |it| {
                        code(format!("{}.{method}({it})", strings(listed)))
                    })
                });
                chain("||", is_listed.into_iter().chain([unstated]).collect())
            }
        }
    }

    /// A test of an attribute of the asset or the party. The plain attribute serves where that is absent.
    fn about(&self, attribute: &str, test: impl Fn(&str) -> Expression) -> Expression {
        if Subject::plain(attribute) == attribute {
            return test(attribute);
        }
        let is_text = self.0.attributes.form(attribute) == (ValueType::Text, false);
        let given = |it: &str| chain("&&", Vec::from_iter(is_text.then(|| code(format!("{it} != \"\"")))));
        let is_absent = not(present(&["context", attribute], given));
        chain("||", vec![test(attribute), chain("&&", vec![is_absent, test(Subject::plain(attribute))])])
    }

    fn attribute(&self, key: &str, among: &Among) -> Expression {
        let Among { how, positive, values, .. } = among;
        let (value_type, is_list) = self.0.attributes.form(key);
        let literals = || values.iter().map(|value| self.literal(key, value));
        present(&["context", key], |it| {
            let is_known =
                || code(format!("![\"\", \"\\t\", \"\\n\"].contains({it}) && !({it} like \" *\")"));
            let is = || one_of(it, literals().collect(), *positive);
            let has_none =
                |values: &[Value]| code(format!("!{it}.containsAny({})", strings(&with_blanks(values))));
            match (how, positive) {
                (Match::Has, true) => {
                    chain("&&", vec![code(format!("{it}.containsAny({})", strings(values))), has_none(&[])])
                }
                (Match::Has, false) => has_none(values),
                (Match::Within, _) => self.within(it, &Field::Attribute(key.into()), is_known(), is(), among),
                (Match::Is, true) if is_list => {
                    one_of(it, literals().map(|one| format!("[{one}]")).collect(), true)
                }
                (Match::Is, true) => is(),
                (Match::Is, false) if value_type == ValueType::Text => chain("&&", vec![is_known(), is()]),
                (Match::Is, false) => {
                    let differs = |value: String| {
                        chain(
                            "||",
                            [Order::Less, Order::Greater]
                                .map(|way| code(self.ordered(key, it, way, &value)))
                                .into(),
                        )
                    };
                    chain("&&", literals().map(differs).collect())
                }
            }
        })
    }

    fn ordered(&self, key: &str, left: &str, order: Order, right: &str) -> String {
        let method = match order {
            _ if self.0.attributes.form(key).0 != ValueType::Decimal => {
                return format!("{left} {order} {right}");
            }
            Order::Less => "lessThan",
            Order::AtMost => "lessThanOrEqual",
            Order::AtLeast => "greaterThanOrEqual",
            Order::Greater => "greaterThan",
            Order::Equal | Order::Unequal => return format!("{left} {order} {right}"),
        };
        format!("{left}.{method}({right})")
    }

    fn literal(&self, key: &str, value: &Value) -> String {
        match value {
            Value::Number(number) if self.0.attributes.form(key).0 == ValueType::Decimal => {
                format!("decimal(\"{number}{}\")", if number.is_whole() { ".0" } else { "" })
            }
            value => bare(value),
        }
    }

    fn of_entity(&self, among: &Among) -> Expression {
        let Among { field, how, positive, values } = among;
        // Only the party can be unknown.
        let unknown = if *field == Field::Party { with_blanks(&[]) } else { Vec::new() };
        match (how, positive) {
            (Match::Within, _) => {
                let is_known = (!unknown.is_empty()).then(|| is_entity(field, &unknown, false));
                self.within(
                    "",
                    field,
                    chain("&&", Vec::from_iter(is_known)),
                    is_entity(field, values, *positive),
                    among,
                )
            }
            (_, true) => is_entity(field, values, true),
            (_, false) => is_entity(field, &[&values[..], &unknown].concat(), false),
        }
    }

    /// Given that a member is known, and whether it is one of the collections itself, whether it is within one.
    fn within(
        &self,
        subject: &str,
        member: &Field,
        is_known: Expression,
        itself: Expression,
        among: &Among,
    ) -> Expression {
        let path = collections_of(member);
        if among.positive {
            return chain(
                "||",
                vec![itself, chain("&&", vec![is_known, holds_any(&path, &among.values, true)])],
            );
        }
        let lacks = |it: &str| code(format!("!{it}.containsAny({})", strings(&with_blanks(&among.values))));
        let is_placed = match (&self.0.placed[..], entity(member)) {
            ([], _) => None,
            (placed, Some(_)) => Some(is_entity(member, placed, true)),
            (placed, None) => Some(one_of(subject, placed.iter().map(bare).collect(), true)),
        };
        let is_unlisted = || not(present(&path, |_| chain("&&", Vec::new())));
        let by_facts = is_placed.map(|is_placed| chain("&&", vec![is_placed, is_unlisted()]));
        chain(
            "&&",
            vec![
                is_known,
                itself,
                chain("||", by_facts.into_iter().chain([present(&path, lacks)]).collect()),
            ],
        )
    }
}

fn collections_of(member: &Field) -> Vec<&str> {
    match member {
        Field::Attribute(key) => vec!["part_of", "context", key],
        _ => vec!["part_of", member.key()],
    }
}

/// Whether a set that may be left out holds one of these.
fn holds_any(path: &[&str], values: &[Value], positive: bool) -> Expression {
    let holds = present(path, |it| code(format!("{it}.containsAny({})", strings(values))));
    if positive { holds } else { not(holds) }
}

/// That the context has something at this path, and that it passes a test.
fn present(path: &[&str], test: impl FnOnce(&str) -> Expression) -> Expression {
    let (mut reached, mut parts) = ("context".to_owned(), Vec::new());
    for key in path {
        parts.push(code(format!("{reached} has {}", field_name(key))));
        reached += &if is_word(key) { format!(".{key}") } else { format!("[{}]", string(key)) };
    }
    parts.push(test(&reached));
    chain("&&", parts)
}

fn may_raise(test: &Test) -> bool {
    match test {
        Test::Among(among) => among.how != Match::Is || !among.positive && entity(&among.field).is_none(),
        Test::Known(_) | Test::Sums(..) | Test::Lacks(_) => false,
        Test::Order(..) | Test::Not(..) | Test::Unstated { .. } => true,
    }
}

fn one_of(subject: &str, literals: Vec<String>, positive: bool) -> Expression {
    code(match &literals[..] {
        [only] => format!("{subject} {} {only}", if positive { "==" } else { "!=" }),
        _ => format!("{}{}.contains({subject})", if positive { "" } else { "!" }, set(literals)),
    })
}

fn is_entity(field: &Field, names: &[Value], positive: bool) -> Expression {
    let test = |(_, variable, class)| one_of(variable, entities(class, names), positive);
    entity(field).map_or_else(|| code("false".into()), test)
}
