//! One name and two keys are two principals.

use rel_core::compare::Verdict;

use crate::authority::{certificate, for_members, issued, may_issue_anything, trusted};
use crate::support::*;

fn ann(value: &str) -> String {
    key("Ann").replace("</info>", &format!("<dsig:KeyValue>{value}</dsig:KeyValue></info>"))
}

/// The party that stands for the key with this value.
fn digest(value: &str) -> String {
    let bare = ann(value).replace("<dsig:KeyName>Ann</dsig:KeyName>", "");
    meaning(&read(&license(&print(&bare, "")))).0.rules[0].parties.listed()[0].to_string()
}

#[test]
fn a_use_names_a_key_holder_by_name_or_by_digest() {
    let [first, second] = ["AAAA", "BBBB"].map(|value| read(&license(&print(&ann(value), ""))));
    let by_key = format!("print x:a by={}", digest("AAAA"));
    assert!(allows(&first, &["print x:a by=Ann", &by_key]) && !allows(&second, &[&by_key]));
    assert_eq!(verdict(&first, &second), Verdict::Incomparable);
}

#[test]
fn a_name_that_two_keys_share_in_a_licence_names_neither() {
    let group = read(&license(&(print(&ann("AAAA"), "") + &print(&ann("BBBB"), "").replace("x:a", "x:b"))));
    let prints = |asset, party: &str| allows(&group, &[&format!("print {asset} by={party}")]);
    assert!(prints("x:a", &digest("AAAA")) && !prints("x:b", &digest("AAAA")) && !prints("x:a", "Ann"));
    assert!(meaning(&group).1.warnings[0].message.contains(&digest("AAAA")));
}

#[test]
fn a_certificate_is_for_one_key() {
    let members_may_issue = for_members("")
        .replace(&format!("<mx:print/>{}", asset("x:a")), &format!("<issue/>{}", print("", "")));
    let root =
        issued("root", &(members_may_issue + &certificate("Ann", "").replace(&key("Ann"), &ann("AAAA"))));
    let holds = |value| {
        let sale = license(&format!("{}<issuer>{}</issuer>", print("", ""), ann(value)));
        allows(&trusted(&[root.clone(), sale]), &["print x:a"])
    };
    assert!(holds("AAAA") && !holds("BBBB"));
}

#[test]
fn a_name_cannot_pose_as_the_digest_of_another_key() {
    let by = |holder: &str| license(&format!("{}<issuer>{holder}</issuer>", print("", "")));
    let trusted = digest("AAAA");
    let holds = |holder: String| allows(&read_with(&by(&holder), &[("trust", &trusted)]), &["print x:a"]);
    assert!(holds(ann("AAAA")) && !holds(ann("BBBB").replace("Ann", &trusted)));
}

#[test]
fn trusting_a_name_that_two_keys_have_gives_a_warning() {
    let by =
        |value| format!("<license>{}<issuer>{}</issuer></license>", may_issue_anything("shop"), ann(value));
    let text = format!("<licenseGroup {NAMESPACES}>{}{}</licenseGroup>", by("AAAA"), by("BBBB"));
    let (_, notes) = try_read(&text, &[("trust", "Ann")]).unwrap();
    assert!(notes.warnings[0].message.contains("trusts several keys"));
}
