//! Operators, values, meters, and what is not understood.

use rel_core::compare::Verdict;
use rel_core::{Language, ReadOptions};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use crate::kit::*;

#[test]
fn each_operator_accepts_and_rejects() {
    let cases: [(&str, Value, &[&str], &[&str]); 10] = [
        ("eq", json!(5), &["5.0"], &["6"]),
        ("neq", json!("x"), &["y"], &["x"]),
        ("lt", json!("10"), &["9"], &["10"]),
        ("lteq", json!("2026-01-31"), &["2026-01-31T23:00:00Z"], &["2026-02-01"]),
        ("gt", json!("PT1M"), &["PT61S"], &["PT60S"]),
        ("gteq", json!({"@value": "1.5", "@type": "xsd:decimal"}), &["1.50"], &["1.4"]),
        ("isAnyOf", json!(["x", "y"]), &["y"], &["z"]),
        ("isNoneOf", json!(["x", "y"]), &["z"], &["y"]),
        ("isAllOf", json!(["x", "y"]), &["y", "z", "x"], &["x"]),
        ("hasPart", json!("x"), &["y", "x"], &["y"]),
    ];
    for (operator, right, good, bad) in cases {
        let policy = printing_if(constraint("purpose", operator, right));
        assert!(allows(&policy, [print_with("purpose", good)]), "{operator}");
        assert!(!allows(&policy, [print_with("purpose", bad)]), "{operator}");
        assert!(!allows(&policy, [to("print")]), "{operator}");
    }
    for operator in ["isA", "isPartOf"] {
        let policy = printing_if(constraint("spatial", operator, "urn:example:europe"));
        let within = |place: &str| {
            changed(print_with("spatial", &["GR"]), |used| {
                _ = used.part_of.insert("GR".into(), [place.into()].into())
            })
        };
        assert!(
            allows(&policy, [within("urn:example:europe")]) && !allows(&policy, [within("urn:example:asia")])
        );
    }
}

#[test]
fn a_measure_in_another_unit_does_not_pass() {
    let policy = printing_if(with(constraint("resolution", "lteq", 300), json!({"unit": "urn:example:dpi"})));
    let passes = |value| allows(&policy, [print_with("resolution", &[value])]);
    assert_eq!(["300", "300 urn:example:dpi", "200 urn:example:dpcm"].map(passes), [true, true, false]);
}

#[test]
fn untyped_values_mean_what_typed_ones_do_but_versions_are_text() {
    for (left, value, datatype) in [
        ("count", "3", "integer"),
        ("dateTime", "2026-01-31", "date"),
        ("elapsedTime", "P1D", "duration"),
        ("percentage", "12.50", "decimal"),
    ] {
        let typed = json!({"@value": value, "@type": format!("xsd:{datatype}")});
        let [plain, typed] = [json!(value), typed].map(|right| printing_if(constraint(left, "lteq", right)));
        assert_eq!(verdict(&plain, &typed), Verdict::Equivalent, "{left}");
    }
    assert!(!allows(&printing_if(constraint("version", "eq", "1.10")), [print_with("version", &["1.1"])]));
}

#[test]
fn a_date_is_its_whole_day() {
    let policy = printing_if(constraint("dateTime", "eq", "2026-01-31"));
    let times =
        ["2026-01-30T23:59:59Z", "2026-01-31T00:00:00Z", "2026-01-31T23:59:59.9Z", "2026-02-01T00:00:00Z"];
    assert_eq!(times.map(|time| allows(&policy, [at("print", time)])), [false, true, true, false]);
}

#[test]
fn xone_is_exactly_one_and_not_parity() {
    let above = |bound| constraint("percentage", "gt", bound);
    let policy = printing_if(json!({"xone": [above(10), above(20), above(30)]}));
    let passes = |value| allows(&policy, [print_with("percentage", &[value])]);
    assert_eq!(["5", "15", "25", "35"].map(passes), [false, true, false, false]);
}

#[test]
fn a_count_includes_the_present_use_and_its_status_is_spent() {
    let prints = |count| times(&printing_if(count), &to("print"));
    assert_eq!(
        ["lteq", "eq", "lt", "gt"].map(|operator| prints(constraint("count", operator, 3))),
        [3, 3, 2, 0]
    );
    assert_eq!(prints(with(constraint("count", "lteq", 3), json!({"status": 2}))), 1);
    assert_eq!(prints(json!({"or": [constraint("count", "lteq", 2), constraint("count", "lteq", 3)]})), 5);
}

#[test]
fn a_meter_belongs_to_its_constraint() {
    let once = constraint("count", "lteq", 1);
    let named = with(once.clone(), json!({"uid": "urn:example:once"}));
    let two_rules = |first: &Value, second: Value| {
        policy(
            json!({"permission": [rule("print", json!({"constraint": first})), rule("read", json!({"constraint": second}))]}),
        )
    };
    let both = |policy| allows(&policy, [to("print"), to("read")]);
    assert!(both(two_rules(&once, once.clone())));
    assert!(!both(two_rules(&named, json!("urn:example:once"))));
    assert!(!both(two_rules(&named, named.clone())));
    assert!(!both(printing(json!({"action": ["print", "read"], "constraint": once}))));
}

