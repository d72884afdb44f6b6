//! `rel choose` and `rel verify`.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input};

const TABLE_2: [&str; 2] = ["examples/table-2-licence-1.oma.xml", "examples/table-2-licence-2.oma.xml"];

fn run(command: &str, licences: &[&str], algorithm: &str, flags: &[&str], input: &str) -> Run {
    rel_with_input(&[&[command], licences, &["--algorithm", algorithm], flags].concat(), input)
}

fn choose(licences: &[&str], algorithm: &str, history: &str) -> Run {
    run("choose", licences, algorithm, &["--history", "-", "--json"], history)
}

fn plays(songs: &[&str]) -> String {
    let play =
        |song| json!({"action": "play", "asset": format!("cid:song-{song}"), "at": "2026-01-05T10:00:00Z"});
    json!({"uses": songs.iter().map(play).collect::<Vec<_>>()}).to_string()
}

fn column(run: &Run, field: &str) -> Value {
    run.json()["steps"].as_array().unwrap().iter().map(|step| step[field].clone()).collect()
}

fn once(scratch: &Scratch, other: &str) -> String {
    scratch.file(other, format!("agreement about {{cid:song-a, cid:song-{other}}} with count 1 -> play"))
}

#[test]
fn oma_loses_song_b_of_table_2_and_the_others_serve_both() {
    let lossy = choose(&TABLE_2, "oma", &plays(&["a", "b"])).exits(1);
    assert_eq!(column(&lossy, "decision"), json!(["permit", "deny"]));
    assert_eq!(column(&lossy, "licence"), json!([TABLE_2[0], null]));
    assert_eq!(column(&lossy, "lost"), json!([[{"action": "play", "asset": "cid:song-b"}], []]));
    for algorithm in ["labels", "lossless"] {
        let kept = choose(&TABLE_2, algorithm, &plays(&["a", "b"])).exits(0);
        assert_eq!(column(&kept, "licence"), json!([TABLE_2[1], TABLE_2[0]]));
        assert_eq!(column(&kept, "lost"), json!([[], []]));
        let set_aside = &kept.json()["steps"][0]["set_aside"][0];
        let labels = ["licence", "shared", "dominant", "last"].map(|label| set_aside[label].clone());
        assert_eq!(json!(labels), json!([TABLE_2[0], true, "datetime", true]));
    }
}

#[test]
fn labels_say_when_every_choice_loses_and_lossless_waits() {
    let scratch = Scratch::new();
    let licences = [&*once(&scratch, "b"), &*once(&scratch, "c")];
    let history = plays(&["a", "b"]);
    run("choose", &licences, "labels", &["--history", "-"], &history)
        .exits(1)
        .says("every choice loses something; lost: play `cid:song-b`");
    let lossless = choose(&licences, "lossless", &history).exits(0);
    assert_eq!(column(&lossless, "lost")[0], json!([]));
    assert_eq!(column(&lossless, "recharged"), json!([false, true]));
}

#[test]
fn an_odrl_rule_ranks_by_its_end_among_oma_licences() {
    let scratch = Scratch::new();
    for (end, wins) in [("2026-01-20", true), ("2026-02-20", false)] {
        let rule = json!({"action": "play", "target": "cid:song-a", "constraint": [constraint("dateTime", "lteq", end)]});
        let policy = scratch.file("policy.jsonld", odrl(json!({"permission": [rule]})));
        let chosen = choose(&[TABLE_2[0], &policy], "oma", &plays(&["a"])).exits(0);
        assert_eq!(column(&chosen, "licence"), json!([if wins { &policy } else { TABLE_2[0] }]));
    }
}

#[test]
fn a_step_is_permitted_only_if_all_its_repetitions_are() {
    let scratch = Scratch::new();
    let million = scratch.file("million", "agreement about {cid:song-a} with count 1000000 -> play");
    for algorithm in ["oma", "labels", "lossless"] {
        let repeated = |times: u64| {
            let history =
                format!("uses: [{{action: play, asset: 'cid:song-a', at: 2026-01-05, times: {times}}}]");
            choose(&[TABLE_2[0], TABLE_2[1], &million], algorithm, &history)
        };
        repeated(1_000_011).exits(0);
        let denied = repeated(1_000_012).exits(1).says("only 1000011 of 1000012 are served");
        assert_eq!(column(&denied, "licence"), json!([null]));
    }
}

#[test]
fn a_counterexample_is_a_history_that_choose_replays_and_check_allows() {
    let found = run("verify", &TABLE_2, "oma", &[], "").exits(1).says("loses play `cid:song-b`");
    assert_eq!(
        column(&choose(&TABLE_2, "oma", &found.stdout).exits(1), "decision"),
        json!(["permit", "deny"])
    );
    rel_with_input(&["check", TABLE_2[0], TABLE_2[1], "--history", "-"], &found.stdout).exits(0);
}

