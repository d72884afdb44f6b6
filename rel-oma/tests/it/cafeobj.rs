//! The CafeOBJ syntax, and the specification in `spec/` as real CafeOBJ runs it.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;
use rel_core::charging::{self, Outcome};
use rel_core::compare::Verdict;
use rel_core::time::{Instant, SECOND};
use rel_core::{Action as _, History, Institution, Language, Notes, Use};
use rel_oma::choice::{Algorithm, Chooser, Holdings};
use rel_oma::{Action, Oma, Rights};

use crate::support::{error, options, read, usage, verdict, write_text};

const SPECIFICATION: [&str; 5] = ["syntax", "permissions", "choice", "properties", "paper"];
const ACTIONS: [&str; 2] = ["play", "print"];
const ASSETS: [&str; 3] = ["a", "b", "c"];

fn random_guard(rng: &mut Rng) -> String {
    let terms = [
        format!("count {}", rng.u8(1..3)),
        format!("timed-count {} timer 2", rng.u8(1..3)),
        format!("from {}", Instant(rng.i128(0..4) * SECOND)),
        format!("until {}", Instant(rng.i128(3..9) * SECOND)),
        format!("interval PT{}S", rng.u8(1..4)),
        format!("accumulated PT{}S", rng.u8(1..5)),
    ];
    let odds = [2, 6, 8, 4, 7, 7];
    let terms: Vec<_> =
        terms.into_iter().zip(odds).filter(|(_, odds)| rng.u8(..*odds) == 0).map(|it| it.0).collect();
    if terms.is_empty() { "True".into() } else { terms.join(" and ") }
}

fn random_licence(rng: &mut Rng) -> Rights {
    let mut text = format!("agreement about {{{}}}", ASSETS.join(", "));
    for _ in 0..rng.u8(1..3) {
        let assets = ["a", "a, b", "a, c", "b, c", "a, b, c"][rng.usize(..5)];
        let actions = &ACTIONS[..rng.usize(1..=2)];
        let entries: Vec<_> =
            actions.iter().map(|action| format!("{} -> {action}", random_guard(rng))).collect();
        write!(text, " with {} -{{{assets}}}-> or[{}]", random_guard(rng), entries.join("; ")).unwrap();
    }
    read(text)
}

fn random_uses(rng: &mut Rng) -> Vec<Use> {
    let mut at = Instant(0);
    let uses = (0..5).map(|_| {
        at = at + rng.i128(0..4) * SECOND;
        let mut used = Use::new(ACTIONS[rng.usize(..5) / 4], ASSETS[rng.usize(..3)], at);
        used.lasts = rng.i128(0..4) * SECOND;
        used
    });
    uses.collect()
}

#[test]
fn a_module_reads_back_as_the_same_licence() {
    let odd_names = r#"agreement about {"a\"b\\", "é ", "urn:rel:name:x"} with True -> play"#;
    let licences = (0..200).map(|seed| random_licence(&mut Rng::with_seed(seed)));
    for rights in licences.chain([read(odd_names)]) {
        let text = write_text(&rights, "cafeobj");
        assert!(text.is_ascii() && !text.contains('\\'), "{text}");
        let again = read(format!("-- A comment.\n{}", text.replace('\n', "\r\n")));
        assert_eq!(verdict(&again, &rights), Verdict::Equivalent, "{text}");
        assert_eq!(write_text(&again, "cafeobj"), text);
    }
}

#[test]
fn what_the_specification_lacks_is_refused() {
    for (guard, cause) in [
        ("interval P1M", "months or years"),
        ("accumulated PT0.5S", "fractions"),
        ("individual {x}", "`individual`"),
    ] {
        let rights = read(format!("agreement about {{a}} with {guard} -> play"));
        let error = Oma::write(&rights, &options("cafeobj"), &mut Notes::default()).unwrap_err();
        assert!(error.message.contains(cause) && error.span.range().is_some(), "{error:?}");
    }
}

#[test]
fn a_module_that_is_cut_short_or_says_more_is_an_error() {
    let text = write_text(&read("agreement about {a} with count 2 -> play"), "cafeobj");
    for end in "mod!".len()..text.trim_end().len() {
        assert!(error(&text[..end]).0.contains("`--syntax cafeobj`"), "{}", &text[..end]);
    }
    assert_eq!(error(&text.replace("count(2)", "count(2) & other(1)")).1, "other(1)");
    assert_eq!(error(&format!("{text}red 1 .")).1, "red");
    assert!(error(&text.replace("on[\"a\"]", "on[\"b\"]")).0.contains("not about `b`"));
}

fn spec(files: &[&str]) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../spec");
    files.iter().map(|file| std::fs::read_to_string(folder.join(format!("{file}.cafe"))).unwrap()).collect()
}

