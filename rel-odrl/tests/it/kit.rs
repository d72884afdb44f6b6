//! Small policies, and the questions that tests ask of them.

use rel_core::charging::{self, Outcome};
use rel_core::compare::{Verdict, compare};
use rel_core::time::{Stamp, Zone};
use rel_core::usage::{Licence, Usage};
use rel_core::{
    Diagnostic, History, Institution, Language, Morphism, Notes, ReadOptions, SettingValue, Source, Use,
};
use rel_odrl::{Document, Odrl};
use serde_json::{Value, json};

pub(crate) const ASSET: &str = "urn:example:a";

pub(crate) fn source(text: impl ToString) -> Source {
    Source::new(text.to_string().into_bytes()).unwrap()
}

/// The first object with the members of the second.
pub(crate) fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

/// A policy with these members, such as `permission`.
pub(crate) fn text(members: Value) -> Value {
    with(json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "uid": "urn:example:policy"}), members)
}

/// A rule on [`ASSET`].
pub(crate) fn rule(action: &str, members: Value) -> Value {
    with(json!({"action": action, "target": ASSET}), members)
}

pub(crate) fn constraint(left: &str, operator: &str, right: impl Into<Value>) -> Value {
    json!({"leftOperand": left, "operator": operator, "rightOperand": right.into()})
}

pub(crate) fn options(name: &str, value: &str, file: Option<&str>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.settings.push(SettingValue { name: name.into(), value: value.into(), file: file.map(source) });
    options
}

pub(crate) fn try_read(text: impl ToString, options: &ReadOptions) -> Result<Document, Diagnostic> {
    Ok(Odrl::read(&source(text), options, &mut Notes::default())?.sentence)
}

pub(crate) fn policy(members: Value) -> Document {
    try_read(text(members), &ReadOptions::default()).unwrap()
}

/// The policy that permits printing [`ASSET`], with these further members in its rule.
pub(crate) fn printing(members: Value) -> Document {
    policy(json!({"permission": rule("print", members)}))
}

pub(crate) fn printing_if(constraint: Value) -> Document {
    printing(json!({"constraint": constraint}))
}

pub(crate) fn at(action: &str, time: &str) -> Use {
    Use::new(action, ASSET, Stamp::parse(time, &Zone::default()).unwrap().start)
}

pub(crate) fn to(action: &str) -> Use {
    at(action, "2026-01-05T10:00:00Z")
}

pub(crate) fn changed(mut used: Use, change: impl FnOnce(&mut Use)) -> Use {
    change(&mut used);
    used
}

/// A print with these values of one attribute.
pub(crate) fn print_with(attribute: &str, values: &[&str]) -> Use {
    changed(to("print"), |used| {
        _ = used.context.insert(attribute.into(), values.iter().map(|&v| v.into()).collect())
    })
}

pub(crate) fn meaning(policy: &Document) -> Licence {
    Odrl::into_usage().sentence(policy, &mut Notes::default()).unwrap()
}

/// Whether the policy allows these uses. Its usage licence must agree.
#[track_caller]
pub(crate) fn allows(policy: &Document, uses: impl IntoIterator<Item = Use>) -> bool {
    let history = History::from_iter(uses);
    let outcome = Odrl::satisfies(&history, &[policy]);
    assert_eq!(outcome, Usage::satisfies(&history, &[&meaning(policy)]));
    outcome == Outcome::Allowed
}

/// How many uses like this one the policy allows, up to ten.
pub(crate) fn times(policy: &Document, used: &Use) -> usize {
    (1..=10).take_while(|&count| allows(policy, vec![used.clone(); count])).count()
}

pub(crate) fn reason(policy: &Document, used: &Use) -> String {
    charging::evaluate::<Odrl>(&[policy], &[], used).reasons[0].diagnostic.message.clone()
}

pub(crate) fn verdict(first: &Document, second: &Document) -> Verdict {
    compare(&meaning(first), &meaning(second)).verdict()
}
