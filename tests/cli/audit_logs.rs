//! Logs as people export them.

use std::io::Write;

use serde_json::json;

use crate::audit::{audited, each};
use crate::kit::{Scratch, constraint, odrl, rel_with_input};

/// Grants nothing that the logs do, so that an audit repeats each use as it was read.
const OTHER: &str = "agreement about {z} with count 1 -> play";

fn read(log: impl AsRef<[u8]>, flags: &[&str]) -> serde_json::Value {
    each(&audited(OTHER, log, &[flags, &["--json"]].concat()).exits(1).json()["violations"], "use")
}

#[test]
fn every_format_gives_the_same_uses_to_audit_and_to_check() {
    let table = "action,asset,at,lasts\nplay,é,2026-01-05T10:00:00Z,205\n";
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(table.as_bytes()).unwrap();
    let titled = "sep=;\r\nPlays, January\r\n;;\r\n\"ACTION\"; Asset ;At;Lasts;\r\n\r\n\"play\"; é ;1767607200;3:25;\r\n;;;;\r\n";
    let logs: [Vec<u8>; 8] = [
        table.into(),
        titled.into(),
        table.replace(',', "|").replace('\n', "\r").into(),
        format!("\u{feff}{}", table.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
        r#"{"action": "play", "asset": "é", "at": 1767607200000, "lasts": "00:03:25"}"#.into(),
        "[\n{\"action\": \"play\", \"asset\": \"é\", \"at\": \"2026-01-05 10:00:00 UTC\", \"lasts\": 205}\n]"
            .into(),
        "- {action: play, asset: é, at: 2026-01-05 12:00:00 +02:00, lasts: 3m 25s}".into(),
    ];
    let used = json!({"action": "play", "asset": "é", "at": "2026-01-05T10:00:00Z", "lasts": "PT3M25S"});
    let scratch = Scratch::new();
    for log in logs {
        assert_eq!(read(&log, &[]), json!([used]));
        let check =
            rel_with_input(&["check", &scratch.file("licence", OTHER), "--history", "-", "--json"], &log);
        assert_eq!(check.exits(1).json()["first_refused"]["use"], used);
    }
}

#[test]
fn times_are_read_as_written_or_the_flag_that_settles_them_is_named() {
    let log = |at: &str| format!("action;asset;at\nplay;a;{at}\n");
    for at in [
        "2026-04-13 10:00:00.000 UTC",
        "2026/04/13 12:00 GMT+2",
        "13.04.2026 10:00",
        "4/13/2026 10:00:00 AM",
        "13/Apr/2026:12:00:00 +0200",
        "Mon, 13 Apr 2026 10:00:00 GMT",
        "20260413T100000Z",
        "1776074400.0",
        "1776074400000000",
        "2026-04-13 13:00 Europe/Athens",
        "2026-04-13T10:00:00,000Z",
    ] {
        assert_eq!(read(log(at), &[])[0]["at"], "2026-04-13T10:00:00Z", "{at}");
    }
    for (at, flag, value, meant) in [
        ("03/04/2026", "--dates", "mdy", "2026-03-03T22:00:00Z"),
        ("03/04/26 03:00", "--dates", "dmy", "2026-04-03T00:00:00Z"),
        ("2026-10-25 03:30:00", "--repeated-hour", "first", "2026-10-25T00:30:00Z"),
        ("2026-10-25 03:30:00", "--repeated-hour", "second", "2026-10-25T01:30:00Z"),
        ("46027.5", "--epoch", "spreadsheet", "2026-01-05T10:00:00Z"),
    ] {
        audited(OTHER, log(at), &["--zone", "Europe/Athens"])
            .exits(2)
            .says("line 2")
            .says("ambiguous")
            .says(flag);
        assert_eq!(read(log(at), &["--zone", "Europe/Athens", flag, value])[0]["at"], meant);
    }
    audited(OTHER, log("2026-04-13 10:00 CST"), &[]).exits(2).says("ambiguous");
}

#[test]
fn a_bad_row_is_reported_and_the_others_are_judged() {
    let log = b"action,asset,at,lasts,note\nplay,a,noon\nplay,a,2026-01-05,-3\nplay,a,2026-01-05,1,caf\xe9\n\
        play,caf\xe9,2026-01-05\n,a,2026-01-05\nplay,a,2026-01-05,1,x,y\nplay,a,2026-01-05,1,\"open\nplay,a,2026-01-06\n";
    let run = audited(OTHER, log, &["--json"]).exits(2).says("--encoding").says("quote");
    assert_eq!(each(&run.json()["bad_rows"], "line"), json!([2, 3, 5, 6, 7, 8]));
    assert_eq!(each(&run.json()["violations"], "line"), json!([4]));
    assert_eq!(
        read(b"action,asset,at\nplay,caf\xe9,2026-01-05", &["--encoding", "latin1"])[0]["asset"],
        "café"
    );
    audited(OTHER, "", &[]).exits(2).says("empty");
    audited(OTHER, "Title\naction,asset,When\nplay,a,0", &[])
        .exits(2)
        .says("line 2")
        .says("--column at=HEADER");
    audited(OTHER, b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b", &[]).exits(2).says("cannot read");
}

#[test]
fn an_audit_ignores_other_keys_and_a_history_refuses_them() {
    let lines = "{\"action\": \"play\", \"asset\": \"a\", \"at\": 0, \"user\": {\"id\": 7}, \"ip\": \"x\"}\n\n{\"action\": \n";
    let audit = audited(OTHER, lines, &["--json", "--column", "party=user.id"]).exits(2).json();
    assert_eq!((&audit["violations"][0]["use"]["party"], &audit["ignored"]), (&json!("7"), &json!(["ip"])));
    assert_eq!(each(&audit["bad_rows"], "line"), json!([3]));
    let scratch = Scratch::new();
    let check = |log| rel_with_input(&["check", &scratch.file("licence", OTHER), "--history", "-"], log);
    check("action,asset,at,last\nplay,z,2026-01-05,3").exits(2).says("did you mean `lasts`?");
    check("action,asset,at\n\nplay,z,2026-01-05\nplay,z,2026-01-06").exits(1).says("[-:4:1]");
}

#[test]
fn long_yaml_is_not_cut_at_a_nested_list() {
    let document = "---\naction: play\nasset: a\nat: 2026-01-05\nfulfilled:\n- attribute\n- inform\n";
    audited("agreement about {a} with count 9000 -> play", document.repeat(8_000), &[])
        .exits(0)
        .says("8000 uses");
}

#[test]
fn uses_above_the_header_are_read_and_titles_are_not() {
    let log = "Exported,2026-02-01\n2026-01-01,print,a\nat,action,asset\n2026-01-02,play,a\n";
    let audit = audited(OTHER, log, &["--json"]).exits(1).json();
    assert_eq!(each(&audit["violations"], "line"), json!([2, 4]));
    let scratch = Scratch::new();
    let licence = scratch.file("licence", "agreement about {a} with count 9 -> play");
    rel_with_input(&["check", &licence, "--history", "-"], log).exits(1).says("print");
    audited(OTHER, log.replace("2026-01-01", "03/04/2026"), &[])
        .exits(2)
        .says("line 2: `03/04/2026` is ambiguous");
    let titled = "2026,January,Athens\n2026-02-01,,\nat,action,asset\n2026-01-02,play,a\n";
    assert_eq!(read(titled, &[]).as_array().unwrap().len(), 1);
}

#[test]
fn a_web_server_brackets_its_times_and_writes_a_dash_for_nothing() {
    let log = "at,action,asset,party,lasts\n[13/Apr/2026:12:00:00 +0200],play,a,-,-\n";
    assert_eq!(read(log, &[]), json!([{"action": "play", "asset": "a", "at": "2026-04-13T10:00:00Z"}]));
}

#[test]
fn a_mapped_key_that_no_row_has_and_a_point_that_may_group_thousands_are_warned_of() {
    let warnings = |log: &str, flags: &[&str]| {
        each(&audited(OTHER, log, &[flags, &["--json"]].concat()).exits(1).json()["warnings"], "message")
    };
    let lines = r#"{"at": "2026-01-01", "action": "play", "asset": "a", "user": {"id": "al"}}"#;
    assert_eq!(warnings(lines, &["--column", "party=user.id"]), json!([]));
    let unfound = "no row has the key `user.name`, so none gives `party`";
    assert_eq!(warnings(lines, &["--column", "party=user.name"]), json!([unfound]));
    let table = "at;action;asset;lasts\n2026-01-01;play;a;0.250\n2026-01-01;play;a;1.400\n";
    assert_eq!(warnings(table, &[]), json!(["line 3: the point in this length is read as a decimal point"]));
    assert_eq!(warnings(&table.replace(';', ","), &[]), json!([]));
}

#[test]
fn a_value_that_is_nearly_an_excluded_one_is_warned_of() {
    let not_marketing = constraint("purpose", "neq", "marketing");
    let policy =
        odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": not_marketing}}));
    let scratch = Scratch::new();
    let licence = scratch.file("licence", &policy);
    for (purpose, warnings) in
        [("Marketing", 1), ("research, marketing", 1), ("{marketing,research}", 1), ("marketing studies", 0)]
    {
        let log = format!(
            "at\taction\tasset\tcontext.purpose\n2026-01-01\tprint\tcid:a\tart\n2026-01-01\tprint\tcid:a\t{purpose}\n"
        );
        let check = rel_with_input(&["check", &licence, "--history", "-", "--json"], &log);
        for run in [audited(&policy, &log, &["--json"]), check] {
            assert_eq!(run.exits(0).json()["warnings"].as_array().unwrap().len(), warnings, "{purpose}");
        }
    }
}

#[test]
fn every_command_that_takes_a_history_takes_the_flags_that_its_errors_name() {
    let scratch = Scratch::new();
    let history = scratch.file("plays.csv", "When,asset\n03/04/2026,a\n");
    let flags = ["-", "--history", &history, "--column", "at=When", "--set", "action=play", "--dates", "dmy"];
    let licence = "agreement about {a} with count 3 -> play";
    let run = |command: &[&str]| rel_with_input(&[command, &flags].concat(), licence).exits(0);
    assert_eq!(run(&["show", "--json"]).json()["rights"][0]["allowances"][0]["left"], "2 left");
    assert_eq!(run(&["choose", "--json"]).json()["steps"][0]["decision"], "permit");
    assert!(run(&["translate", "--to", "oma", "--syntax", "abstract"]).stdout.contains("count 2"));
}

#[test]
fn a_key_that_a_flag_has_displaced_is_not_suggested_for_itself() {
    let scratch = Scratch::new();
    let path = scratch.file("uses", "{action: play, asset: a, at: 2026-01-05}");
    rel_with_input(&["check", "-", "--history", &path, "--column", "action=Was"], OTHER)
        .exits(2)
        .says("`--column` takes `action` from another name");
}
