//! Actions, collections, prohibitions, duties, and what a policy says of all its rules.

use rel_core::compare::Verdict;
use rel_core::{Institution, Language, MediaType, Notes, ReadOptions, Renaming, Use};
use rel_odrl::{Document, Odrl};
use serde_json::{Value, json};

use crate::kit::*;

fn by(party: &str, used: Use) -> Use {
    changed(used, |used| used.party = Some(party.into()))
}

fn on(asset: &str, used: Use) -> Use {
    changed(used, |used| used.asset = asset.into())
}

fn use_but_not(prohibition: Value, members: Value) -> Value {
    with(json!({"permission": rule("use", json!({})), "prohibition": prohibition}), members)
}

fn graph(policies: Value) -> Value {
    json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@graph": policies})
}

#[test]
fn an_action_covers_those_below_it_and_none_above() {
    let covers = |term, action| allows(&printing(json!({"action": term})), [to(action)]);
    assert!(covers("use", "display") && covers("copy", "extract") && covers("transfer", "sell"));
    assert!(!covers("display", "play") && !covers("use", "sell") && !covers("use", "urn:example:view"));
    assert_eq!(Odrl::action_name("odrl:write").as_deref(), Some("modify"));
}

#[test]
fn a_profile_places_its_actions() {
    let profile = "@prefix odrl: <http://www.w3.org/ns/odrl/2/> .
        <urn:example:view> odrl:includedIn odrl:display . <urn:example:post> odrl:includedIn odrl:use ; odrl:implies odrl:print .";
    let members = use_but_not(rule("print", json!({})), json!({"conflict": "prohibit"}));
    let policy = try_read(text(members), &options("profile", "", Some(profile))).unwrap();
    assert!(allows(&policy, [to("urn:example:view")]));
    assert!(!allows(&policy, [to("urn:example:post")]));
}

#[test]
fn a_collection_with_listed_members_is_closed() {
    let shelf = json!({"@type": "AssetCollection", "uid": "urn:example:shelf"});
    let claimed = changed(on("urn:example:b", to("print")), |used| {
        used.part_of.insert("urn:example:b".into(), ["urn:example:shelf".into()].into());
    });
    let open = printing(json!({"target": shelf}));
    assert!(allows(&open, [claimed.clone()]) && !allows(&open, [to("print")]));
    let closed = printing(json!({"target": with(shelf, json!({"@reverse": {"partOf": {"@id": ASSET}}}))}));
    assert!(allows(&closed, [to("print")]) && !allows(&closed, [claimed]));
}

#[test]
fn a_conflict_voids_the_policy_unless_a_strategy_settles_it() {
    let members = |more| use_but_not(rule("print", json!({})), more);
    let decisions = |policy: Document| ["print", "read"].map(|action| allows(&policy, [to(action)]));
    assert_eq!(decisions(policy(members(json!({"conflict": "prohibit"})))), [false, true]);
    assert_eq!(decisions(policy(members(json!({"conflict": "perm"})))), [true, true]);
    assert_eq!(decisions(policy(members(json!({})))), [false, false]);
    assert!(
        reason(&policy(members(json!({}))), &to("read"))
            .contains("permission 1 (`use`) and prohibition 1 (`print`)")
    );

    let supplied = |more| try_read(text(members(more)), &options("conflict", "prohibit", None)).unwrap();
    assert_eq!(supplied(json!({})), policy(members(json!({"conflict": "prohibit"}))));
    assert_eq!(decisions(supplied(json!({"conflict": "perm"}))), [true, true]);
}

#[test]
fn rules_that_no_use_can_both_match_do_not_conflict() {
    let is_void = |permitted, prohibited| {
        let members =
            json!({"permission": rule("print", permitted), "prohibition": rule("print", prohibited)});
        meaning(&policy(members)).void.is_some()
    };
    let when = |operator, day| json!({"constraint": constraint("dateTime", operator, day)});
    assert!(!is_void(when("lt", "2026-02-01"), when("gteq", "2026-02-01")));
    assert!(is_void(when("lteq", "2026-02-01"), when("gteq", "2026-02-01")));
    assert!(!is_void(json!({"assignee": "urn:example:p"}), json!({"assignee": "urn:example:q"})));
    assert!(is_void(json!({"assignee": "urn:example:p"}), json!({})));
}

#[test]
fn what_is_unknown_never_lifts_a_prohibition() {
    let prohibiting = |members| policy(use_but_not(rule("print", members), json!({"conflict": "prohibit"})));
    let in_greece = prohibiting(json!({"constraint": constraint("spatial", "eq", "GR")}));
    assert!(allows(&in_greece, [print_with("spatial", &["FR"])]) && !allows(&in_greece, [to("print")]));
    let for_one = prohibiting(json!({"assignee": "urn:example:p"}));
    assert!(allows(&for_one, [by("urn:example:q", to("print"))]) && !allows(&for_one, [to("print")]));
    assert!(!allows(&prohibiting(json!({"action": "pritn"})), [to("print")]));
}

#[test]
fn a_slip_on_the_policy_never_grants() {
    for slip in [
        json!({"prohibitions": rule("print", json!({})), "conflict": "prohibit"}),
        json!({"prohibtion": rule("print", json!({}))}),
        json!({"asignee": "urn:example:p"}),
        json!({"constraint": constraint("dateTime", "lt", "2020-01-01")}),
        json!({"duty": {"action": "attribute"}}),
        json!({"inheritFrom": "urn:example:absent"}),
        json!({"dct:isReplacedBy": {"@id": "urn:example:newer"}}),
    ] {
        let policy = policy(with(json!({"permission": rule("print", json!({}))}), slip.clone()));
        assert!(!allows(&policy, [to("print")]), "{slip}");
    }
    for undefined in [json!("urn:example:rule"), json!({})] {
        assert!(!allows(&policy(json!({"permission": undefined})), [to("print")]));
    }
}

