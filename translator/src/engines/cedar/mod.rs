//! Prints a policy in Cedar.
//!
//! Cedar skips a policy that raises an error, so there is no `forbid`: an error in a `permit` denies.
//! A `forbid` would also reach the policies of other licences.
//!
//! Cedar cannot trim a name, so a policy knows only a few blank ones, such as the empty string and a space. Where it
//! excludes a value, it also denies one that begins with a space.

mod conditions;
mod expression;
mod literals;
pub(super) mod schema;

use self::conditions::Printer;
use self::expression::chain;
use self::literals::{entities, entity, set};
use super::condition::{Among, Condition, Field, Match, Test};
use super::meters::Case;
use super::policy::{Policy, Rule};
use super::text::{comment, indented};

const USAGE: &[&str] = &[
    "After Allow, advance the meters in `@charge` of the policy that decided. An unknown party is Party::\"\".",
    "A value that is missing, empty or of the wrong type never helps to allow a use.",
];

pub(super) fn write(policy: &Policy) -> String {
    let mut blocks = vec![comment("//", policy.heading(USAGE))];
    for rule in &policy.rules {
        blocks.extend(rule.named_cases().map(|(id, case)| permit(policy, rule, &id, case)));
    }
    blocks.join("\n")
}

fn permit(policy: &Policy, rule: &Rule, id: &str, case: &Case) -> String {
    let printer = Printer(policy);
    let mut head = ["principal is Party", "action", "resource is Asset"].map(String::from);
    let (mut is_named, mut rest) = ([false; 3], Vec::new());
    for part in rule.condition.conjuncts().iter().chain(case.condition.conjuncts()) {
        match scope(part).filter(|(place, _)| !is_named[*place]) {
            Some((place, code)) => (head[place], is_named[place]) = (code, true),
            None => rest.push(printer.condition(part)),
        }
    }
    let mut text = comment("//", rule.comment());
    text += &format!("@id(\"{id}\")\n@charge(\"{}\")\n", case.charge.join(","));
    text += &format!("permit (\n  {}\n)", indented(&head.join(",\n"), "  "));
    let clause = |word, parts| format!("\n{word} {{\n  {}\n}}", indented(&chain("&&", parts).lines(), "  "));
    text.extend((!rest.is_empty()).then(|| clause("when", rest)));
    for other in rule.yields_to.iter().map(|&other| &policy.rules[other]) {
        let own = other.condition.conjuncts().iter().filter(|it| !rule.condition.conjuncts().contains(it));
        text += &format!("\n// {} pays if it can.", other.id);
        text += &clause("unless", own.map(|part| printer.condition(part)).collect());
    }
    text + ";\n"
}

/// A condition that fits the head of a policy, and its place there.
fn scope(condition: &Condition) -> Option<(usize, String)> {
    let Condition::Is(Test::Among(Among { field, how: Match::Is, positive: true, values })) = condition
    else {
        return None;
    };
    let (place, variable, class) = entity(field)?;
    match (&entities(class, values)[..], field) {
        ([only], _) => Some((place, format!("{variable} == {only}"))),
        (several, Field::Action) => Some((place, format!("action in {}", set(several.iter().cloned())))),
        _ => None,
    }
}
