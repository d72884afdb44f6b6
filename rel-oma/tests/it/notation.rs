//! The abstract syntax.

use rel_core::compare::Verdict;
use rel_core::{Confidence, Language};
use rel_oma::Oma;

use crate::support::*;

#[test]
fn figure_1_is_one_licence_in_every_spelling() {
    let xml = read(example("figure-1.oma.xml"));
    let about = "agreement about {ContentID1 ,ContentID2} with";
    for text in [
        example("figure-1.oma"),
        format!(
            "{about} true ==> or[TRUE ==> ContentID1 display; True ==> ContentID2 display; True==>ContentID2 print]"
        ),
        format!(
            "{about} True → or [A, B,] where A := True -[ContentID1, ContentID2]-> display; B:=True --ContentID2--> print"
        ),
        write_text(&xml, "abstract"),
    ] {
        assert_eq!(Oma::detect(&source(&text)), Confidence::Sure);
        assert_eq!(read(&text), xml, "{text}");
        assert_eq!(Oma::fingerprint(&read(&text)), Oma::fingerprint(&xml));
    }
}

#[test]
fn the_whole_model_is_printed_as_it_is_read() {
    let text = r##"agreement uid urn:example:licence id ro version 2.1
  about {cid:song-a id first inherits club, "a \"b\", c", "#1", "x->"}
  with count 5 and from 2026-01-01T00:00:00Z until 2026-01-31T12:00:00Z and individual {u, v} -> or[
    timed-count 2 timer 30 and interval P1M -{cid:song-a, "#1"}-> play;
    accumulated PT1H and <region>EU</region> and tracked timed 9 -{cid:song-a, "#1"}-> display;
    system {s version 2, t} and tracked content-access-granted -{cid:song-a, "#1"}-> export-move;
    <lend/>
  ] on-expired https://example.com/buy?song=a#top
  with True -> or[True -> print]
  with count 1 -{"x->"}-> or[]
"##;
    assert_eq!(write_text(&read(text), "abstract"), text);
    assert_eq!(write_text(&read(write(&read(text), "xml")), "abstract"), text);
}

#[test]
fn entries_share_only_the_state_of_their_guard() {
    let of = |permission: &str| read(format!("agreement about {{a, b}} with {permission}"));
    let either_once = of("count 1 -> or[True -a-> play; True -b-> play]");
    assert_eq!(verdict(&either_once, &of("count 1 -> play")), Verdict::Equivalent);
    assert_eq!(verdict(&either_once, &of("or[count 1 -a-> play; count 1 -b-> play]")), Verdict::Wider);
}

#[test]
fn a_definition_is_not_mistaken_for_the_action_that_it_is_named_after() {
    let defined = read("agreement about a with or[Print] where Print := count 1 -> print");
    assert_eq!(defined, read("agreement about a with count 1 -> print"));
}

#[test]
fn an_error_says_what_was_expected_and_where() {
    for (rest, cause, place) in [
        ("with True -> or[paly]", "did you mean `play`?", "paly"),
        ("with True -> a dispaly", "did you mean `display`?", "dispaly"),
        ("with cuont 3 -> play", "did you mean `count`?", "cuont"),
        ("with count 3 play", "expected `and` or an arrow", "play"),
        ("with count 3 and -> play", "expected a constraint", "-"),
        ("with count three -> play", "not a whole number", "count three"),
        ("with until 2026-02-30 -> play", "does not exist", "2026-02-30"),
        ("with True -c-> play", "`c` is not an asset of this agreement", "c"),
        ("with or[play print]", "expected `;` or `]`", "print"),
        ("with or[play", "but the text ends", ""),
        ("with or[P] where P := play P := print", "defined twice", "P"),
        ("with or[play] where play := count 1 -> play", "cannot be defined", "play"),
        ("with individual \"u -> play", "closing quote", "\""),
        ("with <a></b> -> play", "expected `</a>`", "</b>"),
        ("with play print", "expected `with`", "print"),
        ("with count 1 -> or[True -a-> play; True -b-> print]", "cannot share", "True -b-> print"),
    ] {
        let text = format!("agreement about {{a, b}}\n{rest}");
        let (message, found) = error(&text);
        assert!(message.contains(cause) && found == place, "{rest}: {message} at {found}");
    }
    assert!(warnings("agreement about a with play where P := print").contains("`P` stands in no"));
}
