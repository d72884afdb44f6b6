//! `rel compare` as a review of a change: the rights gained and lost, `--expect`, and folders.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, compared, constraint, odrl, oma, rel, turtle};

fn permission(action: &str, target: &str, constraints: &[Value]) -> Value {
    json!({"action": action, "target": target, "constraint": constraints})
}

fn prints(count: u32) -> String {
    odrl(json!({"permission": permission("print", "cid:a", &[constraint("count", "lteq", count)])}))
}

fn until(day: &str) -> Value {
    constraint("dateTime", "lteq", json!({"@value": day, "@type": "xsd:date"}))
}

/// Each difference as `change: message`.
fn listed(run: &Run) -> Vec<String> {
    let line =
        |it: &Value| format!("{}: {}", it["change"].as_str().unwrap(), it["message"].as_str().unwrap());
    run.json()["differences"].as_array().unwrap().iter().map(line).collect()
}

fn differences(first: impl AsRef<[u8]>, second: impl AsRef<[u8]>) -> Vec<String> {
    listed(&compared(first, second, &["--json"]))
}

fn translated(licence: &str, flags: &[&str]) -> String {
    crate::kit::rel_with_input(&[&["translate", "-"], flags].concat(), licence).exits(0).stdout
}

#[test]
fn three_edits_are_three_differences_in_every_language() {
    let policy = |count: u32, day, last| {
        let permissions = [
            permission("print", "cid:a", &[constraint("count", "lteq", count)]),
            permission("execute", "cid:b", &[until(day)]),
            permission("print", "cid:c", &[]),
            permission("print", last, &[]),
        ];
        odrl(json!({"permission": permissions}))
    };
    let (old, new) = (policy(3, "2026-12-31", "cid:c"), policy(500, "2026-06-30", "cid:d"));
    let targets = [
        &["--to", "odrl", "--syntax", "turtle"][..],
        &["--to", "odrl", "--syntax", "xml"],
        &["--to", "oma"],
        &["--to", "xrml"],
    ];
    for flags in targets {
        for old in [old.clone(), translated(&old, flags)] {
            let mut found = differences(old, translated(&new, flags));
            found.retain(|it| !it.starts_with("other"));
            found.sort();
            let expected = [
                "gained: print `cid:a`: 3 uses, now 500",
                "gained: print `cid:d`: newly allowed",
                "lost: execute `cid:b`: until 2026-12-31T23:59:59Z, now until 2026-06-30T23:59:59Z",
            ];
            assert_eq!(found, expected, "{flags:?}");
        }
    }
}

#[test]
fn edits_of_one_rule_are_told_apart() {
    let old = json!({"action": "print", "target": ["cid:a", "cid:b"], "assignee": "urn:ann", "duty": {"action": "attribute"},
        "constraint": [constraint("count", "lteq", 3), constraint("spatial", "isAnyOf", json!(["GR", "FR"]))]});
    let new = json!({"action": "print", "target": ["cid:a", "cid:b"], "assignee": ["urn:ann", "urn:bob"],
        "constraint": [constraint("count", "lteq", 2), constraint("spatial", "eq", "GR"), until("2026-12-31")]});
    let expected = [
        "gained: now also by `urn:bob`",
        "gained: no longer only if the duty `attribute` is fulfilled",
        "lost: no longer if `spatial eq FR`",
        "lost: now only until 2026-12-31T23:59:59Z",
        "lost: 3 uses, now 2",
    ];
    let found = differences(odrl(json!({"permission": old})), odrl(json!({"permission": new})));
    assert_eq!(found, expected.map(|it| it.replacen(": ", ": print `cid:a` or `cid:b`: ", 1)));
}

#[test]
fn one_edit_that_many_rules_share_is_one_difference() {
    let count = |count: u32| format!("<o-ex:constraint><o-dd:count>{count}</o-dd:count></o-ex:constraint>");
    let shared =
        |total| oma(&format!("{}<o-dd:print>{}</o-dd:print><o-dd:execute/>", count(total), count(9)));
    assert_eq!(
        differences(shared(2), shared(4)),
        ["gained: execute or print `cid:a` or `cid:b`: 2 uses, now 4"]
    );

    let permissions = ["cid:a", "cid:b"].map(|asset| permission("print", asset, &[]));
    let policy = |prohibitions: Value| {
        odrl(json!({"conflict": "prohibit", "permission": permissions, "prohibition": prohibitions}))
    };
    let in_france = json!([{"action": "print", "target": ["cid:a", "cid:b"], "constraint": constraint("spatial", "eq", "FR")}]);
    let found = differences(policy(json!([])), policy(in_france));
    assert!(
        matches!(&found[..], [only] if only.starts_with("lost: print `cid:a` or `cid:b`: now only if `spatial neq FR`")),
        "{found:?}"
    );
}