/// The result of each reduction in a script. Fails on an error or a warning, or if a result is missing.
fn reduce(script: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script.cafe"), script).unwrap();
    let mut command = Command::new("cafeobj");
    command.args(["-q", "-batch", "script.cafe"]).current_dir(&folder).stdin(Stdio::null());
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let complaint =
        said.lines().find(|line| ["error", "warning"].iter().any(|it| line.to_lowercase().contains(it)));
    assert!(output.status.success() && complaint.is_none(), "{complaint:?} in\n{said}");
    let lines: Vec<_> = said.lines().collect();
    let results =
        lines.windows(2).filter(|pair| pair[1].contains("sec for parse")).map(|pair| pair[0].to_owned());
    let results: Vec<_> = results.collect();
    assert_eq!(results.len(), script.lines().filter(|line| line.trim_start().starts_with("red ")).count());
    results
}

/// Some reduction of a proof is not true once a part of the specification is replaced.
fn assert_noticed(right: &str, wrong: &str, proof: &str) {
    let specification = spec(&SPECIFICATION);
    assert_eq!(specification.matches(right).count(), 1, "{right}");
    let results = reduce(&(specification.replace(right, wrong) + &spec(&[proof])));
    assert!(results.iter().any(|result| result != "(true):Bool"), "{right}");
}

#[test]
#[ignore = "needs cafeobj"]
fn every_reduction_of_the_proof_scores_is_true() {
    let all = spec(&["all"]);
    let files: Vec<_> =
        all.lines().filter_map(|line| line.strip_prefix("input ")?.strip_suffix(".cafe")).collect();
    let results = reduce(&spec(&files));
    assert_eq!(results, vec!["(true):Bool"; 101]);
}

#[test]
#[ignore = "needs cafeobj"]
fn a_broken_algorithm_fails_its_proof() {
    let ignores_constraints =
        ("passes(able, R, All, U, L) = met(R, U, L)", "passes(able, R, All, U, L) = true");
    let overlooks_meters = ("keeps-each(rights(R), R + empty, All, X, T, L, L') and", "");
    let overlooks_last_uses = ("and not exhausts(All, X, T, L, charge(R, use(X, T, D), L))", "");
    let overlooks_later_rights = ("kept-at(Y, occasions(All, Y, T),", "kept-at(Y, T ~ no-time,");
    let ignores_labels = ("best(filter(A, All, U, L), All", "best(able, All");
    let serves_anything = ("if served(S, X, D) then charge(", "if true then charge(");
    let never_serves = ("eq served(S, X, D) = any(", "eq served(S, X, D) = false and any(");
    for ((right, wrong), proof) in [
        (ignores_constraints, "proofs/lemmas"),
        (overlooks_meters, "proofs/lemmas"),
        (overlooks_last_uses, "proofs/examples"),
        (overlooks_later_rights, "proofs/examples"),
        (serves_anything, "proofs/safety"),
        (ignores_labels, "proofs/examples"),
        (never_serves, "proofs/leads-to"),
    ] {
        assert_noticed(right, wrong, proof);
    }
}

#[test]
#[ignore = "needs cafeobj"]
fn a_disabled_constraint_or_a_reversed_order_fails_a_reduction() {
    for (right, wrong) in [
        ("= 0 < N and T <= first-start(O, T, L) + N .", "= true ."),
        ("= spent(O, L) < N and spent(O, L) + D <= N .", "= true ."),
        ("= uses(O, Least, L) < N .", "= true ."),
        ("= uses(O, 0, L) < N .", "= true ."),
        ("early(start(N), T) = T < N", "early(start(N), T) = false"),
        ("late(end(N), T) = N < T", "late(end(N), T) = false"),
        ("rank(K, N) before rank(K', N') =", "rank(K', N') before rank(K, N) ="),
        ("K == K' and N < N'", "K == K' and N' < N"),
    ] {
        assert_noticed(right, wrong, "proofs/constraints");
    }
}

#[test]
#[ignore = "needs cafeobj"]
fn the_reduction_of_the_paper_runs_as_printed() {
    let printed = "red Permitted(print,ebook,contentID2) in permissionSET";
    assert!(spec(&["proofs/figure-1"]).contains(printed));
    let figure_1 = include_str!("../../../examples/figure-1.oma.xml");
    let without_print = "agreement about {ContentID1, ContentID2} with True -> display";
    for (licence, answer) in [(figure_1, "(true):Bool"), (without_print, "(false):Bool")] {
        let question = format!(
            "open PAPER + LICENCE .\n  op permissionSET : -> ResultSet .
            eq permissionSET = F(licence, add(ebook, contentID2, em-aboutset), emreset) .\n{printed} .\nclose\n"
        );
        let module = write_text(&read(licence), "cafeobj");
        assert_eq!(reduce(&[spec(&SPECIFICATION), module, question].concat()), [answer]);
    }
}

