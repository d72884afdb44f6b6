//! OMA REL as it is delivered, through the command.

use rel_translator::{Language, Licence, Licences, ReadOptions, TranslateOptions, Verdict};

use crate::kit::{Scratch, oma, rel, rel_with_input};

#[test]
fn figure_1_is_one_licence_in_both_notations() {
    rel(&["compare", "examples/figure-1.oma", "examples/figure-1.oma.xml"]).exits(0).says("equivalent");
    let [from_text, from_xml] = ["examples/figure-1.oma", "examples/figure-1.oma.xml"]
        .map(|file| rel(&["translate", file, "--to", "oma"]).exits(0).stdout);
    assert_eq!(from_text, from_xml);
    for (asset, code) in [("ContentID2", 0), ("ContentID1", 1)] {
        rel(&["eval", "examples/figure-1.oma", "--action", "print", "--asset", asset]).exits(code);
    }
}

#[test]
fn every_syntax_holds_the_same_licence() {
    let rental = "examples/rental.oma.xml";
    let policy = rel(&["translate", rental, "--to", "odrl"]).exits(0).bytes;
    for syntax in ["xml", "1.0", "wbxml", "abstract"] {
        for source in [rental, "-"] {
            let written = rel_with_input(&["translate", source, "--to", "oma", "--syntax", syntax], &policy);
            rel_with_input(&["compare", rental, "-"], written.exits(0).bytes).exits(0);
        }
    }
}

#[test]
fn the_first_version_refuses_what_it_lacks_or_keeps_what_it_can() {
    let translate = ["translate", "examples/table-2-licence-2.oma.xml", "--to", "oma", "--syntax", "1.0"];
    rel(&translate).exits(1).says("OMA REL 1.0 cannot express a second asset, `cid:song-d`");
    let narrowed = rel(&[&translate[..], &["--allow", "narrower"]].concat()).exits(0).says("narrower");
    assert!(narrowed.stdout.contains("cid:song-a") && !narrowed.stdout.contains("cid:song-d"));
}

#[test]
fn the_first_version_is_written_in_the_zone_given() {
    rel(&["translate", "examples/rental.oma.xml", "--to", "oma", "--syntax", "1.0", "--zone", "+02:00"])
        .exits(0)
        .says("<o-dd:start>2026-01-01T02:00:00</o-dd:start>");
}

#[test]
fn a_child_draws_on_a_parent_in_another_file() {
    let scratch = Scratch::new();
    let parent = scratch.file("parent.oma", "agreement about club with count 1 -> play");
    let children = scratch.file("children.oma", "agreement about {a inherits club, b inherits club}");
    let history = scratch.file("history.yaml", "uses: [{action: play, asset: b, at: 2026-01-01T00:00:00Z}]");
    let eval =
        |more: &[&str]| rel(&[&["eval", "--action", "play", "--asset", "a", &children], more].concat());
    eval(&[]).exits(1).says("inherits from `club`");
    eval(&[&parent]).exits(0);
    eval(&[&parent, "--history", &history]).exits(1);
}

#[test]
fn the_heirs_of_a_translated_parent_share_its_count() {
    let read = |text: &str| Licence::parse("licence", text, &ReadOptions::default()).unwrap();
    let parent = read("agreement about club with count 2 -> print");
    let family = Licences::new([parent, read("agreement about {a inherits club, b inherits club}")]).unwrap();
    let shared = read("agreement about {club, a, b} with count 2 -> print");
    for language in ["odrl", "xrml"] {
        let options = TranslateOptions::to(language.parse::<Language>().unwrap());
        let written = family.iter().next().unwrap().translate(&options).unwrap().licence;
        assert_eq!(shared.compare(&written).verdict, Verdict::Equivalent, "{language}");
    }
}

#[test]
fn a_party_is_not_passed_over() {
    let party = "<o-ex:party><o-ex:context><o-dd:uid>alice</o-dd:uid></o-ex:context></o-ex:party>";
    let licence = format!("agreement about a with or[print; {party}]");
    rel_with_input(&["eval", "-", "--action", "print", "--asset", "a", "--party", "bob"], licence)
        .exits(1)
        .says("restricted by `o-ex:party`");
}

#[test]
fn a_violated_duty_to_be_tracked_denies() {
    let scratch = Scratch::new();
    let duties = "fulfilled: [acceptTracking], violated: [acceptTracking]";
    let uses = format!("uses: [{{action: play, asset: a, at: 2026-01-01T00:00:00Z, {duties}}}]");
    let history = scratch.file("history.yaml", &uses);
    rel_with_input(&["check", "-", "--history", &history], "agreement about a with tracked -> play")
        .exits(1)
        .says("`acceptTracking` is violated");
}

#[test]
fn the_media_type_of_a_message_makes_plain_play_exact() {
    let rights = std::fs::read_to_string(crate::kit::root().join("examples/preview.oma.xml")).unwrap();
    let head = format!("--b\r\nContent-Type: application/vnd.oma.drm.rights+xml\r\n\r\n{rights}\r\n");
    let media = b"--b\r\nContent-Type: audio/mpeg\r\nContent-ID: <song-a>\r\n\r\n\xff\xfb\x90\r\n--b--\r\n";
    let message = [head.as_bytes(), media].concat();
    let policy =
        rel_with_input(&["translate", "-", "--to", "odrl"], &message).exits(0).says("audio/mpeg").json();
    assert!(policy.get("prohibition").is_none(), "{policy}");
    rel_with_input(&["show", "-"], media).exits(0).says("forward lock");
    rel_with_input(&["show", "-"], &message[..message.len() - 9]).exits(2).says("cut short");
}

#[test]
fn what_is_no_licence_is_named() {
    let trigger = "<roap:roapTrigger xmlns:roap='urn:oma:bac:dldrm:roap-1.0'/>";
    rel_with_input(&["show", "-"], trigger).exits(2).says("ROAP trigger");
    rel_with_input(&["show", "-"], b"\0\0\0\x14ftypodcf\0\0\0\x02odcf").exits(2).says("DCF");
    rel_with_input(&["show", "-"], b"\x03\x0e\x6a\x00\xc5\x05").exits(2).says("WBXML at byte 6");
    rel_with_input(&["show", "-"], "agreement about a\nwith count 3 play").exits(2).says("-:2:14");
}

#[test]
fn an_unknown_restriction_is_kept_within_oma_and_never_dropped_outside() {
    let licence = oma("<o-dd:play><o-ex:constraint><o-dd:cuont>1</o-dd:cuont></o-ex:constraint></o-dd:play>");
    rel_with_input(&["translate", "-", "--to", "oma"], &licence).exits(0).says("<o-dd:cuont>1</o-dd:cuont>");
    rel_with_input(&["translate", "-", "--to", "odrl"], &licence).exits(1).says("did you mean `count`");
}
