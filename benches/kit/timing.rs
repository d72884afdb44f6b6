//! Times that can be held against each other.

use std::time::Duration;

/// The median time of each contestant. They take turns, so that a noisy machine affects all alike, after one
/// round that warms the caches and does not count.
pub(crate) fn medians<const N: usize>(
    rounds: usize,
    mut contestants: [&mut dyn FnMut() -> Duration; N],
) -> [Duration; N] {
    let mut times = [const { Vec::new() }; N];
    for round in 0..=rounds {
        for (times, contestant) in times.iter_mut().zip(&mut contestants) {
            times.extend(Some(contestant()).filter(|_| round > 0));
        }
    }
    times.map(|mut times| *times.select_nth_unstable(rounds / 2).1)
}
