//! On a log with no duty rows, an audit finds no violation exactly when `check` permits, and its violations are the
//! uses that `eval` would not count. The audit works on usage rules, and those two by each language's satisfaction.

use std::collections::BTreeSet;
use std::io::Cursor;

use proptest::prelude::*;
use rel_core::time::Duration;
use rel_core::{Name, Use};
use rel_translator::{AuditOptions, Decision, History, Licence, Licences, ReadOptions};
use serde_json::{Value, json};

use crate::generate::{GeneratedText, Plan, meaning, read};
use crate::run::{Census, for_all};

/// The actions that the generated duties have.
const DUTIES: [&str; 5] = ["acceptTracking", "attribute", "compensate", "delete", "inform"];

pub(crate) fn as_json(used: &Use) -> Value {
    json!({
        "action": used.action, "asset": used.asset, "party": used.party, "at": used.at.to_string(),
        "lasts": Duration::fixed(used.lasts).to_string(), "times": used.times, "context": used.context,
        "fulfilled": used.fulfilled, "violated": used.violated, "part_of": used.part_of,
    })
}

/// A table with a column for each attribute, so that the plain rows take the way that large logs do.
fn as_table(uses: &[Use]) -> String {
    let attributes: BTreeSet<_> = uses.iter().flat_map(|used| used.context.keys()).collect();
    let fields = ["action", "asset", "party", "at", "lasts", "times", "fulfilled", "violated", "part_of"];
    let header =
        fields.map(String::from).into_iter().chain(attributes.iter().map(|key| format!("context.{key}")));
    let cell = |value: &Value| match value {
        Value::Array(one)
            if let [Value::String(text)] = &one[..]
                && !text.contains(',') =>
        {
            text.clone()
        }
        Value::String(text) => text.clone(),
        empty if matches!(&*empty.to_string(), "null" | "[]" | "{}") => String::new(),
        other => format!("\"{}\"", other.to_string().replace('"', "\"\"")),
    };
    let rows = uses.iter().map(as_json).map(|used| {
        let context = attributes.iter().map(|key| cell(&used["context"][key.as_str()]));
        fields.iter().map(|field| cell(&used[field])).chain(context).collect()
    });
    [header.collect()].into_iter().chain(rows).map(|cells: Vec<String>| cells.join("\t") + "\n").collect()
}

fn audit_law<L: GeneratedText>() {
    let census = Census::default();
    let logs = prop::collection::vec(prop::collection::vec(Plan::any(), 1..4), 4);
    for_all(40, (prop::collection::vec(L::texts(), 1..3), logs), |(texts, logs)| {
        let held = texts.iter().map(|text| Licence::parse("licence", text, &ReadOptions::default()).unwrap());
        let (licences, guide) = (Licences::new(held).unwrap(), meaning::<L>(&read::<L>(texts[0].as_bytes())));
        for plans in logs {
            // Each plan is in time order, and their succession often is not.
            let mut uses: Vec<Use> =
                plans.iter().flat_map(|it| it.history::<Name>(&guide).uses().to_vec()).collect();
            uses.retain(|used| !DUTIES.contains(&used.action.as_str()));
            let history: History =
                json!({"uses": Vec::from_iter(uses.iter().map(as_json))}).to_string().parse().unwrap();
            let decision = licences.check(&history).decision;
            census.count(if decision == Decision::Permit { "permitted" } else { "refused" });

            let mut order = Vec::from_iter(0..uses.len());
            order.sort_by_key(|&row| uses[row].at);
            let is_refused = |&(position, _): &(usize, &usize)| {
                let (past, request) = (history.uses().take(position).collect(), history.uses().nth(position));
                licences.eval(&request.unwrap(), &past).decision != Decision::Permit
            };
            let refused: Vec<_> =
                order.iter().enumerate().filter(is_refused).map(|(_, &row)| row as u64).collect();
            let lines = uses.iter().map(|used| format!("{}\n", as_json(used))).collect::<String>();
            for (log, first) in [(as_table(&uses), 2), (lines, 1)].into_iter().filter(|_| !uses.is_empty()) {
                let audit = licences.audit("log", Cursor::new(&log), &AuditOptions::default()).unwrap();
                assert_eq!(audit.bad_rows, [], "{log}");
                assert_eq!(audit.violations.is_empty(), decision == Decision::Permit, "{log}");
                assert_eq!(
                    Vec::from_iter(audit.violations.iter().map(|it| it.line - first)),
                    refused,
                    "{log}"
                );
            }
        }
    });
    census.assert_common(&["permitted", "refused"], 8.0);
}

#[test]
fn oma() {
    audit_law::<rel_oma::Oma>();
}

#[test]
fn odrl() {
    audit_law::<rel_odrl::Odrl>();
}

#[test]
fn xrml() {
    audit_law::<rel_xrml::Xrml>();
}
