//! `rel check`, `rel eval` and `rel show`.

use serde_json::json;

use crate::kit::{Run, Scratch, constraint, odrl, oma, rel, rel_with_input};

const PRINT_ONCE: &str = "<o-ex:constraint><o-dd:count>1</o-dd:count></o-ex:constraint><o-dd:print/>";
const EXECUTE_TWICE: &str =
    "<o-dd:execute><o-ex:constraint><o-dd:count>2</o-dd:count></o-ex:constraint></o-dd:execute>";

fn prints(assets: &[&str]) -> String {
    let print = |(day, asset)| format!("- {{action: print, asset: '{asset}', at: 2026-01-0{day}}}\n");
    format!("uses:\n{}", (1..).zip(assets).map(print).collect::<String>())
}

fn eval(licence: &str, flags: &[&str]) -> Run {
    rel_with_input(&[&["eval", "-", "--asset", "cid:a"], flags].concat(), licence)
}

#[test]
fn check_names_the_first_use_that_cannot_be_allowed() {
    let scratch = Scratch::new();
    let licence = scratch.file("once.xml", oma(PRINT_ONCE));
    let check = |assets| rel_with_input(&["check", &licence, "--history", "-", "--json"], prints(assets));
    assert_eq!(check(&["cid:b"]).exits(0).json()["decision"], "permit");
    let answer =
        check(&["cid:b", "cid:a", "cid:a"]).exits(1).says("use 2 (print `cid:a`").says("1 use").json();
    assert_eq!(answer["decision"], "deny");
    assert_eq!(answer["first_refused"]["line"], 3);
}

#[test]
fn licences_of_two_languages_pool_their_rules_and_are_charged_anew() {
    let scratch = Scratch::new();
    let either = scratch.file("either.xml", oma(PRINT_ONCE));
    let rule = json!({"action": "print", "target": "cid:a", "constraint": constraint("count", "lteq", 1)});
    let only_a = scratch.file("a.jsonld", odrl(json!({"permission": rule})));
    let check = |assets| rel_with_input(&["check", &either, &only_a, "--history", "-"], prints(assets));
    check(&["cid:a", "cid:b"]).exits(0);
    check(&["cid:a", "cid:b", "cid:a"]).exits(1).says("use 3");
}

#[test]
fn a_past_use_counts_only_if_it_was_allowed() {
    let scratch = Scratch::new();
    let after = |name, history: String| {
        eval(&oma(PRINT_ONCE), &["--action", "print", "--history", &scratch.file(name, history)])
    };
    after("spent.yaml", prints(&["cid:b"])).exits(1);
    after("other.yaml", prints(&["cid:c"])).exits(0).says("use 1 was not allowed, so it does not count");
    after("typo.yaml", prints(&["cid:b"]).replace("print", "pirnt")).exits(0).says("did you mean `print`?");
}

#[test]
fn an_action_may_be_spelt_as_in_any_language() {
    eval(&oma(PRINT_ONCE), &["--action", "http://www.w3.org/ns/odrl/2/print"]).exits(0);
    eval(&oma(PRINT_ONCE), &["--action", "prnt"]).exits(1).says("did you mean `print`?");
}

#[test]
fn what_a_request_leaves_out_is_named() {
    let policy = odrl(json!({"permission": {
        "action": "print",
        "target": "cid:a",
        "assignee": {"@type": "PartyCollection", "uid": "urn:example:staff"},
        "constraint": constraint("purpose", "eq", "research"),
        "duty": {"action": "attribute"},
    }}));
    let facts = [
        ["--part-of", "urn:example:me=urn:example:staff", "urn:example:staff"],
        ["--context", "purpose=research", "purpose"],
        ["--fulfilled", "attribute", "attribute"],
    ];
    let without = |missing: &str| {
        let given = facts.iter().filter(|fact| fact[0] != missing).flat_map(|fact| [fact[0], fact[1]]);
        eval(
            &policy,
            &["--action", "print", "--party", "urn:example:me"].into_iter().chain(given).collect::<Vec<_>>(),
        )
    };
    without("nothing").exits(0);
    for [flag, _, named] in facts {
        let reason = without(flag).exits(1).stdout;
        assert!(reason.lines().next().unwrap().contains(named), "{reason}");
    }
}

#[test]
fn the_zone_applies_to_the_licence_and_to_the_request() {
    let end = "<o-dd:datetime><o-dd:end>2026-01-31T12:00:00</o-dd:end></o-dd:datetime>";
    let licence = oma(&format!("<o-ex:constraint>{end}</o-ex:constraint><o-dd:print/>"));
    let at = |time| eval(&licence, &["--action", "print", "--zone", "-05:00", "--at", time]).code;
    assert_eq!(["2026-01-31T17:00Z", "2026-01-31T17:01Z", "2026-01-31T12:01"].map(at), [0, 1, 1].map(Some));
}

#[test]
fn eval_in_another_language_translates_first() {
    for language in rel_translator::Language::all() {
        let flags = |action| ["--action", action, "--in", language.name()];
        eval(&oma(PRINT_ONCE), &flags("print")).exits(0);
        eval(&oma(PRINT_ONCE), &flags("play")).exits(1);
    }
}

#[test]
fn show_tells_which_rights_share_a_meter_and_what_is_left() {
    let scratch = Scratch::new();
    let licence = scratch.file("once.xml", oma(&format!("{PRINT_ONCE}{EXECUTE_TWICE}")));
    let history = scratch.file("uses.yaml", prints(&["cid:c", "cid:a"]));
    let show = |flags: &[&str]| rel(&[&["show", &licence, "--json"], flags].concat()).exits(0).json();
    assert_eq!(
        show(&[])["meters"],
        json!([{"kind": "count", "rights": [0, 1]}, {"kind": "count", "rights": [0]}])
    );
    assert_eq!(show(&["--history", &history])["rights"][1]["standing"], "used_up");
    let earlier = show(&["--history", &history, "--at", "2026-01-01T12:00"]);
    assert_eq!(earlier["rights"][1]["standing"], "available");
    assert_eq!(earlier["rights"][1]["allowances"][0]["left"], "1 left");
}

#[test]
fn show_parts_the_actions_that_a_prohibition_treats_differently() {
    let shown =
        rel(&["show", "examples/embargo.odrl.jsonld", "--at", "2026-05-31", "--json"]).exits(0).json();
    let rows =
        shown["rights"].as_array().unwrap().iter().map(|right| json!([right["actions"], right["standing"]]));
    assert_eq!(rows.collect::<Vec<_>>(), [json!([["display"], "available"]), json!([["print"], "not_now"])]);
}
