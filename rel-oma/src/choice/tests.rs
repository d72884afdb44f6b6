//! The algorithms on the paper's cases, and against brute force on generated wallets.

use fastrand::Rng;
use rel_core::time::{DAY, Duration, Instant};
use rel_core::usage::{Guard, Licence, Names, Rule};
use rel_core::{Charge, Limit, Use};
use strum::VariantArray;

use super::samples::{
    ENDS, MINUTE, Terms, a_or_b_when, b_when, days, every, later_losses, licence, one_of_each_meter, play,
    rule, table_2,
};
use super::*;
use crate::verify::oracle::{Budget, Entry, Oracle};

/// For each request: the number of the licence that pays or `-`, and the songs lost.
fn run(wallet: &[Licence], algorithm: Algorithm, songs: &str) -> String {
    let mut chooser = Chooser::new(Holdings::new(wallet), algorithm);
    let steps = songs.chars().map(|song| {
        let step = chooser.request(&play(song));
        let payer =
            step.rule.map_or("-".into(), |rule| (chooser.holdings().way(rule).licence() + 1).to_string());
        step.lost.iter().fold(payer, |text, right| text + &right.asset)
    });
    steps.collect::<Vec<_>>().join(" ")
}

#[test]
fn only_oma_loses_song_b_of_table_2() {
    assert_eq!(run(&table_2(), Algorithm::Oma, "AB"), "1B -");
    assert_eq!(run(&table_2(), Algorithm::Labels, "AB"), "2 1");
    assert_eq!(run(&table_2(), Algorithm::Lossless, "AB"), "2 1");
}

#[test]
fn only_lossless_keeps_both_sides_of_a_dilemma() {
    let wallet = ["AB", "AC"].map(|songs| licence(songs, Terms::count(1)));
    assert_eq!(run(&wallet, Algorithm::Labels, "ABC"), "1B - 2A");
    assert_eq!(run(&wallet, Algorithm::Lossless, "ABC"), "1 1AC -");
    assert_eq!(run(&wallet, Algorithm::Lossless, "ACB"), "1 2AB -");
}

#[test]
fn lossless_charges_anew_at_the_end_of_a_month() {
    let spans = [Duration::fixed(DAY), Duration { months: 1, nanos: 0 }];
    let mut wallet = spans.map(|_| licence("A", Terms::FREE));
    for (licence, span) in wallet.iter_mut().zip(spans) {
        licence.rules[0].charges = vec![Charge { owner: 0, limit: Limit::Span(span) }];
    }
    let mut chooser = Chooser::new(Holdings::new(&wallet), Algorithm::Lossless);
    // The last is noon on 30 March, from which a month ends later than from the next midnight.
    for at in [0, 2 * DAY, 88 * DAY + DAY / 2] {
        let mut used = play('A');
        used.at = Instant(at);
        assert_eq!(chooser.request(&used).decision, Decision::Permit);
    }
}

#[test]
fn oma_follows_its_order_and_then_the_input() {
    let [span, timed, count, budget] = one_of_each_meter();
    let soon = count.until(Instant(2 * DAY));
    let order = [Terms::FREE, soon, Terms::FREE.until(ENDS), count.since(Instant(0)), span, timed, count];
    for (place, &better) in order.iter().enumerate() {
        for &worse in &order[place + 1..] {
            assert_eq!(run(&[licence("A", worse), licence("A", better)], Algorithm::Oma, "A"), "2");
        }
    }
    for tie in [[count, budget], [budget, count], [Terms::count(9), count]] {
        assert_eq!(run(&tie.map(|terms| licence("A", terms)), Algorithm::Oma, "A"), "1");
    }
}

#[test]
fn labels_spare_a_right_that_has_not_begun_but_not_one_that_has_ended() {
    let once = Terms::count(1);
    for (other, chosen) in [(once.since(ENDS), "2"), (once.until(Instant(0)), "1")] {
        let shared = Licence { rules: vec![rule("A", once), rule("B", other)], ..Licence::default() };
        assert_eq!(run(&[shared, licence("A", once)], Algorithm::Labels, "A"), chosen);
    }
}

#[test]
fn a_right_is_lost_or_kept_for_its_later_windows_too() {
    for (number, wallet) in later_losses().iter().enumerate() {
        assert_eq!(run(wallet, Algorithm::Oma, "A"), "1B", "wallet {number}");
        for algorithm in [Algorithm::Labels, Algorithm::Lossless] {
            assert_eq!(run(wallet, algorithm, "A"), "2", "wallet {number}");
            assert_eq!(run(&[&wallet[..1], &wallet[2..]].concat(), algorithm, "A"), "1B", "wallet {number}");
        }
    }
}

