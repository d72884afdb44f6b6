//! `rel intersect`.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, compared, constraint, odrl, oma, rel};

fn intersected(first: &str, second: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    rel(&[&["intersect", &scratch.file("first", first), &scratch.file("second", second)], flags].concat())
}

fn permits(action: &str, targets: &[&str], constraints: &[Value]) -> Value {
    json!({"action": action, "target": targets, "constraint": constraints})
}

fn policy(permissions: &[Value]) -> String {
    odrl(json!({"permission": permissions}))
}

fn count(count: u32) -> Value {
    constraint("count", "lteq", count)
}

fn time(operator: &str, time: &str) -> Value {
    constraint("dateTime", operator, json!({"@value": time, "@type": "xsd:dateTime"}))
}

fn rights(first: &[Value], second: &[Value]) -> Value {
    intersected(&policy(first), &policy(second), &["--json"]).exits(0).json()["rights"].take()
}

#[test]
fn an_offer_meets_a_request_if_its_duties_are_done() {
    let offer = odrl(json!({"@type": "Offer", "assigner": "urn:ann", "obligation": {"action": "inform"},
        "permission": {"action": "use", "target": "cid:a", "duty": {"action": "attribute"}}}));
    let request = odrl(
        json!({"@type": "Request", "permission": {"action": "print", "target": "cid:a", "assignee": "urn:bob"}}),
    );
    intersected(&offer, &request, &[]).exits(0).says("overlap: yes, if you attribute and inform");
    let result = intersected(&request, &offer, &["--to", "odrl", "--json"]).exits(0).json();
    assert_eq!(result["duties"], json!(["attribute", "inform assigner=urn:ann"]));
    let written = result["licence"].as_str().unwrap();
    assert!(!written.contains("Agreement"), "nobody has agreed to {written}");
    for source in [&offer, &request] {
        compared(source, written, &["--expect", "narrower"]).exits(0);
    }
    // OMA REL has no obligations, and to drop one would be wider.
    let refused =
        intersected(&offer, &request, &["--to", "oma", "--allow", "narrower", "--json"]).exits(1).json();
    assert_eq!((&refused["verdict"], &refused["licence"]), (&json!("overlap"), &Value::Null));
}

#[test]
fn a_duty_that_only_some_uses_carry_is_not_demanded_of_all() {
    let offer = policy(&[
        json!({"action": "print", "target": "cid:a", "duty": {"action": "attribute"}}),
        permits("execute", &["cid:a"], &[]),
    ]);
    intersected(&offer, &policy(&[permits("use", &["cid:a"], &[])]), &[])
        .says("yes; for some uses only if you attribute");
}

#[test]
fn limits_and_conditions_that_add_nothing_go() {
    let places = |places: [&str; 2]| constraint("spatial", "isAnyOf", json!(places));
    let first = permits(
        "print",
        &["cid:a", "cid:b"],
        &[count(3), places(["GR", "FR"]), time("lt", "2028-01-01T00:00:00Z")],
    );
    let second = permits(
        "print",
        &["cid:a", "cid:c"],
        &[count(5), places(["FR", "IT"]), time("lt", "2027-01-01T00:00:00Z")],
    );
    assert_eq!(
        rights(&[first], &[second]),
        json!(["print `cid:a` if `spatial eq FR` and until 2026-12-31T23:59:59Z, for 3 uses"])
    );

    let [two, three] = [2, 3].map(|it| permits("print", &["cid:a", "cid:b"], &[count(it)]));
    assert_eq!(
        rights(&[two, three], &[permits("print", &["cid:a", "cid:c"], &[count(4)])]),
        json!(["print `cid:a` for 4 uses"])
    );
}

#[test]
fn a_shared_meter_and_separate_ones_all_stay() {
    let shared =
        oma("<o-dd:print><o-ex:constraint><o-dd:count>3</o-dd:count></o-ex:constraint></o-dd:print>");
    let each = policy(&["cid:a", "cid:b"].map(|asset| permits("print", &[asset], &[count(2)])));
    let scratch = Scratch::new();
    for language in ["odrl", "xrml"] {
        let run = intersected(&shared, &each, &["--to", language]).exits(0).says("no wider than either");
        let written = scratch.file("both", run.stdout);
        for ([a, b], status) in [([2, 1], 0), ([1, 2], 0), ([2, 2], 1), ([3, 1], 1)] {
            let used =
                |asset, times| json!({"action": "print", "asset": asset, "at": "2026-01-01", "times": times});
            let history =
                scratch.file("uses", json!({"uses": [used("cid:a", a), used("cid:b", b)]}).to_string());
            rel(&["check", &written, "--history", &history]).exits(status);
        }
    }
}

