//! Searches for a history that only the inner licence allows.
//!
//! Each try spends the inner licence in some style (few classes or many, in bulk or one by one, at once or
//! across spans) and offers every use to the outer one. The choices come from a fixed seed, so the result is
//! the same on every run. Failing to find a witness proves nothing.

mod attempt;
mod dice;
mod ground;
mod shrink;

use self::attempt::Attempt;
use self::dice::Dice;
use self::ground::Ground;
use super::classes::Classes;
use super::table::Pair;
use crate::history::History;
use crate::limits;

/// One use that no outer rule covers.
pub(super) fn uncovered(classes: &Classes, pair: Pair) -> Option<History> {
    let places = classes.all.iter().filter(|class| class.options.is_empty()).flat_map(|class| &class.places);
    places
        .take(200)
        .map(|place| History::from_iter([place.used.clone()]))
        .find(|history| pair.is_witness(history))
}

/// Takes turns among the parts that have no proof.
pub(super) fn search(parts: &[Classes], pair: Pair) -> Option<History> {
    let grounds: Vec<Ground> = parts.iter().filter_map(|classes| Ground::new(classes, pair)).collect();
    let (mut dice, mut steps) = (Dice::default(), limits::WITNESS_STEPS);
    for ground in grounds.iter().cycle() {
        let mut attempt = Attempt::new(ground, &mut dice);
        for _ in 0..attempt.length {
            steps = steps.checked_sub(ground.cost)?;
            if attempt.step(&mut dice) {
                if pair.is_witness(&attempt.uses.iter().cloned().collect()) {
                    return Some(pair.shrink(attempt.uses));
                }
                // A replay that gave up was dear.
                steps = steps.checked_sub(limits::WITNESS_STEPS / 10)?;
                break;
            }
        }
    }
    None
}
