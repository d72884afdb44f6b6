//! A history is allowed by the intersection of two licences exactly when both allow it.

use proptest::collection::vec;
use proptest::prelude::*;
use rel_core::charging::Outcome;
use rel_core::usage::{self, Usage};
use rel_core::{History, Institution, Language, Name, product};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_translator::{Allow, Decision, Licence, Overlap, TranslateOptions, Verdict};
use rel_xrml::Xrml;

use crate::comparison::{counted, neighbours};
use crate::generate::{Generated, GeneratedText, Plan, meaning, read};
use crate::review::{decision, pairs};
use crate::run::{Census, for_all};

fn allows<I: Institution>(sentence: &I::Sentence, history: &History) -> bool {
    let own = history.uses().iter().map(|it| it.with_action(rel_core::Action::named(&it.action))).collect();
    I::satisfies(&own, &[sentence]) == Outcome::Allowed
}

/// Histories that aim at each of the licences.
fn histories(plans: &[Plan], guides: [&usage::Licence; 3]) -> Vec<History> {
    plans.iter().flat_map(|plan| guides.map(|guide| plan.history::<Name>(guide))).collect()
}

fn products_are_exact(cases: u32, licences: impl Strategy<Value = (usage::Licence, usage::Licence)>) {
    let census = Census::default();
    for_all(cases, (licences, vec(Plan::any(), 12)), |((first, second), plans)| {
        let product = product::of(&first, &second);
        for history in histories(&plans, [&first, &second, &product.licence]) {
            let both = allows::<Usage>(&first, &history) && allows::<Usage>(&second, &history);
            let allowed = allows::<Usage>(&product.licence, &history);
            assert!(allowed == both || both && product.shortfall.is_some(), "{history:?} under {product:#?}");
            census.count(if both { "allowed" } else { "refused" });
        }
    });
    census.assert_common(&["allowed", "refused"], 5.0);
}

#[test]
fn the_product_of_usage_licences_is_exact() {
    let unrelated =
        (Usage::seeds(), Usage::seeds()).prop_map(|(a, b)| (Usage::sentence(&a), Usage::sentence(&b)));
    products_are_exact(300, prop_oneof![unrelated, neighbours()]);
}

#[test]
fn counts_that_overlap_in_any_way_are_kept() {
    const ASSETS: [&[&str]; 4] = [&["a"], &["b"], &["a", "b"], &["b", "c"]];
    let licence = || {
        vec((0..ASSETS.len(), vec((0..3u32, 1..5u64), 1..3)), 1..4).prop_map(|rules| {
            counted(&Vec::from_iter(rules.iter().map(|(assets, counts)| (ASSETS[*assets], &counts[..]))))
        })
    };
    products_are_exact(200, (licence(), licence()));
}

/// The sources and what is written are each judged in their own language.
fn written_intersections_are_exact<A: GeneratedText, B: GeneratedText, To: Language>(least_written: f64) {
    let (verdicts, outcomes) = (Census::default(), Census::default());
    for_all(100, (pairs::<A, B>(), vec(Plan::any(), 6)), |(texts, plans)| {
        let [first, second] = texts.each_ref().map(|text| text.parse::<Licence>().unwrap());
        let (one, other) = (A::sentence(&texts[0]), B::sentence(&texts[1]));
        let both = |history: &History| allows::<A>(&one, history) && allows::<B>(&other, history);
        let guides = [A::guide(&one), B::guide(&other)];
        let intersection = first.intersect(&second);
        assert_eq!(intersection.witness.is_some(), intersection.verdict == Overlap::Overlap);
        let Some(witness) = &intersection.witness else {
            if intersection.verdict == Overlap::Disjoint {
                assert!(!intersection.exclusions.is_empty());
                assert!(!histories(&plans, [&guides[0], &guides[1], &guides[0]]).iter().any(both));
            }
            return verdicts.count(if intersection.verdict == Overlap::Disjoint {
                "disjoint"
            } else {
                "unknown"
            });
        };
        verdicts.count("overlap");
        assert_eq!([&first, &second].map(|it| decision(it, witness)), [Decision::Permit; 2]);

        let options = TranslateOptions::to(To::NAME.parse().unwrap());
        let written = intersection.translate(&options).or_else(|refusal| {
            outcomes.count(if refusal.report.comparison.verdict == Verdict::Unknown {
                "unproved"
            } else {
                "refused"
            });
            intersection.translate(&options.allow(Allow::Narrower))
        });
        let Ok(written) = written else { return };
        let is_exact = written.report.comparison.verdict == Verdict::Equivalent;
        is_exact.then(|| outcomes.count("written"));
        let sentence = read::<To>(written.bytes());
        for history in histories(&plans, [&guides[0], &guides[1], &meaning::<To>(&sentence)]) {
            let (allowed, both) = (allows::<To>(&sentence, &history), both(&history));
            assert!(allowed == both || both && !is_exact, "{history:?} under {}", written.text().unwrap());
        }
    });
    verdicts.assert_common(&["overlap", "disjoint"], 10.0);
    outcomes.assert_common(&["written"], least_written);
    assert!(verdicts.percent("unknown") <= 5.0 && outcomes.percent("unproved") <= 5.0);
}

#[test]
fn oma_with_oma() {
    written_intersections_are_exact::<Oma, Oma, Oma>(50.0);
}

#[test]
fn odrl_with_odrl() {
    written_intersections_are_exact::<Odrl, Odrl, Odrl>(30.0);
}

#[test]
fn xrml_with_xrml() {
    written_intersections_are_exact::<Xrml, Xrml, Xrml>(50.0);
}

#[test]
fn oma_with_odrl_in_xrml() {
    written_intersections_are_exact::<Oma, Odrl, Xrml>(30.0);
}

#[test]
fn odrl_with_xrml_in_oma() {
    written_intersections_are_exact::<Odrl, Xrml, Oma>(5.0);
}

#[test]
fn xrml_with_oma_in_odrl() {
    written_intersections_are_exact::<Xrml, Oma, Odrl>(50.0);
}
