//! From usage licences, however their rules are cut, to OMA's two levels.

use fastrand::Rng;
use rel_core::compare::{Verdict, compare};
use rel_core::time::{Duration, SECOND};
use rel_core::usage::{Guard, Licence, Names, Rule};
use rel_core::{Allow, Charge, Diagnostic, Language, Limit, Morphism, Notes};
use rel_oma::{Oma, Rights};

use crate::support::*;

const TERMS: &[&str] = &[
    "count 0",
    "count 2",
    "count 3",
    "timed-count 2 timer 30",
    "timed-count 3 timer 10",
    "interval P1M",
    "interval P30D",
    "interval PT1H",
    "accumulated PT1H",
    "from 2026-01-05",
    "until 2026-01-31",
    "individual {u, v}",
    "individual {v, w}",
    "system {s, t}",
    "tracked",
    "accumulated PT1.5S",
];

fn any_licence(rng: &mut Rng) -> String {
    let guard = |rng: &mut Rng| {
        let terms = (0..rng.usize(0..3)).map(|_| rng.choice(TERMS).unwrap().to_string());
        terms.chain(["True".to_owned()]).collect::<Vec<_>>().join(" and ")
    };
    let permission = |rng: &mut Rng| {
        let mut actions = vec!["play", "display", "print", "export-copy"];
        actions.retain(|_| rng.bool());
        let entries: Vec<_> = actions.iter().map(|action| format!("{} -> {action}", guard(rng))).collect();
        let assets = rng.choice(["a", "b, c", "a, b", "a, b, c"]).unwrap();
        format!(" with {} -{{{assets}}}-> or[{}]", guard(rng), entries.join("; "))
    };
    (0..rng.usize(1..4)).fold("agreement about {a, b, c}".to_owned(), |text, _| text + &permission(rng))
}

/// The same licence with a rule for each action, asset, party and system, in any order.
fn shattered(mut licence: Licence, rng: &mut Rng) -> Licence {
    let each = |names: &Names| match names {
        Names::Any => vec![Names::Any],
        Names::Only(names) => names.iter().cloned().map(Names::one).collect(),
    };
    let choices = |guard: &Guard| match guard.conjuncts().iter().find(|part| matches!(part, Guard::Any(_))) {
        Some(Guard::Any(choices)) => {
            choices.iter().map(|it| Guard::all([it.clone(), guard.clone()])).collect()
        }
        _ => vec![guard.clone()],
    };
    let mut split =
        |parts: &dyn Fn(&Rule) -> Vec<Rule>| licence.rules = licence.rules.iter().flat_map(parts).collect();
    split(&|rule| each(&rule.actions).into_iter().map(|actions| Rule { actions, ..rule.clone() }).collect());
    split(&|rule| each(&rule.assets).into_iter().map(|assets| Rule { assets, ..rule.clone() }).collect());
    split(&|rule| each(&rule.parties).into_iter().map(|parties| Rule { parties, ..rule.clone() }).collect());
    split(&|rule| choices(&rule.guard).into_iter().map(|guard| Rule { guard, ..rule.clone() }).collect());
    rng.shuffle(&mut licence.rules);
    licence
}

/// The licence in OMA REL, as it reads once written.
fn express(licence: &Licence, syntax: &'static str, allow: Option<Allow>) -> Result<Rights, Diagnostic> {
    let mut options = options(syntax);
    options.allow = allow;
    Ok(read(write(&Oma::from_usage(&options).sentence(licence, &mut Notes::default())?, syntax)))
}

#[test]
fn every_licence_is_recovered_from_its_shards() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let text = any_licence(&mut rng);
        let rights = read(&text);
        let recovered = express(&shattered(usage(&rights), &mut rng), "xml", None).unwrap();
        assert_eq!(verdict(&rights, &recovered), Verdict::Equivalent, "{text}");
    }
}

#[test]
fn the_clock_outlives_the_only_fraction() {
    let rights =
        read("agreement about a with or[interval PT1H -> play; count 0 and interval PT1.5S -> print]");
    assert_eq!(verdict(&rights, &express(&usage(&rights), "xml", None).unwrap()), Verdict::Equivalent);
}

#[test]
fn the_result_is_laid_out_as_a_person_would() {
    for name in ["album.oma.xml", "rental.oma.xml", "table-2-licence-1.oma.xml"] {
        let rights = read(example(name));
        assert_eq!(express(&usage(&rights), "xml", None).unwrap(), rights, "{name}");
    }
}

/// An action, its assets, and the limits that it sets on numbered meters.
type Sketch<'a> = (&'a str, &'a str, &'a [(u32, Limit)]);

fn rules(rules: &[Sketch<'_>]) -> Licence {
    let rule = |&(action, assets, charges): &Sketch<'_>| Rule {
        actions: Names::one(action),
        assets: assets.split(' ').map(Into::into).collect(),
        charges: charges.iter().map(|&(owner, limit)| Charge { owner, limit }).collect(),
        ..Rule::default()
    };
    Licence { rules: rules.iter().map(rule).collect(), ..Licence::default() }
}

#[track_caller]
fn assert_approximated(licence: &Licence, syntax: &'static str, cause: &str) {
    let refusal = express(licence, syntax, None).unwrap_err().message;
    assert!(refusal.contains(cause), "{refusal}");
    for (allow, expected) in [(Allow::Narrower, Verdict::Narrower), (Allow::Wider, Verdict::Wider)] {
        let image = usage(&express(licence, syntax, Some(allow)).unwrap());
        assert_eq!(compare(licence, &image).verdict(), expected, "{cause}");
        assert!(!image.rules.is_empty(), "{cause}");
    }
}

#[test]
fn sharing_that_does_not_fit_is_refused_or_approximated() {
    let [two, three] = [2, 3].map(Limit::Count);
    let month = Limit::Span("P1M".parse().unwrap());
    let different_assets = |limit| rules(&[("play", "a b", &[(0, limit)]), ("print", "a", &[(0, limit)])]);
    assert_approximated(&different_assets(two), "xml", "different assets");
    assert_approximated(&different_assets(month), "xml", "different assets");
    let limits = rules(&[("play", "a", &[(0, two)]), ("print", "a", &[(0, three)])]);
    assert_approximated(&limits, "xml", "different limits");
    let nested = [(0, three), (1, two)];
    let levels = rules(&[("play", "a", &nested), ("print", "a", &nested), ("display", "a", &nested[..1])]);
    assert_approximated(&levels, "xml", "only some of the actions");
}

#[test]
fn a_limit_that_is_lacking_becomes_the_nearest() {
    let under_a_month = Limit::Span(Duration { months: 1, nanos: -SECOND });
    assert_approximated(&rules(&[("play", "a", &[(0, under_a_month)])]), "xml", "P1M less PT1S");
    let of = |permissions| usage(&read(format!("agreement about a with {permissions}")));
    assert_approximated(&of("timed-count 2 timer 30 -> play"), "1.0", "2 uses of PT30S");
    assert_approximated(&of("or[play; individual u -> print]"), "wbxml", "only `u`");
    assert_approximated(&of("count 1 -> play with interval P1D -> play"), "1.0", "second set of terms");
}

#[test]
fn an_action_that_is_lacking_can_only_be_left_out() {
    let licence = rules(&[("play", "a", &[]), ("modify", "a", &[])]);
    assert!(express(&licence, "xml", Some(Allow::Wider)).unwrap_err().message.contains("`modify`"));
    let narrowed = express(&licence, "xml", Some(Allow::Narrower)).unwrap();
    assert_eq!(verdict(&narrowed, &read("agreement about a with play")), Verdict::Equivalent);
}