#[test]
fn a_later_window_that_another_licence_covers_is_no_loss() {
    for (own, other, is_sure) in [
        (days(40, 45), days(30, 50), true),
        (every(7, 5, None), Guard::TRUE, true),
        (every(7, 5, None), every(7, 5, None), true),
        (every(14, 5, Some(200)), every(7, 5, None), true),
        (every(14, 5, None), every(7, 5, None), false),
    ] {
        let wallet = [a_or_b_when(own, Terms::count(1)), b_when(other)];
        for &algorithm in Algorithm::VARIANTS {
            let step = Chooser::new(Holdings::new(&wallet), algorithm).request(&play('A'));
            assert_eq!((step.lost, step.perhaps_lost.is_empty()), (vec![], is_sure), "{wallet:?}");
        }
    }
}

#[test]
fn labels_keep_a_later_right_before_one_that_another_licence_has() {
    let once = Terms::count(1);
    let wallet = [a_or_b_when(days(40, 45), once), licence("AC", once), licence("C", Terms::FREE)];
    assert_eq!(run(&wallet, Algorithm::Labels, "A"), "2");
}

#[test]
fn a_rule_for_any_asset_loses_those_named_and_all_others() {
    let any = Rule { assets: Names::Any, ..rule("", Terms::count(1)) };
    let wallet = [Licence { rules: vec![any], ..Licence::default() }, licence("B", Terms::count(0))];
    assert_eq!(run(&wallet, Algorithm::Oma, "A"), "1*B");
}

#[test]
fn a_million_repetitions_stop_short_of_the_harmful_one() {
    let wallet = [licence("AB", Terms::count(1_000_000).until(ENDS)), licence("A", Terms::count(5))];
    let mut many = play('A');
    many.times = 1_000_004;
    for algorithm in [Algorithm::Labels, Algorithm::Lossless] {
        let step = Chooser::new(Holdings::new(&wallet), algorithm).request(&many);
        let shares: Vec<_> = step.payments.iter().map(|payment| payment.times).collect();
        assert_eq!((step.decision, shares, step.lost), (Decision::Permit, vec![999_999, 5], vec![]));
    }
}

const SONGS: [char; 4] = ['A', 'B', 'C', 'D'];

/// Licences whose rules may share meters, under the same or other limits.
fn random_wallet(rng: &mut Rng) -> Vec<Licence> {
    let counts_only = rng.bool();
    if counts_only && rng.bool() {
        return (0..rng.u8(3..6)).map(|_| plain_licence(rng)).collect();
    }
    let random_rule = |rng: &mut Rng| {
        let songs: String = SONGS.iter().filter(|_| rng.bool()).collect();
        let day = Instant(rng.i128(1..4) * DAY);
        let terms =
            [Terms::FREE.until(day), Terms::FREE.since(day), Terms::FREE, Terms::FREE][rng.usize(..4)];
        let charges = (0..[0, 1, 1, 1, 1, 1, 2, 2][rng.usize(..8)]).map(|_| {
            let limit = match if counts_only { 0 } else { rng.u8(..5) } {
                0 | 1 => Limit::Count(rng.u64(1..4)),
                2 => Limit::TimedCount { count: rng.u64(1..3), timer: MINUTE },
                3 => Limit::Span(Duration::fixed(rng.i128(1..3) * DAY / 2)),
                _ => Limit::Budget { time: Duration::fixed(rng.i128(1..5) * MINUTE), quantum: 0 },
            };
            Charge { owner: rng.u32(..2), limit }
        });
        let mut rule = Rule { charges: charges.collect(), ..rule(&songs, terms) };
        match rng.u8(..8) {
            0 => rule.guard = every(rng.i128(2..4), rng.i128(0..3), Some(3)),
            1 => rule.guard = !days(rng.i128(0..3), rng.i128(3..7)),
            _ => {}
        }
        rule
    };
    let licences = (0..rng.u8(2..4)).map(|_| (0..rng.u8(1..3)).map(|_| random_rule(rng)).collect());
    licences.map(|rules| Licence { rules, ..Licence::default() }).collect()
}

/// A count of its own on one or two songs, which makes long chains of recharging.
fn plain_licence(rng: &mut Rng) -> Licence {
    let songs: String = (0..2).map(|_| SONGS[rng.usize(..SONGS.len())]).collect();
    let terms = if rng.u8(..8) == 0 { Terms::FREE } else { Terms::count(rng.u64(1..3)) };
    let terms = if rng.u8(..4) == 0 { terms.since(Instant(rng.i128(1..5) * DAY)) } else { terms };
    licence(&songs, terms.until(Instant(rng.i128(1..9) * DAY)))
}

fn random_requests(rng: &mut Rng) -> Vec<Use> {
    let mut at = Instant(0);
    let requests = (0..7).map(|_| {
        at = at + rng.i128(0..3) * DAY / 2;
        let mut used = play(SONGS[rng.usize(..SONGS.len())]);
        (used.at, used.lasts) = (at, rng.i128(0..3) * MINUTE);
        used
    });
    requests.collect()
}

