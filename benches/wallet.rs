//! The cost of one `use` in a large wallet, relative to a small one. The wallets take turns, so that a noisy
//! machine affects both alike.
//!
//! `cargo bench -p rel-translator --bench wallet`; with `-- N`, the large wallet has N licences.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use rel_translator::{Algorithm, Decision, History, Licence, Request, UseOptions, Wallet};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SMALL: usize = 100;
const LARGE: usize = 100_000;
const USES_PER_LICENCE: usize = 10;
const BATCH: usize = 10_000;
const ROUNDS: usize = 1_000;

/// A wallet in which each asset has two licences, so that every use has a choice.
struct Subject {
    path: PathBuf,
    wallet: Wallet,
    assets: usize,
}

fn licence(number: usize) -> Result<Licence> {
    let text = include_str!("../examples/preview.oma.xml")
        .replace("licence:preview", &format!("licence:{number}"))
        .replace("song-a", &format!("song-{}", number / 2))
        .replace(">3<", ">1000<");
    Ok(text.parse()?)
}

fn play(asset: usize) -> Request {
    Request::new("play", &format!("cid:song-{asset}"))
}

impl Subject {
    fn fill(folder: &Path, licences: usize) -> Result<Self> {
        let (path, assets) = (folder.join(format!("{licences}.db")), licences / 2);
        let mut wallet = Wallet::open(&path)?;
        let batches =
            |total: usize| (0..total).step_by(BATCH).map(move |start| start..total.min(start + BATCH));
        for batch in batches(licences) {
            wallet.add(&batch.map(licence).collect::<Result<Vec<_>>>()?)?;
        }
        for batch in batches(licences * USES_PER_LICENCE) {
            let history: History = batch.map(|number| play(number % assets)).collect();
            let receipts = wallet.request_all(&history, Algorithm::Lossless)?;
            assert!(receipts.iter().all(|receipt| receipt.decision == Decision::Permit));
        }
        Ok(Self { path, wallet, assets })
    }

    fn time(&mut self, random: &mut Rng, reopens: bool, dry_run: bool) -> Result<Duration> {
        let (request, options) = (play(random.usize(..self.assets)), UseOptions::default().dry_run(dry_run));
        let start = Instant::now();
        let receipt = match reopens {
            true => Wallet::open(&self.path)?.request(&request, &options)?,
            false => self.wallet.request(&request, &options)?,
        };
        assert_eq!(receipt.decision, Decision::Permit);
        Ok(start.elapsed())
    }
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}

fn main() -> Result<()> {
    let licences = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(LARGE);
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let (mut small, mut large) =
        (Subject::fill(folder.path(), SMALL)?, Subject::fill(folder.path(), licences)?);
    println!("{licences} licences against {SMALL}, each with {USES_PER_LICENCE} uses; medians of {ROUNDS}");
    let random = &mut Rng::with_seed(0);
    for (title, reopens, dry_run) in
        [("use", false, false), ("open and use", true, false), ("decide only, with no write", false, true)]
    {
        let round = |_| Ok((small.time(random, reopens, dry_run)?, large.time(random, reopens, dry_run)?));
        let (in_small, in_large): (Vec<_>, Vec<_>) = (0..ROUNDS).map(round).collect::<Result<_>>()?;
        let (in_small, in_large) = (median(in_small), median(in_large));
        println!(
            "{title}: {in_large:.1?} against {in_small:.1?}, ratio {:.2}",
            in_large.div_duration_f64(in_small)
        );
    }
    Ok(())
}
