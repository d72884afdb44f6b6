//! The model checker over all small wallets. `docs/theory/verification.md` states these bounds.

use rel_core::time::DAY;
use strum::VariantArray;

use rel_core::time::Instant;

use super::*;
use crate::choice::samples::{self, ENDS, Terms, a_or_b_when, days, later_losses, licence, table_2};
use crate::choice::{Chooser, Decision, Holdings};

/// Every ordered pair of licences that grant some of the songs on one of the terms.
fn pairs(songs: &[&str], terms: &[Terms]) -> Vec<[Licence; 2]> {
    let all: Vec<_> =
        songs.iter().flat_map(|songs| terms.iter().map(|&terms| licence(songs, terms))).collect();
    pairs_of(&all)
}

fn pairs_of(all: &[Licence]) -> Vec<[Licence; 2]> {
    all.iter().flat_map(|first| all.iter().map(|second| [first.clone(), second.clone()])).collect()
}

fn counts() -> Vec<Terms> {
    let counts = [Terms::FREE, Terms::count(1), Terms::count(2)];
    counts.into_iter().flat_map(|terms| [terms, terms.until(ENDS)]).collect()
}

fn faults(wallets: &[[Licence; 2]], algorithm: Algorithm, requests: usize) -> Vec<Fault> {
    let scenarios = wallets.iter().map(|wallet| Scenario::of(&wallet.each_ref(), algorithm)).collect();
    let found = System::new(scenarios, Budget::of(u64::MAX)).explore(requests);
    assert!(found.is_complete && found.states > wallets.len());
    println!("{algorithm}: {} wallets, {} states", wallets.len(), found.states);
    found.counterexamples.iter().map(|counterexample| counterexample.fault).collect()
}

/// Safety and the eventually part hold for all. Only `oma` loses rights needlessly, and only `lossless` has
/// no dilemmas.
fn check_all(wallets: &[[Licence; 2]], requests: usize) {
    assert_eq!(faults(wallets, Algorithm::Oma, requests), [Fault::NeedlessLoss, Fault::Dilemma]);
    assert_eq!(faults(wallets, Algorithm::Labels, requests), [Fault::Dilemma]);
    assert_eq!(faults(wallets, Algorithm::Lossless, requests), []);
}

#[test]
fn all_pairs_of_licences_with_counts_and_ends() {
    check_all(&pairs(&["A", "AB", "AC"], &counts()), 3);
}

#[test]
fn all_pairs_of_licences_with_each_kind_of_meter() {
    check_all(&pairs(&["A", "AB", "AC"], &samples::one_of_each_meter()), 2);
}

#[test]
fn all_pairs_of_licences_with_later_windows() {
    let [span, _, once, _] = samples::one_of_each_meter();
    let windows = [days(40, 45), !days(2, 40), samples::every(7, 5, Some(2))];
    let later = windows.iter().flat_map(|guard| [once, span].map(|terms| a_or_b_when(guard.clone(), terms)));
    let all: Vec<_> = later.chain(["A", "B", "AC"].map(|songs| licence(songs, once))).collect();
    check_all(&pairs_of(&all), 2);
}

#[test]
#[ignore = "takes about 20 seconds"]
fn more_pairs_of_licences_and_longer_runs() {
    let songs = ["A", "B", "C", "AB", "AC", "BC", "ABC"];
    check_all(&pairs(&songs, &counts()), 3);
    check_all(&pairs(&["A", "AB", "AC"], &samples::one_of_each_meter()), 3);
}

fn verdict(wallet: &[Licence], algorithm: Algorithm, requests: usize) -> Verdict {
    verify(&Vec::from_iter(wallet), algorithm, Some(requests)).verdict
}

fn counterexample(wallet: &[Licence], algorithm: Algorithm, requests: usize) -> (Fault, String) {
    let Verdict::Fails(found) = verdict(wallet, algorithm, requests) else {
        panic!("{algorithm} does not fail on {wallet:?}");
    };
    let mut chooser = Chooser::new(Holdings::new(wallet), algorithm);
    let steps: Vec<_> = found.history.uses().iter().map(|used| chooser.request(used)).collect();
    let [.., losing, denied] = &steps[..] else { panic!("too short") };
    assert!(losing.lost.contains(&found.right) && denied.decision == Decision::Deny);
    (found.fault, found.history.uses().iter().map(|used| used.asset.as_str()).collect())
}

