//! XML as producers write it, and as we do.

use rel_core::compare::Verdict;
use rel_core::{Confidence, Language, Notes, ReadOptions};
use rel_oma::Oma;

use crate::support::*;

const COUNT: &str = "<o-dd:count>2</o-dd:count>";
const WINDOW: &str = "<o-dd:datetime><o-dd:start>2026-01-01T00:00:00</o-dd:start><o-dd:end>2026-02-01T00:00:00</o-dd:end></o-dd:datetime>";

fn permission(children: &str) -> String {
    document("2.1", &format!("<o-ex:permission>{children}</o-ex:permission>"))
}

#[test]
fn the_quirks_of_producers_change_nothing() {
    let clean = play_under("1.0", &format!("{COUNT}{WINDOW}"));
    let undeclared = format!("<o-ex:rights>{}", clean.split_once('>').unwrap().1);
    let utf_16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let texts = [
        clean
            .replace("o-ex:", "x:")
            .replace(":o-ex", ":x")
            .replace("o-dd:", "o-ex:")
            .replace(":o-dd", ":o-ex"),
        undeclared.replace("o-ex:", "").replace("o-dd:", "").replace("ds:", ""),
        undeclared,
        clean.replace("/1.1/", "/1.0/"),
        clean
            .replace("o-dd:count", "oma-dd:count")
            .replace("cid:a", "\n cid:a  ")
            .replace(KEY, &format!("{KEY}  ")),
        play_under("1.0", &format!("{WINDOW}</o-ex:constraint><o-ex:constraint>{COUNT}")),
        format!("\r\n<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE rights SYSTEM 'dr'>{clean}"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf_16]) {
        assert_eq!(Oma::detect(&source(&bytes)), Confidence::Sure);
        assert_eq!((read(&bytes), warnings(&bytes)), (read(&clean), String::new()));
    }
}

#[test]
fn what_is_not_understood_bars_what_it_restricts() {
    let constraint = "<o-ex:constraint><o-dd:spatial>GR</o-dd:spatial></o-ex:constraint>";
    let other = "<o-ex:permission><o-dd:display/></o-ex:permission>";
    let in_play = |inner: &str| format!("<o-dd:play>{inner}</o-dd:play><o-dd:print/>");
    let in_constraint = |inner: &str| in_play(&format!("<o-ex:constraint>{inner}</o-ex:constraint>"));
    let beside = |element: &str| format!("{element}<o-dd:play/><o-dd:print/>");
    for (children, granted) in [
        (in_play(constraint), [false, true, true]),
        (in_play(&format!("<o-ex:constrain>{COUNT}</o-ex:constrain>")), [false, true, true]),
        (in_play("3"), [false, true, true]),
        (in_constraint("<x:count xmlns:x='urn:example:x'>2</x:count>"), [false, true, true]),
        (in_constraint("<o-dd:count unit='day'>2</o-dd:count>"), [false, true, true]),
        (in_constraint(&WINDOW.replace(":end", ":ends")), [false, true, true]),
        (beside("<o-dd:paly/>"), [false, false, true]),
        (beside(constraint), [false, false, true]),
        (beside(&format!("<o-ex:constraints>{COUNT}</o-ex:constraints>")), [false, false, true]),
        (beside("<o-ex:aset o-ex:idref='x'/>"), [false, false, true]),
        (beside("<o-ex:asset o-ex:idref='dangling'/>"), [false, false, true]),
        (in_play("<o-ex:requirement><o-dd:prepay/></o-ex:requirement>"), [false, false, false]),
        (beside("<o-ex:condition/>"), [false, false, false]),
    ] {
        let text = document("2.0", &format!("<o-ex:permission>{children}</o-ex:permission>{other}"));
        let rights = read(&text);
        assert_eq!(
            ["play", "print", "display"].map(|it| allows(&[&rights], &format!("{it} cid:a"))),
            granted,
            "{children}"
        );
        assert_ne!(warnings(&text), "", "{children}");
        for syntax in ["xml", "abstract"] {
            assert_eq!(read(write(&rights, syntax)), rights, "{children}");
        }
    }
    let above = document("2.0", &format!("<o-ex:constraint>{COUNT}</o-ex:constraint>{other}"));
    assert!(!allows(&[&read(above)], "display cid:a"));
}

