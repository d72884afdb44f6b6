//! Uses as an engine takes them, whole and with faults.

use rel_core::time::{Duration, SECOND, Stamp, Zone};
use rel_core::{Name, Use};
use rel_translator::{Compilation, Engine, EngineAttribute, ReadOptions, Request, ValueType};
use serde_json::{Map, Value, json};

/// One question to an engine.
pub(super) struct Step {
    /// The use that `rel` must permit if the engine allows this.
    pub request: Request,
    input: Value,
    /// A path in the input, and the value to put there, if any.
    pub fault: Option<Value>,
    /// Whether the input says just what the request does, so that a denial must be `rel`'s too.
    pub is_faithful: bool,
    /// Whether the use takes place if it is allowed.
    pub happens: bool,
}

impl Step {
    fn of(used: &Use, compilation: &Compilation) -> Self {
        let (mut context, mut is_faithful) = (Map::new(), true);
        for attribute in &compilation.attributes {
            let Some(values) = used.context.get(attribute.name.as_str()) else { continue };
            let mut passed: Vec<_> = values.iter().map(|value| typed(value, attribute)).collect();
            is_faithful &= passed.iter().all(Option::is_some);
            is_faithful &= compilation.to == Engine::Rego || attribute.list || values.len() == 1;
            let mut passed = passed.iter_mut().zip(values).map(|(it, text)| it.take().unwrap_or(json!(text)));
            let is_one = values.len() == 1 && !attribute.list;
            context.insert(
                attribute.name.clone(),
                if is_one { passed.next().unwrap() } else { passed.collect() },
            );
        }
        let mut input = fields(used);
        input["at"] = json!(used.at.0.div_euclid(SECOND));
        input["lasts"] = number(used.lasts as f64 / SECOND as f64);
        (input["context"], input["is_well_typed"]) = (context.into(), is_faithful.into());
        Self { request: request(used), input, fault: None, is_faithful, happens: false }
    }

    /// The use, also with a key of its context that the policy does not ask for.
    pub(super) fn unabridged(used: &Use, compilation: &Compilation) -> Self {
        let is_read = |key: &Name| compilation.attributes.iter().any(|it| it.name == key.as_str());
        let unread = used.context.iter().find(|(key, _)| !is_read(key));
        let fault = unread.map(|(key, values)| json!({"path": ["context", key], "value": values[0]}));
        Self { fault, ..Self::of(used, compilation) }
    }

    pub(super) fn described(&self) -> Value {
        json!({"use": self.input, "fault": self.fault, "happens": self.happens})
    }

    pub(super) fn spoils_meter(&self, name: &str) -> bool {
        self.fault
            .as_ref()
            .is_some_and(|it| it["path"] == json!(["used"]) || it["path"] == json!(["used", name]))
    }
}

/// Each use, after the same use with something left out and with some value of the wrong type.
pub(super) fn steps(uses: &[Use], compilation: &Compilation) -> Vec<Step> {
    let mut steps = Vec::new();
    for (turn, used) in uses.iter().enumerate() {
        let (mut lacking, mut paths) = (Vec::new(), Vec::new());
        let without = |forget: &dyn Fn(&mut Use)| {
            let mut less = used.clone();
            forget(&mut less);
            less
        };
        for key in used.context.keys() {
            let less = without(&|it| _ = it.context.remove(key));
            paths.push((json!(["context", key]), less.clone()));
            lacking.push(less);
        }
        paths.extend(
            (!used.context.is_empty()).then(|| (json!(["context"]), without(&|it| it.context.clear()))),
        );
        lacking.extend([without(&|it| it.party = None), without(&|it| it.part_of.clear())]);
        lacking.push(without(&|it| it.fulfilled.clear()));
        lacking.retain(|less| less != used);
        steps.extend(lacking.get(turn % lacking.len().max(1)).map(|less| Step::of(less, compilation)));

        // What is stated against the use must not be lost by being mistyped.
        let against = [("violated", used.violated.is_empty()), ("part_of", used.part_of.is_empty())];
        paths.extend(
            against.iter().filter(|(_, is_empty)| !is_empty).map(|(key, _)| (json!([key]), used.clone())),
        );
        let stated = paths.len();
        let meters = compilation.meters.iter().map(|meter| json!(["used", meter.name]));
        paths.extend(
            meters.chain(["at", "lasts", "used"].map(|key| json!([key]))).map(|it| (it, used.clone())),
        );
        for place in [turn % stated.max(1), stated + turn % (paths.len() - stated)] {
            let ((path, judged), whole) = (&paths[place], Step::of(used, compilation));
            let given =
                path.as_array().unwrap().iter().fold(&whole.input, |it, key| &it[key.as_str().unwrap()]);
            let wrong = match given {
                Value::String(_) => vec![json!(7), json!({"is": given}), json!(true)],
                Value::Array(_) | Value::Object(_) => vec![json!(7), json!(false)],
                Value::Null => vec![json!("0"), json!(false), json!(null), json!([0])],
                _ => vec![json!(given.to_string()), json!({"is": given})],
            };
            let mut fault = json!({"path": path, "value": wrong[turn / 2 % wrong.len()]});
            if place >= stated && turn % 3 == 0 {
                fault = json!({"path": path});
            }
            steps.push(Step { request: request(judged), fault: Some(fault), is_faithful: false, ..whole });
        }
        steps.push(Step { happens: true, ..Step::of(used, compilation) });
    }
    steps
}

/// The fields that a history and an engine take alike.
fn fields(used: &Use) -> Value {
    let mut fields = json!({
        "action": used.action, "asset": used.asset,
        "fulfilled": used.fulfilled, "violated": used.violated, "part_of": used.part_of,
    });
    if let Some(party) = &used.party {
        fields["party"] = json!(party);
    }
    fields
}

fn request(used: &Use) -> Request {
    let mut written = fields(used);
    written["at"] = used.at.to_string().into();
    written["lasts"] = Duration::fixed(used.lasts).to_string().into();
    written["context"] = json!(used.context);
    Request::read("use", written.to_string(), &ReadOptions::default()).unwrap()
}

fn number(number: f64) -> Value {
    if number.fract() == 0.0 { json!(number as i64) } else { json!(number) }
}

/// A value in the type that the policy asks for, if it has one.
fn typed(value: &Name, attribute: &EngineAttribute) -> Option<Value> {
    let seconds = |nanos: i128| (nanos % SECOND == 0).then(|| json!(nanos / SECOND));
    let instant = |text: &str| seconds(Stamp::parse(text, &Zone::default()).ok()?.start.0);
    let bare = match value.split_once(' ') {
        Some((digits, unit)) if attribute.units == [unit] => digits,
        _ => value,
    };
    match attribute.value_type {
        ValueType::Text => Some(json!(value)),
        ValueType::Boolean => value.parse::<bool>().ok().map(Value::from),
        ValueType::Integer => bare.parse::<i64>().ok().map(Value::from),
        ValueType::Number => bare.parse().ok().map(number),
        ValueType::Decimal => {
            bare.parse().ok().filter(|it: &f64| format!("{it:.4}").parse() == Ok(*it)).map(number)
        }
        ValueType::Instant => instant(value),
        ValueType::TimeOfDay => instant(&format!("1970-01-01T{value}")),
        ValueType::Seconds => seconds(value.parse().ok().filter(|it: &Duration| it.months == 0)?.nanos),
        ValueType::Months => {
            value.parse().ok().filter(|it: &Duration| it.nanos == 0).map(|it| json!(it.months))
        }
        other => panic!("{other:?}"),
    }
}
