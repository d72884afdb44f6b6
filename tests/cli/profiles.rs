//! The operands and actions of profiles, several values, and what a denial asks for.

mod samples;

use rel_translator::{Decision, History, Licence, Licences, ReadOptions, Request};
use serde_json::{Value, json};

use crate::kit::{Run, Scratch, compared, constraint, odrl, prints, rel, rel_with_input, turtle};

const IN_FORCE: &str = "https://w3id.org/edc/v0.0.1/ns/inForceDate";
const GROUP: &str = "https://w3id.org/tractusx/v0.0.1/ns/BusinessPartnerGroup";
const END_DATE: &str = "https://w3id.org/catenax/2025/9/policy/DataUsageEndDate";
const END_DAYS: &str = "https://w3id.org/catenax/2025/9/policy/DataUsageEndDurationDays";

fn permits(constraints: impl Into<Value>) -> String {
    odrl(json!({"permission": {"action": "print", "target": "cid:a", "constraint": constraints.into()}}))
}

fn forbids(constraint: Value) -> String {
    let rule = json!({"action": "print", "target": "cid:a"});
    odrl(
        json!({"conflict": "prohibit", "permission": rule, "prohibition": {"action": "print", "constraint": constraint}}),
    )
}

fn at(policy: &str, time: &str, flags: &[&str]) -> Run {
    rel_with_input(
        &[&["eval", "-", "--action", "print", "--asset", "cid:a", "--at", time], flags].concat(),
        policy,
    )
}

/// Asserts that the last permitted second is this one.
#[track_caller]
fn assert_ends(policy: &str, flags: &[&str], last: &str, next: &str) {
    at(policy, last, flags).exits(0);
    at(policy, next, flags).exits(1);
}

/// Asks again with the flags that a denial names.
#[track_caller]
fn retried(asking: &[&str], policy: &str) -> Run {
    let denial = rel_with_input(&[asking, &["--json"]].concat(), policy).exits(1).json();
    let flags = denial["reason"]
        .as_str()
        .unwrap()
        .split_once("the use with `")
        .unwrap_or_else(|| panic!("{denial}"))
        .1;
    let flags: Vec<_> = flags.split('`').next().unwrap().split(' ').collect();
    rel_with_input(&[asking, &flags].concat(), policy)
}

#[test]
fn a_window_in_force_is_the_time_of_the_use_and_translates() {
    let [from, until] = ["2026-01-01T00:00:00Z", "2026-12-31T00:00:00Z"];
    let window = |left| permits([constraint(left, "gteq", from), constraint(left, "lteq", until)]);
    assert_ends(&window(IN_FORCE), &[], until, "2026-12-31T00:00:01Z");
    compared(window(IN_FORCE), window("dateTime"), &[]).exits(0);
    rel_with_input(&["translate", "-", "--to", "oma"], window(IN_FORCE))
        .exits(0)
        .says("<o-dd:end>2026-12-31T00:00:00");
    compared(permits(constraint(END_DATE, "eq", until)), permits(constraint("dateTime", "lteq", until)), &[])
        .exits(0);
    at(&permits(constraint(END_DATE, "gt", from)), until, &[]).exits(1).says("no agreed meaning");
}

#[test]
fn a_time_counts_from_signing() {
    let signed = ["--signed", "2026-03-01T18:00:00Z"];
    let hours = permits(constraint(IN_FORCE, "lteq", "contractAgreement+36h"));
    assert_ends(&hours, &signed, "2026-03-03T06:00:00Z", "2026-03-03T06:00:01Z");
    assert_ends(
        &permits(constraint(END_DAYS, "eq", 2)),
        &signed,
        "2026-03-02T23:59:59Z",
        "2026-03-03T00:00:00Z",
    );
    at(&hours, "2026-03-02", &[]).exits(1).says("--signed TIME");
    at(&permits(constraint(IN_FORCE, "lteq", "contractAgreement+1y")), "2026-03-02", &signed)
        .exits(1)
        .says("whole number");
    let translate = |flags: &[&str]| rel_with_input(&[&["translate", "-", "--to"], flags].concat(), &hours);
    translate(&["oma", signed[0], signed[1]]).exits(0).says("2026-03-03T06:00:00");
    translate(&["odrl", signed[0], signed[1]]).exits(0).says("the same --signed");
    translate(&["oma"]).exits(1).says("--signed");
}

#[test]
fn an_agreement_knows_when_it_was_signed() {
    let mut policy: Value =
        serde_json::from_str(&permits(constraint(IN_FORCE, "lt", "contractAgreement+1d"))).unwrap();
    let envelope = json!({"@context": {"@vocab": "https://w3id.org/edc/v0.0.1/ns/"}, "contractSigningDate": 1_772_323_200, "policy": policy});
    policy["https://w3id.org/dspace/2025/1/timestamp"] = "2026-03-01T00:00:00Z".into();
    for stated in [policy, envelope] {
        assert_ends(
            &stated.to_string(),
            &["--signed", "2030-01-01", "--strict"],
            "2026-03-01T23:59:59Z",
            "2026-03-02",
        );
    }
}

