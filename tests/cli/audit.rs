//! `rel audit`: violations, what is left, and reports.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input};

/// Audits a log on standard input against one licence.
pub(crate) fn audited(licence: &str, log: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    rel_with_input(&[&["audit", &scratch.file("licence", licence), "--log", "-"], flags].concat(), log)
}

/// One field of each item of a list.
pub(crate) fn each(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

const TWICE: &str = "agreement about {a} with count 2 -> play";

#[test]
fn every_violation_has_its_line_whatever_the_order_of_the_rows() {
    let log = "action,asset,at,times\nplay,a,2026-01-03,\n\nplay,a,2026-01-01,\nprint,a,2026-01-04,\nplay,a,2026-01-02,3\n";
    let audit = audited(TWICE, log, &["--json"]).exits(1).json();
    assert_eq!((&audit["uses"], each(&audit["violations"], "line")), (&json!(6), json!([6, 2, 5])));
    assert_eq!(each(&audit["violations"], "refused"), json!([2, 1, 1]));
    assert_eq!(audit["violations"][2]["reason"], "no rule grants `print` on `a`");
    assert_eq!(audit["left"][0]["left"], "0 left");
    audited(TWICE, "action,asset,at\nplay,a,2026-01-03\n", &[])
        .exits(0)
        .says("1 use, 0 violations")
        .says("1 left");
}

#[test]
fn a_long_log_is_judged_across_chunks_and_its_like_violations_are_one_line() {
    let row = |second: u32| format!("{},play,a,\"two\nlines\"\n", 1_767_607_200 + second);
    let log = String::from("at,action,asset,note\n") + &(0..30_000).map(row).collect::<String>();
    let licence = "agreement about {a} with count 20000 -> play";
    let run =
        audited(licence, &log, &[]).exits(1).says("line 40002 and 9999 more").says("ignored columns: `note`");
    assert!(run.stdout.lines().count() < 10, "{run}");
    // The last row is the earliest, which shows only when all the others have been judged.
    let audit = audited(licence, log + "1767607199,play,a\n", &["--json"]).exits(1).json();
    let lines = each(&audit["violations"], "line");
    assert_eq!(
        (lines.as_array().unwrap().len(), &lines[0], &lines[10_000]),
        (10_001, &json!(40_000), &json!(60_000))
    );
}

#[test]
fn a_reason_names_the_prohibition_or_the_condition_and_tested_columns_are_context() {
    let policy = odrl(json!({"conflict": "prohibit",
        "permission": {"action": "print", "target": "cid:a", "constraint": [
            constraint("purpose", "eq", "study"), constraint("dateTime", "lt", "2026-02-01")]},
        "prohibition": {"action": "print", "target": "cid:a", "assignee": "urn:bob"}}));
    let log = "Day\tPARTY\tPurpose\tShelf\n2026-01-05\turn:al\tstudy\t1\n2026-01-05\turn:bob\tstudy\t1\n\
        2026-01-05\turn:al\tsale\t1\n2026-01-05\tNULL\tstudy\t1\n2026-02-01\turn:al\tstudy\t1\n";
    let flags = ["--json", "--column", "at=day", "--set", "action=print", "--set", "asset=cid:a"];
    let audit = audited(&policy, log, &flags).exits(1).json();
    assert_eq!(
        (each(&audit["violations"], "line"), &audit["ignored"]),
        (json!([3, 4, 5, 6]), &json!(["Shelf"]))
    );
    for (position, words) in
        ["prohibition 1 forbids", "purpose eq study", "party", "before 2026-02-01"].iter().enumerate()
    {
        assert!(audit["violations"][position]["reason"].as_str().unwrap().contains(words), "{audit}");
    }
}

#[test]
fn text_from_a_log_stays_text_in_every_report() {
    let scratch = Scratch::new();
    let log = "action,asset,party,at\nplay,a,,2026-01-01\nplay,<script>x</script>\u{1b},=1+1,2026-01-02\n";
    let report = |name: &str| {
        let run = audited(TWICE, log, &["--report", &scratch.path(name)]).exits(1);
        assert!(!run.stdout.contains('\u{1b}'));
        std::fs::read_to_string(scratch.path(name)).unwrap()
    };
    let page = report("audit.html");
    assert!(page.contains("&lt;script&gt;x") && !page.contains("<script") && page.contains("<svg"), "{page}");
    assert!(!page.contains("http:") && !page.contains("https:"));
    let sheet = report("audit.csv");
    assert!(sheet.contains("\"violation\",\"3\"") && sheet.contains(",\"'=1+1\","), "{sheet}");
    let json: Value = serde_json::from_str(&report("audit.json")).unwrap();
    assert_eq!(json["violations"][0]["use"]["party"], "=1+1");
    let (licence, log) = (scratch.file("licence", TWICE), scratch.file("log.csv", log));
    rel(&["audit", &licence, "--log", &log, "--report", &log]).exits(2).says("would replace an input");
}

#[test]
fn past_uses_are_charged_anew_when_that_makes_room() {
    let once = |targets: &[&str]| json!({"action": "print", "target": targets, "constraint": constraint("count", "lteq", 1)});
    let policy = odrl(json!({"permission": [once(&["cid:a", "cid:b"]), once(&["cid:a"]), once(&["cid:a"])]}));
    let log =
        |assets: &str| assets.chars().fold("asset\n".into(), |log: String, it| format!("{log}cid:{it}\n"));
    for (assets, lines) in
        [("aaaa", json!([5])), ("aaba", json!([5])), ("aaab", json!([5])), ("abba", json!([4]))]
    {
        let run =
            audited(&policy, log(assets), &["--json", "--set", "action=print", "--set", "at=2026-01-05"]);
        assert_eq!(each(&run.exits(1).json()["violations"], "line"), lines, "{assets}");
    }
}
