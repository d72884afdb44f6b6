//! `rel` beside Cedar, on matching rules: `cargo run --release --manifest-path benches/peers/Cargo.toml`.
//! It needs `cvc5`.

mod comparison;
mod decision;
mod rules;
#[path = "../../kit/timing.rs"]
mod timing;

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 11;

/// The mean time of some work, repeated until the clock's own cost does not matter.
fn mean<T>(mut work: impl FnMut() -> T) -> Duration {
    let (start, mut done) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(50) {
        (0..=done).for_each(|_| _ = black_box(work()));
        done += done + 1;
    }
    start.elapsed() / done
}

/// A time of Cedar's, and how many times ours it is.
fn against(theirs: Duration, ours: Duration) -> String {
    format!("{theirs:.1?} ({:.0}x)", theirs.div_duration_f64(ours))
}

fn main() {
    decision::run();
    comparison::run();
}
