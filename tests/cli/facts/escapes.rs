//! The ways in which a use might slip past what a policy excludes.

use serde_json::{Value, json};

use super::{PURPOSES, facts, for_purpose, forbids, permits, test};
use crate::kit::{Run, Scratch, compared, prints, rel, rel_with_input, turtle};

const GROUP: &str = "https://w3id.org/catenax/2025/9/policy/BusinessPartnerGroup";

fn is_quiet(run: Run) {
    assert!(!run.stderr.contains("warning"), "{run}");
}

#[test]
fn a_duty_binds_the_members_of_what_it_lists_and_exempts_only_the_listed() {
    let scratch = Scratch::new();
    let given = ["--facts", &facts(&scratch, PURPOSES)];
    let fulfilled = [&given[..], &["--fulfilled", "obtainConsent"]].concat();
    for (operator, free) in [("isAnyOf", "Trials"), ("isNoneOf", "Marketing")] {
        let policy = permits(&format!(
            "odrl:duty [ odrl:action odrl:obtainConsent ; {} ]",
            test(operator, "ex:Marketing")
        ));
        for_purpose(&policy, "Banners", &given).exits(1).says("not fulfilled");
        for_purpose(&policy, "Banners", &fulfilled).exits(0);
        for_purpose(&policy, free, &given).exits(0);
        compared(&policy, permits(&test("eq", "ex:Banners")), &given).says("incomparable");
    }
}

#[test]
fn an_excluded_group_takes_its_subgroups_with_it() {
    let scratch = Scratch::new();
    let given = facts(&scratch, "ex:north odrl:partOf ex:rivals .");
    let groups = |operator| test(operator, "ex:rivals").replace("odrl:purpose", &format!("<{GROUP}>"));
    let ask = |policy: &str, group| {
        prints(policy, &["--facts", &given, "--context", &format!("{GROUP}=ex:{group}")])
    };
    for policy in [permits(&groups("isNoneOf")), forbids(&groups("isAnyOf"))] {
        ask(&policy, "north").exits(1);
        ask(&policy, "south").exits(0);
    }
    ask(&permits(&groups("isAnyOf")), "north").exits(1);
}

#[test]
fn a_nameless_class_or_a_misspelt_link_leaves_a_doubt() {
    let (scratch, policy) = (Scratch::new(), forbids(&test("isA", "ex:Marketing")));
    for (link, code) in [
        ("ex:Adverts owl:unionOf (ex:Trials ex:Flags) .", 1),
        ("ex:Adverts owl:equivalentClass [ owl:oneOf (ex:Trials) ] .", 1),
        ("ex:Adverts skos:narrower [ owl:unionOf (ex:Trials) ] .", 1),
        ("[ owl:unionOf (ex:Trials ex:Flags) ] rdfs:subClassOf ex:Adverts .", 1),
        ("ex:Trials rdfs:subClassOf [ owl:intersectionOf (ex:Adverts ex:Research) ] .", 1),
        ("ex:Trials skos:braoder ex:Adverts .", 1),
        ("ex:Trials odrl:includedIn ex:Adverts .", 1),
        ("ex:aim rdfs:range [ a owl:Class ; owl:unionOf (ex:Trials ex:Adverts) ] .", 0),
    ] {
        for_purpose(&policy, "Trials", &["--facts", &facts(&scratch, &[PURPOSES, link].join(" "))])
            .exits(code);
    }
}

#[test]
fn a_template_of_images_covers_still_and_moving_ones() {
    let class = |name| format!("http://purl.org/dc/dcmitype/{name}");
    let policy = forbids(&format!("odrl:target [ dct:type <{}> ]", class("Image")));
    for (kind, code) in [("StillImage", 1), ("MovingImage", 1), ("Text", 0)] {
        prints(&policy, &["--part-of", &format!("cid:a={}", class(kind))]).exits(code);
    }
}

#[test]
fn a_permit_warns_of_an_excluded_class_that_the_facts_do_not_name() {
    let scratch = Scratch::new();
    let given = ["--facts", &facts(&scratch, PURPOSES)];
    for_purpose(&forbids(&test("isA", "ex:Marketting")), "Banners", &given)
        .exits(0)
        .says("the facts do not name `http://example.org/Marketting`")
        .says("did you mean `http://example.org/Marketing`?");
    is_quiet(for_purpose(&forbids(&test("isA", "ex:Marketing")), "Trials", &given).exits(0));
}

