//! AD RMS.

use rel_core::{Confidence, Language, Notes, ReadOptions, Source};
use rel_xrml::Xrml;

use crate::support::*;

pub(crate) const ANYONE: &str =
    r#"<ACCESS><PRINCIPAL><OBJECT><ID type="Internal">ANYONE</ID></OBJECT></PRINCIPAL></ACCESS>"#;
const CERTIFICATE: &str = r#"<XrML version="1.2"><BODY type="LICENSE">
    <DESCRIPTOR><OBJECT type="Group-Identity-Credential"/></DESCRIPTOR></BODY></XrML>"#;

pub(crate) fn use_license(body: &str, work: &str, rights: &str) -> String {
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
    for action in ["display", "print", "delete", "urn:rel:adrms:APPROVE", "urn:rel:adrms:STAMP"] {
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
        use_license(r#"<POLICYLIST type="inclusion"/>"#, "", &view),
        use_license("", "", &view).replace("<ID>doc</ID>", ""),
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

#[test]
fn the_owner_in_metadata_has_every_right_in_rights_data_and_none_in_a_use_licence() {
    let metadata = "<METADATA><OWNER><OBJECT><NAME>o@example.com</NAME></OBJECT></OWNER></METADATA>";
    let text = use_license("", metadata, &format!("<VIEW>{ANYONE}</VIEW>"));
    assert!(!allows(&read(&text), &["print doc by=o@example.com"]));
    let rights_data = read(&text.replace(r#""LICENSE""#, r#""Microsoft Rights Template""#));
    assert!(allows(&rights_data, &["print doc by=o@example.com"]));
    assert!(!allows(&rights_data, &["print doc by=p@example.com"]));
}

#[test]
fn an_alias_names_the_same_person() {
    let addresses = r#"</NAME><ADDRESS type="email_alias">a@example.com</ADDRESS>
        <ADDRESS type="email_alias">b@example.com</ADDRESS><ADDRESS type="URL">c@example.com</ADDRESS>"#;
    for principal in [
        r#"<PRINCIPAL internal-id="1"/>"#,
        "<PRINCIPAL><OBJECT><NAME>q@example.com</NAME></OBJECT></PRINCIPAL>",
    ] {
        let text = use_license("", "", &format!("<VIEW><ACCESS>{principal}</ACCESS></VIEW>"));
        let group = read(&text.replace("</NAME>", addresses));
        let may_view =
            ["a", "b", "c"].map(|who| allows(&group, &[&format!("display doc by={who}@example.com")]));
        assert_eq!(may_view, [true, true, false]);
    }
}

#[test]
fn an_empty_list_of_exclusions_excludes_nothing() {
    let text = use_license(r#"<POLICYLIST type="exclusion"/>"#, "", &format!("<VIEW>{ANYONE}</VIEW>"));
    assert!(allows(&read(&text), &["display doc"]));
}

#[test]
fn the_days_of_a_template_do_not_count_from_its_own_date() {
    let days = r#"<TIME><INTERVALTIME days="2"/></TIME>"#;
    let (work, right) = (format!("<PRECONDITIONLIST>{days}</PRECONDITIONLIST>"), format!("{ANYONE}{days}"));
    for (work, right, age) in [(&*work, ANYONE, "documentAge"), ("", &right, "licenceAge")] {
        let text = use_license("", work, &format!("<VIEW>{right}</VIEW>"));
        let template = read(&text.replace(r#""LICENSE""#, r#""Microsoft Official Rights Template""#));
        let at_age =
            |length| allows(&template, &[&format!("display doc at=2030-01-01 urn:rel:adrms:{age}={length}")]);
        assert!(at_age("PT47H") && !at_age("P2D") && !allows(&template, &["display doc"]));
    }
}

#[test]
fn certificates_and_protected_files_hold_no_licence_and_a_broken_licence_is_a_failure() {
    let label = r#"<XrML><BODY type="Microsoft Rights Label"/></XrML>"#;
    let wide = |text: &str| text.bytes().flat_map(|byte| [byte, 0]).collect::<Vec<_>>();
    for bytes in [
        CERTIFICATE.into(),
        label.into(),
        format!("<response>{CERTIFICATE}{label}</response>").into(),
        b".pfile\0\0\0\x02\xff".to_vec(),
        b"\x76\xe8\x04\x60\xc4\x11\xe3\x86\0".to_vec(),
        [&b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"[..], &wide("DRMTransform")].concat(),
        b"%PDF-1.7 /MicrosoftIRMServices".to_vec(),
        [&b"\x01\xff\xff\xff"[..], &wide(label)].concat(),
    ] {
        let source = Source::new(bytes).unwrap();
        assert!(Xrml::detect(&source) > Confidence::No, "{source:?}");
        let refusal = Xrml::read(&source, &ReadOptions::default(), &mut Notes::default()).unwrap_err();
        assert!(refusal.holds_no_licence, "{refusal}");
    }
    let broken = use_license("", "", "").replace("RIGHTSGROUP", "RIGHTGROUP");
    assert!(!try_read(&format!("{CERTIFICATE}{broken}"), &[]).unwrap_err().holds_no_licence);
}
