//! `rel lint` on the structure of ODRL policies, and on conflicts between them.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, rel, rel_with_input, root, turtle};
use crate::odrl_corpus::files;

fn findings(licence: &str, flags: &[&str]) -> Vec<Value> {
    let run = rel_with_input(&[&["lint", "-", "--json"], flags].concat(), licence);
    let findings = run.json()["findings"].as_array().unwrap_or_else(|| panic!("{run}")).clone();
    assert!(findings.iter().all(|finding| finding["line"].is_u64()), "{run}");
    run.exits(i32::from(!findings.is_empty()));
    findings
}

fn codes(licence: &str) -> Vec<Value> {
    findings(licence, &[]).iter().map(|finding| finding["code"].clone()).collect()
}

/// A permission or prohibition to print `cid:a`, with these members added or replaced.
fn print(members: Value) -> Value {
    let mut rule = json!({"action": "print", "target": "cid:a"});
    rule.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    rule
}

#[test]
fn what_changes_the_meaning_is_flagged_without_strict() {
    let parties = json!({"assigner": "urn:example:ann", "assignee": "urn:example:bob"});
    let agreement = |rule: Value| json!({"@type": "Agreement", "permission": rule});
    for (members, expected) in [
        (agreement(print(parties)), &[][..]),
        (agreement(print(json!({}))), &["missing-party"]),
        (agreement(print(json!({"assigner": "urn:example:ann"}))), &["missing-party"]),
        (agreement(print(json!({"assignee": "urn:example:bob"}))), &["missing-party"]),
        (
            json!({"@type": "Agreement", "assigner": "urn:a", "assignee": "urn:b", "permission": {"action": "use"}}),
            &["missing-target"],
        ),
        (json!({}), &["no-rules"]),
        (json!({"permission": [], "prohibition": []}), &["no-rules"]),
        (json!({"prohibition": {"target": "cid:a"}}), &["missing-action"]),
        (json!({"conflict": ["perm", "prohibit"], "permission": print(json!({}))}), &["two-strategies"]),
        (json!({"@type": "Offer", "permission": {"action": "use"}}), &[]),
    ] {
        assert_eq!(codes(&odrl(members.clone())), expected, "{members}");
    }
    let linked = turtle("a odrl:Agreement ; odrl:permission [ odrl:action odrl:print ] .
        ex:ann odrl:assignerOf ex:policy . ex:bob odrl:assigneeOf ex:policy . ex:doc odrl:hasPolicy ex:policy");
    assert_eq!(findings(&linked, &["--strict"]), [""; 0]);
}

#[test]
fn strict_checks_each_demand_of_the_information_model() {
    let rule = |members| json!({"permission": print(members)});
    let under = |constraint: Value| rule(json!({"constraint": constraint}));
    let purpose = constraint("purpose", "eq", "study");
    let named =
        json!({"uid": "urn:example:c", "leftOperand": "purpose", "operator": "eq", "rightOperand": "x"});
    let inform = json!({"action": "inform"});
    let typed = |class, members| json!({"@type": class, "permission": print(members)});
    assert_eq!(findings(&odrl(under(purpose.clone())), &["--strict"]), [""; 0]);
    for (members, words) in [
        (json!({"uid": null, "permission": print(json!({}))}), "must have a `uid`"),
        (json!({"uid": "policy 1", "permission": print(json!({}))}), "must be an IRI"),
        (json!({"@id": "urn:example:other", "permission": print(json!({}))}), "only one `uid`"),
        (json!({"profile": "mine", "permission": print(json!({}))}), "`profile` must be an IRI"),
        (typed(json!(["Offer", "Ticket"]), json!({"assigner": "urn:a"})), "cannot be both"),
        (typed(json!("Offer"), json!({})), "must have an `assigner`"),
        (typed(json!("Request"), json!({})), "must have an `assignee`"),
        (typed(json!("Ticket"), json!({"assignee": "urn:b"})), "cannot have an `assignee`"),
        (json!({"permission": {"action": "print"}}), "must have a `target`"),
        (json!({"prohibition": {"action": "print"}}), "must have a `target`"),
        (json!({"permission": {"target": "cid:a"}}), "names no action"),
        (json!({"obligation": {"target": "cid:a"}}), "names no action"),
        (rule(json!({"duty": {"target": "cid:a"}})), "names no action"),
        (rule(json!({"duty": "urn:example:nowhere"})), "must be defined"),
        (rule(json!({"remedy": inform})), "cannot have a `remedy`"),
        (
            rule(
                json!({"duty": {"action": "inform", "consequence": {"action": "inform", "consequence": inform}}}),
            ),
            "this consequence cannot",
        ),
        (
            json!({"prohibition": print(json!({"remedy": {"action": "inform", "consequence": inform}}))}),
            "this remedy cannot",
        ),
        (
            json!({"conflict": "perm", "permission": print(json!({"uid": "urn:r"})), "prohibition": "urn:r"}),
            "only one of",
        ),
        (rule(json!({"target": "asset 1"})), "`target` must be an IRI"),
        (rule(json!({"assignee": {"@type": "Asset", "uid": "urn:b"}})), "of type `Party`"),
        (
            rule(json!({"target": {"@type": "AssetCollection", "uid": "urn:c", "refinement": purpose}})),
            "named by `source`",
        ),
        (
            rule(json!({"assignee": {"@type": "PartyCollection", "source": ["urn:c", "urn:d"]}})),
            "only one `source`",
        ),
        (rule(json!({"refinement": purpose})), "only an action or a collection"),
        (rule(json!({"action": "https://example.com/mine"})), "the `profile`"),
        (rule(json!({"action": {"@id": "https://example.com/mine", "@type": "Action"}})), "`includedIn`"),
        (rule(json!({"action": {"refinement": purpose}})), "`rdf:value`"),
        (under(json!({"leftOperand": "purpose", "rightOperand": "x"})), "its `operator`"),
        (under(json!({"leftOperand": "purpose", "operator": "eq"})), "either a `rightOperand`"),
        (under(constraint("purpose", "eq", ["a", "b"])), "several right operands"),
        (under(json!({"and": [purpose], "or": [purpose]})), "one operand"),
        (under(json!({"xone": {"@list": [named, {"@id": "urn:example:c"}]}})), "unique"),
        (under(json!({"or": []})), "list some constraints"),
    ] {
        let found = Value::from(findings(&odrl(members.clone()), &["--strict"])).to_string();
        assert!(found.contains(words), "{members}: {found}");
        assert!(!codes(&odrl(members)).contains(&"invalid".into()));
    }
}

#[test]
fn strict_still_makes_a_restriction_of_what_is_unread() {
    let policy = odrl(json!({"urn:example:until": "2020", "permission": print(json!({}))}));
    assert_eq!(findings(&policy, &[])[0]["code"], "unread");
    assert_eq!(findings(&policy, &["--strict"])[0]["code"], "unknown-term");
}

/// The conflicts of a first policy with a second, which are the same in two files and in one.
fn conflicts(mut first: Value, mut second: Value) -> Vec<Value> {
    (first["uid"], second["uid"]) = ("urn:example:first".into(), "urn:example:second".into());
    let (first, second, scratch) = (odrl(first), odrl(second), Scratch::new());
    let run = rel(&["lint", &scratch.file("first", &first), &scratch.file("second", &second), "--jsonl"]);
    let line: Value = serde_json::from_str(run.stdout.lines().next().unwrap()).unwrap();
    let witnesses = |findings: &[Value]| {
        findings
            .iter()
            .filter(|it| it["code"] == "conflict")
            .map(|it| it["witness"].clone())
            .collect::<Vec<_>>()
    };
    let apart = witnesses(line["findings"].as_array().unwrap());
    assert_eq!(apart, witnesses(&findings(&format!("[{first}, {second}]"), &[])));
    apart
}

#[test]
fn a_permission_that_another_policy_prohibits_has_a_witness_that_replays() {
    let during = |operator, day| json!({"constraint": constraint("dateTime", operator, day)});
    let purpose = |value| json!({"constraint": constraint("purpose", "eq", value)});
    let collection = |name| json!({"target": {"@type": "AssetCollection", "uid": name}});
    for (permitted, prohibited, is_conflict) in [
        (json!({}), json!({}), true),
        (json!({"action": "use"}), json!({"assignee": "urn:example:bob"}), true),
        (
            json!({"assignee": "urn:example:bob", "duty": {"action": "compensate"}}),
            json!({"action": "print", "target": ["cid:b", "cid:a"]}),
            true,
        ),
        (json!({"constraint": constraint("count", "lteq", 1)}), json!({"action": "use"}), true),
        (during("lt", "2027-01-01"), during("gt", "2026-01-01"), true),
        (purpose("study"), json!({}), true),
        (json!({}), purpose("sale"), true),
        (during("lt", "2026-01-01"), during("gt", "2027-01-01"), false),
        (purpose("study"), purpose("sale"), false),
        (json!({"assignee": "urn:example:ann"}), json!({"assignee": "urn:example:bob"}), false),
        (json!({}), json!({"target": "cid:b"}), false),
        (collection("urn:example:books"), collection("urn:example:books"), true),
        (collection("urn:example:books"), collection("urn:example:films"), false),
        (collection("urn:example:books"), json!({}), false),
        (json!({}), json!({"action": "read"}), false),
    ] {
        let (first, second) =
            (json!({"permission": print(permitted)}), json!({"prohibition": print(prohibited)}));
        let found = conflicts(first.clone(), second.clone());
        assert_eq!(found.len(), usize::from(is_conflict), "{first} {second}");
        let scratch = Scratch::new();
        let (first, second) = (scratch.file("first", odrl(first)), scratch.file("second", odrl(second)));
        for witness in found.iter().map(Value::to_string) {
            rel_with_input(&["check", &first, "--history", "-"], &witness).exits(0);
            let merged =
                ["check", &first, &second, "--combine", "merge", "--conflict", "prohibit", "--history", "-"];
            rel_with_input(&merged, &witness).exits(1);
        }
    }
}

#[test]
fn a_prohibition_that_its_own_policy_overrides_contradicts_nothing() {
    let overridden =
        json!({"conflict": "perm", "permission": print(json!({})), "prohibition": print(json!({}))});
    assert_eq!(conflicts(json!({"permission": print(json!({}))}), overridden), [""; 0]);
}

#[test]
fn a_duty_or_obligation_that_is_prohibited_is_a_conflict() {
    let delete = |members: Value| {
        let mut rule = print(members);
        rule["action"] = "delete".into();
        rule
    };
    let until = |operator| json!({"constraint": constraint("dateTime", operator, "2026-06-01")});
    let ban = json!({"prohibition": delete(json!({}))});
    let duty = json!({"permission": print(json!({"duty": {"action": "delete"}}))});
    for demand in [duty.clone(), json!({"obligation": delete(json!({}))})] {
        let [witness] = &conflicts(demand, ban.clone())[..] else { panic!("one conflict") };
        assert_eq!(
            json!([witness["uses"][0]["action"], witness["uses"][0]["asset"]]),
            json!(["delete", "cid:a"])
        );
    }
    assert_eq!(conflicts(duty, json!({"prohibition": delete(json!({"target": "cid:b"}))})), [""; 0]);
    assert_eq!(
        conflicts(json!({"obligation": delete(until("lt"))}), json!({"prohibition": delete(until("gt"))})),
        [""; 0]
    );
    assert_eq!(
        codes(&odrl(json!({"obligation": delete(json!({})), "prohibition": delete(json!({}))}))),
        ["conflict"]
    );
    assert_eq!(
        codes(&odrl(json!({"obligation": delete(json!({})), "prohibition": delete(until("lt"))}))),
        [""; 0]
    );
}

#[test]
fn many_policies_meet_only_those_on_their_assets() {
    let policy = |at: usize| {
        let link = if at.is_multiple_of(2) { "permission" } else { "prohibition" };
        let asset = if at == 1999 { 0 } else { at };
        format!("ex:p{at} odrl:{link} [ odrl:action odrl:print ; odrl:target ex:a{asset} ] . ")
    };
    let store = turtle(&format!(
        "dct:title 'x' . {} ex:policy odrl:permission [ odrl:action odrl:read ]",
        String::from_iter((0..2000).map(policy))
    ));
    assert_eq!(codes(&store), ["conflict"]);
}

#[test]
fn the_examples_and_their_translations_are_clean() {
    let is_licence =
        |file: &String| [".oma", ".odrl", ".xrml"].iter().any(|language| file.contains(language));
    let examples: Vec<_> = files(&root().join("examples")).into_iter().filter(is_licence).collect();
    rel(&[vec!["lint"], examples.iter().map(String::as_str).collect()].concat()).exits(0);
    for example in &examples {
        for syntax in ["jsonld", "dsp"] {
            let run = rel(&["translate", example, "--to", "odrl", "--syntax", syntax]);
            assert!(run.code == Some(1) || codes(&run.stdout).is_empty(), "{run}");
        }
    }
}

#[test]
fn facts_settle_what_is_in_a_collection() {
    let scratch = Scratch::new();
    let facts = "<cid:a> <O/partOf> <urn:books> . <cid:b> <O/partOf> <urn:films> . <urn:ads> <O/partOf> <urn:sales> . <urn:study> <O/partOf> <urn:work> .";
    let facts = scratch.file("facts.ttl", facts.replace("O/", "http://www.w3.org/ns/odrl/2/"));
    let books = json!({"target": {"@type": "AssetCollection", "uid": "urn:books"}});
    let purpose =
        |operator, value| json!({"constraint": constraint("purpose", operator, json!({"@id": value}))});
    for (permitted, prohibited, status) in [
        (books.clone(), json!({}), 1),
        (books.clone(), json!({"target": "cid:b"}), 0),
        (json!({}), books.clone(), 1),
        (json!({"target": "cid:b"}), books, 0),
        (purpose("eq", "urn:ads"), purpose("isA", "urn:sales"), 1),
        (purpose("eq", "urn:study"), purpose("isA", "urn:sales"), 0),
    ] {
        let first = scratch.file("first", odrl(json!({"permission": print(permitted)})));
        let second = scratch
            .file("second", odrl(json!({"uid": "urn:example:second", "prohibition": print(prohibited)})));
        rel(&["lint", &first, &second, "--facts", &facts]).exits(status);
    }
}
