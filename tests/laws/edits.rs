//! Everyday edits of ODRL policies: `compare` has an answer, and it is the right one.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use rel_core::charging::Outcome;
use rel_core::compare::{Inclusion, compare};
use rel_core::usage::{Licence, Usage};
use rel_core::{Institution, Language, Morphism, Name, Use};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use crate::comparison::{Variation, combinations, cross_checked};
use crate::generate::{BUDGETS, Generated, INSTANTS, SPANS};
use crate::run::{Census, for_all};

const ACTIONS: &[&str] = &["print", "play", "reproduce", "use"];
const DUTIES: &[&str] = &["attribute", "inform"];
const ON_SETS: &[&str] = &["isAnyOf", "isNoneOf", "isAllOf"];
const ON_NAMES: &[&str] = &["eq", "neq", "isAnyOf", "isNoneOf", "isAllOf", "isPartOf", "isA", "hasPart"];
const IN_ORDER: &[&str] = &["lt", "lteq", "eq", "neq", "gteq", "gt"];
const ALLOWANCES: &[&str] = &["lteq", "lt", "eq"];

/// A left operand, with the operators and values that people give it.
type Operand = (&'static str, &'static [&'static str], &'static [&'static str]);

const STATELESS: &[Operand] = &[
    ("spatial", ON_NAMES, &["GR", "FR", "EU"]),
    ("spatial", ON_NAMES, &["GR", "FR", "EU"]),
    ("purpose", ON_NAMES, &["research", "teaching"]),
    ("percentage", &["lt", "lteq", "eq", "neq", "gteq", "gt", "isAnyOf", "hasPart"], &["10", "20"]),
    ("dateTime", IN_ORDER, INSTANTS),
];
const METERS: &[Operand] = &[
    ("count", ALLOWANCES, &["1", "2", "3"]),
    ("elapsedTime", ALLOWANCES, SPANS),
    ("meteredTime", ALLOWANCES, BUDGETS),
];

#[derive(Clone, Debug)]
struct Constraint {
    operand: Operand,
    operator: &'static str,
    /// An operator that takes one value takes the first.
    values: Vec<&'static str>,
}

#[derive(Clone, Debug)]
struct Rule {
    action: &'static str,
    constraints: Vec<Constraint>,
    duty: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Policy {
    permissions: Vec<Rule>,
    prohibition: Option<Rule>,
}

fn constraint(operands: &'static [Operand]) -> impl Strategy<Value = Constraint> {
    select(operands).prop_flat_map(|operand| {
        let values = subsequence(operand.2, 1..=2).prop_shuffle();
        (select(operand.1), values).prop_map(move |(operator, values)| Constraint {
            operand,
            operator,
            values,
        })
    })
}

fn policy() -> impl Strategy<Value = Policy> {
    let any = prop_oneof![3 => constraint(STATELESS), 1 => constraint(METERS)];
    let permission = (select(ACTIONS), vec(any, 1..4), weighted(0.25, select(DUTIES)))
        .prop_map(|(action, constraints, duty)| Rule { action, constraints, duty });
    let prohibition = (select(ACTIONS), constraint(STATELESS)).prop_map(|(action, constraint)| Rule {
        action,
        constraints: vec![constraint],
        duty: None,
    });
    (vec(permission, 1..3), weighted(0.3, prohibition))
        .prop_map(|(permissions, prohibition)| Policy { permissions, prohibition })
}

/// One of the choices that is not the present one.
fn another<T: Copy + PartialEq>(choices: &[T], present: T, pick: Index) -> T {
    *pick.get(&Vec::from_iter(choices.iter().copied().filter(|choice| *choice != present)))
}

impl Policy {
    fn edited(mut self, kind: u8, [rule, place, pick]: [Index; 3], new: Constraint) -> Self {
        let mut rules: Vec<_> = self.permissions.iter_mut().chain(&mut self.prohibition).collect();
        let (index, is_alone) = (rule.index(rules.len()), rules.len() == 1);
        let is_permission = is_alone || index + 1 < rules.len();
        let rule = &mut rules[index];
        let position = place.index(rule.constraints.len());
        let Constraint { operand, operator, values } = &mut rule.constraints[position];
        match kind {
            0..4 => *operator = another(operand.1, *operator, pick),
            4 | 5 => values[0] = another(operand.2, values[0], pick),
            6 => _ = rule.constraints.remove(position),
            7 => rule.constraints.push(new),
            8 if is_permission => {
                rule.duty = another(&[None, Some(DUTIES[0]), Some(DUTIES[1])], rule.duty, pick)
            }
            9 => self.permissions.push(pick.get(&self.permissions).clone()),
            _ => rule.action = another(ACTIONS, rule.action, pick),
        }
        self
    }

    fn text(&self) -> String {
        let constraint = |it: &Constraint| {
            let value = |text: &&str| text.parse::<u32>().map_or(Value::from(*text), Value::from);
            let right = if ON_SETS.contains(&it.operator) {
                it.values.iter().map(value).collect()
            } else {
                value(&it.values[0])
            };
            json!({"leftOperand": it.operand.0, "operator": it.operator, "rightOperand": right})
        };
        let rule = |rule: &Rule| {
            let constraints = Vec::from_iter(rule.constraints.iter().map(constraint));
            let duty = rule.duty.map(|action| json!({"action": action}));
            json!({"action": rule.action, "target": "cid:a", "constraint": constraints, "duty": duty})
        };
        json!({
            "@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy",
            "conflict": "prohibit",
            "permission": Vec::from_iter(self.permissions.iter().map(rule)),
            "prohibition": self.prohibition.as_ref().map(rule),
        })
        .to_string()
    }
}

/// The texts of a policy before and after a change of one operator, value, constraint, duty, action or rule.
pub(crate) fn everyday_edits() -> impl Strategy<Value = [String; 2]> {
    (policy(), 0..11u8, any::<[Index; 3]>(), constraint(STATELESS))
        .prop_map(|(before, kind, picks, new)| [before.text(), before.edited(kind, picks, new).text()])
}

/// `A+B` is two values, and `A<B` is a value that belongs to a collection.
fn give(used: &mut Use, attribute: &str, text: &str) {
    let names = |text: &str| Vec::from_iter(text.split('+').filter(|name| !name.is_empty()).map(Name::from));
    let (values, collections) = text.split_once('<').map_or((text, None), |(value, of)| (value, Some(of)));
    used.context.extend((!values.is_empty()).then(|| (attribute.into(), names(values))));
    used.part_of.extend(collections.map(|of| (values.into(), names(of).into_iter().collect())));
}

/// Some hundreds of the uses that differ in what the licences ask about.
fn telling_uses(licences: [&Licence; 2]) -> Vec<Use> {
    let places = &[
        "", "GR", "FR", "EU", "US", "GR+FR", "GR+US", "FR+EU", "GR<", "GR<EU", "FR<GR", "US<", "US<GR",
        "US<FR+EU",
    ];
    let purposes = &[
        "",
        "research",
        "teaching",
        "sale",
        "research+teaching",
        "sale<",
        "sale<research",
        "teaching<research",
    ];
    let attributes: [(&str, Variation); 3] = [
        ("spatial", (places, |used, text| give(used, "spatial", &text))),
        ("purpose", (purposes, |used, text| give(used, "purpose", &text))),
        (
            "percentage",
            (&["", "5", "10", "15", "20", "25", "10+20"], |used, text| give(used, "percentage", &text)),
        ),
    ];
    let mut variations: Vec<Variation> = vec![
        (&["cid:a"], |used, asset| used.asset = asset),
        (&["print", "play", "reproduce"], |used, action| used.action = action),
        (&["", "attribute", "inform"], |used, duty| used.fulfilled.extend([duty])),
    ];
    let signatures = licences.map(Usage::signature);
    let asked =
        attributes.into_iter().filter(|(name, _)| signatures.iter().any(|it| it.attributes.contains(*name)));
    variations.extend(asked.map(|(_, variation)| variation));
    combinations(&variations, 300)
}

#[test]
fn everyday_edits_of_odrl_policies_are_decided() {
    let census = Census::default();
    for_all(500, everyday_edits(), |texts| {
        let [before, after] = texts.each_ref().map(Odrl::sentence);
        let [first, second] = [&before, &after].map(Odrl::guide);
        let comparison = compare(&first, &second);
        for (inclusion, allowing, refusing) in
            [(comparison.forward, &before, &after), (comparison.backward, &after, &before)]
        {
            match inclusion {
                Inclusion::Refuted(witness) => {
                    let witness = Odrl::into_usage().model(&witness);
                    assert_eq!(Odrl::satisfies(&witness, &[allowing]), Outcome::Allowed);
                    assert!(matches!(Odrl::satisfies(&witness, &[refusing]), Outcome::Refused(_)));
                }
                Inclusion::Unknown(reason) => println!("{reason}: {texts:#?}"),
                _ => {}
            }
        }
        census.count(cross_checked(&telling_uses([&first, &second]), &first, &second).into());
    });
    census.assert_common(&["equivalent", "wider", "narrower", "incomparable"], 5.0);
    assert!(census.percent("unknown") <= 0.4, "{}% are unknown", census.percent("unknown"));
}