#[test]
fn a_bad_value_is_an_error_at_its_place() {
    for (element, cause) in [
        ("<o-dd:count>two</o-dd:count>", "`two` is not a whole number"),
        ("<o-dd:count>99999999999999999999</o-dd:count>", "the largest"),
        ("<o-dd:count/>", "has no value"),
        ("<o-dd:interval>30</o-dd:interval>", "`30` is not a duration"),
    ] {
        let text = play_under("2.0", element);
        let (message, place) = error(&text);
        assert!(message.contains(cause) && place == element, "{message}");
    }
    for time in ["2026-02-30T00:00:00", "2026-02-01T24:00:00", "2026-02-01T23:59:60"] {
        let text = play_under("2.0", &WINDOW.replace("2026-02-01T00:00:00", time));
        let (message, place) = error(&text);
        assert!(message.contains("does not exist") && place.contains(time), "{message}");
    }
}

#[test]
fn lint_names_the_likely_intent() {
    let text = permission(
        "<o-dd:paly/><o-dd:print><o-ex:constraint><o-dd:interval>P60M</o-dd:interval></o-ex:constraint></o-dd:print>",
    );
    let advice: Vec<_> = Oma::lint(&read(text)).into_iter().filter_map(|it| it.diagnostic.help).collect();
    assert_eq!(advice, ["60 minutes are `PT60M`", "did you mean `play` for `paly`?"]);
    assert!(Oma::lint(&read(play_under("1.0", "<o-dd:interval>P1M</o-dd:interval>"))).is_empty());
}

#[test]
fn plain_odrl_is_left_to_odrl() {
    let text = "<rights xmlns='http://odrl.net/1.1/ODRL-EX'><agreement><asset/><party/></agreement></rights>";
    assert!(Oma::detect(&source(text)) <= Confidence::Maybe);
    assert!(error(text).0.contains("plain ODRL 1.1"));
}

#[test]
fn the_version_of_odrl_is_read_as_the_first_when_asked() {
    let text = play_under("1.1", COUNT);
    assert_eq!(Oma::detect(&source(&text)), Confidence::Maybe);
    assert_eq!(read(&text), read(play_under("1.0", COUNT)));
    assert!(warnings(&text).contains("no version `1.1`; the licence is read as 1.0"));
    assert!(!allows(&[&read(play_under("1.1", "<o-dd:spatial/>"))], "play cid:a"));
}

#[test]
fn rewriting_keeps_everything_but_keys_for_a_screen() {
    let text = permission(
        "<o-dd:play><o-ex:requirement><o-dd:tracked oma-dd:timed='9'/></o-ex:requirement></o-dd:play>\
        <oma-dd:export oma-dd:mode='move' oma-dd:transcribe='true'/><x:save xmlns:x='urn:example:x'/>",
    )
    .replace("<o-ex:permission>", "<o-ex:permission oma-dd:onExpiredURL='https://example.com/?a&amp;b'>")
    .replace(
        "<o-ex:asset>",
        "<o-ex:asset o-ex:id='song'><o-ex:digest><ds:DigestValue>ab</ds:DigestValue></o-ex:digest>",
    );
    let written = write_text(&read(&text), "xml");
    assert_eq!(read(&written), read(&text));
    for part in ["2.1", KEY, "timed=\"9\"", "transcribe", "x:save", "/?a&amp;b", "id=\"song\"", "DigestValue"]
    {
        assert!(written.contains(part), "{part} in {written}");
    }
    for syntax in ["xml", "abstract", "1.0"] {
        let (mut options, mut notes) = (options(syntax), Notes::default());
        options.without_keys = true;
        let shown = Oma::write(&read(play_under("1.0", COUNT)), &options, &mut notes).unwrap();
        assert!(
            !String::from_utf8(shown).unwrap().contains(KEY) && notes.left_behind.contains("the content key")
        );
    }
    assert!(!format!("{:?}", read(text)).contains(KEY));
}

