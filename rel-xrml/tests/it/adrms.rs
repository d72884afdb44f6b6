//! AD RMS.

use crate::support::*;

const ANYONE: &str =
    r#"<ACCESS><PRINCIPAL><OBJECT><ID type="Internal">ANYONE</ID></OBJECT></PRINCIPAL></ACCESS>"#;
const CERTIFICATE: &str = r#"<XrML version="1.2"><BODY type="LICENSE">
    <DESCRIPTOR><OBJECT type="Group-Identity-Credential"/></DESCRIPTOR></BODY></XrML>"#;

fn use_license(body: &str, work: &str, rights: &str) -> String {
    format!(
        r#"<XrML version="1.2"><BODY type="LICENSE"><ISSUEDTIME>2026-06-01T00:00</ISSUEDTIME>
        <DESCRIPTOR><OBJECT type="Content-License"/></DESCRIPTOR>{body}
        <ISSUEDPRINCIPALS><PRINCIPAL internal-id="1"><OBJECT><NAME>p@example.com</NAME></OBJECT></PRINCIPAL></ISSUEDPRINCIPALS>
        <WORK><OBJECT><ID>doc</ID></OBJECT>{work}<RIGHTSGROUP><RIGHTSLIST>{rights}</RIGHTSLIST></RIGHTSGROUP></WORK>
        </BODY></XrML>"#
    )
}

#[test]
fn a_template_applies_to_any_asset_and_its_windows_exclude_their_end() {
    let template = read(include_str!("../../../examples/staff-template.xrml.xml"));
    assert!(allows(&template, &["display anything"]) && !allows(&template, &["print anything by=p"]));
    assert!(allows(&template, &["print anything by=records@example.com at=2026-12-31T23:59:59"]));
    assert!(!allows(&template, &["print anything by=records@example.com at=2027-01-01"]));
}

#[test]
fn an_interval_counts_from_issue() {
    let interval = r#"<PRECONDITIONLIST><TIME><INTERVALTIME days="2"/></TIME></PRECONDITIONLIST>"#;
    let group = read(&use_license("", interval, &format!("<VIEW>{ANYONE}</VIEW>")));
    assert!(
        allows(&group, &["display doc at=2026-06-02T23:59:59"])
            && !allows(&group, &["display doc at=2026-06-03"])
    );
}

#[test]
fn the_owner_has_every_right() {
    let owner = r#"<OWNER><ACCESS><PRINCIPAL internal-id="1"/></ACCESS></OWNER>"#;
    let group = read(&use_license("", "", &format!(r#"{owner}<RIGHT name="Stamp">{ANYONE}</RIGHT>"#)));
    for action in ["display", "print", "delete", "urn:rel:adrms:EXPORT", "urn:rel:adrms:STAMP"] {
        assert!(allows(&group, &[&format!("{action} doc by=p@example.com")]), "{action}");
    }
    assert!(allows(&group, &["urn:rel:adrms:STAMP doc"]) && !allows(&group, &["print doc by=q@example.com"]));
}

#[test]
fn what_is_not_understood_grants_nothing() {
    let view = format!("<VIEW>{ANYONE}</VIEW>");
    for text in [
        use_license(r#"<POLICYLIST type="exclusion"><POLICY/></POLICYLIST>"#, "", &view),
        use_license("", r#"<CONDITIONLIST><CONDITION NAME="OS-Exclusion"/></CONDITIONLIST>"#, &view),
        use_license("", "", "<VIEW/>"),
        use_license("", "", r#"<VIEW><ACCESS><PRINCIPAL internal-id="2"/></ACCESS></VIEW>"#),
    ] {
        assert!(!allows(&read(&text), &["display doc by=p@example.com"]), "{text}");
    }
}

#[test]
fn a_chain_is_read_for_its_licence_and_other_documents_say_why_they_have_no_rights() {
    let chain = use_license("", "", &format!("<VIEW>{ANYONE}</VIEW>")) + CERTIFICATE + CERTIFICATE;
    assert!(allows(&read(&chain), &["display doc"]));
    assert!(error(CERTIFICATE).contains("certificate"));
    assert!(error(r#"<XrML><BODY type="Microsoft Rights Label"/></XrML>"#).contains("encrypted"));
}
