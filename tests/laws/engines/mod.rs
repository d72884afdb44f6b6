//! Compiled policies decide as `rel` does, on Cedar and on two interpreters of Rego.
//!
//! `cargo test --workspace --test laws engines -- --ignored` runs them through whole histories, on the versions in
//! `.ci/requirements.txt`. A denial may differ from `rel eval` only under `narrower`, or where a value is mistyped or a
//! required one is missing. Cedar's validator must accept each policy with its schema.

mod input;
mod written;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

use rel_core::{Name, Use};
use rel_translator::{
    Compilation, CompileOptions, CompileVerdict, Decision, Engine, History, Licence, Licences, ReadOptions,
};
use serde_json::{Value, json};

use self::input::Step;
use crate::generate::{GeneratedText, Plan, meaning, read};
use crate::run::for_all;

const LICENCES_PER_LANGUAGE: u32 = 40;

/// A licence, and uses in time order.
struct Case {
    text: String,
    /// What `--facts` supplies, in Turtle.
    facts: Option<&'static str>,
    uses: Vec<Use>,
}

/// A case compiled for one engine.
struct Job<'a> {
    case: &'a Case,
    licences: Licences,
    compilation: Compilation,
    json_schema: Option<String>,
    steps: Vec<Step>,
}

type Counts = BTreeMap<(String, &'static str), u32>;

fn generated<L: GeneratedText>() -> Vec<Case> {
    let cases = RefCell::new(Vec::new());
    for_all(LICENCES_PER_LANGUAGE, (L::texts(), [Plan::any(), Plan::any(), Plan::any()]), |(text, plans)| {
        let guide = meaning::<L>(&read::<L>(text.as_bytes()));
        let mut uses = Vec::new();
        for used in plans.iter().flat_map(|plan| plan.history::<Name>(&guide).uses().to_vec()) {
            uses.extend(std::iter::repeat_n(used.clone(), used.times as usize));
        }
        uses.sort_by_key(|used| used.at);
        cases.borrow_mut().push(Case { text, facts: None, uses });
    });
    cases.into_inner()
}

fn job(case: &Case, engine: Engine) -> Option<Job<'_>> {
    let with_facts =
        |options: ReadOptions, facts: &&str| options.setting_with_file("facts", "", facts.as_bytes());
    let reading = case.facts.iter().try_fold(ReadOptions::default(), with_facts).unwrap();
    let licence = Licence::parse("licence", &case.text, &reading).unwrap();
    let options = CompileOptions::to(engine).allow_narrower(true);
    let compilation = licence.compile_for(&options).ok()?;
    let is_exact = licence.compile_for(&CompileOptions::to(engine)).is_ok();
    assert_eq!(is_exact, compilation.verdict == CompileVerdict::Compiled);
    let json_schema = licence.compile_for(&options.json_schema(true)).unwrap().schema;
    let steps = input::steps(&case.uses, &compilation);
    Some(Job { case, licences: licence.into(), compilation, json_schema, steps })
}

