//! What each construct allows and refuses.

use rel_core::{Institution, Language, Notes};
use rel_oma::Oma;

use crate::support::{allows, read};

#[track_caller]
fn check(permissions: &str, allowed: &str, refused: &[&str]) {
    let rights = read(format!("agreement about {{a, b}} with {permissions}"));
    assert!(allows(&[&rights], allowed), "{allowed}");
    refused.iter().for_each(|uses| assert!(!allows(&[&rights], uses), "{uses}"));
}

#[test]
fn no_action_implies_another() {
    check("play", "play a, play b", &["display a", "use a", "play c"]);
    check("export-copy", "export-copy a", &["export-move a"]);
}

#[test]
fn state_is_shared_at_two_levels() {
    check("count 1 -> play", "play a", &["play a, play b"]);
    let both = "count 3 -> or[count 2 -> play; print]";
    check(both, "play a, play b, print a", &["play a, play a, play b", "play a, print a, print b, print b"]);
    check("count 1 -> play with count 1 -> play", "play a, play a", &["play a, play a, play b"]);
}

#[test]
fn a_window_includes_both_ends_and_a_date_is_its_day() {
    let (first, last) = ("play a at=2026-01-05T10:00:00Z", "play a at=2026-01-31T23:59:59.5Z");
    let outside = ["play a at=2026-01-05T09:59:59Z", "play a at=2026-02-01"];
    check("from 2026-01-05T10:00:00Z until 2026-01-31 -> play", &format!("{first}, {last}"), &outside);
    check("until 2026-01-31 and accumulated PT1.5S -> play", last, &outside[1..]);
}

#[test]
fn time_meters_run_from_use() {
    let late = "print a at=2026-01-31, play b at=2026-02-28T00:00:01Z";
    check("interval P1M -> or[play; print]", "print a at=2026-01-31, play b at=2026-02-28", &[late]);
    check("accumulated PT1M -> play", "play a lasts=20, play b lasts=40", &["play a lasts=60, play a"]);
    check("timed-count 1 timer 30 -> play", "play a lasts=29, play a lasts=30", &["play a lasts=30, play a"]);
}

#[test]
fn lists_are_alternatives_and_levels_are_conjoined() {
    check("individual {u, v} -> or[individual {v, w} -> play]", "play a by=v", &["play a", "play a by=u"]);
    check("system {s, t} -> export-move", "export-move a systemDevice=t", &["export-move a"]);
}

#[test]
fn tracking_is_a_duty_unless_access_is_granted_without_it() {
    check(
        "tracked -> play",
        "play a did=acceptTracking",
        &["play a", "play a did=acceptTracking broke=acceptTracking"],
    );
    check("tracked content-access-granted -> play", "play a", &[]);
}

#[test]
fn a_limit_of_nothing_grants_nothing() {
    for guard in ["count 0", r#"count "-1""#, "interval PT0S", "accumulated PT0S", "individual {}"] {
        check(&format!("or[{guard} -> play; print]"), "print a", &["play a"]);
    }
}

#[test]
fn a_use_can_vouch_for_what_is_not_understood() {
    let rights = read("agreement about a with <region>EU</region> -> play");
    let name = Oma::signature(&rights).attributes.pop_first().unwrap();
    assert!(allows(&[&rights], &format!("play a {name}=true")));
    assert!(!allows(&[&rights], "play a") && !allows(&[&rights], &format!("play a {name}=false")));
}

#[test]
fn children_share_the_state_of_their_parent() {
    let texts = [
        "agreement about {club inherits chain} with count 2 -> play",
        "agreement about {a inherits club} with count 1 -> play",
        "agreement about {b inherits club}",
        "agreement about {chain} with print",
    ];
    let apart = texts.map(read);
    let linked = Oma::link(&apart.each_ref(), &mut Notes::default()).unwrap().unwrap();
    let together = read(texts.join("\n"));
    for licences in [linked.iter().collect(), vec![&together]] {
        assert!(allows(&licences, "play a, play a, play b, print club"));
        assert!(!allows(&licences, "play a, play a, play b, play b"));
        assert!(!allows(&licences, "print a"), "a parent's parent is not followed");
    }
    assert!(Oma::link(&[&apart[1]], &mut Notes::default()).unwrap().is_none());
}