#[test]
fn a_permit_warns_of_an_action_that_only_facts_put_under_a_prohibited_one() {
    let scratch = Scratch::new();
    let policy = turtle(
        "odrl:conflict odrl:prohibit ; odrl:permission [ odrl:action ex:share, ex:store ] ;
         odrl:prohibition [ odrl:action ex:disclose ]",
    );
    let given = facts(&scratch, "ex:share skos:broader ex:disclose . ex:store skos:broader ex:keep .");
    let ask = |action| {
        rel_with_input(&["eval", "-", "--action", action, "--asset", "a", "--facts", &given], &policy)
    };
    ask("ex:share").exits(0).says("facts do not place actions");
    assert!(!ask("ex:store").exits(0).stderr.contains("place actions"));
}

#[test]
fn a_permit_warns_of_a_value_that_is_nearly_an_excluded_one() {
    let policy = permits(&test("isNoneOf", "ex:Marketing"));
    let ask = |value| prints(&policy, &["--context", &format!("purpose={value}")]).exits(0);
    for value in ["ex:Trials,ex:Marketing", "ex:Marketing, ex:Trials", r#"["ex:Marketing"]"#, "marketing"] {
        ask(value).says("and not as `http://example.org/Marketing`, which is excluded");
    }
    for value in ["ex:Trials", "Smith, Jo", "http://other.example/Marketing"] {
        is_quiet(ask(value));
    }
}

#[test]
fn a_translation_says_so_if_the_facts_would_widen_it() {
    let scratch = Scratch::new();
    let licence = scratch.file("licence.txt", r#"agreement about {"urn:album"} with count 3 -> print"#);
    let given = facts(&scratch, "<urn:track> odrl:partOf <urn:album> .");
    let translate = |language| rel(&["translate", &licence, "--to", language, "--facts", &given]).exits(0);
    let output = scratch.file("policy.json", translate("odrl").says("must be read without --facts").stdout);
    rel(&["compare", &licence, &output]).exits(0);
    rel(&["compare", &licence, &output, "--facts", &given]).says("wider");
    assert!(!translate("xrml").stderr.contains("--facts"));
}

#[test]
fn a_use_keeps_the_prefixes_of_the_source_in_another_language() {
    for_purpose(&permits(&test("eq", "ex:Trials")), "Trials", &["--in", "xrml"]).exits(0);
    for_purpose(&permits(&test("neq", "ex:Trials")), "Trials", &["--in", "xrml"]).exits(1);
}

fn catalogue(offers: [Value; 2]) -> String {
    let dataset = |(number, offer)| json!({"@id": format!("urn:data:{number}"), "@type": "Dataset", "hasPolicy": [offer]});
    let datasets = Vec::from_iter(offers.into_iter().enumerate().map(dataset));
    json!({"@context": ["https://w3id.org/dspace/2025/1/context.jsonld"], "@type": "Catalog", "dataset": datasets})
        .to_string()
}

#[test]
fn a_catalogue_is_flagged_if_it_gives_two_offers_one_name_or_one_no_rules() {
    let offer = |name, rules: Value| json!({"@id": name, "@type": "Offer", "permission": rules});
    let limit = json!({"leftOperand": "odrl:purpose", "operator": "eq", "rightOperand": "research"});
    let limited = offer("urn:offer", json!([{"action": "use", "constraint": [limit]}]));
    let beside = |command, other| rel_with_input(&[command, "-"], catalogue([limited.clone(), other]));
    beside("lint", offer("urn:offer", json!([{"action": "use"}])))
        .exits(1)
        .says("repeated-uid: two policies");
    is_quiet(beside("show", limited.clone()).exits(0));
    for command in ["show", "lint"] {
        beside(command, offer("urn:empty", json!([]))).says("`urn:empty` has no rules");
    }
}

#[test]
fn a_time_of_signing_that_the_agreement_overrules_gets_a_warning() {
    let edc = "https://w3id.org/edc/v0.0.1/ns/";
    let window =
        test("lt", "'contractAgreement+30d'").replace("odrl:purpose", &format!("<{edc}inForceDate>"));
    let policy = permits(&window) + &format!(" ex:policy <{edc}contractSigningDate> 1767225600 .");
    prints(&policy, &["--signed", "2026-05-30"]).exits(1).says("`--signed` does not count");
    is_quiet(prints(&policy, &["--signed", "2026-01-01"]).exits(1));
}
