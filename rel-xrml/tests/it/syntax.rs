//! Dialects, references, faults and fingerprints.

use rel_core::Language;
use rel_xrml::Xrml;

use crate::support::*;

pub(crate) fn in_namespaces(year: &str, content: &str) -> String {
    format!(
        r#"<license xmlns="http://www.xrml.org/schema/{year}/xrml2core" xmlns:sx="http://www.xrml.org/schema/{year}/xrml2sx"
        xmlns:cx="http://www.xrml.org/schema/2001/11/xrml2cx" xmlns:mx="urn:mpeg:mpeg21:2002:01-REL-NS">{content}</license>"#
    )
}

#[test]
fn earlier_dialects_read_as_the_final_one() {
    let rate = |currency| format!("<sx:rate><sx:amount>5</sx:amount>{currency}</sx:rate>");
    let current = read(&license(&print(
        "",
        &format!("<sx:feeFlat>{}</sx:feeFlat>", rate("<sx:currency>USD</sx:currency>")),
    )));
    let fee = format!("<sx:fee><sx:paymentFlat>{}</sx:paymentFlat></sx:fee>", rate(""));
    assert_eq!(read(&in_namespaces("2002/05", &print("", &fee))), current);
    let work = r#"<cx:digitalWork><cx:locator><nonSecureIndirect URI="x:a"/></cx:locator></cx:digitalWork>"#;
    assert_eq!(read(&in_namespaces("2001/11", &format!("<grant><cx:print/>{work}{fee}</grant>"))), current);
}

#[test]
fn disputed_names_are_read_and_never_written() {
    let group = read(&license(&format!("<grant><mx:extract/>{}</grant>", asset("x:a"))));
    assert!(allows(&group, &["extract x:a"]));
    assert!(!written(&group).contains("mx:extract"));
}

#[test]
fn circles_and_runaway_expansion_are_errors() {
    let part = |id: usize, refers: usize, times| {
        let reference = format!(r#"<allConditions licensePartIdRef="c{refers}"/>"#);
        format!(r#"<allConditions licensePartId="c{id}">{}</allConditions>"#, reference.repeat(times))
    };
    let fault = |parts: String| error(&license(&format!("<inventory>{parts}</inventory>")));
    assert!(fault(part(0, 1, 1) + &part(1, 0, 1)).starts_with("circular reference"));
    assert!(fault(part(0, 7, 1)).contains("no part of this licence has the `licensePartId` `c7`"));
    let ladder =
        |steps: usize, times| (1..=steps).fold(part(0, 0, 0), |parts, n| parts + &part(n, n - 1, times));
    assert!(fault(ladder(30, 10)).contains("elements once references are expanded"));
    assert!(fault(ladder(500, 1)).contains("levels once references are expanded"));
}

#[test]
fn bad_values_are_errors() {
    for (condition, message) in [
        (until("2026-02-30"), "names a day that does not exist"),
        (
            "<sx:exerciseLimit><sx:count>two</sx:count></sx:exerciseLimit>".into(),
            "`two` is not a whole number",
        ),
        (r#"<condition varRef="c"/>"#.into(), "declares the variable `c`"),
    ] {
        assert!(error(&license(&print("", &condition))).contains(message), "{condition}");
    }
    assert!(error(&license(&(print("", "") + &until("2026-01-01")))).contains("outside any grant"));
}

#[test]
fn product_activation_is_declined() {
    let info =
        r#"<otherInfo><tm:infoTables xmlns:tm="http://www.microsoft.com/DRM/XrML2/TM/v2"/></otherInfo>"#;
    let refusal = try_read(&license(info), &[]).unwrap_err();
    assert!(refusal.holds_no_licence && refusal.message.contains("product-activation"));
}

#[test]
fn slips_are_found() {
    let condition = "<allConditions><sx:exerciseLimt/>
        <sx:validityIntervalFloating><sx:duration>P60M</sx:duration></sx:validityIntervalFloating></allConditions>";
    let advice: Vec<_> = Xrml::lint(&read(&license(&print("", condition))))
        .into_iter()
        .filter_map(|it| it.diagnostic.help)
        .collect();
    assert!(
        advice[0].ends_with("did you mean `sx:exerciseLimit`?") && advice[1].ends_with("`PT60M`"),
        "{advice:?}"
    );
    assert!(Xrml::lint(&read(include_str!("../../../examples/club.xrml.xml"))).is_empty());
}

#[test]
fn a_fingerprint_ignores_layout_and_never_changes() {
    let text = include_str!("../../../examples/rental.xrml.xml");
    let of = |text: &str| Xrml::fingerprint(&read(text)).to_string();
    assert_eq!(of(text), "urn:uuid:1946418b-5001-89d9-9cb6-e696bb21f522");
    assert_eq!(
        of(include_str!("../../../examples/club.xrml.xml")),
        "urn:uuid:85ad6bea-92b3-81cd-9191-fd22268e597c"
    );
    assert_eq!(of(&text.replace("sx:", "s:").replace(":sx", ":s").replace("\n  ", "\n")), of(text));
    assert_ne!(of(&text.replace("licence:rental", "licence:other")), of(text));
}

#[test]
fn other_xml_is_claimed_only_for_a_licence_inside_it() {
    let detect = |text: &str| Xrml::detect(&rel_core::Source::new(text.into()).unwrap());
    assert_eq!(detect("<html><body/></html>"), rel_core::Confidence::No);
    let manifest = |grant: &str| format!("<assembly>{}</assembly>", license(grant));
    let signed_by =
        "<grant><SignedBy xmlns='http://schemas.microsoft.com/windows/pki/2005/Authenticode'/></grant>";
    assert_eq!(detect(&manifest(signed_by)), rel_core::Confidence::Maybe);
    assert!(error(&manifest(signed_by)).contains("a publisher's certificate"));
    assert!(error(&manifest(&print("", ""))).contains("stands inside `assembly`"));
}