#[test]
fn grants_that_were_written_apart_are_listed_apart() {
    let policy = |assets: &[&str]| {
        translated(&odrl(json!({"permission": {"action": "print", "target": assets}})), &["--to", "xrml"])
    };
    let expected = ["b", "c"].map(|asset| format!("lost: print `cid:{asset}`: no longer allowed"));
    assert_eq!(differences(policy(&["cid:a", "cid:b", "cid:c"]), policy(&["cid:a"])), expected);
}

#[test]
fn counts_that_add_up_and_edits_that_change_nothing() {
    let counts = |counts: &[u32]| {
        let each =
            counts.iter().map(|&count| permission("print", "cid:a", &[constraint("count", "lteq", count)]));
        odrl(json!({"permission": Vec::from_iter(each)}))
    };
    assert_eq!(
        differences(counts(&[2, 3]), counts(&[3, 3])),
        ["gained: print `cid:a`: 2 uses plus 3 uses, now 3 uses plus 3 uses"]
    );
    assert_eq!(differences(counts(&[2, 3]), counts(&[5])), [""; 0]);
}

#[test]
fn changes_that_no_history_shows_come_last_and_have_no_witness() {
    let rule = "odrl:permission [ odrl:action odrl:print ; odrl:target ex:a ]";
    let old = turtle(&format!(
        "{rule} ; odrl:assigner ex:ann ; odrl:obligation [ odrl:action odrl:inform ], [ odrl:action odrl:delete ]"
    ));
    let new = turtle(&format!(
        "{rule}, [ odrl:action odrl:print ; odrl:target ex:b ] ; odrl:assigner ex:bob ;
         odrl:prohibition [ odrl:action odrl:sell ; odrl:target ex:a ]"
    ));
    let run = compared(old, new, &["--json"]).exits(1);
    let expected = [
        "gained: print `http://example.org/b`: newly allowed",
        "other: only the first has the obligation `inform assigner=http://example.org/ann`",
        "other: only the first has the obligation `delete assigner=http://example.org/ann`",
        "other: only the first has the assigner `http://example.org/ann`, and only the second has the assigner `http://example.org/bob`",
        "other: they prohibit different things, which binds whatever inherits from them: only the second prohibits sell `http://example.org/a`",
    ];
    assert_eq!(listed(&run), expected);
    assert!(run.json()["differences"][1].get("witness").is_none());
}

#[test]
fn thousands_of_edits_are_all_listed() {
    let policy = |count: u32| {
        let rule = |n: u32| {
            let limit = constraint("count", "lteq", count);
            match n % 2 {
                0 => permission("print", &format!("cid:{n}"), &[limit]),
                _ => {
                    json!({"action": "print", "target": "cid:a", "assignee": format!("urn:{n}"), "constraint": limit})
                }
            }
        };
        odrl(json!({"permission": Vec::from_iter((0..2000).map(rule))}))
    };
    assert_eq!(differences(policy(3), policy(4)).len(), 2000);
}

#[test]
fn assumptions_are_one_line_unless_asked_for() {
    let short = compared(prints(3), prints(3), &[]).exits(0).says("which --assumptions lists");
    assert_eq!(short.stdout.lines().count(), 2);
    compared(prints(3), prints(3), &["--assumptions"]).says("  - a count of n allows n uses");
}

#[test]
fn expect_sets_the_exit_status() {
    let other = odrl(json!({"permission": permission("print", "cid:b", &[])}));
    let seconds = [prints(3), prints(2), prints(4), other];
    for (expected, statuses) in [
        ("equivalent", [0, 1, 1, 1]),
        ("narrower", [0, 0, 1, 1]),
        ("wider", [0, 1, 0, 1]),
        ("incomparable", [1, 1, 1, 0]),
    ] {
        for (second, status) in seconds.iter().zip(statuses) {
            compared(prints(3), second, &["--expect", expected]).exits(status);
        }
    }
    compared(prints(3), prints(4), &["--expect", "narrower"])
        .says("the verdict is wider, and --expect asks for narrower");
    compared(prints(3), prints(3), &["--expect", "smaller"]).exits(2);
}

#[test]
fn folders_are_matched_by_name() {
    let scratch = Scratch::new();
    let (old, new) = (scratch.path("old"), scratch.path("new"));
    for (name, content) in [
        ("old/same.jsonld", prints(3)),
        ("new/same.jsonld", prints(3)),
        ("old/deep/cut.jsonld", prints(3)),
        ("new/deep/cut.ttl", translated(&prints(2), &["--to", "odrl", "--syntax", "turtle"])),
        ("old/moved.jsonld", prints(1)),
        ("new/moved.jsonld.xml", translated(&prints(1), &["--to", "oma"])),
        ("old/gone.jsonld", prints(1)),
        ("old/README.md", "Our policies.".into()),
        ("new/README.md", "Our policies.".into()),
    ] {
        scratch.file(name, content);
    }
    let run = rel(&["compare", &old, &new, "--expect", "narrower", "--json"]).exits(0);
    assert_eq!(
        listed(&run),
        ["lost: print `cid:a`: 3 uses, now 2", "lost: print `cid:a`: no longer allowed"]
    );
    let result = run.json();
    assert_eq!((&result["verdict"], &result["skipped"]), (&json!("narrower"), &json!(["README.md"])));
    assert_eq!(
        (&result["differences"][1]["name"], result["files"].as_array().unwrap().len()),
        (&json!("gone.jsonld"), 4)
    );
    rel(&["compare", &old, &new]).exits(1).says("`gone.jsonld` (only in the first folder): narrower");

    scratch.file("new/added.jsonld", prints(1));
    rel(&["compare", &old, &new, "--expect", "narrower"]).exits(1).says("newly allowed for 1 use");
    scratch.file("new/same.jsonld", "{");
    rel(&["compare", &old, &new]).exits(2).says("same.jsonld").says("3 uses, now 2");
    rel(&["compare", &old, &scratch.path("new/added.jsonld")]).exits(2).says("two folders");
}

