//! Typed values, duties, and the names in them.

use rel_core::compare::{Verdict, compare};
use rel_core::usage::Usage;
use rel_core::{Institution, Language, Morphism, Notes, Renaming, WriteOptions};
use rel_xrml::{LicenseGroup, Xrml};

use crate::authority::{issued, may_issue};
use crate::support::*;

fn on(condition: &str) -> LicenseGroup {
    read(&license(&print(
        "",
        &format!("<allConditions xmlns:rel='urn:rel:xrml'>{condition}</allConditions>"),
    )))
}

#[test]
fn context_is_compared_by_value() {
    for (test, passing, failing) in [
        ("operator='eq' value='1' type='boolean'", "true", "false"),
        ("operator='lt' value='18:00:00Z' type='time'", "19:00:00+02:00", "18:00:00Z"),
        ("operator='lteq' value='P1Y6M' type='duration'", "P18M", "P2Y"),
        ("operator='eq' value='EN-gb'", "en-GB", "en"),
    ] {
        let group = on(&format!("<rel:context attribute='target.language' {test}/>"));
        let given = |context: String| allows(&group, &[&format!("print x:a {context}")]);
        assert!(
            given(format!("target.language={passing}")) && given(format!("language={passing}")),
            "{test}"
        );
        assert!(!given(format!("target.language={failing} language={passing}")), "{test}");
    }
}

#[test]
fn a_deadline_and_a_duty_that_is_not_violated_come_back_from_usage() {
    let terms = "<rel:term name='amount' value='5'/><rel:term name='due' value='2026-12-31T23:59:59Z'/>";
    let group = on(&format!(
        "<rel:duty action='compensate'>{terms}</rel:duty><rel:duty action='inform' must='notViolated'/>"
    ));
    let back = Xrml::from_usage(&WriteOptions::default()).sentence(&meaning(&group).0, &mut Notes::default());
    let text = written(&back.unwrap());
    assert!(text.contains(r#"name="due""#) && text.contains("notViolated"), "{text}");
    assert_eq!(verdict(&group, &read(&text)), Verdict::Equivalent);
}

#[test]
fn renaming_agrees_with_that_of_usage() {
    let fee = format!(
        "<sx:feeFlat><sx:rate><sx:amount>1</sx:amount></sx:rate>
        <sx:to><sx:paymentService>{}</sx:paymentService></sx:to></sx:feeFlat>",
        service("x:bank")
    );
    let holder = key("x:p").replace("</info>", "<dsig:KeyValue>AAAA</dsig:KeyValue></info>");
    let group = read(&issued("x:shop", &(print(&holder, &fee) + &may_issue("x:agent", &print("", ""), ""))));
    let pairs =
        ["x:a", "x:p", "x:bank", "x:shop", "x:agent"].map(|old| (old.into(), old.replace("x:", "y:").into()));
    let renaming = Renaming::new(&Xrml::signature(&group), pairs).unwrap();
    let text = written(&Xrml::translate(&renaming, &group));
    assert!(!text.contains(">x:") && !text.contains("\"x:"), "{text}");
    let (expected, found) = (Usage::translate(&renaming, &meaning(&group).0), meaning(&read(&text)).0);
    assert_eq!(compare(&expected, &found).verdict(), Verdict::Equivalent);
    assert_eq!(expected.about.issuer, found.about.issuer);
}
