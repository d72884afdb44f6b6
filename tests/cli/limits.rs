//! Input that is too deep, too large or too hard ends in an answer, a clear refusal or `unknown`.

mod expansion;
#[cfg(target_os = "linux")]
mod memory;
mod nesting;
mod search;
mod size;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::kit::{Run, constraint, odrl, rel_with_input, root};

const PRINT_ONCE: &str = "agreement about cid:a with count 1 -> print";

/// Asserts that a licence is refused, in few words and for this cause.
#[track_caller]
fn is_refused(licence: impl AsRef<[u8]>, cause: &str) {
    refused(rel_with_input(&["show", "-"], licence), cause);
}

#[track_caller]
fn refused(run: Run, cause: &str) {
    let run = run.exits(2).says(cause);
    assert!(run.stdout.is_empty() && run.stderr.len() < 5000, "{run}");
}

/// The pattern `count` times, with a number in place of each `#`.
fn numbered(count: usize, pattern: &str) -> String {
    (0..count).map(|number| pattern.replace('#', &number.to_string())).collect()
}

fn nested(levels: usize, open: &str, close: &str) -> String {
    open.repeat(levels) + &close.repeat(levels)
}

fn print_if(constraint: impl Into<Value>) -> Value {
    json!({"action": "print", "target": "cid:a", "constraint": constraint.into()})
}

fn policy_with(constraint: impl Into<Value>) -> String {
    odrl(json!({"permission": print_if(constraint)}))
}

/// A condition on an attribute of its own.
fn flag(name: impl std::fmt::Display, value: &str) -> Value {
    constraint(&format!("urn:example:{name}"), "eq", value)
}

/// The policy `e:policy`, whose one permission has the constraint `e:c0`, and more statements.
fn turtle(statements: &str) -> String {
    format!(
        "@prefix : <http://www.w3.org/ns/odrl/2/> . @prefix e: <urn:example:> .
        e:policy a :Set; :permission [:action :print; :target <cid:a>; :constraint e:c0] .
        {statements}"
    )
}

fn xrml(content: &str) -> String {
    let namespace = |part| format!("'urn:mpeg:mpeg21:2003:01-REL-{part}-NS'");
    let (r, sx, mx) = (namespace("R"), namespace("SX"), namespace("MX"));
    format!("<license xmlns={r} xmlns:sx={sx} xmlns:mx={mx}>{content}</license>")
}

fn grant(condition: &str) -> String {
    let resource = "<digitalResource><nonSecureIndirect URI='cid:a'/></digitalResource>";
    format!("<grant><mx:print/>{resource}{condition}</grant>")
}

/// A number as the code writes it, such as `2_000` or `64 << 20`, or as the manual does: `2,000`, `64 MiB`.
fn number(written: &str) -> u64 {
    let plain = written.replace([',', '_', ';'], "").replace("KiB", "<< 10").replace("MiB", "<< 20");
    let (digits, shift) = plain.split_once(" << ").unwrap_or((&plain, "0"));
    digits.parse::<u64>().unwrap() << shift.parse::<u32>().unwrap()
}

#[test]
fn each_limit_in_the_manual_has_the_value_of_the_code() {
    let read = |path| std::fs::read_to_string(root().join(path)).unwrap();
    let (code, manual) = (read("rel-core/src/limits.rs"), read("docs/reference/limits.md"));
    let constants =
        code.lines().filter_map(|line| line.strip_prefix("pub")?.split_once(" const ")?.1.split_once(':'));
    let in_code: BTreeMap<_, _> =
        constants.map(|(name, rest)| (name, number(rest.split_once("= ").unwrap().1))).collect();
    let rows = manual.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | "));
    let in_manual: BTreeMap<_, _> = (rows.filter(|(name, _)| name.starts_with(char::is_uppercase)))
        .map(|(name, rest)| (name, number(rest.split_once(" |").unwrap().0)))
        .collect();
    assert_eq!(in_code["NESTING"], rel_core::limits::NESTING as u64);
    assert!(in_manual.len() > 20, "{in_manual:?}");
    for (name, value) in in_manual {
        assert_eq!(in_code.get(name), Some(&value), "{name}");
    }
}