#[test]
fn what_is_not_understood_is_neither_true_nor_false() {
    let (free, nothing) = (printing(json!({})), policy(json!({"prohibition": rule("print", json!({}))})));
    let place = constraint("spatial", "eq", "GR");
    for members in [
        json!({"constrain": place}),
        json!({"ovc:constraint": place}),
        json!({"dct:valid": "2020"}),
        json!({"constraint": "urn:example:elsewhere"}),
        json!({"constraint": with(constraint("dateTime", "gt", "2000-01-01"), json!({"unless": "x"}))}),
        json!({"constraint": constraint("dateTime", "gt", "2000-02-30")}),
        json!({"constraint": constraint("event", "lt", "harvest")}),
        json!({"constraint": {"xone": [constraint("count", "lteq", 1)]}}),
        json!({"action": {"rdf:value": {"@id": "odrl:print"}, "refinment": place}}),
        json!({"target": {"uid": ASSET, "refinment": place}}),
    ] {
        let policy = printing(members.clone());
        assert!(!allows(&policy, [print_with("spatial", &["GR"])]), "{members}");
        assert!(reason(&policy, &to("print")).contains("not understood"), "{members}");
        assert_ne!(verdict(&policy, &free), Verdict::Equivalent, "{members}");
        assert_eq!(verdict(&policy, &nothing), Verdict::Narrower, "{members}");
        assert!(!Odrl::lint(&policy).is_empty(), "{members}");
    }
    assert!(allows(
        &printing(json!({"rdfs:comment": "for the office", "dct:title": "Print"})),
        [to("print")]
    ));
}

#[test]
fn restrictions_that_are_not_understood_differ_by_their_content() {
    let [greek, french] =
        ["GR", "FR"].map(|place| printing(json!({"constrain": constraint("spatial", "eq", place)})));
    assert_eq!(verdict(&greek, &greek), Verdict::Equivalent);
    assert_eq!(verdict(&greek, &french), Verdict::Incomparable);
}

#[test]
fn lint_suggests_the_term_that_was_meant() {
    let advice = |members| {
        let finding = Odrl::lint(&printing(members)).remove(0);
        (finding.code, finding.diagnostic.help.unwrap(), finding.witness.is_some())
    };
    let meant = |term: &str| ("unknown-term", format!("did you mean `{term}`?"), false);
    assert_eq!(advice(json!({"asignee": "urn:example:p"})), meant("assignee"));
    assert_eq!(advice(json!({"action": "pritn"})), meant("print"));
    assert_eq!(advice(json!({"constraint": constraint("cuont", "lteq", 1)})), meant("count"));
    assert_eq!(advice(json!({"constraint": constraint("count", "ltqe", 1)})), meant("lteq"));
    for meter in ["elapsedTime", "meteredTime"] {
        let found = advice(json!({"constraint": constraint(meter, "eq", "P60M")}));
        assert_eq!(found, ("months-for-minutes", "did you mean `PT60M`?".into(), true));
    }
    assert!(Odrl::lint(&printing_if(constraint("elapsedTime", "eq", "P12M"))).is_empty());
}

#[test]
fn circles_and_runaway_expansion_are_refused() {
    let refusal = |constraint: Value| {
        let text = text(json!({"permission": rule("print", json!({"constraint": constraint}))}));
        try_read(text, &ReadOptions::default()).unwrap_err().message
    };
    assert!(refusal(json!({"uid": "urn:example:c", "and": ["urn:example:c"]})).contains("circular"));
    let either = json!({"or": [constraint("count", "lteq", 1), constraint("count", "lteq", 2)]});
    assert!(refusal(json!(vec![either; 40])).contains("limit"));
    let doubled = (0..40).fold(with(constraint("purpose", "eq", "x"), json!({"uid": "urn:example:0"})), |inner, n| {
        json!({"uid": format!("urn:example:{}", n + 1), "and": [inner, {"or": [format!("urn:example:{n}")]}]})
    });
    assert!(refusal(doubled).contains("limit"));
}

#[test]
fn a_time_is_its_whole_second_unless_the_policy_states_a_fraction() {
    let late = |end| {
        allows(&printing_if(constraint("dateTime", "lteq", end)), [at("print", "2026-01-31T12:00:00.7Z")])
    };
    assert_eq!(
        ["2026-01-31T12:00:00.000Z", "2026-01-31T12:00:00.5Z", "2026-01-31T12:00:00.7Z"].map(late),
        [true, false, true]
    );
}

#[test]
fn a_zone_that_is_given_is_stated() {
    let mut options = ReadOptions::default();
    options.zone = "-03:30".parse().unwrap();
    for time in ["2026-01-31", "2026-01-31T12:00:00"] {
        let members =
            json!({"permission": rule("print", json!({"constraint": constraint("dateTime", "lteq", time)}))});
        let stated = printing_if(constraint("dateTime", "lteq", format!("{time}-03:30")));
        assert_eq!(try_read(text(members), &options).unwrap(), stated);
    }
}
