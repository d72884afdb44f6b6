//! Differences that `equivalent` must not pass over, and those that it must name.

use serde_json::{Value, json};

use crate::kit::*;

fn printing(mut members: Value) -> String {
    (members["action"], members["target"]) = ("print".into(), "cid:a".into());
    odrl(json!({"permission": members}))
}

fn renamed(policy: &str, names: Value, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    let names = scratch.file("names", names.to_string());
    let asking = ["translate", "-", "--to", "odrl", "--syntax", "turtle", "--rename", &names];
    rel_with_input(&[&asking, flags].concat(), policy)
}

#[test]
fn months_less_days_may_have_room_from_some_starts() {
    let mut rest = constraint("elapsedTime", "lteq", "P2M");
    rest["status"] = "P60D".into();
    let nothing = odrl(json!({"prohibition": {"action": "use"}}));
    compared(nothing, printing(json!({"constraint": rest})), &[]).exits(1).says("wider");
}

#[test]
fn a_window_of_a_month_may_outlast_the_next() {
    let mut window = constraint("urn:rel:term:window", "eq", "2026-01-30T23:00:00Z");
    (window["urn:rel:term:period"], window["urn:rel:term:length"]) = ("PT2H".into(), "P1M".into());
    window["urn:rel:term:periods"] = 2.into();
    let at = |time| {
        let asking = ["eval", "-", "--action", "print", "--asset", "cid:a", "--at", time];
        rel_with_input(&asking, printing(json!({"constraint": window})))
    };
    at("2026-02-28T12:00:00Z").exits(0);
    at("2026-02-28T23:00:01Z").exits(1);
}

#[test]
fn duties_are_compared_whole() {
    let deleting = |members: &[&str]| {
        let members: Vec<_> = members.iter().map(|member| json!({"@id": member})).collect();
        let target = json!({"@type": "AssetCollection", "uid": "urn:set", "@reverse": {"partOf": members}});
        odrl(json!({"obligation": {"action": "delete", "target": target}}))
    };
    compared(deleting(&["cid:a", "cid:b"]), deleting(&["cid:a"]), &[]).exits(1).says("target=cid:b");
    let handing_on = |onward: &str| {
        turtle(&format!(
            "odrl:permission [ odrl:action odrl:distribute ; odrl:duty [ odrl:action odrl:nextPolicy ; odrl:target ex:next ] ] .
            ex:next a odrl:Set ; {onward}"
        ))
    };
    let display = "odrl:permission [ odrl:action odrl:display ]";
    compared(handing_on(display), handing_on(&display.replace("display", "sell")), &[]).exits(1);
    compared(handing_on(display), handing_on(&format!("dct:title \"Onward\" ; {display}")), &[]).exits(0);
    rel_with_input(&["translate", "-", "--to", "xrml"], handing_on(display)).exits(0).says("the next policy");
}

#[test]
fn what_a_flag_supplied_is_written_or_named() {
    let scratch = Scratch::new();
    let profile = scratch.file(
        "profile",
        "<urn:x:scrape> <http://www.w3.org/ns/odrl/2/includedIn> <http://www.w3.org/ns/odrl/2/reproduce> .",
    );
    let policy = odrl(
        json!({"conflict": "prohibit", "permission": {"action": "urn:x:scrape"}, "prohibition": {"action": "reproduce"}}),
    );
    let alone = rel_with_input(&["translate", "-", "--to", "odrl", "--profile", &profile], policy).exits(0);
    rel_with_input(&["eval", "-", "--action", "urn:x:scrape", "--asset", "cid:a"], alone.bytes).exits(1);
    let lenient =
        |policy| rel_with_input(&["translate", "-", "--to", "odrl", "--duties", "lenient"], policy).exits(0);
    lenient(printing(json!({"duty": {"action": "compensate"}}))).says("the same --duties");
    assert!(!lenient(printing(json!({}))).stderr.contains("--duties"));
    let local = ["translate", "-", "--to", "oma", "--syntax", "1.0"];
    rel_with_input(&local, "agreement about {cid:a} with until 2026-06-01T00:00:00Z -> print")
        .exits(0)
        .says("--zone (UTC)");
}

#[test]
fn a_renaming_reaches_every_name_and_no_other() {
    let banned = odrl(
        json!({"conflict": "prohibit", "permission": {"action": "print"}, "prohibition": {"action": "print", "target": 1234}}),
    );
    prints(renamed(&banned, json!({"1234": "cid:a"}), &[]).exits(0).bytes, &[]).exits(1);
    let paying = printing(json!({
        "assignee": "urn:old", "constraint": constraint("count", "lteq", 3),
        "duty": {"action": "compensate", "compensatedParty": "urn:bank"},
    }));
    renamed(&paying, json!({"urn:old": "urn:bank"}), &[]).exits(0).says("compensatedParty <urn:bank>");
    let scratch = Scratch::new();
    let once = scratch.file(
        "uses",
        "{action: print, asset: 'cid:a', party: 'urn:old', at: 2026-01-01, fulfilled: compensate}",
    );
    for flags in [&[][..], &["--history", &once]] {
        renamed(&paying, json!({"urn:bank": "urn:new"}), flags).exits(0).says("compensatedParty <urn:new>");
    }
    let empty = scratch.file("empty", "");
    rel_with_input(&["translate", "-", "--to", "odrl", "--rename", &empty], &paying)
        .exits(2)
        .says("is empty");
}

#[test]
fn a_renaming_that_changes_the_meaning_is_refused() {
    let policy = turtle(
        "odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ] . <cid:b> odrl:partOf ex:set",
    );
    renamed(&policy, json!({"cid:a": "http://example.org/set"}), &[]).exits(2).says("cannot be proved");
}

#[test]
fn what_no_history_sees_is_remarked_on_and_listed_when_dropped() {
    let plain = printing(json!({}));
    let mut offer: Value = serde_json::from_str(&printing(json!({"assigner": "urn:boss"}))).unwrap();
    (offer["@type"], offer["prohibition"]) = ("Offer".into(), json!({"action": "sell", "target": "cid:a"}));
    let offer = offer.to_string();
    compared(&offer, &plain, &[])
        .exits(0)
        .says("the type `Offer`")
        .says("the assigner `urn:boss`")
        .says("inherits");
    assert_eq!(compared(&plain, &plain, &["--json"]).json()["remarks"], json!([]));
    let dropped = rel_with_input(&["translate", "-", "--to", "oma"], &offer).exits(0);
    dropped.says("the type `Offer`").says("the assigner `urn:boss`").says("what was never permitted");
    // XML cannot hold a language tag, and the detour that can would write a `Set`.
    let tagged = constraint("purpose", "eq", json!({"@value": "teaching", "@language": "en"}));
    let tagged = printing(json!({"constraint": tagged})).replace("\"Set\"", "\"Offer\"");
    rel_with_input(&["translate", "-", "--to", "odrl", "--syntax", "xml"], tagged).exits(1);
}

#[test]
fn a_prohibition_of_one_purpose_differs_from_one_of_two_together() {
    let banning = |when: Value| {
        let (all, some) = (json!({"action": "print"}), json!({"action": "print", "constraint": when}));
        odrl(json!({"conflict": "prohibit", "permission": all, "prohibition": some}))
    };
    let [one, both] =
        [constraint("purpose", "hasPart", "a"), constraint("purpose", "isAllOf", ["a", "b"])].map(banning);
    compared(one, both, &[]).exits(1).says("wider");
}
