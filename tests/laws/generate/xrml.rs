//! MPEG-21 REL licences with groups, every condition, shared services, variables and certificates.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use rel_xrml::Xrml;

use super::{ASSETS, BUDGETS, GeneratedText, INSTANTS, PARTIES, SPANS, TIMERS};

const MEMBER: &str = r#"<sx:propertyUri definition="urn:example:member"/>"#;

fn tag(name: &str, content: impl std::fmt::Display) -> String {
    format!("<{name}>{content}</{name}>")
}

fn maybe(chance: f64, part: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    prop::option::weighted(chance, part).prop_map(Option::unwrap_or_default)
}

fn key() -> impl Strategy<Value = String> {
    let value = maybe(0.2, select(&["AAAA", "BBBB"][..]).prop_map(|value| tag("dsig:KeyValue", value)));
    (select(PARTIES), value)
        .prop_map(|(party, value)| tag("keyHolder", tag("info", tag("dsig:KeyName", party) + &value)))
}

/// Windows in months, from starts at which adding a month is not monotone. Most are longer than their period.
fn monthly() -> impl Strategy<Value = String> {
    let starts = vec![INSTANTS[0], INSTANTS[1], INSTANTS[2], "2026-01-28T23:30:00Z", "2025-12-31T23:00:00Z"];
    let part = |name, values: &'static [&str]| select(values).prop_map(move |value| tag(name, value));
    (
        select(starts).prop_map(|start| tag("sx:start", start)),
        part("sx:period", &["PT2H", "PT2H", "P1D", "P1M"]),
        maybe(0.4, part("sx:phase", &["P1M", "-P1M", "PT1H", "-P1D"])),
        part("sx:duration", &["P1M", "P1M", "P1MT1H", "PT1H"]),
        maybe(0.8, part("sx:periodCount", &["2", "3"])),
    )
        .prop_map(|(a, b, c, d, e)| tag("sx:validityTimePeriodic", [a, b, c, d, e].concat()))
}

fn service() -> impl Strategy<Value = String> {
    let reference = |n| {
        tag(
            "serviceReference",
            tag("sx:uddi", tag("sx:serviceKey", tag("sx:uri", format!("urn:example:state:{n}")))),
        )
    };
    maybe(0.6, (0..2).prop_map(reference))
}

fn meter() -> impl Strategy<Value = String> {
    let count = || prop_oneof![12 => 1..4i32, 1 => -1..=0];
    let limit = prop_oneof![
        6 => count().prop_map(|count| ("sx:exerciseLimit", tag("sx:count", count))),
        3 => select(SPANS).prop_map(|span| ("sx:validityIntervalFloating", tag("sx:duration", span))),
        2 => (select(BUDGETS), maybe(0.2, Just(tag("sx:quantum", "PT10S"))))
            .prop_map(|(time, quantum)| ("sx:validityTimeMetered", tag("sx:duration", time) + &quantum)),
        1 => (count(), select(TIMERS)).prop_map(|(count, timer)| {
            ("rel:timedExerciseLimit", tag("rel:count", count) + &tag("rel:timer", format!("PT{timer}S")))
        }),
    ];
    (service(), limit).prop_map(|(service, (name, limit))| tag(name, service + &limit))
}