#[test]
fn the_policies_of_one_file_are_matched_by_identifier() {
    let catalogue = |policies: &[(&str, u32)]| {
        let policy = |&(id, count): &(&str, u32)| json!({"@type": "Set", "uid": id, "permission": permission("print", id, &[constraint("count", "lteq", count)])});
        json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@graph": Vec::from_iter(policies.iter().map(policy))}).to_string()
    };
    let scratch = Scratch::new();
    scratch.file("old/all", catalogue(&[("urn:a", 1), ("urn:b", 2)]));
    scratch.file("new/all", catalogue(&[("urn:c", 1), ("urn:b", 3), ("urn:a", 1)]));
    let run = rel(&["compare", &scratch.path("old"), &scratch.path("new"), "--json"]).exits(1);
    assert_eq!(
        listed(&run),
        ["gained: print `urn:b`: 2 uses, now 3", "gained: print `urn:c`: newly allowed for 1 use"]
    );
}

#[cfg(unix)]
#[test]
fn git_names_a_missing_file_by_the_null_device() {
    let scratch = Scratch::new();
    let policy = scratch.file("policy", prints(3));
    rel(&["compare", "/dev/null", &policy]).exits(1).says("print `cid:a`: newly allowed for 3 uses");
    rel(&["compare", &policy, "/dev/null", "--expect", "narrower"]).exits(0).says("no longer allowed");
}

#[test]
fn the_name_of_the_output_chooses_its_syntax() {
    let scratch = Scratch::new();
    let written = |name: &str, flags: &[&str]| {
        let path = scratch.path(name);
        let run = rel(&[&["translate", "examples/preview.oma.xml", "-o", &path], flags].concat()).exits(0);
        (std::fs::read_to_string(path).unwrap().chars().next().unwrap(), run.stderr.contains("warning"))
    };
    assert_eq!(written("policy.TTL", &["--to", "odrl"]), ('@', false));
    assert_eq!(written("policy.xml", &["--to", "odrl"]), ('<', false));
    assert_eq!(written("policy.json", &["--to", "odrl"]), ('{', false));
    assert_eq!(written("policy.ttl", &["--to", "odrl", "--syntax", "jsonld"]), ('{', false));
    assert_eq!(written("policy.rdf", &["--to", "odrl"]), ('{', true));
    assert_eq!(written("policy.ttl", &["--to", "xrml"]), ('<', true));
}

#[test]
fn ad_rms_has_its_name_and_one_convention_on_windows() {
    let run =
        rel(&["translate", "examples/staff-template.xrml.xml", "--to", "odrl", "--report", "-"]).exits(0);
    let run = run.says("as the AD RMS read").says("excludes its end");
    assert!(!run.stdout.contains("includes both ends"));
    rel(&["show", "examples/staff-template.xrml.xml"]).says("language: AD RMS");
}

#[cfg(feature = "wallet")]
#[test]
fn a_command_says_that_it_waits_for_a_locked_wallet() {
    use std::io::{BufRead, BufReader};

    let scratch = Scratch::new();
    let wallet = scratch.path("wallet.db");
    rel(&["wallet", "add", "examples/preview.oma.xml", "--wallet", &wallet]).exits(0);
    let holder = rusqlite::Connection::open(&wallet).unwrap();
    holder.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let mut child = crate::kit::command(&["wallet", "list", "--wallet", &wallet]).spawn().unwrap();
    let note = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(note.contains("waiting") && note.contains(&wallet), "{note}");
    drop(holder);
    assert!(child.wait_with_output().unwrap().status.success());
}

#[test]
fn each_witness_shows_its_own_edit_alone() {
    let policy = |count: u32, places: &[&str]| {
        let constraints = [constraint("count", "lteq", count), constraint("spatial", "isAnyOf", places)];
        odrl(json!({"permission": permission("print", "cid:a", &constraints)}))
    };
    let result = compared(policy(3, &["GR"]), policy(500, &["DE", "GR"]), &["--json"]).exits(1).json();
    assert_eq!(result["differences"].as_array().unwrap().len(), 2);
    for difference in result["differences"].as_array().unwrap() {
        let is_count = difference["message"].as_str().unwrap().contains("now 500");
        assert_eq!(difference["witness"].to_string().contains("GR"), is_count, "{difference}");
    }
}
