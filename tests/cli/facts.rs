//! Facts: in decisions, proofs, certificates and the wallet.

mod escapes;
mod laws;

use crate::kit::{Run, Scratch, compared, prints, rel, turtle};

const PREFIXES: &str = "@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix ex: <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .\n";

const PURPOSES: &str = "ex:Banners a ex:Adverts . ex:Adverts skos:broader ex:Marketing .
ex:Research skos:narrower ex:Trials .";

fn facts(scratch: &Scratch, statements: &str) -> String {
    scratch.file("facts.ttl", [PREFIXES, statements].concat())
}

fn test(operator: &str, value: &str) -> String {
    format!(
        "odrl:constraint [ odrl:leftOperand odrl:purpose ; odrl:operator odrl:{operator} ; odrl:rightOperand {value} ]"
    )
}

fn permits(condition: &str) -> String {
    turtle(&format!("odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ; {condition} ]"))
}

fn forbids(condition: &str) -> String {
    turtle(&format!(
        "odrl:conflict odrl:prohibit ; odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ] ;
         odrl:prohibition [ odrl:action odrl:print ; {condition} ]"
    ))
}

fn for_purpose(policy: &str, purpose: &str, flags: &[&str]) -> Run {
    prints(policy, &[&["--context", &format!("purpose=ex:{purpose}")], flags].concat())
}

#[test]
fn a_prohibition_reaches_down_a_hierarchy_and_the_answer_shows_the_chain() {
    let (scratch, policy) = (Scratch::new(), forbids(&test("isA", "ex:Marketing")));
    let given = ["--facts", &facts(&scratch, PURPOSES)];
    for_purpose(&policy, "Banners", &given)
        .exits(1)
        .says("prohibition 1 forbids")
        .says("the 3 facts in")
        .says("`ex:Banners` is in `ex:Adverts` (rdf:type), in `ex:Marketing` (skos:broader)");
    for_purpose(&policy, "Trials", &given).exits(0);
    for_purpose(&policy, "Research", &given).exits(0);
    for_purpose(&policy, "Unheard", &given).exits(1).says("--part-of ex:Unheard=");
    for_purpose(&policy, "Trials", &[&given[..], &["--part-of", "ex:Research=ex:Adverts"]].concat()).exits(1);
}

#[test]
fn eq_stays_identity_and_a_list_excludes_members_without_granting_them() {
    let scratch = Scratch::new();
    let given = ["--facts", &facts(&scratch, PURPOSES)];
    for_purpose(&permits(&test("eq", "ex:Marketing")), "Adverts", &given).exits(1);
    for_purpose(&forbids(&test("eq", "ex:Marketing")), "Adverts", &given)
        .exits(0)
        .says("only for that very name");
    let duty =
        permits(&format!("odrl:duty [ odrl:action odrl:attribute ; {} ]", test("isAnyOf", "ex:Marketing")));
    for_purpose(&duty, "Flyers", &["--part-of", "ex:Flyers=ex:Marketing"])
        .exits(0)
        .says("only for that very name");
    for_purpose(&permits(&test("isAnyOf", "ex:Marketing")), "Adverts", &given).exits(1);
    for_purpose(&forbids(&test("isAnyOf", "ex:Marketing")), "Banners", &given).exits(1);
    let excluding = permits(&test("isNoneOf", "ex:Marketing"));
    for_purpose(&excluding, "Banners", &given).exits(1);
    compared(&excluding, permits(&test("eq", "ex:Banners")), &given).says("incomparable");
}

#[test]
fn a_link_that_is_not_followed_leaves_a_doubt() {
    let scratch = Scratch::new();
    let given = facts(&scratch, &format!("{PURPOSES} ex:Trials owl:sameAs ex:Adverts ."));
    for_purpose(&forbids(&test("isA", "ex:Marketing")), "Trials", &["--facts", &given]).exits(1);
    for_purpose(&permits(&test("isA", "ex:Marketing")), "Trials", &["--facts", &given]).exits(1);
}

