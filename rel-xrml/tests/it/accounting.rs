//! Nothing in a document is ignored.
#![expect(clippy::unwrap_used, reason = "test support")]

use std::collections::BTreeSet;

use rel_core::compare::Verdict;
use rel_core::{Language, Notes};
use rel_xrml::Xrml;

use crate::adrms::{ANYONE, use_license};
use crate::support::*;
use crate::syntax::in_namespaces;

const NOTE: &str = r#"<dc:description xmlns:dc="http://purl.org/dc/terms/">for schools</dc:description>"#;
const FOREIGN: &str = r#"<y:expires xmlns:y="urn:example:y">2020</y:expires>"#;

/// Documents with every kind of part that the readers know.
fn samples() -> [String; 3] {
    let holder =
        key("p").replace("</info>", "<dsig:KeyValue><dsig:Modulus>AA</dsig:Modulus></dsig:KeyValue></info>");
    let conditions = format!(
        r#"<allConditions>{}<sx:exerciseLimit>{}<sx:count>2</sx:count></sx:exerciseLimit>
        <sx:territory><sx:location><sx:country>GR</sx:country></sx:location></sx:territory>
        <sx:feeFlat><sx:rate><sx:amount>1</sx:amount></sx:rate>
        <sx:to><sx:paymentService>{}</sx:paymentService></sx:to></sx:feeFlat></allConditions>"#,
        until("2027-01-01"),
        service("x:1"),
        service("x:bank")
    );
    let current = format!(
        r#"<licenseGroup {NAMESPACES}><license licenseId="x:l"><title>Score</title>
        <inventory><mx:execute licensePartId="run"/></inventory>
        <grantGroup>{holder}{}<grant><mx:execute licensePartIdRef="run"/>{}</grant></grantGroup>
        <issuer>{}<details><timeOfIssue>2026-01-01T00:00:00Z</timeOfIssue></details></issuer>
        <otherInfo></otherInfo></license></licenseGroup>"#,
        print("", &conditions),
        asset("x:b"),
        key("shop")
    );
    let earlier = in_namespaces(
        "2001/11",
        r#"<grant><cx:print/><cx:digitalWork><cx:locator><nonSecureIndirect URI="x:a"/></cx:locator></cx:digitalWork>
        <sx:fee><sx:paymentFlat><sx:rate><sx:amount>5</sx:amount></sx:rate></sx:paymentFlat></sx:fee></grant>"#,
    );
    let issuer =
        "<ISSUER><OBJECT><NAME>server</NAME></OBJECT><PUBLICKEY><VALUE>AA</VALUE></PUBLICKEY></ISSUER>";
    let metadata = "<METADATA><OWNER><OBJECT><NAME>o@example.com</NAME></OBJECT></OWNER></METADATA>";
    let view = r#"<VIEW><CONDITIONLIST><ACCESS><PRINCIPAL internal-id="1"></PRINCIPAL></ACCESS>
        <TIME><RANGETIME><UNTIL>2027-01-01T00:00</UNTIL></RANGETIME></TIME></CONDITIONLIST></VIEW>"#;
    [current, earlier, use_license(issuer, metadata, view)]
}

