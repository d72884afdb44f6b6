//! ODRL request and world files, and the public suites that use them.

use std::collections::BTreeMap;
use std::fs::{read, read_to_string};

use serde_json::json;

use crate::kit::{Run, Scratch, constraint, odrl, rel, rel_with_input, root};

const CORPUS: &str = "../shared/corpus/odrl";
const REPORT: &str = "https://w3id.org/force/compliance-report#";

fn text(path: &str) -> String {
    read_to_string(root().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn eval(policy: &str, request: &str, world: Option<&str>, more: &[&str]) -> Run {
    let world = world.into_iter().flat_map(|world| ["--world", world]);
    let args = ["eval", policy, "--request", request].into_iter().chain(world).chain(more.iter().copied());
    rel(&args.collect::<Vec<_>>())
}

/// The activation state of each permission and prohibition in a compliance report.
fn activations(path: &str) -> BTreeMap<String, String> {
    let bytes = read(root().join(path)).unwrap();
    let triples: Vec<_> = oxttl::TurtleParser::new().for_slice(&bytes).map(Result::unwrap).collect();
    let said = |key: &str| -> BTreeMap<_, _> {
        let stating =
            triples.iter().filter(|triple| triple.predicate.as_str().strip_prefix(REPORT) == Some(key));
        stating.map(|triple| (triple.subject.to_string(), triple.object.to_string())).collect()
    };
    let (rules, states) = (said("rule"), said("activationState"));
    let reports = triples.iter().filter(|triple| triple.predicate.as_str().ends_with("#ruleReport"));
    let reports = reports.map(|triple| triple.object.to_string());
    reports.map(|report| (rules[&report].clone(), states[&report].replace(REPORT, ""))).collect()
}

/// The rows of a folder's index, with `-` for a file that a case does not have.
fn cases(folder: &str) -> Vec<Vec<String>> {
    let index = text(&format!("{folder}/index.tsv"));
    index.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn exit_for(decision: &str) -> i32 {
    i32::from(decision != "permit")
}

#[test]
fn the_world_decides_a_request_and_the_report_says_by_which_rule() {
    let scratch = Scratch::new();
    let (report, world) = (scratch.path("report.ttl"), text("examples/library.world.ttl"));
    let ask = |world: &str| {
        let world = scratch.file("world.ttl", world);
        eval(
            "examples/library.odrl.ttl",
            "examples/library.request.ttl",
            Some(&world),
            &["--report", &report],
        )
    };
    ask(&world).exits(0).says("permission 2");
    assert_eq!(Vec::from_iter(activations(&report).into_values()), ["<Active>", "<Inactive>"]);

    ask(&world.replace("report:Fulfilled", "report:NonSet")).exits(1).says("not fulfilled");
    assert_eq!(Vec::from_iter(activations(&report).into_values()), ["<Inactive>", "<Inactive>"]);
    ask(&world.replace("2026-03-02", "2027-03-02")).exits(1);
    ask(&world.replace("partOf ex:members", "partOf ex:visitors")).exits(1);
    ask(&world.replace("2026-03-02", "2026-02-30")).exits(2).says("world.ttl:7");
    ask("").exits(2);
    ask(&format!("{world} ex:atlas odrl:count 10 .")).exits(2).says("history");
}

#[test]
fn a_payment_in_the_world_must_meet_its_duty() {
    let scratch = Scratch::new();
    let mut sum = constraint("payAmount", "eq", "2.50");
    sum["unit"] = "urn:iso:std:iso:4217:EUR".into();
    let duty = json!({"uid": "urn:example:fee", "action": {"rdf:value": {"@id": "odrl:compensate"}, "refinement": sum}});
    let policy = scratch.file(
        "policy.json",
        odrl(json!({"permission": {"action": "print", "target": "cid:a", "duty": duty}})),
    );
    let prefix = "@prefix : <https://w3id.org/force/sotw#> .";
    let request = format!(
        "{prefix} [] :evaluatedAction <http://www.w3.org/ns/odrl/2/print> ; :evaluatedTarget <cid:a> ;
            :requestParameter [ :describesFeature :CurrentXSDDateTime ; :value '2026-01-05T10:00:00Z' ] ."
    );
    let request = scratch.file("request.ttl", request);
    for (amount, currency, day, exit) in
        [("2.5", "EUR", 4, 0), ("2", "EUR", 4, 1), ("2.5", "USD", 4, 1), ("2.5", "EUR", 6, 1)]
    {
        let payment = format!(":netAmount {amount} ; :currency '{currency}' ; :paymentDate '2026-01-0{day}'");
        let world =
            scratch.file("world.ttl", format!("{prefix} [] :conditionId <urn:example:fee> ; {payment} ."));
        eval(&policy, &request, Some(&world), &[]).exits(exit);
    }
}

#[test]
fn a_request_file_stands_in_for_the_flags_and_asks_for_one_thing() {
    let (policy, request) = ("examples/library.odrl.ttl", "examples/library.request.ttl");
    eval(policy, request, None, &["--action", "print"]).exits(2);
    rel(&["eval", policy]).exits(2).says("--action");
    eval(policy, policy, None, &[]).exits(2).says("only one");
    eval("examples/preview.oma.xml", request, None, &[]).exits(2).says("no format for requests");
}

#[test]
fn show_lets_use_stand_for_what_it_includes() {
    let rules = json!({"conflict": "prohibit", "target": "cid:a", "permission": {"action": ["use", "sell"]}, "prohibition": {"action": "print"}});
    rel_with_input(&["show", "-"], odrl(rules))
        .exits(0)
        .says("use (with all that it includes but print) or sell `cid:a`");
}

#[test]
fn a_parent_in_another_file_is_inherited_from() {
    let scratch = Scratch::new();
    let child = odrl(json!({"inheritFrom": "urn:example:embargo", "permission": {"action": "reproduce"}}));
    let child = scratch.file("child.jsonld", child);
    let ask = |files: &[&str]| {
        rel(&[&["eval", "--action", "reproduce", "--asset", "urn:example:photo"], files].concat())
    };
    ask(&[&child]).exits(1).says("is missing");
    assert!(!ask(&[&child, "examples/embargo.odrl.jsonld"]).exits(0).stderr.contains("is missing"));
}

#[test]
#[ignore = "needs ../shared/corpus/odrl"]
fn the_solidlab_suite_passes() {
    let (suite, scratch) = (format!("{CORPUS}/odrl-test-suite"), Scratch::new());
    let (cases, report) = (cases(&suite), scratch.path("report.ttl"));
    assert_eq!(cases.len(), 68);
    for case in cases {
        let [policy, request, world, expected] =
            [1, 2, 3, 5].map(|column| format!("{suite}/{}", case[column]));
        eval(&policy, &request, Some(&world), &["--duties", "lenient", "--report", &report])
            .exits(exit_for(&case[4]));
        assert!(!activations(&expected).is_empty());
        assert_eq!(activations(&report), activations(&expected), "{}", case[0]);
    }
}

#[test]
#[ignore = "needs ../shared/corpus/odrl"]
fn the_formal_semantics_cases_pass_once_their_slips_are_corrected() {
    let (folder, scratch) = (format!("{CORPUS}/w3c/odrl-cg/formal-semantics"), Scratch::new());
    let cases = cases(&folder);
    assert_eq!(cases.len(), 9);
    let mut wrong_as_written = Vec::new();
    for case in &cases {
        let [policy, request, world] = [1, 2, 3].map(|column| format!("{folder}/{}", case[column]));
        let world = (case[3] != "-").then_some(world.as_str());
        // The requests come from another party than the policies name, or name a unit as their feature.
        let corrected = text(&request)
            .replace("party/billie1", "party/billie")
            .replace("http://dbpedia.org/resource/Dots_per_inch", "odrl:resolution");
        eval(&policy, &scratch.file("request.json", corrected), world, &[]).exits(exit_for(&case[4]));
        let as_written = eval(&policy, &request, world, &[]);
        if as_written.code != Some(exit_for(&case[4])) {
            as_written.exits(1);
            wrong_as_written.push(case[0].as_str());
        }
    }
    assert_eq!(wrong_as_written, ["B11", "C12", "C21", "C23"]);
}

#[test]
#[ignore = "needs ../shared/corpus/odrl"]
fn hundreds_of_nested_windows_are_compared() {
    let (policy, scratch) = (format!("{CORPUS}/odrl-test-suite/policies/policy-20.ttl"), Scratch::new());
    rel(&["compare", &policy, &policy]).exits(0);
    let later = text(&policy).replacen("2024-06-12T17:00:00", "2024-06-12T17:00:01", 1);
    let comparison = rel(&["compare", &policy, &scratch.file("later.ttl", later), "--json"]).exits(1).json();
    assert_eq!(comparison["verdict"], "wider");
    assert_eq!(comparison["only_second"]["uses"][0]["at"], "2024-06-12T17:00:00Z");
}