/// In each language: play, and print in a later window, once in all. The last window repeats.
fn play_now_or_print_later() -> [String; 4] {
    let rule = |action, when: Value| {
        let once =
            json!({"uid": "urn:example:once", "leftOperand": "count", "operator": "lteq", "rightOperand": 1});
        json!({"action": action, "target": "cid:a", "constraint": [once, when]})
    };
    let rules = [
        rule("play", constraint("dateTime", "lteq", "2026-03-01")),
        rule("print", constraint("dateTime", "gteq", "2026-06-01")),
    ];
    let xrml = |window: &str| {
        let asset = r#"<digitalResource><nonSecureIndirect URI="cid:a"/></digitalResource>"#;
        format!(
            r#"<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
              xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS"><grantGroup>
              <sx:exerciseLimit><sx:count>1</sx:count></sx:exerciseLimit>
              <grant><mx:play/>{asset}<validityInterval><notAfter>2026-03-01T00:00:00Z</notAfter></validityInterval></grant>
              <grant><mx:print/>{asset}{window}</grant></grantGroup></license>"#
        )
    };
    [
        "agreement about cid:a with count 1 -> or[until 2026-03-01 -> play; from 2026-06-01 -> print]".into(),
        odrl(json!({"permission": rules})),
        xrml("<validityInterval><notBefore>2026-06-01T00:00:00Z</notBefore></validityInterval>"),
        xrml(
            "<sx:validityTimePeriodic><sx:start>2025-12-07T00:00:00Z</sx:start><sx:period>P7D</sx:period>
            <sx:duration>PT12H</sx:duration></sx:validityTimePeriodic>",
        ),
    ]
}

const PLAY_THEN_PRINT: &str =
    "uses: [{action: play, asset: 'cid:a', at: 2026-01-05}, {action: print, asset: 'cid:a', at: 2026-07-05}]";

#[test]
fn a_right_that_starts_later_is_coloured_in_every_language() {
    let scratch = Scratch::new();
    let often = scratch.file("often", "agreement about cid:a with count 10 -> play");
    for text in play_now_or_print_later() {
        let licences = [&*scratch.file("once", &text), &*often];
        let lost = column(&choose(&licences, "oma", PLAY_THEN_PRINT).exits(1), "lost");
        assert!(
            lost[0].as_array().unwrap().contains(&json!({"action": "print", "asset": "cid:a"})),
            "{text}"
        );
        let found = run("verify", &licences, "oma", &[], "").exits(1);
        choose(&licences, "oma", &found.stdout).exits(1);
        for algorithm in ["labels", "lossless"] {
            assert_eq!(column(&choose(&licences, algorithm, PLAY_THEN_PRINT).exits(0), "lost")[0], json!([]));
            run("verify", &licences, algorithm, &["--requests", "2"], "").exits(0).says("looking ahead");
        }
    }
}

#[cfg(feature = "wallet")]
#[test]
fn the_wallet_does_not_start_a_span_that_ends_before_another_right_begins() {
    let rental = "agreement about cid:a with interval P2D -> or[play; from 2026-06-01 -> print]";
    for (algorithm, status) in [("oma", 1), ("labels", 0)] {
        let purse = crate::wallet::Purse::of(&[rental, "agreement about cid:a with count 10 -> play"]);
        purse.play("cid:a", &["--algorithm", algorithm]).exits(0);
        let print =
            ["use", "--action", "print", "--asset", "cid:a", "--at", "2026-07-05", "--algorithm", algorithm];
        purse.run(&print).exits(status);
    }
}

#[test]
fn verify_states_its_bounds() {
    run("verify", &TABLE_2, "labels", &[], "").exits(0).says("all runs of up to 6 requests");
    let deeper = run("verify", &TABLE_2, "labels", &["--requests", "10", "--json"], "").exits(1).json();
    assert_eq!(deeper["property"], "unless");
    let free = "agreement about {a} with True -> play";
    let endless = run("verify", &["-"], "oma", &["--requests", "1000", "--json"], free).exits(3).json();
    assert_eq!(endless["bounds"]["requests"], 64);
}

#[test]
fn verify_finds_the_party_and_the_context_that_a_rule_needs() {
    let scratch = Scratch::new();
    let policy = |name, targets: &[&str]| {
        let constraints = [constraint("count", "lteq", 1), constraint("purpose", "eq", "urn:example:study")];
        let rule = json!({"action": "print", "target": targets, "assignee": "urn:example:reader", "constraint": constraints});
        scratch.file(name, odrl(json!({"permission": [rule]})))
    };
    let licences = [&*policy("both", &["cid:a", "cid:b"]), &*policy("one", &["cid:a"])];
    let found = run("verify", &licences, "oma", &[], "").exits(1).says("urn:example:study");
    choose(&licences, "labels", &found.stdout).exits(0);
}

#[test]
fn an_unknown_algorithm_is_bad_usage() {
    rel(&["verify", TABLE_2[0], "--algorithm", "best"]).exits(2).says("oma, labels, lossless");
}

#[test]
fn a_licence_goes_to_cafeobj_and_back() {
    let module = rel(&["translate", TABLE_2[0], "--to", "oma", "--syntax", "cafeobj"]).exits(0);
    let module = module.says("count(1) & end(1769903999) ==> play");
    rel_with_input(&["compare", TABLE_2[0], "-"], module.stdout).exits(0);
}
