//! The checker that is proved in `spec/coq` certifies what is true and nothing else, and its specification means
//! what our evaluator means.

mod agreement;
mod translations;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use proptest::prelude::*;
use rel_core::compare::{Verdict, compare};
use rel_core::time::{DAY, Duration, Instant, Window};
use rel_core::usage::{Guard, Licence};
use rel_core::{Charge, Limit, Span};
use serde_json::{Value, json};

use crate::certificates::{catalogue, certificate, checked, kept, long_guards, obliged, pairs, tampered};
use crate::comparison::{counted, passes, repeating};
use crate::run::{Census, for_all};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn run(folder: &Path, arguments: &[String]) -> Output {
    Command::new(root().join("spec/coq/certify")).args(arguments).current_dir(folder).output().unwrap()
}

/// The line that is printed for each file, without the file's name.
fn certify_files(contents: &[Vec<u8>]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let names = Vec::from_iter((0..contents.len()).map(|number| number.to_string()));
    names
        .iter()
        .zip(contents)
        .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let output = run(folder.path(), &names);
    let printed = String::from_utf8_lossy(&output.stdout);
    let lines = Vec::from_iter(printed.lines().map(|line| line.split_once(": ").unwrap().1.to_owned()));
    assert_eq!(lines.len(), names.len(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(output.status.success(), lines.iter().all(|line| outcome(line) == "certified"));
    lines
}

fn certify(certificates: &[Value]) -> Vec<String> {
    certify_files(&Vec::from_iter(certificates.iter().map(|it| it.to_string().into_bytes())))
}

fn outcome(line: &str) -> &'static str {
    ["certified", "rejected", "unsupported"].into_iter().find(|word| line.ends_with(word)).unwrap()
}

/// Seeded cases, to be certified in one run.
fn sample<S: Strategy>(cases: u32, strategy: S) -> Vec<S::Value> {
    let found = RefCell::new(Vec::new());
    for_all(cases, strategy, |case| found.borrow_mut().push(case));
    found.into_inner()
}

/// Asserts that none of these true certificates is rejected or given another verdict, and counts the outcomes.
fn census_of(certificates: &[Value]) -> Census {
    let census = Census::default();
    for (stored, line) in certificates.iter().zip(certify(certificates)) {
        let expected = format!("{}: certified", checked(stored).unwrap());
        assert!(line == expected || outcome(&line) == "unsupported", "{line}: {stored}");
        census.count(outcome(&line));
    }
    census
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(root().join(folder)).sort_by_file_name().into_iter();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file())
}

#[test]
#[ignore = "needs Coq"]
fn the_theorem_assumes_nothing() {
    let printed = String::from_utf8(run(root(), &["--theorem".into()]).stdout).unwrap();
    assert!(printed.contains("means v (first_licence c) (second_licence c)"), "{printed}");
    assert!(printed.ends_with("Closed under the global context\n"), "{printed}");
    for path in files("spec/coq").filter(|path| path.extension().is_some_and(|it| it == "v")) {
        let text = std::fs::read_to_string(&path).unwrap();
        for word in
            ["Admitted", "Axiom", "Parameter", "Extract Constant", "Extract Inlined", "Extract Inductive"]
        {
            assert!(!text.contains(word), "`{word}` in {}", path.display());
        }
    }
}

#[test]
#[ignore = "needs Coq"]
fn comparisons_of_near_licences_are_certified() {
    let certificates = sample(1_000, pairs().prop_map(|(first, second)| certificate(&first, &second)));
    census_of(&certificates).assert_common(&["certified"], 99.0);
}

/// For each kind of bound and tally: its name, a pair of licences that needs it, and the change of one limit of the
/// second that makes its proof false.
fn arguments() -> Vec<(&'static str, Licence, Licence, Limit)> {
    let span = |months, days| Duration { months, nanos: days * DAY };
    let two_and_three = counted(&[(&["a"], &[(0, 2)]), (&["a"], &[(1, 3)])]);
    let ring =
        counted(&[(&["a"], &[(0, 2), (1, 1)]), (&["a"], &[(1, 1), (2, 1)]), (&["a"], &[(2, 1), (0, 2)])]);
    let mut weekend = passes(&[span(0, 9)]);
    weekend.rules[0].guard =
        Guard::within(Window { from: Some(Instant(0)), until: Some(Instant(2 * DAY)) }, Span::NONE);
    let mut twice_in_a_month = passes(&[span(1, 0)]);
    twice_in_a_month.rules[0].charges.push(Charge { owner: 1, limit: Limit::Count(2) });
    let up_to = |count| counted(&[(&["a"], &[(0, count)])]);
    vec![
        ("meter", passes(&[span(1, 0)]), passes(&[span(0, 31)]), Limit::Span(span(0, 30))),
        ("meter", twice_in_a_month, passes(&[span(1, 1)]), Limit::Span(span(0, 30))),
        ("in_step", passes(&[span(1, 0)]), passes(&[span(1, 0)]), Limit::Span(span(0, 30))),
        ("sum", two_and_three.clone(), up_to(5), Limit::Count(4)),
        ("window", weekend, passes(&[span(0, 2)]), Limit::Span(span(0, 1))),
        ("hall", up_to(5), two_and_three, Limit::Count(1)),
        ("invariant", up_to(2), ring, Limit::Count(0)),
        ("relay", passes(&[span(0, 4)]), passes(&[span(0, 2), span(0, 2)]), Limit::Span(span(0, 1))),
    ]
}