#[test]
fn disjoint_licences_show_the_clauses_that_exclude_each_other() {
    let offer = odrl(json!({"conflict": "prohibit", "prohibition": permits("distribute", &["cid:a"], &[]),
        "permission": {"action": "use", "target": "cid:a", "assignee": "urn:ann",
            "constraint": [constraint("purpose", "eq", "research"), time("lt", "2027-01-01T00:00:00Z")]}}));
    let late = [constraint("spatial", "eq", "FR"), time("gteq", "2027-01-01T00:00:00Z")];
    for (request, reason, lines) in [
        (
            permits("print", &["cid:a"], &late),
            "only until 2026-12-31T23:59:59Z, and the second only from 2027",
            ["dateTime"; 2],
        ),
        (
            permits("print", &["cid:a"], &[constraint("purpose", "eq", "sale")]),
            "`purpose eq sale`",
            ["purpose"; 2],
        ),
        (json!({"action": "print", "target": "cid:a", "assignee": "urn:bob"}), "only by `urn:bob`", ["{"; 2]),
        (permits("distribute", &["cid:a"], &[]), "the first prohibits it", ["{"; 2]),
        (permits("print", &["cid:b"], &[]), "the second about print `cid:b`", ["{"; 2]),
    ] {
        let request = policy(&[request]);
        let result = intersected(&offer, &request, &["--json", "--to", "odrl"]).exits(1).says(reason).json();
        assert_eq!(
            (&result["verdict"], &result["witness"], &result["licence"]),
            (&json!("disjoint"), &Value::Null, &Value::Null)
        );
        let clauses = result["exclusions"][0]["clauses"].as_array().unwrap();
        assert_eq!(clauses.len(), 2);
        for (clause, word) in clauses.iter().zip(lines) {
            let text = if clause["file"].as_str().unwrap().ends_with("first") { &offer } else { &request };
            assert!(
                text.lines().nth(clause["line"].as_u64().unwrap() as usize - 1).unwrap().contains(word),
                "{clause}"
            );
        }
    }
}

#[test]
fn a_refusal_points_into_the_licence_that_has_the_clause() {
    let local = policy(&[permits("print", &["cid:a"], &[constraint("purpose", "eq", "research")])]);
    let counted = policy(&[permits("print", &["cid:a"], &[count(2)])]);
    intersected(&local, &counted, &["--to", "oma"]).exits(1).says("first:");
    let run = intersected(&counted, &local, &["--to", "oma"]).exits(1).says("second:");
    assert!(run.stdout.is_empty() && !run.stderr.contains("--allow wider"));
    intersected(&counted, &local, &["--to", "oma", "--allow", "wider"]).exits(2);
}

#[test]
fn clocks_that_differ_are_never_passed_off_as_exact() {
    let metered =
        |operand, length| policy(&[permits("execute", &["cid:a"], &[constraint(operand, "lteq", length)])]);
    let (whole, fine) = (metered("meteredTime", "PT10S"), metered("elapsedTime", "PT90.5S"));
    intersected(&whole, &fine, &["--to", "odrl"]).exits(1).says("overlap").says("--allow narrower");
    let rounded =
        intersected(&whole, &fine, &["--to", "odrl", "--allow", "narrower"]).exits(0).says("narrower: ");
    assert!(rounded.stdout.contains("PT1M29S"), "{rounded}");
    let counted = policy(&[permits("execute", &["cid:a"], &[count(2)])]);
    intersected(&counted, &fine, &["--to", "odrl"]).exits(0).says("equivalent").says("30.5S");
}

