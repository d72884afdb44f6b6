//! Questions that are hard to decide.

use serde_json::{Value, json};

use super::{PRINT_ONCE, numbered, policy_with, print_if, refused};
use crate::kit::{Scratch, constraint, odrl, rel, rel_with_input};

/// A choice among sizes, each in a unit of its own, so that each number must be tried in each unit.
fn sizes_in_many_units() -> Value {
    let size = |n| {
        let mut size = constraint("absoluteSize", "lt", n);
        size["unit"] = format!("urn:example:unit:{n}").into();
        size
    };
    json!({"or": (0..1100).map(size).collect::<Value>()})
}

#[test]
fn a_hard_comparison_is_unknown() {
    let scratch = Scratch::new();
    let hard = scratch.file("hard.jsonld", policy_with(sizes_in_many_units()));
    rel_with_input(&["compare", &hard, "-"], PRINT_ONCE).exits(3).says("unknown");
    rel(&["lint", &hard]).exits(0);
}

#[test]
fn a_conflict_that_cannot_be_decided_is_not_guessed() {
    let prohibition = print_if(constraint("absoluteSize", "gt", 5000));
    let policy = odrl(json!({"permission": print_if(sizes_in_many_units()), "prohibition": prohibition}));
    refused(rel_with_input(&["show", "-"], &policy), "steps in the search for a conflict");
    rel_with_input(&["show", "-", "--conflict", "prohibit"], policy).exits(0);
}

#[test]
fn a_hard_packing_is_unknown() {
    // The uses would fill the budgets almost exactly, but each is even and each budget is odd.
    let scratch = Scratch::new();
    let budgets: Vec<_> = (0..12).map(|n| 1001 + 2 * n).collect();
    let rules = budgets.iter().map(|seconds| format!(" with accumulated PT{seconds}S -> print"));
    let licence = scratch.file("a.oma", format!("agreement about cid:a{}", rules.collect::<String>()));
    let mut lengths: Vec<i32> = (0..60).map(|n| 140 + 2 * n).collect();
    lengths.push(budgets.iter().sum::<i32>() - lengths.iter().sum::<i32>() - 2);
    let used =
        |seconds| format!("- {{action: print, asset: 'cid:a', at: 2026-01-05, lasts: PT{seconds}S}}\n");
    let history: String = lengths.into_iter().map(used).collect();
    rel_with_input(&["check", &licence, "--history", "-"], history).exits(3).says("reached its limit");
}

#[test]
fn very_many_rules_under_one_count_are_chosen_among() {
    let scratch = Scratch::new();
    let licence =
        format!("agreement about cid:a with count 5 -> or[{}]", numbered(3000, "count 1# -> print;"));
    let command = ["choose", &scratch.file("a.oma", licence), "--history", "-", "--algorithm", "lossless"];
    rel_with_input(&command, "{action: print, asset: 'cid:a', at: 2026-01-05}").exits(0);
}

#[test]
fn many_prohibited_windows_translate() {
    // A proof that held each gap against each window would run out of steps at half of these.
    let prohibition = |year: u32| {
        let bound =
            |operator, month| constraint("dateTime", operator, format!("{year}-{month}-01T00:00:00Z"));
        print_if([bound("gteq", "07"), bound("lt", "09")])
    };
    let prohibitions: Value = (3000..5000).map(prohibition).collect();
    let policy = |constraints: &[Value]| {
        odrl(
            json!({"conflict": "prohibit", "permission": print_if(constraints), "prohibition": prohibitions}),
        )
    };
    let gaps = rel_with_input(&["translate", "-", "--to", "oma"], policy(&[])).exits(0).says("equivalent");
    assert_eq!(gaps.stdout.matches("<o-ex:permission>").count(), 2001);
    let counted = policy(&[constraint("count", "lteq", 5)]);
    rel_with_input(&["translate", "-", "--to", "xrml"], counted).exits(0).says("equivalent");
}
