//! Bad input gets exit 2 with its file, line and cause, and input stays text.

use serde_json::json;

use crate::kit::{Scratch, constraint, odrl, oma, rel, rel_with_input};

#[test]
fn every_command_names_the_place_and_the_cause() {
    let scratch = Scratch::new();
    let (good, history) =
        (scratch.file("good.xml", oma("<o-dd:play/>")), scratch.file("uses.yaml", "uses: []"));
    let end = "<o-dd:datetime><o-dd:end>2026-02-30T00:00:00Z</o-dd:end></o-dd:datetime>";
    for (name, content, line, cause) in [
        ("empty", String::new(), 1, "is empty"),
        ("prose", "Dear customer,".into(), 1, "not a licence"),
        ("cut.xml", oma("<o-dd:play/>").replace("</o-ex:rights>\n", "</o-ex:rig"), 8, "ends inside"),
        ("cut.jsonld", odrl(json!({})).replace("\n}", ""), 4, "JSON"),
        ("date.xml", oma(&format!("<o-ex:constraint>{end}</o-ex:constraint><o-dd:play/>")), 6, "`2026-02-30"),
    ] {
        let bad = scratch.file(name, content);
        let commands: [&[&str]; 6] = [
            &["translate", &bad, "--to", "odrl"],
            &["compare", &good, &bad],
            &["check", &good, &bad, "--history", &history],
            &["eval", &bad, "--action", "play", "--asset", "cid:a", "--json"],
            &["show", &bad],
            &["lint", &bad],
        ];
        for command in commands {
            assert_eq!(rel(command).exits(2).says(&format!("{name}:{line}:")).says(cause).stdout, "");
        }
    }
}

#[test]
fn a_dangling_reference_is_warned_of_and_grants_nothing() {
    let licence = oma(r#"<o-ex:asset o-ex:idref="nowhere"/><o-dd:play/>"#);
    let run = rel_with_input(&["eval", "-", "--action", "play", "--asset", "cid:a"], licence);
    run.exits(1).says("warning: ").says("`nowhere`").says("-:6:");
}

#[test]
fn from_overrides_detection() {
    rel_with_input(&["show", "-", "--from", "oma"], oma("<o-dd:play/>")).exits(0);
    rel_with_input(&["show", "-", "--from", "xrml"], oma("<o-dd:play/>")).exits(2).says("-:1:");
}

#[test]
fn bad_flags_say_what_would_do() {
    let licence = "examples/preview.oma.xml";
    rel(&["translate", licence, "--to", "odrl", "--syntax", "turtel"])
        .exits(2)
        .says("did you mean `turtle`?");
    rel(&["show", licence, "--zone", "Mars/Olympus"]).exits(2).says("`Mars/Olympus` is not a time zone");
    rel(&["show", licence, "--media-type", "mp3"]).exits(2).says("`audio/mpeg`");
    rel(&["eval", licence, "--action", "play", "--asset", "a", "--lasts", "-PT1S"]).exits(2).says("negative");
    rel(&["show", "missing.xml"]).exits(2).says("cannot read `missing.xml`");
    rel_with_input(&["compare", "-", "-"], oma("<o-dd:play/>")).exits(2).says("only once");
}

#[test]
fn a_doctype_is_accepted_and_never_loaded() {
    let scratch = Scratch::new();
    let dtd = scratch.file("broken.dtd", "<!ELEMENT");
    let licence = format!("<!DOCTYPE o-ex:rights SYSTEM \"{dtd}\">\n{}", oma("<o-dd:play/>"));
    rel_with_input(&["translate", "-", "--to", "odrl"], licence).exits(0);
}

#[test]
fn an_excerpt_is_short_and_shows_no_key() {
    let key =
        r#"<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:KeyValue>c2VjcmV0</ds:KeyValue>"#;
    let padding = "<o-dd:play/>".repeat(100_000);
    let licence = oma(&format!("{padding}{key}</ds:Oops>{padding}")).replace('\n', "");
    let error = rel_with_input(&["show", "-"], licence).exits(2).says("********</ds:KeyValue>").stderr;
    assert!(!error.contains("c2VjcmV0") && error.len() < 1000, "{error}");
}

#[test]
fn control_characters_are_escaped() {
    let policy = odrl(json!({"permission": {
        "action": "print",
        "target": "cid:a",
        "constraint": constraint("purpose", "eq", "a\u{1b}[2J\u{202e}\npermit: forged"),
    }}));
    for command in [&["show", "-"][..], &["eval", "-", "--action", "print", "--asset", "cid:a"]] {
        let run = rel_with_input(command, &policy).says(r"a\u001b[2J\u202e\u000apermit");
        assert!(!run.to_string().contains(['\u{1b}', '\u{202e}']), "{run}");
    }
}