fn conditions() -> impl Strategy<Value = String> {
    let bound =
        |name, instants: &'static [&str]| maybe(0.6, select(instants).prop_map(move |at| tag(name, at)));
    let country = |code: &&str| tag("sx:location", tag("sx:country", code));
    let weekly = tag("sx:start", INSTANTS[0]) + &tag("sx:period", "P7D") + &tag("sx:duration", "PT2H");
    let rate = tag("sx:rate", tag("sx:amount", "1.50") + &tag("sx:currency", "EUR"));
    let rare = vec![
        tag("sx:validityTimePeriodic", &weekly),
        tag("sx:validityTimePeriodic", weekly + &tag("sx:periodCount", 2)),
        tag("sx:feeFlat", &rate),
        tag("sx:feePerUse", &rate),
        "<sx:trackReport/>".into(),
        r#"<rel:context attribute="purpose" operator="neq" value="sale"/>"#.into(),
        r#"<rel:context attribute="target.paid" operator="eq" value="true" type="boolean"/>"#.into(),
        format!(
            r#"<rel:duty action="compensate"><rel:term name="payee" value="{}"/></rel:duty>"#,
            PARTIES[1]
        ),
        "<sx:seekApproval/>".into(),
    ];
    let condition = prop_oneof![
        10 => meter(),
        4 => (bound("notBefore", &INSTANTS[..3]), bound("notAfter", &INSTANTS[1..]))
            .prop_map(|(start, end)| tag("validityInterval", start + &end)),
        1 => subsequence(&["GR", "FR"][..], 1..=2)
            .prop_map(move |codes| tag("sx:territory", codes.iter().map(country).collect::<String>())),
        2 => select(rare),
        2 => monthly(),
    ];
    prop::collection::vec(condition, 0..3)
        .prop_map(|all| if all.len() > 1 { tag("allConditions", all.concat()) } else { all.concat() })
}

fn right() -> impl Strategy<Value = String> {
    let uri = |iri| format!(r#"<sx:rightUri definition="{iri}"/>"#);
    prop_oneof![
        10 => select(&["play", "play", "play", "print", "execute"][..]).prop_map(|right| format!("<mx:{right}/>")),
        2 => select(&["play-timed", "display", "export-copy"][..]).prop_map(move |it| uri(format!("urn:rel:action:{it}"))),
        1 => Just(uri("http://www.w3.org/ns/odrl/2/reproduce".into())),
    ]
}

fn resource() -> impl Strategy<Value = String> {
    let media =
        maybe(0.2, select(&["audio/mpeg", "image/png"][..]).prop_map(|media| format!(r#"Type="{media}""#)));
    (select(ASSETS), media, prop::bool::weighted(0.2)).prop_map(|(asset, media, is_item)| {
        let asset = asset.replace('&', "&amp;").replace('<', "&lt;");
        if is_item {
            tag("mx:diReference", tag("mx:identifier", asset))
        } else {
            tag("digitalResource", format!(r#"<nonSecureIndirect URI="{asset}" {media}/>"#))
        }
    })
}

fn grant() -> impl Strategy<Value = String> {
    let members = format!(
        r#"<forAll varName="m"><propertyPossessor>{MEMBER}</propertyPossessor></forAll><principal varRef="m"/>"#
    );
    let grantee = maybe(0.25, prop_oneof![3 => key(), 1 => Just(members)]);
    prop_oneof![
        20 => (grantee, right(), resource(), conditions()).prop_map(|(a, b, c, d)| tag("grant", [a, b, c, d].concat())),
        1 => (right(), conditions()).prop_map(|(right, conditions)| {
            tag("grant", format!(r#"<forAll varName="any"/>{right}<resource varRef="any"/>{conditions}"#))
        }),
    ]
}

impl GeneratedText for Xrml {
    fn texts() -> BoxedStrategy<String> {
        let group = (maybe(0.15, key()), conditions(), prop::collection::vec(grant(), 1..3))
            .prop_map(|(key, conditions, members)| tag("grantGroup", key + &conditions + &members.concat()));
        let certificate = (key(), conditions()).prop_map(|(key, conditions)| {
            tag("grant", format!("{key}<possessProperty/>{MEMBER}{conditions}"))
        });
        let right_to_issue =
            (key(), grant()).prop_map(|(key, grant)| tag("grant", key + "<issue/>" + &grant));
        let grants =
            prop::collection::vec(prop_oneof![40 => grant(), 20 => group, 1 => right_to_issue], 1..=3);
        (grants, maybe(0.8, certificate))
            .prop_map(|(grants, certificate)| {
                // No other language can keep a certificate, so only a licence that needs one has it.
                let certificate = if grants.concat().contains(MEMBER) { certificate } else { String::new() };
                format!(
                    r#"<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#" xmlns:rel="urn:rel:xrml">
{}
{certificate}</license>"#,
                    grants.join("\n")
                )
            })
            .boxed()
    }
}