#[test]
fn the_first_version_has_the_local_time_of_the_device() {
    let (mut reading, mut writing) = (ReadOptions::default(), options("1.0"));
    reading.zone = "+02:00".parse().unwrap();
    writing.zone = reading.zone.clone();
    let rights =
        Oma::read(&source(play_under("1.0", WINDOW)), &reading, &mut Notes::default()).unwrap().sentence;
    assert!(write_text(&rights, "xml").contains(">2025-12-31T22:00:00Z<"));
    let written = String::from_utf8(Oma::write(&rights, &writing, &mut Notes::default()).unwrap()).unwrap();
    assert!(written.contains(">2026-01-01T00:00:00<"), "{written}");
}

#[test]
fn a_meaning_that_the_first_version_has_is_reshaped_for_it() {
    let rights = read("agreement about a with until 2026-01-31 -> or[play] with count 2 -> or[print]");
    assert_eq!(verdict(&rights, &read(write(&rights, "1.0"))), Verdict::Equivalent);
    let shared = read("agreement about a with count 2 -> or[play; print]");
    let refusal = Oma::write(&shared, &options("wbxml"), &mut Notes::default()).unwrap_err();
    assert_eq!(refusal.message, "OMA REL 1.0 cannot express state that is shared by several actions");
}

#[test]
fn a_fingerprint_ignores_syntax_and_layout_only() {
    let text = play_under("1.0", &format!("{COUNT}{WINDOW}<o-dd:interval>P1M</o-dd:interval>"));
    let of = |bytes: &[u8]| Oma::fingerprint(&read(bytes)).to_string();
    // Wallets store this. It must never change.
    let stored = "urn:uuid:89e1b108-d439-8aee-bcbb-de2b9ef2f362";
    for syntax in Oma::SYNTAXES.iter().filter(|syntax| syntax.name != "cafeobj") {
        assert_eq!(of(&write(&read(&text), syntax.name)), stored, "{}", syntax.name);
    }
    let uid = "</o-dd:version><o-dd:uid>urn:example:1</o-dd:uid>";
    for (old, new) in
        [("AAEC", "BAEC"), ("</o-dd:version>", uid), (">2<", ">3<"), ("cid:a", "cid:b"), ("P1M", "P30D")]
    {
        assert_ne!(of(text.replace(old, new).as_bytes()), stored, "{new}");
    }
    let of_permissions = |text: &str| of(format!("agreement about {{a, b}} with {text}").as_bytes());
    assert_eq!(
        of_permissions("or[play; print]"),
        of_permissions("print with True -a-> play with True -b-> play")
    );
    assert_ne!(of_permissions("count 1 -> play"), of_permissions("count 1 -a-> play with count 1 -b-> play"));
}

#[test]
#[ignore = "needs ../shared/corpus/oma"]
fn the_corpus_is_read_and_rewritten_in_every_syntax() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/corpus/oma");
    let mut licences = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let bytes = std::fs::read(&path).unwrap();
        if Oma::detect(&source(&bytes)) == Confidence::Sure {
            licences += 1;
            for syntax in ["xml", "1.0", "wbxml", "abstract"] {
                assert_eq!(read(write(&read(&bytes), syntax)), read(&bytes), "{}", path.display());
            }
        } else if path.ends_with("openipmp-licenseODRL2.xml") {
            assert!(try_read(bytes).unwrap_err().message.contains("plain ODRL 1.1"));
        }
    }
    assert_eq!(licences, 9);
}

#[test]
fn what_could_take_a_right_back_is_not_passed_over() {
    let spent = "<o-ex:constraint><o-dd:count>0</o-dd:count></o-ex:constraint>";
    let plays = |inside: &str, beside: &str| {
        let body = format!("<o-ex:permission><o-dd:play/>{inside}</o-ex:permission>{beside}");
        allows(&[&read(document("2.0", &body))], "play cid:a")
    };
    let prohibition = "<o-ex:prohibition><o-dd:play/></o-ex:prohibition>";
    assert!(!plays(prohibition, "") && !plays("", prohibition));
    assert!(!plays(&format!("<o-ex:container>{spent}</o-ex:container>"), ""));
    assert!(!plays("", &format!("<extension><terms>{spent}</terms></extension>")));
    assert!(plays(&format!("<o-dd:save>{spent}</o-dd:save>"), "<note>text</note>"));
}
