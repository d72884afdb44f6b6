//! The wallet reads only part of what it holds, and must still decide as `choose` does with all of it.

use fastrand::Rng;
use rel_translator::{
    Algorithm, Decision, History, Licence, Licences, ReadOptions, Request, Time, TranslateOptions, Wallet,
};
use rusqlite::Connection;

use crate::wallet::Purse;

const ASSETS: [&str; 4] = ["a", "b", "c", "d"];
const LIMITS: [&str; 7] = [
    "count 1",
    "count 2",
    "count 4",
    "count 2 and until 2026-01-09",
    "interval P2D",
    "accumulated PT3M",
    "count 3 and interval P3D",
];
const GRANTS: [&str; 4] =
    ["play", "or[play; print]", "or[count 1 -> play; print]", "or[play; from 2026-01-07 -> print]"];

fn licences(random: &mut Rng) -> Vec<Licence> {
    let licence = |number| {
        let (first, step) = (random.usize(..ASSETS.len()), random.usize(1..ASSETS.len()));
        let assets = format!("{}, {}, own{number}", ASSETS[first], ASSETS[(first + step) % ASSETS.len()]);
        let (limit, grant) = (random.choice(LIMITS).unwrap(), random.choice(GRANTS).unwrap());
        let text = format!("agreement about {{{assets}}} with {limit} -> {grant}");
        Licence::parse(format!("licence {number}"), &text, &ReadOptions::default()).unwrap()
    };
    (0..4).map(licence).collect()
}

fn history(random: &mut Rng, first_day: u32) -> History {
    let request = |_| {
        let request =
            Request::new(random.choice(["play", "play", "print"]).unwrap(), random.choice(ASSETS).unwrap());
        let at = format!("2026-01-{:02}", first_day + random.u32(..5)).parse().unwrap();
        request.at(at).lasts(std::time::Duration::from_secs(random.u64(..3) * 60))
    };
    (0..12).map(request).collect()
}

fn wallet(licences: &[Licence]) -> (Purse, Wallet) {
    let purse = Purse::new();
    let mut wallet = Wallet::open(&purse.path).unwrap();
    wallet.add(licences).unwrap();
    (purse, wallet)
}

#[test]
fn the_wallet_decides_as_choose_does() {
    let mut recharges = 0;
    for seed in 0..80 {
        let random = &mut Rng::with_seed(seed);
        let licences = licences(random);
        let history: History = history(random, 1).uses().chain(history(random, 6).uses()).collect();
        let algorithm =
            [Algorithm::Oma, Algorithm::Labels, Algorithm::Lossless, Algorithm::Lossless][seed as usize % 4];
        let (_purse, mut wallet) = wallet(&licences);
        let (together, mut is_recharged) = (Licences::new(licences).unwrap(), false);
        for (receipt, step) in wallet
            .request_all(&history, algorithm)
            .unwrap()
            .iter()
            .zip(together.choose(&history, algorithm).steps)
        {
            assert_eq!(receipt.decision, step.decision, "seed {seed}, use {}", step.number);
            // There may be several ways of charging the past anew, and they differ in who pays from then on.
            is_recharged |= step.recharged;
            assert!(is_recharged || receipt.licence == step.licence, "seed {seed}, use {}", step.number);
        }
        recharges += usize::from(is_recharged);
        assert_eq!(together.check(&wallet.log().unwrap()).decision, Decision::Permit, "seed {seed}");
    }
    assert!(recharges >= 8, "only {recharges} histories were charged anew");
}

#[test]
fn what_was_moved_and_what_stayed_never_exceed_the_licences() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let licences = licences(random);
        let (purse, mut home) = wallet(&licences);
        home.request_all(&history(random, 1), Algorithm::Lossless).unwrap();
        let moved =
            home.move_out("licence 1", &TranslateOptions::to("odrl".parse().unwrap())).unwrap().unwrap();
        let (_purse, mut away) =
            wallet(&[Licence::read("moved", moved.bytes, &ReadOptions::default()).unwrap()]);
        home.request_all(&history(random, 6), Algorithm::Lossless).unwrap();
        away.request_all(&history(random, 6), Algorithm::Lossless).unwrap();
        let both: History = home.log().unwrap().uses().chain(away.log().unwrap().uses()).collect();
        assert_eq!(Licences::new(licences).unwrap().check(&both).decision, Decision::Permit, "seed {seed}");

        // As if another release had kept the books.
        let mut remains =
            || serde_json::to_value(home.list("2026-01-01".parse::<Time>().unwrap()).unwrap()).unwrap();
        let before = remains();
        Connection::open(&purse.path)
            .unwrap()
            .execute_batch("UPDATE layout SET digest = ''; DELETE FROM meter")
            .unwrap();
        assert_eq!(remains(), before, "seed {seed}");
    }
}
