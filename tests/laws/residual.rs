//! The residual law: the residual allows a continuation exactly when the original, with its past charges fixed,
//! allows the past and that continuation. The original is judged by brute force.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::Index;
use rel_core::charging::{Outcome, Way};
use rel_core::usage::{Licence, Usage};
use rel_core::{History, Institution, Meter, Reading, Use};

use crate::brute_force::{States, Ways, ways};
use crate::generate::{Generated, Plan};
use crate::run::{Census, for_all};

/// Charges each use to any one way that has room, and passes over those for which there is none.
fn charge(licence: &Licence, past: &[Use], picks: &[Index]) -> (States, BTreeMap<Meter, Reading>) {
    let (mut states, mut readings) = (States::fresh(), BTreeMap::new());
    let singly = past.iter().flat_map(|used| std::iter::repeat_n(used, used.times as usize));
    for (used, pick) in singly.zip(picks.iter().cycle()) {
        let (at, lasts) = (licence.clock.instant(used.at), licence.clock.length(used.lasts));
        let after = |way: &Vec<_>| states.after(&Ways::from([way.clone()]), at, lasts);
        let open: Vec<_> = ways(licence, used).into_iter().filter(|way| after(way).is_allowed()).collect();
        if open.is_empty() {
            continue;
        }
        states = after(pick.get(&open));
        let way = Way::new(0, licence.clock, pick.get(&open).iter().copied());
        for account in way.accounts() {
            let reading = readings.entry(account.1).or_default();
            *reading = way.advance(account, *reading, used.at, used.lasts, 1);
        }
    }
    (states, readings)
}

fn residual_law<I: Generated>() {
    let census = Census::default();
    let cases = prop::collection::vec((Plan::any(), Plan::any(), any::<Index>(), any::<[Index; 4]>()), 8);
    for_all(200, (I::seeds(), cases), |(seed, cases)| {
        let licence = I::guide(&I::sentence(&seed));
        for (first, second, cut, picks) in cases {
            let plans = [&first, &second].map(|plan| plan.history(&licence).uses().to_vec());
            let history: History = plans.into_iter().flatten().collect();
            let (past, future) = history.uses().split_at(1 + cut.index(history.uses().len() - 1));
            let (mut states, readings) = charge(&licence, past, &picks);
            let residual = licence.residual(|meter| readings.get(&meter).copied().unwrap_or_default());
            let has_moved = readings.values().any(|reading| reading.0.is_some());
            assert_eq!(residual.about.fingerprint != licence.about.fingerprint, has_moved);

            // The continuation grows by each use that is allowed, so that it reaches the end of the meters.
            let mut allowed: Vec<Use> = Vec::new();
            for used in future {
                let continuation: History = allowed.iter().chain([used]).cloned().collect();
                let (after, outcome) =
                    (states.after_use(&licence, used), Usage::satisfies(&continuation, &[&residual]));
                assert_eq!(
                    outcome == Outcome::Allowed,
                    after.is_allowed(),
                    "{continuation:#?} after {past:#?}"
                );
                if after.is_allowed() {
                    states = after;
                    allowed.push(used.clone());
                }
                if has_moved {
                    census.count(match (outcome, Usage::satisfies(&continuation, &[&licence])) {
                        (Outcome::Allowed, _) => "allowed",
                        (_, Outcome::Allowed) => "refused for the past",
                        _ => "refused anyway",
                    });
                }
            }
        }
    });
    census.assert_common(&["allowed", "refused for the past"], 5.0);
}

#[test]
fn usage_residual() {
    residual_law::<Usage>();
}

#[test]
fn oma_residual() {
    residual_law::<rel_oma::Oma>();
}

#[test]
fn xrml_residual() {
    residual_law::<rel_xrml::Xrml>();
}

#[test]
fn odrl_residual() {
    residual_law::<rel_odrl::Odrl>();
}
