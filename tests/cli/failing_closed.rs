//! Uses that a careless reading would let through.

use serde_json::{Value, json};

use crate::kit::*;

/// A policy that permits printing `cid:a`, and prohibits it as these members say.
fn banning(mut members: Value) -> String {
    members["action"] = "print".into();
    let context = json!(["http://www.w3.org/ns/odrl.jsonld", {"ex": "http://example.org/"}]);
    let permission = json!({"action": "print", "target": "cid:a"});
    odrl(
        json!({"@context": context, "conflict": "prohibit", "permission": permission, "prohibition": members}),
    )
}

fn banning_if(left: &str, operator: &str, right: impl Into<Value>) -> String {
    banning(json!({"constraint": constraint(left, operator, right)}))
}

/// The exit statuses of `check` and `choose` for one print with these further keys, which must agree.
fn history_status(policy: &str, keys: &str) -> Option<i32> {
    let scratch = Scratch::new();
    let history = scratch.file("uses", format!("{{action: print, asset: 'cid:a', at: 2026-06-01, {keys}}}"));
    let [check, choose] = ["check", "choose"]
        .map(|command| rel_with_input(&[command, "-", "--history", &history], policy).code);
    assert_eq!(check, choose, "{keys}");
    check
}

#[test]
fn a_blank_is_unknown() {
    let group = banning(json!({"assignee": {"@type": "PartyCollection", "uid": "urn:minors"}}));
    for (policy, known, blanks) in [
        (
            banning(json!({"assignee": "urn:bob"})),
            "party: 'urn:ann'",
            &["party: ''", "party: ' '", "party: null"][..],
        ),
        (
            banning_if("spatial", "eq", "DE"),
            "context: {spatial: FR}",
            &["context: {spatial: ''}", "context: {spatial: [FR, null]}"],
        ),
        (
            group,
            "party: p, part_of: {p: []}",
            &["party: p, part_of: {p: null}", "party: p, part_of: {p: ['']}"],
        ),
    ] {
        assert_eq!(history_status(&policy, known), Some(0), "{known}");
        blanks.iter().for_each(|blank| assert_eq!(history_status(&policy, blank), Some(1), "{blank}"));
    }
}

#[test]
fn values_are_compared_as_values() {
    let typed = |text: &str, datatype: &str| json!({"@value": text, "@type": format!("xsd:{datatype}")});
    for (left, right, same, other) in [
        ("timeInterval", json!("P12M"), "P12M", "P6M"),
        ("timeInterval", typed("P18M", "duration"), "P1Y6M", "PT1H"),
        ("timeInterval", json!("P1Y1M1D"), "P13M1D", "P13M"),
        ("language", json!("en-US"), "en-us", "en-GB"),
        ("urn:x:minor", typed("1", "boolean"), "true", "false"),
        ("urn:x:hour", typed("09:00:00Z", "time"), "11:00:00+02:00", "09:00:01"),
        ("purpose", json!("ex:Marketing"), "http://example.org/Marketing", "ex:Research"),
        ("purpose", json!({"@id": "http://example.org/Marketing"}), "ex:Marketing", "ex:Research"),
    ] {
        let policy = banning_if(left, "eq", right);
        prints(&policy, &["--context", &format!("{left}={same}")]).exits(1);
        prints(&policy, &["--context", &format!("{left}={other}")]).exits(0);
        rel_with_input(&["translate", "-", "--to", "xrml"], &policy).exits(0);
    }
    let noon = banning_if("event", "lt", "2026-01-01T12:00:00");
    prints(&noon, &["--zone", "+02:00", "--context", "event=2026-01-01T11:00:00"]).exits(1);
    prints(&noon, &["--zone", "+02:00", "--context", "event=2026-01-01T11:00:00Z"]).exits(0);
    compared(banning_if("timeInterval", "lt", "P1M"), banning_if("timeInterval", "lt", "P2M"), &[])
        .says("narrower");
}

#[test]
fn a_request_may_use_the_prefixes_of_the_licence() {
    let policy = banning(json!({"assignee": "ex:kim"}));
    prints(&policy, &["--party", "ex:kim"]).exits(1).says("forbids");
    prints(&policy, &["--party", "ex:lee"]).exits(0);
    assert_eq!(history_status(&policy, "party: 'ex:kim'"), Some(1));
}

#[test]
fn a_uid_names_an_asset_whatever_its_node_is_called() {
    prints(banning(json!({"target": {"@id": "urn:record:1", "odrl:uid": {"@id": "cid:a"}}})), &[]).exits(1);
}