/// The least use of each other song, now and at each later midnight at which a rule begins to cover it.
fn occasions(oracle: &Oracle, used: &Use) -> Vec<Use> {
    let at = |song, at| {
        let mut asked = play(song);
        asked.at = at;
        asked
    };
    let opens = |asked: &Use, just_before: &Use| {
        oracle.covering(asked).any(|rule| oracle.covering(just_before).all(|earlier| earlier != rule))
    };
    let others = SONGS.into_iter().filter(|&song| play(song).asset != used.asset);
    let occasions = others.flat_map(|song| {
        let later = (1..10).map(|day| Instant(day * DAY)).filter(|&day| day > used.at);
        let openings = later.filter(move |&day| opens(&at(song, day), &at(song, day - 1)));
        [used.at].into_iter().chain(openings).map(move |instant| at(song, instant))
    });
    occasions.collect()
}

#[test]
fn decisions_and_losses_agree_with_brute_force() {
    let (mut recharged, mut lost, mut lost_later, mut denied) = (0, 0, 0, 0);
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let (wallet, requests) = (random_wallet(&mut rng), random_requests(&mut rng));
        let oracle = Oracle::new(&wallet.iter().collect::<Vec<_>>());
        let allows = |past: &[Entry], used: &Use, rule| {
            oracle.allows(&[past, &[(used, rule)]].concat(), &Budget::of(u64::MAX)).unwrap()
        };
        for &algorithm in Algorithm::VARIANTS {
            let (mut chooser, mut past) = (Chooser::new(Holdings::new(&wallet), algorithm), Vec::new());
            for used in &requests {
                let mut others = occasions(&oracle, used);
                others.retain(|asked| allows(&past, asked, None));
                let step = chooser.request(used);
                let expected = if allows(&past, used, None) { Decision::Permit } else { Decision::Deny };
                assert_eq!(step.decision, expected, "seed {seed}, {algorithm}");
                if let Some(rule) = step.rule.map(RuleId::position) {
                    assert!(allows(&past, used, Some(rule)), "seed {seed}, {algorithm}");
                    past.push((used, (algorithm != Algorithm::Lossless).then_some(rule)));
                }
                others.retain(|asked| !allows(&past, asked, None));
                others.dedup_by_key(|asked| asked.asset.clone());
                lost_later += others.iter().filter(|asked| asked.at > used.at).count();
                let others: Vec<_> = others
                    .into_iter()
                    .map(|asked| Right { action: asked.action, asset: asked.asset })
                    .collect();
                assert_eq!((&step.lost, &step.perhaps_lost), (&others, &vec![]), "seed {seed}, {algorithm}");
                recharged += usize::from(step.recharged);
                (lost, denied) = (lost + others.len(), denied + usize::from(step.rule.is_none()));
            }
        }
    }
    assert!(recharged > 50 && lost > 50 && denied > 50, "{recharged} {lost} {denied}");
    assert!(lost_later > 50, "{lost_later}");
}

#[test]
fn repetitions_in_bulk_are_repetitions_one_by_one() {
    for seed in 0..700 {
        let mut rng = Rng::with_seed(seed);
        let (wallet, requests) = (random_wallet(&mut rng), random_requests(&mut rng));
        for &algorithm in Algorithm::VARIANTS {
            let mut bulk = Chooser::new(Holdings::new(&wallet), algorithm);
            let mut single = bulk.clone();
            for used in &requests {
                let mut repeated = used.clone();
                repeated.times = rng.u64(1..5);
                let step = bulk.request(&repeated);
                let steps: Vec<_> = (0..repeated.times).map(|_| single.request(used)).collect();
                let mut lost: Vec<_> = steps.iter().flat_map(|step| step.lost.clone()).collect();
                lost.sort();
                lost.dedup();
                let payers: Vec<_> = steps.iter().filter_map(|step| step.rule).collect();
                assert_eq!(
                    (step.served, &step.lost),
                    (payers.len() as u64, &lost),
                    "seed {seed}, {algorithm}"
                );
                if algorithm != Algorithm::Lossless {
                    let paid =
                        step.payments.iter().flat_map(|paid| vec![paid.label.rule; paid.times as usize]);
                    assert_eq!(paid.collect::<Vec<_>>(), payers, "seed {seed}, {algorithm}");
                }
            }
        }
    }
}

#[test]
fn lossless_chooses_as_labels_until_they_would_deny() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let wallet = random_wallet(&mut rng);
        let [mut labels, mut lossless] = [Algorithm::Labels, Algorithm::Lossless]
            .map(|algorithm| Chooser::new(Holdings::new(&wallet), algorithm));
        for used in random_requests(&mut rng) {
            let (expected, step) = (labels.request(&used), lossless.request(&used));
            if step.recharged {
                assert_eq!(expected.decision, Decision::Deny, "seed {seed}");
                break;
            }
            assert_eq!(step.rule, expected.rule, "seed {seed}");
        }
    }
}