#[test]
fn times_from_an_unknown_signing_are_compared() {
    let days = |count| permits(constraint(IN_FORCE, "lteq", format!("contractAgreement+{count}d")));
    let dates = |count| permits(constraint(END_DAYS, "eq", count));
    for (shorter, longer) in
        [(days(30), days(90)), (dates(30), dates(31)), (days(29), dates(30)), (dates(30), days(30))]
    {
        compared(&shorter, &longer, &[]).says("wider:");
    }
    compared(days(1), permits(constraint(IN_FORCE, "lteq", "contractAgreement+24h")), &[]).exits(0);
}

#[test]
fn one_group_is_enough() {
    let with = |policy: &str, groups: &[&str]| {
        let flags: Vec<_> =
            groups.iter().map(|group| format!("--context=BusinessPartnerGroup={group}")).collect();
        prints(policy, &Vec::from_iter(flags.iter().map(String::as_str)))
    };
    for listed in [json!(["gold", "silver"]), json!("gold, silver")] {
        let any = permits(constraint(GROUP, "isAnyOf", listed.clone()));
        with(&any, &["supplier", "gold"]).exits(0);
        with(&any, &["supplier", "7"]).exits(1);
        for none in
            [permits(constraint(GROUP, "isNoneOf", listed.clone())), forbids(constraint(GROUP, "eq", listed))]
        {
            with(&none, &["supplier", "7"]).exits(0);
            with(&none, &["supplier", "silver"]).exits(1);
            with(&none, &["supplier,silver"]).exits(1);
            with(&none, &[]).exits(1);
        }
    }
}

#[test]
fn several_values_must_agree() {
    // The exit statuses when all, some and none of the values are listed.
    for (policy, statuses) in [
        (permits(constraint("spatial", "isAnyOf", ["DE", "FR"])), [0, 1, 1]),
        (permits(constraint("spatial", "isNoneOf", ["DE", "FR"])), [1, 1, 0]),
        (forbids(constraint("spatial", "isAnyOf", ["DE", "FR"])), [1, 1, 0]),
        (forbids(constraint("spatial", "isNoneOf", ["DE", "FR"])), [0, 0, 1]),
    ] {
        for ([one, other], status) in [["DE", "FR"], ["FR", "IT"], ["IT", "ES"]].into_iter().zip(statuses) {
            let values = [format!("--context=spatial={one}"), format!("--context=spatial={other}")];
            for language in ["odrl", "xrml"] {
                let run = prints(&policy, &[&values[0], &values[1], "--in", language]).exits(status);
                assert!(!run.stdout.contains("does not say"), "{run}");
            }
        }
    }
}

#[test]
fn several_values_cannot_dodge_a_meter_or_a_proof() {
    let rule = |place, limits: &[Value]| json!({"action": "print", "target": "cid:a", "constraint": ([&[constraint("spatial", "eq", place)], limits].concat())});
    let policy =
        odrl(json!({"permission": [rule("DE", &[]), rule("FR", &[constraint("count", "lteq", 1)])]}));
    let licences = Licences::from(policy.parse::<Licence>().unwrap());
    let both = Request::new("print", "cid:a").context("spatial", "DE").context("spatial", "FR");
    let decisions =
        [1, 2].map(|times| licences.check(&History::from_iter([both.clone().times(times)])).decision);
    assert_eq!(decisions, [Decision::Permit, Decision::Deny]);
    let either = permits(constraint("spatial", "isAnyOf", ["DE", "FR"]));
    let not_both = forbids(constraint("spatial", "isAllOf", ["DE", "FR"]));
    assert_ne!(compared(either, not_both, &["--json"]).json()["verdict"], "wider");
}

#[test]
fn the_day_of_the_week_follows_from_the_time_in_the_zone() {
    let working =
        permits(constraint("urn:example:dayOfWeek", "isAnyOf", ["Mon", "tuesday", "Wed", "Thu", "Fri"]));
    let numbered = permits(constraint("odrl:dayOfWeek", "lteq", 4));
    let no_weekend = forbids(constraint(
        "http://example.org/dayOfWeek",
        "isAnyOf",
        ["Saturday", "http://schema.org/Sunday"],
    ));
    for (zone, last, next) in [
        ("UTC", "2026-06-05T23:59:59Z", "2026-06-06T00:00:00Z"),
        ("Europe/Athens", "2026-06-05T20:59:59Z", "2026-06-05T21:00:00Z"),
        ("Europe/Athens", "2026-01-09T21:59:59Z", "2026-01-09T22:00:00Z"),
    ] {
        for policy in [&working, &numbered, &no_weekend] {
            assert_ends(policy, &["--zone", zone, "--context", "dayOfWeek=Monday"], last, next);
        }
        compared(&working, &no_weekend, &["--zone", zone]).exits(0);
        // ODRL's own satisfaction against the usage licence, over a change of the clocks.
        let options = ReadOptions::default().zone(zone.parse().unwrap());
        let licences = Licences::from(Licence::parse("policy", &no_weekend, &options).unwrap());
        let compiled = licences.compile();
        for hour in 0..4 * 24 {
            let time = format!("2026-03-{}T{:02}:30:00Z", 27 + hour / 24, hour % 24);
            let asked = Request::new("print", "cid:a").at(time.parse().unwrap());
            assert_eq!(
                licences.eval(&asked, &History::default()).decision,
                compiled.decide(&asked),
                "{time}"
            );
        }
    }
    for policy in [&working, &no_weekend] {
        let written =
            rel_with_input(&["translate", "-", "--to", "xrml"], policy).exits(0).says("P4DT23H59M59S");
        assert_eq!(written.stdout.matches("<r:grant>").count(), 1, "{written}");
    }
}

