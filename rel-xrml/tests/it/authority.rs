//! Chains of issuers, and certificates.

use rel_core::compare::Verdict;
use rel_core::{Language, Notes, ReadOptions, Source, limits};
use rel_xrml::{LicenseGroup, Xrml};

use crate::support::*;

const TRUST: &[(&str, &str)] = &[("trust", "root")];
const MEMBER: &str = r#"<sx:propertyUri definition="x:member"/>"#;

pub(crate) fn issued(issuer: &str, grant: &str) -> String {
    license(&format!("{grant}<issuer>{}</issuer>", key(issuer)))
}

fn together(licenses: &[String]) -> String {
    format!("<licenseGroup {NAMESPACES}>{}</licenseGroup>", licenses.concat())
}

pub(crate) fn trusted(licenses: &[String]) -> LicenseGroup {
    read_with(&together(licenses), TRUST)
}

pub(crate) fn may_issue(issuer: &str, grant: &str, condition: &str) -> String {
    format!("<grant>{}<issue/>{grant}{condition}</grant>", key(issuer))
}

pub(crate) fn may_issue_anything(issuer: &str) -> String {
    format!(r#"<grant><forAll varName="g"/>{}<issue/><grant varRef="g"/></grant>"#, key(issuer))
}

pub(crate) fn for_members(root: &str) -> String {
    let variable =
        format!(r#"<forAll varName="m"><propertyPossessor>{MEMBER}{root}</propertyPossessor></forAll>"#);
    print(&format!(r#"{variable}<principal varRef="m"/>"#), "")
}

pub(crate) fn certificate(holder: &str, condition: &str) -> String {
    format!("<grant>{}<possessProperty/>{MEMBER}{condition}</grant>", key(holder))
}

#[test]
fn only_trusted_issuers_count_once_any_is_named() {
    let (own, foreign) = (issued("root", &print("", "")), issued("other", &print("", "")));
    assert!(allows(&read_with(&own, TRUST), &["print x:a"]));
    assert!(!allows(&read_with(&foreign, TRUST), &["print x:a"]));
    assert!(!allows(&read_with(&license(&print("", "")), TRUST), &["print x:a"]));
    assert!(allows(&read(&foreign), &["print x:a"]));
}

#[test]
fn an_issuer_cannot_grant_more_than_it_may() {
    let template = print(r#"<keyHolder varRef="p"/>"#, &until("2026-12-31"));
    let right = format!(r#"<grant><forAll varName="p"/>{}<issue/>{template}</grant>"#, key("shop"));
    let holds = |issuer, grant: String| {
        allows(&trusted(&[issued("root", &right), issued(issuer, &grant)]), &["print x:a by=p"])
    };
    assert!(holds("shop", print(&key("p"), &until("2026-12-31"))));
    assert!(!holds("other", print(&key("p"), &until("2026-12-31"))));
    assert!(!holds("shop", print(&key("p"), &until("2027-12-31"))));
    assert!(!holds("shop", print(&key("p"), "")));
    assert!(!holds("shop", print("", &until("2026-12-31"))));
}

#[test]
fn a_key_value_decides_over_a_name() {
    let holder = |modulus: &str| {
        key("shop").replace("</info>", &format!("<dsig:KeyValue>{modulus}</dsig:KeyValue></info>"))
    };
    let right = issued("root", &format!("<grant>{}<issue/>{}</grant>", holder("AAAA BBBB"), print("", "")));
    let holds = |modulus| {
        let sale = license(&format!("{}<issuer>{}</issuer>", print("", ""), holder(modulus)));
        allows(&trusted(&[right.clone(), sale]), &["print x:a"])
    };
    assert!(holds("AAAA\nBBBB") && !holds("CCCC"));
}

#[test]
fn chains_are_followed_to_the_stated_depth_and_circles_grant_nothing() {
    let chain = |links: usize| {
        let name = |n: usize| if n == 0 { "root".into() } else { format!("i{n}") };
        let mut licenses: Vec<_> =
            (0..links).map(|n| issued(&name(n), &may_issue_anything(&name(n + 1)))).collect();
        licenses.push(issued(&name(links), &print("", "")));
        allows(&trusted(&licenses), &["print x:a"])
    };
    assert!(chain(limits::AUTHORITY_DEPTH) && !chain(limits::AUTHORITY_DEPTH + 1));
    let circle =
        [issued("a", &may_issue_anything("b")), issued("b", &(may_issue_anything("a") + &print("", "")))];
    assert!(!allows(&trusted(&circle), &["print x:a"]));
}

#[test]
fn conditions_on_the_right_to_issue_are_never_dropped() {
    let chain = |condition: &str, details: &str| {
        let sale = license(&format!("{}<issuer>{}{details}</issuer>", print("", ""), key("shop")));
        trusted(&[issued("root", &may_issue("shop", &print("", ""), condition)), sale])
    };
    let limited = chain(&until("2026-06-30"), "");
    assert!(allows(&limited, &["print x:a"]) && !allows(&limited, &["print x:a at=2026-07-01"]));
    let late =
        chain(&until("2026-06-30"), "<details><timeOfIssue>2026-07-01T00:00:00Z</timeOfIssue></details>");
    assert!(!allows(&late, &["print x:a"]));
    assert!(!allows(
        &chain("<sx:exerciseLimit><sx:count>9</sx:count></sx:exerciseLimit>", ""),
        &["print x:a"]
    ));
}

#[test]
fn a_grant_to_holders_follows_their_certificates() {
    let group = trusted(&[
        issued("root", &(for_members("") + &certificate("p", &until("2026-06-30")))),
        issued("q", &certificate("q", "")),
    ]);
    assert!(allows(&group, &["print x:a by=p"]));
    for refused in ["print x:a by=p at=2026-07-01", "print x:a by=q", "print x:a"] {
        assert!(!allows(&group, &[refused]), "{refused}");
    }
}

#[test]
fn a_pattern_with_its_own_root_ignores_other_certifiers() {
    let grant = for_members(&format!("<trustedRootIssuers>{}</trustedRootIssuers>", key("club")));
    let text =
        together(&[issued("root", &(grant + &certificate("q", ""))), issued("club", &certificate("p", ""))]);
    for group in [read(&text), read_with(&text, TRUST)] {
        assert!(allows(&group, &["print x:a by=p"]) && !allows(&group, &["print x:a by=q"]));
    }
}

#[test]
fn authority_reaches_across_files_and_meters_do_not() {
    let linked = |grant: String, support: String| {
        let [grant, support] = [grant, support].map(|text| read_with(&text, TRUST));
        assert!(!allows(&grant, &["print x:a by=p"]));
        let linked = Xrml::link(&[&grant, &support], &mut Notes::default()).unwrap().unwrap();
        allows(&linked[0], &["print x:a by=p"])
    };
    assert!(linked(issued("shop", &print("", "")), issued("root", &may_issue_anything("shop"))));
    assert!(linked(issued("root", &for_members("")), issued("root", &certificate("p", ""))));
    let once = "<sx:exerciseLimit><sx:count>1</sx:count></sx:exerciseLimit>";
    assert!(!linked(issued("root", &for_members("")), issued("root", &certificate("p", once))));
}

#[test]
fn licences_that_differ_in_a_core_right_are_not_equivalent() {
    let with = |grant: &str| read(&issued("root", &(print("", "") + grant)));
    let (soon, late) = (until("2026-01-01"), until("2027-01-01"));
    let rights = [
        may_issue("shop", &print("", ""), ""),
        may_issue("other", &print("", ""), ""),
        may_issue("shop", &print(&key("p"), ""), ""),
        may_issue("shop", &print("", &soon), ""),
        may_issue("shop", &print("", "").replace("x:a", "x:b"), ""),
        may_issue("shop", &print("", ""), "").replace("<issue/>", "<obtain/>"),
        may_issue_anything("shop"),
        certificate("p", ""),
        certificate("p", "").replace("x:member", "x:guest"),
    ];
    for (position, right) in rights.iter().enumerate() {
        assert_eq!(verdict(&with(""), &with(right)), Verdict::Wider, "{right}");
        for other in &rights[..position] {
            assert_eq!(verdict(&with(other), &with(right)), Verdict::Incomparable, "{right} {other}");
        }
    }
    assert_eq!(verdict(&with(&certificate("p", &soon)), &with(&certificate("p", &late))), Verdict::Wider);
    let respelt = may_issue_anything("shop").replace(r#""g""#, r#""any""#);
    assert_eq!(verdict(&with(&may_issue_anything("shop")), &with(&respelt)), Verdict::Equivalent);
    let [own, foreign] = ["root", "other"].map(|issuer| trusted(&[issued(issuer, &rights[0])]));
    assert_ne!(verdict(&own, &foreign), Verdict::Equivalent);
}

#[test]
fn a_missing_chain_or_certificate_is_noted_as_missing() {
    let missing = |licenses: &[String]| {
        let notes = meaning(&trusted(licenses)).1;
        assert!(notes.warnings.is_empty());
        notes.missing.len()
    };
    let (sale, club) = (issued("shop", &print("", "")), issued("root", &for_members("")));
    assert_eq!(missing(&[sale.clone(), club.clone()]), 2);
    let support = issued("root", &(may_issue_anything("shop") + &certificate("p", "")));
    assert_eq!(missing(&[sale, club, support, issued("stranger", &certificate("q", ""))]), 0);
}

#[test]
fn a_licence_needs_only_what_concerns_its_issuer_or_its_property() {
    let needs = |asking: &str, offering: &str| {
        let [asking, offering] = [asking, offering].map(|text| Xrml::kinship(&read_with(text, TRUST)));
        asking.needs.iter().any(|need| offering.offers.contains(need))
    };
    let (sale, club) = (issued("shop", &print("", "")), issued("root", &for_members("")));
    let root = |grant: String| issued("root", &grant);
    assert!(
        needs(&sale, &root(may_issue_anything("shop"))) && !needs(&sale, &root(may_issue_anything("other")))
    );
    assert!(needs(&sale, &root(may_issue_anything("shop").replace(&key("shop"), ""))));
    let grouped = format!("<grantGroup>{}<grant><issue/>{}</grant></grantGroup>", key("shop"), print("", ""));
    assert!(needs(&sale, &root(grouped)));
    assert!(needs(&club, &root(certificate("p", ""))) && !needs(&sale, &root(certificate("p", ""))));
    assert!(!needs(&club, &root(certificate("p", "").replace("x:member", "x:guest"))));
    // A pattern may have roots of its own, so a certificate needs its chain even without `--trust`.
    assert!(!Xrml::kinship(&read(&issued("branch", &certificate("p", "")))).needs.is_empty());

    let may_name_kin =
        |text: &str| Xrml::may_name_kin(&Source::new(text.into()).unwrap(), &ReadOptions::default());
    assert!(may_name_kin(&club) && !may_name_kin(&sale));
}

#[test]
fn further_issuers_and_delegation_are_traits() {
    let traits =
        |text: &str| Vec::from_iter(Xrml::unseen(&read(text)).unwrap().traits.into_iter().map(|it| it.0));
    assert!(traits(&issued("root", &print("", ""))).is_empty());
    let second = format!("<issuer>{}</issuer>", key("other"));
    assert_eq!(traits(&issued("root", &(print("", "") + &second))), ["issuer", "issuer"]);
    assert_eq!(traits(&license(&(print("", "") + &print("<delegationControl/>", "")))), ["delegation"]);
}

#[test]
fn a_certificate_that_comes_along_in_a_group_counts_only_through_the_uses_that_lean_on_it() {
    let sale = issued("root", &print("", ""));
    let [with_p, with_q] =
        ["p", "q"].map(|it| trusted(&[sale.clone(), issued("root", &certificate(it, ""))]));
    assert_eq!(verdict(&with_p, &with_q), Verdict::Equivalent);
    assert_ne!(Xrml::unseen(&with_p).unwrap().traits, Xrml::unseen(&with_q).unwrap().traits);
    assert!(meaning(&with_p).1.left_behind.contains("the certificates in the group"));
    let [p, q] = ["p", "q"].map(|it| trusted(&[issued("root", &certificate(it, ""))]));
    assert_eq!(verdict(&p, &q), Verdict::Incomparable);
}