#[test]
#[ignore = "needs Coq"]
fn each_argument_is_certified_until_a_limit_is_tightened() {
    for (kind, first, mut second, tighter) in arguments() {
        let stored = certificate(&first, &second);
        let proof = &stored["forward"]["proof"];
        assert!(
            proof["bounds"][0]["by"].get(kind).or(proof["tallies"][0]["argument"].get(kind)).is_some(),
            "{stored}"
        );
        second.rules[0].charges[0].limit = tighter;
        // The other direction would fail too, and hide a fault in this one.
        let mut forged = certificate(&first, &second);
        forged["forward"] = stored["forward"].clone();
        let lines = certify(&[stored, forged]);
        assert_eq!([outcome(&lines[0]), outcome(&lines[1])], ["certified", "rejected"], "{kind}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn obligations_repeating_windows_and_thousands_of_assets_are_certified() {
    let (whole, split) = catalogue(4_000);
    let [eight, nine] = ["PT8H", "PT9H"].map(|hours| repeating(&[(9, "P1D", hours, None)]));
    let [ten_days, in_halves] =
        [&[(9, "P1D", "PT8H", Some(10))][..], &[(9, "P2D", "PT8H", Some(5)), (33, "P2D", "PT8H", Some(5))]]
            .map(repeating);
    let pairs = [(whole, split), (eight, nine), (ten_days, in_halves), (Licence::default(), obliged())];
    census_of(&pairs.map(|(first, second)| certificate(&first, &second)))
        .assert_common(&["certified"], 100.0);
}

#[test]
#[ignore = "needs Coq"]
fn what_is_not_proved_is_unsupported() {
    let office = repeating(&[(9, "P1D", "PT8H", None)]);
    let without_cases =
        certificate(&office, &repeating(&[(9, "P1D", "PT4H", None), (13, "P1D", "PT4H", None)]));
    let [billion, more] = [0, 1].map(|extra| counted(&[(&["a"], &[(0, 1_000_000_000 + extra)])]));
    let two_pools = counted(&[(&["a", "b"], &[(0, 1_000)]), (&["a"], &[(1, 1_000)])]);
    let nested = counted(&[(&["a"], &[(0, 2_000)]), (&["b"], &[(0, 2_000), (1, 1_000)])]);
    assert_eq!(compare(&nested, &two_pools).verdict(), Verdict::Equivalent);
    let (mut unknown, mut later) = (certificate(&office, &office), certificate(&office, &office));
    unknown["forward"] = json!({"unknown": "no reason"});
    later["first"]["axioms"] = json!([]);
    for line in certify(&[
        without_cases,
        certificate(&billion, &more),
        certificate(&nested, &two_pools),
        unknown,
        later,
    ]) {
        assert_eq!(outcome(&line), "unsupported");
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_two_checkers_agree_on_tampered_certificates() {
    let (certificates, census) = (sample(1_500, tampered()), Census::default());
    for (stored, line) in certificates.iter().zip(certify(&certificates)) {
        match checked(stored) {
            Ok(verdict) => assert!(
                line == format!("{verdict}: certified") || outcome(&line) == "unsupported",
                "{line}: {stored}"
            ),
            Err(cause) if cause.contains("` is wrong") && outcome(&line) == "certified" => {
                panic!("{cause}: {stored}")
            }
            Err(_) => {}
        }
        census.count(outcome(&line));
    }
    census.assert_common(&["certified", "rejected"], 5.0);
}

#[test]
#[ignore = "needs Coq"]
fn only_the_four_fields_are_read_and_anything_malformed_is_rejected() {
    let mut stored = certificate(&counted(&[(&["é 😀"], &[(0, 2)])]), &counted(&[(&["é 😀"], &[(0, 3)])]));
    stored["sources"] = json!({"anything": [1.5e3, null, true]});
    let text = serde_json::to_string_pretty(&stored).unwrap();
    let saved = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replacen("é 😀", r"\u00e9 \ud83d\ude00", 1).into_bytes(),
    ];
    assert_eq!(certify_files(&saved), ["wider: certified"; 3]);

    let twice = text.replacen('{', r#"{"second": {"clock": "seconds", "rules": [], "obligations": []},"#, 1);
    let damaged = [
        "",
        "{}",
        "[]",
        "null",
        "\"\\ud800\"",
        &"[".repeat(100_000),
        &text[..text.len() - 1],
        &(text.clone() + "x"),
        &twice,
    ];
    for line in certify_files(&damaged.map(|text| text.as_bytes().to_vec())) {
        assert_eq!(outcome(&line), "rejected");
    }
    let missing = run(root(), &["no such file".into(), "spec".into()]);
    assert_eq!(
        (missing.status.code(), String::from_utf8_lossy(&missing.stdout).matches("rejected\n").count()),
        (Some(1), 2)
    );
}

#[test]
#[ignore = "needs Coq"]
fn certificates_of_the_first_format_and_long_guards_are_certified() {
    let long = long_guards().into_iter().map(|(first, second)| certificate(&first, &second));
    census_of(&Vec::from_iter(kept().into_iter().chain(long))).assert_common(&["certified"], 100.0);
}