#[test]
fn a_duty_denies_until_it_is_fulfilled_or_waived() {
    let members = |duty| json!({"permission": rule("print", json!({"duty": with(json!({"action": "attribute"}), duty)}))});
    let before_use =
        members(json!({"constraint": constraint("event", "lt", json!({"@id": "odrl:policyUsage"}))}));
    assert_eq!(verdict(&policy(before_use.clone()), &policy(members(json!({})))), Verdict::Equivalent);
    assert!(!allows(&policy(before_use.clone()), [to("print")]));
    assert!(allows(
        &policy(before_use.clone()),
        [changed(to("print"), |used| used.fulfilled = ["attribute".into()].into())]
    ));

    let in_greece = policy(members(json!({"constraint": constraint("spatial", "eq", "GR")})));
    assert!(allows(&in_greece, [print_with("spatial", &["FR"])]) && !allows(&in_greece, [to("print")]));

    let lenient = try_read(text(before_use), &options("duties", "lenient", None)).unwrap();
    assert!(allows(&lenient, [to("print")]));
    assert!(!allows(&lenient, [changed(to("print"), |used| used.violated = ["attribute".into()].into())]));
}

#[test]
fn the_terms_of_a_duty_are_part_of_the_meaning() {
    let sum = |amount, unit| with(constraint("payAmount", "eq", amount), json!({"unit": unit}));
    let paying = |sum: Value| {
        printing(json!({"duty": {"action": {"rdf:value": {"@id": "odrl:compensate"}, "refinement": sum}}}))
    };
    let five = paying(sum("5.00", "http://dbpedia.org/resource/Euro"));
    let as_in_2_1 =
        printing(json!({"duty": {"action": "pay", "constraint": sum("5", "urn:iso:std:iso:4217:EUR")}}));
    assert_eq!(verdict(&five, &as_in_2_1), Verdict::Equivalent);
    assert_eq!(verdict(&five, &paying(sum("6", "urn:iso:std:iso:4217:EUR"))), Verdict::Incomparable);

    let obliged = |duty| policy(json!({"obligation": with(json!({"action": "delete"}), duty)}));
    assert_ne!(
        verdict(&obliged(json!({})), &obliged(json!({"consequence": {"action": "inform"}}))),
        Verdict::Equivalent
    );
}

#[test]
fn inheritance_works_in_both_directions() {
    let parent = json!({"uid": "urn:example:parent", "target": ASSET, "permission": {"action": "read"}});
    let child = json!({"uid": "urn:example:child", "inheritFrom": "urn:example:parent", "assignee": "urn:example:p", "permission": {"action": "print"}});
    let read = |policies| try_read(graph(policies), &ReadOptions::default());
    let flat = printing(json!({"action": ["print", "read"], "assignee": "urn:example:p"}));
    assert_eq!(verdict(&read(json!([parent, child])).unwrap(), &flat), Verdict::Equivalent);

    let apart = [&child, &parent].map(|policy| read(json!([policy])).unwrap());
    let linked = Odrl::link(&apart.each_ref(), &mut Notes::default()).unwrap().unwrap();
    assert_eq!(verdict(&linked[0], &flat), Verdict::Equivalent);

    let circular = with(parent, json!({"inheritFrom": "urn:example:child"}));
    assert!(read(json!([circular, child])).unwrap_err().message.contains("circular"));
}

#[test]
fn one_of_several_policies_must_be_picked() {
    let named = |name: &str, action| json!({"uid": format!("urn:example:{name}"), "permission": rule(action, json!({}))});
    let both = graph(json!([named("one", "print"), named("two", "read")]));
    let error = try_read(&both, &ReadOptions::default()).unwrap_err();
    assert!(error.message.contains("`urn:example:one`, `urn:example:two`"), "{error}");
    let picked = try_read(&both, &options("policy", "urn:example:two", None)).unwrap();
    assert_eq!(picked, try_read(graph(json!([named("two", "read")])), &ReadOptions::default()).unwrap());
}

#[test]
fn a_media_type_rules_out_play_or_display() {
    let audio = printing(json!({"action": "play", "target": {"uid": ASSET, "dct:format": "audio/mpeg"}}));
    assert!(allows(&audio, [to("play")]) && !allows(&audio, [to("display")]));
    let mut options = ReadOptions::default();
    options.media_type = Some(MediaType("audio/mpeg".into()));
    let given = try_read(text(json!({"permission": rule("play", json!({}))})), &options).unwrap();
    assert_eq!(verdict(&given, &audio), Verdict::Equivalent);
}

#[test]
fn a_renaming_leaves_the_values_of_constraints_alone() {
    let members = |party| json!({"assignee": party, "constraint": constraint("recipient", "eq", json!({"@id": "urn:example:p"}))});
    let before = printing(members("urn:example:p"));
    let renaming =
        Renaming::new(&Odrl::signature(&before), [("urn:example:p".into(), "urn:example:q".into())]).unwrap();
    assert_eq!(Odrl::translate(&renaming, &before), printing(members("urn:example:q")));
}

#[test]
fn thousands_of_rules_stay_within_the_limits() {
    let rules = |action: &str, side: &str| -> Vec<_> {
        (0..3000).map(|n| rule(action, json!({side: format!("urn:example:{n}")}))).collect()
    };
    for side in ["target", "assignee"] {
        let policy = policy(json!({"permission": rules("read", side), "prohibition": rules("print", side)}));
        assert_eq!(meaning(&policy).rules.len(), 3000);
    }
}