#[test]
fn a_hierarchy_in_the_policy_or_the_world_counts_for_a_request_file() {
    let scratch = Scratch::new();
    let request = "ex:ask a odrl:Request ; odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ; ";
    let request = scratch.file("request.ttl", [PREFIXES, request, &test("eq", "ex:Banners"), "] ."].concat());
    let bare = forbids(&test("isA", "ex:Marketing"));
    let ask = |policy: &str, flags: &[&str]| {
        rel(&[&["eval", &scratch.file("policy.ttl", policy), "--request", &request], flags].concat())
    };
    ask(&bare, &[]).exits(0);
    ask(&[PREFIXES, &bare, PURPOSES].concat(), &[]).exits(1).says("skos:broader");
    for flag in ["--world", "--facts"] {
        ask(&bare, &[flag, &facts(&scratch, PURPOSES)]).exits(1);
    }
}

#[test]
fn facts_give_members_to_targets_and_assignees() {
    let scratch = Scratch::new();
    let given = facts(
        &scratch,
        "<cid:a> odrl:partOf ex:shelf . ex:shelf odrl:partOf ex:library . ex:kim a ex:Staff .",
    );
    let given = ["--facts", &given, "--party", "ex:kim"];
    let on =
        |target: &str| format!("[ odrl:action odrl:print ; odrl:target {target} ; odrl:assignee ex:Staff ]");
    let listed = "<cid:b> odrl:partOf ex:library . ex:library a odrl:AssetCollection .";
    for described in ["", "ex:library a odrl:AssetCollection .", listed] {
        let permitting = turtle(&format!("odrl:permission {}", on("ex:library"))) + described;
        prints(&permitting, &given).exits(0);
        prints(&permitting, &given[2..]).exits(1);
        let free = format!("odrl:conflict odrl:prohibit ; odrl:permission {}", on("<cid:a>"));
        let forbidding = turtle(&format!("{free} ; odrl:prohibition {}", on("ex:library"))) + described;
        prints(&forbidding, &given).exits(1).says("forbids");
        compared(turtle(&free), &forbidding, &given[..2]).says("narrower");
    }
}

#[test]
fn a_template_covers_the_assets_of_its_kind() {
    let scratch = Scratch::new();
    let template = turtle(
        "odrl:target [ a odrl:AssetCollection ; dct:type ex:Work, ex:Dataset ] ; odrl:permission [ odrl:action odrl:print ]",
    );
    prints(&template, &[]).exits(1).says("--part-of cid:a=ex:");
    prints(&template, &["--part-of", "cid:a=ex:Dataset"]).exits(0);
    prints(
        &template,
        &["--facts", &facts(&scratch, "<cid:a> a ex:Novel . ex:Novel rdfs:subClassOf ex:Work .")],
    )
    .exits(0);
    prints(&template, &["--facts", &facts(&scratch, "<cid:a> a ex:Program .")]).exits(1);
}

#[test]
fn circles_are_harmless() {
    let scratch = Scratch::new();
    let circle = "<cid:a> odrl:partOf ex:x . ex:x odrl:partOf ex:y . ex:y odrl:partOf ex:x .";
    let policy = turtle("odrl:permission [ odrl:action odrl:print ; odrl:target ex:y ]");
    prints(&policy, &["--facts", &facts(&scratch, circle)]).exits(0);
    prints(policy + circle, &[]).exits(0);
}

#[test]
fn a_proof_leans_on_facts_and_its_certificate_keeps_them() {
    let scratch = Scratch::new();
    let first = scratch.file("first.ttl", permits(&test("isA", "ex:Marketing")));
    let second = scratch.file("second.ttl", permits(&test("eq", "ex:Banners")));
    let (given, proof) = (facts(&scratch, PURPOSES), scratch.path("proof.json"));
    rel(&["compare", &first, &second]).says("incomparable");
    let found = rel(&["compare", &first, &second, "--facts", &given, "--proof", &proof, "--json"]).json();
    assert_eq!(found["verdict"], "narrower");
    assert!(found["facts"][0].as_str().unwrap().contains("facts.ttl"), "{found}");
    assert!(found["facts"][1].as_str().unwrap().contains("Adverts"), "{found}");
    std::fs::remove_file(given).unwrap();
    rel(&["recheck", &proof, &first, &second]).exits(0).says("--facts");
    let other = std::fs::read_to_string(&proof).unwrap().replace("ex:Banners a", "ex:Flags a");
    rel(&["recheck", &scratch.file("other.json", other), &first, &second]).exits(1);
}

