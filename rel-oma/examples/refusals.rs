//! Prints the table of `docs/theory/rights-choice.md`: the share of servable requests that each algorithm refuses.
//!
//! Requests are drawn at random and kept if the wallet allows them after those kept before. So every history
//! is allowed as a whole, and each refusal is the algorithm's fault.

use fastrand::Rng;
use rel_core::charging::Outcome;
use rel_core::time::{DAY, Duration, Instant, Window};
use rel_core::usage::{Guard, Licence, Names, Rule, Usage};
use rel_core::{Charge, History, Institution, Limit, Name, Span, Use};
use rel_oma::choice::{Algorithm, Chooser, Decision, Holdings};
use strum::VariantArray;

const WALLETS: u64 = 200;
const LICENCES: usize = 6;
const SONGS: usize = 6;
/// One request is drawn on each.
const DAYS: i128 = 16;

/// A name, how to draw the meter of a licence, and whether some songs start later.
type Workload = (&'static str, fn(&mut Rng) -> Limit, bool);

const WORKLOADS: [Workload; 4] = [
    ("single uses", |_| Limit::Count(1), false),
    ("single uses, with songs that start later", |_| Limit::Count(1), true),
    ("counts of 1 to 3", |rng| Limit::Count(rng.u64(1..=3)), false),
    (
        "counts of 1 to 3, or 2 days from the first use",
        |rng| match rng.u64(0..=3) {
            0 => Limit::Span(Duration::fixed(2 * DAY)),
            count => Limit::Count(count),
        },
        false,
    ),
];

fn song(rng: &mut Rng) -> Name {
    format!("song-{}", rng.usize(..SONGS)).into()
}

/// One to three songs on one meter. Every other licence ends, and every other song may start later.
fn licence(rng: &mut Rng, (_, limit, has_starts): Workload) -> Licence {
    let until = rng.bool().then(|| Instant(rng.i128(1..=DAYS) * DAY));
    let rule = Rule {
        actions: Names::one("play"),
        assets: (0..rng.u8(1..=3)).map(|_| song(rng)).collect(),
        guard: Guard::within(Window { from: None, until }, Span::NONE),
        charges: vec![Charge { owner: 0, limit: limit(rng) }],
        ..Rule::default()
    };
    if !has_starts {
        return Licence { rules: vec![rule], ..Licence::default() };
    }
    let rules = rule.assets.listed().iter().map(|song| {
        let from = rng.bool().then(|| Instant(rng.i128(1..DAYS) * DAY));
        let guard = Guard::within(Window { from, until }, Span::NONE);
        Rule { assets: Names::one(song.clone()), guard, ..rule.clone() }
    });
    Licence { rules: rules.collect(), ..Licence::default() }
}

fn servable_requests(rng: &mut Rng, wallet: &[Licence]) -> Vec<Use> {
    let wallet: Vec<_> = wallet.iter().collect();
    let mut requests = Vec::new();
    for day in 0..DAYS {
        requests.push(Use::new("play", song(rng), Instant(day * DAY)));
        if Usage::satisfies(&History::from_iter(requests.clone()), &wallet) != Outcome::Allowed {
            requests.pop();
        }
    }
    requests
}

fn row(workload @ (name, ..): Workload) -> String {
    let (mut asked, mut refused) = (0, vec![0; Algorithm::VARIANTS.len()]);
    for seed in 0..WALLETS {
        let mut rng = Rng::with_seed(seed);
        let wallet: Vec<_> = (0..LICENCES).map(|_| licence(&mut rng, workload)).collect();
        let requests = servable_requests(&mut rng, &wallet);
        asked += requests.len();
        for (&algorithm, refused) in Algorithm::VARIANTS.iter().zip(&mut refused) {
            let mut chooser = Chooser::new(Holdings::new(&wallet), algorithm);
            *refused +=
                requests.iter().filter(|used| chooser.request(used).decision != Decision::Permit).count();
        }
    }
    let shares = refused.iter().map(|&refused| format!(" {:.1}% |", 100.0 * refused as f64 / asked as f64));
    format!("| {name} | {asked} |{}\n", shares.collect::<String>())
}

fn table() -> String {
    let heading = "| Meters | Servable requests | `oma` | `labels` | `lossless` |\n|---|---|---|---|---|\n";
    heading.to_owned() + &WORKLOADS.map(row).concat()
}

fn main() {
    print!("{}", table());
}

#[test]
fn the_manual_has_this_table() {
    let table = table();
    assert!(include_str!("../../docs/theory/rights-choice.md").contains(&table), "{table}");
}
