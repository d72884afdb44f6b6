//! `rel wallet export` and `rel translate --history`.

use serde_json::json;

use crate::kit::{Scratch, constraint, odrl, oma, rel};
use crate::wallet::{MONDAY, PREVIEW, Purse, rights};

const LANGUAGES: [&str; 3] = ["oma", "odrl", "xrml"];

fn limited(limit: &str) -> String {
    format!("<o-ex:constraint>{limit}</o-ex:constraint>")
}

/// Plays `cid:a` twice for a minute. What is left must then mean `expected`, with a wallet and without.
fn leaves(permission: &str, expected: &str) {
    let purse = Purse::of(&[&oma(permission)]);
    (0..2).for_each(|_| _ = purse.play("cid:a", &["--lasts", "PT1M"]).exits(0));
    let (licence, expected) = (purse.scratch.path("1"), purse.scratch.file("expected", oma(expected)));
    let log = purse.scratch.file("log", purse.run(&["log"]).stdout);
    for language in LANGUAGES {
        let export = purse.run(&["export", &licence, "--to", language]).exits(0).says("equivalent").stdout;
        assert_eq!(
            rel(&["translate", &licence, "--history", &log, "--to", language])
                .exits(0)
                .says("read, less what")
                .stdout,
            export
        );
        rel(&["compare", &expected, &purse.scratch.file("export", export)]).exits(0);
    }
}

#[test]
fn a_shared_count_is_less_by_its_uses_and_stays_shared() {
    let shared = |count| {
        limited(&format!("<o-dd:count>{count}</o-dd:count>")) + "<o-dd:play/><o-dd:display/><o-dd:print/>"
    };
    leaves(&shared(5), &shared(3));
}

#[test]
fn a_budget_is_what_is_left() {
    let budget = |time| {
        limited(&format!("<o-dd:accumulated>{time}</o-dd:accumulated>")) + "<o-dd:play/><o-dd:display/>"
    };
    leaves(&budget("PT1H"), &budget("PT58M"));
}

#[test]
fn a_started_span_is_a_fixed_end_beside_a_shared_count() {
    let terms = |count, end| {
        limited(&format!("<o-dd:count>{count}</o-dd:count>{end}")) + "<o-dd:play/><o-dd:display/>"
    };
    let end = "<o-dd:datetime><o-dd:end>2026-02-05T10:00:00Z</o-dd:end></o-dd:datetime>";
    leaves(&terms(5, "<o-dd:interval>P1M</o-dd:interval>"), &terms(3, end));
}

#[test]
fn a_spent_licence_grants_nothing() {
    let count = |count| limited(&format!("<o-dd:count>{count}</o-dd:count>")) + "<o-dd:play/><o-dd:display/>";
    leaves(&count(2), &count(0));
}

#[test]
fn a_use_that_was_not_allowed_takes_nothing_from_a_translation() {
    let scratch = Scratch::new();
    let history =
        scratch.file("history", format!("uses: [{{action: print, asset: 'cid:song-a', at: {MONDAY}}}]"));
    let rest =
        rel(&["translate", PREVIEW, "--history", &history, "--to", "odrl"]).exits(0).says("does not count");
    rel(&["compare", PREVIEW, &scratch.file("rest", rest.stdout)]).exits(0);
}

#[test]
fn an_export_fixes_the_charges_to_that_licence_only() {
    let pairs =
        ["a, b", "a, c", "a, d"].map(|assets| format!("agreement about {{{assets}}} with count 1 -> play"));
    for (exported, replayed) in [("1", 1), ("2", 0), ("3", 0)] {
        let purse = Purse::of(&pairs.each_ref().map(String::as_str));
        purse.play("a", &[]).exits(0);
        purse.run(&["export", &purse.scratch.path(exported), "--to", "oma"]).exits(0);
        // The first licence paid, and is free again only if the use may go to one that was not exported.
        purse.play("b", &[]).exits(replayed);
        purse.play(if exported == "2" { "c" } else { "d" }, &[]).exits(0);
    }
}

#[test]
fn a_move_leaves_one_usable_copy() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 5)]);
    (0..2).for_each(|_| _ = purse.play("cid:a", &[]).exits(0));
    let id = purse.licences()[0]["id"].as_str().unwrap().to_owned();
    let moved = purse.run(&["export", &id, "--to", "odrl", "--move"]).exits(0).stdout;
    purse.play("cid:a", &[]).exits(1).says("was moved");
    assert_eq!(purse.run(&["export", "urn:example:1", "--to", "odrl", "--move"]).exits(0).stdout, moved);
    purse.run(&["export", &id, "--to", "xrml", "--move"]).exits(2).says("--to odrl --syntax jsonld --move");
    purse.run(&["export", &id, "--to", "odrl"]).exits(2).says("second copy");
    purse.run(&["add", &purse.scratch.path("1")]).exits(0).says("added already");
    assert_eq!((purse.drain("cid:a"), Purse::of(&[&moved]).drain("cid:a")), (0, 3));

    // What was moved may come back, once.
    (0..2).for_each(|_| _ = purse.add("back", &moved).exits(0));
    assert_eq!(purse.drain("cid:a"), 3);
}

#[test]
fn a_copy_cannot_be_added_beside_its_original() {
    let purse = Purse::of(&["agreement about {a} with count 3 -> play"]);
    purse.play("a", &[]).exits(0);
    for language in LANGUAGES {
        let copy = purse.run(&["export", &purse.scratch.path("1"), "--to", language]).exits(0).stdout;
        purse.add("copy", copy).exits(0).says("added already");
    }
    assert_eq!(purse.drain("a"), 2);
}

#[test]
fn a_refusal_or_a_bad_destination_changes_nothing() {
    let greek = constraint("spatial", "eq", "urn:iso:std:iso:3166:GR");
    let purse = Purse::of(&[&odrl(
        json!({"permission": [{"action": "print", "target": "cid:a", "constraint": [greek]}]}),
    )]);
    let (before, licence) = (purse.bytes(), "urn:example:policy");
    purse.run(&["export", licence, "--to", "oma", "--move"]).exits(1).says("cannot express");
    purse
        .run(&["export", licence, "--to", "xrml", "--move", "-o", &purse.scratch.path("no/folder")])
        .exits(2);
    purse
        .run(&["export", licence, "--to", "xrml", "--move", "-o", &purse.path])
        .exits(2)
        .says("overwrite the wallet");
    purse.run(&["export", "other", "--to", "xrml", "--move"]).exits(2).says("holds no licence `other`");
    assert!(purse.bytes() == before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_move_whose_write_fails_can_be_repeated() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    let export = ["export", "urn:example:1", "--to", "xrml", "--move"];
    purse.run(&[&export[..], &["-o", "/dev/full"]].concat()).exits(2).says("repeat the command");
    let moved = purse.run(&export).exits(0).stdout;
    assert_eq!((purse.drain("cid:a"), Purse::of(&[&moved]).drain("cid:a")), (0, 2));
}

#[test]
fn a_licence_that_was_changed_after_reading_is_not_added_as_it_was() {
    use rel_translator::{Licence, Renames, Wallet};

    let licence: Licence = "agreement about {a} with count 5 -> play".parse().unwrap();
    let left = licence.after(&"uses: [{action: play, asset: a, at: 2026-01-05}]".parse().unwrap()).unwrap();
    let scratch = Scratch::new();
    let mut wallet = Wallet::open(scratch.path("wallet")).unwrap();
    for changed in [left.licence, licence.rename(&Renames::from_iter([("a", "b")])).unwrap()] {
        assert!(wallet.add(&[changed]).unwrap_err().message.contains("changed after it was read"));
    }
}