#[test]
fn finds_the_loss_of_table_2_by_itself() {
    assert_eq!(counterexample(&table_2(), Algorithm::Oma, 6), (Fault::NeedlessLoss, "AB".into()));
    for algorithm in [Algorithm::Labels, Algorithm::Lossless] {
        let report = verify(&table_2().each_ref(), algorithm, None);
        assert!(matches!(report.verdict, Verdict::Holds));
        assert_eq!(report.covered.requests, USUAL_REQUESTS);
    }
}

#[test]
fn finds_the_loss_of_a_later_window() {
    for (number, wallet) in later_losses().iter().enumerate() {
        assert_eq!(counterexample(wallet, Algorithm::Oma, 2), (Fault::NeedlessLoss, "AB".into()), "{number}");
        for algorithm in [Algorithm::Labels, Algorithm::Lossless] {
            assert!(matches!(verdict(wallet, algorithm, 2), Verdict::Holds), "{number}, {algorithm}");
        }
    }
}

#[test]
fn many_earlier_dates_hide_neither_a_later_right_nor_a_later_choice() {
    let dated = |day| licence("Z", Terms::FREE.since(Instant(day * DAY)).until(Instant((day + 1) * DAY)));
    let from_day_30 = |terms: Terms| terms.since(Instant(30 * DAY));
    let choice =
        [a_or_b_when(days(40, 45), from_day_30(Terms::count(1))), licence("A", from_day_30(Terms::count(9)))];
    let wallet: Vec<_> = (0..20).map(dated).chain(choice).collect();
    assert_eq!(counterexample(&wallet, Algorithm::Oma, 1), (Fault::NeedlessLoss, "AB".into()));
    assert!(matches!(verdict(&wallet, Algorithm::Labels, 1), Verdict::Holds));
    let more_choices_than_moments: Vec<_> = (0..40).map(|day| dated(day / 2)).collect();
    assert!(matches!(verdict(&more_choices_than_moments, Algorithm::Oma, 1), Verdict::Unknown));
}

#[test]
fn labels_meet_a_dilemma_on_table_2_at_the_tenth_request() {
    assert!(matches!(verify(&table_2().each_ref(), Algorithm::Labels, Some(9)).verdict, Verdict::Holds));
    assert_eq!(counterexample(&table_2(), Algorithm::Labels, 10).0, Fault::Dilemma);
}

#[test]
fn the_claim_of_the_paper_fails_on_two_single_uses() {
    let wallet = ["AB", "AC"].map(|songs| licence(songs, Terms::count(1)));
    assert_eq!(counterexample(&wallet, Algorithm::Labels, 6), (Fault::Dilemma, "AB".into()));
    assert!(matches!(verify(&wallet.each_ref(), Algorithm::Lossless, Some(1000)).verdict, Verdict::Holds));
}

#[test]
fn a_chooser_that_miscounts_is_caught() {
    for &algorithm in Algorithm::VARIANTS {
        for (believed, fault) in [(3, Fault::Unsafe), (1, Fault::Unserved)] {
            let mut scenario = Scenario::of(&[&licence("A", Terms::count(2))], algorithm);
            scenario.chooser =
                Chooser::new(Holdings::new([&licence("A", Terms::count(believed))]), algorithm);
            let found = System::new(vec![scenario], Budget::of(u64::MAX)).explore(3);
            assert_eq!(found.counterexamples[0].fault, fault);
        }
    }
}

#[test]
fn a_spent_budget_is_no_pass() {
    let scenario = Scenario::of(&table_2().each_ref(), Algorithm::Labels);
    assert!(!System::new(vec![scenario], Budget::of(1000)).explore(6).is_complete);
}

#[test]
fn too_many_rights_are_no_pass_and_hide_no_simple_loss() {
    let others = ('a'..='z').map(|song| licence(&song.to_string(), Terms::count(1)));
    let wallet: Vec<_> = others.chain(table_2()).collect();
    let verdict = |algorithm| verdict(&wallet, algorithm, 1);
    assert!(matches!(verdict(Algorithm::Oma), Verdict::Fails(_)));
    assert!(matches!(verdict(Algorithm::Labels), Verdict::Unknown));
}