#[test]
fn a_delay_is_a_minimum() {
    let policy = permits(constraint("delayPeriod", "eq", "PT60M"));
    prints(&policy, &["--context", "delayPeriod=PT2H"]).exits(0);
    prints(&policy, &["--context", "delayPeriod=PT59M"]).exits(1);
}

#[test]
fn mining_is_a_use() {
    let mines = |action| {
        let policy = odrl(json!({"permission": {"action": action, "target": "cid:a"}}));
        rel_with_input(
            &["eval", "-", "--action", "http://www.w3.org/ns/tdmrep#mine", "--asset", "cid:a"],
            policy,
        )
    };
    mines("use").exits(0);
    mines("read").exits(1);
}

#[test]
fn a_profile_says_what_its_own_operands_mean() {
    let scratch = Scratch::new();
    let policy = permits(constraint("http://example.org/until", "eq", "2026-06-30"));
    let profile = |said: &str| scratch.file("profile.ttl", format!("<http://example.org/until> {said} ."));
    at(&policy, "2026-06-01", &[]).exits(1);
    for said in
        ["<urn:rel:term:means> 'end-date'", &format!("<http://www.w3.org/2002/07/owl#sameAs> <{END_DATE}>")]
    {
        let flags = ["--profile", &profile(said)];
        assert_ends(&policy, &flags, "2026-06-30T23:59:59Z", "2026-07-01");
        let rewritten =
            rel_with_input(&["translate", "-", "--to", "odrl", flags[0], flags[1]], &policy).exits(0);
        assert_ends(&rewritten.stdout, &["--strict"], "2026-06-30T23:59:59Z", "2026-07-01");
    }
    at(&policy, "2026-06-01", &["--profile", &profile("<urn:rel:term:means> 'end'")])
        .exits(2)
        .says("`end-date`");
}

#[test]
fn a_denial_names_the_flags_as_the_policy_spells_them() {
    let asking = ["eval", "-", "--action", "print", "--asset", "cid:a"];
    let contexts = [
        "https://w3id.org/catenax/2025/9/policy/odrl.jsonld",
        "https://w3id.org/catenax/2025/9/policy/context.jsonld",
    ];
    let clauses = [
        constraint("Membership", "eq", "active"),
        constraint("ContractReference", "isAllOf", ["c-1", "c-2"]),
    ];
    let mut bare: Value = serde_json::from_str(&permits(json!({"and": clauses}))).unwrap();
    (bare["@context"], bare["permission"]["action"]) = (json!(contexts), "odrl:print".into());
    let flags =
        "`--context ContractReference=c-1 --context ContractReference=c-2 --context Membership=active`";
    rel_with_input(&asking, bare.to_string()).says(flags);
    retried(&asking, &bare.to_string()).exits(0);
    let prefixed = turtle(
        "odrl:permission [ odrl:action odrl:print ; odrl:assignee ex:kim ; odrl:duty [ odrl:action odrl:attribute ] ;
         odrl:constraint [ odrl:leftOperand ex:tier ; odrl:operator odrl:isA ; odrl:rightOperand ex:Gold ] ]",
    );
    rel_with_input(&asking, &prefixed)
        .says("`--party ex:kim --context ex:tier=ex:Gold --fulfilled attribute`");
    retried(&asking, &prefixed).exits(0);
    let hopeless = rel_with_input(&[&asking[..], &["--party", "ex:other"]].concat(), &prefixed).exits(1);
    assert!(!hopeless.stdout.contains("--context"), "{hopeless}");
    let scratch = Scratch::new();
    let twins =
        ["http://example.org/a#tier", "http://example.org/b#tier"].map(|left| constraint(left, "neq", "x"));
    let twins = scratch.file("twins.json", permits(twins));
    rel(&["eval", &twins, "--action", "print", "--asset", "cid:a", "--context", "tier=y"])
        .exits(1)
        .says("several meanings");
}
