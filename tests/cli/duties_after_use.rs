//! Duties that fall due after the use: decided, compared and translated.

use serde_json::{Value, json};

use crate::kit::{compared, constraint, odrl, prints, rel_with_input};

fn with_duty(duty: Value) -> String {
    odrl(json!({"permission": {"action": "print", "target": "cid:a", "duty": duty}}))
}

fn delete(constraints: impl Into<Value>) -> String {
    with_duty(json!({"action": "delete", "constraint": constraints.into()}))
}

fn after_use() -> Value {
    constraint("event", "gt", "policyUsage")
}

fn shapes() -> Vec<(String, Value)> {
    let month = json!("2026-07-01T00:00:00Z");
    let refined = |refinement| {
        with_duty(json!({"action": {"rdf:value": {"@id": "odrl:delete"}, "refinement": refinement}}))
    };
    let sequence = [constraint("event", "eq", "policyUsage"), constraint("delayPeriod", "eq", "P30D")];
    vec![
        (delete(after_use()), Value::Null),
        (delete(constraint("event", "gteq", json!({"@id": "odrl:policyUsage"}))), Value::Null),
        (delete(constraint("delayPeriod", "eq", "P1M")), month.clone()),
        (delete(constraint("delayPeriod", "lteq", "P30D")), month.clone()),
        (delete(constraint("elapsedTime", "lt", "P30D")), json!("2026-06-30T23:59:59Z")),
        (delete(json!({"andSequence": {"@list": sequence}})), month.clone()),
        (delete([after_use(), constraint("dateTime", "lteq", "2026-07-01T00:00:00Z")]), month.clone()),
        (delete(json!({"and": [after_use(), constraint("purpose", "eq", "trial")]})), Value::Null),
        (refined(after_use()), Value::Null),
        (refined(constraint("elapsedTime", "eq", "P30D")), month),
    ]
}

#[test]
fn it_is_owed_and_denies_only_once_violated() {
    for (policy, deadline) in shapes() {
        let answer = prints(&policy, &["--json"]).exits(0).json();
        assert_eq!(
            (&answer["owed"][0]["action"], &answer["owed"][0]["deadline"]),
            (&json!("delete"), &deadline)
        );
        assert!(!answer["warnings"].to_string().contains("not understood"), "{policy}");
        prints(&policy, &["--violated", "delete"]).exits(1).says("violated");
    }
}

#[test]
fn it_translates_and_comes_back_or_is_refused() {
    for (policy, _) in shapes().into_iter().filter(|(policy, _)| !policy.contains("purpose")) {
        let xrml =
            rel_with_input(&["translate", "-", "--to", "xrml"], &policy).exits(0).says("extension terms");
        let back = rel_with_input(&["translate", "-", "--to", "odrl"], &xrml.stdout).exits(0);
        compared(&policy, &back.stdout, &[]).exits(0);
        rel_with_input(&["translate", "-", "--to", "xrml", "--portable"], &policy).exits(1);
        rel_with_input(&["translate", "-", "--to", "oma"], &policy).exits(1);
    }
}

#[test]
fn a_licence_that_asks_less_is_wider() {
    let free = odrl(json!({"permission": {"action": "print", "target": "cid:a"}}));
    for (policy, deadline) in shapes() {
        compared(&policy, &free, &[]).exits(1).says("wider");
        if !deadline.is_null() {
            compared(&policy, delete(after_use()), &[]).exits(1).says("wider");
        }
    }
    let in_trials = delete([after_use(), constraint("purpose", "eq", "trial")]);
    compared(delete(after_use()), &in_trials, &[]).exits(1).says("wider");
    assert!(prints(&in_trials, &["--json", "--context", "purpose=sale"]).exits(0).json()["owed"].is_null());
    let within = |days| delete(constraint("elapsedTime", "lteq", days));
    compared(within("P30D"), within("P60D"), &[]).exits(1);
    compared(within("P30D"), delete(constraint("delayPeriod", "lteq", "PT720H")), &[]).exits(0);
}

#[test]
fn what_may_be_a_precondition_stays_one() {
    let before = constraint("event", "lt", "policyUsage");
    for policy in [
        with_duty(
            json!({"action": "play", "target": "cid:advert", "constraint": constraint("elapsedTime", "eq", "PT30S")}),
        ),
        delete([before, constraint("delayPeriod", "gteq", "P1D")]),
        delete(json!({"or": [after_use(), constraint("purpose", "eq", "trial")]})),
    ] {
        prints(policy, &[]).exits(1).says("not fulfilled");
    }
}

#[test]
fn an_answer_names_the_obligations_that_it_does_not_judge() {
    let policy = odrl(
        json!({"permission": {"action": "print", "target": "cid:a"}, "obligation": {"action": "inform"}}),
    );
    prints(&policy, &[]).exits(0).says("obligations that were not judged");
    assert_eq!(prints(&policy, &["--json"]).json()["obligations"], json!(["inform"]));
}