#[test]
fn a_set_in_disguise_is_expanded_or_not_understood() {
    let none_of = |right: &str, more: &str| {
        turtle(&format!(
            "odrl:permission [ odrl:action odrl:print ;
            odrl:constraint [ odrl:leftOperand odrl:spatial ; odrl:operator odrl:isNoneOf ; odrl:rightOperand {right} ] ] {more}"
        ))
    };
    for (policy, others_pass) in [
        (none_of("ex:set", ". ex:set a odrl:AssetCollection . ex:DE odrl:partOf ex:set"), true),
        (none_of("ex:set", ". ex:set rdf:first ex:DE ; rdf:rest ( ex:FR )"), true),
        (none_of("ex:set", ". ex:set a rdf:Bag ; rdf:_1 ex:DE"), true),
        (none_of("\"ex:FR, ex:DE\"", ""), true),
        (none_of(r#"'["ex:FR", "ex:DE"]'"#, ""), true),
        (none_of("ex:set", ". ex:set a odrl:PartyCollection"), false),
        (none_of("ex:set", ". ex:set ex:hasMember ex:DE"), false),
        (none_of("\"FR;DE\"", ""), false),
    ] {
        prints(&policy, &["--context", "spatial=ex:DE"]).exits(1);
        prints(&policy, &["--context", "spatial=ex:GR"]).exits(i32::from(!others_pass));
    }
    let closed = none_of("ex:set", ". ex:DE odrl:partOf ex:set");
    prints(closed, &["--context", "spatial=ex:GR", "--part-of", "ex:GR=ex:set"])
        .exits(1)
        .says("no such member");
}

#[test]
fn a_membership_that_the_licence_does_not_know_denies() {
    let closed =
        json!({"@type": "AssetCollection", "uid": "urn:secret", "@reverse": {"partOf": {"@id": "cid:b"}}});
    for target in [json!("urn:secret"), closed] {
        let policy = banning(json!({"target": target}));
        prints(&policy, &["--part-of", "cid:a=urn:secret"]).exits(1).says("no such member");
        prints(&policy, &["--part-of", "cid:a=urn:public"]).exits(0).says("permit");
        assert_eq!(history_status(&policy, "part_of: {'cid:a': 'urn:secret'}"), Some(1));
        compared(&policy, &policy, &["--assumptions"]).exits(0).says("does not contradict");
    }
}

#[test]
fn prohibiting_use_reaches_a_foreign_action_and_permitting_it_does_not() {
    let mining = |members: Value| {
        let flags = ["eval", "-", "--action", "urn:x:mine", "--asset", "cid:a"];
        rel_with_input(&flags, odrl(members))
    };
    let mine = json!({"action": "urn:x:mine"});
    mining(json!({"conflict": "prohibit", "permission": mine, "prohibition": {"action": "use"}})).exits(1);
    mining(json!({"permission": {"action": "use"}})).exits(1);
    let placed = json!({"action": {"@id": "urn:x:mine", "includedIn": "odrl:transfer"}});
    mining(json!({"conflict": "prohibit", "permission": placed, "prohibition": {"action": "use"}})).exits(0);
}

#[test]
fn neither_a_deadline_nor_a_breach_waives_a_duty() {
    let paying = |when: Value| {
        odrl(json!({"permission": {"action": "print", "duty": {"action": "compensate", "constraint": when}}}))
    };
    let by = |day| paying(constraint("dateTime", "lt", day));
    prints(by("2026-01-01"), &[]).exits(1).says("due=2025-12-31T23:59:59Z");
    prints(by("2026-01-01"), &["--fulfilled", "compensate"]).exits(0);
    prints(by("2026-01-01"), &["--fulfilled", "compensate", "--violated", "compensate"]).exits(1);
    rel_with_input(&["lint", "-"], by("2026-01-01")).exits(1).says("duty-deadline");
    compared(by("2026-01-01"), by("2027-01-01"), &[]).exits(1);
    let later = paying(constraint("dateTime", "gt", "2030-01-01"));
    prints(&later, &[]).exits(0);
    prints(&later, &["--violated", "compensate"]).exits(1).says("violated");
    for policy in [by("2026-01-01"), later] {
        let there = rel_with_input(&["translate", "-", "--to", "xrml"], &policy).exits(0);
        compared(there.bytes, policy, &[]).exits(0);
    }
}

#[test]
fn a_refinement_is_about_its_own_collection() {
    let refined = |key: &str| {
        odrl(
            json!({"permission": {"action": "print", key: {"refinement": constraint("spatial", "eq", "DE")}}}),
        )
    };
    compared(refined("target"), refined("assignee"), &[]).exits(1).says("incomparable");
    prints(refined("target"), &["--context", "spatial=DE"]).exits(0);
    prints(refined("target"), &["--context", "spatial=DE", "--context", "target.spatial=FR"]).exits(1);
    prints(refined("target"), &["--context", "assignee.spatial=DE"]).exits(1);
    let there = rel_with_input(&["translate", "-", "--to", "xrml"], refined("assignee")).exits(0);
    rel_with_input(&["translate", "-", "--to", "odrl"], there.bytes).exits(0).says("\"refinement\"");
}

#[test]
fn pooled_licences_name_the_prohibition_that_they_pass_over_and_merged_ones_obey_it() {
    let scratch = Scratch::new();
    let policy = |link: &str, strategy| {
        odrl(json!({"conflict": strategy, link: {"action": "print", "target": "cid:a"}}))
    };
    let ban = scratch.file("ban", policy("prohibition", "prohibit"));
    prints(policy("permission", "prohibit"), &[&ban]).exits(0).says("is passed over: prohibition 1");
    prints(policy("permission", "prohibit"), &[&ban, "--combine", "merge"]).exits(1).says("forbids");
    prints(policy("permission", "perm"), &[&ban, "--combine", "merge"]).exits(1).says("void");
    let other = odrl(json!({"conflict": "prohibit", "prohibition": {"action": "use", "target": "cid:a"}}));
    compared(policy("prohibition", "prohibit"), &other, &[]).exits(0).says("prohibit different things");
    compared(policy("prohibition", "prohibit"), &other, &["--combine", "merge"]).exits(1).says("narrower");
}

#[test]
fn a_use_with_no_length_is_warned_of_where_length_counts() {
    let timed = "agreement about {cid:a} with timed-count 1 timer 30 -> print";
    prints(timed, &[]).exits(0).says("has no length");
    assert_eq!(prints(timed, &["--lasts", "PT1M", "--json"]).json()["warnings"], json!([]));
    rel_with_input(&["lint", "-"], timed).exits(1).says("never-limits");
}

#[test]
fn policy_may_be_repeated() {
    let both = turtle(
        "odrl:permission [ odrl:action odrl:read ] . ex:other a odrl:Set ; odrl:permission [ odrl:action odrl:print ]",
    );
    let flags = ["--policy", "http://example.org/policy", "--policy", "ex:other"];
    prints(&both, &flags).exits(0);
    prints(&both, &flags[..2]).exits(1);
    let comparison = compared(&both, &both, &[&flags[..], &["--json"]].concat()).exits(1).json();
    assert_eq!(comparison["only_first"]["uses"][0]["action"], "read");
    rel_with_input(&[&["translate", "-", "--to", "oma"], &flags[..]].concat(), &both)
        .exits(2)
        .says("picks both");
}

#[test]
fn a_value_that_the_use_puts_in_an_excluded_name_denies() {
    let excluding = json!({"action": "print", "constraint": constraint("spatial", "isNoneOf", ["urn:eu"])});
    for policy in [banning_if("spatial", "isAnyOf", ["urn:eu"]), odrl(json!({"permission": excluding}))] {
        prints(&policy, &["--context", "spatial=urn:fr", "--part-of", "urn:fr=urn:eu"])
            .exits(1)
            .says("no such member");
        prints(&policy, &["--context", "spatial=urn:fr", "--part-of", "urn:fr=urn:g7"]).exits(0);
    }
}

#[test]
fn a_prohibition_of_a_blank_or_of_a_list_in_one_text_is_not_understood() {
    for members in [json!({"target": ""}), json!({"assignee": " "}), json!({"target": "cid:b, cid:a"})] {
        prints(banning(members), &["--party", "urn:ann"]).exits(1).says("not understood");
    }
    prints(banning(json!({"target": "Track 3, side b"})), &[]).exits(0);
}

#[test]
fn a_duty_that_lapses_and_a_violation_of_no_duty_are_warned_of() {
    let duty = json!({"action": "compensate", "constraint": constraint("dateTime", "eq", "2020-01-01")});
    let policy = odrl(json!({"permission": {"action": "print", "duty": duty}}));
    prints(&policy, &[]).exits(0).says("a later use is free of it");
    prints(&policy, &["--violated", "compensat"]).exits(0).says("did you mean `compensate`");
}

#[test]
fn a_licence_with_limits_that_is_given_twice_is_warned_of() {
    let scratch = Scratch::new();
    let once = |id: &str| {
        let permission =
            json!({"action": "print", "target": "cid:a", "constraint": constraint("count", "lteq", 1)});
        odrl(json!({"uid": id, "permission": permission}))
    };
    let [first, copy, other] = [("first", "urn:1"), ("copy", "urn:1"), ("other", "urn:2")]
        .map(|(name, id)| scratch.file(name, once(id)));
    let log = scratch.file("log", "{action: print, asset: 'cid:a', at: 2026-06-01, times: 2}");
    for [command, flag] in [["check", "--history"], ["choose", "--history"], ["audit", "--log"]] {
        rel(&[command, &first, &copy, flag, &log]).exits(0).says("the limits of the two add up");
        assert!(!rel(&[command, &first, &other, flag, &log]).exits(0).stderr.contains("add up"));
    }
}