#[test]
fn facts_decide_what_meets() {
    let scratch = Scratch::new();
    let facts = "<urn:ads> <http://www.w3.org/2004/02/skos/core#broader> <urn:marketing> .
        <cid:a> <http://www.w3.org/ns/odrl/2/partOf> <urn:shelf> .";
    let given = ["--facts", &scratch.file("facts.ttl", facts), "--json", "--to", "odrl"];
    let shelf = json!({"@type": "AssetCollection", "uid": "urn:shelf"});
    let purpose = |operator, purpose| constraint("purpose", operator, json!({"@id": purpose}));
    let marketing =
        json!({"action": "print", "target": shelf, "constraint": purpose("isA", "urn:marketing")});
    let request = policy(&[permits("use", &["cid:a"], &[purpose("eq", "urn:ads")])]);
    let result = intersected(&policy(std::slice::from_ref(&marketing)), &request, &given).exits(0).json();
    assert_eq!(result["rights"], json!(["print `cid:a` if `purpose eq urn:ads`"]));
    let unaided =
        intersected(&policy(std::slice::from_ref(&marketing)), &request, &["--to", "odrl"]).exits(1);
    unaided.says("yes, if `cid:a` is in `urn:shelf`").says("`--facts FILE` can settle");
    let forbidding =
        odrl(json!({"conflict": "prohibit", "permission": {"action": "print"}, "prohibition": marketing}));
    intersected(&forbidding, &request, &given).exits(1).says("disjoint");
}

#[test]
fn values_that_are_judged_in_two_ways_leave_the_answer_open() {
    let places = |operator| {
        policy(&[permits("print", &["cid:a"], &[constraint("spatial", operator, json!(["GR", "FR"]))])])
    };
    intersected(&places("isAnyOf"), &places("isAllOf"), &[]).exits(3).says("several values of `spatial`");
}

#[test]
fn a_missing_parent_leaves_the_answer_open() {
    let child =
        odrl(json!({"inheritFrom": "urn:example:parent", "permission": permits("print", &["cid:a"], &[])}));
    intersected(&child, &policy(&[permits("print", &["cid:b"], &[])]), &[])
        .exits(3)
        .says("relative that was not given");
}

#[test]
fn only_rules_that_meet_are_paired() {
    let each = |numbers: std::ops::Range<u32>, most| {
        policy(&Vec::from_iter(numbers.map(|n| permits("print", &[&format!("cid:{n}")], &[count(most)]))))
    };
    // All pairs would be past the limit.
    let result =
        intersected(&each(0..2500, 3), &each(2490..5000, 2), &["--json", "--to", "odrl"]).exits(0).json();
    assert_eq!(result["rights"].as_array().unwrap().len(), 10);

    let each = |numbers: std::ops::Range<u32>| {
        let purpose = |n| constraint("purpose", "eq", format!("p{n}"));
        policy(&Vec::from_iter(numbers.map(|n| permits("print", &["cid:a"], &[purpose(n)]))))
    };
    let result = intersected(&each(0..1200), &each(1190..2400), &["--json"]).exits(0).json();
    assert_eq!((result["rights"].as_array().unwrap().len(), &result["remarks"]), (10, &json!([])));
}

#[test]
fn the_answer_names_what_a_request_does_not_get() {
    let offer = policy(&[permits("print", &["cid:a"], &[count(3)]), permits("play", &["cid:a"], &[])]);
    let answer = |permissions: &[Value]| {
        let request = odrl(json!({"@type": "Request", "permission": permissions}));
        let answers = [[&offer, &request], [&request, &offer]]
            .map(|[first, second]| intersected(first, second, &["--json"]).exits(0).json()["answer"].take());
        assert_eq!(answers[0], answers[1]);
        answers[0].clone()
    };
    assert_eq!(answer(&[permits("print", &["cid:a"], &[]), permits("play", &["cid:a"], &[])]), "yes");
    assert_eq!(
        answer(&[permits("print", &["cid:a", "cid:b"], &[]), permits("modify", &["cid:a"], &[])]),
        "yes; but the request is not met for print `cid:b`, and modify `cid:a`"
    );
}

#[test]
fn a_duty_keeps_its_deadline_and_its_consequence() {
    let duty = json!({"action": "delete", "constraint": constraint("elapsedTime", "lteq", "P30D"),
        "consequence": {"action": "compensate"}});
    let offer = odrl(json!({"permission": {"action": "print", "target": "cid:a", "duty": duty}}));
    let request = policy(&[permits("print", &["cid:a"], &[])]);
    let result = intersected(&offer, &request, &["--to", "odrl", "--json"]).exits(0).json();
    assert_eq!(result["answer"], "yes, if you delete within P30D of the use (consequence compensate)");
    compared(&offer, result["licence"].as_str().unwrap(), &[]).exits(0);
}