/// For each job and engine, the meters charged at each step that was allowed.
fn answers(jobs: &[Job]) -> Vec<BTreeMap<String, Vec<Option<Vec<String>>>>> {
    let described = jobs.iter().map(|job| {
        let mut described = json!(job.compilation);
        described["json_schema"] = json!(job.json_schema);
        described["steps"] = job.steps.iter().map(Step::described).collect();
        described
    });
    let mut python = Command::new("python3")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/laws/engines/run_engines.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    python.stdin.take().unwrap().write_all(Value::from_iter(described).to_string().as_bytes()).unwrap();
    let output = python.wait_with_output().unwrap();
    assert!(output.status.success(), "an engine failed");
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Holds one engine's answers against `rel`, which is told of the uses that the engine let happen.
fn judge(job: &Job, engine: &str, charges: &[Option<Vec<String>>], counts: &mut Counts) {
    let is_exact = job.compilation.verdict == CompileVerdict::Compiled;
    let mut count = |kind| *counts.entry((engine.into(), kind)).or_default() += 1;
    count(if is_exact { "exact licences" } else { "narrower licences" });
    assert_eq!(charges.len(), job.steps.len());
    let mut past = Vec::new();
    for (step, charge) in job.steps.iter().zip(charges) {
        let permits = |past: &[_]| {
            let decision = job.licences.eval(&step.request, &History::from_iter(past.to_vec())).decision;
            assert_ne!(decision, Decision::Unknown);
            decision == Decision::Permit
        };
        let (allowed, permitted) = (charge.is_some(), permits(&past));
        let must_agree = is_exact && step.is_faithful;
        let is_unread = charge.iter().flatten().any(|name| step.spoils_meter(name));
        assert!(
            (allowed == permitted || permitted && !must_agree) && !is_unread,
            "{engine} answers {charge:?} to {}\nwhere rel permits: {permitted}, after {past:#?}\n{}\n{}",
            step.described(),
            job.case.text,
            job.compilation.policy
        );
        count(match charge {
            None if step.fault.is_some() => "denied with a fault",
            _ if !must_agree => "not required to agree",
            Some(meters) if meters.is_empty() => "permitted free",
            Some(_) => "permitted and charged",
            None if permits(&[]) => "denied by a meter",
            None => "denied",
        });
        past.extend((allowed && step.happens).then(|| step.request.clone()));
    }
}

/// Runs the cases on all three engines, and asserts that each saw at least so many of each kind of answer.
fn agree(cases: &[Case], least: &[(&'static str, u32)]) {
    let jobs = cases.iter().flat_map(|case| [Engine::Rego, Engine::Cedar].map(|engine| job(case, engine)));
    let (jobs, mut counts) = (Vec::from_iter(jobs.flatten()), Counts::new());
    for (job, answers) in jobs.iter().zip(answers(&jobs)) {
        answers.iter().for_each(|(engine, charges)| judge(job, engine, charges, &mut counts));
    }
    println!("{counts:?}");
    for engine in ["Cedar", "Regorus", "rego-cpp"] {
        for &(kind, least) in least {
            let seen = counts.get(&(engine.into(), kind)).copied().unwrap_or(0);
            assert!(seen >= least, "only {seen} cases of `{kind}` on {engine}");
        }
    }
}

const ENOUGH: &[(&str, u32)] = &[
    ("exact licences", 15),
    ("narrower licences", 3),
    ("permitted free", 15),
    ("permitted and charged", 30),
    ("denied by a meter", 8),
    ("denied", 20),
    ("denied with a fault", 50),
];

#[test]
#[ignore = "needs cedarpy, Regorus and rego-cpp"]
fn generated_oma_is_enforced() {
    agree(&generated::<rel_oma::Oma>(), ENOUGH);
}

#[test]
#[ignore = "needs cedarpy, Regorus and rego-cpp"]
fn generated_odrl_is_enforced() {
    agree(&generated::<rel_odrl::Odrl>(), ENOUGH);
}

#[test]
#[ignore = "needs cedarpy, Regorus and rego-cpp"]
fn generated_xrml_is_enforced() {
    agree(&generated::<rel_xrml::Xrml>(), ENOUGH);
}

#[test]
#[ignore = "needs cedarpy, Regorus and rego-cpp"]
fn odd_names_values_and_memberships_are_enforced() {
    let cases = written::cases();
    assert!(cases.iter().all(|case| job(case, Engine::Rego).is_some() && job(case, Engine::Cedar).is_some()));
    let least = [("exact licences", cases.len() as u32 - 4), ("permitted free", 50), ("denied", 50)];
    agree(&cases, &least);
}

#[test]
#[ignore = "needs cedarpy, Regorus and rego-cpp"]
fn a_second_spelling_hides_nothing() {
    let (keys, members) = (written::respelt_keys(), written::respelt_members());
    // For Cedar it is the caller that follows the links of `part_of`.
    let on_rego = keys.iter().chain(&members).map(|case| job(case, Engine::Rego));
    let on_cedar = keys.iter().map(|case| job(case, Engine::Cedar));
    let mut jobs = Vec::from_iter(on_rego.chain(on_cedar).map(Option::unwrap));
    for job in &mut jobs {
        job.steps = job.case.uses.iter().map(|used| Step::unabridged(used, &job.compilation)).collect();
    }
    for (job, answers) in jobs.iter().zip(answers(&jobs)) {
        for (engine, charges) in &answers {
            judge(job, engine, charges, &mut Counts::new());
            assert!(charges[0].is_some() && charges[1..].iter().all(Option::is_none), "{}", job.case.text);
        }
    }
}
