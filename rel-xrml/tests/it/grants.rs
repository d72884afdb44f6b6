//! What grants and their conditions mean.

use rel_core::Institution;
use rel_xrml::Xrml;

use crate::support::*;

fn on(condition: &str) -> rel_xrml::LicenseGroup {
    read(&license(&print("", condition)))
}

#[test]
fn play_covers_display_unless_the_asset_has_a_kind() {
    let play = |media: &str| {
        let resource =
            format!(r#"<digitalResource><nonSecureIndirect URI="x:a" {media}/></digitalResource>"#);
        let group = read(&license(&format!("<grant><mx:play/>{resource}</grant>")));
        ["play x:a", "display x:a", "print x:a"].map(|used| allows(&group, &[used]))
    };
    assert_eq!(play(""), [true, true, false]);
    assert_eq!(play(r#"Type="audio/mpeg""#), [true, false, false]);
    assert_eq!(play(r#"Type="image/png""#), [false, true, false]);
}

#[test]
fn a_counter_is_shared_by_service_or_by_group_and_never_by_abbreviation() {
    let once =
        |service: &str| format!("<sx:exerciseLimit>{service}<sx:count>1</sx:count></sx:exerciseLimit>");
    let both = |first: &str, second: &str| {
        format!("{}<grant><mx:print/>{}{second}</grant>", print("", first), asset("x:b"))
    };
    let allows_both = |content: String| allows(&read(&license(&content)), &["print x:a", "print x:b"]);
    assert!(!allows_both(both(&once(&service("x:1")), &once(&service("x:1")))));
    assert!(allows_both(both(&once(&service("x:1")), &once(&service("x:2")))));
    assert!(!allows_both(format!("<grantGroup>{}{}</grantGroup>", once(""), both("", ""))));
    let defined = once("").replacen('>', r#" licensePartId="once">"#, 1);
    assert!(allows_both(both(&defined, r#"<sx:exerciseLimit licensePartIdRef="once"/>"#)));
}

#[test]
fn a_limit_in_a_service_grants_nothing_until_it_is_supplied() {
    let text = license(&print("", &format!("<sx:exerciseLimit>{}</sx:exerciseLimit>", service("x:1"))));
    let (group, notes) = try_read(&text, &[("state", "x:2=5")]).unwrap();
    assert!(!allows(&group, &["print x:a"]));
    assert!(notes.warnings[0].message.contains("`--state 'x:1=COUNT'`"));
    let supplied = read_with(&text, &[("state", "x:1=1")]);
    assert!(allows(&supplied, &["print x:a"]) && !allows(&supplied, &["print x:a"; 2]));
    assert!(try_read(&text, &[("state", "x:1=P1D")]).is_err());
}

#[test]
fn time_conditions_include_their_ends() {
    let allowed_at =
        |group, times: [&str; 2]| times.map(|at| allows(&group, &[&format!("print x:a at={at}")]));
    assert_eq!(allowed_at(on(&until("2026-06-30")), ["2026-06-30T23:59:59.5", "2026-07-01"]), [true, false]);
    let weekly =
        "<sx:validityTimePeriodic><sx:start>2026-06-01T00:00:00Z</sx:start><sx:period>P7D</sx:period>
        <sx:duration>P1D</sx:duration></sx:validityTimePeriodic>";
    assert_eq!(allowed_at(on(weekly), ["2026-06-09", "2026-06-09T00:00:01"]), [true, false]);
    let floating =
        on("<sx:validityIntervalFloating><sx:duration>P1D</sx:duration></sx:validityIntervalFloating>");
    assert!(allows(&floating, &["print x:a", "print x:a at=2026-06-02"]));
    assert!(!allows(&floating, &["print x:a", "print x:a at=2026-06-02T00:00:01"]));
}

#[test]
fn each_metered_use_costs_at_least_the_quantum() {
    let group = on(
        "<sx:validityTimeMetered><sx:duration>PT2M</sx:duration><sx:quantum>PT1M</sx:quantum></sx:validityTimeMetered>",
    );
    assert!(allows(&group, &["print x:a for=1"; 2]) && !allows(&group, &["print x:a for=1"; 3]));
}

#[test]
fn a_territory_needs_a_whole_country_that_the_use_names() {
    let group = on("<sx:territory><sx:location><sx:country>GR</sx:country></sx:location>
        <sx:location><sx:country>FR</sx:country><sx:city>Paris</sx:city></sx:location></sx:territory>");
    let within = |code| allows(&group, &[&format!("print x:a spatial=urn:iso:std:iso:3166:{code}")]);
    assert!(within("GR") && !within("FR") && !allows(&group, &["print x:a"]));
}

#[test]
fn fees_and_reports_are_duties() {
    let fee = on(
        "<sx:feePerUse><sx:rate><sx:amount>2.50</sx:amount><sx:currency>EUR</sx:currency></sx:rate></sx:feePerUse>",
    );
    assert!(allows(&fee, &["print x:a done=compensate+amount=2.5+currency=EUR+per=use"]));
    assert!(!allows(&fee, &["print x:a done=compensate+amount=2+currency=EUR+per=use"]));
    let report = on("<sx:trackReport/>");
    assert!(allows(&report, &["print x:a done=acceptTracking"]) && !allows(&report, &["print x:a"]));
}

#[test]
fn all_principals_is_never_a_choice() {
    let group =
        read(&license(&print(&format!("<allPrincipals>{}{}</allPrincipals>", key("x:p"), key("x:q")), "")));
    assert!(!allows(&group, &["print x:a by=x:p"]) && !allows(&group, &["print x:a by=x:q"]));
    assert!(allows(&read(&license(&print("<allPrincipals/>", ""))), &["print x:a"]));
}

#[test]
fn what_is_not_understood_is_named_and_the_rest_still_works() {
    for doubtful in [
        print("", "<x:watermark/>"),
        print("", "<sx:exerciseLimit/>"),
        print("", "<sx:exerciseLimit><sx:cuont>1</sx:cuont></sx:exerciseLimit>"),
        print("", r#"<validityInterval x:unless="raining"/>"#),
        print("", "<allConditions>ask first</allConditions>"),
        print("<x:device/>", ""),
        print("<delegationControl/>", ""),
        print(
            r#"<forAll varName="p"><anXmlExpression>/*</anXmlExpression></forAll><keyHolder varRef="p"/>"#,
            "",
        ),
        print("", &asset("x:c")),
        format!("<grantGroup><x:watermark/>{}</grantGroup>", print("", "")),
        format!("<grant><mx:pirnt/>{}</grant>", asset("x:a")),
        "<grant><mx:print/></grant>".into(),
        "<grant><encryptedGrant/></grant>".into(),
    ] {
        let text = license(&format!("{doubtful}<grant><mx:print/>{}</grant>", asset("x:b")));
        let group = read(&text);
        assert!(!allows(&group, &["print x:a by=x:p"]) && allows(&group, &["print x:b"]), "{doubtful}");
        assert!(!try_read(&text, &[]).unwrap().1.warnings.is_empty(), "{doubtful}");
        let name = Xrml::signature(&group).attributes.pop_first().unwrap();
        assert!(allows(&group, &[&format!("print x:a {name}=true")]), "{doubtful}");
    }
}

#[test]
fn a_condition_of_the_issuer_binds_every_grant() {
    let issuer = format!("<issuer>{}<details>{}</details></issuer>", key("shop"), until("2026-01-31"));
    let group = read(&license(&(print("", "") + &issuer)));
    assert!(allows(&group, &["print x:a at=2026-01-31"]) && !allows(&group, &["print x:a at=2026-02-01"]));
}

#[test]
fn outside_the_grants_a_signature_is_harmless_and_a_misspelt_condition_is_not() {
    let beside = |element: &str| license(&(print("", "") + element));
    assert_eq!(read(&beside("<dsig:Signature/>")), read(&beside("")));
    assert!(error(&beside("<validityIntervall/>")).contains("outside any grant"));
}