/// Plays uses through an algorithm. A digit for each, the first lowest: 1 or 2 for the licence, 3 for none.
const PAYERS: &str = "
mod! PAYERS { pr(CHOICE)
  op payers : Algorithm Nat Wallet History Log -> Nat
  op paid-by : Rule Algorithm Nat Wallet Use History Log -> Nat
  var A : Algorithm  vars N O O' : Nat  var W : Wallet  var U : Use  var H : History  var L : Log
  var Xs : Rights  vars G G' : Guard
  eq payers(A, N, W, done, L) = 0 .
  eq payers(A, N, W, U >> H, L) = if any(able, W, W, U, L) then paid-by(choose(A, W, U, L), A, N, W, U, H, L)
    else 3 + 10 * payers(A, N, W, H, L) fi .
  eq paid-by(rule(Xs, O, G, O', G'), A, N, W, U, H, L)
    = (if O < 2 * N then 1 else 2 fi) + 10 * payers(A, N, W, H, charge(rule(Xs, O, G, O', G'), U, L)) .
}
";

fn history(uses: &[Use]) -> String {
    let term = |Use { action, asset, at, lasts, .. }: &Use| {
        format!("use(Permitted({action}, \"{asset}\"), {}, {}) >> ", at.0 / SECOND, lasts / SECOND)
    };
    uses.iter().map(term).collect::<String>() + "done"
}

/// Questions to the specification about the `wallet` of two licences, each with our own answer.
fn questions(licences: &[Rights; 2], uses: &[Use]) -> Vec<(String, String)> {
    let own: Vec<_> = uses.iter().map(|used| used.with_action(Action::named(&used.action))).collect();
    let truth = |outcome| format!("({}):Bool", outcome == Outcome::Allowed);
    let mut questions = Vec::new();
    for (number, used) in uses.iter().enumerate() {
        let outcome = Oma::satisfies(&History::from_iter(own[..=number].to_vec()), &licences.each_ref());
        questions.push((format!("allows(wallet, {}, no-use)", history(&uses[..=number])), truth(outcome)));
        let mut least = own[number].clone();
        least.lasts = 0;
        let (right, at) = (format!("Permitted({}, \"{}\")", used.action, used.asset), used.at.0 / SECOND);
        let outcome = charging::evaluate::<Oma>(&licences.each_ref(), &[], &least).outcome;
        questions.push((format!("{right} in permissionSet(wallet, {at}, no-use)"), truth(outcome)));
    }
    let wallet = licences.each_ref().map(usage);
    for algorithm in [Algorithm::Oma, Algorithm::Labels] {
        let mut chooser = Chooser::new(Holdings::new(&wallet), algorithm);
        let rules: Vec<_> = uses.iter().map(|used| chooser.request(used).rule).collect();
        let digit =
            |rule: &Option<_>| rule.map_or(3, |rule| chooser.holdings().way(rule).licence() + 1).to_string();
        let question =
            format!("payers({algorithm}, size(add(first, empty)), wallet, {}, no-use)", history(uses));
        questions.push((question, format!("({}):NzNat", rules.iter().rev().map(digit).collect::<String>())));
    }
    questions
}

#[test]
#[ignore = "needs cafeobj"]
fn cafeobj_and_the_evaluator_answer_alike() {
    let (mut script, mut asked) = (spec(&SPECIFICATION) + PAYERS, Vec::new());
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let licences = [random_licence(&mut rng), random_licence(&mut rng)];
        for (rights, name) in licences.iter().zip(["first", "second"]) {
            script += &write_text(rights, "cafeobj")
                .replace("LICENCE", &format!("{name}-{seed}"))
                .replace("licence", name);
        }
        writeln!(script, "open PAYERS + first-{seed} + second-{seed} .\n  op wallet : -> Wallet .").unwrap();
        script += "  eq wallet = add(second, add(first, empty)) .\n";
        for (question, answer) in questions(&licences, &random_uses(&mut rng)) {
            writeln!(script, "  red {question} .").unwrap();
            asked.push((seed, question, answer));
        }
        script += "close\n";
    }
    for ((seed, question, ours), theirs) in asked.iter().zip(reduce(&script)) {
        assert_eq!(*ours, theirs, "seed {seed}: {question}");
    }
    let answered = |answer: &str| asked.iter().filter(|(.., ours)| ours.contains(answer)).count();
    assert!(answered("true") > 50 && answered("false") > 50);
    assert!(asked.windows(2).any(|pair| pair[0].1.starts_with("payers(oma") && pair[0].2 != pair[1].2));
}