/// The text with an addition before each end tag in turn, and with an attribute in each start tag.
fn plantings(text: &str, additions: &[&str]) -> Vec<String> {
    let with = |at: usize, addition: &str| [&text[..at], addition, &text[at..]].concat();
    let mut all = Vec::new();
    for (at, _) in text.match_indices('<') {
        if text[at..].starts_with("</") {
            let holds_elements = text[..at].trim_end().ends_with('>');
            let fitting = additions.iter().filter(|it| holds_elements || it.starts_with('<'));
            all.extend(fitting.map(|addition| with(at, addition)));
        } else {
            all.push(with(at + text[at..].find([' ', '>', '/']).unwrap(), r#" until="2020""#));
        }
    }
    all
}

fn unread(notes: &Notes) -> BTreeSet<String> {
    notes.unread.iter().map(|it| it.content.to_string()).collect()
}

#[test]
fn what_is_planted_anywhere_is_an_error_a_restriction_or_unread() {
    for sample in samples() {
        let (plain, notes) = try_read(&sample, &[]).unwrap();
        assert!(notes.unread.is_empty() && notes.warnings.is_empty(), "{notes:?}");
        for text in plantings(&sample, &[FOREIGN, "weekdays only"]) {
            let Ok((planted, notes)) = try_read(&text, &[]) else { continue };
            if notes.unread.is_empty() {
                assert!(notes.warnings.iter().any(|it| it.message.contains("not understood")), "{text}");
                assert_ne!(verdict(&plain, &planted), Verdict::Equivalent, "{text}");
            } else {
                let strict = try_read(&text, &[("strict", "")]).unwrap();
                assert!(strict.1.unread.is_empty(), "{text}");
                assert_eq!(verdict(&plain, &strict.0), Verdict::Narrower, "{text}");
            }
        }
    }
}

#[test]
fn what_stands_over_the_grants_stops_them_all_and_survives_a_rewrite() {
    let issuer = |details: &str| format!("<issuer>{}<details>{details}</details></issuer>", key("shop"));
    let condition = until("2020-01-01");
    for beside in [
        FOREIGN.into(),
        issuer(FOREIGN),
        format!("<otherInfo>{condition}</otherInfo>"),
        format!("<inventory>{condition}</inventory>"),
        format!("<title>Score{condition}</title>"),
    ] {
        assert!(!allows(&read(&license(&(print("", "") + &beside))), &["print x:a"]), "{beside}");
    }
    let twice = issuer(&"<timeOfIssue>2026-01-01T00:00:00Z</timeOfIssue>".repeat(2));
    assert!(!allows(&try_read(&license(&(print("", "") + &twice)), &[]).unwrap().0, &["print x:a"]));
    let view = format!("<VIEW>{ANYONE}</VIEW>");
    for text in [
        use_license("", "", &(view.clone() + FOREIGN)),
        use_license("", "<OBJECT><ID>other</ID></OBJECT>", &view),
        use_license("<ISSUEDTIME>2020-01-01T00:00</ISSUEDTIME>", "", &view),
    ] {
        assert!(!allows(&read(&text), &["display doc"]), "{text}");
    }
}

#[test]
fn what_is_unread_limits_nothing_and_survives_a_rewrite() {
    let beside = |element: String| license(&(print("", "") + &element));
    for text in [
        beside(String::new()).replacen(' ', r#" x:until="2020" "#, 1),
        format!("<licenseGroup {NAMESPACES} x:until='2020'>{}</licenseGroup>", beside(String::new())),
        beside("weekdays only".into()),
        beside(format!("<title>Score{FOREIGN}</title>")),
        beside(format!("<issuer>{}{FOREIGN}</issuer>", key("shop"))),
        beside(format!("<issuer>{}{}</issuer>", key("shop"), key("other"))),
        beside(format!("<otherInfo>{FOREIGN}</otherInfo><otherInfo>{NOTE}</otherInfo>")),
        beside(r#"<inventory><validityInterval licensePartId="unused"/></inventory>"#.into()),
        beside(print(&key("p</dsig:KeyName><dsig:KeyName>q"), "")),
        use_license(&format!("<ISSUER>{FOREIGN}</ISSUER>"), "", &format!("<PRINT>{ANYONE}</PRINT>"))
            .replace(">doc<", ">x:a<"),
    ] {
        let (group, notes) = try_read(&text, &[]).unwrap();
        assert!(allows(&group, &["print x:a"]) && notes.warnings.is_empty(), "{text}");
        assert_eq!(notes.unread.len(), 1, "{text}");
        assert_eq!(unread(&try_read(&written(&group), &[]).unwrap().1), unread(&notes), "{text}");
    }
}

#[test]
fn description_means_nothing_and_is_listed() {
    for (note, settings) in
        [(NOTE, &[][..]), ("<comment>x</comment>", &[]), (FOREIGN, &[("describes", "urn:example:y")])]
    {
        for (sample, ends) in samples().iter().zip([
            &[
                "</license>",
                "</grantGroup>",
                "</grant>",
                "</allConditions>",
                "</validityInterval>",
                "</info>",
            ][..],
            &["</grant>"],
            &["</BODY>", "</RIGHTSLIST>", "</CONDITIONLIST>", "</OBJECT></PRINCIPAL>", "</ISSUER>"],
        ]) {
            for end in ends {
                let text = sample.replacen(end, &format!("{note}{end}"), 1);
                let (group, mut notes) = try_read(&text, settings).unwrap();
                assert_eq!(verdict(&read(sample), &group), Verdict::Equivalent, "{text}");
                notes.absorb(meaning(&group).1);
                let term = &note[1..note.find([' ', '>']).unwrap()];
                assert!(
                    notes.unread.is_empty() && notes.left_behind.contains(&format!("`{term}`")),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_key_or_a_contact_where_the_grantee_would_stand_is_no_description() {
    let contact = r#"<foaf:mbox xmlns:foaf="http://xmlns.com/foaf/0.1/">p@example.com</foaf:mbox>"#;
    let encrypted = r#"<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/>"#;
    for grant in [print("<dsig:KeyName>p</dsig:KeyName>", ""), print(contact, ""), print("", encrypted)] {
        assert!(!allows(&read(&license(&grant)), &["print x:a"]), "{grant}");
    }
}

/// Wallets hold these.
#[test]
fn fingerprints_are_of_the_literal_reading() {
    let owner = r#"<OWNER><ACCESS><PRINCIPAL internal-id="1"/></ACCESS></OWNER>"#;
    let texts = [
        license(&format!("{}{FOREIGN}<issuer>{}{FOREIGN}</issuer>", print(NOTE, ""), key("shop"))),
        use_license(r#"<POLICYLIST type="exclusion"/>"#, "", &format!("{owner}{FOREIGN}")),
    ];
    let fingerprints = texts.map(|text| Xrml::fingerprint(&try_read(&text, &[]).unwrap().0).to_string());
    assert_eq!(
        fingerprints,
        ["urn:uuid:eb297d9e-7bd3-8394-97c8-1fefadeda1ab", "urn:uuid:2f136a38-2690-81fa-a02f-501fb679b309"]
    );
}