#[test]
fn a_translation_says_that_the_facts_must_go_with_it() {
    let scratch = Scratch::new();
    let (policy, given) = (permits(&test("isA", "ex:Marketing")), facts(&scratch, PURPOSES));
    let file = scratch.file("policy.ttl", &policy);
    for language in ["odrl", "xrml"] {
        rel(&["translate", &file, "--to", language, "--facts", &given]).exits(0).says("the same --facts");
        prints(
            &policy,
            &["--context", "purpose=http://example.org/Banners", "--facts", &given, "--in", language],
        )
        .exits(0);
    }
    let stating = scratch.file("stating.ttl", [PREFIXES, &policy, PURPOSES].concat());
    rel(&["translate", &stating, "--to", "xrml"])
        .exits(0)
        .says("Banners")
        .says("left behind: the facts in its file");
    let plain = rel(&["translate", "examples/preview.oma.xml", "--to", "odrl", "--facts", &given]).exits(0);
    assert!(!plain.stderr.contains("--facts"), "{plain}");
}

#[test]
fn a_file_without_facts_is_an_error_with_its_name() {
    let scratch = Scratch::new();
    prints(permits(""), &["--facts", &facts(&scratch, "ex:a rdfs:label 'a' .")]).exits(2).says("no fact in");
    prints(permits(""), &["--facts", &facts(&scratch, "ex:a a")]).exits(2).says("facts.ttl`, at line 4");
}

#[cfg(feature = "wallet")]
#[test]
fn a_wallet_keeps_facts_with_their_licence() {
    let scratch = Scratch::new();
    let (path, given) = (scratch.path("wallet"), facts(&scratch, PURPOSES));
    let wallet = |args: &[&str]| rel(&[&["wallet", "--wallet", &path], args].concat());
    let once =
        "odrl:constraint [ odrl:leftOperand odrl:count ; odrl:operator odrl:lteq ; odrl:rightOperand 1 ]";
    let marketing = test("isA", "ex:Marketing");
    let with = scratch.file("with.ttl", permits(&format!("{marketing} ; {once}")));
    wallet(&["add", &with, "--facts", &given]).exits(0);
    wallet(&["add", &scratch.file("without.ttl", permits(&marketing).replace("ex:policy", "ex:other"))])
        .exits(0);
    std::fs::remove_file(given).unwrap();
    let asking = ["use", "--action", "print", "--asset", "cid:a", "--context", "purpose=ex:Banners"];
    wallet(&asking).exits(0).says("with.ttl");
    wallet(&asking).exits(1);
}

#[test]
fn an_intersection_keeps_a_prohibited_class_as_a_prohibition() {
    let scratch = Scratch::new();
    let offer = turtle(&format!(
        "odrl:conflict odrl:prohibit ; odrl:permission [ odrl:action odrl:use ; odrl:target <cid:a> ] ;
         odrl:prohibition [ odrl:action odrl:print ; {} ]",
        test("isA", "ex:Marketing")
    ));
    let request = turtle(
        "odrl:permission [ odrl:action odrl:print, odrl:read ; odrl:target <cid:a> ; odrl:assignee ex:kim ]",
    );
    let (offer, request) = (scratch.file("offer.ttl", offer), scratch.file("request.ttl", request));
    let both = rel(&["intersect", &offer, &request, "--to", "odrl"]).exits(0).says("prohibition").stdout;
    let given = ["--party", "http://example.org/kim", "--facts", &facts(&scratch, PURPOSES)];
    for (purpose, status) in [("Trials", 0), ("Banners", 1)] {
        prints(
            &both,
            &[&given[..], &["--context", &format!("purpose=http://example.org/{purpose}")]].concat(),
        )
        .exits(status);
    }
}
